//! Puts a part of a program to SLDNFA, and turns what it finds into an answer.

use alp_theory::{ConstraintId, Program, Query};

use crate::relational::{self, Composer};
use crate::{Answer, Group, Halt, QueryAnswer, QueryAnswers, Repair, Settings, Status, sldnfa};

/// At most one group.
pub(crate) fn repair_by_sldnfa(
    program: &Program,
    constraints: &[ConstraintId],
    settings: &Settings<'_>,
    steps: Option<u64>,
) -> Answer {
    let outcome = sldnfa::solve(&sldnfa::Task { steps, ..task(program, constraints, settings) });
    let mut options: Vec<Repair> =
        outcome.solutions.into_iter().map(|solution| solution.repair).collect();
    let mut answer = match (outcome.halt, &options[..]) {
        (None, []) => {
            return Answer::without_groups(if outcome.complete {
                Status::Unrepairable
            } else {
                Status::Unknown
            });
        }
        (None, [only]) if outcome.complete && only.size() == 0 => {
            return Answer::without_groups(Status::Consistent);
        }
        (None, _) => Answer::without_groups(Status::Repairable),
        (Some(Halt::Stopped(stop)), [_, ..]) => {
            Answer { stop: Some(stop), ..Answer::without_groups(Status::Repairable) }
        }
        (Some(halt), _) => return Answer::halted(halt),
    };
    let count = outcome.complete.then(|| options.len().into());
    options.truncate(settings.limit.unwrap_or(usize::MAX));
    answer.groups.push(attributed(
        program,
        constraints,
        Group { options, count, ..Group::default() },
        settings,
    ));
    answer
}

/// Fills in what a group of SLDNFA's is about: the violations, or else the facts that it retracts.
fn attributed(
    program: &Program,
    constraints: &[ConstraintId],
    mut group: Group,
    settings: &Settings<'_>,
) -> Group {
    let broken =
        relational::violations(program, Some(constraints), usize::MAX, &settings.control).listed;
    if broken.is_empty() {
        group.constraints.extend(constraints);
        group.facts.extend(group.options.iter().flat_map(|option| &option.retract));
    }
    for violation in broken {
        group.constraints.push(violation.constraint);
        group.facts.extend(violation.facts);
    }
    group.constraints.sort_unstable();
    group.constraints.dedup();
    group.facts.sort_unstable();
    group.facts.dedup();
    group
}

/// The answers to a theory's query are its preferred solutions.
pub(crate) fn abduce(program: &Program, query: &Query, settings: &Settings<'_>) -> QueryAnswers {
    let constraints = heeded(program, Composer::recognise(program).as_ref(), settings);
    let outcome = sldnfa::solve(&sldnfa::Task {
        query: Some(query),
        ..task(program, &constraints, settings)
    });
    let answer = |found: sldnfa::Solution| QueryAnswer {
        bindings: found.bindings,
        solution: found.repair,
        support: None,
    };
    let limit = settings.limit.unwrap_or(usize::MAX);
    let complete = outcome.complete && outcome.solutions.len() <= limit;
    let answers: Vec<QueryAnswer> = outcome.solutions.into_iter().take(limit).map(answer).collect();
    let stop = match outcome.halt {
        None if answers.is_empty() && outcome.complete => return QueryAnswers::unrepairable(),
        None => None,
        Some(Halt::Stopped(stop)) if !answers.is_empty() => Some(stop),
        Some(halt) => return QueryAnswers::halted(halt),
    };
    QueryAnswers { status: Status::Repairable, answers, complete, stop }
}

fn task<'a>(
    program: &'a Program,
    constraints: &'a [ConstraintId],
    settings: &'a Settings<'_>,
) -> sldnfa::Task<'a> {
    let Settings { criterion, limit, ref control, .. } = *settings;
    sldnfa::Task { program, constraints, query: None, criterion, limit, steps: None, control }
}

/// A composer's own denials are always heeded.
pub(crate) fn heeded(
    program: &Program,
    composer: Option<&Composer>,
    settings: &Settings<'_>,
) -> Vec<ConstraintId> {
    let own = composer.map_or(vec![], |composer| composer.constraints(program));
    let all = (0..program.constraints.len() as u32).map(ConstraintId);
    all.filter(|id| {
        own.contains(id) || settings.constraints.is_none_or(|heeded| heeded.contains(id))
    })
    .collect()
}
