//! The rows that `#load` brings into a program, and the way back from a fact to its row.
//!
//! `options` and `senses` say how to read a file, `open` reads it through the `cache`, and `doubts`
//! looks at the result. `columns` decides which cells of a fact to show, and `misfit` finds the one
//! that breaks a `#type`.

mod cache;
mod columns;
mod doubts;
mod misfit;
mod open;
mod options;
mod senses;

use std::collections::BTreeSet;
use std::sync::Arc;

use alp_data::{Error, Layout, Place, Request, Selection, Sense, Table};
use alp_syntax::ast::{Load, Name};
use alp_theory::{Builder, Diagnostic, FileId, LoadId, Location, Severity};

pub use self::cache::TableCache;
pub use self::columns::{fact_text, null_note, telling_facts};
pub(crate) use self::doubts::{doubts, unequal_copies};
pub use self::misfit::misfit;
pub use self::options::{LoadOption, OPTIONS};
pub(crate) use self::senses::positions;
pub use crate::hover::load::hover;

/// The code of a diagnostic about a data file.
pub const CODE: &str = "load";
/// The code of a diagnostic that a `#type` would settle.
pub const COLUMN_TYPE: &str = "column-type";
/// The code of the diagnostic about a write that was cut short.
pub const INTERRUPTED: &str = "interrupted-write";

/// What each `#load` of one project has read.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    /// By [`LoadId`]; `None` where the file could not be read.
    loads: Vec<Option<Loaded>>,
    diagnostics: Vec<Diagnostic>,
    /// How many of those, at the end, come from [`doubts`].
    doubts: usize,
    hints: Vec<Diagnostic>,
    is_locked: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub(crate) id: LoadId,
    pub(crate) file: FileId,
    pub(crate) reading: Reading,
    pub(crate) selection: Arc<Selection>,
}

/// All that a `#load` says about how to read its file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reading {
    pub(crate) table: Option<String>,
    pub(crate) layout: Layout,
    pub(crate) request: Request,
    pub(crate) senses: Vec<Sense>,
}

impl Tables {
    /// Whether both have read the very same rows, so that no data file has changed between them.
    pub fn same_data(&self, other: &Tables) -> bool {
        let identity = |loaded: &Option<Loaded>| loaded.as_ref().map(|l| Arc::as_ptr(&l.selection));
        self.loads.iter().map(identity).eq(other.loads.iter().map(identity))
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether a file could not be read only because another program is writing it. That passes,
    /// perhaps without any change to the file, so the project should be opened again.
    pub fn is_locked(&self) -> bool {
        self.is_locked
    }

    /// A row's file, and its line or its number there.
    pub fn place(&self, load: LoadId, row: u32) -> Option<(FileId, Place)> {
        self.get(load).map(|loaded| (loaded.file, loaded.table().place(row)))
    }

    /// Puts a table in the place of the one that has its name in this file, read in the same way.
    pub(crate) fn replace(&mut self, file: FileId, table: &Arc<Table>) -> Result<(), Error> {
        for loaded in self.loads.iter_mut().flatten() {
            if (loaded.file, loaded.table().name()) == (file, table.name()) {
                let columns = 0..loaded.selection.names().len();
                loaded.reading.senses =
                    columns.map(|index| loaded.selection.sense(index)).collect();
                loaded.selection = loaded.reading.select(table.clone())?;
            }
        }
        Ok(())
    }

    /// They are no faults, and go with the lints.
    pub(crate) fn hints(&self) -> &[Diagnostic] {
        &self.hints
    }

    pub(crate) fn set_doubts(&mut self, doubts: Vec<Diagnostic>) {
        let (hints, doubts): (Vec<_>, Vec<_>) =
            doubts.into_iter().partition(|it| it.severity == Severity::Hint);
        self.hints = hints;
        self.diagnostics.truncate(self.diagnostics.len() - self.doubts);
        self.doubts = doubts.len();
        self.diagnostics.extend(doubts);
    }

    pub(crate) fn declare_keys(&self, builder: &mut Builder<'_>) {
        for Loaded { id, selection, .. } in self.loaded() {
            let index = |key: usize| selection.columns().iter().position(|&column| column == key);
            let key: Option<Vec<usize>> =
                selection.table().primary_key().into_iter().map(index).collect();
            key.iter().filter(|key| !key.is_empty()).for_each(|key| builder.declare_key(*id, key));
        }
    }

    pub(crate) fn add_rows(&self, builder: &mut Builder<'_>) {
        for Loaded { id, selection, .. } in self.loaded() {
            let rows: Vec<u32> =
                (0..selection.table().rows()).filter(|&row| selection.states(row)).collect();
            let stated = |row| (selection.source(row), selection.time(row));
            builder.add_rows(*id, &rows, |row, index| selection.cell(row, index), stated);
        }
    }

    pub(crate) fn get(&self, load: LoadId) -> Option<&Loaded> {
        self.loads.get(load.index())?.as_ref()
    }

    pub(crate) fn loaded(&self) -> impl Iterator<Item = &Loaded> {
        self.loads.iter().flatten()
    }

    /// The text of a CSV file.
    pub(crate) fn text(&self, file: FileId) -> Option<&str> {
        Some(&self.loaded().find(|loaded| loaded.file == file)?.table().text()?.text)
    }

    /// Where other loads share the row, only the cells that are this load's alone.
    /// `None` for a row of a database.
    pub(crate) fn location(&self, load: LoadId, row: u32) -> Option<Location> {
        let loaded = self.get(load)?;
        // Two loads that name different encodings disagree about the offsets.
        let first = self.loaded().find(|other| other.file == loaded.file)?;
        let same = first.table().text()?.encoding == loaded.table().text()?.encoding;
        let mut own = BTreeSet::new();
        let mut others =
            self.loaded().filter(|other| other.file == loaded.file && other.id != load).peekable();
        if others.peek().is_some() {
            own.extend(loaded.selection.columns());
            others
                .flat_map(|other| other.selection.columns())
                .for_each(|column| _ = own.remove(column));
        }
        Some(Location { file: loaded.file, span: loaded.table().span(row, &own).filter(|_| same)? })
    }
}

impl Loaded {
    pub(crate) fn table(&self) -> &Arc<Table> {
        self.selection.table()
    }
}

impl Reading {
    fn of(file: FileId, load: &Load) -> Result<Reading, Box<Diagnostic>> {
        let (layout, meaning) = options::read(file, &load.options)?;
        let text = |name: &Option<Name>| name.as_ref().map(|name| name.text.clone());
        let names = |names: &Vec<Name>| names.iter().map(|name| name.text.clone()).collect();
        let columns = load.columns.as_ref().map(names);
        let request =
            Request { columns, source: text(&load.source), time: text(&load.time), meaning };
        Ok(Reading { table: text(&load.table), layout, request, senses: vec![] })
    }

    fn select(&self, table: Arc<Table>) -> Result<Arc<Selection>, Error> {
        Selection::typed(table, &self.request, &self.senses).map(Arc::new)
    }
}

#[cfg(test)]
mod tests;
