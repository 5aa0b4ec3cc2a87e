//! Sorts the rows of a key into classes, and finds those that disagree, in linear time.

use std::rc::Rc;

use alp_theory::Value;

use super::clause::Row;
use super::database::{Database, Mode, Outcome};
use super::keys::{Dependent, Key};
use super::plan::{Entry, Plan};
use super::table::Table;

const NONE: u32 = u32::MAX;

pub(super) struct Classes {
    pub key: Key,
    /// The rows of each class that has a disagreement, in order.
    pub broken: Vec<Vec<u32>>,
    /// The key values of each class.
    keys: Table<'static>,
    /// The dependent values of each class's first row, so that no other row is looked at twice.
    firsts: Vec<Value>,
    classes: Vec<Class>,
    /// By row, the row before it in its class, and whether it differs from the first.
    earlier: Vec<u32>,
    dissents: Vec<bool>,
    filter: Option<Rc<Plan>>,
    compared: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Class {
    latest: u32,
    /// Its index in `broken`.
    place: u32,
}

impl Classes {
    pub(super) fn new(key: Key, database: &mut Database<'_>) -> Outcome<Classes> {
        let filter = key
            .filter
            .clone()
            .map(|filter| Rc::new(Plan::new(database, filter, Entry::Head, Mode::Possible)));
        let mut compared: Vec<usize> =
            key.dependents.iter().map(|dependent| dependent.column).collect();
        compared.sort_unstable();
        compared.dedup();
        let rows = database.tables[key.relation].len();
        let mut this = Classes {
            keys: Table::new(key.columns.len()),
            key,
            broken: vec![],
            firsts: vec![],
            classes: vec![],
            earlier: Vec::with_capacity(rows as usize),
            dissents: Vec::with_capacity(rows as usize),
            filter,
            compared,
        };
        let mut sizes: Vec<u32> = vec![];
        let mut homes = Vec::with_capacity(rows as usize);
        for row in 0..rows {
            let class = this.classify(row, database)?;
            homes.push(class.unwrap_or(NONE));
            if let Some(class) = class.filter(|&class| {
                this.dissents[row as usize] && this.classes[class as usize].place == NONE
            }) {
                this.classes[class as usize].place = sizes.len() as u32;
                sizes.push(0);
            }
        }
        // Two passes in the order of the rows are quicker than a walk along each class.
        homes.iter_mut().for_each(|home| {
            *home = this.classes.get(*home as usize).map_or(NONE, |class| class.place)
        });
        let members = || (0..).zip(&homes).filter(|member| *member.1 != NONE);
        members().for_each(|(_, &place)| sizes[place as usize] += 1);
        database.check_limits()?;
        this.broken = sizes.iter().map(|&size| Vec::with_capacity(size as usize)).collect();
        members().for_each(|(row, &place)| this.broken[place as usize].push(row));
        Ok(this)
    }

    /// Takes in the next row of the table, and returns the rows that it brings into a conflict.
    pub(super) fn add(&mut self, row: u32, database: &mut Database<'_>) -> Outcome<Vec<u32>> {
        let Some(class) = self.classify(row, database)? else { return Ok(vec![]) };
        let place = &mut self.classes[class as usize].place;
        if let Some(rows) = self.broken.get_mut(*place as usize) {
            rows.push(row);
            return Ok(vec![row]);
        } else if !self.dissents[row as usize] {
            return Ok(vec![]);
        }
        let earlier = |&row: &u32| Some(self.earlier[row as usize]).filter(|&row| row != NONE);
        let mut rows: Vec<u32> = std::iter::successors(Some(row), earlier).collect();
        rows.reverse();
        *place = self.broken.len() as u32;
        self.broken.push(rows.clone());
        Ok(rows)
    }

    pub(super) fn leave_out_next_row(&mut self) {
        self.earlier.push(NONE);
        self.dissents.push(false);
    }

    /// One dependent column for each constraint that the first rows of a class break.
    pub(super) fn broken_by(&self, rows: &[u32], table: &Table<'_>) -> Vec<&Dependent> {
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
    pub(super) fn blocks(&self, rows: &[u32], table: &Table<'_>) -> Vec<(u32, u32)> {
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

    /// The class of the next row, if it passes the filter.
    #[inline]
    fn classify(&mut self, row: u32, database: &mut Database<'_>) -> Outcome<Option<u32>> {
        database.step()?;
        if let Some(filter) = &self.filter
            && !database.has_instance(filter, &database.row(self.key.relation, row))?
        {
            self.leave_out_next_row();
            return Ok(None);
        }
        let cells = database.tables[self.key.relation].row(row);
        let key: Row = self.key.columns.iter().map(|&column| cells[column]).collect();
        let values = self.compared.iter().map(|&column| cells[column]);
        let (class, new) = self.keys.insert(&key, &database.values);
        if new {
            self.firsts.extend(values.clone());
            self.classes.push(Class { latest: NONE, place: NONE });
        }
        let first = &self.firsts[class as usize * self.compared.len()..];
        self.dissents.push(values.zip(first).any(|(value, &first)| value != first));
        self.earlier.push(std::mem::replace(&mut self.classes[class as usize].latest, row));
        Ok(Some(class))
    }
}
