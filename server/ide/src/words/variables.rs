//! Which quantifier a variable belongs to, and which literals give it values.

use alp_syntax::ast::{Comparison, Formula, FormulaKind, Statement, StatementKind, Term, TermKind};
use alp_syntax::{Role, Span, TokenKind};

use super::sentence::Sentence;
use crate::Project;

/// The indices of the words that are the same variable as this one.
/// A broken statement has no known scopes, so there the name alone decides.
pub(crate) fn same_variable(
    project: &Project,
    sentence: &Sentence<'_>,
    index: usize,
) -> Vec<usize> {
    if sentence.words[index].token.kind == TokenKind::Wildcard {
        return vec![index];
    }
    let name = sentence.name(index);
    let parse = project.sources.parse(sentence.file);
    let statement = parse.and_then(|parse| parse.statement_at(sentence.span.start));
    let mut scopes = Vec::new();
    if let Some(formula) = statement.as_deref().and_then(Statement::formula) {
        quantifiers(formula, &name, &mut scopes);
    }
    let scope =
        |index: usize| innermost(&scopes, sentence.words[index].token.span).map(|it| it.span);
    let is_same = |&other: &usize| {
        matches!(sentence.words[other].role, Role::Variable | Role::Binder)
            && sentence.name(other) == name
            && scope(other) == scope(index)
    };
    (0..sentence.words.len()).filter(is_same).collect()
}

/// The written quantifier of the variable at a place, if it has one.
pub(crate) fn quantifier<'a>(
    statement: &'a Statement,
    name: &str,
    place: Span,
) -> Option<&'a Formula> {
    let mut scopes = Vec::new();
    quantifiers(statement.formula()?, name, &mut scopes);
    innermost(&scopes, place)
}

/// The literals that give a variable its values, in the order of the text.
pub(crate) fn binders(statement: &Statement, name: &str, place: Span) -> Vec<Span> {
    // The values that matter are those that make an `exists` true or a `forall` false.
    let (scope, truth) = match quantifier(statement, name, place).map(|it| &it.kind) {
        Some(FormulaKind::Exists(_, body)) => (Some(&**body), true),
        Some(FormulaKind::Forall(_, body)) => (Some(&**body), false),
        _ => (statement.formula(), !matches!(statement.kind, StatementKind::Constraint { .. })),
    };
    let mut spans = Vec::new();
    scope.into_iter().for_each(|scope| true_literals(scope, truth, name, &mut spans));
    spans.sort();
    spans
}

/// Collects the literals on a variable that hold when `formula` has this truth.
fn true_literals(formula: &Formula, truth: bool, name: &str, spans: &mut Vec<Span>) {
    let mut visit = |part, truth| true_literals(part, truth, name, spans);
    let (gives_values, terms) = match &formula.kind {
        _ if binds(formula, name) => return,
        FormulaKind::Not(operand) => return visit(operand, !truth),
        FormulaKind::Implies(left, right) => {
            visit(left, !truth);
            return visit(right, truth);
        }
        FormulaKind::Iff(left, right) => {
            return [left, right].into_iter().for_each(|side| visit(side, true));
        }
        FormulaKind::Atom(_) | FormulaKind::Compare(Comparison::Equal, ..) => {
            (truth, formula.terms())
        }
        FormulaKind::InRange(element, ..) | FormulaKind::InList(element, _) => {
            (truth, vec![element])
        }
        _ => return formula.parts().into_iter().for_each(|part| visit(part, truth)),
    };
    if gives_values && terms.into_iter().any(|term| is_matched(term, name)) {
        spans.push(formula.span);
    }
}

/// Arithmetic needs its variables' values and gives none.
fn is_matched(term: &Term, name: &str) -> bool {
    match &term.kind {
        TermKind::Variable(variable) => variable == name,
        TermKind::Arithmetic(..) => false,
        _ => term.parts().into_iter().any(|part| is_matched(part, name)),
    }
}

/// Outer quantifiers come before those inside them.
fn quantifiers<'a>(formula: &'a Formula, name: &str, found: &mut Vec<&'a Formula>) {
    if binds(formula, name) {
        found.push(formula);
    }
    formula.parts().into_iter().for_each(|part| quantifiers(part, name, found));
}

fn innermost<'a>(scopes: &[&'a Formula], place: Span) -> Option<&'a Formula> {
    scopes.iter().rfind(|scope| scope.span.cover(place) == scope.span).copied()
}

fn binds(formula: &Formula, name: &str) -> bool {
    let (FormulaKind::Forall(variables, _) | FormulaKind::Exists(variables, _)) = &formula.kind
    else {
        return false;
    };
    variables.iter().any(|variable| variable.text == name)
}
