//! The rows that match an atom, sorted by the variables that are known when it is reached.

use alp_theory::{Value, Values};

use super::steps::Lookup;
use super::terms::match_all;

/// It holds only variables that matter, each combination once, so that a thousand rows that agree
/// on a dependency are one entry and not half a million pairs.
pub(super) struct Index {
    /// For each entry, the known variables and then the wanted ones.
    entries: Vec<Value>,
    starts: Vec<usize>,
    known: usize,
    width: usize,
}

impl Index {
    pub(super) fn new<'a>(
        values: &Values,
        lookup: &Lookup,
        variables: usize,
        rows: impl Iterator<Item = &'a [Value]>,
    ) -> Index {
        let (mut entries, mut starts) = (vec![], vec![]);
        let mut bindings = vec![None; variables];
        for row in rows {
            bindings.fill(None);
            if match_all(values, &lookup.atom.arguments, row, &mut bindings) {
                starts.push(entries.len());
                let kept = lookup.known.iter().chain(&lookup.wanted);
                entries.extend(kept.filter_map(|&variable| bindings[variable]));
            }
        }
        let width = lookup.known.len() + lookup.wanted.len();
        let entry = |start: usize| &entries[start..start + width];
        starts.sort_unstable_by_key(|&start| entry(start));
        starts.dedup_by_key(|start| entry(*start));
        Index { entries, starts, known: lookup.known.len(), width }
    }

    /// The wanted values of each entry that has these known ones.
    pub(super) fn find(&self, known: Vec<Value>) -> impl Iterator<Item = &[Value]> {
        let key = |start: usize| &self.entries[start..start + self.known];
        let first = self.starts.partition_point(|&start| key(start) < &known[..]);
        let found = self.starts[first..].iter().take_while(move |&&start| key(start) == known);
        found.map(|&start| &self.entries[start + self.known..start + self.width])
    }
}
