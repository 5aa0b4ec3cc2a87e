//! Linear forms over integer unknowns.

use crate::Stop;

/// `constant + Σ coefficient × unknown`, in the order of the unknowns and with no zero coefficient.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Linear {
    pub(super) terms: Vec<(usize, i128)>,
    pub(super) constant: i128,
}

/// How a linear form compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    AtMostZero,
    Zero,
    NonZero,
}

pub(super) type Atom = (Sign, Linear);

/// Keeps sums of a few products of two such numbers within an `i128`.
pub(super) const LARGEST: i128 = 1 << 100;

pub(super) fn checked(value: Option<i128>) -> Result<i128, Stop> {
    value.filter(|value| value.unsigned_abs() < LARGEST.unsigned_abs()).ok_or_else(|| {
        Stop::Limit("a constraint on invented integers exceeds the limit of 30 digits".to_owned())
    })
}

impl Linear {
    pub(super) fn constant(constant: i128) -> Linear {
        Linear { terms: vec![], constant }
    }

    pub(super) fn unknown(unknown: usize) -> Linear {
        Linear { terms: vec![(unknown, 1)], constant: 0 }
    }

    /// `a × self + b × other`
    pub(super) fn combine(&self, a: i128, other: &Linear, b: i128) -> Result<Linear, Stop> {
        let mut terms: Vec<(usize, i128)> = vec![];
        for (form, factor) in [(self, a), (other, b)] {
            for &(unknown, coefficient) in &form.terms {
                terms.push((unknown, checked(coefficient.checked_mul(factor))?));
            }
        }
        terms.sort_unstable();
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 += if same { later.1 } else { 0 };
            same
        });
        terms.retain(|&(_, coefficient)| coefficient != 0);
        Ok(Linear {
            terms,
            constant: checked(self.constant.checked_mul(a))?
                + checked(other.constant.checked_mul(b))?,
        })
    }

    /// `factor × self + constant`
    pub(super) fn affine(&self, factor: i128, constant: i128) -> Result<Linear, Stop> {
        self.combine(factor, &Linear::constant(constant), 1)
    }

    pub(super) fn coefficient(&self, unknown: usize) -> i128 {
        self.terms.iter().find(|term| term.0 == unknown).map_or(0, |term| term.1)
    }

    pub(super) fn value(&self, model: &[i128]) -> Result<i128, Stop> {
        self.terms.iter().try_fold(self.constant, |sum, &(unknown, coefficient)| {
            Ok(sum + checked(coefficient.checked_mul(model[unknown]))?)
        })
    }

    /// The greatest common divisor of the coefficients, or 0 if there are none.
    pub(super) fn divisor(&self) -> i128 {
        self.terms.iter().fold(0, |mut a, &(_, mut b)| {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a.abs()
        })
    }
}

impl Sign {
    pub(super) fn accepts(self, value: i128) -> bool {
        match self {
            Sign::AtMostZero => value <= 0,
            Sign::Zero => value == 0,
            Sign::NonZero => value != 0,
        }
    }
}

pub(super) fn negation((sign, form): &Atom) -> Result<Atom, Stop> {
    Ok(match sign {
        Sign::AtMostZero => (Sign::AtMostZero, form.affine(-1, 1)?),
        Sign::Zero => (Sign::NonZero, form.clone()),
        Sign::NonZero => (Sign::Zero, form.clone()),
    })
}
