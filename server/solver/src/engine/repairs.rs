//! The preferred repairs of a program, put together from those of its parts.

use alp_theory::Program;

use super::abduction::{abduce_repairs, heeded};
use super::dispatch::{Choice, choose, deserves_trial, not_applicable};
use crate::boolean::Memory;
use crate::progress::Tally;
use crate::relational::{Composer, DeclinedPart, Reduced};
use crate::{Answer, Engine, Group, Settings, Status, Stop};

/// The steps that SLDNFA gets for a part that has some proved repairs already.
const TRIAL_STEPS: u64 = 1_000_000;

/// The groups are in the order of their first facts.
pub fn repair(program: &Program, settings: &Settings<'_>) -> Answer {
    let composer = Composer::recognise(program);
    let mut answer = match choose(program, composer.as_ref(), None, settings) {
        Choice::Relational(reduced) => {
            let repair = |memory: &Memory| repair_by_parts(program, &reduced, settings, memory);
            settings.with_memory(repair, |answer| answer.stop.is_none())
        }
        Choice::Sldnfa => {
            let constraints = heeded(program, composer.as_ref(), settings);
            let answer = abduce_repairs(program, &constraints, settings, None);
            Tally::new(settings.progress, 1).report(answer.groups.first());
            answer
        }
        Choice::Settled(answer) => answer,
    };
    answer.groups.sort_by_cached_key(|group| group.facts.first().copied());
    answer
}

fn repair_by_parts(
    program: &Program,
    reduced: &Reduced<'_>,
    settings: &Settings<'_>,
    memory: &Memory,
) -> Answer {
    let tally = Tally::new(settings.progress, reduced.group_count() + reduced.declined.len());
    let belongs = |group: &Group, part: &DeclinedPart| {
        group.constraints.iter().any(|id| part.constraints.contains(id))
    };
    let declined = &reduced.declined;
    let may_be_replaced = |group: &Group| {
        declined.iter().any(|part| belongs(group, part) && deserves_trial(part, settings))
    };
    let mut answer = reduced.answer(settings, memory, &|group| {
        tally.report(group.filter(|group| !may_be_replaced(group)))
    });
    for part in declined {
        let full = match answer.status {
            Status::Unrepairable => None,
            _ if part.partly => try_in_full(program, part, settings),
            _ => Some(repair_declined(program, part, settings)),
        };
        tally.report(full.as_ref().and_then(|full| full.groups.first()));
        if let Some(full) = full {
            answer.groups.retain(|group| !(part.partly && belongs(group, part)));
            answer = answer.and(full);
        } else if answer.status == Status::Repairable {
            answer.stop = answer.stop.or_else(|| why_not_in_full(part, settings));
        }
    }
    answer
}

/// To list some of the options is no stop when only some were asked for, unless time was lacking.
fn why_not_in_full(part: &DeclinedPart, settings: &Settings<'_>) -> Option<Stop> {
    let limit = || format!("{} in too many conflicts to list every repair", part.reason);
    settings.control.check().err().or(settings.limit.is_none().then(|| Stop::Limit(limit())))
}

/// SLDNFA's answer for a part that has a partial one already, if it soon has a better one.
fn try_in_full(program: &Program, part: &DeclinedPart, settings: &Settings<'_>) -> Option<Answer> {
    if !deserves_trial(part, settings) {
        return None;
    }
    let steps = settings.limit.map(|_| TRIAL_STEPS);
    let answer = abduce_repairs(program, &part.constraints, settings, steps);
    (answer.status == Status::Repairable && answer.stop.is_none()).then_some(answer)
}

pub(super) fn repair_declined(
    program: &Program,
    part: &DeclinedPart,
    settings: &Settings<'_>,
) -> Answer {
    match settings.engine {
        Engine::Relational => Answer::halted(not_applicable(part.reason)),
        _ => abduce_repairs(program, &part.constraints, settings, None),
    }
}
