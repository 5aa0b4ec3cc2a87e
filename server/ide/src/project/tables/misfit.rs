//! The cell that a violation of `#type` is about.

use std::collections::BTreeSet;

use alp_theory::{ConstraintId, FactId, Location, Origin};

use crate::{Project, wording};

/// The first cell of a fact that breaks this `#type`: its place in one statement of the fact, and
/// a phrase such as `` `n/a` in column `price` is not a number``. `None` for any other constraint.
pub fn misfit(
    project: &Project,
    constraint: ConstraintId,
    fact: FactId,
    origin: Origin,
) -> Option<(Location, String)> {
    let (program, row) = (&project.program, project.program.row(fact));
    let typed = program.typed_columns().iter().find(|typed| {
        (typed.constraint, typed.predicate) == (constraint, fact.predicate)
            && !program.values.fits(row[typed.column], typed.column_type)
    })?;
    let cell = match origin {
        Origin::Row { load, row } => project.tables.get(load).and_then(|loaded| {
            let column =
                loaded.selection.columns()[program.loads[load.index()].cells[typed.column]];
            let span = loaded.table().span(row, &BTreeSet::from([column]))?;
            project.tables.location(load, row).map(|row| Location { span, ..row })
        }),
        Origin::Text(_) => None,
    };
    let mut value = String::new();
    program.write_value(&mut value, row[typed.column]);
    let name = &program.predicate(fact.predicate).columns.as_ref()?[typed.column];
    let phrase = format!(
        "`{}` in column `{name}` is not {}",
        wording::shorten(&value, 60),
        typed.column_type.noun()
    );
    Some((cell.unwrap_or_else(|| project.place(origin)), phrase))
}
