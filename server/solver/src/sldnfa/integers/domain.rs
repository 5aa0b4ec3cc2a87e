//! Sets of integers as intervals.

use super::linear::Sign;

/// Ordered, and with a gap between any two. The ends of `i128` stand for infinity.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Domain(Vec<(i128, i128)>);

impl Domain {
    pub(super) fn all() -> Domain {
        Domain(vec![(i128::MIN, i128::MAX)])
    }

    /// The `x` for which `coefficient × x + constant` has this sign.
    pub(super) fn solving(sign: Sign, coefficient: i128, constant: i128) -> Domain {
        let root = (constant % coefficient == 0).then(|| -constant / coefficient);
        Domain(match (sign, root) {
            (Sign::AtMostZero, _) if coefficient > 0 => {
                vec![(i128::MIN, (-constant).div_euclid(coefficient))]
            }
            (Sign::AtMostZero, _) => vec![(-(-constant).div_euclid(-coefficient), i128::MAX)],
            (Sign::Zero, root) => root.map(|root| (root, root)).into_iter().collect(),
            (Sign::NonZero, Some(root)) => vec![(i128::MIN, root - 1), (root + 1, i128::MAX)],
            (Sign::NonZero, None) => return Domain::all(),
        })
    }

    pub(super) fn union(domains: impl IntoIterator<Item = Domain>) -> Domain {
        let mut intervals: Vec<(i128, i128)> =
            domains.into_iter().flat_map(|domain| domain.0).collect();
        intervals.sort_unstable();
        intervals.dedup_by(|later, earlier| {
            let touches = later.0 <= earlier.1.saturating_add(1);
            earlier.1 = if touches { earlier.1.max(later.1) } else { earlier.1 };
            touches
        });
        Domain(intervals)
    }

    /// Says whether that removed a value.
    pub(super) fn intersect(&mut self, other: &Domain) -> bool {
        let overlaps =
            self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a.0.max(b.0), a.1.min(b.1))));
        let common: Vec<(i128, i128)> = overlaps.filter(|(low, high)| low <= high).collect();
        std::mem::replace(&mut self.0, common) != self.0
    }

    pub(super) fn low(&self) -> Option<i128> {
        self.0.first().map(|first| first.0).filter(|&low| low != i128::MIN)
    }

    pub(super) fn high(&self) -> Option<i128> {
        self.0.last().map(|last| last.1).filter(|&high| high != i128::MAX)
    }

    pub(super) fn fixed(&self) -> Option<i128> {
        if let [(low, high)] = self.0[..] { (low == high).then_some(low) } else { None }
    }

    pub(super) fn size(&self) -> u128 {
        self.0
            .iter()
            .fold(0, |size, (low, high)| size.saturating_add(high.abs_diff(*low).saturating_add(1)))
    }

    pub(super) fn gaps(&self) -> impl Iterator<Item = (i128, i128)> {
        self.0.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1))
    }
}
