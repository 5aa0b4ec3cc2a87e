//! Prolog's `(C -> A ; B)` in a body. In ALP that is the implication `C -> (A ; B)`, which holds
//! whenever `C` does not.

use std::borrow::Cow;
use std::collections::BTreeSet;

use alp_syntax::ast::{Comparison, Formula, FormulaKind, StatementKind};
use alp_syntax::{Role, Span, TextEdit, TokenKind, Word};
use alp_theory::{Diagnostic, Severity};

use crate::lints::MOST_FINDINGS;
use crate::lints::survey::{Survey, Written, replace};

pub(in crate::lints) fn check(survey: &Survey<'_>) -> Vec<Diagnostic> {
    let mut found = vec![];
    for written in &survey.statements {
        use StatementKind::{Denial, Query, Rule};
        let (Rule { body, .. } | Denial { body, .. } | Query(body)) = written.kind else {
            continue;
        };
        let mut pending = vec![body];
        while let Some(formula) = pending.pop().filter(|_| found.len() < MOST_FINDINGS) {
            match formula.kind {
                // `forall X: p(X) -> a(X) ; b(X)` is logic, and no Prolog.
                FormulaKind::Forall(..) => {}
                FormulaKind::Implies(..) => {
                    found.extend(judge(written, body, formula));
                    pending.extend(bracketed_parts(written, formula));
                }
                _ => pending.extend(formula.parts()),
            }
        }
    }
    found
}

/// The parts that are not in the same chain of `->` and `;`.
fn bracketed_parts<'a>(written: &Written<'_>, chain: &'a Formula) -> Vec<&'a Formula> {
    let outer: Vec<&Word> = top_level(within(written, chain.span)).collect();
    let (mut pending, mut parts) = (chain.parts(), vec![]);
    while let Some(part) = pending.pop() {
        let is_outer = |word: &&Word| part.span.cover(word.token.span) == part.span;
        if matches!(part.kind, FormulaKind::Implies(..) | FormulaKind::Or(_))
            && outer.iter().any(is_outer)
        {
            pending.extend(part.parts());
        } else {
            parts.push(part);
        }
    }
    parts
}

fn judge(written: &Written<'_>, body: &Formula, chain: &Formula) -> Option<Diagnostic> {
    let words = within(written, chain.span);
    let arms = split(words, TokenKind::Or);
    let is_logic = |word: &Word| word.role == Role::Binder || word.token.text(written.text) == "→";
    let has_else =
        arms[..arms.len() - 1].iter().any(|arm| split(arm, TokenKind::Implies).len() > 1);
    if top_level(words).any(is_logic)
        || arms.iter().any(|arm| split(arm, TokenKind::Implies).len() > 2)
    {
        return None;
    }
    let (severity, message) = if has_else {
        (
            Severity::Warning,
            "`C -> A ; B` is no if-then-else: it is read as `C -> (A ; B)`, and holds whenever `C` does not",
        )
    } else if arms.len() == 1
        && words.last()?.token.span.end == chain.parts()[1].span.end
        && matches!(written.kind, StatementKind::Rule { .. })
        && chain.span != body.span
    {
        (
            Severity::Information,
            "`C -> A` is an implication: unlike Prolog's, it holds whenever `C` does not",
        )
    } else {
        return None;
    };
    let cases = cases(written, chain.span, &arms);
    let mut found = Diagnostic::new(severity, "if-then-else", written.at(chain.span), message)
        .with_help(format!(
            "for Prolog's meaning, write `{}`",
            crate::wording::shorten(&cases, 200)
        ))
        .with_fix("Write out the cases", replace(chain.span, cases));
    if let [first, _] = arms[..]
        && let [_, then] = split(first, TokenKind::Implies)[..]
        && split(words, TokenKind::Implies).len() == 2
    {
        let insert =
            |at: u32, text: &str| TextEdit { span: Span { start: at, end: at }, text: text.into() };
        let brackets =
            vec![insert(then.first()?.token.span.start, "("), insert(chain.span.end, ")")];
        found = found.with_fix("Keep the implication, and bracket its conclusion", brackets);
    }
    Some(found)
}

