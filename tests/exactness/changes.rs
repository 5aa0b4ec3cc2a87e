//! Sets of changes, told apart only up to the names of their fresh values.

use std::collections::BTreeSet;

use crate::case::{Fact, Value};

/// A stated fact in the set is retracted, and any other is inserted. Sorted, without repeats, and
/// with the fresh values numbered from 0 in the way that sorts first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Changes(Vec<Fact>);

impl Changes {
    pub(crate) fn new(facts: impl IntoIterator<Item = Fact>) -> Changes {
        let mut facts: Vec<Fact> = facts.into_iter().collect();
        facts.sort_unstable();
        facts.dedup();
        let fresh = fresh_in(&facts);
        if fresh.is_empty() {
            return Changes(facts);
        }
        let renamed = |names: Vec<u8>| {
            let name = |old| names[fresh.iter().position(|&other| other == old).unwrap()];
            let mut facts = rename(&facts, name);
            facts.sort_unstable();
            facts
        };
        Changes(injections(fresh.len(), fresh.len()).into_iter().map(renamed).min().unwrap())
    }

    /// With the solver's invented symbols as fresh values; `None` if that makes more than `most`.
    pub(crate) fn anonymous(&self, most: usize) -> Option<Changes> {
        let taken = self.fresh_count() as u8;
        let fresh = |value| match value {
            Value::Invented(index) => Value::Fresh(taken + index),
            value => value,
        };
        let facts: Vec<Fact> =
            self.0.iter().map(|fact| Fact::new(fact.name, fact.values().map(fresh))).collect();
        (fresh_in(&facts).len() <= most).then(|| Changes::new(facts))
    }

    pub(crate) fn facts(&self) -> &[Fact] {
        &self.0
    }

    pub(crate) fn fresh_count(&self) -> usize {
        fresh_in(&self.0).len()
    }

    /// Whether some renaming of the fresh values makes this a subset of `other`.
    pub(crate) fn fits_in(&self, other: &Changes) -> bool {
        let inside = |fact: &Fact| other.0.contains(fact);
        self.0.len() <= other.0.len()
            && self.0.iter().all(|fact| inside(fact) || fact.values().any(is_fresh))
            && injections(self.fresh_count(), other.fresh_count())
                .iter()
                .any(|names| rename(&self.0, |old| names[usize::from(old)]).iter().all(inside))
    }

    /// Every union of the two, since a fresh value of one may or may not be one of the other.
    pub(crate) fn unions(&self, other: &Changes) -> BTreeSet<Changes> {
        let (ours, theirs) = (self.fresh_count(), other.fresh_count());
        let union = |names: Vec<u8>| {
            let renamed = rename(&other.0, |old| names[usize::from(old)]);
            Changes::new(self.0.iter().copied().chain(renamed))
        };
        injections(theirs, ours + theirs).into_iter().map(union).collect()
    }
}

fn is_fresh(value: Value) -> bool {
    matches!(value, Value::Fresh(_))
}

fn fresh_in(facts: &[Fact]) -> Vec<u8> {
    let mut fresh = vec![];
    for value in facts.iter().flat_map(|fact| fact.values()) {
        match value {
            Value::Fresh(index) if !fresh.contains(&index) => fresh.push(index),
            _ => {}
        }
    }
    fresh
}

fn rename(facts: &[Fact], name: impl Fn(u8) -> u8) -> Vec<Fact> {
    let renamed = |value| match value {
        Value::Fresh(old) => Value::Fresh(name(old)),
        value => value,
    };
    facts.iter().map(|fact| Fact::new(fact.name, fact.values().map(renamed))).collect()
}

/// Every list of `length` different numbers below `bound`.
fn injections(length: usize, bound: usize) -> Vec<Vec<u8>> {
    let mut lists = vec![vec![]];
    for _ in 0..length {
        let mut longer = vec![];
        for list in &lists {
            let unused = (0..bound as u8).filter(|next| !list.contains(next));
            longer.extend(unused.map(|next| [&list[..], &[next]].concat()));
        }
        lists = longer;
    }
    lists
}
