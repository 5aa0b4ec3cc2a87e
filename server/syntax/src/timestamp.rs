//! The time at which a fact was stated.

use crate::Number;

/// Nanoseconds since 1970. A number counts seconds, so numbers and dates share one order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(i128);

impl Timestamp {
    /// `None` when the number is too large or too fine for a time.
    pub fn from_number(seconds: Number) -> Option<Timestamp> {
        let (numerator, denominator) = seconds.as_fraction();
        let nanoseconds = numerator.checked_mul(1_000_000_000)?;
        (nanoseconds % denominator == 0).then_some(Timestamp(nanoseconds / denominator))
    }

    /// Reads a date, or a date and a time. The error says why the text is neither.
    pub fn parse(_text: &str) -> Result<Timestamp, String> {
        todo!()
    }
}
