//! The optimiser of §4.3.4: only preferred solutions, each proved so when it is found.
//!
//! The search is repeated with a rising bound on the cost. All cheaper solutions are known by the
//! time one is found, and for the subset criteria they stand among the denials, so it is minimal.

use std::collections::BTreeMap;

use alp_theory::FactId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Task;
use super::goal::Denial;
use super::limits::{Budget, DEPTH, STEPS};
use super::region::Region;
use super::rules::Rules;
use super::search::{Bounds, Search, too_deep};
use super::tidy::{add, tidy};
use crate::preference::{Level, Preference};
use crate::{Halt, Stop};

const FIRST_DEPTH: u32 = 8;

/// Steps to go on for once enough solutions are listed, in the hope of counting them all.
const STEPS_TO_COUNT: u64 = 30_000;

pub(super) struct Optimiser<'a> {
    task: &'a Task<'a>,
    rules: &'a Rules<'a>,
    budget: &'a Budget<'a>,
    preference: Option<Preference>,
    denials: Vec<Denial>,
    ranks_facts: bool,
    preferred: Vec<Region>,
    /// As many solutions as were asked for, and the steps spent by then.
    enough: Option<(Vec<Region>, u64)>,
    tidying: Budget<'a>,
    /// The retractions of known solutions, and whether no solution has better ones.
    verdicts: FxHashMap<Vec<FactId>, bool>,
    depth: u32,
}

impl<'a> Optimiser<'a> {
    pub(super) fn new(task: &'a Task<'a>, rules: &'a Rules<'a>, budget: &'a Budget<'a>) -> Self {
        let (preference, denials) =
            (Preference::of(task.criterion), rules.denials(task.constraints));
        Optimiser {
            task,
            rules,
            budget,
            preference,
            denials,
            ranks_facts: depends_on_the_fact(rules, preference),
            preferred: vec![],
            enough: None,
            tidying: Budget::new(task.control, STEPS / 4),
            verdicts: FxHashMap::default(),
            depth: FIRST_DEPTH,
        }
    }

    /// The preferred solutions, and whether they are all there are.
    pub(super) fn run(mut self) -> (Vec<Region>, Result<bool, Halt>) {
        let ended = self.search_levels();
        match self.enough.take() {
            Some((listed, _)) if ended == Ok(false) => (listed, ended),
            _ => {
                self.tidy();
                (self.preferred, ended)
            }
        }
    }

    fn search_levels(&mut self) -> Result<bool, Halt> {
        let mut cost = self.preference.map(|_| 0);
        let mut exclusions = vec![];
        let mut level: Vec<Region> = vec![];
        let mut seen = FxHashSet::default();
        loop {
            let known: Vec<Vec<FactId>> = self.verdicts.keys().cloned().collect();
            let (rules, preference) = (self.rules, self.preference);
            let unbeaten = |retracted: &[FactId]| {
                !known.iter().any(|other| beats(rules, preference, other, retracted))
            };
            let mut search = self.start(cost, (!known.is_empty()).then_some(&unbeaten));
            exclusions.iter().cloned().for_each(|exclusion: Denial| search.push(exclusion));
            loop {
                search.pause_at = self.enough.as_ref().map(|(_, spent)| spent + STEPS_TO_COUNT);
                let Some(region) = search.next()? else { break };
                let open = level
                    .iter()
                    .filter(|other| !other.variables.is_empty() || !region.variables.is_empty());
                if seen.insert(region.identity())
                    && !region.is_covered_by(open, self.rules, self.budget)?
                {
                    self.consider(&region)?;
                    level.push(region);
                }
            }
            if search.pause_at.is_some_and(|steps| self.budget.spent() > steps) {
                return Ok(false);
            }
            if search.cut_at.is_some() {
                self.deepen()?;
                continue;
            }
            cost = search.next_cost;
            if cost.is_none()
                || (matches!(self.preference, Some(Preference::Cost(_))) && !level.is_empty())
            {
                return Ok(true);
            }
            exclusions.extend(level.drain(..).map(|region| region.exclusion(self.rules)));
        }
    }

    fn consider(&mut self, region: &Region) -> Result<(), Halt> {
        // Keeping a solution counts too, so that the steps bound the memory.
        self.budget.spend(4 * region.atoms.len())?;
        if !self.is_unbeaten(region)? {
            return Ok(());
        }
        add(&mut self.preferred, region.clone(), self.rules, self.budget)?;
        let limit = self.task.limit.filter(|_| self.enough.is_none()).unwrap_or(usize::MAX);
        if self.preferred.len() >= limit {
            self.tidy();
            self.enough = (self.preferred.len() >= limit)
                .then(|| (self.preferred.clone(), self.budget.spent()));
        }
        Ok(())
    }

