//! Reads a text statement by statement, each in the cheapest way that is exact.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::limits::{ERRORS, FILE_BYTES, STATEMENT_BYTES};
use crate::lower::lower;
use crate::parse::Broken;
use crate::reading::fact;
use crate::split::{ADD_PERIODS, split};
use crate::token::{Lexer, TokenKind};
use crate::{Parse, PlainFact, Span, SyntaxError, SyntaxFix, TextEdit, prolog, read_name};

/// A longer statement is no slip of a Prolog programmer, and is not read again for advice.
const ADVISED_BYTES: usize = 4096;

pub(crate) struct Reader<'a> {
    pub(crate) parse: Parse,
    /// The end of the last statement that was read.
    pub(crate) offset: usize,
    lexer: Lexer<'a>,
    signatures: FxHashMap<(Cow<'a, str>, usize), u32>,
    /// Facts come in runs, so the last spelling and arity usually spare a look-up.
    last_signature: (&'a str, usize, u32),
    unlisted: Option<Unlisted>,
}

/// The errors past the limit.
struct Unlisted {
    first: Span,
    count: usize,
    periods: Vec<TextEdit>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(text: &'a str) -> Reader<'a> {
        let mut parse = Parse::empty();
        let mut readable = text;
        if text.len() > FILE_BYTES {
            let message = format!("this file is past the limit of {} MiB", FILE_BYTES >> 20);
            parse.errors.push(SyntaxError::new(Span::default(), message));
            readable = "";
        }
        Reader {
            parse,
            offset: 0,
            lexer: Lexer::new(readable),
            signatures: FxHashMap::default(),
            last_signature: ("", 0, 0),
            unlisted: None,
        }
    }

    /// Reads one statement, or tells that none is left.
    #[inline]
    pub(crate) fn step(&mut self) -> bool {
        let bytes = self.lexer.text.as_bytes();
        let mut start = self.offset;
        while bytes.get(start).is_some_and(u8::is_ascii_whitespace) {
            start += 1;
        }
        self.plain_fact(start) || self.other_statement(start)
    }

    /// All of the parse but its text, which the reader only borrows.
    pub(crate) fn finish(mut self) -> Parse {
        while self.step() {}
        if let Some(Unlisted { first, count, periods }) = self.unlisted {
            let message = format!(
                "{count} more syntax errors from here on are not listed; the limit is {ERRORS}"
            );
            let mut error = SyntaxError::new(first, message);
            if !periods.is_empty() {
                let title = "Add the missing periods from here on".into();
                error.fixes.push(SyntaxFix { title, all_title: Some(ADD_PERIODS), edits: periods });
            }
            self.parse.errors.push(error);
        }
        self.parse
    }

    pub(crate) fn signature(&mut self, name: Cow<'a, str>, arity: usize) -> u32 {
        let signatures = &mut self.parse.signatures;
        *self.signatures.entry((name, arity)).or_insert_with_key(|(name, _)| {
            signatures.push((name.to_string(), arity));
            signatures.len() as u32 - 1
        })
    }

    pub(crate) fn report(&mut self, error: SyntaxError) {
        if self.parse.errors.len() < ERRORS {
            return self.parse.errors.push(error);
        }
        let unlisted =
            self.unlisted.get_or_insert(Unlisted { first: error.span, count: 0, periods: vec![] });
        unlisted.count += 1;
        let periods = error.fixes.into_iter().filter(|fix| fix.all_title == Some(ADD_PERIODS));
        unlisted.periods.extend(periods.flat_map(|fix| fix.edits));
    }

    #[inline]
    fn plain_fact(&mut self, start: usize) -> bool {
        let Some(fact) = fact::scan(self.lexer.text, start) else { return false };
        let (name, arity, mut signature) = self.last_signature;
        if (name, arity) != (fact.name, fact.arity) {
            signature = self.signature(read_name(fact.name), fact.arity);
            self.last_signature = (fact.name, fact.arity, signature);
        }
        self.parse.facts.push(PlainFact { span: Span::new(start, fact.end), signature });
        self.offset = fact.end;
        true
    }

    fn other_statement(&mut self, offset: usize) -> bool {
        self.lexer.reach = 0;
        let first = self.lexer.significant(offset);
        let start = first.span.start as usize;
        if first.kind == TokenKind::End {
            return false;
        } else if start > offset && self.plain_fact(start) {
            return true;
        }
        let (span, mut errors) = split(&mut self.lexer, first);
        self.offset = span.end as usize;
        if errors.is_empty() && span.range().len() > STATEMENT_BYTES {
            let limit = STATEMENT_BYTES >> 20;
            let message = format!("this statement is past the limit of {limit} MiB");
            errors.push(SyntaxError::new(first.span, message));
        } else if errors.is_empty() {
            match lower(self.lexer.text, span) {
                Ok(statement) => self.parse.statements.push(statement),
                Err(error) => errors.push(error),
            }
        }
        if let Some(first) = errors.first_mut() {
            if span.range().len() <= ADVISED_BYTES
                && let Some(better) = prolog::advise(self.lexer.text, span, first)
            {
                *first = better;
            }
            let lookahead = self.lexer.reach.saturating_sub(self.offset);
            self.parse.broken.push(Broken { span, lookahead: lookahead.min(FILE_BYTES) as u32 });
            errors.into_iter().for_each(|error| self.report(error));
        }
        true
    }
}
