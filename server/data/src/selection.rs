//! Some columns of a table, read as constants: what one `#load` takes from a file.

use std::sync::Arc;

use alp_syntax::{Constant, Timestamp};

use crate::cell::Spelling;
use crate::numbers::{self, is_decimal};
use crate::table::{Column, Format};
use crate::{Cell, Error, Meaning, Note, Place, Table, times};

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
        let spelling = table.spelling(&request.meaning);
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

impl Table {
    pub(crate) fn cell_error(&self, row: u32, column: usize, cause: &str) -> Error {
        let text: String = self.cell(row, column).chars().take(60).collect();
        let name = &self.columns[column].name;
        Error::new(format!("`{}` in column `{name}` {cause}", text.replace('\n', " ")))
            .at(self.place(row))
    }

    /// The names and the columns, out of `available` where the request does not name them.
    fn choose(
        &self,
        wanted: Option<&[String]>,
        mut available: Vec<usize>,
    ) -> Result<(Vec<String>, Vec<usize>), Error> {
        let Some(wanted) = wanted else {
            let unused = |&column: &usize| {
                self.header_place().is_some()
                    && self.columns[column].heading.is_empty()
                    && (0..self.rows()).all(|row| self.cell(row, column).is_empty())
            };
            available.retain(|column| !unused(column));
            let mut seen = std::collections::HashSet::new();
            let names: Vec<String> =
                available.iter().map(|&column| self.columns[column].name.clone()).collect();
            return match names.iter().find(|name| !seen.insert(*name)) {
                Some(twice) => Err(self.named_twice(twice)),
                None => Ok((names, available)),
            };
        };
        let columns: Result<_, _> = wanted.iter().map(|name| self.find(name)).collect();
        let headless = self.text().is_some() && self.header_place().is_none();
        match columns {
            Err(_) if headless && wanted.len() == available.len() => {
                Ok((wanted.to_vec(), available))
            }
            columns => Ok((wanted.to_vec(), columns?)),
        }
    }

    /// By the heading itself, then by its name, then by its letters and digits alone.
    fn find(&self, wanted: &str) -> Result<usize, Error> {
        let name = Column::name_for(wanted);
        let letters = |name: &str| name.replace('_', "");
        let tests: [&dyn Fn(&Column) -> bool; 3] =
            [&|column| column.heading == wanted, &|column| column.name == name, &|column| {
                letters(&column.name) == letters(&name)
            }];
        for test in tests {
            let mut found = (0..self.columns.len()).filter(|&at| test(&self.columns[at]));
            match (found.next(), found.next()) {
                (Some(column), None) => return Ok(column),
                (Some(_), Some(_)) => return Err(self.named_twice(wanted)),
                _ => {}
            }
        }
        let mut names: Vec<&str> = self.columns.iter().take(31).map(|c| c.name.as_str()).collect();
        names.iter_mut().skip(30).for_each(|name| *name = "...");
        let message =
            format!("there is no column `{wanted}`; the columns are {}", names.join(", "));
        Err(Error { place: self.header_place(), ..Error::new(message) })
    }

    fn named_twice(&self, name: &str) -> Error {
        let message = format!("two columns are named `{name}`; rename one, or load only others");
        Error { place: self.header_place(), ..Error::new(message) }
    }

    fn header_place(&self) -> Option<Place> {
        match &self.format {
            Format::Csv(file) => file.header_line.map(Place::Line),
            Format::Sqlite(_) => None,
        }
    }

    fn spelling(&self, meaning: &Meaning) -> Spelling {
        let semicolons = matches!(&self.format, Format::Csv(file) if file.delimiter == b';');
        let implied = match meaning.thousands {
            Some(',') => Some(false),
            Some('.') => Some(true),
            _ => None,
        };
        let stated = meaning.decimal_comma.or(implied);
        let cells = |row| (0..self.columns.len()).map(move |column| self.cell(row, column));
        let has_decimal = |mark: char| {
            self.grid.text.contains(mark)
                && (0..self.rows()).flat_map(cells).any(|cell| is_decimal(cell, mark))
        };
        let has_comma = semicolons && has_decimal(',');
        Spelling {
            meaning: Meaning { decimal_comma: stated, ..meaning.clone() },
            comma: stated.unwrap_or(semicolons),
            has_comma,
            writes_comma: stated.unwrap_or_else(|| has_comma || semicolons && !has_decimal('.')),
            guarded: self.text().is_some(),
        }
    }
}
