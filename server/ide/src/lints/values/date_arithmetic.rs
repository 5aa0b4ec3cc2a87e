//! The fix for arithmetic on dates and times: `#days`, `#seconds` or `#add_days`.

use alp_syntax::ast::{self, ColumnType, Operator, TermKind};
use alp_syntax::{Span, TextEdit};
use alp_theory::{Clause, Diagnostic, Location, Term, VariableId};

use super::columns::{Column, Columns};
use super::date_order::{is_iso_date, kind_of, type_directives};
use crate::lints::survey::below;
use crate::lints::tree::{statement_at, terms_within};

/// `operands` are the variables in the arithmetic of the literal that the finding is about.
pub(super) fn with_fixes(
    columns: &Columns<'_>,
    clause: &Clause,
    operands: &[VariableId],
    mut found: Diagnostic,
) -> Diagnostic {
    let at = found.location;
    let Some(statement) = statement_at(columns.project, at) else { return found };
    let sums = terms_within(&statement, at.span, |it| matches!(it.kind, TermKind::Arithmetic(..)));
    let mut offered = vec![];
    for unit in ["#days", "#seconds"] {
        let mut rewriter = Rewriter { columns, clause, operands, at, unit, untyped: vec![] };
        let rewrite =
            |term: &&ast::Term| Some(TextEdit { span: term.span, text: rewriter.term(term)?.0 });
        let Some(mut edits) = sums.iter().map(rewrite).collect::<Option<Vec<_>>>() else { break };
        edits.retain(|it| it.text != columns.project.excerpt(Location { span: it.span, ..at }));
        let Some(first) = edits.first() else { break };
        let mut title = format!("Write `{}`", first.text);
        if !rewriter.untyped.is_empty() {
            rewriter.untyped.sort_unstable();
            rewriter.untyped.dedup();
            let Some((types, after)) = type_directives(columns, &rewriter.untyped, at) else {
                break;
            };
            title += &format!(", and add `{types}`");
            edits.push(below(columns.project, after, &types));
            edits.sort_by_key(|edit| edit.span);
        }
        if !offered.contains(&title) {
            offered.push(title.clone());
            found = found.with_fix(title, edits);
        }
    }
    found
}

struct Rewriter<'a> {
    columns: &'a Columns<'a>,
    clause: &'a Clause,
    operands: &'a [VariableId],
    at: Location,
    /// The function for the difference of two timestamps.
    unit: &'static str,
    /// The columns that the functions cannot read as they are spelt.
    untyped: Vec<Column>,
}

impl Rewriter<'_> {
    /// The new text, and the kind of time that it is unless it is a number.
    fn term(&mut self, term: &ast::Term) -> Option<(String, Option<ColumnType>)> {
        let written = self.columns.project.excerpt(Location { span: term.span, ..self.at });
        let (operator, operands) = match &term.kind {
            TermKind::Variable(name) => return Some((written.to_owned(), self.variable(name)?)),
            TermKind::Arithmetic(operator, operands) => (*operator, operands),
            TermKind::Symbol(_) => return None,
            _ => return Some((written.to_owned(), None)),
        };
        let parts: Vec<_> = operands.iter().map(|it| self.term(it)).collect::<Option<_>>()?;
        use ColumnType::{Date, Time, Timestamp};
        Some(match (operator, &parts[..]) {
            _ if parts.iter().all(|(_, kind)| kind.is_none()) => {
                let edit = |(old, (text, _)): (&ast::Term, (String, _))| {
                    let [start, end] =
                        [old.span.start, old.span.end].map(|it| it - term.span.start);
                    TextEdit { span: Span { start, end }, text }
                };
                let edits: Vec<_> = operands.iter().zip(parts).map(edit).collect();
                (TextEdit::apply_all(&edits, written), None)
            }
            (Operator::Subtract, [(to, Some(later)), (from, Some(earlier))]) => {
                let function = match (later, earlier) {
                    (Time, Time) => "#seconds",
                    (Time, _) | (_, Time) => return None,
                    (Date, Date) => "#days",
                    _ => self.unit,
                };
                (format!("{function}({from}, {to})"), None)
            }
            (
                Operator::Add,
                [(date, kind @ Some(Date | Timestamp)), (days, None)]
                | [(days, None), (date, kind @ Some(Date | Timestamp))],
            ) => (format!("#add_days({date}, {days})"), *kind),
            (Operator::Subtract, [(date, kind @ Some(Date | Timestamp)), (days, None)]) => {
                let is_simple = days.chars().all(char::is_alphanumeric);
                let back = if is_simple { format!("-{days}") } else { format!("-({days})") };
                (format!("#add_days({date}, {back})"), *kind)
            }
            _ => return None,
        })
    }

    /// `None` for text that is no time.
    fn variable(&mut self, name: &str) -> Option<Option<ColumnType>> {
        let id = self.operands.iter().find(|it| self.clause.variables[it.index()].name == name);
        let column = id.and_then(|&id| self.columns.source(self.clause, &Term::Variable(id)));
        let Some(column) = column else { return Some(None) };
        let contents = self.columns.contents(column);
        let Some((symbol, _)) = contents.symbol else { return Some(None) };
        let text = self.columns.project.program.values.name(symbol);
        let kind = kind_of(text).filter(|_| !contents.numbers)?;
        let is_read = match kind {
            ColumnType::Time => !text.contains(char::is_alphabetic),
            _ => is_iso_date(text),
        };
        self.untyped.extend((!is_read).then_some(column));
        Some(Some(kind))
    }
}
