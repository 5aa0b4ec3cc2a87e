//! A criterion as this engine applies it to sets of abduced atoms.

use std::collections::BTreeMap;

use alp_theory::{Criterion, FactId, Program};

use crate::Stop;
use crate::preference::{Level, Preference};
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::solution::region::Region;

#[derive(Clone, Copy)]
pub(crate) struct Ranking<'a> {
    rules: &'a Rules<'a>,
    pub(crate) preference: Option<Preference>,
    /// Some retraction has another cost or level than an insertion.
    ranks_facts: bool,
}

impl<'a> Ranking<'a> {
    pub(crate) fn new(rules: &'a Rules<'a>, criterion: Criterion) -> Self {
        let (program, preference) = (rules.program, Preference::of(criterion));
        let mut facts = program.predicate_ids().flat_map(|predicate| {
            (0..program.predicate(predicate).facts.len() as u32)
                .map(move |row| FactId { predicate, row })
        });
        let ranks_facts = match preference {
            Some(Preference::Cost(price)) => facts.any(|fact| price(program, fact) != 1),
            Some(Preference::Subset(level)) => {
                facts.any(|fact| level(program, fact) != Level::Lowest)
            }
            None => false,
        };
        Ranking { rules, preference, ranks_facts }
    }

    /// The cost of a retraction, where it is not always 1.
    pub(crate) fn price(self) -> Option<fn(&Program, FactId) -> u64> {
        if let (Some(Preference::Cost(price)), true) = (self.preference, self.ranks_facts) {
            Some(price)
        } else {
            None
        }
    }

    pub(super) fn has_levels(self) -> bool {
        self.ranks_facts && matches!(self.preference, Some(Preference::Subset(_)))
    }

    pub(super) fn retractions(self, region: &Region) -> Result<Vec<FactId>, Stop> {
        if self.ranks_facts && region.atoms.iter().any(|atom| self.rules.may_retract_a_fact(atom)) {
            return Err(Stop::Limit(
                "this criterion is limited to solutions whose `retract` atoms are ground"
                    .to_owned(),
            ));
        }
        let mut facts: Vec<FactId> =
            region.atoms.iter().filter_map(|atom| self.rules.retracted(atom)).collect();
        facts.sort_unstable();
        Ok(facts)
    }

    /// Whether, at the highest level where two sets of retractions differ, the first is a proper
    /// subset. It then beats every superset of the second too, whatever either inserts.
    pub(super) fn beats(self, first: &[FactId], second: &[FactId]) -> bool {
        let (Some(Preference::Subset(level)), true) = (self.preference, self.ranks_facts) else {
            return false;
        };
        let mut first_has_more: BTreeMap<Level, bool> = BTreeMap::new();
        for (facts, others, is_first) in [(first, second, true), (second, first, false)] {
            for &fact in facts.iter().filter(|fact| !others.contains(fact)) {
                *first_has_more.entry(level(self.rules.program, fact)).or_default() |= is_first;
            }
        }
        first_has_more.pop_last().is_some_and(|(level, more)| level != Level::Lowest && !more)
    }

    /// The preferred ones among all the minimal solutions.
    pub(super) fn best(self, minimal: Vec<Region>) -> Result<Vec<Region>, Stop> {
        let retracted = minimal
            .iter()
            .map(|region| self.retractions(region))
            .collect::<Result<Vec<_>, Stop>>()?;
        let cost = |(region, facts): (&Region, &Vec<FactId>)| match self.preference {
            Some(Preference::Cost(price)) => {
                region.atoms.len() as u64
                    + facts.iter().map(|&fact| price(self.rules.program, fact) - 1).sum::<u64>()
            }
            _ => 0,
        };
        let costs: Vec<u64> = minimal.iter().zip(&retracted).map(cost).collect();
        let least = costs.iter().min();
        let is_best = |at: usize| {
            Some(&costs[at]) == least
                && !retracted.iter().any(|other| self.beats(other, &retracted[at]))
        };
        Ok(minimal
            .into_iter()
            .enumerate()
            .filter(|&(at, _)| is_best(at))
            .map(|(_, region)| region)
            .collect())
    }
}
