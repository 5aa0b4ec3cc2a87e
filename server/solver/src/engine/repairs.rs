//! The preferred repairs of a program, put together from those of its parts.

use std::time::Instant;

use alp_theory::Program;
use tracing::{info, info_span};

use super::abduction::{abduce_repairs, heeded};
use super::dispatch::{Choice, choose, deserves_trial, not_applicable};
use crate::boolean::Memory;
use crate::progress::Tally;
use crate::relational::{DeclinedPart, Reduced, StandardComposer, no_repair_to_list};
use crate::{Answer, Engine, Group, Remarks, Settings, Status, Stop};

/// The steps that SLDNFA gets for a part that has some proved repairs already.
const TRIAL_STEPS: u64 = 1_000_000;

/// The groups are in the order of their first facts.
pub fn repair(program: &Program, settings: &Settings<'_>) -> Answer {
    repair_with_remarks(program, settings).0
}

/// As [`repair`], with what a user should be told beside the answer.
pub fn repair_with_remarks(program: &Program, settings: &Settings<'_>) -> (Answer, Remarks) {
    let _span = info_span!("repair", criterion = settings.criterion.name()).entered();
    let (start, mut remarks) = (Instant::now(), Remarks::default());
    let composer = StandardComposer::recognise(program);
    let mut answer = match choose(program, composer.as_ref(), None, settings, &mut remarks) {
        Choice::Relational(reduced) => settings.with_memory(
            |memory| repair_by_parts(program, &reduced, settings, memory, &mut remarks),
            |answer| answer.stop.is_none(),
        ),
        Choice::Sldnfa => {
            let constraints = heeded(program, composer.as_ref(), settings);
            let answer = abduce_repairs(program, &constraints, settings, None, &mut remarks);
            Tally::new(settings.progress, 1).report(answer.groups.first());
            answer
        }
        Choice::Settled(answer) => answer,
    };
    answer.groups.sort_by_cached_key(|group| group.facts.first().copied());
    if answer.status == Status::Unrepairable {
        remarks.culprits.clear();
    }
    info!(groups = answer.groups.len(), stop = ?answer.stop, time = ?start.elapsed(), "done");
    (answer, remarks)
}

fn repair_by_parts(
    program: &Program,
    reduced: &Reduced<'_>,
    settings: &Settings<'_>,
    memory: &Memory,
    remarks: &mut Remarks,
) -> Answer {
    let tally = Tally::new(settings.progress, reduced.group_count() + reduced.declined.len());
    let belongs = |group: &Group, part: &DeclinedPart| {
        group.constraints.iter().any(|id| part.constraints.contains(id))
    };
    let declined = &reduced.declined;
    let may_be_replaced = |group: &Group| {
        declined.iter().any(|part| belongs(group, part) && deserves_trial(part, settings))
    };
    let report =
        |group: Option<&Group>| tally.report(group.filter(|group| !may_be_replaced(group)));
    let mut answer = reduced.answer(settings, memory, &report, remarks);
    for part in declined {
        let full = match answer.status {
            Status::Unrepairable | Status::Floundered(_) | Status::Invalid(_) => None,
            _ if reduced.is_endless(part) && answer.stop != Some(no_repair_to_list()) => None,
            _ if part.partly => try_in_full(program, part, settings, remarks),
            _ => Some(repair_declined(program, part, settings, remarks)),
        };
        tally.report(full.as_ref().and_then(|full| full.groups.first()));
        if let Some(full) = full {
            answer.groups.retain(|group| !(part.partly && belongs(group, part)));
            let has_options = answer.groups.iter().all(|group| !group.options.is_empty());
            if part.has_unlisted && has_options && answer.stop == Some(no_repair_to_list()) {
                (answer.status, answer.stop) = (Status::Repairable, None);
                remarks.culprits.retain(|id| !part.constraints.contains(id));
            }
            answer = answer.and(full);
        } else if answer.status == Status::Repairable
            && let Some(stop) = why_not_in_full(part, settings)
        {
            remarks.blame(part.why.constraints.clone());
            answer.stop.get_or_insert(stop);
        }
    }
    answer
}

/// To list some of the options is no stop when only some were asked for, unless time was lacking.
fn why_not_in_full(part: &DeclinedPart, settings: &Settings<'_>) -> Option<Stop> {
    let outcome = if part.has_unlisted {
        ", so only some repairs are listed"
    } else {
        " in too many conflicts to list every repair"
    };
    let limit = || format!("{}{outcome}", part.why.reason);
    settings.control.check().err().or(settings.limit.is_none().then(|| Stop::Limit(limit())))
}

/// SLDNFA's answer for a part that has a partial one already, if it soon has a better one.
fn try_in_full(
    program: &Program,
    part: &DeclinedPart,
    settings: &Settings<'_>,
    remarks: &mut Remarks,
) -> Option<Answer> {
    if !deserves_trial(part, settings) {
        return None;
    }
    let (steps, mut own) = (settings.limit.map(|_| TRIAL_STEPS), Remarks::default());
    let answer = abduce_repairs(program, &part.constraints, settings, steps, &mut own);
    let is_better = answer.status == Status::Repairable && answer.stop.is_none();
    is_better.then(|| {
        remarks.absorb(own);
        answer
    })
}

pub(super) fn repair_declined(
    program: &Program,
    part: &DeclinedPart,
    settings: &Settings<'_>,
    remarks: &mut Remarks,
) -> Answer {
    if settings.engine == Engine::Relational {
        remarks.blame(part.why.constraints.clone());
        return Answer::halted(not_applicable(&part.why.reason));
    }
    let mut own = Remarks::default();
    let answer = abduce_repairs(program, &part.constraints, settings, None, &mut own);
    // Such a status stands for the whole program, so what was said of other parts is void.
    if matches!(answer.status, Status::Unrepairable | Status::Floundered(_) | Status::Invalid(_)) {
        (remarks.culprits, remarks.caveats) = (vec![], vec![]);
    }
    remarks.absorb(own);
    answer
}
