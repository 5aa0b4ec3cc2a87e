//! Puts a part of a program to SLDNFA, and turns what it finds into an answer.

use alp_theory::{ConstraintId, FactId, Program, Query};
use rustc_hash::FxHashMap;

use crate::relational::{self, StandardComposer};
use crate::{
    Answer, Group, Halt, QueryAnswer, QueryAnswers, Remarks, Repair, Settings, Status, Violation,
    sldnfa,
};

pub(super) fn abduce_repairs(
    program: &Program,
    constraints: &[ConstraintId],
    settings: &Settings<'_>,
    steps: Option<u64>,
    remarks: &mut Remarks,
) -> Answer {
    let sldnfa::Outcome { groups, causes, complete, halt } =
        sldnfa::solve(&sldnfa::Task { steps, ..task(program, constraints, settings) }, remarks);
    let repairable = groups.iter().all(|group| !group.is_empty());
    let stop = match halt {
        None if !repairable => {
            return Answer::without_groups(if complete {
                Status::Unrepairable
            } else {
                Status::Unknown
            });
        }
        None => None,
        Some(Halt::Stopped(stop)) if repairable => Some(stop),
        Some(halt) => return Answer::halted(halt),
    };
    if groups.is_empty() {
        return Answer::without_groups(Status::Consistent);
    }
    let broken =
        relational::violations(program, Some(constraints), usize::MAX, &settings.control).listed;
    // A lone group is about every violation; one of several, about those whose facts it retracts.
    let alone = groups.len() == 1;
    let mut by_fact: FxHashMap<FactId, Vec<&Violation>> = FxHashMap::default();
    for violation in broken.iter().filter(|_| !alone) {
        violation.facts.iter().for_each(|&fact| by_fact.entry(fact).or_default().push(violation));
    }
    let groups = groups.into_iter().zip(causes).map(|(solutions, causes)| {
        let mut options: Vec<Repair> =
            solutions.into_iter().map(|solution| solution.repair).collect();
        let retracted = options.iter().flat_map(|option| &option.retract);
        let own = retracted.filter_map(|fact| by_fact.get(fact)).flatten().copied();
        let own: Vec<&Violation> = if alone { broken.iter().collect() } else { own.collect() };
        let count = complete.then(|| options.len().into());
        options.truncate(settings.limit.unwrap_or(usize::MAX));
        attributed(
            Group { options, count, ..Group::default() },
            &own,
            if causes.is_empty() { constraints } else { &causes },
        )
    });
    Answer { status: Status::Repairable, groups: groups.collect(), stop }
}

/// The answers to a theory's query are its preferred solutions.
pub(super) fn abduce_answers(
    program: &Program,
    query: &Query,
    settings: &Settings<'_>,
    remarks: &mut Remarks,
) -> QueryAnswers {
    let constraints = heeded(program, StandardComposer::recognise(program).as_ref(), settings);
    let outcome = sldnfa::solve(
        &sldnfa::Task { query: Some(query), ..task(program, &constraints, settings) },
        remarks,
    );
    let answer = |found: sldnfa::Solution| QueryAnswer {
        bindings: found.bindings,
        solution: found.repair,
        support: None,
    };
    let limit = settings.limit.unwrap_or(usize::MAX);
    let solutions = outcome.groups.into_iter().next().unwrap_or_default();
    let complete = outcome.complete && solutions.len() <= limit;
    let answers: Vec<QueryAnswer> = solutions.into_iter().take(limit).map(answer).collect();
    let stop = match outcome.halt {
        None if answers.is_empty() && outcome.complete => return QueryAnswers::unrepairable(),
        None => None,
        Some(Halt::Stopped(stop)) if !answers.is_empty() => Some(stop),
        Some(halt) => return QueryAnswers::halted(halt),
    };
    QueryAnswers { status: Status::Repairable, answers, complete, stop }
}

/// A composer's own denials are always heeded.
pub(super) fn heeded(
    program: &Program,
    composer: Option<&StandardComposer>,
    settings: &Settings<'_>,
) -> Vec<ConstraintId> {
    let own = composer.map_or(vec![], |composer| composer.constraints(program));
    let all = (0..program.constraints.len() as u32).map(ConstraintId);
    all.filter(|id| {
        own.contains(id) || settings.constraints.is_none_or(|heeded| heeded.contains(id))
    })
    .collect()
}

fn task<'a>(
    program: &'a Program,
    constraints: &'a [ConstraintId],
    settings: &'a Settings<'_>,
) -> sldnfa::Task<'a> {
    let Settings { criterion, limit, ref control, .. } = *settings;
    sldnfa::Task { program, constraints, query: None, criterion, limit, steps: None, control }
}

/// Fills in what a group is about: its violations, or else these constraints and the facts that it retracts.
fn attributed(mut group: Group, broken: &[&Violation], constraints: &[ConstraintId]) -> Group {
    if broken.is_empty() {
        group.constraints.extend(constraints);
        group.facts.extend(group.options.iter().flat_map(|option| &option.retract));
    }
    for violation in broken {
        group.constraints.push(violation.constraint);
        group.facts.extend(&violation.facts);
    }
    group.constraints.sort_unstable();
    group.constraints.dedup();
    group.facts.sort_unstable();
    group.facts.dedup();
    group
}
