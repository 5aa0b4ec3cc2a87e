//! A rule for a relation that has stored facts, where a constraint was meant.

use alp_syntax::ast::{Atom, StatementKind};
use alp_syntax::{Role, Span, TokenKind, Word, line_ending, words};
use alp_theory::{Diagnostic, Mode, Severity};

use crate::lints::MOST_FINDINGS;
use crate::lints::survey::{Survey, Written, replace};

pub(in crate::lints) fn check(survey: &Survey<'_>) -> Vec<Diagnostic> {
    if survey.project.program.mode == Mode::Theory {
        return vec![];
    }
    let finding = |written: &Written<'_>| match written.kind {
        StatementKind::Rule { head, .. } => judge(survey, written, head),
        _ => None,
    };
    survey.statements.iter().filter_map(finding).take(MOST_FINDINGS).collect()
}

fn judge(survey: &Survey<'_>, written: &Written<'_>, head: &Atom) -> Option<Diagnostic> {
    let name = head.name.text.as_str();
    let signature = written.head()?;
    let arity = signature.1;
    survey.stated.get(&signature)?;
    let program = &survey.project.program;
    let is_declared = |other: &Written<'_>| match other.kind {
        StatementKind::Defined(declared) => declared.name.text == name && declared.arity == arity,
        _ => false,
    };
    // The facts of a recursive view are its base case.
    if program.predicate(program.find_predicate(name, arity)?).recursive
        || survey.statements.iter().any(is_declared)
    {
        return None;
    }
    let is_used = survey.used.contains(&signature);
    let severity = if is_used { Severity::Information } else { Severity::Warning };
    let message =
        format!("`{name}` has facts, and this rule makes it a view; was a constraint meant?");
    let help = format!(
        "a rule derives `{name}`, so it is never violated, and no repair changes the facts of \
         `{name}`; if that is meant, declare `defined({name}/{arity}).`"
    );
    let diagnostic =
        Diagnostic::new(severity, "rule-for-constraint", written.at(head.span), message);
    let diagnostic = diagnostic.with_help(help);
    Some(match as_constraint(written.text, written.location.span) {
        Some(text) => {
            diagnostic.with_fix("Write it as a constraint", replace(written.location.span, text))
        }
        None => diagnostic,
    })
}

/// `H :- B.` as `B -> H.`
fn as_constraint(text: &str, rule: Span) -> Option<String> {
    let words = words(text, rule);
    let neck = words.iter().position(|word| word.token.kind == TokenKind::If)?;
    let part = |words: &[Word]| {
        let (first, last) = (words.first()?.token, words.last()?.token);
        let line_end = if last.kind == TokenKind::Comment { line_ending(text) } else { "" };
        Some(format!("{}{line_end}", &text[first.span.cover(last.span).range()]))
    };
    let body_words = words.get(neck + 1..words.len() - 1)?;
    let (head, mut body) = (part(&words[..neck])?, part(body_words)?);
    let reaches_right = |word: &Word| {
        matches!(word.token.kind, TokenKind::Implies | TokenKind::Iff) || word.role == Role::Binder
    };
    if body_words.iter().any(reaches_right) {
        body = format!("({body})");
    }
    let arrow = if words[neck].token.text(text).is_ascii() { "->" } else { "→" };
    Some(format!("{body} {arrow} {head}."))
}
