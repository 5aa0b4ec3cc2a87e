//! The general engine: the abductive procedure of §4.3.

mod analysis;
mod arithmetic;
mod choose;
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
mod region;
mod rewrite;
mod rules;
mod search;
mod store;
mod term;
#[cfg(test)]
mod tests;
mod tidy;
mod witness;

use alp_theory::{ConstraintId, Criterion, Program, Query, Term};
pub use derivation::{Derivation, Step, derivation};
pub use query::answers_after;
pub use witness::{Witness, witnesses};

use self::limits::{Budget, STEPS};
use self::optimiser::Optimiser;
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

/// Every solution is proved preferred, even after a halt. With a cost criterion they all cost the same.
pub(crate) struct Outcome {
    pub(crate) solutions: Vec<Solution>,
    /// The search ended by itself and `solutions` are all there are. One empty solution means
    /// consistent, and none means unrepairable.
    pub(crate) complete: bool,
    pub(crate) halt: Option<Halt>,
}

pub(crate) fn solve(task: &Task<'_>) -> Outcome {
    let rules = Rules::new(task.program);
    let budget = Budget::new(task.control, task.steps.unwrap_or(STEPS));
    let (regions, ended) = Optimiser::new(task, &rules, &budget).run();
    let solutions = regions.iter().map(|region| convert::to_solution(region, &rules)).collect();
    Outcome { solutions, complete: ended == Ok(true), halt: ended.err() }
}
