//! Rows that can only grow, with hash indexes that are built when a join first asks for them.

use std::borrow::Cow;

use alp_theory::{Relation, Shape, Value, Values};
use rustc_hash::FxHashMap;

use super::clause::Row;

const END: u32 = u32::MAX;
const SAMPLE: u32 = 1024;
const SCRAMBLE: u64 = 0x9e37_79b9_7f4a_7c15;

/// A column, and then the argument to take at each depth of a compound term.
pub(crate) type Path = smallvec::SmallVec<[usize; 2]>;
pub(crate) type IndexId = usize;

pub(crate) struct Table<'a> {
    arity: usize,
    stated: Cow<'a, [Value]>,
    stated_rows: u32,
    added: Vec<Value>,
    rows: u32,
    indexes: Vec<Index>,
    whole_row: Option<IndexId>,
    /// The program's own set of the stated rows, with the added ones, which spares a whole-row index.
    sets: Option<(&'a Relation, FxHashMap<Row, u32>)>,
    /// By column, a bit for each symbol that it has. It fits the cache where an index does not.
    symbols: Vec<Option<Vec<u64>>>,
}

/// Chains of rows whose keys share a bucket, the latest row first. A reader compares the keys.
struct Index {
    /// None if the keys are computed. The caller then links each row, and the hashes are kept.
    paths: Vec<Path>,
    hashes: Option<Vec<Option<u64>>>,
    heads: Vec<u32>,
    earlier: Vec<u32>,
}

impl<'a> Table<'a> {
    pub(crate) fn new(arity: usize) -> Table<'a> {
        Table::with_rows(arity, 0, Cow::Borrowed(&[]))
    }

    pub(super) fn with_rows(arity: usize, rows: u32, stated: Cow<'a, [Value]>) -> Table<'a> {
        Table {
            arity,
            stated,
            stated_rows: rows,
            added: vec![],
            rows,
            indexes: vec![],
            whole_row: None,
            sets: None,
            symbols: vec![None; arity],
        }
    }

    pub(super) fn of_facts(arity: usize, facts: &'a Relation) -> Table<'a> {
        let table = Table::with_rows(arity, facts.len() as u32, facts.cells().into());
        Table { sets: Some((facts, FxHashMap::default())), ..table }
    }

    pub(crate) fn len(&self) -> u32 {
        self.rows
    }

    /// The rows before this number are facts of the program.
    pub(crate) fn stated_rows(&self) -> u32 {
        self.stated_rows
    }

    #[inline]
    pub(crate) fn row(&self, row: u32) -> &[Value] {
        match row.checked_sub(self.stated_rows) {
            None => &self.stated[row as usize * self.arity..][..self.arity],
            Some(added) => &self.added[added as usize * self.arity..][..self.arity],
        }
    }

    #[inline]
    pub(crate) fn find(&mut self, row: &[Value], values: &Values) -> Option<u32> {
        if let Some((stated, added)) = &self.sets {
            return stated.find(row).or_else(|| added.get(row).copied());
        }
        let index = match self.whole_row {
            Some(index) => index,
            None => self.index_on(0..self.arity, values),
        };
        self.whole_row = Some(index);
        self.chain(index, hash(row.iter().copied())).find(|&other| self.row(other).iter().eq(row))
    }

    /// The number of the row, and whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, row: &[Value], values: &Values) -> (u32, bool) {
        if let Some(known) = self.find(row, values) {
            return (known, false);
        }
        self.added.extend_from_slice(row);
        if let Some((_, added)) = &mut self.sets {
            added.insert(Row::from_slice(row), self.rows);
        }
        for (bits, &value) in self.symbols.iter_mut().zip(row) {
            bits.iter_mut().for_each(|bits| set_bit(bits, value));
        }
        self.rows += 1;
        for at in 0..self.indexes.len() {
            let index = &mut self.indexes[at];
            if index.hashes.is_some() {
                continue;
            } else if self.rows as usize > index.heads.len() {
                self.rebuild(at, values);
            } else {
                let whole = self.whole_row == Some(at);
                index.link(if whole {
                    Some(hash(row.iter().copied()))
                } else {
                    key_hash(&index.paths, row, values)
                });
            }
        }
        (self.rows - 1, true)
    }

    /// Whether a column has this value, if it is a symbol of the program.
    #[inline]
    pub(crate) fn has_symbol(&mut self, column: usize, value: Value) -> Option<bool> {
        let symbol = value.symbol_index()?;
        if self.symbols[column].is_none() {
            let mut bits = vec![];
            (0..self.rows).for_each(|row| set_bit(&mut bits, self.row(row)[column]));
            self.symbols[column] = Some(bits);
        }
        Some(
            self.symbols[column]
                .as_ref()?
                .get(symbol / 64)
                .is_some_and(|word| word >> (symbol % 64) & 1 == 1),
        )
    }

    /// Empties a table that has only added rows, and keeps the numbers of its indexes.
    pub(crate) fn clear(&mut self, values: &Values) {
        self.added.clear();
        self.rows = 0;
        self.symbols.fill(None);
        (0..self.indexes.len()).for_each(|index| self.rebuild(index, values));
    }

    pub(crate) fn index_on(
        &mut self,
        columns: impl Iterator<Item = usize>,
        values: &Values,
    ) -> IndexId {
        self.index(columns.map(|column| Path::from_slice(&[column])).collect(), values)
    }

    pub(crate) fn index(&mut self, paths: Vec<Path>, values: &Values) -> IndexId {
        self.indexes
            .iter()
            .position(|index| index.hashes.is_none() && index.paths == paths)
            .unwrap_or_else(|| {
                self.indexes.push(Index { paths, hashes: None, heads: vec![], earlier: vec![] });
                self.rebuild(self.indexes.len() - 1, values);
                self.indexes.len() - 1
            })
    }

    /// An index on keys that the caller computes, in a table that is never cleared.
    pub(crate) fn computed_index(&mut self) -> IndexId {
        self.indexes.push(Index {
            paths: vec![],
            hashes: Some(vec![]),
            heads: vec![END],
            earlier: vec![],
        });
        self.indexes.len() - 1
    }

    /// The rows that an index does not have yet.
    #[inline]
    pub(crate) fn unlinked(&self, index: IndexId) -> std::ops::Range<u32> {
        self.indexes[index].earlier.len() as u32..self.rows
    }

    /// Gives a computed index the hashes of those rows.
    pub(crate) fn link(&mut self, index: IndexId, more: Vec<Option<u64>>) {
        let index = &mut self.indexes[index];
        let mut hashes = index.hashes.take().unwrap_or_default();
        hashes.extend(more);
        if hashes.len() > index.heads.len() {
            (index.heads, index.earlier) = (vec![END; hashes.len().next_power_of_two()], vec![]);
        }
        hashes[index.earlier.len()..].iter().for_each(|&hash| index.link(hash));
        index.hashes = Some(hashes);
    }

    #[inline]
    pub(crate) fn first(&self, index: IndexId, hash: u64) -> Option<u32> {
        let index = &self.indexes[index];
        Some(index.heads[index.bucket(hash)]).filter(|&row| row != END)
    }

    #[inline]
    pub(crate) fn earlier(&self, index: IndexId, row: u32) -> Option<u32> {
        Some(self.indexes[index].earlier[row as usize]).filter(|&row| row != END)
    }

    /// The rows whose keys may have this hash.
    pub(crate) fn chain(&self, index: IndexId, hash: u64) -> impl Iterator<Item = u32> {
        std::iter::successors(self.first(index, hash), move |&row| self.earlier(index, row))
    }

    /// About how many rows share a key with a typical row, from the pairs in a sample that do.
    pub(crate) fn fanout(&self, paths: &[Path], values: &Values) -> u64 {
        let mut sample: Vec<u32> = (0..self.rows.min(SAMPLE)).collect();
        if self.rows > SAMPLE {
            for row in &mut sample {
                let mixed = u64::from(*row + 1).wrapping_mul(SCRAMBLE);
                *row = ((mixed ^ mixed >> 29).wrapping_mul(SCRAMBLE) >> 32) as u32 % self.rows;
            }
            sample.sort_unstable();
            sample.dedup();
        }
        let mut keys: Vec<u64> =
            sample.iter().filter_map(|&row| key_hash(paths, self.row(row), values)).collect();
        keys.sort_unstable();
        let pairs = |count: usize| (count * count.saturating_sub(1)) as u64;
        let equal: u64 = keys.chunk_by(u64::eq).map(|run| pairs(run.len())).sum();
        1 + u64::from(self.rows) * equal / pairs(sample.len()).max(1)
    }

    fn rebuild(&mut self, at: IndexId, values: &Values) {
        let mut index = Index {
            paths: std::mem::take(&mut self.indexes[at].paths),
            hashes: None,
            heads: vec![END; (self.rows as usize).next_power_of_two().max(16)],
            earlier: Vec::with_capacity(self.rows as usize),
        };
        match index.paths[..] {
            [ref path] if path.len() == 1 => {
                let column = path[0];
                (0..self.rows).for_each(|row| index.link(Some(hash([self.row(row)[column]]))));
            }
            _ => (0..self.rows)
                .for_each(|row| index.link(key_hash(&index.paths, self.row(row), values))),
        }
        self.indexes[at] = index;
    }
}

