//! What each candidate change does, in the terms of a [`Repair`].

use alp_syntax::ast::Comparison;
use alp_theory::{FactId, Program, Term, Test, Value, VariableId};
use rustc_hash::FxHashMap;

use crate::boolean::{Fate, Var};
use crate::relational::evaluate::database::{Candidate, Database};
use crate::relational::ground::invention::{Invention, Inventions};
use crate::repair::number_namesakes;
use crate::{Condition, Repair};

pub(crate) struct Edits {
    facts: Vec<Option<FactId>>,
    atoms: FxHashMap<Var, NewAtom>,
}

/// A change that retracts no stated fact.
struct NewAtom {
    list: List,
    atom: Term,
    unknowns: Vec<Unknown>,
    /// If it has one unknown: for excluded values, by their place, the insertion that has them.
    instances: Vec<(usize, Var)>,
}

#[derive(Clone, Copy)]
enum List {
    Insert,
    Retract,
    Assume,
}

/// An invented value, as a variable with the values that it may not take.
pub(crate) struct Unknown {
    value: Value,
    name: String,
    excluded: Vec<Term>,
}

/// An option on its way to being a [`Repair`].
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Draft {
    pub changes: Vec<Var>,
    /// Excluded values that an insertion may have after all, by their place.
    allowed: Vec<(Var, usize)>,
}

impl Edits {
    pub(crate) fn new(
        program: &Program,
        database: &mut Database<'_>,
        inventions: &Inventions,
        fates: &[Fate],
    ) -> Edits {
        let mut edits = Edits {
            facts: Vec::with_capacity(database.changes.len()),
            atoms: FxHashMap::default(),
        };
        for (var, &fate) in (0..database.changes.len() as Var).zip(fates) {
            let change = database.changes[var as usize];
            let fact = database.retracted_fact(program, change);
            edits.facts.push(fact);
            if fact.is_none() && fate != Fate::Fixed(false) {
                edits.atoms.insert(var, NewAtom::new(database, inventions, change));
            }
        }
        edits
    }

    pub(crate) fn len(&self) -> usize {
        self.facts.len()
    }

    pub(crate) fn fact(&self, change: Var) -> Option<FactId> {
        *self.facts.get(change as usize)?
    }

    pub(crate) fn has_instances(&self, change: Var) -> bool {
        self.fact(change).is_none()
            && self.atoms.get(&change).is_some_and(|atom| !atom.instances.is_empty())
    }

    /// Where one option differs from another only in having a value that the other excludes, makes
    /// them one. The changes of each are in order.
    pub(crate) fn merge_instances(&self, drafts: &mut Vec<Draft>, general: Var) {
        for &(place, instance) in &self.atoms[&general].instances {
            let mut others: FxHashMap<Draft, usize> = drafts
                .iter()
                .cloned()
                .zip(0..)
                .filter(|(draft, _)| draft.changes.contains(&instance))
                .collect();
            let mut merged = vec![false; drafts.len()];
            for draft in drafts.iter_mut().filter(|draft| draft.changes.contains(&general)) {
                let mut twin = draft.clone();
                twin.changes
                    .iter_mut()
                    .filter(|change| **change == general)
                    .for_each(|change| *change = instance);
                twin.changes.sort_unstable();
                twin.allowed.retain(|allowed| allowed.0 != general);
                if let Some(other) = others.remove(&twin) {
                    merged[other] = true;
                    draft.allowed.push((general, place));
                }
            }
            let mut merged = merged.into_iter();
            drafts.retain(|_| merged.next() == Some(false));
        }
    }

    pub(crate) fn repair(&self, draft: &Draft) -> Repair {
        let mut repair =
            Repair { retract: Vec::with_capacity(draft.changes.len()), ..Repair::default() };
        for &change in &draft.changes {
            if let Some(fact) = self.fact(change) {
                repair.retract.push(fact);
                continue;
            }
            let new = &self.atoms[&change];
            let first = repair.variables.len() as u32;
            let atom =
                new.atom.substitute(&mut |variable| Term::Variable(VariableId(first + variable.0)));
            match new.list {
                List::Insert => repair.insert.push(atom),
                List::Retract => repair.retract_atoms.push(atom),
                List::Assume => repair.assume.push(atom),
            }
            for unknown in &new.unknowns {
                unknown.declare(&mut repair, |place| !draft.allowed.contains(&(change, place)));
            }
        }
        repair.retract.sort_unstable();
        number_namesakes(&mut repair.variables);
        repair
    }
}

impl NewAtom {
    fn new(database: &mut Database<'_>, inventions: &Inventions, change: Candidate) -> NewAtom {
        let id = change.relation as usize;
        let mut row = database.row(id, change.row);
        let mut unknowns = vec![];
        let mut arguments: Vec<Term> = row
            .iter()
            .map(|&value| Unknown::term(value, database, inventions, &mut unknowns))
            .collect();
        let mut instances = vec![];
        if let [unknown] = &unknowns[..]
            && let Some(column) = row.iter().position(|&value| value == unknown.value)
        {
            for (place, &value) in inventions.general[&unknown.value].excluded.iter().enumerate() {
                row[column] = value;
                let added =
                    database.find(id, &row).filter(|&row| row >= database.tables[id].stated_rows());
                instances.extend(added.and_then(|row| Some((place, database.change_of(id, row)?))));
            }
        }
        let relation = &database.schema.relations[id];
        let (list, atom) = match relation.abducible {
            None => (List::Insert, Term::named(relation.name, arguments)),
            own if own == database.schema.composer.insert => (List::Insert, arguments.remove(0)),
            own if own == database.schema.composer.retract => (List::Retract, arguments.remove(0)),
            Some(_) => (List::Assume, Term::named(relation.name, arguments)),
        };
        NewAtom { list, atom, unknowns, instances }
    }
}

impl Unknown {
    /// A value as a term. An invented one becomes the variable with its place among `unknowns`.
    pub(crate) fn term(
        value: Value,
        database: &Database<'_>,
        inventions: &Inventions,
        unknowns: &mut Vec<Unknown>,
    ) -> Term {
        if let alp_theory::Shape::Compound(name, arguments) = database.values.shape(value) {
            return Term::Compound(
                name,
                arguments
                    .iter()
                    .map(|&v| Unknown::term(v, database, inventions, unknowns))
                    .collect(),
            );
        }
        let Some(Invention { name, excluded }) = inventions.general.get(&value) else {
            return database.values.term(value);
        };
        let place = unknowns.iter().position(|known| known.value == value).unwrap_or_else(|| {
            let excluded = excluded.iter().map(|&value| database.values.term(value)).collect();
            let name = if name.starts_with('_') { "V" } else { name };
            unknowns.push(Unknown { value, name: name.to_owned(), excluded });
            unknowns.len() - 1
        });
        Term::Variable(VariableId(place as u32))
    }

    /// Adds it as the repair's next variable, with the conditions whose places pass the test.
    pub(crate) fn declare(&self, repair: &mut Repair, holds: impl Fn(usize) -> bool) {
        let variable = Term::Variable(VariableId(repair.variables.len() as u32));
        repair.variables.push(self.name.clone());
        for (_, value) in self.excluded.iter().enumerate().filter(|&(place, _)| holds(place)) {
            repair.conditions.push(Condition(vec![(
                false,
                Test::Compare(Comparison::Equal, variable.clone(), value.clone()),
            )]));
        }
    }
}
