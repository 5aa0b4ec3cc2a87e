//! The stated facts that an instance of a clause rests on, before any change is a candidate.

use alp_theory::FactId;
use rustc_hash::FxHashSet;

use super::database::{Database, Frame, Mode};
use super::plan::Entry;
use crate::relational::compile::clause::{Clause, RelationId, Row};
use crate::relational::compile::schema::Kind;
use crate::relational::interrupt::Outcome;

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
        let atoms = clause.atoms().filter(|(_, _, literal)| literal.positive);
        atoms
            .map(|(_, relation, literal)| (relation, self.evaluate(&literal.arguments, frame)))
            .collect()
    }

    /// The body of a rule instance that derives the atom without going in a circle.
    fn premises(&mut self, atom: &Atom) -> Outcome<Vec<Atom>> {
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

    fn birth(&mut self, (relation, row): &Atom) -> Option<u64> {
        self.births.get(relation)?;
        let row = self.find(*relation, row)?;
        Some(self.births[relation][row as usize])
    }
}
