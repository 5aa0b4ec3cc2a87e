//! Finds facts and constraints by their text, which holds across versions of a project as their
//! numbers do not.

use alp_syntax::ast::{self, Arguments, TermKind};
use alp_syntax::to_ascii;
use alp_theory::{
    ConstraintId, FactId, Location, Mode, Notation, Origin, PredicateId, Shape, Symbol, Value,
    Values,
};
use rustc_hash::FxHashMap;

use crate::Project;

impl Project {
    pub(crate) fn constraint_at(&self, statement: Location) -> Option<ConstraintId> {
        let index = self.program.constraints.iter().position(|it| it.location == statement)?;
        Some(ConstraintId(index as u32))
    }

    /// The notation that the user wrote a constraint in.
    pub(crate) fn notation_of(&self, constraint: ConstraintId) -> Notation {
        let Location { file, span } = self.program.constraints[constraint.index()].location;
        if to_ascii(self.text(file), span).is_empty() { Notation::Ascii } else { Notation::Unicode }
    }

    pub(crate) fn first_origin(&self, fact: FactId) -> Option<Origin> {
        self.program.occurrences(fact).last().map(|occurrence| occurrence.origin)
    }

    /// The fact here that says what a fact of another project says.
    pub(crate) fn same_fact(&self, other: &Project, fact: FactId) -> Option<FactId> {
        let (from, to) = (&other.program.values, &self.program.values);
        let row = other.program.row(fact).iter().map(|&value| same_value(from, to, value));
        self.find_fact(other.program.name(fact.predicate), &row.collect::<Option<Vec<_>>>()?)
    }

    /// `None` too for an atom with arithmetic in it.
    pub(crate) fn written_fact(&self, atom: &ast::Atom) -> Option<FactId> {
        let terms: Vec<&ast::Term> = match &atom.arguments {
            Arguments::Positional(terms) => terms.iter().collect(),
            Arguments::Named(named) => {
                let predicate = self.program.find_predicate(&atom.name.text, named.len())?;
                let columns = self.program.predicate(predicate).columns.as_ref()?;
                let term = |column| Some(&named.iter().find(|(name, _)| name.text == column)?.1);
                columns.iter().map(String::as_str).map(term).collect::<Option<_>>()?
            }
        };
        let row = terms.into_iter().map(|term| written_value(&self.program.values, term));
        self.find_fact(&atom.name.text, &row.collect::<Option<Vec<_>>>()?)
    }

    /// The facts `db(A, Source)` of a composer with sources, by `A`. To retract `A` removes them all.
    pub(crate) fn sourced_facts(&self) -> FxHashMap<Value, Vec<FactId>> {
        let program = &self.program;
        let is_db = |&id: &PredicateId| {
            program.mode == Mode::Theory
                && program.name(id) == "db"
                && program.predicate(id).arity > 1
        };
        let mut sourced: FxHashMap<Value, Vec<FactId>> = FxHashMap::default();
        for predicate in program.predicate_ids().filter(is_db) {
            for (row, values) in (0..).zip(program.predicate(predicate).facts.rows()) {
                sourced.entry(values[0]).or_default().push(FactId { predicate, row });
            }
        }
        sourced
    }

    fn find_fact(&self, name: &str, row: &[Value]) -> Option<FactId> {
        let predicate = self.program.find_predicate(name, row.len())?;
        Some(FactId { predicate, row: self.program.predicate(predicate).facts.find(row)? })
    }
}

fn same_value(from: &Values, to: &Values, value: Value) -> Option<Value> {
    let symbol = |symbol| to.find_symbol(from.name(symbol));
    match from.shape(value) {
        Shape::Symbol(name) => Some(symbol(name)?.into()),
        Shape::Number(number) => to.find_number(number),
        Shape::Compound(name, arguments) => {
            let arguments = arguments.iter().map(|&argument| same_value(from, to, argument));
            to.find_compound(symbol(name)?, &arguments.collect::<Option<Vec<_>>>()?)
        }
    }
}

fn written_value(values: &Values, term: &ast::Term) -> Option<Value> {
    let value = |term| written_value(values, term);
    match &term.kind {
        TermKind::Symbol(name) => Some(values.find_symbol(name)?.into()),
        TermKind::Number(number) => values.find_number(*number),
        TermKind::Compound(name, arguments) => {
            let arguments = arguments.iter().map(value).collect::<Option<Vec<_>>>()?;
            values.find_compound(values.find_symbol(&name.text)?, &arguments)
        }
        TermKind::List(elements, tail) => {
            let end = tail.as_deref().map_or(Some(Symbol::NIL.into()), value)?;
            let cons = |rest, first| values.find_compound(Symbol::CONS, &[value(first)?, rest]);
            elements.iter().rev().try_fold(end, cons)
        }
        TermKind::Variable(_) | TermKind::Wildcard | TermKind::Arithmetic(..) => None,
    }
}
