//! Putting changes on the disk.
//!
//! A `batch` changes files and databases in place. Each file is `staged` beside its target, with the
//! target's `attributes`; a `journal` records what takes more than one step, and `recovery` ends a
//! write that was cut short. A `folder` is a new copy of everything.

mod attributes;
mod batch;
mod folder;
mod journal;
mod recovery;
mod staged;
#[cfg(test)]
mod tests;

pub use self::batch::Batch;
pub use self::folder::NewFolder;
pub(crate) use self::journal::{Digest, journal_of};
pub use self::recovery::{Recovery, Unfinished};
