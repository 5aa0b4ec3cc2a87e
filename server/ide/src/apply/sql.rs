//! A repair as one SQL transaction.

use alp_data::{Cell, SqlTable, Writing, transaction};
use alp_solver::Control;
use alp_theory::{PredicateId, Value};

use super::intent::Intent;
use super::{Change, Effects, Picks, Plan, check, file_name};
use crate::Project;

/// For rows from SQLite, the statements that change that database. Other facts are taken for the
/// rows of tables that are named as their relations are.
pub fn sql(project: &Project, picks: &Picks<'_>, control: &Control) -> Result<String, String> {
    sql_with_effects(project, picks, control).map(|(sql, _)| sql)
}

/// The same, and what running it would do. Only a database has an entry in [`Effects::files`].
pub fn sql_with_effects(
    project: &Project,
    picks: &Picks<'_>,
    control: &Control,
) -> Result<(String, Effects), String> {
    let (program, intent) = (&project.program, Intent::new(project, picks)?);
    let mut facts: Vec<(PredicateId, &[Value], bool)> = vec![];
    facts.extend(
        intent.chosen.retract.iter().map(|&fact| (fact.predicate, program.row(fact), false)),
    );
    facts.extend(intent.chosen.insert.iter().map(|fact| (fact.predicate, &fact.row[..], true)));
    let stored = |predicate| program.original_of(predicate).unwrap_or(predicate);
    let mut in_database =
        project.tables.loaded().filter(|load| load.table().writing() == Writing::Transaction);
    if in_database.any(|load| {
        facts.iter().any(|fact| program.loads[load.id.index()].predicate == Some(stored(fact.0)))
    }) {
        let plan = Plan::new(project, &intent, picks, control)?;
        return Ok((for_database(project, &plan)?, plan.effects));
    }
    check::facts(project, &intent, picks, control)?;
    let statement = |(predicate, row, inserted)| {
        if stored(predicate) != predicate {
            return Err(format!(
                "standard SQL cannot delete just one of two equal rows of `{}`; use --write or --in-place",
                program.name(stored(predicate))
            ));
        }
        let (name, row) = table_row(project, &intent, predicate, row);
        let cells = row.iter().map(|&value| intent.constant(value).as_ref().map(Cell::plain));
        let cells: Vec<Cell> = (cells.collect::<Option<_>>())
            .ok_or_else(|| format!("SQL has no value for a compound term, as in `{name}`"))?;
        let named = program.find_predicate(name, row.len());
        let columns = named.and_then(|id| program.predicate(id).columns.clone());
        let columns =
            columns.unwrap_or_else(|| (1..=row.len()).map(|n| format!("column{n}")).collect());
        let table = SqlTable { name, columns: &columns };
        Ok(if inserted { table.insert(&cells) } else { table.delete(&cells) })
    };
    let statements = facts.into_iter().map(statement).collect::<Result<Vec<String>, String>>()?;
    Ok((transaction(&statements), intent.effects()))
}

fn for_database(project: &Project, plan: &Plan) -> Result<String, String> {
    if let [(file, Change::Database(database))] = &plan.changes[..] {
        return database.script().map_err(|error| error.in_file(file_name(project, *file)));
    }
    let files: Vec<String> =
        plan.files().map(|file| file_name(project, file).to_string()).collect();
    Err(format!(
        "one SQL transaction changes one database and nothing else, but this repair changes {}",
        files.join(" and ")
    ))
}

/// A composer's `db(p(a))` is a row of `p`.
fn table_row<'a>(
    project: &'a Project,
    intent: &'a Intent,
    predicate: PredicateId,
    row: &'a [Value],
) -> (&'a str, &'a [Value]) {
    let name = project.program.name(predicate);
    match row.first().map(|&first| intent.values.shape(first)) {
        Some(alp_theory::Shape::Compound(inner, row))
            if project.program.composer.states(predicate) =>
        {
            (intent.values.name(inner), row)
        }
        _ => (name, row),
    }
}
