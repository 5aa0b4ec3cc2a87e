//! Diagnostics, hovers, lenses and edits as plain data. This crate knows no LSP types.
//!
//! | Folder | Stage |
//! |---|---|
//! | `project` | reads a root file, its includes and its tables, and builds their program |
//! | [`diagnostics`], [`lints`] | what is wrong with it, and what is seldom meant |
//! | `words` | a statement as words with roles, sound or half typed |
//! | [`language`], [`hover`] | the editor features that need no solver |
//! | [`repairs`], [`explain`] | a solver's answer as it is shown, and the reasons for it |
//! | [`apply`] | a chosen repair as checked edits |
//! | [`init`] | a first theory for some tables |
//! | [`tabular`] | violations and answers as the rows of a table |
//! | [`wording`] | facts, constraints and counts in words, for all of the above |

pub mod apply;
pub mod diagnostics;
pub mod explain;
#[cfg(test)]
mod fixture;
pub mod hover;
pub mod init;
pub mod language;
pub mod lints;
mod project;
pub mod repairs;
pub mod tabular;
#[cfg(test)]
mod typing_tests;
pub mod wording;
mod words;

pub use diagnostics::pages;
pub use hover::markup::Markup;
pub use project::files::{Disk, Files, Memory};
pub use project::relocation::{Change, Relocation, Relocation as Drift, touch};
pub use project::sources::Sources;
pub use project::{Project, tables};
pub use repairs::answers::Answers;
pub use repairs::lenses;
