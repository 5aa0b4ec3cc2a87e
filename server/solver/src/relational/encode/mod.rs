//! From ground instances to a Boolean problem.
//!
//! | Module | Job |
//! |---|---|
//! | `circuit` | the truth of ground atoms as formulas over the changes |
//! | `aggregates`, `pseudo_boolean` | the same for counts, sums, and least and greatest values |
//! | `clauses` | those formulas as clauses |
//! | `formulate` | the whole problem, ranked by the criterion |

mod aggregates;
pub(super) mod circuit;
pub(super) mod clauses;
pub(super) mod formulate;
mod pseudo_boolean;
