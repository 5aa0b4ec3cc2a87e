//! An ISO symbol in the spelling of other cells: each field of an example gets its new value.

use jiff::SignedDuration;
use jiff::civil::{Date, Time};

use super::fields::{MONTHS, WEEKDAYS};
use super::moment::{iso_clock, iso_date, iso_datetime, seconds};
use super::{DateOrder, Moment, Timestamp};
use crate::ast::ColumnType;

/// A field of the example, and its new text.
type Replacement<'a> = (&'a str, String);

impl Moment<'_> {
    /// The symbol as the examples would spell it, if [`Moment::read`] reads that back the same.
    /// That fails for seconds where they have none, or for a year that two digits cannot say.
    pub fn respell(
        symbol: &str,
        column_type: ColumnType,
        order: DateOrder,
        examples: &[&str],
    ) -> Option<String> {
        let scanned: Vec<Moment<'_>> = examples.iter().filter_map(|it| Moment::scan(it)).collect();
        // `12/25` does not show whether a small number gets a zero, so all the examples are asked.
        let width =
            |is_bare: fn(&Moment<'_>) -> bool| if scanned.iter().any(is_bare) { 1 } else { 2 };
        let widths = [
            width(|it| it.fields.numbers.iter().any(|number| number.len() == 1)),
            width(|it| it.fields.clock.is_some_and(|clock| clock.hour.len() == 1)),
        ];
        let spelled = scanned.iter().filter_map(|it| it.with(symbol, column_type, order, widths));
        let counted = examples.iter().find_map(|it| seconds(it)).and_then(|_| {
            let time = Timestamp::parse(symbol).ok()?;
            Some((time.0 / super::SECOND).to_string())
        });
        let reads_back =
            |text: &String| Moment::read(text, column_type, order).as_deref() == Some(symbol);
        spelled.chain(counted).find(reads_back)
    }

    fn with(
        &self,
        symbol: &str,
        column_type: ColumnType,
        order: DateOrder,
        [date_width, hour_width]: [usize; 2],
    ) -> Option<String> {
        let mut replacements = match column_type {
            ColumnType::Time => self.clock(iso_clock(symbol)?, hour_width),
            ColumnType::Date => self.date(iso_date(symbol)?, order, date_width)?,
            _ => {
                let offset = SignedDuration::from_mins(self.fields.offset_minutes()?.into());
                let local = iso_datetime(symbol)?.checked_add(offset).ok()?;
                let mut both = self.date(local.date(), order, date_width)?;
                both.extend(self.clock((local.hour() as u8, local.time()), hour_width));
                both
            }
        };
        replacements.sort_by_key(|(field, _)| std::cmp::Reverse(self.offset(field)));
        let mut text = self.text.to_owned();
        for (field, new) in replacements {
            text.replace_range(self.offset(field)..self.offset(field) + field.len(), &new);
        }
        Some(text)
    }

    fn date(&self, date: Date, order: DateOrder, width: usize) -> Option<Vec<Replacement<'_>>> {
        let (year, month, day) = self.fields.date_fields(order)?;
        let month_name = MONTHS[date.month() as usize - 1];
        let weekday = WEEKDAYS[date.weekday().to_monday_zero_offset() as usize];
        let ordinal = match (date.day(), date.day() % 10) {
            (11..=13, _) | (_, 0 | 4..) => "th",
            (_, 1) => "st",
            (_, 2) => "nd",
            _ => "rd",
        };
        let mut replacements = vec![
            (year, format!("{:04}", date.year())[4usize.saturating_sub(year.len())..].to_owned()),
            (day, format!("{:0width$}", date.day())),
            match self.fields.month {
                Some(_) => (month, name_like(month, month_name)),
                None => (month, format!("{:0width$}", date.month())),
            },
        ];
        replacements.extend(self.fields.weekday.map(|old| (old, name_like(old, weekday))));
        replacements.extend(self.fields.ordinal.map(|old| (old, in_case_of(old, ordinal))));
        Some(replacements)
    }

    fn clock(&self, (mut hour, rest): (u8, Time), width: usize) -> Vec<Replacement<'_>> {
        let Some(clock) = self.fields.clock else { return vec![] };
        let mut replacements = vec![];
        if let Some(half) = self.fields.half {
            replacements.push((&half[..1], in_case_of(half, if hour < 12 { "a" } else { "p" })));
            hour = (hour + 11) % 12 + 1;
        }
        let nanoseconds = format!("{:09}", rest.subsec_nanosecond());
        let needed = nanoseconds.trim_end_matches('0').len();
        let fraction = |old: &str| format!("{nanoseconds:0<0$.0$}", old.len().max(needed));
        replacements.push((clock.hour, format!("{hour:0width$}")));
        replacements.extend(clock.minute.map(|old| (old, format!("{:02}", rest.minute()))));
        replacements.extend(clock.second.map(|old| (old, format!("{:02}", rest.second()))));
        replacements.extend(clock.fraction.map(|old| (old, fraction(old))));
        replacements
    }
}

/// Three letters where the example has three.
fn name_like(example: &str, name: &str) -> String {
    in_case_of(example, if example.len() == 3 { &name[..3] } else { name })
}

fn in_case_of(example: &str, word: &str) -> String {
    let capitals = example.bytes().take_while(u8::is_ascii_uppercase).count();
    let (upper, lower) = word.split_at(if capitals > 1 { word.len() } else { capitals });
    upper.to_ascii_uppercase() + lower
}

#[cfg(test)]
mod tests {
    use ColumnType::{Date, Time, Timestamp};

    use super::*;

    #[test]
    fn a_symbol_is_spelled_as_the_examples_are() {
        for (column_type, examples, symbol, spelled) in [
            (Date, &["12/25/2030", "1/5/2031"][..], "2031-03-02", "3/2/2031"),
            (Date, &["12/25/30"], "2031-03-02", "03/02/31"),
            (Date, &["25.12.2030"], "2031-03-02", "02.03.2031"),
            (Date, &["20301225"], "2031-03-02", "20310302"),
            (Date, &["2030-12-25 00:00:00"], "2031-03-02", "2031-03-02 00:00:00"),
            (Date, &["05-DEC-2030"], "2031-03-02", "02-MAR-2031"),
            (Date, &["Sunday, December 1st, 2030"], "2031-03-03", "Monday, March 3rd, 2031"),
            (Time, &["9:50:00"], "25:05:00", "25:05:00"),
            (Time, &["9:50 a.m."], "12:05:00", "12:05 p.m."),
            (Time, &["09:50", "10:00:30.250"], "07:05:01.5", "07:05:01.500"),
            (
                Timestamp,
                &["2030-12-25 10:00:00+02:00"],
                "2031-03-02T23:30:00",
                "2031-03-03 01:30:00+02:00",
            ),
            (Timestamp, &["1715558400"], "2024-05-14T00:00:00", "1715644800"),
        ] {
            let found = Moment::respell(symbol, column_type, DateOrder::MonthFirst, examples);
            assert_eq!(found.as_deref(), Some(spelled));
            assert!(column_type.fits(&crate::Constant::Symbol(symbol.into())));
        }
    }

    #[test]
    fn a_spelling_that_would_lose_something_is_not_used() {
        assert_eq!(Moment::respell("1950-01-01", Date, DateOrder::DayFirst, &["25/12/30"]), None);
        assert_eq!(Moment::respell("09:50:30", Time, DateOrder::DayFirst, &["9:50"]), None);
    }
}
