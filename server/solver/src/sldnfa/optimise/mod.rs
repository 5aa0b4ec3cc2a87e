//! From all solutions to the preferred ones (§4.3.4).
//!
//! | Module | Job |
//! |---|---|
//! | `task` | what is to be solved |
//! | `ranking` | a criterion on sets of abduced atoms |
//! | `cover`, `tidy` | whether some regions cover another, and fewer regions for the same instances |
//! | `optimiser` | repeats the search with a rising bound on the cost |
//! | `split` | solves independent conflicts apart |
//! | `other_bindings` | whether the criterion hides answers to a query |

mod cover;
pub(super) mod optimiser;
pub(super) mod other_bindings;
pub(super) mod ranking;
pub(super) mod split;
pub(super) mod task;
pub(super) mod tidy;
