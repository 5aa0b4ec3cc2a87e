//! The preferred solutions of a Boolean problem. Nothing here knows of facts or constraints.
//!
//! `simplify` and `split` make components of a `problem`, and `schedule` hands each to `listing`.
//! That picks a closed form, `graph`, `greedy`, or `preferred` over `sat` and `cores`; `count`
//! counts what is too much to list.

mod cores;
mod count;
mod graph;
mod greedy;
mod listing;
mod options;
mod preferred;
mod problem;
mod reasons;
mod sat;
mod schedule;
mod simplify;
mod split;

pub(super) use greedy::Greedy;
pub(super) use options::{Options, Solved};
pub(super) use preferred::Preferred;
pub(super) use problem::{Clauses, Lit, Member, Order, Problem, Role, Var};
pub(super) use reasons::require_reasons;
pub(super) use sat::Pause;
pub(crate) use schedule::Memory;
pub(super) use schedule::Schedule;
pub(super) use simplify::{Fate, simplify};
pub(super) use split::Components;
