//! Preferred repairs and query answers. This crate knows no text, files or editor.
//! `docs/solver.md` follows two examples through it.
//!
//! | Module | Job |
//! |---|---|
//! | `engine/` | the entry points, and which engine takes which part |
//! | `relational/` | the engine that grounds the conflicts of a database |
//! | `boolean/` | the preferred solutions of what it grounds |
//! | `sldnfa/` | the general engine, for terms and invented values |
//! | `preference/` | the criteria |
//! | `settings`, `control`, `progress` | what a caller asks for, how it stops a solve, and what it hears meanwhile |
//! | `answer`, `repair`, `remarks` | what it gets back |
//! | `blame` | which constraint the work goes to |
//! | `lists`, `fixture` | flat lists, and programs for tests |

mod answer;
mod blame;
mod boolean;
mod control;
mod engine;
#[cfg(test)]
mod fixture;
mod lists;
mod preference;
mod progress;

mod relational;
mod remarks;
mod repair;
mod settings;
pub mod sldnfa;

pub use answer::{
    Answer, Fault, Group, Kept, QueryAnswer, QueryAnswers, Status, Support, Violation, Violations,
};
pub use control::{Control, Halt, Stop};
pub use engine::{
    collect_query, kept, query, query_with_remarks, repair, repair_with_remarks, stream_query,
    stream_violations, violations,
};
pub use num_bigint::BigUint;
pub use progress::Progress;
pub use remarks::{Caveat, CaveatKind, Declined, Range, Remarks};
pub use repair::{Change, Condition, Repair};
pub use settings::{Cache, Engine, Settings};
