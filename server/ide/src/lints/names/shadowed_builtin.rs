//! `dif(A, B)` and its kin, where a database takes the name for a relation that is still empty.

use alp_syntax::Word;
use alp_syntax::ast::{FormulaKind, TermKind};
use alp_theory::{Builtin, Diagnostic, Location, Severity};

use crate::lints::survey::{Signature, Survey, Written, replace};
use crate::lints::tree::{formulas, statement_at};

/// For a use of a predicate that nothing states, defines or declares.
pub(super) fn judge(
    survey: &Survey<'_>,
    written: &Written<'_>,
    word: &Word,
    (name, arity): &Signature<'_>,
) -> Option<Diagnostic> {
    let (project, at) = (survey.project, written.at(word.token.span));
    Builtin::predicate(name, *arity)?;
    let predicate = project.program.predicate(project.program.find_predicate(name, *arity)?);
    let statement = statement_at(project, at).filter(|_| predicate.restrictions.is_empty())?;
    let atom = formulas(&statement).into_iter().find_map(|formula| match &formula.kind {
        FormulaKind::Atom(atom) if atom.name.span == at.span => Some(atom),
        _ => None,
    })?;
    // A test gets its values from elsewhere; `exists T: member(E, T)` asks for a new fact.
    let is_given = |variable: &str| {
        written.variables().any(|other| {
            other.role != alp_syntax::Role::Binder
                && atom.span.cover(other.token.span) != atom.span
                && written.name(other) == variable
        })
    };
    let is_test = atom.terms().iter().all(|term| match &term.kind {
        TermKind::Variable(variable) => is_given(variable),
        kind => *kind != TermKind::Wildcard,
    });
    let cells =
        atom.terms().into_iter().map(|it| project.excerpt(Location { span: it.span, ..at }));
    let test = match (&**name, &cells.collect::<Vec<_>>()[..]) {
        _ if !is_test => return None,
        ("dif", [left, right]) => Some(format!("{left} \\= {right}")),
        ("between", [low, high, value]) => Some(format!("{value} in {low}..{high}")),
        ("member", _) => None,
        _ => return None,
    };
    let message =
        format!("here `{name}/{arity}` is a stored relation with no facts, and not the built-in");
    let otherwise = "if the relation is meant, name its columns with `#relation`";
    Some(match test {
        Some(test) => Diagnostic::warning("unknown-predicate", at, message)
            .with_help(format!("the test is `{test}`; {otherwise}"))
            .with_fix(format!("Write `{test}`"), replace(atom.span, test)),
        // `member` is as likely a name for a relation as for the test.
        None => Diagnostic::new(Severity::Information, "unknown-predicate", at, message)
            .with_help(format!("the built-in needs a list, as in `X in [a, b]`; {otherwise}")),
    })
}
