//! CSV and SQLite in, repaired data out. This crate knows no logic.

mod error;
mod file;
mod text;

pub use error::{Error, Place};
pub use file::{Stamp, read_text};
pub use text::{Encoding, Text, line_end};
