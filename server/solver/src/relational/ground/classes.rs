//! Sorts the rows of a key into classes, and finds those that disagree, in linear time.

use std::rc::Rc;

use alp_theory::{Value, Values};

use super::keys::{Dependent, Key};
use crate::relational::compile::clause::Row;
use crate::relational::compile::table::Table;
use crate::relational::evaluate::database::{Database, Mode};
use crate::relational::evaluate::plan::{Entry, Plan};
use crate::relational::interrupt::Outcome;

const NONE: u32 = u32::MAX;
/// A key of one symbol is its own address, while that takes at most so many entries for each row.
const SPARSEST: usize = 16;

pub(crate) struct Classes {
    pub key: Key,
    /// The rows of each class that has a disagreement, in order.
    pub broken: Vec<Vec<u32>>,
    /// By row, its class, and whether it differs from the first row there.
    homes: Vec<u32>,
    dissents: Vec<bool>,
    /// By class, its index in `broken`, and the dependent values of its first row.
    places: Vec<u32>,
    firsts: Vec<Value>,
    /// By class, its last row, and by row, the one before it. Only insertions need them.
    latest: Vec<u32>,
    earlier: Vec<u32>,
    numbering: Numbering,
    filter: Option<Rc<Plan>>,
    compared: Vec<usize>,
}

/// Numbers the distinct keys as they come.
struct Numbering {
    by_symbol: Vec<u32>,
    addresses: usize,
    others: Table<'static>,
    by_other: Vec<u32>,
    count: u32,
}

impl Classes {
    /// Each pass is a short loop over the rows, in which the cache misses overlap.
    pub(crate) fn new(key: Key, database: &mut Database<'_>) -> Outcome<Classes> {
        let filter = key
            .filter
            .clone()
            .map(|filter| Rc::new(Plan::new(database, filter, Entry::Head, Mode::Possible)));
        let mut compared: Vec<usize> =
            key.dependents.iter().map(|dependent| dependent.column).collect();
        compared.sort_unstable();
        compared.dedup();
        let rows = database.tables[key.relation].len() as usize;
        let others = Table::new(key.columns.len() + key.computed.len());
        let mut this = Classes {
            key,
            broken: vec![],
            homes: Vec::with_capacity(rows),
            dissents: Vec::with_capacity(rows),
            places: vec![],
            firsts: vec![],
            latest: vec![],
            earlier: vec![],
            numbering: Numbering {
                by_symbol: vec![],
                addresses: SPARSEST * rows,
                others,
                by_other: vec![],
                count: 0,
            },
            filter,
            compared,
        };
        for _ in 0..rows {
            this.classify_next_row(database)?;
        }
        (0..rows).for_each(|_| this.compare_next_row(&database.tables[this.key.relation]));
        database.check_limits()?;
        this.gather_broken();
        Ok(this)
    }

    /// Takes in the next row of the table, and returns the rows that it brings into a conflict.
    pub(crate) fn add(&mut self, row: u32, database: &mut Database<'_>) -> Outcome<Vec<u32>> {
        self.classify_next_row(database)?;
        self.compare_next_row(&database.tables[self.key.relation]);
        let class = self.homes[row as usize] as usize;
        if let Some(rows) =
            self.places.get(class).and_then(|&place| self.broken.get_mut(place as usize))
        {
            rows.push(row);
            return Ok(vec![row]);
        } else if !self.dissents[row as usize] {
            return Ok(vec![]);
        }
        let rows = self.rows_of(class);
        self.places[class] = self.broken.len() as u32;
        self.broken.push(rows.clone());
        Ok(rows)
    }

    pub(super) fn leave_out_next_row(&mut self) {
        self.homes.push(NONE);
        self.dissents.push(false);
    }

    /// One dependent column for each constraint that the first rows of a class break.
    pub(crate) fn broken_by(&self, rows: &[u32], table: &Table<'_>) -> Vec<&Dependent> {
        let mut broken: Vec<&Dependent> = vec![];
        for dependent in &self.key.dependents {
            let cell = |row: u32| table.row(row)[dependent.column];
            if broken.iter().all(|known| known.constraint != dependent.constraint)
                && rows.iter().any(|&row| self.dissents[row as usize] && cell(row) != cell(rows[0]))
            {
                broken.push(dependent);
            }
        }
        broken
    }

