//! Offsets as lines and back. A line ends at LF, CRLF or a lone CR, and at nothing else.

use std::ops::Range;

use crate::{Difference, Span};

/// Lines count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    starts: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let mut index = LineIndex { starts: vec![0] };
        index.scan(text, 0..text.len());
        index
    }

    /// At least 1: the empty rest after a final line end is a line.
    pub fn line_count(&self) -> u32 {
        self.starts.len() as u32
    }

    pub fn line_of(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    /// A line without its ending. One past the last is the empty span at the end of the text.
    pub fn line_span(&self, text: &str, line: u32) -> Span {
        let start_of = |line: usize| self.starts.get(line).map_or(text.len(), |&at| at as usize);
        let (start, end) = (start_of(line as usize), start_of(line as usize + 1));
        Span::new(start, start + text[start..end].trim_end_matches(['\n', '\r']).len())
    }

    /// The line and the column for people: both from 1, and the column in characters.
    pub fn line_column(&self, text: &str, offset: u32) -> (u32, u32) {
        let line = self.line_of(offset);
        let before = self.starts[line as usize] as usize..text.floor_char_boundary(offset as usize);
        (line + 1, text[before].chars().count() as u32 + 1)
    }

    /// The index of a later version of the text.
    pub(crate) fn edited(&self, text: &str, difference: Difference) -> LineIndex {
        // Whether a line starts at an offset depends on the bytes to either side of it.
        let kept = self.starts.partition_point(|&start| start < difference.start).max(1);
        let moved = self.starts.partition_point(|&start| start <= difference.old_end);
        let mut index = LineIndex { starts: Vec::with_capacity(self.starts.len() + 1) };
        index.starts.extend(&self.starts[..kept]);
        index.scan(text, difference.start.saturating_sub(1) as usize..difference.new_end as usize);
        index.starts.extend(self.starts[moved..].iter().map(|&start| difference.moved(start)));
        index
    }

    /// Adds the lines that follow the line ends in a part of the text.
    fn scan(&mut self, text: &str, part: Range<usize>) {
        let bytes = text.as_bytes();
        let ends =
            memchr::memchr2_iter(b'\n', b'\r', &bytes[part.clone()]).map(|at| part.start + at);
        let is_last = |&at: &usize| !bytes[at..].starts_with(b"\r\n");
        self.starts.extend(ends.filter(is_last).map(|at| at as u32 + 1));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn only_lf_crlf_and_cr_end_a_line() {
        let text = "a\r\n∀b\rc\u{2028}\u{c}d\n";
        let index = LineIndex::new(text);
        let lines: Vec<&str> =
            (0..5).map(|line| &text[index.line_span(text, line).range()]).collect();
        assert_eq!(lines, ["a", "∀b", "c\u{2028}\u{c}d", "", ""]);
        assert_eq!(index.line_count(), 4);
        assert_eq!(index.line_column(text, 6), (2, 2));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..ProptestConfig::default() })]

        #[test]
        fn an_edited_index_is_the_new_one(old in "[a\r\n]{0,6}", new in "[a\r\n]{0,6}") {
            let edited = LineIndex::new(&old).edited(&new, Difference::between(&old, &new));
            prop_assert_eq!(edited, LineIndex::new(&new));
        }
    }
}
