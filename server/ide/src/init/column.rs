//! A column's cells as small numbers, so that rows compare quickly.

use alp_data::Selection;
use alp_syntax::ast::ColumnType;
use alp_syntax::{Constant, Number};
use rustc_hash::FxHashMap;

/// The code of `null`.
pub(super) const EMPTY: u32 = 0;

pub(super) struct Column {
    pub(super) name: String,
    pub(super) kind: Option<ColumnType>,
    /// By row. Equal cells have equal codes.
    pub(super) codes: Vec<u32>,
    /// By code.
    pub(super) values: Vec<Cell>,
    /// How many rows have each code.
    pub(super) counts: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cell<Text = Box<str>> {
    Number(Number),
    Text(Text),
}

impl Column {
    pub(super) fn new(selection: &Selection, index: usize, kind: Option<ColumnType>) -> Column {
        let mut known = FxHashMap::from_iter([(Cell::Text("null".into()), EMPTY)]);
        let (mut values, mut counts) = (vec![Cell::Text("null".into())], vec![0]);
        let code = |row| {
            let cell = match selection.cell(row, index) {
                Constant::Number(number) => Cell::Number(number),
                Constant::Symbol(text) => numeral(&text).map_or(Cell::Text(text), Cell::Number),
            };
            let code = *known.entry(cell).or_insert_with_key(|cell| {
                values.push(match cell {
                    Cell::Number(number) => Cell::Number(*number),
                    Cell::Text(text) => Cell::Text(text.as_ref().into()),
                });
                counts.push(0);
                values.len() as u32 - 1
            });
            counts[code as usize] += 1;
            code
        };
        let codes = (0..selection.table().rows()).map(code).collect();
        Column { name: selection.names()[index].clone(), kind, codes, values, counts }
    }

    /// Each value but `null`, with the number of its rows.
    pub(super) fn known(&self) -> impl ExactSizeIterator<Item = (&Cell, usize)> + Clone {
        self.values.iter().zip(self.counts.iter().copied()).skip(1)
    }

    /// The rows whose cell is not empty.
    pub(super) fn filled(&self) -> usize {
        self.codes.len() - self.counts[EMPTY as usize]
    }

    /// The rows whose value an earlier row has.
    pub(super) fn repeats(&self) -> usize {
        self.filled() - self.known().len()
    }

    /// Whether its values might name things. A measurement is unique only by chance.
    pub(super) fn may_identify(&self) -> bool {
        self.kind != Some(ColumnType::Number) && self.known().len() > 1
    }
}

/// A text column's `12` counts as the number, so that it can be seen to refer to a column of numbers.
fn numeral(text: &str) -> Option<Number> {
    Number::parse(text).filter(|number| number.to_string() == text)
}
