//! The relations that stand inside the predicates of a composer (§4.2), as in `db(teaches(c1, n1))`.

use alp_theory::{Composer, FactId, Program, Shape, Symbol, Value};

pub(crate) struct ComposedFact<'a> {
    pub(crate) id: FactId,
    /// Those of the atom inside.
    pub(crate) name: Symbol,
    pub(crate) arguments: &'a [Value],
}

pub(crate) fn composed_facts(program: &Program) -> impl Iterator<Item = ComposedFact<'_>> {
    let wrappers = program.predicate_ids().filter(|&id| {
        program.predicate(id).arity > 0 && Composer::NAMES.contains(&program.name(id))
    });
    let ids = wrappers.flat_map(|predicate| {
        let rows = 0..program.predicate(predicate).facts.len() as u32;
        rows.map(move |row| FactId { predicate, row })
    });
    ids.filter_map(|id| match program.values.shape(program.row(id)[0]) {
        Shape::Compound(name, arguments) => Some(ComposedFact { id, name, arguments }),
        Shape::Symbol(name) => Some(ComposedFact { id, name, arguments: &[] }),
        Shape::Number(_) => None,
    })
}
