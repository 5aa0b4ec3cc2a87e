//! Notices when an answer rests on the rule that an invented number is an integer.
//!
//! A variable is *presumed* if it counts as an integer though no range says so. The rule *bites*
//! if the constraints have a solution in which such a variable is a decimal or a new symbol:
//!
//! ```text
//! T > 37.2, T < 37.9       bites: the search fails, and 37.5 would do
//! T > U, U > T             does not: no value would do
//! T in 1..9, U = T + 1     presumes nothing
//! ```
//!
//! In a state without goals, that settles it. A branch that is pruned earlier only raises a
//! suspicion, since a fact might have bound the variable yet. The search is then run again without
//! such pruning.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use super::Settled;
use super::sorts::{self, Sort, Sorts};
use super::translate::Translation;
use crate::sldnfa::limits::Budget;
use crate::sldnfa::program::arithmetic::isolate;
use crate::sldnfa::program::goal::{Denial, EQUAL, Relation};
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::program::term::Variable;
use crate::{Caveat, CaveatKind, Stop};

/// The steps for all the questions of one search. Past them, the rule is taken to bite.
const STEPS: u64 = 500_000;
/// The steps that the second search gets, beyond twice those of the first.
const MORE_STEPS: u64 = 100_000;

#[derive(Default)]
pub(crate) struct Presumption {
    certain: OnceCell<Caveat>,
    suspected: OnceCell<Caveat>,
    spent: Cell<u64>,
}

impl Presumption {
    /// Looks at a branch that [`super::may_hold`] has ruled out.
    pub(crate) fn note_pruned(
        &self,
        constraints: &[&Denial],
        rules: &Rules<'_>,
        budget: &Budget<'_>,
    ) {
        if self.certain.get().or(self.suspected.get()).is_none()
            && let Some(caveat) = self.examine(constraints, |_| true, rules, budget)
        {
            _ = self.suspected.set(caveat);
        }
    }

    /// Looks at a state without goals. If it has a solution, a variable matters only if it is
    /// `shown`, or if it is hemmed in and so may narrow one that is.
    pub(crate) fn note_settled(
        &self,
        constraints: &[&Denial],
        settled: &Settled,
        shown: impl FnOnce() -> FxHashSet<Variable>,
        rules: &Rules<'_>,
        budget: &Budget<'_>,
    ) {
        if constraints.is_empty() || self.certain.get().is_some() {
            return;
        }
        let shown = shown();
        let matters = |variable: Variable| match settled {
            Settled::Unsatisfiable { .. } => true,
            _ if shown.is_empty() => false,
            _ if shown.contains(&variable) => true,
            Settled::Forced(values) => values.iter().any(|forced| forced.0 == variable),
            Settled::Satisfiable(solution) => solution.finite.contains(&variable),
        };
        if let Some(caveat) = self.examine(constraints, matters, rules, budget) {
            _ = self.certain.set(caveat);
        }
    }

    /// The caveat of a search that has ended. `again` repeats it, and says whether it came to its end.
    pub(crate) fn caveat(
        &self,
        rules: &Rules<'_>,
        budget: &Budget<'_>,
        again: impl FnOnce(&Rules<'_>, &Budget<'_>, &Presumption) -> bool,
    ) -> Option<Caveat> {
        if let Some(certain) = self.certain.get() {
            return Some(certain.clone());
        }
        let suspected = self.suspected.get()?;
        let second = Presumption::default();
        let budget = budget.another(budget.limit().min(2 * budget.spent() + MORE_STEPS));
        let ended = again(&Rules::expecting_decimals(rules.program), &budget, &second);
        second.certain.into_inner().or_else(|| (!ended).then(|| suspected.clone()))
    }

    fn examine(
        &self,
        constraints: &[&Denial],
        matters: impl Fn(Variable) -> bool,
        rules: &Rules<'_>,
        budget: &Budget<'_>,
    ) -> Option<Caveat> {
        let sorts = sorts::in_the_end(constraints, rules)?;
        let presumed = presumed(constraints, &sorts);
        let asked: Vec<Variable> = presumed.iter().copied().filter(|&it| matters(it)).collect();
        let &first = asked.first()?;
        let budget = budget.another(STEPS.saturating_sub(self.spent.get()));
        let found = other_than_integer(constraints, sorts, &presumed, &asked, rules, &budget);
        self.spent.set(self.spent.get() + budget.spent());
        let variable = found.unwrap_or(Some(first))?;
        let tests = || constraints.iter().flat_map(|constraint| &constraint.literals);
        let own = tests().filter(|test| test.has_variable(|other| other == variable));
        let location = own.chain(tests()).find_map(|test| test.location)?;
        let name = rules.name(variable);
        let subject =
            if name.starts_with('_') { "a value here".to_owned() } else { format!("`{name}`") };
        let message = format!(
            "{subject} is invented, so only integers were tried for it; other values may give more solutions"
        );
        Some(Caveat { kind: CaveatKind::Integers, message, location })
    }
}

/// In order. What a sum of ranged variables defines is an integer in any case.
fn presumed(constraints: &[&Denial], sorts: &Sorts) -> Vec<Variable> {
    let tests = || constraints.iter().filter_map(|constraint| constraint.demanded());
    let ranged =
        tests().filter(|test| matches!(test.relation, Relation::InRange | Relation::InList));
    let mut whole: FxHashSet<Variable> =
        ranged.filter_map(|test| test.arguments[0].as_variable()).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for test in tests().filter(|test| test.relation == EQUAL) {
            let mut open = test.variables();
            open.retain(|variable| !whole.contains(variable));
            if let [only] = open[..]
                && isolate(test, only).is_some_and(|(value, _)| !sorts::has_decimal(&value))
            {
                changed |= whole.insert(only);
            }
        }
    }
    let integers = sorts.iter().filter(|(_, sort)| **sort == Sort::Integer);
    let mut presumed: Vec<Variable> =
        integers.map(|(&it, _)| it).filter(|it| !whole.contains(it)).collect();
    presumed.sort_by_key(|variable| variable.id);
    presumed
}

/// One of the `asked` variables that some solution gives a value other than an integer.
fn other_than_integer(
    constraints: &[&Denial],
    sorts: Sorts,
    presumed: &[Variable],
    asked: &[Variable],
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<Option<Variable>, Stop> {
    budget.spend(constraints.len())?;
    // A new symbol fails every test, so it suits a variable on which no test has to hold.
    let demanded = sorts::demanded(constraints, rules).unwrap_or_default();
    if let Some(&untested) = asked.iter().find(|variable| !demanded.contains_key(variable)) {
        let mut rest = sorts.clone();
        rest.retain(|variable, _| demanded.contains_key(variable));
        let translation = Translation::with_fractions(constraints, &rest, presumed, rules)?;
        return Ok(translation.system.solve(budget)?.map(|_| untested));
    }
    let mut translation = Translation::with_fractions(constraints, &sorts, presumed, rules)?;
    let fractions = translation.demand_a_fraction(asked)?;
    let Some((_, model)) = translation.system.solve(budget)? else { return Ok(None) };
    let is_fraction = |at: &usize| fractions[*at].value(&model) != Ok(0);
    Ok((0..asked.len()).find(is_fraction).map(|at| asked[at]))
}
