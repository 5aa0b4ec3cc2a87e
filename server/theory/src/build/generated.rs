//! The facts of the predicates that `#unique` and `#type` generate, which follow from the others.

use std::cmp::Reverse;

use crate::declared::KeyOrigin;
use crate::{
    Kinship, Literal, Occurrence, Origin, PredicateId, Program, Relation, Symbol, TypedColumn,
    Value,
};

pub(super) fn fill(program: &mut Program) {
    for (original, copies) in program.declared.copies.clone() {
        program.predicates[copies.index()].facts = repeated_rows(program, original);
    }
    if program.declared.types.is_empty() {
        return;
    }
    let kinship = Kinship::of(program);
    for index in 0..program.declared.types.len() {
        let mut typed = program.declared.types[index];
        let forbids =
            |literal: &Literal| literal.atom().is_some_and(|it| it.predicate == typed.misfits);
        let Some(denial) = program.denials.iter().find(|it| it.clause.body.iter().any(forbids))
        else {
            continue;
        };
        typed.constraint = denial.constraint;
        program.declared.types[index] = typed;
        program.predicates[typed.misfits.index()].facts = misfits(program, &kinship, typed);
    }
}

/// Of the rows of one table and source that state one fact, all but the newest, or else the first.
fn repeated_rows(program: &Program, predicate: PredicateId) -> Relation {
    let keys = program.declared.keys.iter();
    let keys = keys.filter(|key| key.predicate == predicate && key.origin == KeyOrigin::Unique);
    let mut copies = Relation::new(program.predicate(predicate).arity);
    for fact in
        program.facts_of(predicate).filter(|&fact| program.occurrences(fact).nth(1).is_some())
    {
        let cells = program.row(fact);
        let is_known = |&column: &usize| cells[column] != Value::from(Symbol::NULL);
        if !keys.clone().any(|key| key.columns.iter().all(is_known)) {
            continue;
        }
        let in_table = |it: Occurrence| match it.origin {
            Origin::Row { load, row } => Some(((load, it.source), (Reverse(it.time), row), it)),
            Origin::Text(_) => None,
        };
        let mut rows: Vec<_> = program.occurrences(fact).filter_map(in_table).collect();
        rows.sort_by_key(|&(table, rank, _)| (table, rank));
        for pair in rows.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            copies.add(cells, pair[1].2);
        }
    }
    copies
}

/// Those of the column, and those that a repair could bring into it.
fn misfits(program: &mut Program, kinship: &Kinship, typed: TypedColumn) -> Relation {
    let family = kinship.family((typed.predicate, typed.column));
    let constants: Vec<Value> =
        family.constants.iter().filter_map(|it| program.values.intern(it)).collect();
    let positions =
        family.positions.iter().filter(|(predicate, _)| !program.is_generated(*predicate));
    let stated = positions.flat_map(|&(predicate, column)| {
        program.predicate(predicate).facts.rows().map(move |row| row[column])
    });
    let origin = Origin::Text(program.constraints[typed.constraint.index()].location);
    let mut misfits = Relation::new(1);
    for value in stated.chain(constants).filter(|&it| !program.values.fits(it, typed.column_type)) {
        if misfits.find(&[value]).is_none() {
            misfits.add(&[value], Occurrence { origin, source: None, time: None });
        }
    }
    misfits
}
