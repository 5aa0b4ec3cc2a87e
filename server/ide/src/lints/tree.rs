//! The syntax behind a literal, for the fixes that rewrite its terms.

use std::borrow::Cow;

use alp_syntax::Span;
use alp_syntax::ast::{Formula, Statement, StatementKind, Term, TermKind};
use alp_theory::Location;

use crate::Project;

pub(super) fn statement_at(project: &Project, at: Location) -> Option<Cow<'_, Statement>> {
    project.sources.parse(at.file)?.statement_at(at.span.start)
}

/// Every formula of a statement, those in its aggregates too.
pub(super) fn formulas(statement: &Statement) -> Vec<&Formula> {
    let (mut found, mut terms) = (vec![], head_terms(statement));
    let mut pending = Vec::from_iter(statement.formula());
    loop {
        if let Some(formula) = pending.pop() {
            found.push(formula);
            pending.extend(formula.parts());
            terms.extend(formula.terms());
        } else if let Some(term) = terms.pop() {
            match &term.kind {
                TermKind::Aggregate(_, value, body) => {
                    terms.extend(value.as_deref());
                    pending.push(body);
                }
                _ => terms.extend(term.parts()),
            }
        } else {
            return found;
        }
    }
}

/// The outermost terms that lie within a span and pass the test.
pub(super) fn terms_within(
    statement: &Statement,
    span: Span,
    is_wanted: impl Fn(&Term) -> bool,
) -> Vec<&Term> {
    let (mut found, mut pending) = (vec![], head_terms(statement));
    let mut formulas = Vec::from_iter(statement.formula());
    while let Some(formula) = formulas.pop() {
        pending.extend(formula.terms());
        formulas.extend(formula.parts());
    }
    while let Some(term) = pending.pop() {
        if span.cover(term.span) == span && is_wanted(term) {
            found.push(term);
        } else {
            pending.extend(term.parts());
        }
    }
    found.sort_by_key(|term| term.span);
    found
}

fn head_terms(statement: &Statement) -> Vec<&Term> {
    match &statement.kind {
        StatementKind::Rule { head, .. } => head.terms(),
        _ => vec![],
    }
}
