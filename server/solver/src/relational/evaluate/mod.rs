//! Which instances of a clause hold, possibly or certainly, given the candidate changes.
//!
//! | Module | Job |
//! |---|---|
//! | `database` | the tables and the candidates |
//! | `plan`, `join` | order the literals of a clause, and run them |
//! | `computed` | indexes on the results of functions |
//! | `aggregates` | the values that an aggregate can have |
//! | `views` | computes the tabled views |
//! | `support` | the stated facts that an instance rests on |
//!
//! The first five call each other, since a join plans and joins each view that it meets.

pub(super) mod aggregates;
mod computed;
pub(super) mod database;
pub(super) mod join;
pub(super) mod plan;
mod support;
pub(super) mod views;
