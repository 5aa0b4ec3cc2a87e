//! Keeps the user's choices when an edit brings a new answer, whose numbers have nothing to do with
//! the old one's.

use alp_solver::Repair;
use alp_theory::{FactId, Notation};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Choice, Repairs};
use crate::wording;

impl Repairs {
    /// Shows again each option that was chosen before and is still on offer.
    pub fn carry_from(&mut self, old: &Repairs) {
        let by_fact: FxHashMap<FactId, usize> = self
            .conflicts()
            .filter_map(|conflict| Some((*self.group(conflict).facts.first()?, conflict)))
            .collect();
        let mut choices = vec![];
        for (&conflict, choice) in &old.choices {
            let Some(wanted) = old.shown(conflict) else { continue };
            let same = |&fact: &FactId| self.project().same_fact(old.project(), fact);
            let Some(retract) = wanted.retract.iter().map(same).collect::<Option<FxHashSet<_>>>()
            else {
                continue;
            };
            let rest = old.spell_rest(wanted);
            let is_wanted = |option: &Repair| {
                option.retract.len() == retract.len()
                    && option.retract.iter().all(|fact| retract.contains(fact))
                    && self.spell_rest(option) == rest
            };
            let mut heirs = self.heirs(old, conflict, &by_fact).into_iter();
            let found = heirs.find_map(|heir| {
                Some((heir, self.group(heir).options.iter().position(is_wanted)?))
            });
            if let Some((heir, option)) = found {
                choices.push((heir, Choice { option, values: choice.values.clone() }));
            }
        }
        self.choices.extend(choices);
        if old.conflicts().contains(&old.selected) {
            let heir = self.heirs(old, old.selected, &by_fact).first().copied();
            self.selected =
                heir.unwrap_or(old.selected.min(self.conflicts.len().saturating_sub(1)));
        }
    }

    /// The conflicts that may be what an old one has become.
    fn heirs(
        &self,
        old: &Repairs,
        conflict: usize,
        by_fact: &FxHashMap<FactId, usize>,
    ) -> Vec<usize> {
        let facts = &old.group(conflict).facts;
        if facts.is_empty() {
            return self.conflicts().filter(|&at| self.group(at).facts.is_empty()).collect();
        }
        let mut same =
            facts.iter().filter_map(|&fact| self.project().same_fact(old.project(), fact));
        let unchanged = same.clone().find_map(|fact| by_fact.get(&fact).copied());
        unchanged.or_else(|| self.conflict_of(same.next()?)).into_iter().collect()
    }

    /// All of an option but the facts that it retracts.
    fn spell_rest(&self, option: &Repair) -> String {
        let rest = Repair { retract: vec![], ..option.clone() };
        wording::repair(self.project(), &rest, &[], Notation::Ascii, usize::MAX)
    }
}
