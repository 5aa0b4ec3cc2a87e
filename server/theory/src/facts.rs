//! The ground facts of one predicate, and the places that state them.

use std::hash::BuildHasher;

use alp_syntax::Timestamp;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::{LoadId, Location, PredicateId, SourceId, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FactId {
    pub predicate: PredicateId,
    pub row: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// A statement, with its period.
    Text(Location),
    /// A row of a loaded table, by the number that the loader gave it.
    Row { load: LoadId, row: u32 },
}

/// One statement of a fact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Occurrence {
    pub origin: Origin,
    pub source: Option<SourceId>,
    pub time: Option<Timestamp>,
}

/// A set of rows, in the order in which they are first stated.
#[derive(Clone, Debug, Default)]
pub struct Relation {
    arity: usize,
    cells: Vec<Value>,
    rows: HashTable<u32>,
    /// For each row, its latest entry in `statements`.
    latest: Vec<u32>,
    statements: Vec<Statement>,
    /// By statement; it ends at the last statement that has a time.
    times: Vec<Option<Timestamp>>,
}

#[derive(Clone, Debug)]
struct Statement {
    origin: Origin,
    source: Option<SourceId>,
    /// The statement of the same row before this one, or this one itself if it is the first.
    previous: u32,
}

impl Relation {
    pub fn new(arity: usize) -> Relation {
        Relation { arity, ..Relation::default() }
    }

    pub fn len(&self) -> usize {
        self.latest.len()
    }

    pub fn is_empty(&self) -> bool {
        self.latest.is_empty()
    }

    pub fn row(&self, row: u32) -> &[Value] {
        &self.cells[row as usize * self.arity..][..self.arity]
    }

    /// The rows, one after another.
    pub fn cells(&self) -> &[Value] {
        &self.cells
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.len() as u32).map(|row| self.row(row))
    }

    pub fn find(&self, values: &[Value]) -> Option<u32> {
        self.rows.find(FxBuildHasher.hash_one(values), |&row| self.row(row) == values).copied()
    }

    /// Every statement of a row, the latest first.
    pub fn occurrences(&self, row: u32) -> impl Iterator<Item = Occurrence> {
        let earlier = |&at: &u32| {
            Some(self.statements[at as usize].previous).filter(|&previous| previous != at)
        };
        std::iter::successors(Some(self.latest[row as usize]), earlier).map(|at| {
            let Statement { origin, source, .. } = self.statements[at as usize];
            Occurrence { origin, source, time: self.times.get(at as usize).copied().flatten() }
        })
    }

    pub(crate) fn add(&mut self, values: &[Value], occurrence: Occurrence) {
        let at = self.statements.len() as u32;
        let previous = match self.find(values) {
            Some(row) => std::mem::replace(&mut self.latest[row as usize], at),
            None => {
                let row = self.len() as u32;
                self.cells.extend_from_slice(values);
                self.latest.push(at);
                let (cells, arity) = (&self.cells, self.arity);
                let hash =
                    |&row: &u32| FxBuildHasher.hash_one(&cells[row as usize * arity..][..arity]);
                self.rows.insert_unique(hash(&row), row, hash);
                at
            }
        };
        self.statements.push(Statement {
            origin: occurrence.origin,
            source: occurrence.source,
            previous,
        });
        if occurrence.time.is_some() {
            self.times.resize(at as usize, None);
            self.times.push(occurrence.time);
        }
    }
}