/// Each arm holds only if the conditions before it fail.
fn cases(written: &Written<'_>, chain: Span, arms: &[&[Word]]) -> String {
    let mut failed: Vec<String> = vec![];
    let mut cases = vec![];
    for (at, arm) in arms.iter().enumerate() {
        let parts = split(arm, TokenKind::Implies);
        let own = parts.iter().map(|part| text_of(written, part));
        cases.push(failed.iter().cloned().chain(own).collect::<Vec<_>>().join(", "));
        if let [condition, _] = parts[..] {
            let text = text_of(written, condition);
            let locals = Vec::from_iter(locals(written, chain, condition, &arms[at + 1..]));
            let is_one_literal = split(condition, TokenKind::Comma).len() == 1
                && split(condition, TokenKind::And).len() == 1;
            failed.push(match &locals[..] {
                [] if is_one_literal => format!("not {text}"),
                [] => format!("not ({text})"),
                _ => format!("not (exists {}: {text})", locals.join(", ")),
            });
        }
    }
    cases.join(" ; ")
}

/// The variables that get their values from the condition: those that stand nowhere outside the
/// chain, and those of the head that an atom of the condition and a later arm's equation both set.
fn locals<'a>(
    written: &Written<'a>,
    chain: Span,
    condition: &[Word],
    later: &[&[Word]],
) -> BTreeSet<Cow<'a, str>> {
    let is_variable =
        |word: &&Word| word.token.kind == TokenKind::Variable && word.role == Role::Variable;
    let neck = written
        .words
        .iter()
        .find(|word| matches!(word.token.kind, TokenKind::If | TokenKind::Query));
    let body_start = neck.map_or(0, |word| word.token.span.end);
    let is_local = |word: &&Word| {
        let name = written.name(word);
        let namesakes = written.variables().filter(|other| written.name(other) == name);
        let outside: Vec<u32> =
            namesakes.map(|it| it.token.span.start).filter(|&at| !chain.touches(at)).collect();
        let is_set = |pair: &[Word]| {
            written.name(&pair[0]) == name
                && (pair[1].token.kind == TokenKind::Compare(Comparison::Equal)
                    || written.spelling(&pair[1]) == "is")
        };
        let is_output = word.parent.is_some() && later.iter().any(|arm| arm.windows(2).any(is_set));
        outside.is_empty() || (is_output && outside.iter().all(|&at| at < body_start))
    };
    condition.iter().filter(is_variable).filter(is_local).map(|word| written.name(word)).collect()
}

fn within<'w>(written: &'w Written<'_>, span: Span) -> &'w [Word] {
    let start = written.words.partition_point(|word| word.token.span.start < span.start);
    &written.words[start..written.words.partition_point(|word| word.token.span.end <= span.end)]
}

/// The connectives and other words that no bracket among these encloses.
fn top_level(words: &[Word]) -> impl Iterator<Item = &Word> {
    let mut depth = 0;
    words.iter().filter(move |word| {
        let kind = word.token.kind;
        depth += i32::from(kind.opens()) - i32::from(kind.closes());
        depth == 0 && !kind.closes()
    })
}

fn split(words: &[Word], separator: TokenKind) -> Vec<&[Word]> {
    let cuts: Vec<Span> =
        top_level(words).filter(|it| it.token.kind == separator).map(|it| it.token.span).collect();
    words.split(|word| cuts.binary_search(&word.token.span).is_ok()).collect()
}

/// A line comment at the end keeps its line break.
fn text_of(written: &Written<'_>, words: &[Word]) -> String {
    let (Some(first), Some(last)) = (words.first(), words.last()) else { return String::new() };
    let text = &written.text[first.token.span.cover(last.token.span).range()];
    let line_end = if last.token.kind == TokenKind::Comment {
        alp_syntax::line_ending(written.text)
    } else {
        ""
    };
    format!("{text}{line_end}")
}
