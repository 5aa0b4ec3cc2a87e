//! The one place where the protocol's lines and columns meet byte offsets.

use alp_syntax::{Difference, LineIndex, Span};
use lsp_types::{Position, PositionEncodingKind, Range, TextDocumentContentChangeEvent};
use ropey::Rope;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

/// A text with what it takes to convert places in it.
#[derive(Clone, Copy)]
pub(super) struct Positions<'a> {
    pub(super) text: &'a str,
    pub(super) lines: &'a LineIndex,
    pub(super) encoding: Encoding,
}

impl Encoding {
    /// The client's first choice that the server knows.
    pub(super) fn negotiate(offered: &[PositionEncodingKind]) -> Encoding {
        let known = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];
        let find = |kind: &PositionEncodingKind| {
            known.into_iter().find(|encoding| encoding.kind() == *kind)
        };
        offered.iter().find_map(find).unwrap_or_default()
    }

    pub(super) fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    pub(super) fn width(self, text: &str) -> u32 {
        if self == Encoding::Utf8 || text.is_ascii() {
            return text.len() as u32;
        }
        text.chars().map(|character| self.units(character)).sum()
    }

    /// Applies one change of the client's, and says where it fell.
    pub(super) fn edit(
        self,
        rope: &mut Rope,
        change: &TextDocumentContentChangeEvent,
    ) -> Difference {
        let replaced = |start: usize, end: usize| Difference {
            start: start as u32,
            old_end: end as u32,
            new_end: (start + change.text.len()) as u32,
        };
        let Some(range) = change.range else {
            return replaced(0, std::mem::replace(rope, Rope::from_str(&change.text)).len_bytes());
        };
        let index = |position: Position| {
            let line = position.line as usize;
            rope.get_line(line).map_or(rope.len_chars(), |text| {
                let text = text.chars().take_while(|character| !matches!(character, '\n' | '\r'));
                rope.line_to_char(line) + self.before(text, position.character).count()
            })
        };
        let (start, end) = (index(range.start), index(range.end));
        let (start, end) = (start.min(end), start.max(end));
        let difference = replaced(rope.char_to_byte(start), rope.char_to_byte(end));
        rope.remove(start..end);
        rope.insert(start, &change.text);
        difference
    }

    /// A range that counts only the lines that end in LF, as the protocol would count it.
    pub(super) fn recount(self, text: &str, range: Range) -> Range {
        let span = Positions { text, lines: &lines_at_lf(text), encoding: self }.span(range);
        Positions { text, lines: &LineIndex::new(text), encoding: self }.range(span)
    }

    /// The characters of a line before a column. A column inside a character stands before it, and
    /// one past the end of the line stands at its end.
    fn before(self, line: impl Iterator<Item = char>, column: u32) -> impl Iterator<Item = char> {
        let mut width = 0;
        line.take_while(move |&character| {
            width += self.units(character);
            width <= column
        })
    }

    fn units(self, character: char) -> u32 {
        match self {
            Encoding::Utf8 => character.len_utf8() as u32,
            Encoding::Utf16 => character.len_utf16() as u32,
            Encoding::Utf32 => 1,
        }
    }
}

impl Positions<'_> {
    pub(super) fn offset(self, position: Position) -> u32 {
        let line = self.lines.line_span(self.text, position.line);
        let before = self.encoding.before(self.text[line.range()].chars(), position.character);
        line.start + before.map(|character| character.len_utf8() as u32).sum::<u32>()
    }

    pub(super) fn span(self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span { start: start.min(end), end: start.max(end) }
    }

    pub(super) fn position(self, offset: u32) -> Position {
        self.range(Span { start: offset, end: offset }).start
    }

    pub(super) fn range(self, span: Span) -> Range {
        let line = self.lines.line_of(span.start);
        let text = self.lines.line_span(self.text, line);
        let on_line = |offset: u32| {
            let offset = self.text.floor_char_boundary(offset.min(text.end) as usize);
            Position::new(line, self.encoding.width(&self.text[text.start as usize..offset]))
        };
        let is_on_one_line = span.end <= text.end.max(span.start);
        let end = if is_on_one_line { on_line(span.end) } else { self.position(span.end) };
        Range::new(on_line(span.start), end)
    }
}

/// The protocol ends a line at a CR that no LF follows, and many editors do not.
pub(super) fn has_lone_cr(text: &str) -> bool {
    text.match_indices('\r').any(|(at, _)| !text[at..].starts_with("\r\n"))
}

/// The lines as such an editor counts them.
pub(super) fn lines_at_lf(text: &str) -> LineIndex {
    LineIndex::new(&text.replace('\r', " "))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const TEXT: &str = "[a∀𝒜é\r\n\u{c}\u{2028}\u{85}]{0,24}";

    fn encodings() -> impl Strategy<Value = Encoding> {
        prop::sample::select(vec![Encoding::Utf8, Encoding::Utf16, Encoding::Utf32])
    }

    fn positions() -> impl Strategy<Value = Position> {
        (0..8u32, 0..12u32).prop_map(|(line, column)| Position::new(line, column))
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn an_offset_comes_back_from_its_position(text in TEXT, encoding in encodings()) {
            let lines = LineIndex::new(&text);
            let positions = Positions { text: &text, lines: &lines, encoding };
            for offset in text.char_indices().map(|(at, _)| at).chain([text.len()]) {
                let in_line_end = text[..offset].ends_with('\r') && text[offset..].starts_with('\n');
                let back = positions.offset(positions.position(offset as u32));
                prop_assert_eq!(back as usize, offset - usize::from(in_line_end));
            }
        }

        #[test]
        fn the_rope_and_the_line_index_agree(
            mut text in TEXT, new in TEXT, start in positions(), end in positions(), encoding in encodings(),
        ) {
            let range = Range::new(start, end);
            let mut rope = Rope::from_str(&text);
            let span = Positions { text: &text, lines: &LineIndex::new(&text), encoding }.span(range);
            text.replace_range(span.range(), &new);
            let change = TextDocumentContentChangeEvent { range: Some(range), range_length: None, text: new };
            let Difference { start, old_end, new_end } = encoding.edit(&mut rope, &change);
            prop_assert_eq!(Span { start, end: old_end }, span);
            prop_assert_eq!(&text[start as usize..new_end as usize], &change.text);
            prop_assert_eq!(rope.to_string(), text);
        }
    }
}
