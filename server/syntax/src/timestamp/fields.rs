//! The ways in which people write a date and a time.

use jiff::civil::{Date, Time};

use super::{DateOrder, EPOCH, SECOND, Timestamp};

pub(super) const MONTHS: [&str; 12] = [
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
pub(super) const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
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

/// The pieces of a date and time, in whatever order they stand. Each is a slice of the text.
#[derive(Default)]
pub(super) struct Fields<'a> {
    pub(super) numbers: Vec<&'a str>,
    /// A month's name, and its number.
    pub(super) month: Option<(&'a str, i8)>,
    pub(super) weekday: Option<&'a str>,
    /// The `th` of `13th`.
    pub(super) ordinal: Option<&'a str>,
    pub(super) clock: Option<Clock<'a>>,
    /// `am` or `pm`.
    pub(super) half: Option<&'a str>,
    /// The numbers are joined by points, which puts the day first wherever it is done.
    dotted: bool,
    /// No number has followed the clock, so a sign starts an offset.
    clock_is_last: bool,
    /// In minutes. It settles the zone, whatever name stands beside it.
    offset: Option<i32>,
    /// A zone's name, as minutes if only one zone has it.
    zone: Option<Option<i32>>,
}

#[derive(Clone, Copy)]
pub(super) struct Clock<'a> {
    pub(super) hour: &'a str,
    pub(super) minute: Option<&'a str>,
    pub(super) second: Option<&'a str>,
    pub(super) fraction: Option<&'a str>,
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
            } else if matches!(first, '(' | '[') && fields.offset.is_some() {
                // The zone's name again, as in `-0600 (Central Standard Time)` or `[Europe/Paris]`.
                rest = rest.split_once([')', ']'])?.1;
            } else if first.is_whitespace() || "-/.,年月日".contains(first) {
                fields.dotted |= first == '.' && fields.numbers.len() == 1;
                rest = &rest[first.len_utf8()..];
            } else {
                return None;
            }
        }
        fields.offset_minutes().map(|_| fields)
    }

    pub(super) fn timestamp(&self, order: DateOrder) -> Option<Timestamp> {
        let written = self.date(order)?.to_datetime(self.time()?).duration_since(EPOCH);
        Some(Timestamp(written.as_nanos() - i128::from(self.offset_minutes()?) * 60 * SECOND))
    }

    pub(super) fn offset_minutes(&self) -> Option<i32> {
        self.offset.or(self.zone.unwrap_or(Some(0)))
    }

    /// The year, the month and the day.
    pub(super) fn date_fields(&self, order: DateOrder) -> Option<(&'a str, &'a str, &'a str)> {
        let leads = |year: &str| year.len() == 4 || order == DateOrder::YearFirst;
        let day_first = order == DateOrder::DayFirst || self.dotted;
        match (&self.numbers[..], self.month) {
            (&[year, day], Some((month, _))) if leads(year) && day.len() < 4 => {
                Some((year, month, day))
            }
            (&[day, year], Some((month, _))) => Some((year, month, day)),
            (&[year, month, day], None) if leads(year) => Some((year, month, day)),
            (&[day, month, year], None) if day_first => Some((year, month, day)),
            (&[month, day, year], None) => Some((year, month, day)),
            _ => None,
        }
    }

    pub(super) fn date(&self, order: DateOrder) -> Option<Date> {
        let (year, month, day) = self.date_fields(order)?;
        // Two digits are a year from 1969 to 2068, as in POSIX.
        let year = match (year.len(), year.parse::<i16>().ok()?) {
            (4, year) => year,
            (2, year) => year + if year < 69 { 2000 } else { 1900 },
            _ => return None,
        };
        let month = self.month.map_or_else(|| month.parse().ok(), |(_, number)| Some(number))?;
        Date::new(year, month, day.parse().ok()?).ok()
    }

    /// Midnight where there is no clock.
    pub(super) fn time(&self) -> Option<Time> {
        if self.clock.is_none() && self.half.is_none() {
            return Some(Time::midnight());
        }
        let (hour, rest) = self.hour_and_rest()?;
        rest.with().hour(hour as i8).build().ok()
    }

    /// A clock that stands alone. Its hour may pass 24, as in a timetable.
    pub(super) fn time_of_day(&self) -> Option<(u8, Time)> {
        let is_alone = self.numbers.is_empty() && self.month.is_none() && self.weekday.is_none();
        self.hour_and_rest().filter(|_| is_alone && self.offset_minutes() == Some(0))
    }

    fn hour_and_rest(&self) -> Option<(u8, Time)> {
        let Clock { hour, minute, second, fraction } = self.clock?;
        let hour = match (hour.parse::<u8>().ok().filter(|&hour| hour < 100)?, self.half) {
            (hour, None) => hour,
            (hour @ ..=12, Some(half)) => hour % 12 + 12 * u8::from(half.starts_with(['p', 'P'])),
            _ => return None,
        };
        let number = |digits: Option<&str>| digits.map_or(Some(0), |digits| digits.parse().ok());
        let nanosecond =
            fraction.map_or(Some(0), |digits| format!("{digits:0<9.9}").parse().ok())?;
        Some((hour, Time::new(0, number(minute)?, number(second)?, nanosecond).ok()?))
    }

    fn number(&mut self, rest: &mut &'a str) -> Option<()> {
        let mut digits = take_digits(rest);
        let mut dated = self.numbers.len() + usize::from(self.month.is_some()) == 3;
        if !dated && matches!(digits.len(), 8 | 12 | 14) {
            self.numbers.extend([&digits[..4], &digits[4..6], &digits[6..8]]);
            (digits, dated) = (&digits[8..], true);
        }
        let is_half =
            |word: &str| ["am", "pm", "a.", "p."].iter().any(|it| it.eq_ignore_ascii_case(word));
        let (hour, minute, second) = match digits.len() {
            _ if rest.starts_with(':') => {
                let minute = digits_after(rest, &[':']).filter(|minute| minute.len() == 2)?;
                (digits, Some(minute), digits_after(rest, &[':']))
            }
            1 | 2 if rest.trim_start().get(..2).is_some_and(is_half) => (digits, None, None),
            6 if dated => (&digits[..2], Some(&digits[2..4]), Some(&digits[4..])),
            4 if dated => (&digits[..2], Some(&digits[2..]), None),
            1.. if dated => return None,
            _ => {
                self.numbers.extend(Some(digits).filter(|digits| !digits.is_empty()));
                self.clock_is_last = false;
                return Some(());
            }
        };
        self.clock_is_last = true;
        let clock = Clock { hour, minute, second, fraction: digits_after(rest, &['.', ',']) };
        self.clock.replace(clock).is_none().then_some(())
    }

    fn word(&mut self, rest: &mut &'a str) -> Option<()> {
        let dotted = rest.get(1..3).is_some_and(|tail| tail.eq_ignore_ascii_case(".m"));
        let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (written, tail) = rest.split_at(if dotted { 3 } else { letters });
        *rest = tail;
        let word = written.to_ascii_lowercase();
        let abbreviates = |name: &&str| word.len() >= 3 && name.starts_with(&word);
        if let Some(month) = MONTHS.iter().position(abbreviates) {
            return self.month.replace((written, month as i8 + 1)).is_none().then_some(());
        }
        let is_acronym = written.len() <= 5 && written.bytes().all(|it| it.is_ascii_uppercase());
        match (word.as_str(), ZONES.iter().find(|(name, _)| *name == word)) {
            ("am" | "a.m" | "pm" | "p.m", _) => self.half = Some(written),
            ("st" | "nd" | "rd" | "th", _) => self.ordinal = Some(written),
            ("t" | "at" | "of", _) => {}
            (_, Some((_, hours))) => self.zone = Some(Some(hours * 60)),
            _ if WEEKDAYS.iter().any(abbreviates) => self.weekday = Some(written),
            _ if is_acronym => self.zone = Some(None),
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
        (hours < 24 && minutes < 60).then(|| self.offset = Some(sign * (hours * 60 + minutes)))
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
