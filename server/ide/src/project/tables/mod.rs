//! The rows that `#load` brings into a program, and the way back from a fact to its row.

mod cache;
mod columns;
mod options;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use alp_data::{Error, Layout, Place, Request, Selection, Table};
use alp_syntax::ast::{Load, Name};
use alp_syntax::{Span, TextEdit};
use alp_theory::{Builder, Diagnostic, FileId, LoadId, Location, PendingLoad, Severity};

pub use self::cache::TableCache;
pub use self::columns::{fact_text, null_note, telling_facts};
pub use self::options::{LoadOption, OPTIONS};
use crate::Sources;
pub use crate::hover::load::hover;

/// The code of a diagnostic about a data file.
pub const CODE: &str = "load";

/// What each `#load` of one project has read.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    /// By [`LoadId`]; `None` where the file could not be read.
    loads: Vec<Option<Loaded>>,
    diagnostics: Vec<Diagnostic>,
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
}

pub(crate) type Select<'a> = &'a dyn Fn(LoadId, &Path, &Reading) -> Result<Arc<Selection>, Error>;

impl Tables {
    /// Whether both have read the very same rows, so that no data file has changed between them.
    pub fn same_data(&self, other: &Tables) -> bool {
        let identity = |loaded: &Option<Loaded>| loaded.as_ref().map(|l| Arc::as_ptr(&l.selection));
        self.loads.iter().map(identity).eq(other.loads.iter().map(identity))
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// A row's file, and its line or its number there.
    pub fn place(&self, load: LoadId, row: u32) -> Option<(FileId, Place)> {
        self.get(load).map(|loaded| (loaded.file, loaded.table().place(row)))
    }

    /// Reads each file, and tells the builder the columns.
    pub(crate) fn open(builder: &mut Builder<'_>, sources: &Sources, select: Select<'_>) -> Tables {
        let mut tables = Tables::default();
        for pending in builder.loads() {
            let loaded = tables.read(pending, sources, select);
            if let Some(loaded) = &loaded {
                builder.declare_columns(pending.id, loaded.selection.names());
            }
            tables.loads.push(loaded);
        }
        tables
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

    fn read(
        &mut self,
        pending: PendingLoad<'_>,
        sources: &Sources,
        select: Select<'_>,
    ) -> Option<Loaded> {
        let PendingLoad { id, location, load } = pending;
        let file = sources.target(location.file, &load.path)?;
        let reading =
            Reading::of(location.file, load).map_err(|fault| self.diagnostics.push(*fault)).ok()?;
        let selection = select(id, sources.identity(file), &reading);
        match &selection {
            Ok(selection) => self.diagnostics.extend(selection.notes().iter().map(|note| {
                let severity =
                    if note.is_warning { Severity::Warning } else { Severity::Information };
                report(severity, &note.error, pending)
            })),
            Err(error) => self.diagnostics.push(report(Severity::Error, error, pending)),
        }
        Some(Loaded { id, file, reading, selection: selection.ok()? })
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
        Ok(Reading { table: text(&load.table), layout, request })
    }

    fn same_table(&self, other: &Reading) -> bool {
        self.table == other.table && self.layout == other.layout
    }
}

/// Each option that would settle the matter becomes a fix.
fn report(severity: Severity, error: &Error, pending: PendingLoad<'_>) -> Diagnostic {
    let PendingLoad { location, load, .. } = pending;
    let message = match error.place {
        Some(_) => error.in_file(&load.path.text),
        None => format!("cannot read `{}`: {}", load.path.text, error.message),
    };
    let at_path = Location { span: load.path.span, ..location };
    let mut diagnostic = Diagnostic::new(severity, CODE, at_path, message);
    let period = Span { start: location.span.end - 1, end: location.span.end - 1 };
    for remedy in &error.remedies {
        let name = remedy.split(' ').next();
        let edit = match load.options.iter().find(|(given, _)| Some(given.text.as_str()) == name) {
            Some((given, _)) if given.text == "null" => continue,
            Some((given, value)) => {
                TextEdit { span: given.span.cover(value.span), text: remedy.clone() }
            }
            None if load.options.is_empty() => {
                TextEdit { span: period, text: format!(" with {remedy}") }
            }
            None => TextEdit { span: period, text: format!(", {remedy}") },
        };
        diagnostic = diagnostic.with_fix(format!("Load with `{remedy}`"), vec![edit]);
    }
    let remedies: Vec<String> = error.remedies.iter().map(|r| format!("`with {r}`")).collect();
    let help = format!("to say what is meant, end the `#load` in {}", remedies.join(" or "));
    diagnostic.help = (!remedies.is_empty()).then_some(help);
    diagnostic
}

#[cfg(test)]
mod tests;
