//! The optimiser of §4.3.4: only preferred solutions, each proved so when it is found.
//!
//! - A *round* is one search from the `Root`, which cuts the branches that cost more than a bound.
//!   Under a subset order, the cost is the number of abduced atoms.
//! - The *exclusion* of a solution is the denial of its atoms. It rules out each superset.
//! - A *rival* of a solution retracts less at the highest level where the two differ.
//!
//! ```text
//! must: a ; (b, c) ; (a, d).
//! round 0 finds nothing. Round 1 finds {a}, and adds the exclusion ← a.
//! round 2 finds {b, c}, and ← a ends the third branch. It cuts nothing, so it is the last.
//! ```
//!
//! # Why no preferred solution is lost, and no other is listed
//!
//! The next bound is the least cost of a branch that was cut, so no cost is skipped. A round that the
//! depth bound has cut is repeated deeper before the cost rises. When a solution is found, all cheaper
//! ones are therefore known. Under a cost, the first round with a solution has just the preferred ones.
//! Under a subset order, the proper subsets of a solution are cheaper, so one that passes their
//! exclusions is minimal; and an exclusion removes only supersets, which no criterion prefers. With
//! levels, a minimal solution may yet lose to a larger one, so `is_unbeaten` searches for a rival.

use std::rc::Rc;

use alp_theory::FactId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ranking::Ranking;
use super::task::Task;
use super::tidy::{add, tidy};
use crate::preference::Preference;
use crate::sldnfa::infer::search::{Admit, Bounds, Search};
use crate::sldnfa::infer::store::Mark;
use crate::sldnfa::integers::Presumption;
use crate::sldnfa::limits::{Budget, DEPTH};
use crate::sldnfa::program::goal::{Formula, Literal};
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::solution::region::Region;
use crate::{Halt, Stop};

const FIRST_DEPTH: u32 = 8;

/// Steps to go on for once enough solutions are listed, in the hope of counting them all.
const STEPS_TO_COUNT: u64 = 30_000;

/// The state after the steps that need no choice. Every round of the search starts from it.
pub(crate) struct Root<'a> {
    pub(crate) search: Search<'a>,
    pub(crate) mark: Mark,
    task: &'a Task<'a>,
    tidying: Budget<'a>,
}

pub(crate) struct Optimiser<'r, 'a> {
    pub(crate) root: &'r mut Root<'a>,
    ranking: Ranking<'a>,
    limit: Option<usize>,
    /// Gives up once this many steps are spent.
    pub(crate) pause_at: Option<u64>,
    pub(super) preferred: Vec<Region>,
    /// The abducibles that the solution states deny, or need to be absent, beyond the root's.
    /// Kept only when there are more goals than the root's.
    pub(crate) absent: Vec<Literal>,
    /// A branch was left out that the criterion does not prefer, though it may have a solution.
    pub(crate) passed_over: bool,
    /// As many solutions as were asked for.
    enough: Option<Vec<Region>>,
    /// The retractions of known solutions, and whether no solution has better ones.
    verdicts: FxHashMap<Vec<FactId>, bool>,
    /// A second state, in which to look for better retractions.
    rival: Option<Root<'a>>,
    depth: u32,
}

impl<'a> Root<'a> {
    /// `None` if those steps fail.
    pub(crate) fn new(
        task: &'a Task<'a>,
        rules: &'a Rules<'a>,
        budget: &'a Budget<'a>,
        presumption: Option<&'a Presumption>,
    ) -> Result<Option<Self>, Halt> {
        let cost = Preference::of(task.criterion).map(|_| 0);
        let mut search = Search::new(
            rules,
            budget,
            Bounds { cost, price: None, depth: DEPTH, abduce: true, minimal: cost.is_some() },
        );
        search.presumption = presumption;
        rules.denials(task.constraints).into_iter().for_each(|denial| search.push(denial));
        task.query.iter().for_each(|query| search.ask(query));
        let consistent = search.take_deterministic_steps()?;
        Ok(consistent.then(|| Root {
            mark: search.store.mark(),
            search,
            task,
            tidying: Budget::new(task.control, budget.limit() / 4),
        }))
    }

    /// Tidying that runs out of steps leaves the solutions right, so that is no halt.
    pub(super) fn tidied(&self, mut regions: Vec<Region>) -> Vec<Region> {
        _ = tidy(&mut regions, self.search.rules, &self.tidying);
        regions
    }

    fn start(
        &mut self,
        cost: Option<u64>,
        depth: u32,
        ranking: Ranking<'_>,
        admit: Option<Admit<'a>>,
    ) {
        self.search.restart(
            self.mark,
            Bounds { cost, depth, price: ranking.price(), ..self.search.bounds },
        );
        self.search.admit = admit;
    }
}

impl<'r, 'a> Optimiser<'r, 'a> {
    pub(crate) fn new(root: &'r mut Root<'a>, ranking: Ranking<'a>, limit: Option<usize>) -> Self {
        Optimiser {
            root,
            ranking,
            limit,
            pause_at: None,
            preferred: vec![],
            absent: vec![],
            passed_over: ranking.has_levels(),
            enough: None,
            verdicts: FxHashMap::default(),
            rival: None,
            depth: FIRST_DEPTH,
        }
    }

