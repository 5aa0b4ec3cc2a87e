//! Where two versions of a text differ.

use crate::Span;

/// The bytes from `start` to `old_end` gave way to those from `start` to `new_end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pub start: u32,
    pub old_end: u32,
    pub new_end: u32,
}

/// Whole blocks compare at the speed of memory.
const BLOCK: usize = 1024;

impl Difference {
    /// A shortest one. Its ends may fall inside a character.
    pub(crate) fn between(old: &str, new: &str) -> Difference {
        Difference::whole(old, new).narrowed(old, new)
    }

    pub(crate) fn whole(old: &str, new: &str) -> Difference {
        Difference { start: 0, old_end: old.len() as u32, new_end: new.len() as u32 }
    }

    /// A shortest one within this one. It reads nothing outside.
    pub(crate) fn narrowed(self, old: &str, new: &str) -> Difference {
        let old = &old.as_bytes()[self.start as usize..self.old_end as usize];
        let new = &new.as_bytes()[self.start as usize..self.new_end as usize];
        let shorter = old.len().min(new.len());
        let (mut start, suffix) = (common_prefix(old, new), common_suffix(old, new));
        // A line added above a similar one could be placed anywhere in what the two share. To place
        // it at the start of a line leaves its neighbours whole.
        if start + suffix > shorter {
            let earliest = (shorter - suffix).saturating_sub(1);
            let line_end = memchr::memrchr2(b'\n', b'\r', &old[earliest..start]);
            start = line_end.map_or(shorter - suffix, |at| earliest + at + 1);
        }
        let suffix = suffix.min(shorter - start) as u32;
        let start = self.start + start as u32;
        Difference { start, old_end: self.old_end - suffix, new_end: self.new_end - suffix }
    }

    pub fn is_empty(self) -> bool {
        self.start == self.old_end.max(self.new_end)
    }

    /// The new place of an offset that is at or after `old_end`.
    pub fn moved(self, offset: u32) -> u32 {
        offset - self.old_end + self.new_end
    }

    /// One difference that covers this one and the next.
    pub fn then(self, next: Difference) -> Difference {
        let end = self.new_end.max(next.old_end);
        Difference {
            start: self.start.min(next.start),
            old_end: end - self.new_end + self.old_end,
            new_end: next.moved(end),
        }
    }

    /// `None` when the text there has been edited.
    pub fn map(self, span: Span) -> Option<Span> {
        if span.end <= self.start {
            return Some(span);
        }
        (span.start >= self.old_end)
            .then(|| Span { start: self.moved(span.start), end: self.moved(span.end) })
    }
}

fn common_prefix(left: &[u8], right: &[u8]) -> usize {
    let blocks = left.chunks_exact(BLOCK).zip(right.chunks_exact(BLOCK));
    let same = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    same + left[same..].iter().zip(&right[same..]).take_while(|(a, b)| a == b).count()
}

fn common_suffix(left: &[u8], right: &[u8]) -> usize {
    let blocks = left.rchunks_exact(BLOCK).zip(right.rchunks_exact(BLOCK));
    let same = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    let bytes = left.iter().rev().skip(same).zip(right.iter().rev().skip(same));
    same + bytes.take_while(|(a, b)| a == b).count()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn a_line_added_above_a_similar_one_leaves_it_whole() {
        let difference = Difference::between("p(a).\np(b).\n", "p(a).\np(c).\np(b).\n");
        assert_eq!(difference.map(Span::new(0, 5)), Some(Span::new(0, 5)));
        assert_eq!(difference.map(Span::new(6, 11)), Some(Span::new(12, 17)));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_span_that_survives_keeps_its_text(a in "[ab\n]{0,8}", b in "[ab\n]{0,8}", c in "[ab\n]{0,8}") {
            let (first, second) = (Difference::between(&a, &b), Difference::between(&b, &c));
            prop_assert_eq!(first.is_empty(), a == b);
            for span in (0..a.len()).map(|at| Span::new(at, at + 1)) {
                for (difference, text) in [(first, &b), (first.then(second), &c)] {
                    if let Some(moved) = difference.map(span) {
                        prop_assert_eq!(&a[span.range()], &text[moved.range()]);
                    }
                }
            }
        }
    }
}