impl Index {
    /// Values that were interned together stay together, which spares the cache.
    #[inline]
    fn bucket(&self, hash: u64) -> usize {
        let high = (hash >> self.heads.len().trailing_zeros()).wrapping_mul(SCRAMBLE) >> 32;
        hash.wrapping_add(high) as usize & (self.heads.len() - 1)
    }

    /// Adds the next row. One that has no key is in no chain.
    #[inline]
    fn link(&mut self, hash: Option<u64>) {
        let row = self.earlier.len() as u32;
        let bucket = hash.map(|hash| self.bucket(hash));
        self.earlier.push(bucket.map_or(END, |at| std::mem::replace(&mut self.heads[at], row)));
    }
}

#[inline]
pub(crate) fn hash(key: impl IntoIterator<Item = Value>) -> u64 {
    key.into_iter().fold(0, extend_hash)
}

#[inline]
pub(crate) fn extend_hash(hash: u64, value: Value) -> u64 {
    hash.wrapping_mul(SCRAMBLE).wrapping_add(value.bits().into())
}

fn set_bit(bits: &mut Vec<u64>, value: Value) {
    if let Some(symbol) = value.symbol_index() {
        bits.resize(bits.len().max(symbol / 64 + 1), 0);
        bits[symbol / 64] |= 1 << (symbol % 64);
    }
}

fn key_hash(paths: &[Path], row: &[Value], values: &Values) -> Option<u64> {
    paths.iter().try_fold(0, |hash, path| {
        let value =
            path[1..].iter().try_fold(row[path[0]], |value, &at| match values.shape(value) {
                Shape::Compound(_, arguments) => arguments.get(at).copied(),
                _ => None,
            });
        Some(extend_hash(hash, value?))
    })
}
