//! The cells of a CSV file or an SQLite table, as text.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;

use alp_syntax::{Span, TextEdit};

use crate::column::Column;
use crate::csv::{self, CsvFile};
use crate::sqlite::{self, Stored};
use crate::{Cell, Error, Layout, Note, Place, Text, file};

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
        let mut start = vec![];
        file::open(path)?.take(20).read_to_end(&mut start)?;
        if start.starts_with(b"SQLite format 3\0") {
            return sqlite::read_file(path, table);
        } else if let Some(table) = table {
            let message = format!("it is not an SQLite database, so it has no table `{table}`");
            return Err(Error::new(message));
        }
        Table::from_csv(Text::decode(file::read_bytes(path)?, layout.encoding)?, layout)
    }

    pub fn from_csv(text: Text, layout: &Layout) -> Result<Table, Error> {
        csv::read(text, layout)
    }

    pub fn rows(&self) -> u32 {
        (self.grid.ends.len() / self.columns.len()) as u32
    }

    pub fn place(&self, row: u32) -> Place {
        match &self.format {
            Format::Csv(file) => Place::Line(file.rows[row as usize].line),
            Format::Sqlite(_) => Place::Row(row + 1),
        }
    }

    /// The place in [`Table::text`] of some neighbouring cells of a row. For no cells, or cells that
    /// stand apart, it is the whole row without its line end.
    pub fn span(&self, row: u32, columns: &BTreeSet<usize>) -> Option<Span> {
        match &self.format {
            Format::Csv(file) => {
                Some(file.cells_span(row, columns).unwrap_or_else(|| file.span(row)))
            }
            Format::Sqlite(_) => None,
        }
    }

    /// The whole text, if this is a CSV file.
    pub fn text(&self) -> Option<&Text> {
        match &self.format {
            Format::Csv(file) => Some(&file.text),
            Format::Sqlite(_) => None,
        }
    }

    /// The table's name in its database, if it is in one.
    pub fn name(&self) -> Option<&str> {
        self.stored().map(|stored| stored.name.as_str())
    }

    /// How the file was read, in a few words.
    pub fn description(&self) -> String {
        match &self.format {
            Format::Csv(file) => file.description(),
            Format::Sqlite(stored) => format!("SQLite table {}", stored.name),
        }
    }

    /// Edits to [`Table::text`] that leave every other row and cell as it is.
    pub fn text_edits(&self, edits: &RowEdits) -> Vec<TextEdit> {
        match &self.format {
            Format::Csv(file) => file.edits(edits),
            Format::Sqlite(_) => vec![],
        }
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

    pub(crate) fn stored(&self) -> Option<&Stored> {
        match &self.format {
            Format::Sqlite(stored) => Some(stored),
            Format::Csv(_) => None,
        }
    }
}

#[derive(Debug, PartialEq)]
pub(crate) enum Format {
    Csv(CsvFile),
    Sqlite(Stored),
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

    fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[index] as usize]
    }
}