    /// The rows of a class, each after the number of its block: the rows that it agrees with.
    /// Blocks are numbered by their first rows, so that the order of values plays no part.
    pub(crate) fn blocks(&self, rows: &[u32], table: &Table<'_>) -> Vec<(u32, u32)> {
        let values = |row: u32| self.compared.iter().map(move |&column| table.row(row)[column]);
        let having = |dissents: bool| {
            rows.iter()
                .filter(move |&&row| self.dissents[row as usize] == dissents)
                .map(|&row| (0, row))
        };
        let mut members: Vec<(u32, u32)> = Vec::with_capacity(rows.len());
        members.extend(having(false));
        let agreeing = members.len();
        members.extend(having(true));
        let others = &mut members[agreeing..];
        others.sort_by(|left, right| values(left.1).cmp(values(right.1)));
        for block in others.chunk_by_mut(|left, right| values(left.1).eq(values(right.1))) {
            let first = block[0].1;
            block.iter_mut().for_each(|member| member.0 = first);
        }
        others.sort_unstable();
        for (number, block) in (1..).zip(others.chunk_by_mut(|left, right| left.0 == right.0)) {
            block.iter_mut().for_each(|member| member.0 = number);
        }
        members
    }

    #[inline]
    fn classify_next_row(&mut self, database: &mut Database<'_>) -> Outcome<()> {
        database.step()?;
        let (relation, row) = (self.key.relation, self.homes.len() as u32);
        let Some(filter) = &self.filter else {
            let cells = database.tables[relation].row(row);
            let key = self.key.columns.iter().map(|&column| cells[column]);
            self.homes.push(self.numbering.number(key, &database.values));
            return Ok(());
        };
        let (cells, mut class) = (database.row(relation, row), NONE);
        database.join(filter, &cells, &mut |database, frame| {
            let mut key = database.evaluate(&self.key.computed, frame);
            key.extend(self.key.columns.iter().map(|&column| cells[column]));
            class = self.numbering.number(key.iter().copied(), &database.values);
            Ok(false)
        })?;
        self.homes.push(class);
        Ok(())
    }

    #[inline]
    fn compare_next_row(&mut self, table: &Table<'_>) {
        let row = self.dissents.len();
        let (class, cells) = (self.homes[row] as usize, table.row(row as u32));
        let values = self.compared.iter().map(|&column| cells[column]);
        if class == self.places.len() {
            self.places.push(NONE);
            self.firsts.extend(values.clone());
        }
        let first =
            self.firsts.get(class.saturating_mul(self.compared.len())..).unwrap_or_default();
        self.dissents.push(values.zip(first).any(|(value, &first)| value != first));
    }

    fn gather_broken(&mut self) {
        let mut sizes: Vec<u32> = vec![];
        for (&class, _) in self.homes.iter().zip(&self.dissents).filter(|row| *row.1) {
            if self.places[class as usize] == NONE {
                self.places[class as usize] = sizes.len() as u32;
                sizes.push(0);
            }
        }
        let place = |(row, &class): (u32, &u32)| {
            Some((row, *self.places.get(class as usize).filter(|&&place| place != NONE)?))
        };
        let members: Vec<(u32, u32)> = (0..).zip(&self.homes).filter_map(place).collect();
        members.iter().for_each(|&(_, place)| sizes[place as usize] += 1);
        self.broken = sizes.iter().map(|&size| Vec::with_capacity(size as usize)).collect();
        members.iter().for_each(|&(row, place)| self.broken[place as usize].push(row));
    }

    fn rows_of(&mut self, class: usize) -> Vec<u32> {
        self.latest.resize(self.places.len(), NONE);
        for row in self.earlier.len()..self.homes.len() {
            let latest = self.latest.get_mut(self.homes[row] as usize);
            self.earlier.push(latest.map_or(NONE, |latest| std::mem::replace(latest, row as u32)));
        }
        let earlier = |&row: &u32| Some(self.earlier[row as usize]).filter(|&row| row != NONE);
        let mut rows: Vec<u32> = std::iter::successors(Some(self.latest[class]), earlier).collect();
        rows.reverse();
        rows
    }
}

impl Numbering {
    #[inline]
    fn number(
        &mut self,
        key: impl ExactSizeIterator<Item = Value> + Clone,
        values: &Values,
    ) -> u32 {
        let symbol =
            if key.len() == 1 { key.clone().next().and_then(Value::symbol_index) } else { None };
        let (numbers, at) = match symbol.filter(|&symbol| symbol < self.addresses) {
            Some(symbol) => (&mut self.by_symbol, symbol),
            None => {
                let key: Row = key.collect();
                (&mut self.by_other, self.others.insert(&key, values).0 as usize)
            }
        };
        if numbers.len() <= at {
            numbers.resize(at + at / 8 + 1, NONE);
        }
        if numbers[at] == NONE {
            numbers[at] = self.count;
            self.count += 1;
        }
        numbers[at]
    }
}
