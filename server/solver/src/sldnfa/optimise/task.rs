//! What one solve is asked for.

use alp_theory::{ConstraintId, Criterion, Program, Query};

use crate::Control;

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
