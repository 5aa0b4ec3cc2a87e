//! What the columns hold, and from which of them a variable takes its values.

use std::cell::RefCell;

use alp_theory::{Atom, Clause, FactId, Location, PredicateId, Shape, Symbol, Term};
use rustc_hash::FxHashMap;

use crate::lints::survey::premises;
use crate::{Project, wording};

/// How many views are looked through, and how many atoms in each.
const DEEPEST: usize = 3;
const MOST_ATOMS: usize = 4;

pub(in crate::lints) type Column = (PredicateId, usize);

/// In an outline, every column is empty.
pub(in crate::lints) struct Columns<'a> {
    pub(in crate::lints) project: &'a Project,
    read: RefCell<FxHashMap<Column, Contents>>,
}

#[derive(Clone, Copy, Default)]
pub(in crate::lints) struct Contents {
    pub(in crate::lints) numbers: bool,
    pub(in crate::lints) compounds: bool,
    /// The first symbol other than `null`, with its fact unless it is a constant of the clause.
    pub(in crate::lints) symbol: Option<(Symbol, Option<FactId>)>,
    pub(in crate::lints) nulls: usize,
    pub(in crate::lints) first_null: Option<FactId>,
}

impl<'a> Columns<'a> {
    pub(in crate::lints) fn of(project: &'a Project) -> Columns<'a> {
        Columns { project, read: RefCell::default() }
    }

    pub(in crate::lints) fn contents(&self, (predicate, at): Column) -> Contents {
        let program = &self.project.program;
        *self.read.borrow_mut().entry((predicate, at)).or_insert_with(|| {
            let mut contents = Contents::default();
            let rows = program.predicate(predicate).facts.rows();
            for (row, values) in (0..).zip(rows.filter(|_| self.project.has_facts())) {
                let fact = Some(FactId { predicate, row });
                match program.values.shape(values[at]) {
                    Shape::Number(_) => contents.numbers = true,
                    Shape::Compound(..) => contents.compounds = true,
                    Shape::Symbol(Symbol::NULL) => {
                        contents.nulls += 1;
                        contents.first_null = contents.first_null.or(fact);
                    }
                    Shape::Symbol(symbol) => _ = contents.symbol.get_or_insert((symbol, fact)),
                }
            }
            contents
        })
    }

    /// Those of a constant, or of the column that gives a variable its values.
    pub(in crate::lints) fn of_term(&self, clause: &Clause, term: &Term) -> Contents {
        match term {
            Term::Variable(_) => {
                self.source(clause, term).map(|column| self.contents(column)).unwrap_or_default()
            }
            Term::Number(_) | Term::Arithmetic(..) => {
                Contents { numbers: true, ..Contents::default() }
            }
            Term::Symbol(symbol) if *symbol != Symbol::NULL => {
                Contents { symbol: Some((*symbol, None)), ..Contents::default() }
            }
            _ => Contents::default(),
        }
    }

    /// The first stored column that gives a variable its values, be it through views.
    pub(in crate::lints) fn source(&self, clause: &Clause, variable: &Term) -> Option<Column> {
        self.source_within(clause, variable, DEEPEST)
    }

    /// The stored column behind the place where a variable stands in an atom.
    pub(in crate::lints) fn behind(&self, atom: &Atom, variable: &Term) -> Option<Column> {
        self.behind_within(atom, variable, DEEPEST)
    }

    /// `price` of `sale`, or else column 2 of `sale`.
    pub(in crate::lints) fn name(&self, (predicate, at): Column) -> String {
        let program = &self.project.program;
        match &program.predicate(predicate).columns {
            Some(names) => format!("`{}` of `{}`", names[at], program.name(predicate)),
            None => format!("column {} of `{}`", wording::number(at + 1), program.name(predicate)),
        }
    }

    /// Where a fact is first stated.
    pub(in crate::lints) fn place(&self, fact: Option<FactId>) -> Option<Location> {
        Some(self.project.place(self.project.first_origin(fact?)?))
    }

    fn source_within(&self, clause: &Clause, variable: &Term, depth: usize) -> Option<Column> {
        let own = premises(clause).filter(|atom| atom.arguments.contains(variable));
        own.take(MOST_ATOMS).find_map(|atom| self.behind_within(atom, variable, depth))
    }

    fn behind_within(&self, atom: &Atom, variable: &Term, depth: usize) -> Option<Column> {
        let Term::Variable(_) = variable else { return None };
        let at = atom.arguments.iter().position(|argument| argument == variable)?;
        let predicate = self.project.program.predicate(atom.predicate);
        match &predicate.rules[..] {
            _ if predicate.aggregate.is_some() || predicate.builtin.is_some() => None,
            [] => Some((atom.predicate, at)),
            // A view that filters or merges may hold other values than its relations do.
            [rule] if rule.clause.body.iter().all(|it| it.positive && it.atom().is_some()) => {
                self.source_within(&rule.clause, &rule.head.arguments[at], depth.checked_sub(1)?)
            }
            _ => None,
        }
    }
}
