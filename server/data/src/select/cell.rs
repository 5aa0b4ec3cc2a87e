//! The text of a cell as a constant, and a constant as the text of a cell.

use std::borrow::Cow;

use alp_syntax::{Constant, Number};

use super::numbers::{is_decimal, is_grouped, is_mark, plain_number, scientific, tidied};
use crate::{Meaning, Table};

/// A value to write, spelled for its file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell {
    Null,
    Number(String),
    Text(String),
    /// Spelled `x'00ff'`.
    Blob(String),
}

impl Cell {
    /// The value as it stands, for a place with no conventions of its own.
    pub fn plain(constant: &Constant<'_>) -> Cell {
        match constant {
            Constant::Number(number) => Cell::Number(number.to_string()),
            Constant::Symbol(text) if text == NULL => Cell::Null,
            Constant::Symbol(text) => Cell::Text(text.to_string()),
        }
    }

    pub(crate) fn text(&self) -> &str {
        match self {
            Cell::Null => "",
            Cell::Number(text) | Cell::Text(text) | Cell::Blob(text) => text,
        }
    }
}

pub(crate) const NULL: &str = "null";

/// The conventions of one file.
#[derive(Debug, PartialEq)]
pub(crate) struct Spelling {
    pub(crate) meaning: Meaning,
    /// A comma in a number is its decimal mark.
    pub(crate) comma: bool,
    /// Some number in the file has that comma.
    pub(crate) has_comma: bool,
    /// New numbers are written with that comma.
    pub(crate) writes_comma: bool,
    /// A spreadsheet may open the file, so text that looks like a formula stands behind a `'`.
    pub(crate) guarded: bool,
}

impl Spelling {
    pub(crate) fn of(table: &Table, meaning: &Meaning) -> Spelling {
        let habits = table.backend().habits();
        let semicolons = habits.decimal_comma;
        let implied = match meaning.thousands {
            Some(',') => Some(false),
            Some('.') => Some(true),
            _ => None,
        };
        let stated = meaning.decimal_comma.or(implied);
        let cells = |row| (0..table.columns.len()).map(move |column| table.cell(row, column));
        let has_decimal = |mark: char| {
            table.grid.text.contains(mark)
                && (0..table.rows()).flat_map(cells).any(|cell| is_decimal(cell, mark))
        };
        let has_comma = semicolons && has_decimal(',');
        Spelling {
            meaning: Meaning { decimal_comma: stated, ..meaning.clone() },
            comma: stated.unwrap_or(semicolons),
            has_comma,
            writes_comma: stated.unwrap_or_else(|| has_comma || semicolons && !has_decimal('.')),
            guarded: habits.runs_formulas,
        }
    }

    pub(crate) fn is_empty(&self, text: &str) -> bool {
        text.is_empty() || self.meaning.nulls.iter().any(|null| null == text)
    }

    #[inline]
    pub(crate) fn read<'a>(&self, text: &'a str) -> Constant<'a> {
        if self.is_empty(text) {
            return Constant::Symbol(NULL.into());
        }
        if let Some(number) = self.number(text) {
            Constant::Number(number)
        } else if self.guarded && text.starts_with('\'') && is_formula(text) {
            Constant::Symbol(text[1..].into())
        } else {
            Constant::Symbol(text.into())
        }
    }

    /// `None` when no cell reads as this constant, as for the symbol `"12"`.
    pub(crate) fn write(&self, constant: &Constant<'_>) -> Option<Cell> {
        let cell = match Cell::plain(constant) {
            Cell::Number(text) if self.writes_comma => Cell::Number(text.replace('.', ",")),
            Cell::Text(text) if self.guarded && is_formula(&text) => Cell::Text(format!("'{text}")),
            cell => cell,
        };
        let loses_return = self.guarded && cell.text().contains('\r');
        (self.read(cell.text()) == *constant && !loses_return).then_some(cell)
    }

    #[inline]
    fn number(&self, text: &str) -> Option<Number> {
        let loose = self.meaning.loose_numbers == Some(true);
        let mut text: Cow<'_, str> = match text.as_bytes().first()? {
            _ if loose => tidied(text).into(),
            b'0'..=b'9' | b'-' => text.into(),
            _ => return None,
        };
        if let Some(mark) = self.meaning.thousands
            && is_grouped(&text, mark)
        {
            text = text.replace(|c| is_mark(c, mark), "").into();
        } else if self.meaning.decimal_comma == Some(true) && text.contains('.') {
            return None;
        }
        if self.comma && text.contains(',') {
            text = text.replacen(',', ".", 1).into();
        }
        if loose { scientific(&text) } else { plain_number(&text) }
    }
}

/// Text that starts with apostrophes counts too, so that guarding it can be undone.
fn is_formula(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.starts_with('\t') || bare.trim_start().starts_with(['=', '+', '-', '@'])
}
