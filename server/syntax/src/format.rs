//! The formatter. It changes only the white space between tokens, so comments, spellings and
//! meaning are kept by construction, and it keeps the author's line breaks.

use crate::token::TokenKind::*;
use crate::token::is_space;
use crate::{Parse, Role, Span, TextEdit, Token, Word, tokens, words};

const INDENT: &str = "    ";
/// Deeper brackets add no indentation, so that the output stays linear in the input.
const DEEPEST_INDENT: usize = 8;

/// The edits that format a text, in order; none when it is formatted already.
/// A broken statement and the space around it are left alone.
pub fn format(parse: &Parse) -> Vec<TextEdit> {
    let text = parse.text();
    let start = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    let mut formatter = Formatter {
        text,
        line_ending: line_ending(text),
        start: start as u32,
        done: start as u32,
        growth: 0,
        after_broken: false,
        edits: Vec::new(),
    };
    let mut follows_broken = false;
    for span in parse.spans_from(0) {
        formatter.comments_until(span.start);
        let broken = parse.is_broken(span);
        if broken {
            (formatter.done, formatter.after_broken, formatter.growth) = (span.end, true, 0);
        } else {
            // No space will come between the period and a broken statement, so `8 .8` must not become `8.8`.
            let before_digit = text
                .as_bytes()
                .get(span.end as usize)
                .is_some_and(u8::is_ascii_digit)
                && parse.spans_from(span.end + 1).next().is_some_and(|next| parse.is_broken(next));
            formatter.statement(span, follows_broken, before_digit);
        }
        follows_broken = broken;
    }
    formatter.comments_until(text.len() as u32);
    formatter.finish()
}

/// What stands between two words on one line.
pub(crate) fn spacing(text: &str, left: Word, right: Word) -> &'static str {
    let tight = match (left.token.kind, right.token.kind) {
        (Comment, _) | (_, Comment) => false,
        (_, Comma | Period | Colon | Range) | (Range | Function, _) => true,
        (_, Slash) => right.role != Role::Infix,
        (Slash, _) => left.role != Role::Infix,
        _ if left.token.kind.opens() || right.token.kind.closes() => true,
        _ if left.role == Role::Prefix => matches!(left.token.text(text), "-" | "¬" | "∀" | "∃"),
        (Name | Quoted, OpenParen | OpenBrace) => match left.role {
            Role::Predicate(_) | Role::Functor(_) => true,
            Role::Keyword => left.token.text(text) != "trust",
            _ => false,
        },
        _ => false,
    };
    if tight { "" } else { " " }
}

struct Formatter<'a> {
    text: &'a str,
    line_ending: &'static str,
    /// Past the byte-order mark.
    start: u32,
    /// The end of the last token that has its place.
    done: u32,
    /// How many columns the current line has gained so far.
    growth: isize,
    after_broken: bool,
    edits: Vec<TextEdit>,
}

impl Formatter<'_> {
    fn comments_until(&mut self, end: u32) {
        for comment in tokens(self.text, Span { start: self.done, end }) {
            self.place(comment, " ", Some(0));
        }
    }

    /// Indentation tells where a broken statement ends, so the one after it keeps its own.
    fn statement(&mut self, span: Span, keep_indentation: bool, period_apart: bool) {
        let words = words(self.text, span);
        self.place(words[0].token, " ", Some(0));
        let mut depth = 0;
        for pair in words.windows(2) {
            let (left, right) = (pair[0], pair[1]);
            depth += usize::from(left.token.kind.opens());
            depth -= usize::from(right.token.kind.closes());
            let indent = (!keep_indentation).then_some((depth + 1).min(DEEPEST_INDENT));
            let apart = period_apart && right.token.span.end == span.end;
            let inline = if apart { " " } else { spacing(self.text, left, right) };
            self.place(right.token, inline, indent);
        }
    }

    /// Sets the space before a token: `inline` within a line, and `indent` levels on a new one.
    fn place(&mut self, token: Token, inline: &str, indent: Option<usize>) {
        let gap = Span { start: self.done, end: token.span.start };
        let old = &self.text[gap.range()];
        match (line_breaks(old), indent) {
            _ if std::mem::take(&mut self.after_broken) => {}
            _ if gap.start == self.start => self.replace(gap, ""),
            (0, _) => {
                let width = old.chars().count() as isize;
                // A comment that was set apart from its code stays in its column.
                let aligned = token.kind == Comment && width > 1;
                let padding =
                    " ".repeat(if aligned { (width - self.growth).max(2) as usize } else { 0 });
                let new = if aligned { &padding } else { inline };
                self.growth += new.len() as isize - width;
                self.replace(gap, new);
            }
            (_, None) => self.growth = 0,
            (breaks, Some(levels)) => {
                let old_indent =
                    old.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count();
                self.growth = (INDENT.len() * levels) as isize - old_indent as isize;
                if old != self.line_ending || levels > 0 {
                    let new = self.line_ending.repeat(breaks.min(2)) + &INDENT.repeat(levels);
                    self.replace(gap, &new);
                }
            }
        }
        // Space at the end of a line comment belongs to the gap after it.
        self.done =
            token.span.start + token.text(self.text).trim_end_matches(is_space).len() as u32;
    }

    fn finish(mut self) -> Vec<TextEdit> {
        if !self.after_broken {
            let ending = if self.done == self.start { "" } else { self.line_ending };
            self.replace(Span { start: self.done, end: self.text.len() as u32 }, ending);
        }
        self.edits
    }

    fn replace(&mut self, span: Span, new: &str) {
        if &self.text[span.range()] != new {
            self.edits.push(TextEdit { span, text: new.into() });
        }
    }
}

/// The way that a text ends its first line that is not blank.
pub fn line_ending(text: &str) -> &'static str {
    let bytes = text.trim_start_matches(is_space).as_bytes();
    match memchr::memchr2(b'\n', b'\r', bytes).map(|at| &bytes[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

fn line_breaks(space: &str) -> usize {
    let bytes = space.as_bytes();
    let ends_line =
        |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    (0..bytes.len()).filter(ends_line).count()
}
