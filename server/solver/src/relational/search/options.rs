//! Lists and counts the preferred solutions of one connected problem, by the quickest exact means.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::count::count_cheapest;
use super::greedy::Greedy;
use super::preferred::Preferred;
use super::problem::{Order, Problem, Var};
use super::sat::Pause;
use crate::relational::limits;
use crate::{Control, Stop};

/// Past the listing limit, options are still found in order to count them, within these bounds.
const COUNTED_OPTIONS: usize = 1000;
const COUNTING_DECISIONS: u64 = 100_000;
/// With more variables than this, a few options come sooner without the SAT solver.
const GREEDY_SIZE: usize = 500;

#[derive(Clone, Debug)]
pub(crate) struct Solved {
    pub options: Options,
    /// The number of preferred solutions, when it is known.
    pub count: Option<BigUint>,
    pub stop: Option<Stop>,
}

#[derive(Clone, Debug)]
pub(crate) enum Options {
    /// The changes of each, in order.
    Sets(Vec<Vec<Var>>),
    /// Each option spares one of these, given in order, and makes every other change.
    AllBut { spared: Vec<Var>, vars: Var },
}

impl Options {
    pub(crate) fn len(&self) -> usize {
        match self {
            Options::Sets(sets) => sets.len(),
            Options::AllBut { spared, .. } => spared.len(),
        }
    }

    pub(crate) fn makes(&self, option: usize, change: Var) -> bool {
        match self {
            Options::Sets(sets) => sets[option].binary_search(&change).is_ok(),
            Options::AllBut { spared, .. } => spared[option] != change,
        }
    }

    /// One option for each way to treat these changes, which are in order, with the number that
    /// treat them alike.
    pub(crate) fn distinct_on(&self, changes: &[Var]) -> Vec<(usize, usize)> {
        let mut kinds: Vec<(usize, usize)> = vec![];
        if let Options::AllBut { spared, .. } = self {
            kinds.extend(
                changes.iter().filter_map(|change| Some((spared.binary_search(change).ok()?, 1))),
            );
            let other = spared.iter().position(|var| changes.binary_search(var).is_err());
            kinds.extend(other.map(|option| (option, spared.len() - kinds.len())));
            return kinds;
        }
        let mut places: FxHashMap<Vec<bool>, usize> = FxHashMap::default();
        for option in 0..self.len() {
            let made = changes.iter().map(|&change| self.makes(option, change)).collect();
            let place = *places.entry(made).or_insert(kinds.len());
            kinds.extend((place == kinds.len()).then_some((option, 0)));
            kinds[place].1 += 1;
        }
        kinds
    }

    pub(crate) fn each_change(&self, option: usize, visit: impl FnMut(Var)) {
        match self {
            Options::Sets(sets) => sets[option].iter().copied().for_each(visit),
            Options::AllBut { spared, vars } => {
                (0..*vars).filter(|&var| var != spared[option]).for_each(visit)
            }
        }
    }
}

impl Solved {
    /// Whether `options` are all there are.
    pub(crate) fn is_exhaustive(&self) -> bool {
        self.count.as_ref().and_then(|count| usize::try_from(count).ok())
            == Some(self.options.len())
    }

    /// Whether it has a solution, if that is known.
    pub(crate) fn solvable(&self) -> Option<bool> {
        (self.options.len() > 0 || self.count.is_some()).then_some(self.options.len() > 0)
    }

    pub(crate) fn changes_nothing(&self) -> bool {
        matches!(&self.options, Options::Sets(sets) if sets.first().is_some_and(Vec::is_empty))
    }

    pub(super) fn stopped(stop: Stop) -> Solved {
        Solved { options: Options::Sets(vec![]), count: None, stop: Some(stop) }
    }

    /// A class by itself keeps one of its best blocks.
    pub(super) fn by_closed_form(problem: &Problem) -> Option<Solved> {
        let members = problem.classes.items();
        let alone = problem.clauses.is_empty() && problem.classes.len() == 1;
        if !alone || members.last()?.block as usize + 1 != members.len() || !problem.is_monotone() {
            return None;
        }
        let strength = |var: Var| problem.order.strength(problem.role(var));
        let best = problem.vars().map(strength).max()?;
        let spared: Vec<Var> = problem.vars().filter(|&var| strength(var) == best).collect();
        let count = Some(spared.len().into());
        Some(Solved {
            options: Options::AllBut { spared, vars: problem.vars().end },
            count,
            stop: None,
        })
    }

    /// The error holds what was found before the budget ran out.
    pub(super) fn by_search(
        problem: &Problem,
        limit: Option<usize>,
        control: &Control,
        budget: u64,
    ) -> Result<Solved, Solved> {
        let mut sets = vec![];
        let end = list(problem, limit, control, budget, &mut sets);
        sets.sort_by_cached_key(|set| (problem.cost(set), std::cmp::Reverse(set.clone())));
        let count = match end {
            Ok(true) => Some(sets.len().into()),
            Ok(false) if problem.order == Order::Cost => count_cheapest(problem, control),
            _ => None,
        };
        let solved = |stop| Solved { options: Options::Sets(sets), count, stop };
        match end {
            Ok(_) => Ok(solved(control.check().err().filter(|_| end == Ok(false)))),
            Err(Pause::Stopped(stop)) => Ok(solved(Some(stop))),
            Err(Pause::Budget) => Err(solved(None)),
        }
    }
}

/// Says whether it found every option.
fn list(
    problem: &Problem,
    limit: Option<usize>,
    control: &Control,
    budget: u64,
    sets: &mut Vec<Vec<Var>>,
) -> Result<bool, Pause> {
    if let Some(limit) = limit.filter(|&limit| limit <= COUNTED_OPTIONS)
        && problem.roles.len() > GREEDY_SIZE
        && let Some(greedy) = Greedy::new(problem)
    {
        *sets = greedy.options(limit + 1, control).map_err(Pause::Stopped)?;
        if sets.len() > limit {
            return Ok(false);
        }
    }
    let mut preferred = Preferred::new(problem, control, budget)?;
    sets.clear();
    let mut changes = 0;
    while limit.is_none_or(|limit| sets.len() < limit) {
        let Some(set) = preferred.next(&[])? else { return Ok(true) };
        changes += set.len();
        limits::check_listing(sets.len() + 1, changes).map_err(Pause::Stopped)?;
        sets.push(set);
    }
    preferred.allow(COUNTING_DECISIONS + 4 * problem.roles.len() as u64);
    loop {
        match preferred.next(&[]) {
            Ok(None) => return Ok(true),
            Ok(Some(set)) if sets.len() < COUNTED_OPTIONS => sets.push(set),
            Ok(Some(_)) | Err(Pause::Budget) => return Ok(false),
            Err(stopped) => return Err(stopped),
        }
    }
}
