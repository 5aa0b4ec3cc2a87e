//! What a format must tell about its tables. Nothing outside a format's module asks which it is.
//!
//! To add a format: read its cells into a [`super::Grid`], implement [`Backend`] for what else it
//! remembers, give it a variant of [`Format`], and let [`super::Source`] recognise it. The defaults
//! describe a table that can only be read.

use std::collections::BTreeSet;

use alp_syntax::{Span, TextEdit};

use crate::csv::CsvFile;
use crate::sqlite::Stored;
use crate::{ColumnSchema, Note, Place, RowEdits, TableSchema, Text};

/// How changes reach a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Writing {
    /// As [`crate::Table::text_edits`] to its file.
    TextEdits,
    /// As a [`crate::Transaction`] of its database.
    Transaction,
    ReadOnly,
}

/// What a format that has types holds in one cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Class {
    Null,
    Integer,
    Real,
    Text,
    Blob,
}

/// Where the names of the columns come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Naming {
    HeaderLine(u32),
    Declared,
    /// They have none, so a load may give them any.
    Nameless,
}

/// The habits of the programs that write and read a file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Habits {
    /// A comma in a number is likely its decimal mark.
    pub(crate) decimal_comma: bool,
    /// A spreadsheet may open it, and would run a cell that looks like a formula.
    pub(crate) runs_formulas: bool,
}

pub(crate) trait Backend {
    /// How the table was read, in a few words.
    fn description(&self) -> String;

    fn writing(&self) -> Writing {
        Writing::ReadOnly
    }

    fn place(&self, row: u32) -> Place {
        Place::Row(row + 1)
    }

    fn naming(&self) -> Naming {
        Naming::Declared
    }

    /// A doubt that the names are names at all. A load that uses one of them settles it.
    fn naming_doubt(&self) -> Option<&Note> {
        None
    }

    /// Whether a cell can have this text.
    fn can_hold(&self, _text: &str) -> bool {
        true
    }

    fn habits(&self) -> Habits {
        Habits::default()
    }

    /// Its name, in a source that has several tables.
    fn name(&self) -> Option<&str> {
        None
    }

    /// `None` where all cells are only text.
    fn class(&self, _row: u32, _column: usize) -> Option<Class> {
        None
    }

    fn holds_only_text(&self, _column: usize) -> bool {
        false
    }

    fn schema(&self) -> Option<&TableSchema> {
        None
    }

    fn declared(&self, _column: usize) -> Option<&ColumnSchema> {
        None
    }

    /// The text that an editor shows for it.
    fn text(&self) -> Option<&Text> {
        None
    }

    /// See [`crate::Table::span`].
    fn span(&self, _row: u32, _columns: &BTreeSet<usize>) -> Option<Span> {
        None
    }

    /// For [`Writing::TextEdits`].
    fn text_edits(&self, _edits: &RowEdits) -> Vec<TextEdit> {
        vec![]
    }
}

#[derive(Debug, PartialEq)]
pub(crate) enum Format {
    Csv(CsvFile),
    Sqlite(Stored),
}

impl Format {
    pub(crate) fn backend(&self) -> &dyn Backend {
        match self {
            Format::Csv(file) => file,
            Format::Sqlite(stored) => stored,
        }
    }
}
