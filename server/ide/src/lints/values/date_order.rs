//! Dates or clock times that are compared as text, in a spelling whose order is not that of time.

use std::collections::BTreeMap;

use alp_syntax::ast::{ColumnType, Comparison};
use alp_syntax::{Constant, DateOrder, Moment, Timestamp, TokenKind, read_name, tokens};
use alp_theory::{Clause, Diagnostic, Goal, Location, Shape, Symbol, Term, Test};
use rustc_hash::FxHashMap;

use super::columns::{Column, Columns};
use crate::lints::MOST_FINDINGS;
use crate::lints::survey::{all_clauses, below, once_each, replace};
use crate::wording;

/// How many texts of each length are taken from a column.
const SAMPLE: usize = 200;

pub(in crate::lints) fn check(columns: &Columns<'_>) -> Vec<Diagnostic> {
    let mut samples = FxHashMap::default();
    let mut found = vec![];
    for clause in all_clauses(&columns.project.program) {
        for literal in &clause.body {
            if let Goal::Test(Test::Compare(comparison, left, right)) = &literal.goal
                && *comparison != Comparison::Equal
                && found.len() < MOST_FINDINGS
            {
                let sides = [left, right].map(|term| texts(columns, &mut samples, clause, term));
                found.extend(misordered(sides.concat()).map(|example| {
                    let [left, right] = [left, right].map(|term| columns.source(clause, term));
                    let sides = [(left, &sides[0][..]), (right, &sides[1][..])];
                    report(columns, literal.location, example, sides)
                }));
            }
        }
    }
    once_each(found)
}

/// What kind of time a text is, if it is one.
pub(super) fn kind_of(text: &str) -> Option<ColumnType> {
    // `1.2.10` is more likely a version, and `01020304` an identifier.
    let is_other = text.len() < 8 || text.bytes().all(|byte| byte.is_ascii_digit());
    if clock(text).is_some() {
        Some(ColumnType::Time)
    } else if is_other || Timestamp::readings(text) == [None, None] {
        None
    } else {
        Some(if text.contains(':') { ColumnType::Timestamp } else { ColumnType::Date })
    }
}

/// A time of day as the moment that it is on some day.
fn clock(text: &str) -> Option<Timestamp> {
    let has_hour = text.split_once(':').is_some_and(|(hour, _)| matches!(hour.len(), 1 | 2));
    Timestamp::parse(&format!("2000-01-01 {}", has_hour.then_some(text)?)).ok()
}

/// A constant, or some of the texts in a variable's column if they look like times.
fn texts<'a>(
    columns: &Columns<'a>,
    samples: &mut FxHashMap<Column, Vec<&'a str>>,
    clause: &Clause,
    term: &Term,
) -> Vec<&'a str> {
    let program = &columns.project.program;
    let Some((first, _)) = columns.of_term(clause, term).symbol else { return vec![] };
    let Some(column @ (predicate, at)) = columns.source(clause, term) else {
        return vec![program.values.name(first)];
    };
    let sample = samples.entry(column).or_insert_with(|| {
        let rows = program.predicate(predicate).facts.rows();
        let mut all = rows.filter_map(|row| match program.values.shape(row[at]) {
            Shape::Symbol(symbol) if symbol != Symbol::NULL => Some(program.values.name(symbol)),
            _ => None,
        });
        let mut sample: Vec<&str> = all.by_ref().take(SAMPLE).collect();
        if 2 * sample.iter().filter(|text| kind_of(text).is_some()).count() < sample.len() {
            return vec![];
        }
        let mut by_length: BTreeMap<usize, usize> = BTreeMap::new();
        sample.extend(all.filter(|text| {
            let count = by_length.entry(text.len()).or_default();
            *count += 1;
            *count <= SAMPLE
        }));
        sample
    });
    sample.clone()
}

/// A text that does not start with the year, or that sorts after one that is later.
fn misordered(mut texts: Vec<&str>) -> Option<(ColumnType, &str)> {
    let is_date = |kind: &ColumnType| *kind != ColumnType::Time;
    let starts_with_year = |text: &str| text.bytes().take(4).all(|byte| byte.is_ascii_digit());
    let odd = texts.iter().filter(|text| !starts_with_year(text));
    if let Some(found) = odd.filter_map(|&text| Some((kind_of(text).filter(is_date)?, text))).next()
    {
        return Some(found);
    }
    texts.sort_unstable();
    let moment = |text| clock(text).or_else(|| Timestamp::parse(text).ok());
    let timed = texts.into_iter().filter_map(|text| Some((kind_of(text)?, text, moment(text)?)));
    let timed: Vec<_> = timed.collect();
    let pair =
        timed.windows(2).find(|it| is_date(&it[0].0) == is_date(&it[1].0) && it[0].2 > it[1].2)?;
    Some((pair[1].0, pair[1].1))
}

