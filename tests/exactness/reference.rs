//! The preferred repairs, straight from Definitions 5 and 8.
//!
//! The search grows sets of changes one at a time. A set that is no repair breaks a constraint on
//! certain grounds, and every repair that contains the set changes one of those grounds too.

use std::collections::BTreeSet;

use alp_theory::Criterion;

use crate::case::{Case, Fact, Statement};
use crate::changes::Changes;
use crate::evaluate::World;

/// Past these the search is cut: the case has endless repairs, or just too many.
const MOST_CHANGES: usize = 9;
const MOST_SETS: usize = 400;
pub(crate) const MOST_FRESH: usize = 4;

pub(crate) struct Reference {
    pub(crate) case: Case,
    /// The repairs that have no repair as a proper subset. Every criterion prefers only such.
    minimal: Vec<Changes>,
    /// If the search was cut, the size up to which `minimal` lacks none.
    cut_after: Option<usize>,
}

impl Reference {
    pub(crate) fn new(case: Case) -> Reference {
        let mut reference = Reference { case, minimal: vec![], cut_after: None };
        let mut sets = BTreeSet::from([Changes::default()]);
        for size in 0.. {
            let mut larger = BTreeSet::new();
            for set in sets {
                if reference.minimal.iter().any(|repair| repair.fits_in(&set)) {
                    continue;
                }
                match reference.objection(set.facts()) {
                    None => reference.minimal.push(set),
                    Some(_) if larger.len() > MOST_SETS => {}
                    Some(grounds) => larger.extend(
                        grounds
                            .into_iter()
                            .map(|fact| Changes::new(set.facts().iter().copied().chain([fact]))),
                    ),
                }
            }
            if larger.is_empty() {
                break;
            }
            let too_fresh = larger.iter().any(|set| set.fresh_count() > MOST_FRESH);
            if size == MOST_CHANGES || larger.len() > MOST_SETS || too_fresh {
                reference.cut_after = Some(size);
                break;
            }
            sets = larger;
        }
        reference
    }

    /// The preferred repairs, when the search went far enough to know them all.
    pub(crate) fn preferred(&self, criterion: Criterion) -> Option<BTreeSet<Changes>> {
        let cheapest = self.minimal.iter().filter_map(|repair| self.cost(repair, criterion)).min();
        // Every change costs at least 1, so what the search missed costs more than its last size.
        let known = self.cut_after.is_none_or(|size| cheapest.is_some_and(|cost| cost <= size));
        let unbeaten =
            self.minimal.iter().filter(|repair| self.better(repair, criterion).is_none());
        known.then(|| unbeaten.cloned().collect())
    }

    /// Why a set of changes is not a preferred repair, as far as is known.
    pub(crate) fn fault(&self, changes: &Changes, criterion: Criterion) -> Option<String> {
        let facts = changes.facts();
        if let Some(fact) = facts.iter().find(|&&fact| !self.may_change(fact)) {
            return Some(format!("{fact} may not change"));
        }
        if !self.is_repair(facts) {
            return Some("it breaks a constraint".to_owned());
        }
        if criterion == Criterion::None {
            return None;
        }
        let subset = || {
            let masks = 0..(1u32 << facts.len().min(10)) - 1;
            let kept = |mask: u32, index: usize| index >= 10 || mask >> index & 1 == 1;
            let mut subsets = masks.map(|mask| {
                Changes::new((0..facts.len()).filter(|&at| kept(mask, at)).map(|at| facts[at]))
            });
            subsets.find(|subset| self.is_repair(subset.facts()))
        };
        let smaller = if self.minimal.contains(changes) { None } else { subset() };
        let better = smaller.or_else(|| self.better(changes, criterion).cloned())?;
        Some(format!("{} is better", self.describe(&better)))
    }

    pub(crate) fn is_repair(&self, changes: &[Fact]) -> bool {
        let mut world = World::new(&self.case, changes);
        self.case.constraints.iter().all(|constraint| world.satisfies(constraint))
    }

    pub(crate) fn has_repair(&self) -> bool {
        !self.minimal.is_empty()
    }

    pub(crate) fn is_stated(&self, fact: Fact) -> bool {
        self.statements(fact).next().is_some()
    }

    pub(crate) fn may_change(&self, fact: Fact) -> bool {
        let forbidding = if self.is_stated(fact) { "no_retract" } else { "no_insert" };
        !self.case.restrictions.iter().any(|&(directive, name, _)| {
            name == fact.name && (directive == "fixed" || directive == forbidding)
        })
    }

    pub(crate) fn describe(&self, changes: &Changes) -> String {
        let sign = |fact| if self.is_stated(fact) { '-' } else { '+' };
        let facts = changes.facts().iter().map(|&fact| format!("{}{fact}", sign(fact)));
        format!("{{{}}}", crate::case::join(facts, " "))
    }

    /// `None` for a repair; otherwise the further changes of which one is needed.
    fn objection(&self, changes: &[Fact]) -> Option<BTreeSet<Fact>> {
        let grounds = |constraint| {
            let mut world = World::new(&self.case, changes);
            let open = |fact: &Fact| !changes.contains(fact) && self.may_change(*fact);
            (!world.satisfies(constraint)).then(|| world.grounds.into_iter().filter(open).collect())
        };
        self.case.constraints.iter().filter_map(grounds).min_by_key(BTreeSet::len)
    }

    fn better(&self, repair: &Changes, criterion: Criterion) -> Option<&Changes> {
        self.minimal.iter().find(|other| match self.cost(other, criterion) {
            Some(cost) => Some(cost) < self.cost(repair, criterion),
            None => {
                let differences = |from: &Changes, to: &Changes| {
                    let only = from.facts().iter().filter(|fact| !to.facts().contains(fact));
                    only.map(|&fact| self.level(fact, criterion)).max()
                };
                // At the highest level where they differ, only `repair` has a change of its own.
                differences(other, repair) < differences(repair, other)
            }
        })
    }

    fn cost(&self, repair: &Changes, criterion: Criterion) -> Option<usize> {
        let votes = |&fact: &Fact| {
            let sources: BTreeSet<usize> =
                self.statements(fact).filter_map(|statement| statement.source).collect();
            sources.len().max(1)
        };
        match criterion {
            Criterion::Cardinality => Some(repair.facts().len()),
            Criterion::Votes => Some(repair.facts().iter().map(votes).sum()),
            _ => None,
        }
    }

    /// An insertion has no statement, so under `trust` and `newest` its level is the lowest.
    fn level(&self, fact: Fact, criterion: Criterion) -> Option<Option<u8>> {
        let statements = self.statements(fact);
        match criterion {
            Criterion::Trust => statements
                .map(|statement| Some(statement.source.map_or(0, |index| self.case.trust[index])))
                .max(),
            Criterion::Newest => statements.map(|statement| statement.time).max(),
            _ => None,
        }
    }

    fn statements(&self, fact: Fact) -> impl Iterator<Item = &Statement> {
        self.case.statements.iter().filter(move |statement| statement.fact == fact)
    }
}
