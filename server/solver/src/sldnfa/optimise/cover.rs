//! Searches within one region, above all for an instance that no other region has.

use crate::Halt;
use crate::sldnfa::infer::search::{Bounds, Search};
use crate::sldnfa::limits::Budget;
use crate::sldnfa::program::goal::Literal;
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::program::term::Expr;

use crate::sldnfa::solution::region::Region;

impl Region {
    /// A search within this solution's Δ and constraints.
    pub(crate) fn enter<'a>(&self, rules: &'a Rules<'a>, budget: &'a Budget<'a>) -> Search<'a> {
        let mut search = Search::new(rules, budget, Bounds::CLOSED);
        self.variables.iter().for_each(|variable| _ = search.store.new_variable(variable.name));
        self.atoms.iter().for_each(|atom| search.store.abduce(atom.clone()));
        self.integers
            .iter()
            .for_each(|&variable| search.push(Literal::integer_test(Expr::Variable(variable))));
        self.constraints.iter().for_each(|constraint| search.push(constraint.clone()));
        search.hidden_atoms = self.atoms.len();
        search
    }

    /// Whether each instance is one of the others'. Those have as many atoms, and the same answer.
    pub(crate) fn is_covered_by<'r>(
        &self,
        others: impl IntoIterator<Item = &'r Region>,
        rules: &Rules<'_>,
        budget: &Budget<'_>,
    ) -> Result<bool, Halt> {
        let mut looked_at = 0;
        let others: Vec<&Region> = others
            .into_iter()
            .inspect(|_| looked_at += 1)
            .filter(|other| self.may_overlap(other))
            .collect();
        budget.spend(looked_at / 4)?;
        if others.is_empty() {
            return Ok(false);
        }
        let mut search = self.enter(rules, budget);
        for other in others {
            budget.spend(other.atoms.len() + other.constraints.len())?;
            search.push(other.exclusion_with(&self.answer, rules));
        }
        Ok(search.next_within_limits()?.is_none())
    }
}