fn report(
    columns: &Columns<'_>,
    at: Location,
    (kind, example): (ColumnType, &str),
    sides: [(Option<Column>, &[&str]); 2],
) -> Diagnostic {
    let (things, spelling) = match kind {
        ColumnType::Time => ("times", "two digits for the hour, from 00 to 23, as in \"09:50:00\""),
        _ => ("dates", "the year first and every part in full, as in \"2024-05-01\""),
    };
    let message =
        format!("{things} such as \"{example}\" are compared as text, which is not their order");
    let mut warning =
        Diagnostic::warning("date-order", at, message).with_help(format!("write {spelling}"));
    let is_misspelt = |text: &&str| !spellings(text).iter().all(|iso| iso == text);
    let untyped = sides.iter().filter(|(_, texts)| texts.iter().any(is_misspelt));
    let mut untyped: Vec<Column> = untyped.filter_map(|(column, _)| *column).collect();
    untyped.dedup();
    let types = type_directives(columns, &untyped, at);
    if !columns.project.has_facts() || types.is_none() && !untyped.is_empty() {
        return warning;
    }
    let typing = types.as_ref().map(|(types, after)| below(columns.project, *after, types));
    let addition = types.map(|(types, _)| format!("`{types}`"));
    if let Some(types) = &addition {
        let help = format!("{types} reads them as {things}; in the text, write {spelling}");
        warning = warning.with_help(help);
    }
    let text = columns.project.text(at.file);
    let mut quoted = tokens(text, at.span).filter(|token| token.kind == TokenKind::Quoted);
    let Some(constant) = quoted.find(|token| is_misspelt(&&*read_name(token.text(text)))) else {
        return match addition.zip(typing) {
            Some((types, edit)) => warning.with_fix(format!("Add {types}"), vec![edit]),
            None => warning,
        };
    };
    let addition = addition.map_or(String::new(), |types| format!(", and add {types}"));
    for iso in spellings(&read_name(constant.text(text))) {
        let mut edits = replace(constant.span, format!("\"{iso}\""));
        edits.extend(typing.clone());
        edits.sort_by_key(|edit| edit.span);
        warning = warning.with_fix(format!("Write `\"{iso}\"`{addition}"), edits);
    }
    warning
}

/// What `#type` could make of a text: two symbols if the day could be the month.
fn spellings(text: &str) -> Vec<String> {
    let read = |order| Moment::read(text, kind_of(text)?, order);
    let mut all: Vec<_> =
        [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter().filter_map(read).collect();
    all.dedup();
    all
}

/// Whether a text starts with a date such as `2024-05-01`.
pub(super) fn is_iso_date(text: &str) -> bool {
    let date = text.get(.."2024-05-01".len());
    date.is_some_and(|date| ColumnType::Date.fits(&Constant::Symbol(date.into())))
}

/// The `#type` directives that make times of these loaded columns, and the statement to put them
/// below: a `#load` in the same file as `near`, or else the one that `near` is in.
pub(super) fn type_directives(
    columns: &Columns<'_>,
    wanted: &[Column],
    near: Location,
) -> Option<(String, Location)> {
    let program = &columns.project.program;
    let span = columns.project.sources.parse(near.file)?.span_before(near.span.start + 1)?;
    let mut after = Location { span, ..near };
    let mut directives = vec![];
    for group in wanted.chunk_by(|one, other| one.0 == other.0) {
        let predicate = group[0].0;
        let load = program.loads.iter().rfind(|load| load.predicate == Some(predicate))?;
        if load.location.file == near.file {
            after = load.location;
        }
        let typed = |&column: &Column| {
            if program.type_of(predicate, column.1).is_some() {
                return None;
            }
            let kind = kind_of(program.values.name(columns.contents(column).symbol?.0))?;
            let name = &program.predicate(predicate).columns.as_ref()?[column.1];
            Some(format!("{} {}", wording::spelt(name), kind.name()))
        };
        let typed: Vec<String> = group.iter().map(typed).collect::<Option<_>>()?;
        directives.push(format!(
            "#type {}: {}.",
            wording::spelt(program.name(predicate)),
            typed.join(", ")
        ));
    }
    (!directives.is_empty()).then(|| (directives.join(" "), after))
}
