//! A row that a table has twice, under a `#key` that cannot see it: the two are one fact.

use alp_syntax::Span;
use alp_syntax::ast::{Name, StatementKind};
use alp_theory::{Diagnostic, FactId, Origin, Program};

use crate::lints::survey::{Survey, Written, replace};
use crate::wording;

pub(in crate::lints) fn check(survey: &Survey<'_>) -> Vec<Diagnostic> {
    let finding = |written: &Written<'_>| match written.kind {
        StatementKind::Key { relation, columns } => judge(survey, written, relation, columns),
        _ => None,
    };
    survey.statements.iter().filter_map(finding).collect()
}

fn judge(
    survey: &Survey<'_>,
    key: &Written<'_>,
    relation: &Name,
    columns: &[Name],
) -> Option<Diagnostic> {
    let (project, program) = (survey.project, &survey.project.program);
    let predicate = project.relation_with_columns(&relation.text)?;
    let id = program.find_predicate(&relation.text, predicate.arity)?;
    let is_unique = |other: &Written<'_>| match other.kind {
        StatementKind::Unique { relation: its, .. } => its.text == relation.text,
        _ => false,
    };
    if program.loads.iter().all(|load| load.predicate != Some(id))
        || survey.statements.iter().any(is_unique)
    {
        return None;
    }
    let mut repeated = program.facts_of(id).filter_map(|fact| Some((fact, twice(program, fact)?)));
    let (fact, [first, second]) = repeated.next()?;
    let others = match repeated.count() {
        0 => String::new(),
        more => format!(", as are {}", wording::plural(more, "other fact")),
    };
    let constraints: Vec<_> = project.constraint_at(key.location).into_iter().collect();
    let message = format!(
        "`{}` is stated by more than one row of a table{others}; such rows are one fact, so `#key` lets them pass",
        wording::fact(project, fact, &constraints)
    );
    let keyword = key.words[0].token.span;
    let mut warning = Diagnostic::warning("repeated-row", key.location, message)
        .with_related(project.place(first), "this row")
        .with_related(project.place(second), "and this one")
        .with_help(
            "`#unique` counts rows, and its repair drops the copy; `#fd` says that rows may repeat",
        )
        .with_fix("Write `#unique`", replace(keyword, "#unique"));
    let others =
        predicate.columns.iter().flatten().filter(|it| columns.iter().all(|key| key.text != **it));
    let others: Vec<String> = others.map(|name| wording::spelt(name)).collect();
    if !others.is_empty() {
        let middle = Span { start: keyword.end, end: columns.last()?.span.end };
        let dependency = format!("#fd{} -> {}", &key.text[middle.range()], others.join(", "));
        warning = warning.with_fix("Write `#fd`", replace(keyword.cover(middle), dependency));
    }
    Some(warning)
}

/// Two rows of one table and one source that state the fact, the earlier first.
fn twice(program: &Program, fact: FactId) -> Option<[Origin; 2]> {
    program.occurrences(fact).nth(1)?;
    let rows = program.occurrences(fact).filter_map(|it| match it.origin {
        Origin::Row { load, row } => Some((load, it.source, it.time, row)),
        Origin::Text(_) => None,
    });
    let mut rows: Vec<_> = rows.collect();
    rows.sort_unstable();
    let pair =
        rows.windows(2).find(|it| (it[0].0, it[0].1, it[0].2) == (it[1].0, it[1].1, it[1].2))?;
    Some([pair[0], pair[1]].map(|(load, .., row)| Origin::Row { load, row }))
}
