//! The entry points, on both engines.

mod builtins;
mod remarks;
