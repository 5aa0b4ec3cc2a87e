//! Integers and exact decimals of up to 38 digits.

use std::cmp::Ordering;
use std::fmt;

use crate::ast::Operator;

const MOST_DECIMALS: u32 = 38;

/// `digits / 10^decimals`, with no trailing zero after the point, so that `1.50 == 1.5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    digits: i128,
    decimals: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArithmeticError {
    Overflow,
    DivisionByZero,
}

impl Number {
    pub const fn integer(value: i128) -> Number {
        Number { digits: value, decimals: 0 }
    }

    /// Reads `-12` or `3.50`. `None` for any other form, and for a number that is too long.
    pub fn parse(text: &str) -> Option<Number> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
        if whole.is_empty() || fraction.is_empty() {
            return None;
        }
        let fraction = fraction.trim_end_matches('0');
        let mut digits: i128 = 0;
        for byte in whole.bytes().chain(fraction.bytes()) {
            let digit = char::from(byte).to_digit(10)?;
            digits = digits.checked_mul(10)?.checked_add(digit.into())?;
        }
        let sign = if unsigned.len() < text.len() { -1 } else { 1 };
        Number::scaled(sign * digits, u32::try_from(fraction.len()).ok()?)
    }

    pub fn as_integer(self) -> Option<i128> {
        (self.decimals == 0).then_some(self.digits)
    }

    /// The number as `(numerator, denominator)`. The denominator is a power of ten.
    pub fn as_fraction(self) -> (i128, i128) {
        (self.digits, 10i128.pow(self.decimals))
    }

    /// Applies an operator; one with a single operand ignores `right`.
    /// `//` rounds down, and `mod` takes the sign of the divisor.
    pub fn apply(
        operator: Operator,
        left: Number,
        right: Number,
    ) -> Result<Number, ArithmeticError> {
        if matches!(operator, Operator::Divide | Operator::Modulo) && right.digits == 0 {
            return Err(ArithmeticError::DivisionByZero);
        }
        Number::checked(operator, left, right).ok_or(ArithmeticError::Overflow)
    }

    /// The quotient to so many decimals, with a half rounded away from zero.
    pub fn divide(self, divisor: Number, decimals: u32) -> Result<Number, ArithmeticError> {
        if divisor.digits == 0 {
            return Err(ArithmeticError::DivisionByZero);
        }
        self.long_division(divisor, decimals).ok_or(ArithmeticError::Overflow)
    }

    /// To so many decimals, or to tens, hundreds and so on if that is negative. A half is rounded
    /// away from zero.
    pub fn round(self, decimals: i128) -> Result<Number, ArithmeticError> {
        let dropped = i128::from(self.decimals).saturating_sub(decimals);
        let Ok(dropped @ 1..=MOST_DECIMALS) = u32::try_from(dropped) else {
            return Ok(if dropped <= 0 { self } else { Number::integer(0) });
        };
        let kept =
            Number::integer(self.digits).divide(Number::integer(10i128.pow(dropped)), 0)?.digits;
        let rounded = match self.decimals.checked_sub(dropped) {
            Some(left) => Number::scaled(kept, left),
            None => kept.checked_mul(10i128.pow(dropped - self.decimals)).map(Number::integer),
        };
        rounded.ok_or(ArithmeticError::Overflow)
    }

    fn long_division(self, divisor: Number, most: u32) -> Option<Number> {
        let common = self.decimals.max(divisor.decimals);
        let top = self.with_decimals(common)?.unsigned_abs();
        let bottom = divisor.with_decimals(common)?.unsigned_abs();
        let (mut digits, mut rest, mut decimals) = (top / bottom, top % bottom, 0);
        while rest > 0 && decimals < most {
            rest = rest.checked_mul(10)?;
            (digits, rest) = (digits.checked_mul(10)?.checked_add(rest / bottom)?, rest % bottom);
            decimals += 1;
        }
        let magnitude = i128::try_from(digits.checked_add((rest >= bottom - rest).into())?).ok()?;
        Number::scaled(magnitude * self.digits.signum() * divisor.digits.signum(), decimals)
    }

    fn checked(operator: Operator, left: Number, right: Number) -> Option<Number> {
        let decimals = left.decimals.max(right.decimals);
        let aligned = || Some((left.with_decimals(decimals)?, right.with_decimals(decimals)?));
        let floor = |a: i128, b: i128| {
            let quotient = a.checked_div(b)?;
            Some(quotient - i128::from(a % b != 0 && (a < 0) != (b < 0)))
        };
        match operator {
            Operator::Negate => Number::scaled(left.digits.checked_neg()?, left.decimals),
            Operator::Abs => Number::scaled(left.digits.checked_abs()?, left.decimals),
            Operator::Multiply => Number::scaled(
                left.digits.checked_mul(right.digits)?,
                left.decimals + right.decimals,
            ),
            Operator::Add => {
                aligned().and_then(|(a, b)| Number::scaled(a.checked_add(b)?, decimals))
            }
            Operator::Subtract => {
                aligned().and_then(|(a, b)| Number::scaled(a.checked_sub(b)?, decimals))
            }
            Operator::Divide => aligned().and_then(|(a, b)| Number::scaled(floor(a, b)?, 0)),
            Operator::Modulo => aligned().and_then(|(a, b)| {
                Number::scaled(a.checked_sub(floor(a, b)?.checked_mul(b)?)?, decimals)
            }),
        }
    }

    fn scaled(mut digits: i128, mut decimals: u32) -> Option<Number> {
        while decimals > 0 && digits % 10 == 0 {
            digits /= 10;
            decimals -= 1;
        }
        // `i128::MIN` could be printed but not read back.
        (decimals <= MOST_DECIMALS && digits != i128::MIN).then_some(Number { digits, decimals })
    }

    fn with_decimals(self, decimals: u32) -> Option<i128> {
        self.digits.checked_mul(10i128.pow(decimals - self.decimals))
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Number) -> Ordering {
        let decimals = self.decimals.max(other.decimals);
        match (self.with_decimals(decimals), other.with_decimals(decimals)) {
            (Some(left), Some(right)) => left.cmp(&right),
            // The side that overflows has the greater magnitude.
            (None, _) => self.digits.cmp(&0),
            (_, None) => 0.cmp(&other.digits),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.decimals == 0 {
            return write!(out, "{}", self.digits);
        }
        let (magnitude, unit) = (self.digits.unsigned_abs(), 10u128.pow(self.decimals));
        let sign = if self.digits < 0 { "-" } else { "" };
        let width = self.decimals as usize;
        write!(out, "{sign}{}.{:0width$}", magnitude / unit, magnitude % unit)
    }
}

