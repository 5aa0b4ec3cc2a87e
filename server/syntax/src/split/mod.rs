//! Finds where a statement ends. A broken one ends as early as it can, to spoil only itself.

mod errors;
mod outline;

pub(crate) use errors::{ADD_PERIODS, too_deep};

use self::outline::{Fault, Outline, outline};
use crate::token::TokenKind::*;
use crate::token::{Lexer, Token, is_space};
use crate::{Span, SyntaxError};

const NO_LIMIT: u32 = u32::MAX;

/// The statement that begins with `first`, and its errors. Without errors it fits the grammar.
pub(crate) fn split(lexer: &mut Lexer<'_>, first: Token) -> (Span, Vec<SyntaxError>) {
    let whole = outline(lexer, first, NO_LIMIT);
    let (last, outline, error) = match whole.fault {
        None => (whole.last, whole, None),
        Some((found, fault)) => {
            let indent = indentation(lexer.text, first).unwrap_or(0);
            let (last, outline, error) =
                Recovery { lexer, first, indent }.recover(whole, found, fault);
            (last, outline, Some(error))
        }
    };
    let curly = outline.curly_quotes.iter().map(|&span| errors::curly_quotes(lexer.text, span));
    (first.span.cover(last.span), curly.chain(error).collect())
}

/// The last token of a broken statement, the outline of its sound part, and its error.
type Recovered = (Token, Outline, SyntaxError);

/// Layout is the only evidence of where a broken statement was meant to end.
struct Recovery<'a, 'text> {
    lexer: &'a mut Lexer<'text>,
    first: Token,
    indent: usize,
}

impl Recovery<'_, '_> {
    fn recover(&mut self, whole: Outline, found: Token, fault: Fault) -> Recovered {
        if let Some(shorter) = self.cut_earlier(&whole, found) {
            return shorter;
        }
        if fault == Fault::NoPeriod
            && let Some((last, error)) = self.missing_separator(&whole, found)
        {
            return (last, whole, error);
        }
        let cut = found != self.first && (found.kind == End || self.starts_afresh(found));
        let found = if cut { Token { kind: End, ..found } } else { found };
        let error = errors::unexpected(self.lexer.text, &whole, found, fault);
        (if cut { whole.last } else { self.skip_from(found) }, whole, error)
    }

    /// Ends the statement before a line that it took in, where that line reads better alone.
    fn cut_earlier(&mut self, whole: &Outline, found: Token) -> Option<Recovered> {
        let lines = self.fresh_lines(found);
        if let Some(&(_, line)) = lines.iter().find(|(before, _)| before.kind.ends_operand()) {
            let head = outline(self.lexer, self.first, line.span.start);
            if matches!(head.fault, Some((_, Fault::NoPeriod))) {
                let error = errors::missing_period(head.last, None);
                return Some((head.last, head, error));
            }
        }
        let inside_bracket = whole.open.first().and_then(|bracket| {
            lines.iter().find(|(_, line)| line.span.start > bracket.span.start)
        });
        let &(_, line) = inside_bracket
            .into_iter()
            .chain(lines.last())
            .find(|(_, line)| outline(self.lexer, *line, NO_LIMIT).fault.is_none())?;
        let head = outline(self.lexer, self.first, line.span.start);
        let (end, fault) = head.fault?;
        let error = errors::unexpected(self.lexer.text, &head, end, fault);
        Some((head.last, head, error))
    }

    /// The tokens before `end` that could begin a new statement, each after the one before it.
    fn fresh_lines(&mut self, end: Token) -> Vec<(Token, Token)> {
        let mut lines = Vec::new();
        let mut before = self.first;
        while before.span.end < end.span.start {
            let token = self.lexer.after(before);
            if token != end && self.starts_afresh(token) {
                lines.push((before, token));
            }
            before = token;
        }
        lines
    }

    /// Tells a forgotten period from a forgotten comma and from a stray token.
    fn missing_separator(&mut self, whole: &Outline, found: Token) -> Option<(Token, SyntaxError)> {
        let text = self.lexer.text;
        let new_line =
            text[whole.last.span.end as usize..found.span.start as usize].contains(['\n', '\r']);
        if !new_line && let Some(closer) = self.margin_note(found) {
            return Some((closer, errors::missing_period(whole.last, Some(found))));
        }
        let ends = if found.kind == End {
            true
        } else if !starts_statement(found) {
            false
        } else if new_line {
            whole.simple || self.starts_afresh(found) || self.line_has_if(found)
        } else {
            let facts_in_a_row =
                whole.simple && whole.last.kind == CloseParen && found.kind == Name;
            found.kind == Directive || facts_in_a_row && self.lexer.after(found).kind == OpenParen
        };
        if ends {
            Some((whole.last, errors::missing_period(whole.last, None)))
        } else if new_line && starts_statement(found) {
            Some((self.skip_from(found), errors::missing_comma(whole.last)))
        } else {
            None
        }
    }

    /// The closing bracket of a note such as `(ic1)` that ends a line of a printed listing.
    fn margin_note(&mut self, opener: Token) -> Option<Token> {
        let text = self.lexer.text;
        if opener.kind != OpenParen || !text[..opener.span.start as usize].ends_with(is_space) {
            return None;
        }
        let mut token = self.lexer.after(opener);
        while matches!(token.kind, Name | Variable | Number | Minus) {
            token = self.lexer.after(token);
        }
        let next = self.lexer.after(token);
        let one_line = !text[opener.span.cover(token.span).range()].contains(['\n', '\r']);
        let ends_line = next.kind == End || indentation(text, next).is_some();
        (token.kind == CloseParen && one_line && ends_line).then_some(token)
    }

    fn line_has_if(&mut self, mut token: Token) -> bool {
        while !matches!(token.kind, If | Query | Directive) {
            token = self.lexer.after(token);
            if matches!(token.kind, End | Period) || indentation(self.lexer.text, token).is_some() {
                return false;
            }
        }
        true
    }

    /// The last token of the statement that holds a stray token.
    fn skip_from(&mut self, mut token: Token) -> Token {
        loop {
            let next = self.lexer.after(token);
            let text = token.text(self.lexer.text);
            let ends = match token.kind {
                // The period in `p(example.org)` ends nothing.
                Period => next.span.start > token.span.end,
                UnclosedQuote => text.trim_end().ends_with('.') || self.starts_afresh(next),
                UnclosedComment => token == self.first || self.starts_afresh(next),
                Comma | And | Or | Implies | Iff | If => {
                    next.kind == Directive && self.starts_afresh(next)
                }
                _ => self.starts_afresh(next),
            };
            if ends || next.kind == End {
                return token;
            }
            token = next;
        }
    }

    /// Whether a token could begin a statement, on a line that is no deeper than this one's first.
    fn starts_afresh(&self, token: Token) -> bool {
        starts_statement(token)
            && indentation(self.lexer.text, token).is_some_and(|indent| indent <= self.indent)
    }
}

fn starts_statement(token: Token) -> bool {
    token.kind.is_name()
        || matches!(
            token.kind,
            Variable | Number | Directive | Function | OpenParen | Not | If | Query | Quantifier
        )
}

/// How far a token is indented, if it is the first on its line.
fn indentation(text: &str, token: Token) -> Option<usize> {
    let mut indent = 0;
    for character in text[..token.span.start as usize].chars().rev() {
        match character {
            '\n' | '\r' => break,
            '\u{feff}' => {}
            _ if is_space(character) => indent += 1,
            _ => return None,
        }
    }
    Some(indent)
}
