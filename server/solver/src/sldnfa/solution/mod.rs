//! What a solution state stands for.
//!
//! | Module | Job |
//! |---|---|
//! | `eliminate` | removes the variables that a solution does not show |
//! | `region` | a solution as a set of ground ones |
//! | `convert` | between regions and repairs |

pub(super) mod convert;
mod eliminate;
pub(super) mod region;
