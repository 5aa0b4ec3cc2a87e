//! The time at which a fact was stated.

mod fields;

use std::fmt;

use jiff::civil::{DateTime, Time};

use self::fields::Fields;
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

    /// Reads a date, or a date and a time. The error says why the text is neither.
    pub fn parse(text: &str) -> Result<Timestamp, String> {
        match Timestamp::readings(text) {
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
        let Some(fields) = Fields::scan(text.trim()) else { return [None, None] };
        [true, false].map(|day_first| {
            let written = fields.date(day_first)?.to_datetime(fields.time()?);
            let nanoseconds = written.duration_since(EPOCH).as_nanos();
            Some(Timestamp(nanoseconds - i128::from(fields.offset_minutes) * 60 * SECOND))
        })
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
