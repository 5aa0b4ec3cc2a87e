//! CSV and SQLite in, repaired data out. This crate knows no logic.
//!
//! A [`Table`] is a file's cells as text. A [`Selection`] is some of its columns as constants.
//! [`RowEdits`] to a table become text edits or SQL, and a [`Batch`] puts files in place.

mod batch;
mod cell;
mod column;
mod csv;
mod error;
mod file;
mod numbers;
mod options;
mod selection;
mod sql;
mod sqlite;
mod table;
mod text;
mod times;

pub use batch::{Batch, NewFolder};
pub use cell::Cell;
pub use error::{Error, Note, Place};
pub use file::{Stamp, read_text, replace_text};
pub use numbers::plain_number;
pub use options::{Header, Layout, Meaning, Ragged};
pub use selection::{Request, Selection};
pub use sql::{SqlTable, transaction};
pub use sqlite::Transaction;
pub use table::{RowEdits, Table};
pub use text::{Encoding, Text};
