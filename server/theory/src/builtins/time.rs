//! The functions on ISO dates, times and timestamps. No other spelling is guessed at.

use alp_syntax::Number;
use jiff::civil::Date;
use jiff::{SignedDuration, Span};

use super::call::{Call, Computed, Outcome};

const DAY: i64 = 86_400;
const NANOSECONDS: i128 = 1_000_000_000;
const DATE_LENGTH: usize = "2024-05-01".len();

/// A date, a time of day, or both.
struct Moment {
    date: Option<Date>,
    /// Since that date's midnight in UTC.
    time: SignedDuration,
}

pub(super) fn days(call: &Call<'_>) -> Outcome {
    let [from, to] = [0, 1].map(|at| Moment::read(&call.text(at)?)?.date);
    let days = from.zip(to).map(|(from, to)| to.duration_since(from).as_secs() / DAY);
    Ok(days.map(|days| Computed::Number(Number::integer(days.into()))))
}

pub(super) fn seconds(call: &Call<'_>) -> Outcome {
    let [Some(from), Some(to)] = [0, 1].map(|at| Moment::read(&call.text(at)?)) else {
        return Ok(None);
    };
    let days = match (from.date, to.date) {
        (Some(from), Some(to)) => to.duration_since(from),
        (None, None) => SignedDuration::ZERO,
        _ => return Ok(None),
    };
    let elapsed = Number::integer((days + to.time - from.time).as_nanos());
    Ok(Some(Computed::Number(elapsed.divide(Number::integer(NANOSECONDS), 9)?)))
}

/// The time of a timestamp stays as it is written.
pub(super) fn add_days(call: &Call<'_>) -> Outcome {
    let later = || {
        let text = call.text(0)?;
        let days = Span::new().try_days(i64::try_from(call.integer(1)?).ok()?).ok()?;
        let date = Moment::read(&text)?.date?.checked_add(days).ok().filter(|it| it.year() >= 0)?;
        Some(Computed::Text(format!("{date}{}", &text[DATE_LENGTH..])))
    };
    Ok(later())
}

impl Moment {
    fn read(text: &str) -> Option<Moment> {
        let Some((date, rest)) =
            text.split_at_checked(DATE_LENGTH).and_then(|(it, rest)| Some((date(it)?, rest)))
        else {
            return Some(Moment { date: None, time: clock(text)? });
        };
        let time = if rest.is_empty() {
            SignedDuration::ZERO
        } else {
            zoned(rest.strip_prefix([' ', 'T'])?)?
        };
        Some(Moment { date: Some(date), time })
    }
}

fn date(text: &str) -> Option<Date> {
    let &[_, _, _, _, b'-', _, _, b'-', _, _] = text.as_bytes() else { return None };
    Date::new(digits(&text[..4])? as i16, digits(&text[5..7])? as i8, digits(&text[8..])? as i8)
        .ok()
}

/// `14:30`, `14:30Z` or `14:30:00+02:00`.
fn zoned(text: &str) -> Option<SignedDuration> {
    let Some(at) = text.find(['+', '-']) else {
        return clock(text.strip_suffix('Z').unwrap_or(text));
    };
    let (hours, minutes) = text[at + 1..].split_at_checked(2)?;
    let minutes = if minutes.is_empty() {
        0
    } else {
        sixtieths(minutes.strip_prefix(':').unwrap_or(minutes))?
    };
    let offset = SignedDuration::from_mins(60 * digits(hours)? + minutes);
    Some(clock(&text[..at])? + if text[at..].starts_with('+') { -offset } else { offset })
}

/// `9:50`, `25:10:00` or `09:50:00.25`.
fn clock(text: &str) -> Option<SignedDuration> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, rest) = rest.split_once(':').unwrap_or((rest, "00"));
    let (seconds, fraction) = rest.split_once('.').unwrap_or((rest, "0"));
    let nanoseconds = digits(fraction)? * 10i64.pow(9 - fraction.len() as u32);
    let seconds = 3600 * digits(hours)? + 60 * sixtieths(minutes)? + sixtieths(seconds)?;
    Some(SignedDuration::new(seconds, nanoseconds as i32))
}

fn sixtieths(text: &str) -> Option<i64> {
    digits(text).filter(|&value| text.len() == 2 && value < 60)
}

/// One to nine of them.
fn digits(text: &str) -> Option<i64> {
    let digit =
        |sum: i64, byte: u8| byte.is_ascii_digit().then(|| 10 * sum + i64::from(byte - b'0'));
    (1..=9).contains(&text.len()).then(|| text.bytes().try_fold(0, digit))?
}