    /// The preferred solutions, and whether they are all there are.
    pub(crate) fn run(&mut self) -> (Vec<Region>, Result<bool, Halt>) {
        let ended = self.search(&[]);
        match self.enough.take() {
            Some(listed) if ended == Ok(false) => (listed, ended),
            _ => {
                self.root.tidying.renew();
                (self.root.tidied(std::mem::take(&mut self.preferred)), ended)
            }
        }
    }

    /// Solves the root together with some more goals. False if it pauses before the end.
    pub(crate) fn search(&mut self, goals: &[Formula]) -> Result<bool, Halt> {
        let (rules, budget, ranking) =
            (self.root.search.rules, self.root.search.budget, self.ranking);
        let mut cost = ranking.preference.map(|_| 0);
        let (is_part, mut goals) = (!goals.is_empty(), goals.to_vec());
        let mut level: Vec<Region> = vec![];
        let mut seen = FxHashSet::default();
        loop {
            let known: Vec<Vec<FactId>> = self.verdicts.keys().cloned().collect();
            let unbeaten = (!known.is_empty()).then(|| {
                Rc::new(move |retracted: &[FactId]| {
                    !known.iter().any(|other| ranking.beats(other, retracted))
                }) as Admit<'a>
            });
            self.root.start(cost, self.depth, ranking, unbeaten);
            goals.iter().for_each(|goal| self.root.search.push(goal.clone()));
            loop {
                self.root.search.pause_at = self.pause_at;
                let Some(region) = self.root.search.next()? else { break };
                if is_part {
                    self.absent.extend(self.root.search.store.awaited_since(self.root.mark));
                }
                let open = level
                    .iter()
                    .filter(|other| !other.variables.is_empty() || !region.variables.is_empty());
                if seen.insert(region.identity()) && !region.is_covered_by(open, rules, budget)? {
                    self.consider(&region)?;
                    level.push(region);
                }
            }
            if self.pause_at.is_some_and(|steps| budget.spent() > steps) {
                return Ok(false);
            }
            if self.root.search.cut_at.is_some() {
                deepen(&mut self.depth, &self.root.search)?;
                continue;
            }
            debug_assert!(
                self.root.search.next_cost.is_none_or(|next| Some(next) > cost),
                "the bound rises"
            );
            cost = self.root.search.next_cost;
            self.passed_over |= cost.is_some() && !level.is_empty();
            if cost.is_none()
                || (matches!(ranking.preference, Some(Preference::Cost(_))) && !level.is_empty())
            {
                return Ok(true);
            }
            goals.extend(level.drain(..).map(|region| region.exclusion(rules).into()));
        }
    }

    fn consider(&mut self, region: &Region) -> Result<(), Halt> {
        let (rules, budget) = (self.root.search.rules, self.root.search.budget);
        // Keeping a solution counts too, so that the steps bound the memory.
        budget.spend(4 * region.atoms.len())?;
        if !self.is_unbeaten(region)? {
            return Ok(());
        }
        add(&mut self.preferred, region.clone(), rules, budget)?;
        let limit = self.limit.filter(|_| self.enough.is_none()).unwrap_or(usize::MAX);
        if self.preferred.len() >= limit {
            // On a copy, so that a search that goes on to its end gives one count under every limit.
            let listed = self.root.tidied(self.preferred.clone());
            if listed.len() >= limit {
                (self.enough, self.pause_at) =
                    (Some(listed), Some(budget.spent() + STEPS_TO_COUNT));
            }
        }
        Ok(())
    }

    /// With levels, a solution that is minimal as a set may still lose to a larger one. That takes a
    /// search of its own, among the solutions whose retractions are better.
    fn is_unbeaten(&mut self, region: &Region) -> Result<bool, Halt> {
        let ranking = self.ranking;
        let retracted = ranking.retractions(region)?;
        if !ranking.has_levels() {
            return Ok(true);
        }
        if let Some(&verdict) = self.verdicts.get(&retracted) {
            return Ok(verdict);
        }
        let mut unbeaten = !self.verdicts.keys().any(|other| ranking.beats(other, &retracted));
        let mut cost = (!retracted.is_empty()).then_some(0);
        if self.rival.is_none() {
            self.rival =
                Root::new(self.root.task, self.root.search.rules, self.root.search.budget, None)?;
        }
        let own = retracted.clone();
        let better: Admit<'a> = Rc::new(move |other| ranking.beats(other, &own));
        while let Some(rival) = self.rival.as_mut().filter(|_| unbeaten && cost.is_some()) {
            rival.start(cost, self.depth, ranking, Some(better.clone()));
            match rival.search.next()? {
                Some(_) => unbeaten = false,
                None if rival.search.cut_at.is_some() => deepen(&mut self.depth, &rival.search)?,
                None => cost = rival.search.next_cost,
            }
        }
        self.verdicts.insert(retracted, unbeaten);
        Ok(unbeaten)
    }
}

fn deepen(depth: &mut u32, cut: &Search<'_>) -> Result<(), Stop> {
    *depth *= 2;
    if *depth > DEPTH { Err(cut.too_deep()) } else { Ok(()) }
}
