//! The syntax crate through its public interface.

mod errors;
mod format;
pub mod invariants;
mod limits;
mod lowering;
mod properties;
mod texts;
