//! Which instances of a clause hold, possibly or certainly, given the candidate changes.
//!
//! | Module | Job |
//! |---|---|
//! | `database` | the tables and the candidates |
//! | `plan`, `join` | order the literals of a clause, and run them |
//! | `computed` | indexes on the results of functions |
//! | `views` | computes the tabled views |
//! | `support` | the stated facts that an instance rests on |
//!
//! The first four call each other, since a join plans and joins each view that it meets.

mod computed;
pub(super) mod database;
mod join;
pub(super) mod plan;
mod support;
pub(super) mod views;
