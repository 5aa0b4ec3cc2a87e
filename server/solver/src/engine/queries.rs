//! Questions about all the preferred repairs: the answers to a query, and whether a fact is kept.

use std::time::Instant;

use alp_theory::{FactId, Mode, Program, Query};
use tracing::{info, info_span};

use super::abduction::abduce_answers;
use super::dispatch::{Choice, choose, not_applicable, relaxation_suffices};
use super::enumeration;
use super::ranges::Ranges;
use super::repairs::repair_declined;
use crate::relational::{StandardComposer, only_extremes};
use crate::{Engine, Kept, QueryAnswer, QueryAnswers, Remarks, Settings, Status};

pub fn query(program: &Program, query: &Query, settings: &Settings<'_>) -> QueryAnswers {
    collect_query(program, query, settings).0
}

/// As [`query`], with what a user should be told beside the answers.
pub fn collect_query(
    program: &Program,
    query: &Query,
    settings: &Settings<'_>,
) -> (QueryAnswers, Remarks) {
    let mut streamed = vec![];
    let (mut found, remarks) =
        query_with_remarks(program, query, settings, &mut |answer| streamed.push(answer.clone()));
    if matches!(found.status, Status::Consistent | Status::Repairable) {
        streamed.append(&mut found.answers);
        found.answers = streamed;
    }
    (found, remarks)
}

/// As [`query`], but an answer that is final when it is found goes to `emit` and is not kept.
/// The result holds only the others, which come after those.
pub fn stream_query(
    program: &Program,
    query: &Query,
    settings: &Settings<'_>,
    emit: &mut dyn FnMut(&QueryAnswer),
) -> QueryAnswers {
    query_with_remarks(program, query, settings, emit).0
}

/// As [`stream_query`], with what a user should be told beside the answers.
pub fn query_with_remarks(
    program: &Program,
    query: &Query,
    settings: &Settings<'_>,
    emit: &mut dyn FnMut(&QueryAnswer),
) -> (QueryAnswers, Remarks) {
    let _span = info_span!("query", criterion = settings.criterion.name()).entered();
    let (start, mut remarks) = (Instant::now(), Remarks::default());
    let found = match Ranges::of(program, query).filter(|_| program.mode == Mode::Database) {
        Some(ranges) => answer_with_ranges(program, query, settings, emit, &mut remarks, ranges),
        None => answer(program, query, settings, emit, &mut remarks),
    };
    info!(complete = found.complete, stop = ?found.stop, time = ?start.elapsed(), "done");
    (found, remarks)
}

/// A range is known only from all the answers, so the limit cuts just those that are passed on.
fn answer_with_ranges(
    program: &Program,
    query: &Query,
    settings: &Settings<'_>,
    emit: &mut dyn FnMut(&QueryAnswer),
    remarks: &mut Remarks,
    mut ranges: Ranges,
) -> QueryAnswers {
    let (limit, mut count) = (settings.limit.unwrap_or(usize::MAX), 0);
    let mut is_listed = |answer: &QueryAnswer| {
        ranges.add(program, answer);
        count += 1;
        count <= limit
    };
    let mut pass_on = |answer: &QueryAnswer| {
        if is_listed(answer) {
            emit(answer);
        }
    };
    let mut found = answer(
        program,
        query,
        &Settings { limit: None, ..settings.clone() },
        &mut pass_on,
        remarks,
    );
    found.answers.retain(is_listed);
    if found.complete || found.stop == Some(only_extremes()) {
        remarks.ranges.extend(ranges.finish().take(limit));
    }
    found.complete &= count <= limit;
    found
}

fn answer(
    program: &Program,
    query: &Query,
    settings: &Settings<'_>,
    emit: &mut dyn FnMut(&QueryAnswer),
    remarks: &mut Remarks,
) -> QueryAnswers {
    if program.mode == Mode::Theory {
        return match settings.engine {
            Engine::Relational => {
                QueryAnswers::halted(not_applicable("the query belongs to a theory"))
            }
            _ => abduce_answers(program, query, settings, remarks),
        };
    }
    let mut reduced = match choose(program, None, Some(query), settings, remarks) {
        Choice::Relational(reduced) => *reduced,
        Choice::Sldnfa => return enumeration::query(program, query, settings, remarks),
        Choice::Settled(answer) => return QueryAnswers::without_repairs(answer),
    };
    if !reduced.can_answer_query(|reduced, part| relaxation_suffices(reduced, part, settings)) {
        return match settings.engine {
            Engine::Relational => QueryAnswers::halted(not_applicable(
                "the query depends on invented values, or needs its own search",
            )),
            _ => enumeration::query(program, query, settings, remarks),
        };
    }
    let mut changed = false;
    for part in reduced.declined.iter().filter(|part| !part.partly) {
        let answer = repair_declined(
            program,
            part,
            &Settings { limit: Some(1), ..settings.clone() },
            remarks,
        );
        match answer.status {
            Status::Consistent => {}
            Status::Repairable => changed = true,
            _ => return QueryAnswers::without_repairs(answer),
        }
    }
    let mut answers = settings
        .with_memory(|memory| reduced.answer_query(settings, memory, emit, remarks), |_| false);
    if changed && answers.status == Status::Consistent {
        answers.status = Status::Repairable;
    }
    answers
}

/// Whether the preferred repairs keep a fact, however many they are. `None` if there is no repair,
/// or the search ends before it can tell.
pub fn kept(program: &Program, fact: FactId, settings: &Settings<'_>) -> Option<Kept> {
    let composer = StandardComposer::recognise(program);
    match choose(program, composer.as_ref(), None, settings, &mut Remarks::default()) {
        Choice::Relational(reduced)
            if reduced
                .declined
                .iter()
                .all(|part| relaxation_suffices(&reduced, part, settings)) =>
        {
            settings.with_memory(|memory| reduced.kept(fact, settings, memory), |_| false)
        }
        Choice::Settled(_) => None,
        _ => enumeration::kept(program, fact, settings),
    }
}
