//! Keeps the user's choices when an edit brings a new answer, whose numbers have nothing to do with
//! the old one's.

use alp_solver::Repair;
use alp_theory::{FactId, Notation};
use rustc_hash::FxHashMap;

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
            let wanted = old.shown(conflict).map(|option| old.spelling(option));
            let found = self.heirs(old, conflict, &by_fact).into_iter().find_map(|heir| {
                let mut options = self.group(heir).options.iter();
                Some((heir, options.position(|option| Some(self.spelling(option)) == wanted)?))
            });
            choices
                .extend(found.map(|(heir, option)| {
                    (heir, Choice { option, values: choice.values.clone() })
                }));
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

    /// The same for equal options, whatever the order of their changes.
    fn spelling(&self, option: &Repair) -> Vec<String> {
        let project = self.project();
        let others = Repair { retract: vec![], ..option.clone() };
        let mut parts = vec![wording::repair(project, &others, &[], Notation::Ascii, usize::MAX)];
        for &fact in &option.retract {
            let mut text = String::new();
            project.program.write_fact(&mut text, fact);
            parts.push(text);
        }
        parts.sort_unstable();
        parts
    }
}
