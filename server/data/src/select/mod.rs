//! Some columns of a table, read as constants: what one `#load` takes from a file.
//!
//! `cell` has the conventions of a file, and `column` those of one column. `numbers` and `times` look
//! at a whole column, for what one cell leaves in doubt.

mod cell;
mod column;
mod numbers;
mod times;

use std::sync::Arc;

use alp_syntax::ast::ColumnType;
use alp_syntax::{Constant, Timestamp};

pub use self::cell::Cell;
use self::cell::Spelling;
pub(crate) use self::cell::is_formula;
pub use self::column::Sense;
use self::column::{Chosen, Model};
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
    chosen: Vec<Chosen>,
    source: Option<usize>,
    time: Option<usize>,
    times: Vec<Option<Timestamp>>,
    spelling: Spelling,
    notes: Vec<Note>,
    /// Those of the notes that are about a column of a numeric type.
    unread_numbers: Vec<Note>,
}

impl Selection {
    pub fn new(table: Arc<Table>, request: &Request) -> Result<Selection, Error> {
        Selection::typed(table, request, &[])
    }

    /// `senses` are in the order of [`Table::choose`], and those that are left out are plain.
    pub fn typed(
        table: Arc<Table>,
        request: &Request,
        senses: &[Sense],
    ) -> Result<Selection, Error> {
        let [source, time] = table.provenance(request)?;
        let (names, columns) = table.choose(request)?;
        let spelling = Spelling::of(&table, &request.meaning);
        let mut notes = table.notes.clone();
        let uses_names = request.columns.is_some() || source.or(time).is_some();
        notes.extend(table.backend().naming_doubt().filter(|_| !uses_names).cloned());
        let is_dated =
            |sense| matches!(sense, Sense::Typed(ColumnType::Date | ColumnType::Timestamp));
        let dated = columns.iter().zip(senses).filter(|(_, sense)| is_dated(**sense));
        let dated: Vec<usize> = dated.map(|(&column, _)| column).chain(time).collect();
        let mut unread_numbers = vec![];
        let choose = |(index, &column): (usize, &usize)| {
            let sense = senses.get(index).copied().unwrap_or_default();
            let before = notes.len();
            let chosen = Chosen::new(&table, column, sense, &dated, &spelling, &mut notes);
            if matches!(sense, Sense::Typed(ColumnType::Integer | ColumnType::Number)) {
                unread_numbers.extend_from_slice(&notes[before..]);
            }
            chosen
        };
        let chosen = columns.iter().enumerate().map(choose).collect::<Result<_, _>>()?;
        let times = match time {
            Some(column) => times::read(&table, column, &spelling, &mut notes)?,
            None => vec![],
        };
        notes.dedup();
        Ok(Selection {
            table,
            names,
            columns,
            chosen,
            source,
            time,
            times,
            spelling,
            notes,
            unread_numbers,
        })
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

    /// Whether a note is about a number that breaks its column's type only by its spelling.
    pub fn is_unread_number(&self, note: &Note) -> bool {
        self.unread_numbers.contains(note)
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
        self.chosen[index].cell(&self.table, row, &self.spelling)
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

    /// What a column is read as. That is [`Sense::Plain`] where amounts would have clashed.
    pub fn sense(&self, index: usize) -> Sense {
        self.chosen[index].sense
    }

    /// A cell as it is written.
    pub fn text(&self, row: u32, index: usize) -> &str {
        self.table.cell(row, self.columns[index])
    }

    /// Two rows in which a column spells one number in two ways, such as `2.1` and `2.10`.
    pub fn clash(&self, index: usize) -> Option<[u32; 2]> {
        self.chosen[index].clash(&self.table, &self.spelling)
    }

    /// Two rows in which a column has digits that are text, such as `00601`, and digits that are a number.
    pub fn mixture(&self, index: usize) -> Option<[u32; 2]> {
        self.chosen[index].mixture(&self.table)
    }

    /// What someone means who types this text for a cell of a column.
    pub fn understand<'a>(&self, index: usize, text: &'a str) -> Constant<'a> {
        self.chosen[index].understand(text, &self.spelling)
    }

    /// The cell that reads back as this constant in a column without a type, if there is one.
    pub fn spell(&self, constant: &Constant<'_>) -> Option<Cell> {
        self.spelling.cell(constant).filter(|cell| self.spelling.read(cell.text()) == *constant)
    }

    /// The same for one column. A date is spelled as the column's others are. Any other value keeps
    /// the spelling and the storage class of `model`: the selection, row and index that it comes from.
    pub fn spell_in(
        &self,
        index: usize,
        constant: &Constant<'_>,
        model: Option<(&Selection, u32, usize)>,
    ) -> Option<Cell> {
        let model = model.map(|(from, row, index)| Model {
            text: from.text(row, index),
            class: from.table.backend().class(row, from.columns[index]),
        });
        self.chosen[index].spell(&self.table, constant, model, &self.spelling)
    }
}