impl fmt::Display for ArithmeticError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            ArithmeticError::Overflow => "arithmetic overflow: a number may have up to 38 digits",
            ArithmeticError::DivisionByZero => "division by zero",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        Number::parse(text).unwrap()
    }

    #[test]
    fn decimals_are_exact() {
        assert_eq!(number("1.50"), number("1.5"));
        assert_eq!(number("-0.050").to_string(), "-0.05");
        assert_eq!(Number::apply(Operator::Add, number("0.1"), number("0.2")), Ok(number("0.3")));
        assert!(number("0.00000000000000000001") < number(&"9".repeat(38)));
    }

    #[test]
    fn division_rounds_down() {
        assert_eq!(Number::apply(Operator::Divide, number("-7"), number("2")), Ok(number("-4")));
        assert_eq!(Number::apply(Operator::Modulo, number("-7"), number("2")), Ok(number("1")));
        assert_eq!(Number::apply(Operator::Modulo, number("7"), number("-2")), Ok(number("-1")));
    }

    #[test]
    fn faults_are_errors() {
        let large = number(&"9".repeat(38));
        assert_eq!(Number::apply(Operator::Multiply, large, large), Err(ArithmeticError::Overflow));
        assert_eq!(
            Number::apply(Operator::Divide, large, number("0")),
            Err(ArithmeticError::DivisionByZero)
        );
        for text in ["", "-", "1.", ".5", "1e3", "+1", &"9".repeat(40)] {
            assert_eq!(Number::parse(text), None, "{text}");
        }
    }
}
