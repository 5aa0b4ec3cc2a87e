//! A date or a code without its quotes, which is read as arithmetic.

use alp_syntax::ast::StatementKind;
use alp_syntax::{Span, TextEdit, Token, TokenKind, tokens};
use alp_theory::{Diagnostic, Location};

use crate::Project;
use crate::lints::MOST_FINDINGS;

pub(in crate::lints) fn check(project: &Project) -> Vec<Diagnostic> {
    let mut found = vec![];
    for file in project.sources.texts() {
        let text = file.parse.text();
        let statements = file.parse.statements().iter();
        let logic = statements
            .filter(|it| it.formula().is_some() || matches!(it.kind, StatementKind::Fact { .. }));
        let edits: Vec<TextEdit> =
            logic.flat_map(|statement| quoted(text, statement.span)).collect();
        for edit in edits.iter().take(MOST_FINDINGS) {
            let written = &edit.text[1..edit.text.len() - 1];
            let message = format!("without quotes, `{written}` is arithmetic on numbers");
            let at = Location { file: file.id, span: edit.span };
            let mut warning = Diagnostic::warning("unquoted-date", at, message)
                .with_help(format!("write `{}`", edit.text))
                .with_fix(format!("Write {}", edit.text), vec![edit.clone()]);
            if edits.len() > 1 && found.is_empty() {
                warning = warning.with_fix("Quote every such date in this file", edits.clone());
            }
            found.push(warning);
        }
    }
    found
}

/// An edit for each run of whole numbers, joined by `-` or `/`, that is no sum or quotient.
fn quoted(text: &str, statement: Span) -> Vec<TextEdit> {
    if !text[statement.range()].contains(['-', '/']) {
        return vec![];
    }
    let all: Vec<Token> = tokens(text, statement).collect();
    let is_part = |token: &Token| {
        matches!(token.kind, TokenKind::Minus | TokenKind::Number) || token.text(text) == "/"
    };
    let runs = all.chunk_by(|one, other| is_part(one) && is_part(other));
    let edit = |run: &[Token]| {
        // The minus in `Due - 2024-05-01` is a real one.
        let run = &run[run.iter().position(|token| token.kind == TokenKind::Number)?..];
        let run = &run[..=run.iter().rposition(|token| token.kind == TokenKind::Number)?];
        let span = run[0].span.cover(run[run.len() - 1].span);
        let joined: String = run.iter().map(|token| token.text(text)).collect();
        let is_tight = joined.len() == span.range().len();
        is_name(&joined, is_tight).then(|| TextEdit { span, text: format!("\"{joined}\"") })
    };
    runs.filter_map(edit).collect()
}

/// The formatter puts spaces around a minus, so a date with two digits for each part may have them.
fn is_name(joined: &str, is_tight: bool) -> bool {
    let parts: Vec<&str> = joined.split(['-', '/']).collect();
    let Ok(numbers) = parts.iter().map(|part| part.parse()).collect::<Result<Vec<u64>, _>>() else {
        return false;
    };
    let is_padded = parts.iter().any(|part| part.len() > 1 && part.starts_with('0'));
    let is_date = match numbers[..] {
        [1000..=2999, 1..=12, 1..=31]
        | [1..=31, 1..=12, 1000..=2999]
        | [1..=12, 1..=31, 1000..=2999] => is_tight || joined.len() == "2024-05-01".len(),
        _ => false,
    };
    is_date || (is_padded && parts.len() > 1)
}
