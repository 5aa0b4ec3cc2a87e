//! Diagnostics, hovers, lenses and edits as plain data. This crate knows no LSP types.

pub mod apply;
pub mod explain;
pub mod language;
pub mod lints;
pub mod tables;
