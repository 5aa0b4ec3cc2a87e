//! A tight scanner for plain ground facts, which are too many to give each a syntax tree.
//!
//! It declines whatever it is unsure of, and the grammar then reads the statement.

use crate::prolog::declares_abducibles;
use crate::symbol::{is_reserved, name_end, read_name, starts_symbol, unquote};
use crate::token::{number_end, quoted_end};
use crate::{Constant, FactPart, Number, Span};

/// Deeper terms are rare, and the grammar's path enforces the limit.
const DEEPEST: usize = 32;
/// A number of this many bytes fits an `i64`, and so needs no check.
const SHORT_NUMBER: usize = 18;

pub(crate) struct ScannedFact<'a> {
    /// As it is spelt.
    pub(crate) name: &'a str,
    pub(crate) arity: usize,
    pub(crate) end: usize,
}

/// Reads the plain fact that starts at an offset, if one does.
#[inline]
pub(crate) fn scan(text: &str, start: usize) -> Option<ScannedFact<'_>> {
    Scanner { text, at: start, emit: |_, _| {} }.fact()
}

/// Visits the parts of a fact that `scan` has accepted.
#[inline]
pub(crate) fn visit<'a>(text: &'a str, start: usize, mut visit: impl FnMut(FactPart<'a>, Span)) {
    let emit = |piece, span: Span| {
        let token = &text[span.range()];
        let part = match piece {
            Piece::Constant => FactPart::Constant(constant(token)),
            Piece::Compound(arity) => FactPart::Compound(read_name(token), arity),
            Piece::Time => FactPart::Time(constant(token)),
        };
        visit(part, span);
    };
    Scanner { text, at: start, emit }.fact();
}

enum Piece {
    Constant,
    Compound(usize),
    Time,
}

struct Scanner<'a, Emit> {
    text: &'a str,
    at: usize,
    emit: Emit,
}

impl<'a, Emit: FnMut(Piece, Span)> Scanner<'a, Emit> {
    #[inline]
    fn fact(&mut self) -> Option<ScannedFact<'a>> {
        let name = &self.text[self.name()?.range()];
        let arity = if self.eat(b'(') { self.arguments(1)? } else { 0 };
        if self.eat(b'@') {
            self.skip_space();
            let span = self.number().or_else(|| self.name())?;
            (self.emit)(Piece::Time, span);
        }
        let ends = self.eat(b'.') && self.peek() != b'.';
        let special = match (&*read_name(name), arity) {
            ("defined", 1) | ("true" | "false", 0) => true,
            (name, arity) => arity == 1 && declares_abducibles(name),
        };
        (ends && !special && !is_reserved(name)).then_some(ScannedFact {
            name,
            arity,
            end: self.at,
        })
    }

    /// Reads up to the closing bracket, and counts the arguments.
    fn arguments(&mut self, depth: usize) -> Option<usize> {
        let mut arity = 0;
        loop {
            self.skip_space();
            self.term(depth)?;
            arity += 1;
            if !self.eat(b',') {
                return self.eat(b')').then_some(arity);
            }
        }
    }

    #[inline(always)]
    fn term(&mut self, depth: usize) -> Option<()> {
        if let Some(span) = self.number() {
            (self.emit)(Piece::Constant, span);
            return Some(());
        }
        let span = self.name()?;
        if !self.eat(b'(') {
            (self.emit)(Piece::Constant, span);
        } else if depth < DEEPEST && read_name(&self.text[span.range()]) != "abs" {
            let arity = self.arguments(depth + 1)?;
            (self.emit)(Piece::Compound(arity), span);
        } else {
            return None;
        }
        Some(())
    }

    #[inline(always)]
    fn name(&mut self) -> Option<Span> {
        let start = self.at;
        self.at = match self.peek() {
            b'a'..=b'z' => name_end(self.text, start + 1),
            b'"' | b'\'' => {
                let end = quoted_end(self.text.as_bytes(), start)?;
                unquote(&self.text[start..end]).ok()?;
                end
            }
            _ if self.text[start..].starts_with(starts_symbol) => name_end(self.text, start),
            _ => return None,
        };
        Some(Span::new(start, self.at))
    }

    #[inline(always)]
    fn number(&mut self) -> Option<Span> {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        let end = match bytes[start..] {
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => number_end(bytes, start + 1),
            _ => return None,
        };
        if end - start > SHORT_NUMBER {
            Number::parse(&self.text[start..end])?;
        }
        self.at = end;
        Some(Span::new(start, end))
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        if self.peek() != byte {
            self.skip_space();
        }
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    #[inline(always)]
    fn skip_space(&mut self) {
        while self.peek().is_ascii_whitespace() {
            self.at += 1;
        }
    }

    #[inline(always)]
    fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }
}

#[inline]
fn constant(token: &str) -> Constant<'_> {
    if !matches!(token.as_bytes()[0], b'0'..=b'9' | b'-') {
        return Constant::Symbol(read_name(token));
    }
    let small = token.parse::<i64>().ok().map(|value| Number::integer(value.into()));
    Constant::Number(small.or_else(|| Number::parse(token)).expect("the scanner checked it"))
}
