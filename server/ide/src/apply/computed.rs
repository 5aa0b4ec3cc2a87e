//! Invented values in generated columns, which the database computes whatever we would choose.
//!
//! A trial on a copy shows what they become. They then take the placeholders' places, so that the
//! check sees the very facts that will be there.

use alp_syntax::Constant;
use alp_theory::{Position, Shape, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::intent::Intent;
use super::reload::reload;
use super::{Effects, rows};
use crate::Project;
use crate::project::tables::positions;

pub(super) fn fill(project: &Project, intent: &mut Intent) -> Result<(), String> {
    let generated = generated_columns(project);
    let placeholders: FxHashSet<&str> = intent.placeholders.iter().map(String::as_str).collect();
    let mut open: Vec<(usize, usize, String)> = vec![];
    for (index, fact) in intent.chosen.insert.iter().enumerate() {
        for &(_, column) in generated.iter().filter(|(predicate, _)| *predicate == fact.predicate) {
            if let Some(Constant::Symbol(name)) = intent.constant(fact.row[column])
                && placeholders.contains(&*name)
            {
                open.push((index, column, name.into_owned()));
            }
        }
    }
    if open.is_empty() {
        return Ok(());
    }
    let changes = rows::edit(project, intent, &mut Effects::default())?.changes;
    let edited = reload(project, &changes)?.program;
    let mut carry = |value| match edited.values.shape(value) {
        Shape::Symbol(symbol) => Some(intent.values.symbol(edited.values.name(symbol)).into()),
        Shape::Number(number) => Some(intent.values.number(number)),
        Shape::Compound(..) => None,
    };
    // The cells that are written decide the others.
    let written = |predicate, row: &[Value]| {
        let own = row.iter().enumerate().filter(|&(at, _)| !generated.contains(&(predicate, at)));
        (predicate, own.map(|(_, &value)| value).collect::<Vec<Value>>())
    };
    let mut rows = FxHashMap::default();
    for predicate in generated.iter().map(|it| it.0).collect::<FxHashSet<_>>() {
        let (name, arity) =
            (project.program.name(predicate), project.program.predicate(predicate).arity);
        let facts =
            edited.find_predicate(name, arity).into_iter().flat_map(|it| edited.facts_of(it));
        let carried =
            facts.filter_map(|it| edited.row(it).iter().map(|&value| carry(value)).collect());
        rows.extend(carried.map(|row: Vec<Value>| (written(predicate, &row), row)));
    }
    for (index, column, _) in &open {
        let fact = &intent.chosen.insert[*index];
        if let Some(row) = rows.get(&written(fact.predicate, &fact.row)) {
            intent.chosen.set_cell(*index, *column, row[*column]);
        }
    }
    let filled: FxHashSet<String> = open.into_iter().map(|(.., name)| name).collect();
    intent.placeholders.retain(|name| !filled.contains(name));
    Ok(())
}

fn generated_columns(project: &Project) -> FxHashSet<Position> {
    let columns = project.tables.loaded().flat_map(|load| {
        let declared = |index: usize| load.table().declared(load.selection.columns()[index]);
        let all = positions(&project.program, load.id);
        all.filter(move |&(_, index)| declared(index).is_some_and(|column| column.generated))
    });
    columns.map(|(position, _)| position).collect()
}
