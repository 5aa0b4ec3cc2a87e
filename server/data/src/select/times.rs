//! A column of timestamps, whose dates all put the day in the same place.

use alp_syntax::{Constant, Number, Timestamp};

use super::cell::{NULL, Spelling};
use crate::{Error, Note, Table};

/// The time of each row. Where the file itself settles the order of day and month, a note says so.
pub(crate) fn read(
    table: &Table,
    column: usize,
    spelling: &Spelling,
    notes: &mut Vec<Note>,
) -> Result<Vec<Option<Timestamp>>, Error> {
    let mut reader = Reader { table, column, spelling, day_first: spelling.meaning.day_first };
    let mut times = Vec::with_capacity(table.rows() as usize);
    let (mut small_number, mut date) = (None, None);
    for row in 0..table.rows() {
        times.push(match spelling.read(table.cell(row, column)) {
            Constant::Symbol(text) if text == NULL => None,
            Constant::Symbol(text) if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                let padded = Number::parse(&text).and_then(Timestamp::from_number);
                Some(padded.ok_or_else(|| reader.fault(row, "is too large for a time"))?)
            }
            Constant::Symbol(_) => {
                date.get_or_insert(row);
                Some(reader.date(row, notes)?)
            }
            Constant::Number(number) => {
                if number < Number::integer(100_000_000) {
                    small_number.get_or_insert(row);
                }
                let time = Timestamp::from_number(number).or_else(|| to_nine_decimals(number));
                Some(time.ok_or_else(|| reader.fault(row, "is too large for a time"))?)
            }
        });
    }
    match small_number.zip(date) {
        Some((row, date)) => {
            let date = table.cell(date, column);
            Err(reader
                .fault(row, &format!("is a number, which has no order with the date `{date}`")))
        }
        None => Ok(times),
    }
}

/// Spreadsheets and SQLite count days, with more decimals than any clock has.
fn to_nine_decimals(number: Number) -> Option<Timestamp> {
    let text = number.to_string();
    Timestamp::from_number(Number::parse(text.get(..text.find('.')? + 10)?)?)
}

struct Reader<'a> {
    table: &'a Table,
    column: usize,
    spelling: &'a Spelling,
    day_first: Option<bool>,
}

impl Reader<'_> {
    fn date(&mut self, row: u32, notes: &mut Vec<Note>) -> Result<Timestamp, Error> {
        let readings = self.readings(row);
        match (readings, self.day_first) {
            ([None, None], _) => {
                let text = self.table.cell(row, self.column);
                let error = self.fault(row, "is not a number or a date such as 2024-05-01 14:30");
                Err(error.or_say(format!("null = {text:?}")))
            }
            (_, Some(day_first)) => readings[usize::from(!day_first)].ok_or_else(|| {
                let first = if day_first { "day" } else { "month" };
                self.fault(row, &format!("is not a date with the {first} first"))
            }),
            ([Some(one), Some(other)], None) if one != other => {
                let (witness, day_first) = self.evidence().ok_or_else(|| {
                    let error = self.fault(row, &format!("is ambiguous: {one} or {other}"));
                    error.or_say("dates = day_first").or_say("dates = month_first")
                })?;
                let first = if day_first { "day" } else { "month" };
                let note =
                    self.fault(witness, &format!("has the {first} first, so all are read so"));
                let error = note.or_say(format!("dates = {first}_first"));
                notes.push(Note { error, is_warning: false });
                self.day_first = Some(day_first);
                Ok(if day_first { one } else { other })
            }
            ([Some(time), _] | [_, Some(time)], None) => Ok(time),
        }
    }

    /// A row that can be read in one order only, if no row needs the other.
    fn evidence(&self) -> Option<(u32, bool)> {
        let mut decided = (0..self.table.rows()).filter_map(|row| match self.readings(row) {
            [Some(_), None] => Some((row, true)),
            [None, Some(_)] => Some((row, false)),
            _ => None,
        });
        decided.next().filter(|(_, order)| decided.all(|(_, other)| other == *order))
    }

    fn readings(&self, row: u32) -> [Option<Timestamp>; 2] {
        let text = self.table.cell(row, self.column);
        if self.spelling.is_empty(text) { [None, None] } else { Timestamp::readings(text) }
    }

    fn fault(&self, row: u32, cause: &str) -> Error {
        self.table.cell_error(row, self.column, cause)
    }
}
