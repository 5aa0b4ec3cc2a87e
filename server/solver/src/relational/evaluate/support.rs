//! The stated facts that an instance of a clause rests on, before any change is a candidate.

use alp_theory::{FactId, Value};
use rustc_hash::FxHashSet;

use super::database::{Database, Frame, Mode};
use super::plan::Entry;
use crate::relational::compile::aggregates::Aggregation;
use crate::relational::compile::clause::{Clause, RelationId, Row};
use crate::relational::compile::schema::Kind;
use crate::relational::interrupt::Outcome;

/// How many elements of an aggregate a violation is shown to rest on.
const MOST_ELEMENTS: usize = 1000;

type Atom = (RelationId, Row);

impl Database<'_> {
    /// In order. A view contributes the facts of one derivation.
    pub(crate) fn support(&mut self, clause: &Clause, frame: Frame) -> Outcome<Vec<FactId>> {
        let mut pending = self.positive_atoms(clause, frame);
        let mut seen: FxHashSet<Atom> = FxHashSet::default();
        let mut facts = vec![];
        while let Some(atom) = pending.pop() {
            if self.schema.relations[atom.0].kind == Kind::Stored {
                let row = self.find(atom.0, &atom.1);
                facts.extend(row.and_then(|row| self.schema.relations[atom.0].fact(row)));
            } else if seen.insert(atom.clone()) {
                pending.extend(self.premises(&atom)?);
            }
        }
        facts.sort_unstable();
        facts.dedup();
        Ok(facts)
    }

    fn positive_atoms(&mut self, clause: &Clause, frame: Frame) -> Vec<Atom> {
        let atoms = clause
            .atoms()
            .filter(|(_, _, it)| it.positive || self.schema.aggregation(it).is_some());
        let atoms: smallvec::SmallVec<[_; 4]> = atoms.collect();
        atoms
            .into_iter()
            .map(|(_, relation, literal)| (relation, self.evaluate(&literal.arguments, frame)))
            .collect()
    }

    /// The body of a rule instance that derives the atom without going in a circle.
    fn premises(&mut self, atom: &Atom) -> Outcome<Vec<Atom>> {
        if let Some(aggregation) = self.schema.relations[atom.0].aggregation.clone() {
            return self.elements(&aggregation, &atom.1);
        }
        let born = self.birth(atom);
        let mut found = vec![];
        for rule in self.schema.relations[atom.0].rules.clone() {
            let plan = self.plan(rule, Entry::Head, Mode::Possible)?;
            let exhausted = self.join(&plan, &atom.1, &mut |this, frame| {
                found = this.positive_atoms(&plan.clause, frame);
                Ok(born.is_some() && found.iter().any(|premise| this.birth(premise) >= born))
            })?;
            if !exhausted {
                break;
            }
        }
        Ok(found)
    }

    /// The first few of each group.
    fn elements(&mut self, aggregation: &Aggregation, row: &[Value]) -> Outcome<Vec<Atom>> {
        let mut found = vec![];
        for summand in &aggregation.summands {
            let (group, most) = (&row[summand.group.clone()], found.len() + MOST_ELEMENTS);
            for rule in self.schema.relations[summand.elements].rules.clone() {
                let plan = self.plan(rule, Entry::Group(group.len()), Mode::Possible)?;
                self.join(&plan, group, &mut |this, frame| {
                    found.push((summand.elements, this.evaluate(&plan.clause.head, frame)));
                    Ok(found.len() < most)
                })?;
            }
        }
        Ok(found)
    }

    fn birth(&mut self, (relation, row): &Atom) -> Option<u64> {
        self.births.get(relation)?;
        let row = self.find(*relation, row)?;
        Some(self.births[relation][row as usize])
    }
}