    /// Tidying that runs out of steps leaves the solutions right, so that is no halt.
    fn tidy(&mut self) {
        _ = tidy(&mut self.preferred, self.rules, &self.tidying);
    }

    fn start<'s>(
        &self,
        cost: Option<u64>,
        admit: Option<&'s dyn Fn(&[FactId]) -> bool>,
    ) -> Search<'s>
    where
        'a: 's,
    {
        let price =
            if let Some(Preference::Cost(price)) = self.preference { Some(price) } else { None };
        let bounds =
            Bounds { cost, price, admit, depth: self.depth, abduce: true, minimal: cost.is_some() };
        let mut search = Search::new(self.rules, self.budget, bounds);
        self.denials.iter().for_each(|denial| search.push(denial.clone()));
        if let Some(query) = self.task.query {
            search.ask(query);
        }
        search
    }

    fn deepen(&mut self) -> Result<(), Stop> {
        self.depth *= 2;
        if self.depth > DEPTH { Err(too_deep()) } else { Ok(()) }
    }

    /// With levels, a solution that is minimal as a set may still lose to a larger one. That takes a
    /// search of its own, among the solutions whose retractions are better.
    fn is_unbeaten(&mut self, region: &Region) -> Result<bool, Halt> {
        let (rules, preference) = (self.rules, self.preference);
        let retracted = retractions(rules, region);
        if self.ranks_facts && region.atoms.iter().any(|atom| rules.may_retract_a_fact(atom)) {
            return Err(Stop::Limit(
                "this criterion is limited to solutions whose `retract` atoms are ground"
                    .to_owned(),
            )
            .into());
        }
        if !self.ranks_facts || !matches!(preference, Some(Preference::Subset(_))) {
            return Ok(true);
        }
        if let Some(&verdict) = self.verdicts.get(&retracted) {
            return Ok(verdict);
        }
        let mut unbeaten =
            !self.verdicts.keys().any(|other| beats(rules, preference, other, &retracted));
        let better = |other: &[FactId]| beats(rules, preference, other, &retracted);
        let mut cost = (!retracted.is_empty()).then_some(0);
        while unbeaten && cost.is_some() {
            let mut search = self.start(cost, Some(&better));
            match search.next()? {
                Some(_) => unbeaten = false,
                None if search.cut_at.is_some() => self.deepen()?,
                None => cost = search.next_cost,
            }
        }
        self.verdicts.insert(retracted, unbeaten);
        Ok(unbeaten)
    }
}

fn retractions(rules: &Rules<'_>, region: &Region) -> Vec<FactId> {
    let mut facts: Vec<FactId> =
        region.atoms.iter().filter_map(|atom| rules.retracted(atom)).collect();
    facts.sort_unstable();
    facts
}

/// Whether some retraction has another cost or level than an insertion.
fn depends_on_the_fact(rules: &Rules<'_>, preference: Option<Preference>) -> bool {
    let program = rules.program;
    let mut facts = program.predicate_ids().flat_map(|predicate| {
        (0..program.predicate(predicate).facts.len() as u32)
            .map(move |row| FactId { predicate, row })
    });
    match preference {
        Some(Preference::Cost(price)) => facts.any(|fact| price(program, fact) != 1),
        Some(Preference::Subset(level)) => {
            facts.next().is_some_and(|fact| level(program, fact) != Level::Lowest)
        }
        None => false,
    }
}

/// Whether, at the highest level where two sets of retractions differ, the first is a proper subset.
/// It then beats every superset of the second too, whatever either inserts.
fn beats(
    rules: &Rules<'_>,
    preference: Option<Preference>,
    first: &[FactId],
    second: &[FactId],
) -> bool {
    let Some(Preference::Subset(level)) = preference else { return false };
    let mut first_has_more: BTreeMap<Level, bool> = BTreeMap::new();
    for (facts, others, is_first) in [(first, second, true), (second, first, false)] {
        for &fact in facts.iter().filter(|fact| !others.contains(fact)) {
            *first_has_more.entry(level(rules.program, fact)).or_default() |= is_first;
        }
    }
    first_has_more.pop_last().is_some_and(|(level, more)| level != Level::Lowest && !more)
}
