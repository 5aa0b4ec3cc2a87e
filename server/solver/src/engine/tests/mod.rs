//! The entry points, on both engines.

mod aggregates;
mod builtins;
mod remarks;
