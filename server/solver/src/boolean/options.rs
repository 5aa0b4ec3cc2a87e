//! The preferred solutions of one connected problem, as far as they are known.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::problem::Var;
use crate::Stop;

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

    pub(crate) fn count_making(&self, change: Var) -> usize {
        match self {
            Options::Sets(sets) => {
                (0..sets.len()).filter(|&option| self.makes(option, change)).count()
            }
            Options::AllBut { spared, .. } => {
                spared.len() - usize::from(spared.binary_search(&change).is_ok())
            }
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
}
