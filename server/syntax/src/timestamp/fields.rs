//! The ways in which people write a date and a time.

use jiff::civil::{Date, Time};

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
pub(super) struct Fields<'a> {
    numbers: Vec<&'a str>,
    month: Option<i8>,
    /// The numbers are joined by points, which puts the day first wherever it is done.
    dotted: bool,
    clock: Option<Time>,
    /// No number has followed the clock, so a sign starts an offset.
    clock_is_last: bool,
    afternoon: Option<bool>,
    pub(super) offset_minutes: i32,
}

impl<'a> Fields<'a> {
    pub(super) fn scan(mut rest: &'a str) -> Option<Fields<'a>> {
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

    pub(super) fn date(&self, day_first: bool) -> Option<Date> {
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

    pub(super) fn time(&self) -> Option<Time> {
        let Some(afternoon) = self.afternoon else { return Some(self.clock.unwrap_or_default()) };
        let clock = self.clock.filter(|clock| clock.hour() <= 12)?;
        clock.with().hour(clock.hour() % 12 + if afternoon { 12 } else { 0 }).build().ok()
    }

    fn number(&mut self, rest: &mut &'a str) -> Option<()> {
        let digits = take_digits(rest);
        let dated = self.numbers.len() + usize::from(self.month.is_some()) == 3;
        let (hour, minute, second) = if rest.starts_with(':') {
            let minute = digits_after(rest, &[':']).filter(|minute| minute.len() == 2)?;
            (digits, minute, digits_after(rest, &[':']).unwrap_or("0"))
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
            format!("{:0<9.9}", digits_after(rest, &['.', ',']).unwrap_or("")).parse().ok()?;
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
        let digits = digits_after(rest, &['+', '-'])?;
        let (hours, minutes) = match digits.len() {
            4 => digits.split_at(2),
            _ => (digits, digits_after(rest, &[':']).unwrap_or("0")),
        };
        let (hours, minutes): (i32, i32) = (hours.parse().ok()?, minutes.parse().ok()?);
        (hours < 24 && minutes < 60).then(|| self.offset_minutes = sign * (hours * 60 + minutes))
    }
}

fn take_digits<'a>(rest: &mut &'a str) -> &'a str {
    let (digits, tail) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = tail;
    digits
}

/// Takes one of `marks` and the digits right after it, if both are there.
fn digits_after<'a>(rest: &mut &'a str, marks: &[char]) -> Option<&'a str> {
    *rest =
        rest.strip_prefix(marks).filter(|tail| tail.starts_with(|c: char| c.is_ascii_digit()))?;
    Some(take_digits(rest))
}
