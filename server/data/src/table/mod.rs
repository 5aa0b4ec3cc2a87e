//! The cells of a table, as text, whatever format they come from.
//!
//! `source` opens a file, `backend` is the interface to its format, and `column` names the columns.

mod backend;
mod column;
mod source;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use alp_syntax::{Span, TextEdit};

pub use self::backend::Writing;
pub(crate) use self::backend::{Backend, Class, Format, Habits, Naming};
pub(crate) use self::column::Column;
pub use self::source::{Patience, Source};
use crate::{Cell, ColumnSchema, Error, Layout, Note, Place, TableSchema, Text, csv};

#[derive(Debug, PartialEq)]
pub struct Table {
    pub(crate) columns: Vec<Column>,
    pub(crate) grid: Grid,
    pub(crate) format: Format,
    /// What was passed over, such as a title.
    pub(crate) notes: Vec<Note>,
}

/// Rows and columns are counted from 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RowEdits {
    pub delete: BTreeSet<u32>,
    pub update: BTreeMap<u32, BTreeMap<usize, Cell>>,
    /// A column that a row does not mention is empty, or has the database's default.
    pub insert: Vec<BTreeMap<usize, Cell>>,
}

impl Table {
    /// Reads a CSV file, or a table of an SQLite file. The content says which it is.
    pub fn read(path: &Path, table: Option<&str>, layout: &Layout) -> Result<Table, Error> {
        Source::read(path, Patience::Wait, |source| source.table(table, layout))?
    }

    pub fn from_csv(text: Text, layout: &Layout) -> Result<Table, Error> {
        csv::read(text, layout)
    }

    pub fn rows(&self) -> u32 {
        (self.grid.ends.len() / self.columns.len()) as u32
    }

    pub fn writing(&self) -> Writing {
        self.backend().writing()
    }

    pub fn place(&self, row: u32) -> Place {
        self.backend().place(row)
    }

    /// The place in [`Table::text`] of some neighbouring cells of a row. For no cells, or cells that
    /// stand apart, it is the whole row without its line end.
    pub fn span(&self, row: u32, columns: &BTreeSet<usize>) -> Option<Span> {
        self.backend().span(row, columns)
    }

    /// The whole text, if an editor can show the table.
    pub fn text(&self) -> Option<&Text> {
        self.backend().text()
    }

    /// The table's name in its database, if it is in one.
    pub fn name(&self) -> Option<&str> {
        self.backend().name()
    }

    /// What the table's database declared about it when the rows were read.
    pub fn schema(&self) -> Option<&TableSchema> {
        self.backend().schema()
    }

    /// What the table's database declares about a column.
    pub fn declared(&self, column: usize) -> Option<&ColumnSchema> {
        self.backend().declared(column)
    }

    /// Whether a format with types holds nothing but text and nulls in a column.
    pub fn holds_only_text(&self, column: usize) -> bool {
        self.backend().holds_only_text(column)
    }

    /// The columns that the table's database declares as its primary key.
    pub fn primary_key(&self) -> Vec<usize> {
        let is_in_key = |&column: &usize| self.declared(column).is_some_and(|it| it.in_primary_key);
        (0..self.columns.len()).filter(is_in_key).collect()
    }

    /// The names of the columns in which two rows differ, but for some.
    pub fn differences(&self, rows: [u32; 2], except: &[usize]) -> Vec<&str> {
        let differs =
            |&at: &usize| !except.contains(&at) && self.cell(rows[0], at) != self.cell(rows[1], at);
        (0..self.columns.len()).filter(differs).map(|at| self.columns[at].name.as_str()).collect()
    }

    /// How the file was read, in a few words.
    pub fn description(&self) -> String {
        self.backend().description()
    }

    /// Edits to [`Table::text`] that leave every other row and cell as it is.
    pub fn text_edits(&self, edits: &RowEdits) -> Vec<TextEdit> {
        self.backend().text_edits(edits)
    }

    pub(crate) fn backend(&self) -> &dyn Backend {
        self.format.backend()
    }

    #[inline]
    pub(crate) fn cell(&self, row: u32, column: usize) -> &str {
        self.grid.get(row as usize * self.columns.len() + column)
    }

    pub(crate) fn cell_error(&self, row: u32, column: usize, cause: &str) -> Error {
        let text: String = self.cell(row, column).chars().take(60).collect();
        let name = &self.columns[column].name;
        Error::new(format!("`{}` in column `{name}` {cause}", text.replace('\n', " ")))
            .at(self.place(row))
    }
}

/// Cells end to end, row by row.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Grid {
    pub(crate) text: String,
    pub(crate) ends: Vec<u32>,
}

impl Grid {
    pub(crate) fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len() as u32);
    }

    /// A few empty cells in a file can stand for very many, so its size is no bound.
    pub(crate) fn check_size(&self) -> Result<(), Error> {
        const CELLS: usize = 100_000_000;
        const MEBIBYTES: usize = 500;
        if self.ends.len() > CELLS || self.text.len() > MEBIBYTES << 20 {
            let limit = format!("{CELLS} cells or {MEBIBYTES} MiB");
            return Err(Error::new(format!("the table is over the limit of {limit}")));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[index] as usize]
    }
}
