//! A number that is compared with a symbol.

use alp_syntax::ast::Comparison;
use alp_syntax::{Number, TokenKind, read_name, tokens};
use alp_theory::{Clause, Diagnostic, Goal, Literal, Location, Severity, Term, Test};

use super::columns::{Columns, Contents};
use crate::lints::survey::{all_clauses, once_each, replace};
use crate::wording;

/// Without facts, only constants are compared.
pub(in crate::lints) fn check(columns: &Columns<'_>) -> Vec<Diagnostic> {
    let clauses = all_clauses(&columns.project.program);
    let literals = clauses.flat_map(|clause| clause.body.iter().map(move |it| (clause, it)));
    once_each(literals.filter_map(|(clause, literal)| judge(columns, clause, literal)).collect())
}

fn judge(columns: &Columns<'_>, clause: &Clause, literal: &Literal) -> Option<Diagnostic> {
    let (at, of) = (literal.location, |term| columns.of_term(clause, term));
    match &literal.goal {
        Goal::Atom(atom) => atom.arguments.iter().enumerate().find_map(|(column, term)| {
            let is_quoted_number = matches!(term, Term::Symbol(_)) && is_numeral(columns, of(term));
            let sides =
                is_quoted_number.then(|| [of(term), columns.contents((atom.predicate, column))]);
            let found = equality(columns, at, sides?)?;
            // A repair can meet such a demand, by inserting the symbol.
            let predicate = columns.project.program.predicate(atom.predicate);
            let is_demand = !literal.positive && predicate.may_insert && predicate.rules.is_empty();
            Some(if is_demand {
                Diagnostic { severity: Severity::Information, ..found }
            } else {
                found
            })
        }),
        Goal::Test(Test::Compare(Comparison::Equal, left, right)) => {
            let has_constant = left.is_ground() || right.is_ground();
            equality(columns, at, has_constant.then(|| [of(left), of(right)])?)
        }
        Goal::Test(Test::Compare(_, left, right)) => order(columns, at, [of(left), of(right)]),
        Goal::Test(Test::InRange(term, ..)) => {
            order(columns, at, [of(term), Contents { numbers: true, ..Contents::default() }])
        }
        Goal::Test(Test::InList(term, list)) => list
            .iter()
            .filter(|it| it.is_ground())
            .find_map(|it| equality(columns, at, [of(term), of(it)])),
    }
}

/// `Age \= unknown` is a fair guard on numbers, but `Age = "30"` never holds of them.
fn equality(
    columns: &Columns<'_>,
    at: Location,
    [left, right]: [Contents; 2],
) -> Option<Diagnostic> {
    let (_, other) = [(left, right), (right, left)].into_iter().find(|(numeric, other)| {
        numeric.numbers && numeric.symbol.is_none() && !other.numbers && is_numeral(columns, *other)
    })?;
    report(columns, Severity::Warning, at, other, "is a symbol, so it never equals a number")
}

fn order(columns: &Columns<'_>, at: Location, [left, right]: [Contents; 2]) -> Option<Diagnostic> {
    let mut sides = [(left, right), (right, left)].into_iter();
    let (numeric, other) =
        sides.find(|(numeric, other)| numeric.numbers && other.symbol.is_some())?;
    let never = !other.numbers && numeric.symbol.is_none();
    let severity = if never { Severity::Warning } else { Severity::Information };
    report(columns, severity, at, other, "is a symbol, so it has no order with a number")
}

fn report(
    columns: &Columns<'_>,
    severity: Severity,
    at: Location,
    side: Contents,
    trouble: &str,
) -> Option<Diagnostic> {
    let ((symbol, fact), project) = (side.symbol?, columns.project);
    let (name, text) = (project.program.values.name(symbol), project.text(at.file));
    let message = format!("\"{}\" {trouble}", wording::shorten(name, 40));
    let mut diagnostic = Diagnostic::new(severity, "mixed-comparison", at, message);
    if let Some(place) = columns.place(fact) {
        diagnostic = diagnostic.with_related(place, "the symbol comes from here");
    }
    let mut quoted = tokens(text, at.span).filter(|token| token.kind == TokenKind::Quoted);
    if let Some(token) = quoted.find(|token| read_name(token.text(text)) == name)
        && alp_data::plain_number(name).is_some()
    {
        diagnostic =
            diagnostic.with_fix(format!("Write the number {name}"), replace(token.span, name));
    }
    Some(diagnostic)
}

fn is_numeral(columns: &Columns<'_>, side: Contents) -> bool {
    let values = &columns.project.program.values;
    side.symbol.is_some_and(|(symbol, _)| Number::parse(values.name(symbol)).is_some())
}
