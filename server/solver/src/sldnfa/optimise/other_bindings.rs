//! Whether the criterion hides answers to a theory's query.
//!
//! Solutions are compared by their abduced atoms alone. With `guest(uma). guest(W) :- invited(W).`,
//! the answer `uma` needs no assumption, and so beats the answer for every other guest.

use alp_theory::{Criterion, Query};
use rustc_hash::FxHashSet;

use super::optimiser::{Optimiser, Root};
use super::ranking::Ranking;
use super::task::Task;
use crate::sldnfa::limits::Budget;
use crate::sldnfa::program::goal::Formula;
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::solution::region::Region;
use crate::{Caveat, CaveatKind, Halt};

/// The steps of the search for another answer, beyond those that the preferred ones took.
const MORE_STEPS: u64 = 200_000;

/// `preferred` are all the preferred solutions.
pub(crate) fn caveat(
    task: &Task<'_>,
    query: &Query,
    preferred: &[Region],
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Option<Caveat> {
    if query.answer.is_empty() || preferred.is_empty() {
        return None;
    }
    let budget = budget.another(budget.spent() + MORE_STEPS);
    let task = Task { criterion: Criterion::Cardinality, ..*task };
    let are = match has_another(&task, preferred, rules, &budget) {
        Ok(false) => return None,
        Ok(true) => "are",
        Err(_) => "may be",
    };
    let names =
        query.answer.iter().map(|id| format!("`{}`", query.clause.variables[id.index()].name));
    let message = format!(
        "there {are} answers for other values of {}, whose assumptions are not preferred; `--prefer none` lists them",
        names.collect::<Vec<String>>().join(", ")
    );
    Some(Caveat { kind: CaveatKind::OtherBindings, message, location: query.location })
}

fn has_another(
    task: &Task<'_>,
    preferred: &[Region],
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<bool, Halt> {
    let Some(mut root) = Root::new(task, rules, budget, None)? else { return Ok(false) };
    let mut seen = FxHashSet::default();
    let known = preferred.iter().map(Region::answer_alone).filter(|it| seen.insert(it.identity()));
    let goals: Vec<Formula> =
        known.map(|it| it.exclusion_with(&root.search.answer, rules).into()).collect();
    let mut optimiser = Optimiser::new(&mut root, Ranking::new(rules, task.criterion), Some(1));
    let ended = optimiser.search(&goals);
    if optimiser.preferred.is_empty() { ended.map(|_| false) } else { Ok(true) }
}
