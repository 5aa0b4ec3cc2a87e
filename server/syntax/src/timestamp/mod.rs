//! The time at which a fact was stated, and dates and times as people write them.
//!
//! `fields` finds the parts of a text, `moment` reads them as a column's type, and `respell` writes
//! a value back.

mod fields;
mod moment;
mod respell;

use std::fmt;

use jiff::civil::{DateTime, Time};

pub use self::moment::{DateOrder, Moment};
use crate::Number;

const SECOND: i128 = 1_000_000_000;
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// Nanoseconds since 1970. A number counts seconds, so numbers and dates share one order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(i128);

impl Timestamp {
    /// `None` when the number is too large or too fine for a time.
    pub fn from_number(seconds: Number) -> Option<Timestamp> {
        let (numerator, denominator) = seconds.as_fraction();
        let nanoseconds = numerator.checked_mul(SECOND)?;
        (nanoseconds % denominator == 0).then_some(Timestamp(nanoseconds / denominator))
    }

    /// The date that a number such as `20240513` or `20240513143000` spells, from 1900 to 2199.
    pub fn from_digits(number: Number) -> Option<Timestamp> {
        let digits = number.as_integer()?;
        let spells_date = |scale: i128| (19_000_000..22_000_000).contains(&(digits / scale));
        [1, 10_000, 1_000_000].into_iter().any(spells_date).then_some(())?;
        Moment::scan(&digits.to_string())?.timestamp(DateOrder::YearFirst)
    }

    /// Whether a number of seconds could be a date. A count of versions, days or milliseconds is not.
    pub fn is_like_a_date(self) -> bool {
        (100_000_000..100_000_000_000).contains(&(self.0 / SECOND))
    }

    /// In nanoseconds.
    pub fn since(self, earlier: Timestamp) -> i128 {
        self.0.saturating_sub(earlier.0)
    }

    /// Reads a date, or a date and a time. The error says why the text is neither.
    pub fn parse(text: &str) -> Result<Timestamp, String> {
        let hyphened = Moment::scan(text).filter(|moment| moment.short_date_mark() == Some('-'));
        let year_first = hyphened.and_then(|moment| moment.timestamp(DateOrder::YearFirst));
        match Timestamp::readings(text) {
            [Some(last), _] | [_, Some(last)] if year_first.is_some_and(|it| it != last) => {
                Err(format!(
                    "`{text}` is ambiguous, as its year could be either end; give it four digits"
                ))
            }
            [Some(one), Some(other)] if one != other => Err(format!(
                "`{text}` is ambiguous: write \"{one}\" if the day comes first, \
                 or \"{other}\" if the month does"
            )),
            [Some(time), _] | [_, Some(time)] => Ok(time),
            [None, None] => Err(format!(
                "`{text}` is not a date; write one such as \"2024-05-01\" or \"2024-05-01 14:30\""
            )),
        }
    }

    /// The time that a text names if the day comes before the month, and if it comes after.
    /// The two are the same where the spelling leaves no doubt. A time without a zone is in UTC.
    pub fn readings(text: &str) -> [Option<Timestamp>; 2] {
        let Some(moment) = Moment::scan(text) else { return [None, None] };
        [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| moment.timestamp(order))
    }
}

/// A date in UTC. What falls in the first months of 1970 was a small number, and prints as one.
impl fmt::Display for Timestamp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dated = self.0.unsigned_abs() >= 100_000_000 * SECOND.unsigned_abs();
        let seconds = i64::try_from(self.0 / SECOND).ok().filter(|_| dated);
        let elapsed =
            seconds.map(|whole| jiff::SignedDuration::new(whole, (self.0 % SECOND) as i32));
        match elapsed.and_then(|elapsed| EPOCH.checked_add(elapsed).ok()) {
            Some(time) if time.time() == Time::midnight() => write!(out, "{}", time.date()),
            Some(time) => write!(out, "{} {}", time.date(), time.time()),
            None => {
                let (size, unit) = (self.0.unsigned_abs(), SECOND.unsigned_abs());
                let sign = if self.0 < 0 { "-" } else { "" };
                let text = format!("{sign}{}.{:09}", size / unit, size % unit);
                out.write_str(text.trim_end_matches('0').trim_end_matches('.'))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str) -> String {
        Timestamp::parse(text).map_or_else(|error| error, |time| time.to_string())
    }

    #[test]
    fn spellings_of_one_day() {
        for text in [
            "2024-05-13",
            "2024/5/13",
            "20240513",
            "13/05/2024",
            "5/13/24",
            "13.05.2024",
            "13-May-24",
            "May 13th, 2024",
            "Monday, 13 May 2024",
            "2024年5月13日",
            " 2024-05-13T00:00:00Z ",
        ] {
            assert_eq!(shown(text), "2024-05-13", "{text}");
        }
        assert_eq!(shown("03.04.2024"), "2024-04-03");
    }

    #[test]
    fn spellings_of_one_moment() {
        for text in [
            "2024-05-13 14:30",
            "2024-05-13T16:30:00+02:00",
            "2024-05-13T09:30:00.000-0500",
            "20240513T143000Z",
            "5/13/2024 2:30 p.m.",
            "5/13/2024, 2:30:00\u{202f}PM",
            "Mon, 13 May 2024 15:30:00 GMT+1",
            "Mon May 13 10:30:00 EDT 2024",
            "14:30 13-05-2024",
            "20240513143000",
            "2024-05-13 08:30:00 -0600 CST",
            "2024-05-14 00:30:00 +1000 EST",
            "Mon May 13 2024 08:30:00 GMT-0600 (Central Standard Time)",
            "2024-05-13T16:30:00+02:00[Europe/Paris]",
        ] {
            assert_eq!(shown(text), "2024-05-13 14:30:00", "{text}");
        }
        assert_eq!(shown("2024-05-13 12:00:00.25 am"), "2024-05-13 00:00:00.25");
    }

    #[test]
    fn doubt_and_nonsense_are_errors() {
        assert_eq!(
            shown("03/04/2024"),
            "`03/04/2024` is ambiguous: write \"2024-04-03\" if the day comes first, \
             or \"2024-03-04\" if the month does"
        );
        assert_eq!(shown("04/04/2024"), "2024-04-04");
        assert!(shown("23-12-31").contains("either end"));
        assert!(shown("2024-05-13 14:30 CST").contains("is not a date"));
        for text in ["", "soon", "2023-02-29", "14:30", "2024-05", "2024-05-13 25:00", "1/2/3/4"] {
            assert!(shown(text).contains("is not a date"), "{text}");
        }
    }

    #[test]
    fn numbers_are_seconds() {
        let time = |text| Timestamp::from_number(Number::parse(text).unwrap()).unwrap();
        assert_eq!(time("1715558400"), Timestamp::parse("2024-05-13").unwrap());
        assert_eq!(
            [time("0"), time("170"), time("-1.5")].map(|t| t.to_string()),
            ["0", "170", "-1.5"]
        );
    }
}
