//! The three marks of a CSV file, and a cell's text with and without them.

use std::borrow::Cow;

use crate::{Layout, Mark};

/// Each is an ASCII character.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dialect {
    pub(crate) delimiter: u8,
    pub(crate) quote: Option<u8>,
    /// It makes plain text of a mark or a line break after it. Before anything else it is itself.
    pub(crate) escape: Option<u8>,
}

impl Dialect {
    pub(super) fn new(delimiter: u8, layout: &Layout) -> Dialect {
        let byte = |mark| match mark {
            Mark::Character(byte) => Some(byte),
            Mark::Absent => None,
        };
        let quote = layout.quote.map_or(Some(b'"'), byte);
        // A quote that escapes a quote is the usual doubling.
        let escape = layout.escape.and_then(byte).filter(|&escape| Some(escape) != quote);
        Dialect { delimiter, quote, escape }
    }

    pub(super) fn is_sound(self) -> bool {
        ![self.quote, self.escape].contains(&Some(self.delimiter))
    }

    /// How many bytes of `rest` an escape at its start covers, itself included. 0 if there is none.
    #[inline]
    pub(super) fn escaped(self, rest: &[u8]) -> usize {
        match *rest {
            [first, ..] if Some(first) != self.escape => 0,
            [_, b'\r', b'\n', ..] => 3,
            [_, next, ..] if self.is_special(next) => 2,
            _ => 0,
        }
    }

    /// The value of what stands between quotes, or in an unquoted cell. A line break is LF.
    #[inline]
    pub(super) fn unescape(self, text: &str, is_quoted: bool) -> Cow<'_, str> {
        let quote = self.quote.filter(|_| is_quoted);
        let is_marked = |byte| byte == b'\r' || [quote, self.escape].contains(&Some(byte));
        if !(is_quoted || self.escape.is_some()) || !text.bytes().any(is_marked) {
            return text.into();
        }
        let (mut value, mut chars) = (String::with_capacity(text.len()), text.chars());
        loop {
            let rest = chars.as_str().as_bytes();
            if self.escaped(rest) > 0 || quote.is_some_and(|quote| rest.starts_with(&[quote; 2])) {
                chars.next();
            }
            match chars.next() {
                Some('\r') if chars.as_str().starts_with('\n') => {}
                Some('\r') => value.push('\n'),
                Some(c) => value.push(c),
                None => return value.into(),
            }
        }
    }

    /// A value as it must stand in a cell. `None` where the file has no marks to protect it with.
    pub(super) fn spell(self, value: &str) -> Option<String> {
        let is_special = |c: char| u8::try_from(c).is_ok_and(|byte| self.is_special(byte));
        let Some(quote) = self.quote.map(char::from) else {
            let can_stand =
                value.trim() == value && (self.escape.is_some() || !value.contains(is_special));
            return can_stand.then(|| protect(value, self.escape.map(char::from), is_special));
        };
        // A spreadsheet may split at another delimiter than the file's, and so start a formula.
        let needs_quotes = value.trim() != value
            || value.contains(is_special)
            || value.contains(['\t', '\x1a'])
            || value.contains([',', ';']) && value.contains(['=', '+', '-', '@']);
        let escape = self.escape.map_or(quote, char::from);
        let inner = protect(value, Some(escape), |c| c == quote || c == escape);
        Some(if needs_quotes { format!("{quote}{inner}{quote}") } else { inner })
    }

    fn is_special(self, byte: u8) -> bool {
        [Some(self.delimiter), self.quote, self.escape, Some(b'\n'), Some(b'\r')]
            .contains(&Some(byte))
    }
}

fn protect(value: &str, escape: Option<char>, needs_it: impl Fn(char) -> bool) -> String {
    value.chars().flat_map(|c| escape.filter(|_| needs_it(c)).into_iter().chain([c])).collect()
}
