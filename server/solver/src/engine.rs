//! The entry points, which choose an engine for each part of a program.

use alp_theory::{ConstraintId, Criterion, FactId, Mode, Program, Query};

use crate::by_sldnfa::{abduce, heeded, repair_by_sldnfa};
use crate::preference::Preference;
use crate::progress::{Progress, Tally};
use crate::relational::{self, Composer, Leftover, Memory, Reduced, reduce};
use crate::{
    Answer, Control, Group, Halt, Kept, QueryAnswer, QueryAnswers, Status, Stop, Violations,
    by_options,
};

/// A part that the relational engine can repair only in some of the preferred ways also goes to
/// SLDNFA if it is this small. Unless all options are asked for, that is only a trial.
const FEW_VIOLATIONS: usize = 8;
const FEW_FACTS: usize = 1000;
const TRIAL_STEPS: u64 = 1_000_000;

/// A database of at most this many facts goes to SLDNFA when its grounding exceeds a limit.
const SEARCHABLE_FACTS: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Automatic,
    Sldnfa,
    Relational,
}

#[derive(Clone, Default)]
pub struct Settings<'a> {
    pub criterion: Criterion,
    /// How many options to list for each group, or answers for a query; `None` lists all.
    pub limit: Option<usize>,
    pub engine: Engine,
    pub control: Control,
    /// Heed only these constraints.
    pub constraints: Option<&'a [ConstraintId]>,
    pub cache: Option<&'a Cache>,
    /// Called as each group is solved, from any thread.
    pub progress: Option<&'a (dyn Fn(Progress<'_>) + Sync)>,
}

/// The groups of the last solve by their content, so that the next one, on an edited program,
/// solves only those that changed.
#[derive(Debug, Default)]
pub struct Cache(Memory);

/// The groups are in the order of their first facts.
pub fn repair(program: &Program, settings: &Settings<'_>) -> Answer {
    let composer = Composer::recognise(program);
    let mut answer = match choose(program, composer.as_ref(), None, settings) {
        Choice::Relational(reduced) => {
            let repair = |memory: &Memory| repair_by_parts(program, &reduced, settings, memory);
            with_memory(settings, repair, |answer| answer.stop.is_none())
        }
        Choice::Sldnfa => {
            let constraints = heeded(program, composer.as_ref(), settings);
            let answer = repair_by_sldnfa(program, &constraints, settings, None);
            Tally::new(settings, 1).report(answer.groups.first());
            answer
        }
        Choice::Settled(answer) => answer,
    };
    answer.groups.sort_by_cached_key(|group| group.facts.first().copied());
    answer
}

pub fn query(program: &Program, query: &Query, settings: &Settings<'_>) -> QueryAnswers {
    let mut streamed = vec![];
    let mut found =
        stream_query(program, query, settings, &mut |answer| streamed.push(answer.clone()));
    if matches!(found.status, Status::Consistent | Status::Repairable) {
        streamed.append(&mut found.answers);
        found.answers = streamed;
    }
    found
}

/// As [`query`], but an answer that is final when it is found goes to `emit` and is not kept.
/// The result holds only the others, which come after those.
pub fn stream_query(
    program: &Program,
    query: &Query,
    settings: &Settings<'_>,
    emit: &mut dyn FnMut(&QueryAnswer),
) -> QueryAnswers {
    if program.mode == Mode::Theory {
        return match settings.engine {
            Engine::Relational => QueryAnswers::halted(declined("the query belongs to a theory")),
            _ => abduce(program, query, settings),
        };
    }
    let mut reduced = match choose(program, None, Some(query), settings) {
        Choice::Relational(reduced) => *reduced,
        Choice::Sldnfa => return by_options::query(program, query, settings),
        Choice::Settled(answer) => return QueryAnswers::without_repairs(answer),
    };
    if !reduced.can_answer_query(|reduced, part| images_serve(reduced, part, settings)) {
        return match settings.engine {
            Engine::Relational => QueryAnswers::halted(declined(
                "the query depends on invented values, or needs its own search",
            )),
            _ => by_options::query(program, query, settings),
        };
    }
    let mut changed = false;
    for leftover in reduced.leftovers.iter().filter(|leftover| !leftover.partly) {
        let answer =
            repair_leftover(program, leftover, &Settings { limit: Some(1), ..settings.clone() });
        match answer.status {
            Status::Consistent => {}
            Status::Repairable => changed = true,
            _ => return QueryAnswers::without_repairs(answer),
        }
    }
    let mut answers =
        with_memory(settings, |memory| reduced.answer_query(settings, memory, emit), |_| false);
    if changed && answers.status == Status::Consistent {
        answers.status = Status::Repairable;
    }
    answers
}

/// Whether the preferred repairs keep a fact, however many they are. `None` if there is no repair,
/// or the search ends before it can tell.
pub fn kept(program: &Program, fact: FactId, settings: &Settings<'_>) -> Option<Kept> {
    let composer = Composer::recognise(program);
    match choose(program, composer.as_ref(), None, settings) {
        Choice::Relational(reduced)
            if reduced.leftovers.iter().all(|part| images_serve(&reduced, part, settings)) =>
        {
            with_memory(settings, |memory| reduced.kept(fact, settings, memory), |_| false)
        }
        Choice::Settled(_) => None,
        _ => by_options::kept(program, fact, settings),
    }
}

