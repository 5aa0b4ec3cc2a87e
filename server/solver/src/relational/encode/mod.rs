//! From ground instances to a Boolean problem.
//!
//! | Module | Job |
//! |---|---|
//! | `circuit` | the truth of ground atoms as formulas over the changes |
//! | `clauses` | those formulas as clauses |
//! | `formulate` | the whole problem, ranked by the criterion |

pub(super) mod circuit;
pub(super) mod clauses;
pub(super) mod formulate;
