//! Keeps the user's choices when an edit brings a new answer, whose numbers have nothing to do with
//! the old one's.

use alp_solver::Repair;
use alp_theory::{FactId, Notation};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Choice, Repairs};
use crate::wording;

type ByFirstFact = FxHashMap<Option<FactId>, Vec<usize>>;

impl Repairs {
    /// Shows again each option that was chosen before and is still on offer.
    pub fn carry_from(&mut self, old: &Repairs) {
        let mut by_fact = ByFirstFact::default();
        for conflict in self.conflicts() {
            by_fact.entry(self.group(conflict).facts.first().copied()).or_default().push(conflict);
        }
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

    /// The conflicts that may be what an old one has become, the most like it first. A fact may
    /// take part in several.
    fn heirs(&self, old: &Repairs, conflict: usize, by_fact: &ByFirstFact) -> Vec<usize> {
        let before = &old.group(conflict).facts;
        if before.is_empty() {
            return by_fact.get(&None).cloned().unwrap_or_default();
        }
        let same: FxHashSet<FactId> = before
            .iter()
            .filter_map(|&fact| self.project().same_fact(old.project(), fact))
            .collect();
        let facts = |heir: usize| &self.group(heir).facts;
        let shared = |heir: usize| facts(heir).iter().filter(|fact| same.contains(fact)).count();
        let difference = |heir: usize| before.len() + facts(heir).len() - 2 * shared(heir);
        let mut heirs: Vec<usize> =
            same.iter().filter_map(|&fact| by_fact.get(&Some(fact))).flatten().copied().collect();
        // Only a conflict that has changed costs a look at all the others.
        if !heirs.iter().any(|&heir| difference(heir) == 0) {
            heirs = self.conflicts().filter(|&heir| shared(heir) > 0).collect();
        }
        heirs.sort_by_cached_key(|&heir| (difference(heir), heir));
        heirs
    }

    /// All of an option but the facts that it retracts.
    fn spell_rest(&self, option: &Repair) -> String {
        let rest = Repair { retract: vec![], ..option.clone() };
        wording::repair(self.project(), &rest, &[], Notation::Ascii, usize::MAX)
    }
}