/// The instances of the constraints that the data breaks as it stands, at most `cap` of each listed.
/// A theory has them only if it is a database inside the composer of §4.2.
pub fn violations(program: &Program, cap: usize, control: &Control) -> Violations {
    if program.mode == Mode::Theory && Composer::recognise(program).is_none() {
        return Violations { counts: vec![0; program.constraints.len()], ..Violations::default() };
    }
    relational::violations(program, None, cap, control)
}

enum Choice<'a> {
    Relational(Box<Reduced<'a>>),
    Sldnfa,
    /// The answer has no groups.
    Settled(Answer),
}

fn choose<'a>(
    program: &'a Program,
    composer: Option<&'a Composer>,
    query: Option<&Query>,
    settings: &Settings<'_>,
) -> Choice<'a> {
    let preference = match (settings.engine, Preference::of(settings.criterion)) {
        (Engine::Relational, None) => {
            return Choice::Settled(Answer::halted(declined("the criterion prefers nothing")));
        }
        (Engine::Sldnfa, _) | (_, None) => return Choice::Sldnfa,
        (_, Some(preference)) => preference,
    };
    // A theory, or a small database whose candidate insertions never end, may be too large to ground
    // and yet easy for a search that starts from its goals.
    let facts: usize = program.predicates.iter().map(|predicate| predicate.facts.len()).sum();
    let searchable = settings.engine == Engine::Automatic
        && (facts <= SEARCHABLE_FACTS || program.mode == Mode::Theory && composer.is_none());
    match reduce(program, composer, preference, query, settings) {
        Ok(Some(reduced)) => Choice::Relational(Box::new(reduced)),
        Ok(None) => Choice::Settled(Answer::without_groups(Status::Unrepairable)),
        Err(Halt::Stopped(Stop::Limit(_))) if searchable => Choice::Sldnfa,
        Err(halt) => Choice::Settled(Answer::halted(halt)),
    }
}

fn repair_by_parts(
    program: &Program,
    reduced: &Reduced<'_>,
    settings: &Settings<'_>,
    memory: &Memory,
) -> Answer {
    let tally = Tally::new(settings, reduced.group_count() + reduced.leftovers.len());
    let belongs = |group: &Group, part: &Leftover| {
        group.constraints.iter().any(|id| part.constraints.contains(id))
    };
    let leftovers = &reduced.leftovers;
    let may_be_replaced = |group: &Group| {
        leftovers.iter().any(|part| belongs(group, part) && deserves_trial(part, settings))
    };
    let mut answer = reduced.answer(settings, memory, &|group| {
        tally.report(group.filter(|group| !may_be_replaced(group)))
    });
    for leftover in leftovers {
        let full = match answer.status {
            Status::Unrepairable => None,
            _ if leftover.partly => try_in_full(program, leftover, settings),
            _ => Some(repair_leftover(program, leftover, settings)),
        };
        tally.report(full.as_ref().and_then(|full| full.groups.first()));
        if let Some(full) = full {
            answer.groups.retain(|group| !(leftover.partly && belongs(group, leftover)));
            answer = answer.and(full);
        } else if answer.status == Status::Repairable {
            answer.stop = answer.stop.or_else(|| why_not_in_full(leftover, settings));
        }
    }
    answer
}

/// To list some of the options is no stop when only some were asked for, unless time was lacking.
fn why_not_in_full(leftover: &Leftover, settings: &Settings<'_>) -> Option<Stop> {
    let limit = || format!("{} in too many conflicts to list every repair", leftover.reason);
    settings.control.check().err().or(settings.limit.is_none().then(|| Stop::Limit(limit())))
}

fn deserves_trial(leftover: &Leftover, settings: &Settings<'_>) -> bool {
    settings.engine == Engine::Automatic
        && leftover.violations <= FEW_VIOLATIONS
        && (leftover.facts <= FEW_FACTS || settings.limit.is_none())
}

/// Whether to answer questions about a part without its invented values. A small one is better
/// gone through option by option, which also gives shares.
fn images_serve(reduced: &Reduced<'_>, leftover: &Leftover, settings: &Settings<'_>) -> bool {
    let small = leftover.facts <= FEW_FACTS && deserves_trial(leftover, settings);
    reduced.has_images_of(leftover) && !small
}

/// SLDNFA's answer for a part that has a partial one already, if it soon has a better one.
fn try_in_full(program: &Program, leftover: &Leftover, settings: &Settings<'_>) -> Option<Answer> {
    if !deserves_trial(leftover, settings) {
        return None;
    }
    let steps = settings.limit.map(|_| TRIAL_STEPS);
    let answer = repair_by_sldnfa(program, &leftover.constraints, settings, steps);
    (answer.status == Status::Repairable && answer.stop.is_none()).then_some(answer)
}

fn repair_leftover(program: &Program, leftover: &Leftover, settings: &Settings<'_>) -> Answer {
    match settings.engine {
        Engine::Relational => Answer::halted(declined(leftover.reason)),
        _ => repair_by_sldnfa(program, &leftover.constraints, settings, None),
    }
}

fn declined(reason: &str) -> Halt {
    Stop::Limit(format!("the relational engine does not apply: {reason}")).into()
}

/// Without a cache, components of one shape are still solved only once.
/// The test says whether the solve came to all that the next repair is likely to need.
fn with_memory<T>(
    settings: &Settings<'_>,
    solve: impl FnOnce(&Memory) -> T,
    is_thorough: impl FnOnce(&T) -> bool,
) -> T {
    let own = Cache::default();
    let memory = &settings.cache.unwrap_or(&own).0;
    let result = solve(memory);
    memory.end_solve(is_thorough(&result));
    result
}
