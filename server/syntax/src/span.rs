//! Places in a text, and edits to it.

use std::ops::Range;

/// A range of bytes, counted from the start of the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether a cursor at `offset` is in the span or at either end of it.
    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    /// The smallest span that holds both.
    pub fn cover(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// Replaces the text of `span`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub span: Span,
    pub text: String,
}

impl TextEdit {
    /// Applies edits that do not overlap. Insertions at one place keep their order.
    pub fn apply_all(edits: &[TextEdit], text: &str) -> String {
        TextEdit::apply_within(edits, text, Span::new(0, text.len()))
    }

    /// What one part of a text becomes under edits that all lie in it.
    pub fn apply_within<'a>(
        edits: impl IntoIterator<Item = &'a TextEdit>,
        text: &str,
        part: Span,
    ) -> String {
        let mut ordered: Vec<&TextEdit> = edits.into_iter().collect();
        ordered.sort_by_key(|edit| edit.span);
        let mut result = String::with_capacity(part.range().len());
        let mut done = part.start as usize;
        for edit in ordered {
            result.push_str(&text[done..edit.span.start as usize]);
            result.push_str(&edit.text);
            done = edit.span.end as usize;
        }
        result + &text[done..part.end as usize]
    }
}
