//! Switches statements between the ASCII and the Unicode spellings.

use crate::ast::Comparison::{AtLeast, AtMost, Different};
use crate::format::spacing;
use crate::token::TokenKind::*;
use crate::{Role, Span, TextEdit, Token, Word, read_name, words};

/// The edits that spell a sound statement in ASCII, subscript digits included.
pub fn to_ascii(text: &str, statement: Span) -> Vec<TextEdit> {
    respell(text, statement, |word| {
        let old = word.token.text(text);
        let new = match word.token.kind {
            _ if old.is_ascii() => return None,
            Name | Variable => read_name(old).into_owned(),
            _ => spellings(word, old)?.0.into(),
        };
        (new != old).then_some(new)
    })
}

/// The edits that spell a sound statement's connectives and comparisons in Unicode.
pub fn to_unicode(text: &str, statement: Span) -> Vec<TextEdit> {
    respell(text, statement, |word| {
        let old = word.token.text(text);
        old.is_ascii().then(|| spellings(word, old))?.map(|(_, unicode)| unicode.into())
    })
}

fn spellings(word: Word, text: &str) -> Option<(&'static str, &'static str)> {
    Some(match (word.role, word.token.kind, text) {
        (Role::Infix, Comma | And, _) => (",", "∧"),
        (Role::Infix, Or, _) => (";", "∨"),
        (Role::Infix, Implies, _) => ("->", "→"),
        (Role::Infix, Iff, _) => ("<->", "↔"),
        (Role::Infix, If, _) => (":-", "←"),
        (Role::Infix, Compare(Different), _) => ("\\=", "≠"),
        (Role::Infix, Compare(AtMost), _) => ("=<", "≤"),
        (Role::Infix, Compare(AtLeast), _) => (">=", "≥"),
        (Role::Prefix, _, "not" | "\\+" | "¬") => ("not", "¬"),
        (Role::Prefix, _, "forall" | "∀") => ("forall", "∀"),
        (Role::Prefix, _, "exists" | "∃") => ("exists", "∃"),
        _ => return None,
    })
}

/// Replaces words, and spaces each new operator as the formatter would.
fn respell(text: &str, statement: Span, new: impl Fn(Word) -> Option<String>) -> Vec<TextEdit> {
    let words = words(text, statement);
    let spellings: Vec<Option<String>> = words.iter().map(|&word| new(word)).collect();
    let is_new_operator = |index: usize| {
        spellings[index].is_some() && matches!(words[index].role, Role::Infix | Role::Prefix)
    };
    let mut edits = Vec::new();
    for (index, word) in words.iter().enumerate() {
        if index > 0 && (is_new_operator(index - 1) || is_new_operator(index)) {
            let gap = Span { start: words[index - 1].token.span.end, end: word.token.span.start };
            let [left, right] = [index - 1, index].map(|at| (words[at], spellings[at].as_deref()));
            let space = new_spacing(text, left, right);
            if !text[gap.range()].contains(['\n', '\r']) && &text[gap.range()] != space {
                edits.push(TextEdit { span: gap, text: space.into() });
            }
        }
        edits.extend(spellings[index].clone().map(|text| TextEdit { span: word.token.span, text }));
    }
    edits
}

fn new_spacing(
    text: &str,
    left: (Word, Option<&str>),
    right: (Word, Option<&str>),
) -> &'static str {
    let kind = match right.1 {
        Some(",") => Comma,
        Some("∧") => And,
        _ => right.0.token.kind,
    };
    match left.1 {
        Some("not" | "forall" | "exists") => " ",
        Some("¬" | "∀" | "∃") if kind != Comment => "",
        _ => spacing(text, left.0, Word { token: Token { kind, ..right.0.token }, ..right.0 }),
    }
}
