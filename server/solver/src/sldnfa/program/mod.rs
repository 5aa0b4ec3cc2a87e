//! A program in the terms of §4.3.1.
//!
//! | Module | Job |
//! |---|---|
//! | `term`, `goal` | terms with their unification; literals and denials |
//! | `arithmetic` | the truth of a test, as far as its terms settle it |
//! | `index` | finds the atoms that may unify with one |
//! | `analysis` | what is known of each predicate before any search |
//! | `rules` | the rules and denials, with the composer added to a database |
//! | `calls` | evaluates built-ins, or says that their rules must be unfolded |
//! | `aggregates` | the elements of an aggregate, and its result for given ones |

pub(super) mod aggregates;
mod analysis;
pub(super) mod arithmetic;
pub(super) mod calls;
pub(super) mod goal;
pub(super) mod index;
pub(super) mod rules;
pub(super) mod term;
