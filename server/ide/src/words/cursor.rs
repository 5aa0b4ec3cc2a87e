//! What could be typed at a cursor. A stand-in name is put there, and its role is the answer.

use alp_syntax::{Parse, Role, Span, Token, TokenKind, Word, tokens};
use alp_theory::FileId;

use super::sentence::Sentence;

pub(crate) struct Cursor {
    /// The word that is being typed, up to the cursor; a quoted one to its end.
    pub(crate) typed: Span,
    /// The statement up to `typed`, and then the stand-in.
    source: String,
    file: FileId,
    /// The whole statement, as far as it is written.
    pub(crate) statement: Span,
}

impl Cursor {
    /// `None` in a comment.
    pub(crate) fn new(parse: &Parse, file: FileId, offset: u32) -> Option<Cursor> {
        let text = parse.text();
        let near = parse.span_before(offset);
        let from = Span::new(near.map_or(0, |span| span.start as usize), text.len());
        let before: Vec<Token> =
            tokens(text, from).take_while(|it| it.span.start < offset).collect();
        let here = Span { start: offset, end: offset };
        let typed = match before.last().filter(|token| offset <= token.span.end) {
            Some(&token) if is_in_comment(token, text, offset) => return None,
            Some(&Token { kind: TokenKind::Quoted, span }) if offset < span.end => span,
            Some(&token) if is_word(token, text) => Span { end: offset, ..token.span },
            _ => here,
        };
        let last =
            before.iter().rfind(|it| it.span.end <= typed.start && it.kind != TokenKind::Comment);
        let statement = near.filter(|span| {
            let gap = &text[span.end.min(typed.start) as usize..typed.start as usize];
            let goes_on = |last: &Token| match last.kind {
                TokenKind::Period => false,
                kind => !kind.ends_operand() || !gap.ends_with(['\n', '\r']),
            };
            typed.start < span.end || parse.is_broken(*span) && last.is_some_and(goes_on)
        });
        let statement = statement.unwrap_or(typed);
        let source = format!("{} x", &text[statement.start as usize..typed.start as usize]);
        Some(Cursor { typed, source, file, statement })
    }

    /// The statement so far. Its last word is the stand-in.
    pub(crate) fn sentence(&self) -> Sentence<'_> {
        Sentence::new(self.file, &self.source, Span::new(0, self.source.len()))
    }
}

/// Whether a term or a literal ends right before the last word.
pub(crate) fn follows_operand(words: &[Word]) -> bool {
    let before = words.iter().rev().skip(1).find(|word| word.token.kind != TokenKind::Comment);
    before.is_some_and(|word| {
        word.token.kind.ends_operand()
            && !matches!(word.role, Role::Prefix | Role::Infix | Role::Binder)
    })
}

fn is_in_comment(token: Token, text: &str, offset: u32) -> bool {
    match token.kind {
        TokenKind::Comment => offset < token.span.end || token.text(text).starts_with('%'),
        kind => kind == TokenKind::UnclosedComment,
    }
}

fn is_word(token: Token, text: &str) -> bool {
    use TokenKind::*;
    matches!(token.kind, Name | Variable | Wildcard | Number | Directive | Function | UnclosedQuote)
        || token.text(text) == "#"
}
