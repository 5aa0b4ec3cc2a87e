//! One chosen column: how its cells become constants, and a constant one of its cells.

use std::collections::HashMap;
use std::sync::OnceLock;

use alp_syntax::ast::ColumnType;
use alp_syntax::{Constant, DateOrder, Moment};

use super::cell::{NULL, Spelling};
use super::{numbers, times};
use crate::table::{Class, Grid};
use crate::{Affinity, Cell, Error, Note, Table, plain_number};

/// What the cells of a column are taken for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sense {
    /// What each looks like. But what a database stores as text is a number only if it is spelled as
    /// the number prints: `'11'` and `'3.1'` are numbers, and `'3.10'` is not.
    #[default]
    Plain,
    /// The same, but text such as `'19.90'` is a number too, unless two texts would then be one value.
    Amounts,
    Typed(ColumnType),
}

#[derive(Debug)]
pub(super) struct Chosen {
    /// In the table.
    pub(super) column: usize,
    pub(super) sense: Sense,
    /// Text that is stored as such may be a symbol though it looks like a number.
    is_exact: bool,
    moments: Option<Moments>,
    clash: OnceLock<Option<[u32; 2]>>,
    mixture: OnceLock<Option<[u32; 2]>>,
}

#[derive(Debug)]
struct Moments {
    order: DateOrder,
    /// By row, the ISO symbol. It is empty where the cell is that already, or does not fit.
    symbols: Grid,
    /// Rows that show how the column is spelled.
    examples: Vec<u32>,
}

/// A cell whose spelling a new one should keep.
pub(super) struct Model<'a> {
    pub(super) text: &'a str,
    pub(super) class: Option<Class>,
}

impl Chosen {
    /// `dated` are all the chosen columns that hold dates.
    pub(super) fn new(
        table: &Table,
        column: usize,
        sense: Sense,
        dated: &[usize],
        spelling: &Spelling,
        notes: &mut Vec<Note>,
    ) -> Result<Chosen, Error> {
        let (clash, mixture) = Default::default();
        let mut chosen = Chosen { column, sense, is_exact: false, moments: None, clash, mixture };
        match sense {
            Sense::Typed(ColumnType::Text) if table.declared(column).is_some() => {
                let row = (0..table.rows()).find(|&row| table.cell(row, column) == NULL);
                let cause = "is text to the database, but is read as an empty cell";
                let error = row
                    .filter(|_| !spelling.is_empty(NULL))
                    .map(|row| table.cell_error(row, column, cause));
                notes.extend(
                    error.map(|it| Note { error: it.or_say("null = null"), is_warning: true }),
                );
            }
            Sense::Typed(ColumnType::Text) => {}
            Sense::Typed(column_type) if column_type.is_temporal() => {
                chosen.moments =
                    Some(Moments::read(table, column, column_type, dated, spelling, notes)?);
            }
            _ => numbers::check(
                table,
                column,
                spelling,
                |text| chosen.read(text, None, spelling),
                notes,
            )?,
        }
        if sense == Sense::Amounts && chosen.clash(table, spelling).is_some() {
            (chosen.sense, chosen.clash) = Default::default();
        }
        let has_classes = table.declared(column).is_some();
        chosen.is_exact =
            has_classes && chosen.sense == Sense::Plain && !spelling.describes_numbers();
        Ok(chosen)
    }

