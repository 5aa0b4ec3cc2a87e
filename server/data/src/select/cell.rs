//! The text of a cell as a constant, and a constant as the text of a cell.

use std::borrow::Cow;

use alp_syntax::{Constant, Number};

use super::column::Model;
use super::numbers::{is_decimal, is_grouped, is_mark, plain_number, scientific, tidied};
use crate::table::Class;
use crate::{Affinity, Meaning, Table};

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
        let loose = self.meaning.loose_numbers == Some(true);
        let number = match text.as_bytes()[0] {
            _ if loose => self.unmarked(tidied(text).into()).and_then(|text| scientific(&text)),
            b'0'..=b'9' | b'-' => self.unmarked(text.into()).and_then(|text| plain_number(&text)),
            _ => None,
        };
        number.map_or_else(|| self.symbol(text), Constant::Number)
    }

    #[inline]
    pub(crate) fn symbol<'a>(&self, text: &'a str) -> Constant<'a> {
        let is_guarded = self.guarded && text.starts_with('\'') && is_formula(text);
        Constant::Symbol(text[usize::from(is_guarded)..].into())
    }

    /// In a column of numbers, `007`, `+5`, `.5` and `1e3` can be nothing else.
    pub(crate) fn declared_number(&self, text: &str) -> Option<Number> {
        if let Constant::Number(number) = self.read(text) {
            return Some(number);
        }
        let is_bare = text.chars().all(|c| c.is_ascii_digit() || "+-−.,eE".contains(c))
            && !text.ends_with('-');
        (is_bare || self.meaning.loose_numbers == Some(true)).then_some(())?;
        let text = self.unmarked(tidied(text).into())?;
        let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
        let zeros =
            digits.as_bytes().windows(2).take_while(|it| it[0] == b'0' && it[1].is_ascii_digit());
        scientific(&format!("{sign}{}", &digits[zeros.count()..]))
    }

    /// Whether the load has an option about how numbers are spelled.
    pub(crate) fn describes_numbers(&self) -> bool {
        self.meaning.decimal_comma.is_some()
            || self.meaning.thousands.is_some()
            || self.meaning.loose_numbers == Some(true)
    }

    /// A constant in this file's conventions. It may not read back the same, as the symbol `"12"`.
    pub(crate) fn cell(&self, constant: &Constant<'_>) -> Option<Cell> {
        match Cell::plain(constant) {
            Cell::Number(text) => Some(Cell::Number(self.marked(&text))),
            Cell::Text(text) if self.guarded && text.contains('\r') => None,
            Cell::Text(text) if self.guarded && is_formula(&text) => {
                Some(Cell::Text(format!("'{text}")))
            }
            cell => Some(cell),
        }
    }

    /// A cell like the one that a constant comes from, where that differs from [`Spelling::cell`].
    /// `affinity` is that of the new cell's column, if it is in a database.
    pub(super) fn copy(
        &self,
        constant: &Constant<'_>,
        model: &Model<'_>,
        affinity: Option<Affinity>,
    ) -> Option<Cell> {
        let numeral = Some(model.text.replacen(',', ".", 1))
            .filter(|text| Number::parse(text).is_some_and(|it| Constant::Number(it) == *constant));
        match (affinity, model.class) {
            (Some(_), Some(Class::Blob)) => Some(Cell::Blob(model.text.to_owned())),
            (Some(Affinity::Text), _) | (Some(Affinity::Blob), Some(Class::Text)) => {
                numeral.map(Cell::Text)
            }
            (Some(_), Some(Class::Real)) => {
                numeral.filter(|it| !it.contains('.')).map(|it| Cell::Number(it + ".0"))
            }
            (Some(_), _) => None,
            // A telephone number needs no guard: without letters, a formula can call nothing.
            (None, _)
                if model
                    .text
                    .bytes()
                    .all(|it| it.is_ascii_digit() || b" +-()./,".contains(&it)) =>
            {
                Some(numeral.map_or_else(
                    || Cell::Text(model.text.to_owned()),
                    |it| Cell::Number(self.marked(&it)),
                ))
            }
            (None, _) => None,
        }
    }

    fn marked(&self, numeral: &str) -> String {
        if self.writes_comma { numeral.replace('.', ",") } else { numeral.to_owned() }
    }

    /// A numeral without marks between groups, and with a point for its decimal mark.
    #[inline]
    fn unmarked<'a>(&self, mut text: Cow<'a, str>) -> Option<Cow<'a, str>> {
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
        Some(text)
    }
}

/// Text that starts with apostrophes counts too, so that guarding it can be undone.
pub(crate) fn is_formula(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.starts_with('\t') || bare.trim_start().starts_with(['=', '+', '-', '@'])
}
