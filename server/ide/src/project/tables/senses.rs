//! What each loaded column is read as: its `#type`, or else what the theory's use of it shows.
//!
//! SQLite's texts `'3.1'` and `'3.10'` are two values. But a table that was imported from CSV holds
//! its prices as text too, and `'19.90' > 10` must hold. So such text is taken for amounts where the
//! theory computes with it, or lets it meet numbers from elsewhere.

use alp_data::{Sense, Table};
use alp_syntax::ast::ColumnType;
use alp_theory::{Builder, File, Kinship, LoadId, Position, PredicateId, Program, Term};
use rustc_hash::FxHashSet;

/// A load's table, with the names and the numbers of the columns that it takes.
pub(super) struct Named<'a> {
    pub(super) id: LoadId,
    pub(super) table: &'a Table,
    pub(super) names: &'a [String],
    pub(super) columns: &'a [usize],
}

/// For each load, by column. The builder knows the columns.
pub(super) fn senses(
    builder: &Builder<'_>,
    texts: &[File<'_>],
    loads: &[Named<'_>],
) -> Vec<Vec<Sense>> {
    let sense = |column_type: Option<ColumnType>| column_type.map_or(Sense::Plain, Sense::Typed);
    let declared =
        |load: &Named<'_>| builder.column_types(load.id).into_iter().map(sense).collect();
    let mut senses: Vec<Vec<Sense>> = loads.iter().map(declared).collect();
    if loads.iter().all(|load| load.table.declared(0).is_none()) {
        return senses;
    }
    let mut outline = Builder::new(texts);
    loads.iter().for_each(|load| outline.declare_columns(load.id, load.names));
    let program = outline.finish();
    let kinship = Kinship::of(&program);

    let stated = texts.iter().flat_map(|file| file.parse.signatures());
    let mut stated: FxHashSet<PredicateId> =
        stated.filter_map(|(name, arity)| program.find_predicate(name, *arity)).collect();
    stated.extend(program.predicate_ids().filter(|&id| !program.predicate(id).facts.is_empty()));
    let mut numeric: FxHashSet<Position> = FxHashSet::default();
    for (load, senses) in loads.iter().zip(&senses) {
        let has_numbers = |&(_, index): &(Position, usize)| match senses[index] {
            Sense::Typed(column_type) => {
                matches!(column_type, ColumnType::Integer | ColumnType::Number)
            }
            _ => !load.table.holds_only_text(load.columns[index]),
        };
        numeric
            .extend(positions(&program, load.id).filter(has_numbers).map(|(position, _)| position));
    }
    for (load, senses) in
        loads.iter().zip(&mut senses).filter(|(it, _)| it.table.declared(0).is_some())
    {
        for (position, index) in positions(&program, load.id) {
            let family = kinship.family(position);
            let meets_numbers = family.is_operand
                || family.constants.iter().any(|constant| matches!(constant, Term::Number(_)))
                || family.positions.iter().any(|it| numeric.contains(it) || stated.contains(&it.0));
            if meets_numbers && senses[index] == Sense::Plain {
                senses[index] = Sense::Amounts;
            }
        }
    }
    senses
}

/// Each argument of a load's relation, with the index of its column in the load.
pub(crate) fn positions(
    program: &Program,
    load: LoadId,
) -> impl Iterator<Item = (Position, usize)> {
    let entry = &program.loads[load.index()];
    let cells = entry.cells.iter().enumerate();
    cells.filter_map(|(argument, &index)| Some(((entry.predicate?, argument), index)))
}
