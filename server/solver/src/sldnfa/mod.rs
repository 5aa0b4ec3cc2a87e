//! The general engine: the abductive procedure of §4.3.
//!
//! 1. `rules` and `analysis` put the program in the terms of `goal` and `term`.
//! 2. `search` walks the derivations over a `store`. `prove`, `deny` and `rewrite` are the
//!    inference rules, `choose` picks the next choice, and `conclude` makes a `region` of a
//!    solution state, with `integers` and `project`.
//! 3. `optimiser` and `ranking` keep the preferred regions, `split` solves independent conflicts
//!    apart, `tidy` merges cases, and `convert` writes repairs.
//!
//! `query`, `derivation` and `witness` run the same search on a repair that is known already.

#![expect(clippy::mutable_key_type, reason = "a term's cell is a cache, and no part of its hash")]

mod analysis;
mod arithmetic;
mod choose;
mod conclude;
mod convert;
mod deny;
mod derivation;
mod evaluate;
mod goal;
mod index;
mod integers;
mod limits;
mod optimiser;
mod project;
mod prove;
mod query;
mod ranking;
mod region;
mod rewrite;
mod rules;
mod search;
mod split;
mod store;
mod term;
#[cfg(test)]
mod tests;
mod tidy;
mod trace;
mod witness;

use alp_theory::{ConstraintId, Criterion, Program, Query, Term};
pub use derivation::{Derivation, Step, derivation};
pub use query::{Holds, answers_after};
pub use witness::{Witness, witnesses};

use self::limits::{Budget, STEPS};
use self::optimiser::{Optimiser, Root};
use self::ranking::Ranking;
use self::region::Region;
use self::rules::Rules;
use crate::{Control, Halt, Repair};

#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub repair: Repair,
    /// The query's answer variables, over the variables of `repair`.
    pub bindings: Vec<Term>,
}

pub(crate) struct Task<'a> {
    pub(crate) program: &'a Program,
    pub(crate) constraints: &'a [ConstraintId],
    /// `None` is the query `true`.
    pub(crate) query: Option<&'a Query>,
    pub(crate) criterion: Criterion,
    /// The search may go on a little beyond this many solutions, to count them.
    pub(crate) limit: Option<usize>,
    /// Ends the search with `Stop::Limit` after this many inference steps; `None` is the default.
    pub(crate) steps: Option<u64>,
    pub(crate) control: &'a Control,
}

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

pub(crate) fn solve(task: &Task<'_>) -> Outcome {
    let rules = Rules::new(task.program);
    let budget = Budget::new(task.control, task.steps.unwrap_or(STEPS));
    let (mut groups, mut ended) =
        search(task, &rules, &budget).unwrap_or_else(|halt| (vec![vec![]], Err(halt)));
    if task.query.is_none() && ended == Ok(true) {
        groups.retain(|group| !matches!(&group[..], [only] if only.atoms.is_empty()));
    }
    // A stop may have cut the tidying short, and then the count is not the one that a full run gives.
    if ended == Ok(true) && groups.iter().flatten().any(|region| !region.variables.is_empty()) {
        ended = task.control.check().map(|()| true).map_err(Halt::from);
    }
    let solutions = |group: &Vec<Region>| {
        group.iter().map(|region| convert::to_solution(region, &rules)).collect()
    };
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

/// The groups, and whether they are complete.
type Found = (Vec<Vec<Region>>, Result<bool, Halt>);

fn search<'a>(
    task: &'a Task<'a>,
    rules: &'a Rules<'a>,
    budget: &'a Budget<'a>,
) -> Result<Found, Halt> {
    let Some(mut root) = Root::new(task, rules, budget)? else {
        return Ok((vec![vec![]], Ok(true)));
    };
    let ranking = Ranking::new(rules, task.criterion);
    if task.query.is_none()
        && ranking.preference.is_some()
        && let Some(groups) = split::split(&mut root, ranking)?
    {
        return Ok((groups, Ok(true)));
    }
    let (regions, ended) = Optimiser::new(&mut root, ranking, task.limit).run();
    Ok((vec![regions], ended))
}
