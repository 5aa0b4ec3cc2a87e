//! Diagnostics, hovers, lenses and edits as plain data. This crate knows no LSP types.

mod answers;
pub mod apply;
pub mod diagnostics;
mod drift;
pub mod explain;
mod files;
pub mod hover;
pub mod language;
pub mod lenses;
pub mod lints;
mod lookup;
mod markup;
pub mod pages;
mod project;
pub mod repairs;
#[cfg(test)]
mod robustness;
mod sources;
pub mod tables;
mod violations;
pub mod wording;

pub use answers::Answers;
pub use drift::{Change, Drift, touch};
pub use files::{Disk, Files, Memory};
pub use markup::Markup;
pub use project::Project;
pub use sources::Sources;
