//! Preferred repairs and query answers. This crate knows no text, files or editor.

mod answer;
mod by_options;
mod by_sldnfa;
mod control;
mod engine;
#[cfg(test)]
mod fixture;
mod preference;
mod progress;
mod range;
mod relational;
mod repair;
pub mod sldnfa;

pub use answer::{
    Answer, Fault, Group, Kept, QueryAnswer, QueryAnswers, Status, Support, Violation, Violations,
};
pub use control::{Control, Halt, Stop};
pub use engine::{Cache, Engine, Settings, kept, query, repair, stream_query, violations};
pub use num_bigint::BigUint;
pub use progress::Progress;
pub use repair::{Condition, Repair};
