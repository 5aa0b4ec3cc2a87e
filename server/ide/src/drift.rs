//! Where the places of an earlier version of a project stand after the edits since.

use std::sync::Arc;

use alp_syntax::Span;
use alp_theory::{Diagnostic, FileId, Location};

use crate::Project;

/// Past this many edits to a file, the earliest are taken as one.
const SHIFTS: usize = 64;

/// Leads from the places of `base` to those of the present text.
#[derive(Clone, Debug)]
pub struct Drift {
    pub base: Arc<Project>,
    /// By file of `base`: its present number and the edits to it, or `None` if it is lost.
    files: Vec<Option<(FileId, Vec<Shift>)>>,
}

/// The step from one version of a project to the next.
#[derive(Debug)]
pub struct Change {
    files: Vec<Option<(FileId, Option<Shift>)>>,
}

/// The text from `start` to `old_end` was replaced by one that ends at `new_end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Shift {
    start: u32,
    old_end: u32,
    new_end: u32,
}

impl Drift {
    pub fn new(base: Arc<Project>) -> Drift {
        Drift { files: base.sources.ids().map(|id| Some((id, vec![]))).collect(), base }
    }

    pub fn follow(&mut self, change: &Change) {
        for file in &mut self.files {
            *file = file.take().and_then(|(id, mut shifts)| {
                let (id, shift) = change.files[id.0 as usize]?;
                shifts.extend(shift);
                if shifts.len() > SHIFTS {
                    let first = shifts.remove(0);
                    shifts[0] = first.then(shifts[0]);
                }
                Some((id, shifts))
            });
        }
    }

    /// `None` when the text there has been edited.
    pub fn map(&self, location: Location) -> Option<Location> {
        let (file, shifts) = self.files[location.file.0 as usize].as_ref()?;
        let span = shifts.iter().try_fold(location.span, |span, shift| shift.map(span))?;
        Some(Location { file: *file, span })
    }

    /// A diagnostic holds on only while nothing that it points to is edited. Its fixes do not.
    pub fn map_diagnostic(&self, diagnostic: &Diagnostic) -> Option<Diagnostic> {
        let mut moved = Diagnostic { fixes: vec![], ..diagnostic.clone() };
        moved.location = self.map(moved.location)?;
        for (location, _) in &mut moved.related {
            *location = self.map(*location)?;
        }
        Some(moved)
    }
}

impl Change {
    /// The places in data files are lost unless `same_data`.
    pub fn between(old: &Project, new: &Project, same_data: bool) -> Change {
        let step = |id: FileId| {
            let now = new.sources.find(old.sources.identity(id))?;
            match (old.sources.parse(id), new.sources.parse(now)) {
                (Some(old), Some(new)) if Arc::ptr_eq(old, new) => Some((now, None)),
                (Some(old), Some(new)) => Some((now, Shift::between(old.text(), new.text()))),
                (None, None) if same_data => Some((now, None)),
                _ => None,
            }
        };
        Change { files: old.sources.ids().map(step).collect() }
    }

    /// The new text in the first file that was edited.
    pub fn place(&self) -> Option<Location> {
        self.files.iter().flatten().find_map(|&(file, shift)| {
            shift.map(|shift| Location {
                file,
                span: Span { start: shift.start, end: shift.new_end },
            })
        })
    }
}

/// Whether two places overlap or meet.
pub fn touch(one: Location, other: Location) -> bool {
    one.file == other.file && one.span.start <= other.span.end && other.span.start <= one.span.end
}

impl Shift {
    fn between(old: &str, new: &str) -> Option<Shift> {
        let (old, new) = (old.as_bytes(), new.as_bytes());
        let shorter = old.len().min(new.len());
        let mut start = common(old.chunks(BLOCK).zip(new.chunks(BLOCK)), |a, b| {
            a.iter().zip(b).take_while(|(a, b)| a == b).count()
        });
        let suffix = common(old.rchunks(BLOCK).zip(new.rchunks(BLOCK)), |a, b| {
            a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
        });
        // A line added above a similar one could be placed anywhere in what the two share. To place
        // it at the start of a line leaves its neighbours whole.
        if start + suffix > shorter {
            let earliest = (shorter - suffix).saturating_sub(1);
            let line_end = memchr::memrchr2(b'\n', b'\r', &old[earliest..start]);
            start = line_end.map_or(shorter - suffix, |at| earliest + at + 1);
        }
        let suffix = suffix.min(shorter - start);
        let (old_end, new_end) = ((old.len() - suffix) as u32, (new.len() - suffix) as u32);
        let start = start as u32;
        (start < old_end.max(new_end)).then_some(Shift { start, old_end, new_end })
    }

    fn map(self, span: Span) -> Option<Span> {
        let moved = |offset: u32| offset - self.old_end + self.new_end;
        if span.end <= self.start {
            Some(span)
        } else {
            (span.start >= self.old_end)
                .then(|| Span { start: moved(span.start), end: moved(span.end) })
        }
    }

    /// One shift that covers this one and the next.
    fn then(self, next: Shift) -> Shift {
        let end = self.new_end.max(next.old_end);
        Shift {
            start: self.start.min(next.start),
            old_end: end - self.new_end + self.old_end,
            new_end: end - next.old_end + next.new_end,
        }
    }
}

/// Whole blocks compare far faster than their bytes.
const BLOCK: usize = 1024;

fn common<'a>(
    blocks: impl Iterator<Item = (&'a [u8], &'a [u8])>,
    within: impl Fn(&[u8], &[u8]) -> usize,
) -> usize {
    let mut length = 0;
    for (old, new) in blocks {
        if old != new {
            return length + within(old, new);
        }
        length += old.len();
    }
    length
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn a_line_added_above_a_similar_one_leaves_it_whole() {
        let shift = Shift::between("p(a).\np(b).\n", "p(a).\np(c).\np(b).\n").unwrap();
        assert_eq!(shift.map(Span::new(0, 5)), Some(Span::new(0, 5)));
        assert_eq!(shift.map(Span::new(6, 11)), Some(Span::new(12, 17)));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_span_that_survives_keeps_its_text(a in "[ab\n]{0,8}", b in "[ab\n]{0,8}", c in "[ab\n]{0,8}") {
            let (Some(first), Some(second)) = (Shift::between(&a, &b), Shift::between(&b, &c)) else {
                prop_assert!(a == b || b == c);
                return Ok(());
            };
            for span in (0..a.len()).map(|at| Span::new(at, at + 1)) {
                for (shift, text) in [(first, &b), (first.then(second), &c)] {
                    if let Some(moved) = shift.map(span) {
                        prop_assert_eq!(&a[span.range()], &text[moved.range()]);
                    }
                }
            }
        }
    }
}
