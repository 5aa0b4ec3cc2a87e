//! The words and the fixes of the errors that the splitter finds.

use super::outline::{Fault, Outline};
use crate::limits::NESTING;
use crate::symbol::{is_invisible, write_quoted};
use crate::token::TokenKind::*;
use crate::token::{DIRECTIVES, Token};
use crate::{Span, SyntaxError, SyntaxFix, TextEdit};

pub(crate) const ADD_PERIODS: &str = "Add all missing periods";

pub(crate) fn too_deep(span: Span) -> SyntaxError {
    SyntaxError::new(span, format!("this nests deeper than the limit of {NESTING} levels"))
}

/// A note in the margin becomes a comment.
pub(super) fn missing_period(last: Token, margin_note: Option<Token>) -> SyntaxError {
    let mut edits = vec![insert(last.span.end, ".")];
    edits.extend(margin_note.map(|opener| insert(opener.span.start, "% ")));
    let fix = SyntaxFix { title: "Add the period".into(), all_title: Some(ADD_PERIODS), edits };
    let error = SyntaxError::new(last.span, "expected a period at the end of this statement");
    SyntaxError { fixes: vec![fix], ..error }
}

pub(super) fn missing_comma(last: Token) -> SyntaxError {
    let mut error = missing_period(last, None).with_fix("Add a comma", insert(last.span.end, ","));
    error.message = "expected `,` or a period at the end of this line".into();
    error
}

pub(super) fn curly_quotes(text: &str, span: Span) -> SyntaxError {
    let mut inside = text[span.range()].chars();
    inside.next();
    inside.next_back();
    let mut straight = String::new();
    write_quoted(&mut straight, inside.as_str());
    let fix = SyntaxFix {
        title: "Use straight quotes".into(),
        all_title: Some("Use straight quotes everywhere"),
        edits: vec![TextEdit { span, text: straight }],
    };
    let error = SyntaxError::new(span, "expected straight quotes (`\"` or `'`), found curly ones");
    SyntaxError { fixes: vec![fix], ..error }
}

pub(super) fn unexpected(text: &str, outline: &Outline, found: Token, fault: Fault) -> SyntaxError {
    let wanted = match fault {
        // The statement may have been cut before the bracket, which then is not its own.
        Fault::TooDeep if found.kind == End => return too_deep(outline.last.span),
        Fault::TooDeep => return too_deep(found.span),
        Fault::UnknownDirective => return unknown_directive(text, found),
        Fault::NoPeriod if found.kind == End => return missing_period(outline.last, None),
        Fault::NoPeriod if outline.simple => "a period",
        Fault::NoPeriod => "`,` or a period",
        Fault::Expected(_) if found == outline.last => "a statement",
        Fault::Expected(wanted) => wanted,
    };
    let error = match found.kind {
        OpenParen if outline.last.kind == Variable => {
            let message = format!(
                "expected a predicate, found the variable {}; start it in lower case, or quote it",
                quote(text, outline.last)
            );
            SyntaxError::new(outline.last.span, message)
        }
        UnclosedQuote => SyntaxError::new(found.span, "expected a closing quote on this line"),
        UnclosedComment => SyntaxError::new(found.span, "expected `*/` to close this comment"),
        End => {
            let last = outline.last;
            SyntaxError::new(last.span, format!("expected {wanted} after {}", quote(text, last)))
        }
        _ => {
            SyntaxError::new(found.span, format!("expected {wanted}, found {}", quote(text, found)))
        }
    };
    with_remedy(error, text, outline, found)
}

/// Adds what is known of the commonest slips.
fn with_remedy(mut error: SyntaxError, text: &str, outline: &Outline, found: Token) -> SyntaxError {
    let spelling = found.text(text);
    let after_operand = found != outline.last && outline.last.kind.ends_operand();
    let next = &text[found.span.end as usize..];
    let mid_word = next.starts_with(char::is_alphanumeric);
    if found.kind == Period && mid_word && !outline.open.is_empty() {
        error.message += "; a symbol with a period in it needs quotes";
    } else if matches!(found.kind, End | Period) {
        if after_operand && !outline.open.is_empty() {
            return close_brackets(error, text, outline, found);
        }
    } else if let Some(ours) = our_spelling(spelling, after_operand, mid_word) {
        error.message += &format!("; write `{}`", ours.trim());
        let edit = TextEdit { span: found.span, text: ours.into() };
        return error.with_fix(format!("Write `{}`", ours.trim()), edit);
    }
    error
}

fn close_brackets(error: SyntaxError, text: &str, outline: &Outline, found: Token) -> SyntaxError {
    let closer = |opener: &Token| match opener.text(text) {
        "(" => ')',
        "[" => ']',
        _ => '}',
    };
    let mut closers: String = outline.open.iter().rev().map(closer).collect();
    if !error.message.contains(&format!("`{}`", &closers[..1])) {
        return error;
    }
    if found.kind == End {
        closers.push('.');
    }
    error.with_fix(format!("Add `{closers}`"), insert(outline.last.span.end, &closers))
}

/// What a user who knows another notation most likely meant.
fn our_spelling(spelling: &str, after_operand: bool, before_word: bool) -> Option<&'static str> {
    Some(match (spelling, after_operand) {
        ("==" | "=:=", true) => "=",
        ("\\==" | "=\\=" | "<>", true) => "\\=",
        ("=>" | "⇒" | "implies", true) => "->",
        ("<=>" | "⇔" | "iff", true) => "<->",
        ("&&" | "and", true) => "&",
        ("||" | "|" | "or", true) => ";",
        ("∈", true) => " in ",
        ("<-", true) if before_word => "< -",
        (":-", true) if before_word => ": -",
        ("−" | "–", _) => "-",
        ("~" | "!", false) => "not ",
        ("//" | "#", false) if !before_word => "%",
        _ => return None,
    })
}

fn unknown_directive(text: &str, found: Token) -> SyntaxError {
    let known = DIRECTIVES.map(|directive| format!("`{directive}`")).join(", ");
    let message = format!("{} is not a directive; expected one of {known}", quote(text, found));
    SyntaxError::new(found.span, message)
}

fn quote(text: &str, token: Token) -> String {
    const LONGEST: usize = 40;
    let spelling = token.text(text);
    match spelling.chars().next() {
        Some(first) if is_invisible(first) => format!("the character U+{:04X}", u32::from(first)),
        _ => {
            let shown = spelling.chars().take(LONGEST).filter(|&c| !is_invisible(c));
            let more = if spelling.chars().nth(LONGEST).is_some() { "…" } else { "" };
            format!("`{}{more}`", shown.collect::<String>())
        }
    }
}

fn insert(offset: u32, text: &str) -> TextEdit {
    TextEdit { span: Span { start: offset, end: offset }, text: text.into() }
}
