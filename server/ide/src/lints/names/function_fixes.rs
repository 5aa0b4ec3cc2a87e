//! The built-in that a structure such as `lower(X)` or `sum(A, line(A))` was meant to be.

use alp_syntax::ast::{Aggregate, Comparison, FormulaKind, Name, Statement, Term, TermKind};
use alp_syntax::{Span, TextEdit, tokens};
use alp_theory::{Builtin, Diagnostic, Location};

use crate::Project;
use crate::lints::survey::replace;
use crate::lints::tree::{formulas, statement_at, terms_within};
use crate::words::builtins::Entry;

/// What SQL and other languages call a function that takes the same arguments here.
const SYNONYMS: [(&str, &str); 9] = [
    ("lcase", "lower"),
    ("lowercase", "lower"),
    ("tolower", "lower"),
    ("ucase", "upper"),
    ("uppercase", "upper"),
    ("toupper", "upper"),
    ("len", "length"),
    ("strip", "trim"),
    ("substr", "substring"),
];

/// The built-in function or aggregate that has this name but for its `#`.
pub(super) fn namesake(name: &str) -> Option<Entry> {
    let name = SYNONYMS.iter().find(|(other, _)| *other == name).map_or(name, |(_, own)| own);
    Entry::named(&format!("#{name}")).filter(|entry| entry.has_value)
}

/// Adds help and a fix to the warning about a structure of this name in a literal.
pub(super) fn advise(
    project: &Project,
    literal: Location,
    name: &str,
    mut warning: Diagnostic,
) -> Diagnostic {
    let Some(statement) = statement_at(project, literal) else { return warning };
    let text = project.text(literal.file);
    if let Some(sign) = equals_sign(text, &statement, literal.span, name) {
        warning.message = format!("after `=`, `{name}(…)` is a structure, and is not computed");
        let is_spaced = |at: u32| text.as_bytes().get(at as usize) == Some(&b' ');
        let [before, after] =
            [sign.start - 1, sign.end].map(|at| if is_spaced(at) { "" } else { " " });
        return warning
            .with_help("`is` computes it")
            .with_fix("Write `is`", replace(sign, format!("{before}is{after}")));
    }
    let Some(entry) = namesake(name) else { return warning };
    warning = warning.with_help(format!("there is `{}`: {}", entry.usage, entry.documentation));
    let mut edits = vec![];
    let is_compound = |term: &Term| matches!(term.kind, TermKind::Compound(..));
    let mut pending = terms_within(&statement, literal.span, is_compound);
    while let Some(term) = pending.pop() {
        if let TermKind::Compound(name, arguments) = &term.kind {
            let own = as_aggregate(project, text, name, arguments);
            edits.extend(
                own.or_else(|| as_function(name, arguments, term.span)).unwrap_or_default(),
            );
        }
        pending.extend(term.parts());
    }
    edits.sort_by_key(|edit| edit.span);
    if edits.iter().any(|edit| edit.text == entry.name) {
        warning = warning.with_fix(format!("Write `{}`", entry.name), edits);
    }
    warning
}

/// The same for the error about a structure in arithmetic, as in `length(X) + 1`.
pub(in crate::lints) fn for_operand(project: &Project, fault: Diagnostic) -> Diagnostic {
    let at = fault.location;
    match project.excerpt(at).split_once('(') {
        Some((name, _)) if namesake(name).is_some() => advise(project, at, name, fault),
        _ => fault,
    }
}

/// The `=` of `X = max(A, B)`.
fn equals_sign(text: &str, statement: &Statement, literal: Span, name: &str) -> Option<Span> {
    let is_value = |term: &Term| match &term.kind {
        TermKind::Compound(inner, arguments) => {
            Builtin::function(&inner.text, arguments.len()).is_some()
        }
        kind => !matches!(kind, TermKind::Wildcard | TermKind::List(..) | TermKind::Symbol(_)),
    };
    let is_call = |term: &Term| match &term.kind {
        TermKind::Compound(its, arguments) => {
            its.text == name && is_value(term) && arguments.iter().all(is_value)
        }
        _ => false,
    };
    let formula = formulas(statement).into_iter().find(|formula| formula.span == literal)?;
    let FormulaKind::Compare(Comparison::Equal, left, right) = &formula.kind else { return None };
    let mut between = tokens(text, Span { start: left.span.end, end: right.span.start });
    let sign = between.find(|token| token.text(text) == "=")?;
    (is_call(left) || is_call(right)).then_some(sign.span)
}

fn as_function(name: &Name, arguments: &[Term], whole: Span) -> Option<Vec<TextEdit>> {
    let entry = namesake(&name.text).filter(|it| Aggregate::from_name(it.name).is_none())?;
    let mut edits = replace(name.span, entry.name);
    match (entry.name, arguments) {
        ("#round", [_]) => {
            edits.extend(replace(Span { start: whole.end - 1, end: whole.end - 1 }, ", 0"));
        }
        // SQL's `replace(X, ".", "")` means a period, where a pattern means any character.
        ("#replace", [_, Term { kind: TermKind::Symbol(sought), .. }, _])
            if sought.len() == 1 && r"\.+*?()|[{^$".contains(sought) =>
        {
            return None;
        }
        _ if entry.takes(arguments.len()) => {}
        _ => return None,
    }
    Some(edits)
}

/// Only where the last argument is an atom of a known predicate, and the value is a variable of it.
fn as_aggregate(
    project: &Project,
    text: &str,
    name: &Name,
    arguments: &[Term],
) -> Option<Vec<TextEdit>> {
    let aggregate = Aggregate::from_name(&format!("#{}", name.text))?;
    let (atom, values) = arguments.split_last()?;
    let TermKind::Compound(relation, cells) = &atom.kind else { return None };
    project.program.find_predicate(&relation.text, cells.len())?;
    let mut edits = replace(name.span, aggregate.name());
    match (aggregate, values) {
        (Aggregate::Count, []) => {}
        (Aggregate::Sum | Aggregate::Min | Aggregate::Max, [value])
            if matches!(value.kind, TermKind::Variable(_))
                && cells.iter().any(|cell| cell.kind == value.kind) =>
        {
            let mut between = tokens(text, Span { start: value.span.end, end: atom.span.start });
            edits.extend(replace(between.find(|token| token.text(text) == ",")?.span, ":"));
        }
        _ => return None,
    }
    Some(edits)
}
