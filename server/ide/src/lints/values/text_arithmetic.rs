//! Arithmetic on a column of dates or other text, and a function of dates that cannot read them.

use alp_syntax::ast::{Aggregate, ColumnType};
use alp_theory::{
    Atom, Clause, Diagnostic, Goal, Literal, Location, Rule, Severity, Term, VariableId,
};

use super::columns::Columns;
use super::date_arithmetic;
use super::date_order::{is_iso_date, kind_of, type_directives};
use crate::lints::survey::{all_clauses, below, once_each};
use crate::wording;

const CODE: &str = "text-arithmetic";

pub(in crate::lints) fn check(columns: &Columns<'_>) -> Vec<Diagnostic> {
    let program = &columns.project.program;
    let literals =
        all_clauses(program).flat_map(|clause| clause.body.iter().map(move |it| (clause, it)));
    let found = literals.filter_map(|(clause, literal)| judge(columns, clause, literal));
    let sums = program.predicate_ids().filter_map(|id| match program.aggregate(id)? {
        (Aggregate::Sum, rule) => judge_sum(columns, rule),
        _ => None,
    });
    once_each(found.chain(sums).collect())
}

fn judge(columns: &Columns<'_>, clause: &Clause, literal: &Literal) -> Option<Diagnostic> {
    let (at, mut operands) = (literal.location, vec![]);
    let terms = match &literal.goal {
        Goal::Test(test) => {
            test.terms().into_iter().filter(|it| matches!(it, Term::Arithmetic(..))).collect()
        }
        Goal::Atom(atom) => match columns.project.program.predicate(atom.predicate).builtin?.name {
            "/" | "#round" => Vec::from_iter(&atom.arguments),
            name @ ("#days" | "#seconds" | "#add_days") => {
                return judge_dates(columns, clause, atom, name, at);
            }
            _ => return None,
        },
    };
    for term in terms {
        term.each_variable(&mut |variable| operands.push(variable));
    }
    let found = report(columns, clause, &operands, at, "arithmetic on that has no value")?
        .with_help("the comparison is false for such a row, whichever way round it is written");
    Some(date_arithmetic::with_fixes(columns, clause, &operands, found))
}

fn judge_sum(columns: &Columns<'_>, rule: &Rule) -> Option<Diagnostic> {
    let &Term::Variable(value) = rule.head.arguments.last()? else { return None };
    let at = rule.clause.variables[value.index()].location;
    let found = report(columns, &rule.clause, &[value], at, "`#sum` passes over that")?;
    Some(found.with_help("such a row adds nothing; a `#type` of `number` finds each such cell"))
}

/// Dates in another spelling than ISO's give the function no value.
fn judge_dates(
    columns: &Columns<'_>,
    clause: &Clause,
    call: &Atom,
    function: &str,
    at: Location,
) -> Option<Diagnostic> {
    let unread = |term: &Term| {
        let text = columns.project.program.values.name(columns.of_term(clause, term).symbol?.0);
        let is_date = kind_of(text)? != ColumnType::Time;
        (is_date && !is_iso_date(text)).then(|| (text, columns.source(clause, term)))
    };
    let unread: Vec<_> = call.arguments.iter().filter_map(unread).collect();
    let message = format!("`{function}` has no value for a date such as \"{}\"", unread.first()?.0);
    let warning = Diagnostic::warning(CODE, at, message)
        .with_help("it reads dates such as \"2024-05-01\", which `#type` makes of a loaded column");
    let mut sources: Vec<_> = unread.iter().filter_map(|(_, column)| *column).collect();
    sources.dedup();
    Some(match type_directives(columns, &sources, at) {
        Some((types, after)) => {
            warning.with_fix(format!("Add `{types}`"), vec![below(columns.project, after, &types)])
        }
        None => warning,
    })
}

/// About the first operand that is never a number, or else the first that can be text.
fn report(
    columns: &Columns<'_>,
    clause: &Clause,
    operands: &[VariableId],
    at: Location,
    trouble: &str,
) -> Option<Diagnostic> {
    let texts = operands.iter().filter_map(|&variable| {
        let contents = columns.of_term(clause, &Term::Variable(variable));
        Some((contents.numbers, variable, contents.symbol?))
    });
    let (has_numbers, variable, (symbol, fact)) =
        texts.min_by_key(|&(has_numbers, ..)| has_numbers)?;
    let text = columns.project.program.values.name(symbol);
    let kind = kind_of(text).map_or("text", |kind| kind.name());
    let message = format!(
        "`{}` can be the {kind} \"{}\", and {trouble}",
        clause.variables[variable.index()].name,
        wording::shorten(text, 40)
    );
    let severity = if has_numbers { Severity::Information } else { Severity::Warning };
    let found = Diagnostic::new(severity, CODE, at, message);
    Some(match columns.place(fact) {
        Some(place) => found.with_related(place, format!("the {kind} comes from here")),
        None => found,
    })
}
