//! The general engine: the abductive procedure of §4.3.

use alp_theory::{ConstraintId, Criterion, Program, Query, Term};

use crate::{Control, Halt, Repair, Stop};

pub(crate) struct Task<'a> {
    pub(crate) program: &'a Program,
    pub(crate) constraints: &'a [ConstraintId],
    /// `None` is the query `true`.
    pub(crate) query: Option<&'a Query>,
    pub(crate) criterion: Criterion,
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

pub(crate) struct Solution {
    pub(crate) repair: Repair,
    /// The query's answer variables, over the variables of `repair`.
    pub(crate) bindings: Vec<Term>,
}

pub(crate) fn solve(_task: &Task<'_>) -> Outcome {
    todo!()
}

/// The answers to a query in the database that one repair leaves, which may have variables.
/// Each comes with its conditions, no changes, and whether it holds in every instance of the repair.
pub(crate) fn answers_after(
    _program: &Program,
    _repair: &Repair,
    _query: &Query,
    _control: &Control,
) -> Result<Vec<(Solution, bool)>, Halt> {
    todo!()
}

/// A value for an invented one. A symbol need not be known to the program.
pub type Witness = alp_syntax::Constant<'static>;

/// Values for a repair's variables that meet its side conditions. `given` fixes some of them, by
/// index; the others get new names that `taken` does not refuse, or the first value that fits.
/// The error says which condition the given values break.
pub fn witnesses(
    _program: &Program,
    _repair: &Repair,
    _given: &[Option<Witness>],
    _taken: &dyn Fn(&str) -> bool,
) -> Result<Vec<Witness>, String> {
    todo!()
}

/// One step of a derivation, in Unicode notation.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// `D.1` to `E.4`.
    pub rule: &'static str,
    /// The selected goal.
    pub goal: String,
    /// What the step leaves to do, or that nothing is left.
    pub result: String,
    /// What it adds to the store, as `Δ`, `Δ*` or `E` and the entry.
    pub stored: Vec<(&'static str, String)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Derivation {
    pub steps: Vec<Step>,
    /// The final store: the abduced atoms Δ, the number of denials in Δ*, and the conditions E.
    pub abduced: Vec<String>,
    pub suspended: usize,
    pub conditions: Vec<String>,
}

/// The branch of the search that ends in one option of a group (§4.4). Conflicts that the option
/// does not touch are left out.
pub fn derivation(
    _program: &Program,
    _repair: &Repair,
    _control: &Control,
) -> Result<Derivation, Stop> {
    todo!()
}
