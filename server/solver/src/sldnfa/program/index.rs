//! Finds the entries whose atoms may unify with a given one, by the constants in them.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::goal::{Literal, Relation};
use super::term::Expr;

/// Constants deeper than this in an argument are not looked at.
const DEPTH: u32 = 3;

/// Entries are added and removed as on a stack.
#[derive(Default)]
pub(crate) struct Index {
    buckets: FxHashMap<(Relation, Bucket), Vec<u32>>,
    log: Vec<(Relation, Bucket)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Bucket {
    Every,
    Ground(u64),
    /// The first constant, with its place.
    Leaf(u64),
    NoLeaf,
}

impl Index {
    pub(crate) fn add(&mut self, atom: &Literal, entry: u32) {
        let bucket = if atom.is_ground() {
            Bucket::Ground(FxBuildHasher.hash_one(&atom.arguments))
        } else {
            leaves(&atom.arguments).first().map_or(Bucket::NoLeaf, |&leaf| Bucket::Leaf(leaf))
        };
        for key in [(atom.relation, Bucket::Every), (atom.relation, bucket)] {
            self.buckets.entry(key).or_default().push(entry);
            self.log.push(key);
        }
    }

    /// A superset of the entries that unify with the atom, oldest first.
    pub(crate) fn candidates(&self, atom: &Literal) -> Vec<u32> {
        let bucket =
            |bucket| self.buckets.get(&(atom.relation, bucket)).map_or(&[][..], Vec::as_slice);
        let every = bucket(Bucket::Every);
        if every.len() < 8 || !atom.is_ground() {
            return every.to_vec();
        }
        let buckets =
            [Bucket::Ground(FxBuildHasher.hash_one(&atom.arguments)), Bucket::NoLeaf].into_iter();
        let mut entries: Vec<u32> = buckets
            .chain(leaves(&atom.arguments).into_iter().map(Bucket::Leaf))
            .flat_map(bucket)
            .copied()
            .collect();
        entries.sort_unstable();
        entries.dedup();
        entries
    }

    pub(crate) fn has_any(&self, relation: Relation) -> bool {
        self.buckets.contains_key(&(relation, Bucket::Every))
    }

    pub(crate) fn mark(&self) -> usize {
        self.log.len()
    }

    pub(crate) fn undo(&mut self, mark: usize) {
        for key in self.log.drain(mark..) {
            if let Some(entries) = self.buckets.get_mut(&key) {
                entries.pop();
                if entries.is_empty() {
                    self.buckets.remove(&key);
                }
            }
        }
    }
}

/// A hash of each constant together with the path to it.
pub(crate) fn leaves(arguments: &[Expr]) -> Vec<u64> {
    fn collect(arguments: &[Expr], path: u64, depth: u32, found: &mut Vec<u64>) {
        for (place, argument) in arguments.iter().enumerate() {
            match argument {
                Expr::Variable(_) => {}
                Expr::Node(node) if depth < DEPTH => collect(
                    &node.arguments,
                    FxBuildHasher.hash_one((path, place, node.head)),
                    depth + 1,
                    found,
                ),
                Expr::Node(_) => {}
                constant => found.push(FxBuildHasher.hash_one((path, place, constant))),
            }
        }
    }
    let mut found = vec![];
    collect(arguments, 0, 0, &mut found);
    found
}
