//! The preferred solutions of a Boolean problem. Nothing here knows of facts or constraints.
//!
//! | Module | Job |
//! |---|---|
//! | `problem` | clauses and key classes over changes |
//! | `simplify`, `split` | settle what is forced, and cut the rest into components |
//! | `schedule` | hands out the components, and remembers those that are solved |
//! | `listing`, `options`, `limits` | pick the quickest exact method, and hold what it finds |
//! | `graph`, `greedy` | the methods for problems in which one more change never hurts |
//! | `preferred`, `cores`, `sat` | the general method: minimal or cheapest models from a SAT solver |
//! | `count` | counts the cheapest solutions when they are too many to list |
//! | `sometimes` | whether any preferred solution makes one of some changes |
//! | `reasons` | clauses that every minimal solution meets, which speed up queries |

mod cores;
mod count;
mod graph;
mod greedy;
mod limits;
mod listing;
mod options;
mod preferred;
mod problem;
mod reasons;
mod sat;
mod schedule;
mod simplify;
mod sometimes;
mod split;

pub(crate) use greedy::Greedy;
pub(crate) use limits::check_changes;
pub(crate) use options::{Options, Solved};
pub(crate) use preferred::Preferred;
pub(crate) use problem::{Clauses, Floor, Lit, Member, Order, Problem, Role, Var};
pub(crate) use reasons::require_reasons;
pub(crate) use sat::Pause;
pub(crate) use schedule::{Memory, Schedule};
pub(crate) use simplify::{Fate, simplify};
pub(crate) use sometimes::is_sometimes_made;
pub(crate) use split::Components;
