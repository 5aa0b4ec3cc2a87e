//! The general engine: the abductive procedure of §4.3.
//!
//! Each stage uses only those above it.
//!
//! | Module | Job |
//! |---|---|
//! | `limits` | the bounds that end an endless search |
//! | `program/` | terms, goals and rules |
//! | `integers/` | decides orders and arithmetic on invented values |
//! | `solution/` | a solution state as a region, and that as a repair |
//! | `infer/` | the inference rules and the search |
//! | `optimise/` | keeps the preferred solutions |
//! | `replay/` | queries, derivations and values for a repair that is known already |

#![expect(clippy::mutable_key_type, reason = "a term's cell is a cache, and no part of its hash")]

mod infer;
mod integers;
mod limits;
mod optimise;
mod program;
mod replay;
mod solution;
#[cfg(test)]
mod tests;

use std::time::Instant;

use alp_theory::ConstraintId;

use self::integers::Presumption;
use self::limits::{Budget, STEPS};
use self::optimise::optimiser::{Optimiser, Root};
use self::optimise::ranking::Ranking;
pub(crate) use self::optimise::task::Task;
use self::optimise::{other_bindings, split};
use self::program::rules::Rules;
pub use self::replay::derivation::{Derivation, Step, derivation};
pub(crate) use self::replay::query::answers_with_caveat;
pub use self::replay::query::{Holds, answers_after};
pub use self::replay::witness::{Witness, witnesses};
pub use self::solution::convert::Solution;
use self::solution::convert::to_solution;
use self::solution::region::Region;
use crate::{Halt, Remarks};

/// A solution of the whole is one from each group. Each is proved preferred, even after a halt.
pub(crate) struct Outcome {
    /// Exactly one for a query; otherwise none that is known to change nothing. If the search is
    /// not complete, a group without a solution means only that none was found.
    pub(crate) groups: Vec<Vec<Solution>>,
    /// For each group, the constraints that demand its atoms.
    pub(crate) causes: Vec<Vec<ConstraintId>>,
    /// The search ended by itself, and the groups hold all there is.
    pub(crate) complete: bool,
    pub(crate) halt: Option<Halt>,
}

pub(crate) fn solve(task: &Task<'_>, remarks: &mut Remarks) -> Outcome {
    let start = Instant::now();
    let rules = Rules::new(task.program);
    let budget = Budget::new(task.control, task.steps.unwrap_or(STEPS));
    let presumption = Presumption::default();
    let Found { mut groups, mut ended, passed_over } = search(task, &rules, &budget, &presumption)
        .unwrap_or_else(|halt| Found::new(vec![vec![]], Err(halt)));
    let (steps, solutions) = (budget.spent(), groups.iter().map(Vec::len).sum::<usize>());
    tracing::info!(constraints = ?task.constraints, query = task.query.is_some(), steps, solutions, ?ended, time = ?start.elapsed(), "SLDNFA searched");
    if task.query.is_none() && ended == Ok(true) {
        groups.retain(|group| !matches!(&group[..], [only] if only.atoms.is_empty()));
    }
    // A stop may have cut the tidying short, and then the count is not the one that a full run gives.
    if ended == Ok(true) && groups.iter().flatten().any(|region| !region.variables.is_empty()) {
        ended = task.control.check().map(|()| true).map_err(Halt::from);
    }
    if let Err(halt) = &ended {
        remarks.blame(budget.culprits(halt));
    }
    if ended.is_ok() || solutions > 0 {
        remarks.caveats.extend(presumption.caveat(
            &rules,
            &budget,
            |rules, budget, presumption| {
                search(task, rules, budget, presumption).is_ok_and(|found| found.ended.is_ok())
            },
        ));
    }
    if let Some(query) = task.query.filter(|_| passed_over && ended == Ok(true)) {
        remarks.caveats.extend(other_bindings::caveat(task, query, &groups[0], &rules, &budget));
    }
    let solutions =
        |group: &Vec<Region>| group.iter().map(|region| to_solution(region, &rules)).collect();
    let causes = |group: &Vec<Region>| {
        group.iter().flat_map(|region| &region.atoms).filter_map(|atom| atom.cause).collect()
    };
    Outcome {
        causes: groups.iter().map(causes).collect(),
        groups: groups.iter().map(solutions).collect(),
        complete: ended == Ok(true),
        halt: ended.err(),
    }
}

struct Found {
    groups: Vec<Vec<Region>>,
    /// Whether the groups are complete.
    ended: Result<bool, Halt>,
    /// There may be solutions that are not preferred.
    passed_over: bool,
}

impl Found {
    fn new(groups: Vec<Vec<Region>>, ended: Result<bool, Halt>) -> Found {
        Found { groups, ended, passed_over: false }
    }
}

fn search<'a>(
    task: &'a Task<'a>,
    rules: &'a Rules<'a>,
    budget: &'a Budget<'a>,
    presumption: &'a Presumption,
) -> Result<Found, Halt> {
    let Some(mut root) = Root::new(task, rules, budget, Some(presumption))? else {
        return Ok(Found::new(vec![vec![]], Ok(true)));
    };
    let ranking = Ranking::new(rules, task.criterion);
    if task.query.is_none()
        && ranking.preference.is_some()
        && let Some(groups) = split::split(&mut root, ranking)?
    {
        return Ok(Found::new(groups, Ok(true)));
    }
    let mut optimiser = Optimiser::new(&mut root, ranking, task.limit);
    let (regions, ended) = optimiser.run();
    Ok(Found { groups: vec![regions], ended, passed_over: optimiser.passed_over })
}
