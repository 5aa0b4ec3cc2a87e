//! A value as a new cell, spelled and stored as in the cell that it comes from.
//!
//! The number 4.1 may have been read from `4.10`, and 12 from the text `'12'`. Other programs would
//! take `4.1` or the integer for another value, and the reference that was to be mended for broken.

use std::cell::{OnceCell, RefCell};

use alp_data::Cell;
use alp_syntax::Constant;
use alp_theory::{FactId, Kinship, Origin, Position, Value};
use rustc_hash::FxHashMap;

use super::intent::Intent;
use crate::Project;
use crate::project::tables::Loaded;

pub(super) struct Speller<'a> {
    project: &'a Project,
    intent: &'a Intent,
    kinship: OnceCell<Kinship>,
    /// For a column, a fact that has each of its values.
    holders: RefCell<FxHashMap<Position, FxHashMap<Value, FactId>>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(project: &'a Project, intent: &'a Intent) -> Speller<'a> {
        Speller { project, intent, kinship: OnceCell::new(), holders: RefCell::default() }
    }

    /// `None` where no cell for this argument of the load's relation would be read as the value.
    pub(super) fn cell(&self, load: &Loaded, argument: usize, value: Value) -> Option<Cell> {
        let program = &self.project.program;
        let entry = &program.loads[load.id.index()];
        let target = (entry.predicate?, argument);
        let family = &self.kinship.get_or_init(|| Kinship::of(program)).family(target).positions;
        let constant = self.intent.constant(value)?;
        // A word has only one spelling, which spares an index of each column of names.
        let is_word = matches!(&constant, Constant::Symbol(it) if it.starts_with(char::is_alphabetic) && !it.starts_with("x'"));
        let kin = family.iter().filter(|&&other| other != target).chain([&target]);
        let mut kin = kin.filter(|_| !is_word);
        let model = kin.find_map(|&position| {
            program.occurrences(self.holder(position, value)?).find_map(|it| {
                let Origin::Row { load, row } = it.origin else { return None };
                let index = *program.loads[load.index()].cells.get(position.1)?;
                Some((&*self.project.tables.get(load)?.selection, row, index))
            })
        });
        load.selection.spell_in(entry.cells[argument], &constant, model)
    }

    fn holder(&self, (predicate, column): Position, value: Value) -> Option<FactId> {
        let program = &self.project.program;
        program.loads.iter().find(|load| load.predicate == Some(predicate))?;
        let all = || {
            program
                .facts_of(predicate)
                .rev()
                .map(|fact| (program.row(fact)[column], fact))
                .collect()
        };
        self.holders
            .borrow_mut()
            .entry((predicate, column))
            .or_insert_with(all)
            .get(&value)
            .copied()
    }
}
