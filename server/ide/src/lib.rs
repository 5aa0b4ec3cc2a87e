//! Diagnostics, hovers, lenses and edits as plain data. This crate knows no LSP types.

pub mod apply;
pub mod diagnostics;
pub mod explain;
mod files;
pub mod language;
mod line_index;
pub mod lints;
mod markup;
mod project;
mod sources;
pub mod tables;
mod violations;
pub mod wording;

pub use files::{Disk, Files, Memory};
pub use line_index::LineIndex;
pub use markup::Markup;
pub use project::Project;
pub use sources::Sources;
