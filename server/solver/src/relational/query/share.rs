//! A fraction of the repairs. It is exact while its terms are small, so that a half is `0.5`.

/// Up to here a float holds every integer.
const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Two integers, or else an approximate share over one.
#[derive(Clone, Copy)]
pub(super) struct Share {
    part: f64,
    whole: f64,
}

impl Share {
    pub(crate) fn new(part: usize, whole: usize) -> Share {
        Share { part: part as f64, whole: whole as f64 }
    }

    pub(crate) fn value(self) -> f64 {
        self.part / self.whole
    }

    pub(crate) fn rest(self) -> Share {
        Share { part: self.whole - self.part, ..self }
    }

    pub(super) fn times(self, other: Share) -> Share {
        Share::reduced(self.part * other.part, self.whole * other.whole)
    }

    pub(super) fn plus(self, other: Share) -> Share {
        Share::reduced(self.part * other.whole + other.part * self.whole, self.whole * other.whole)
    }

    fn reduced(part: f64, whole: f64) -> Share {
        if whole > EXACT || part.fract() != 0.0 {
            return Share { part: part / whole, whole: 1.0 };
        }
        let (mut divisor, mut rest) = (whole as u64, part as u64);
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Share { part: part / divisor as f64, whole: whole / divisor as f64 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_fractions_have_no_rounding_error() {
        let third = Share::new(1, 3);
        assert_eq!(third.rest().rest().value(), 1.0 / 3.0);
        assert_eq!(third.rest().times(Share::new(3, 4)).value(), 0.5);
        assert_eq!(
            (0..5).fold(Share::new(0, 1), |sum, _| sum.plus(Share::new(1, 10))).value(),
            0.5
        );
    }

    #[test]
    fn a_long_product_stays_close() {
        let product = (0..500).fold(Share::new(1, 1), |all, _| all.times(Share::new(999, 1000)));
        assert!((product.value() - 0.999f64.powi(500)).abs() < 1e-12);
    }
}
