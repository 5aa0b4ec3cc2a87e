//! Which instances of a clause hold, possibly or certainly, given the candidate changes.
//!
//! | Module | Job |
//! |---|---|
//! | `database` | the tables and the candidates |
//! | `plan`, `join` | order the literals of a clause, and run them |
//! | `views` | computes the tabled views |
//! | `support` | the stated facts that an instance rests on |
//!
//! The first three call each other, since a join plans and joins each view that it meets.

pub(super) mod database;
mod join;
pub(super) mod plan;
mod support;
pub(super) mod views;