    #[inline]
    pub(super) fn cell<'a>(
        &'a self,
        table: &'a Table,
        row: u32,
        spelling: &Spelling,
    ) -> Constant<'a> {
        let text = table.cell(row, self.column);
        if self.sense == Sense::Plain && !self.is_exact {
            return spelling.read(text);
        }
        match self.moments.as_ref().map(|moments| moments.symbols.get(row as usize)) {
            None | Some("") => self.read(text, table.backend().class(row, self.column), spelling),
            Some(symbol) => Constant::Symbol(symbol.into()),
        }
    }

    /// The cell that reads back as this constant, if there is one.
    pub(super) fn spell(
        &self,
        table: &Table,
        constant: &Constant<'_>,
        model: Option<Model<'_>>,
        spelling: &Spelling,
    ) -> Option<Cell> {
        let affinity = table.declared(self.column).map(|declared| declared.affinity());
        if let (Some(moments), Sense::Typed(column_type), Constant::Symbol(symbol)) =
            (&self.moments, self.sense, constant)
        {
            let examples: Vec<&str> =
                moments.examples.iter().map(|&row| table.cell(row, self.column)).collect();
            let text = Moment::respell(symbol, column_type, moments.order, &examples);
            if let Some(text) = text.filter(|text| table.backend().can_hold(text)) {
                let is_integer =
                    table.backend().class(moments.examples[0], self.column) == Some(Class::Integer);
                return Some(if is_integer { Cell::Number(text) } else { Cell::Text(text) });
            }
        }
        let copied = model.and_then(|model| spelling.copy(constant, &model, affinity));
        let cells = copied.into_iter().chain(spelling.cell(constant));
        // SQLite would turn a number into text by its own rules, and round it.
        let mut cells = cells.map(|cell| match cell {
            Cell::Number(text) if affinity == Some(Affinity::Text) => Cell::Text(text),
            Cell::Number(text) if self.sense == Sense::Typed(ColumnType::Text) => Cell::Text(text),
            cell => cell,
        });
        cells.find(|cell| {
            let class = affinity.filter(|_| matches!(cell, Cell::Text(_))).map(|_| Class::Text);
            self.read(cell.text(), class, spelling) == *constant
                && table.backend().can_hold(cell.text())
        })
    }

    /// What someone means who types this text for a cell of the column.
    pub(super) fn understand<'a>(&self, text: &'a str, spelling: &Spelling) -> Constant<'a> {
        match (&self.moments, self.sense) {
            (Some(moments), Sense::Typed(column_type)) => {
                Moment::read(text, column_type, moments.order)
                    .map_or(Constant::Symbol(text.into()), |symbol| Constant::Symbol(symbol.into()))
            }
            _ => self.read(text, None, spelling),
        }
    }

    /// Two rows whose texts differ only in zeros at the end, such as `2.1` and `2.10`, and are one number.
    pub(super) fn clash(&self, table: &Table, spelling: &Spelling) -> Option<[u32; 2]> {
        *self.clash.get_or_init(|| {
            let text = |row| table.cell(row, self.column);
            let is_text = |&row: &u32| {
                matches!(table.backend().class(row, self.column), None | Some(Class::Text))
            };
            let number = |row| match self.cell(table, row, spelling) {
                Constant::Number(number) => Some((number, row)),
                Constant::Symbol(_) => None,
            };
            let padded = (0..table.rows()).filter(|&row| numbers::is_padded(text(row)));
            let padded: HashMap<_, _> = padded.filter(is_text).filter_map(number).collect();
            let rows = (0..if padded.is_empty() { 0 } else { table.rows() }).filter(is_text);
            let mut pairs = rows
                .filter_map(number)
                .filter_map(|(number, row)| Some([row, *padded.get(&number)?]));
            pairs.find(|&[one, other]| text(one) != text(other))
        })
    }

    /// A row whose digits are text, for their leading zero, and one whose digits are a number.
    pub(super) fn mixture(&self, table: &Table) -> Option<[u32; 2]> {
        *self.mixture.get_or_init(|| {
            let text = |row| table.cell(row, self.column);
            let is_digits =
                |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
            let is_code = |text: &str| text.starts_with('0') && text.len() > 1 && is_digits(text);
            let code = (0..table.rows()).find(|&row| is_code(text(row)))?;
            let is_number = |text: &str| is_digits(text) && plain_number(text).is_some();
            Some([code, (0..table.rows()).find(|&row| is_number(text(row)))?])
        })
    }

    fn read<'a>(&self, text: &'a str, class: Option<Class>, spelling: &Spelling) -> Constant<'a> {
        let is_text = class == Some(Class::Text);
        match self.sense {
            Sense::Typed(ColumnType::Text) if text.is_empty() && is_text => {
                Constant::Symbol(text.into())
            }
            Sense::Typed(_) if spelling.is_empty(text) => Constant::Symbol(NULL.into()),
            Sense::Typed(ColumnType::Integer | ColumnType::Number) => spelling
                .declared_number(text)
                .map_or_else(|| spelling.symbol(text), Constant::Number),
            Sense::Typed(_) => spelling.symbol(text),
            _ if self.is_exact
                && is_text
                && numbers::is_padded(text)
                && !spelling.is_empty(text) =>
            {
                spelling.symbol(text)
            }
            Sense::Plain | Sense::Amounts => spelling.read(text),
        }
    }
}

impl Moments {
    fn read(
        table: &Table,
        column: usize,
        column_type: ColumnType,
        dated: &[usize],
        spelling: &Spelling,
        notes: &mut Vec<Note>,
    ) -> Result<Moments, Error> {
        const EXAMPLES: usize = 8;
        let order = match column_type {
            ColumnType::Time => None,
            _ => times::order(table, column, dated, spelling, notes)?,
        };
        let (mut symbols, mut examples) = (Grid::default(), vec![]);
        // The shortest cell is the likeliest to show that small numbers get no zero.
        let mut shortest: Option<(usize, u32)> = None;
        let mut seen = (order, "", None);
        for row in 0..table.rows() {
            let text = table.cell(row, column);
            let is_symbol = column_type.fits(&Constant::Symbol(text.into()));
            if is_symbol || spelling.is_empty(text) {
                symbols.push("");
            } else {
                if seen.1 != text {
                    let read = |order| Some((order, Moment::read(text, column_type, order)?));
                    let found = times::candidates(order).find_map(read);
                    // Where no cell is in doubt, one that has a single reading gives the order.
                    let is_telling = found.as_ref().is_some_and(|it| it.0 == DateOrder::MonthFirst);
                    seen = (
                        if is_telling { Some(DateOrder::MonthFirst) } else { seen.0 },
                        text,
                        found,
                    );
                }
                symbols.push(seen.2.as_ref().map_or("", |(_, symbol)| symbol));
            }
            if !spelling.is_empty(text) && (is_symbol || seen.2.is_some()) {
                shortest = shortest.into_iter().chain([(text.len(), row)]).min();
                examples.extend((examples.len() < EXAMPLES).then_some(row));
            }
        }
        symbols.check_size()?;
        examples.extend(shortest.map(|(_, row)| row));
        Ok(Moments { order: seen.0.unwrap_or(DateOrder::DayFirst), symbols, examples })
    }
}
