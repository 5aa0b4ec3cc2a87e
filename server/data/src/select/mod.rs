//! Some columns of a table, read as constants: what one `#load` takes from a file.
//!
//! `cell` reads and spells one cell. `numbers` and `times` look at whole columns, for what one cell
//! leaves in doubt.

mod cell;
mod numbers;
mod times;

use std::sync::Arc;

use alp_syntax::{Constant, Timestamp};

pub use self::cell::Cell;
use self::cell::Spelling;
pub use self::numbers::plain_number;
use crate::{Error, Meaning, Note, Table};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Request {
    /// `None` is every column but those of the source and the time.
    pub columns: Option<Vec<String>>,
    pub source: Option<String>,
    pub time: Option<String>,
    pub meaning: Meaning,
}

/// Every cell has been checked, so reading one cannot fail.
#[derive(Debug)]
pub struct Selection {
    table: Arc<Table>,
    names: Vec<String>,
    columns: Vec<usize>,
    source: Option<usize>,
    time: Option<usize>,
    times: Vec<Option<Timestamp>>,
    spelling: Spelling,
    notes: Vec<Note>,
}

impl Selection {
    pub fn new(table: Arc<Table>, request: &Request) -> Result<Selection, Error> {
        let find = |name: &Option<String>| name.as_ref().map(|name| table.find(name)).transpose();
        let (source, time) = (find(&request.source)?, find(&request.time)?);
        let others = (0..table.columns.len()).filter(|&at| ![source, time].contains(&Some(at)));
        let (names, columns) = table.choose(request.columns.as_deref(), others.collect())?;
        let spelling = Spelling::of(&table, &request.meaning);
        let mut notes = table.notes.clone();
        for &column in &columns {
            numbers::check(&table, column, &spelling, &mut notes)?;
        }
        let times = match time {
            Some(column) => times::read(&table, column, &spelling, &mut notes)?,
            None => vec![],
        };
        Ok(Selection { table, names, columns, source, time, times, spelling, notes })
    }

    pub fn table(&self) -> &Arc<Table> {
        &self.table
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The table's column for each name.
    pub fn columns(&self) -> &[usize] {
        &self.columns
    }

    /// The columns of the source and the time.
    pub fn provenance(&self) -> impl Iterator<Item = usize> {
        self.source.into_iter().chain(self.time)
    }

    /// What was assumed or passed over.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub fn skips_empty(&self) -> bool {
        self.spelling.meaning.skip_empty
    }

    /// Whether a row states a fact.
    pub fn states(&self, row: u32) -> bool {
        let empty = |&column: &usize| self.spelling.is_empty(self.table.cell(row, column));
        !(self.skips_empty() && self.columns.iter().any(empty))
    }

    /// `index` counts in [`Selection::names`].
    #[inline]
    pub fn cell(&self, row: u32, index: usize) -> Constant<'_> {
        self.spelling.read(self.table.cell(row, self.columns[index]))
    }

    pub fn cells(&self, row: u32) -> impl Iterator<Item = Constant<'_>> {
        (0..self.columns.len()).map(move |index| self.cell(row, index))
    }

    pub fn source(&self, row: u32) -> Option<&str> {
        Some(self.table.cell(row, self.source?)).filter(|text| !self.spelling.is_empty(text))
    }

    pub fn time(&self, row: u32) -> Option<Timestamp> {
        self.times.get(row as usize).copied().flatten()
    }

    /// The cell that reads back as this constant, if there is one.
    pub fn spell(&self, constant: &Constant<'_>) -> Option<Cell> {
        self.spelling.write(constant)
    }
}
