//! The ground facts of one predicate, and the places that state them.

use alp_syntax::Timestamp;

use crate::store::slots::{KeyHash, Slots};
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
    rows: Slots,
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

    #[inline]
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
        self.rows.find(KeyHash::of(values), |row| self.row(row) == values)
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

    /// Makes room for so many more statements.
    pub(crate) fn reserve(&mut self, statements: usize) {
        self.rows.reserve(statements);
        self.cells.reserve(statements * self.arity);
        self.latest.reserve(statements);
        self.statements.reserve(statements);
    }

    #[inline]
    pub(crate) fn warm(&self, values: &[Value]) {
        self.rows.warm(KeyHash::of(values));
    }

    #[inline]
    pub(crate) fn add(&mut self, values: &[Value], occurrence: Occurrence) {
        let at = self.statements.len() as u32;
        let same = |row: u32| &self.cells[row as usize * self.arity..][..self.arity] == values;
        let previous =
            match self.rows.find_or_insert(KeyHash::of(values), same, self.latest.len() as u32) {
                Some(row) => std::mem::replace(&mut self.latest[row as usize], at),
                None => {
                    self.cells.extend_from_slice(values);
                    self.latest.push(at);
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
