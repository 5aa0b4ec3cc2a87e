//! Arithmetic on a column of dates or other text.

use alp_theory::{Clause, Diagnostic, Goal, Literal, Severity, Term};

use super::columns::Columns;
use super::date_order::kind_of;
use crate::lints::survey::{all_clauses, once_each};
use crate::wording;

pub(in crate::lints) fn check(columns: &Columns<'_>) -> Vec<Diagnostic> {
    let clauses = all_clauses(&columns.project.program);
    let literals = clauses.flat_map(|clause| clause.body.iter().map(move |it| (clause, it)));
    once_each(literals.filter_map(|(clause, literal)| judge(columns, clause, literal)).collect())
}

fn judge(columns: &Columns<'_>, clause: &Clause, literal: &Literal) -> Option<Diagnostic> {
    let Goal::Test(test) = &literal.goal else { return None };
    let mut operands = vec![];
    for term in test.terms().into_iter().filter(|term| matches!(term, Term::Arithmetic(..))) {
        term.each_variable(&mut |variable| operands.push(variable));
    }
    let texts = operands.into_iter().filter_map(|variable| {
        let contents = columns.of_term(clause, &Term::Variable(variable));
        Some((contents.numbers, variable, contents.symbol?))
    });
    let (has_numbers, variable, (symbol, fact)) =
        texts.min_by_key(|&(has_numbers, ..)| has_numbers)?;
    let text = columns.project.program.values.name(symbol);
    let kind = kind_of(text).map_or("text", |kind| kind.name());
    let message = format!(
        "`{}` can be the {kind} \"{}\", and arithmetic on that has no value",
        clause.variables[variable.index()].name,
        wording::shorten(text, 40)
    );
    let severity = if has_numbers { Severity::Information } else { Severity::Warning };
    let mut found = Diagnostic::new(severity, "text-arithmetic", literal.location, message)
        .with_help("the comparison is false for such a row, whichever way round it is written");
    if let Some(place) = columns.place(fact) {
        found = found.with_related(place, format!("the {kind} comes from here"));
    }
    Some(found)
}
