//! The time at which a fact was stated, and the ways in which people write one.

use std::fmt;

use jiff::civil::{Date, DateTime, Time};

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

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const FILLERS: [&str; 7] = ["t", "at", "of", "st", "nd", "rd", "th"];
/// Those of RFC 2822 and Central Europe, in hours. `CST`, `IST` and `BST` each name several zones.
const ZONES: [(&str, i32); 12] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("cet", 1),
    ("cest", 2),
    ("est", -5),
    ("edt", -4),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

/// The pieces of a date and time, in whatever order they stand.
#[derive(Default)]
struct Fields<'a> {
    numbers: Vec<&'a str>,
    month: Option<i8>,
    /// The numbers are joined by points, which puts the day first wherever it is done.
    dotted: bool,
    clock: Option<Time>,
    /// No number has followed the clock, so a sign starts an offset.
    clock_is_last: bool,
    afternoon: Option<bool>,
    offset_minutes: i32,
}

impl<'a> Fields<'a> {
    fn scan(mut rest: &'a str) -> Option<Fields<'a>> {
        let mut fields = Fields::default();
        while let Some(first) = rest.chars().next() {
            if first.is_ascii_digit() {
                fields.number(&mut rest)?;
            } else if first.is_ascii_alphabetic() {
                fields.word(&mut rest)?;
            } else if matches!(first, '+' | '-') && fields.clock_is_last {
                fields.offset(&mut rest)?;
            } else if first.is_whitespace() || "-/.,年月日".contains(first) {
                fields.dotted |= first == '.' && fields.numbers.len() == 1;
                rest = &rest[first.len_utf8()..];
            } else {
                return None;
            }
        }
        Some(fields)
    }

    fn number(&mut self, rest: &mut &'a str) -> Option<()> {
        let digits = take_digits(rest);
        let dated = self.numbers.len() + usize::from(self.month.is_some()) == 3;
        let (hour, minute, second) = if rest.starts_with(':') {
            let minute = after(rest, &[':']).filter(|minute| minute.len() == 2)?;
            (digits, minute, after(rest, &[':']).unwrap_or("0"))
        } else if dated {
            match digits.len() {
                6 => (&digits[..2], &digits[2..4], &digits[4..]),
                4 => (&digits[..2], &digits[2..], "0"),
                _ if rest.trim_start().starts_with(['a', 'p', 'A', 'P']) => (digits, "0", "0"),
                _ => return None,
            }
        } else {
            match digits.len() {
                8 => self.numbers.extend([&digits[..4], &digits[4..6], &digits[6..]]),
                _ => self.numbers.push(digits),
            }
            self.clock_is_last = false;
            return Some(());
        };
        self.clock_is_last = true;
        let nanosecond =
            format!("{:0<9.9}", after(rest, &['.', ',']).unwrap_or("")).parse().ok()?;
        let time =
            Time::new(hour.parse().ok()?, minute.parse().ok()?, second.parse().ok()?, nanosecond);
        self.clock.replace(time.ok()?).is_none().then_some(())
    }

    fn word(&mut self, rest: &mut &'a str) -> Option<()> {
        let dotted = rest.get(1..3).is_some_and(|tail| tail.eq_ignore_ascii_case(".m"));
        let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (word, tail) = rest.split_at(if dotted { 3 } else { letters });
        *rest = tail;
        let word = word.to_ascii_lowercase();
        let abbreviates = |name: &&str| word.len() >= 3 && name.starts_with(&word);
        if let Some(month) = MONTHS.iter().position(abbreviates) {
            return self.month.replace(month as i8 + 1).is_none().then_some(());
        }
        match (word.as_str(), ZONES.iter().find(|(name, _)| *name == word)) {
            ("am" | "a.m", _) => self.afternoon = Some(false),
            ("pm" | "p.m", _) => self.afternoon = Some(true),
            (_, Some((_, hours))) => self.offset_minutes = hours * 60,
            (word, _) if FILLERS.contains(&word) || WEEKDAYS.iter().any(abbreviates) => {}
            _ => return None,
        }
        Some(())
    }

    fn offset(&mut self, rest: &mut &'a str) -> Option<()> {
        let sign = if rest.starts_with('-') { -1 } else { 1 };
        let digits = after(rest, &['+', '-'])?;
        let (hours, minutes) = match digits.len() {
            4 => digits.split_at(2),
            _ => (digits, after(rest, &[':']).unwrap_or("0")),
        };
        let (hours, minutes): (i32, i32) = (hours.parse().ok()?, minutes.parse().ok()?);
        (hours < 24 && minutes < 60).then(|| self.offset_minutes = sign * (hours * 60 + minutes))
    }

    fn date(&self, day_first: bool) -> Option<Date> {
        let number = |digits: &str| digits.parse::<i8>().ok();
        let (year, month, day) = match (&self.numbers[..], self.month) {
            (&[year, day], Some(month)) if year.len() == 4 => (year, month, day),
            (&[day, year], Some(month)) => (year, month, day),
            (&[year, month, day], None) if year.len() == 4 => (year, number(month)?, day),
            (&[day, month, year], None) if day_first || self.dotted => (year, number(month)?, day),
            (&[month, day, year], None) => (year, number(month)?, day),
            _ => return None,
        };
        // Two digits are a year from 1969 to 2068, as in POSIX.
        let year = match (year.len(), year.parse::<i16>().ok()?) {
            (4, year) => year,
            (2, year) => year + if year < 69 { 2000 } else { 1900 },
            _ => return None,
        };
        Date::new(year, month, number(day)?).ok()
    }

    fn time(&self) -> Option<Time> {
        let Some(afternoon) = self.afternoon else { return Some(self.clock.unwrap_or_default()) };
        let clock = self.clock.filter(|clock| clock.hour() <= 12)?;
        clock.with().hour(clock.hour() % 12 + if afternoon { 12 } else { 0 }).build().ok()
    }
}

fn take_digits<'a>(rest: &mut &'a str) -> &'a str {
    let (digits, tail) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = tail;
    digits
}

/// Takes one of `marks` and the digits right after it, if both are there.
fn after<'a>(rest: &mut &'a str, marks: &[char]) -> Option<&'a str> {
    *rest =
        rest.strip_prefix(marks).filter(|tail| tail.starts_with(|c: char| c.is_ascii_digit()))?;
    Some(take_digits(rest))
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
