//! Finds facts, relations and constraints by their text, which holds across versions of a project as their
//! numbers do not.

use alp_syntax::ast::{self, Arguments, TermKind};
use alp_syntax::to_ascii;
use alp_theory::{
    ConstraintId, FactId, FileId, Kind, Location, Notation, Origin, Predicate, Shape, Symbol, Term,
    Value, Values,
};
use rustc_hash::FxHashMap;

use super::tables::Loaded;
use crate::Project;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum GroundAtom {
    Stated(FactId),
    Unstated(Term),
}

impl Project {
    /// Whether a data file gave the same text or tables here as one did in another project.
    pub fn has_same_rows(&self, file: FileId, other: &Project, its_file: FileId) -> bool {
        let ours: Vec<_> = self.tables.loaded().filter(|load| load.file == file).collect();
        let theirs: Vec<_> = other.tables.loaded().filter(|load| load.file == its_file).collect();
        let is_same = |(ours, theirs): (&&Loaded, &&Loaded)| match ours.table().text() {
            Some(text) => theirs.table().text().is_some_and(|its| its.text == text.text),
            None => ours.table() == theirs.table(),
        };
        !ours.is_empty() && ours.len() == theirs.len() && ours.iter().zip(&theirs).all(is_same)
    }

    pub(crate) fn constraint_at(&self, statement: Location) -> Option<ConstraintId> {
        let index = self.program.constraints.iter().position(|it| it.location == statement)?;
        Some(ConstraintId(index as u32))
    }

    /// The predicate that a name stands for where its columns go by name.
    pub(crate) fn relation_with_columns(&self, name: &str) -> Option<&Predicate> {
        let name = self.program.values.find_symbol(name)?;
        self.program.predicates.iter().find(|it| it.name == name && it.columns.is_some())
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
        let row = row.collect::<Option<Vec<_>>>()?;
        let predicate =
            self.program.find_predicate(other.program.name(fact.predicate), row.len())?;
        Some(FactId { predicate, row: self.program.predicate(predicate).facts.find(&row)? })
    }

    /// `None` for an atom with a variable or arithmetic in it, or with a name that is unknown here,
    /// and for one that is not stated unless its relation is stored.
    pub(crate) fn ground_atom(&self, atom: &ast::Atom) -> Option<GroundAtom> {
        let values = &self.program.values;
        let id = self.program.find_predicate(&atom.name.text, atom.terms().len())?;
        let predicate = self.program.predicate(id);
        let written: Vec<&ast::Term> = match &atom.arguments {
            Arguments::Positional(terms) => terms.iter().collect(),
            Arguments::Named(named) => {
                let term = |column| Some(&named.iter().find(|(name, _)| name.text == column)?.1);
                let columns = predicate.columns.as_ref()?;
                columns.iter().map(String::as_str).map(term).collect::<Option<_>>()?
            }
        };
        let terms: Vec<Term> =
            written.into_iter().map(|term| ground_term(values, term)).collect::<Option<_>>()?;
        let row: Option<Vec<Value>> = terms.iter().map(|term| values.find(term)).collect();
        match row.and_then(|row| predicate.facts.find(&row)) {
            Some(row) => Some(GroundAtom::Stated(FactId { predicate: id, row })),
            None => (predicate.kind == Kind::Stored)
                .then(|| GroundAtom::Unstated(Term::named(predicate.name, terms))),
        }
    }

    /// The facts `db(A, Source)` of a composer with sources, by `A`. To retract `A` removes them all.
    pub(crate) fn sourced_facts(&self) -> FxHashMap<Value, Vec<FactId>> {
        let program = &self.program;
        let mut sourced: FxHashMap<Value, Vec<FactId>> = FxHashMap::default();
        for &predicate in &program.composer.sourced {
            for (row, values) in (0..).zip(program.predicate(predicate).facts.rows()) {
                sourced.entry(values[0]).or_default().push(FactId { predicate, row });
            }
        }
        sourced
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

fn ground_term(values: &Values, term: &ast::Term) -> Option<Term> {
    let ground = |term| ground_term(values, term);
    match &term.kind {
        TermKind::Symbol(name) => Some(Term::Symbol(values.find_symbol(name)?)),
        TermKind::Number(number) => Some(Term::Number(*number)),
        TermKind::Compound(name, arguments) => {
            let arguments = arguments.iter().map(ground).collect::<Option<_>>()?;
            Some(Term::Compound(values.find_symbol(&name.text)?, arguments))
        }
        TermKind::List(elements, tail) => {
            let end = tail.as_deref().map_or(Some(Term::Symbol(Symbol::NIL)), ground)?;
            let cons = |rest, first| Some(Term::Compound(Symbol::CONS, vec![ground(first)?, rest]));
            elements.iter().rev().try_fold(end, cons)
        }
        TermKind::Variable(_)
        | TermKind::Wildcard
        | TermKind::Arithmetic(..)
        | TermKind::Call(..)
        | TermKind::Aggregate(..) => None,
    }
}
