//! A written date or time as the ISO symbol of a column type, and that symbol written back.
//!
//! The symbols are `2031-03-01`, `09:50:00` and `2031-03-01T09:50:00`, the last in UTC. Within one
//! type, their order as text is their order in time.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

use super::fields::Fields;
use super::{EPOCH, Timestamp};
use crate::ast::ColumnType;
use crate::{Constant, Number};

/// Which part comes first in a date that does not show it, such as `03/04/05`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// A date, a time or both, as someone wrote it.
pub struct Moment<'a> {
    pub(super) text: &'a str,
    pub(super) fields: Fields<'a>,
}

impl<'a> Moment<'a> {
    /// `None` when the text has parts that no date or time has.
    pub fn scan(text: &'a str) -> Option<Moment<'a>> {
        Fields::scan(text.trim()).map(|fields| Moment { text, fields })
    }

    /// The ISO symbol for a text, if it is a date, a time or a timestamp as the type asks.
    /// A date may have the time midnight, and a timestamp may be a number of seconds since 1970.
    pub fn read(text: &str, column_type: ColumnType, order: DateOrder) -> Option<String> {
        let written = || {
            let Moment { fields, .. } = Moment::scan(text)?;
            match column_type {
                ColumnType::Time => fields.time_of_day().map(clock),
                ColumnType::Date if fields.time()? != Time::midnight() => None,
                ColumnType::Date => Some(fields.date(order)?.to_string()),
                ColumnType::Timestamp => iso(fields.timestamp(order)?),
                ColumnType::Text | ColumnType::Integer | ColumnType::Number => None,
            }
        };
        written().or_else(|| iso(seconds(text).filter(|_| column_type == ColumnType::Timestamp)?))
    }

    /// A time without a zone is in UTC.
    pub fn timestamp(&self, order: DateOrder) -> Option<Timestamp> {
        self.fields.timestamp(order)
    }

    /// For a date of three times two digits, whose year could be either end, the mark between them.
    pub fn short_date_mark(&self) -> Option<char> {
        let [first, ..] = self.fields.numbers[..] else { return None };
        let is_short = self.fields.numbers.iter().map(|it| it.len()).eq([2, 2, 2]);
        self.text[self.offset(first) + first.len()..].chars().next().filter(|_| is_short)
    }

    /// Where a field starts in the text.
    pub(super) fn offset(&self, field: &str) -> usize {
        field.as_ptr() as usize - self.text.as_ptr() as usize
    }
}

impl ColumnType {
    /// Whether a value has this type as it stands. `null` has every type.
    pub fn fits(self, value: &Constant<'_>) -> bool {
        match (self, value) {
            (_, Constant::Symbol(text)) if text == "null" => true,
            (ColumnType::Integer, Constant::Number(number)) => number.as_integer().is_some(),
            (_, Constant::Number(_)) => self == ColumnType::Number,
            (ColumnType::Text, _) => true,
            (ColumnType::Integer | ColumnType::Number, _) => false,
            (ColumnType::Date, Constant::Symbol(text)) => iso_date(text).is_some(),
            (ColumnType::Time, Constant::Symbol(text)) => iso_clock(text).is_some(),
            (ColumnType::Timestamp, Constant::Symbol(text)) => iso_datetime(text).is_some(),
        }
    }

    /// Whether it is `date`, `time` or `timestamp`.
    pub fn is_temporal(self) -> bool {
        matches!(self, ColumnType::Date | ColumnType::Time | ColumnType::Timestamp)
    }

    /// `an integer`, `a date`
    pub fn noun(self) -> &'static str {
        match self {
            ColumnType::Text => "text",
            ColumnType::Integer => "an integer",
            ColumnType::Number => "a number",
            ColumnType::Date => "a date",
            ColumnType::Time => "a time",
            ColumnType::Timestamp => "a timestamp",
        }
    }
}

pub(super) fn seconds(text: &str) -> Option<Timestamp> {
    Timestamp::from_number(Number::parse(text)?).filter(|time| time.is_like_a_date())
}

fn iso(time: Timestamp) -> Option<String> {
    let utc = EPOCH.checked_add(SignedDuration::try_from_nanos_i128(time.0)?).ok()?;
    (utc.year() >= 0).then(|| utc.to_string())
}

/// The hour stands apart, since it may pass 24.
fn clock((hour, rest): (u8, Time)) -> String {
    format!("{hour:02}{}", &rest.to_string()[2..])
}

pub(super) fn iso_date(text: &str) -> Option<Date> {
    let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = *text.as_bytes() else { return None };
    let year = i16::from(pair(y1, y2)?) * 100 + i16::from(pair(y3, y4)?);
    Date::new(year, pair(m1, m2)?, pair(d1, d2)?).ok()
}

pub(super) fn iso_clock(text: &str) -> Option<(u8, Time)> {
    let [h1, h2, b':', m1, m2, b':', s1, s2, ref fraction @ ..] = *text.as_bytes() else {
        return None;
    };
    let nanosecond = match fraction {
        [] => 0,
        [b'.', digits @ ..] if digits.len() <= 9 && digits.iter().all(u8::is_ascii_digit) => {
            digits.last().filter(|&&last| last != b'0')?;
            format!("{:0<9}", &text[9..]).parse().ok()?
        }
        _ => return None,
    };
    Some((pair(h1, h2)? as u8, Time::new(0, pair(m1, m2)?, pair(s1, s2)?, nanosecond).ok()?))
}

pub(super) fn iso_datetime(text: &str) -> Option<DateTime> {
    let (date, time) = text.split_once('T')?;
    let (hour, rest) = iso_clock(time)?;
    Some(iso_date(date)?.to_datetime(rest.with().hour(hour as i8).build().ok()?))
}

fn pair(tens: u8, ones: u8) -> Option<i8> {
    (tens.is_ascii_digit() && ones.is_ascii_digit())
        .then(|| ((tens - b'0') * 10 + ones - b'0') as i8)
}
