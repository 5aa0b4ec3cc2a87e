//! CSV and SQLite in, repaired data out. This crate knows no logic.
//!
//! | Module | Stage |
//! |---|---|
//! | `file`, `text` | a file as bytes, and bytes as a [`Text`] that remembers its encoding |
//! | `table` | a [`Source`] gives [`Table`]s of cells, through one interface to every format |
//! | `csv`, `sqlite` | the formats: reading each, and turning [`RowEdits`] into text edits or SQL |
//! | `select` | a [`Selection`] is some columns of a table as constants, and the way back to cells |
//! | `write` | a [`Batch`] or a [`NewFolder`] puts files in place, whole or not at all |
//! | `sql`, `options`, `error` | SQL's literals; what a user can say about a file; what went wrong |
//!
//! A new format is a module beside `csv` and `sqlite`: `table/backend.rs` says what it must do.

mod csv;
mod error;
mod file;
mod options;
mod select;
mod sql;
mod sqlite;
mod table;
mod text;
mod write;

pub use csv::csv_cell;
pub use error::{Error, Note, Place};
pub use file::{Stamp, read_text, replace_text};
pub use options::{Header, Layout, Mark, Meaning, Ragged};
pub use select::{Cell, Request, Selection, Sense, plain_number};
pub use sql::{SqlTable, transaction};
pub use sqlite::{Affinity, ColumnSchema, ForeignKey, TableSchema, Transaction, schema};
pub use table::{Patience, RowEdits, Source, Table, Writing};
pub use text::{Encoding, Text};
pub use write::{Batch, NewFolder, Recovery, Unfinished};
