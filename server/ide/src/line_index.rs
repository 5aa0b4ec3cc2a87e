//! Offsets as lines and back. A line ends at LF, CRLF or a lone CR, and at nothing else.

use alp_syntax::Span;

/// Lines count from 0.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let bytes = text.as_bytes();
        let mut starts = Vec::with_capacity(bytes.len() / 16 + 1);
        starts.push(0);
        let mut note = |at: usize| {
            if bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')) {
                starts.push(at as u32 + 1);
            }
        };
        // This runs at each keystroke, and a search for every end would cost more: lines of facts are short.
        let (words, rest) = bytes.as_chunks::<8>();
        for (index, &word) in words.iter().enumerate() {
            let mut controls = bytes_below_14(u64::from_le_bytes(word));
            while controls != 0 {
                note(8 * index + controls.trailing_zeros() as usize / 8);
                controls &= controls - 1;
            }
        }
        (bytes.len() - rest.len()..bytes.len()).for_each(note);
        LineIndex { starts }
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
}

/// Sets the top bit of each byte that may be CR or LF, and perhaps of the bytes after one.
fn bytes_below_14(word: u64) -> u64 {
    const EACH: u64 = u64::MAX / 255;
    word.wrapping_sub(14 * EACH) & !word & (0x80 * EACH)
}

#[cfg(test)]
mod tests {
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
}
