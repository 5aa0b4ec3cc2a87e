//! One version of a root file, with all that it includes and loads, and the program that they make.
//!
//! [`files`] gives the bytes, [`sources`] follows the includes, and [`tables`] loads the rows.
//! Numbers and places differ between versions: [`lookup`] finds things again by their text, and
//! [`relocation`] follows a place through edits.

pub(crate) mod files;
pub(crate) mod lookup;
pub(crate) mod relocation;
pub(crate) mod sources;
pub mod tables;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use alp_syntax::LineIndex;
use alp_theory::{Builder, FactId, File, FileId, Location, Origin, Program};

use self::tables::{TableCache, Tables};
use crate::{Files, Sources};

#[derive(Debug)]
pub struct Project {
    pub sources: Sources,
    pub program: Program,
    pub tables: Tables,
    has_facts: bool,
    /// By file, for the data files. A text has its own.
    lines: Arc<[OnceLock<LineIndex>]>,
}

impl Project {
    /// Fails only when the root cannot be read, with a sentence that names it.
    pub fn open(root: &Path, files: &dyn Files) -> Result<Project, String> {
        Ok(Project::new(Sources::read(root, files)?, files))
    }

    pub fn new(sources: Sources, files: &dyn Files) -> Project {
        Project::build(sources, files, true)
    }

    /// The project without its facts and rows, at a cost that does not grow with them.
    pub fn outline(sources: Sources, files: &dyn Files) -> Project {
        Project::build(sources, files, false)
    }

    /// The whole project of an outline, from the very rows that the outline has read.
    pub fn with_facts(&self) -> Project {
        let project = Project::of_tables(self.sources.clone(), self.tables.clone());
        Project { lines: self.lines.clone(), ..project }
    }

    pub fn has_facts(&self) -> bool {
        self.has_facts
    }

    /// The text that a file's spans count in. It is empty for a database or an unreadable data file.
    pub fn text(&self, file: FileId) -> &str {
        self.sources
            .parse(file)
            .map_or_else(|| self.tables.text(file).unwrap_or(""), |parse| parse.text())
    }

    pub fn excerpt(&self, location: Location) -> &str {
        &self.text(location.file)[location.span.range()]
    }

    pub fn lines(&self, file: FileId) -> &LineIndex {
        match self.sources.parse(file) {
            Some(parse) => parse.lines(),
            None => self.lines[file.0 as usize].get_or_init(|| LineIndex::new(self.text(file))),
        }
    }

    /// Where a location starts, with both numbers from 1 and the column in characters.
    pub fn line_column(&self, location: Location) -> (u32, u32) {
        self.lines(location.file).line_column(self.text(location.file), location.span.start)
    }

    /// A fact's statement or its CSV row; for a row of a database, the `#load`.
    pub fn place(&self, origin: Origin) -> Location {
        match origin {
            Origin::Text(location) => location,
            Origin::Row { load, row } => {
                self.tables.location(load, row).unwrap_or_else(|| self.statement(origin))
            }
        }
    }

    /// The ALP statement that brings a fact in: the fact itself, or the `#load` of its row.
    pub fn statement(&self, origin: Origin) -> Location {
        match origin {
            Origin::Text(location) => location,
            Origin::Row { load, .. } => self.program.loads[load.index()].location,
        }
    }

    /// Every place that states a fact, the earliest first.
    pub fn origins(&self, fact: FactId) -> Vec<Origin> {
        let mut origins: Vec<Origin> =
            self.program.occurrences(fact).map(|occurrence| occurrence.origin).collect();
        origins.reverse();
        origins
    }

    /// The whole project, from tables that have been read for these loads.
    pub(crate) fn of_tables(sources: Sources, tables: Tables) -> Project {
        Project::assemble(sources, true, |builder, _| {
            for loaded in tables.loaded() {
                builder.declare_columns(loaded.id, loaded.selection.names());
            }
            tables
        })
    }

    fn build(sources: Sources, files: &dyn Files, has_facts: bool) -> Project {
        let own = TableCache::default();
        let cache = files.tables().unwrap_or(&own);
        Project::assemble(sources, has_facts, |builder, sources| {
            Tables::open(builder, sources, cache)
        })
    }

    fn assemble(
        sources: Sources,
        has_facts: bool,
        open: impl FnOnce(&mut Builder<'_>, &Sources) -> Tables,
    ) -> Project {
        let texts: Vec<File<'_>> = sources.texts().collect();
        let mut builder = Builder::new(&texts);
        let tables = open(&mut builder, &sources);
        tables.declare_keys(&mut builder);
        if has_facts {
            builder.add_facts();
            tables.add_rows(&mut builder);
        }
        let program = builder.finish();
        let lines = sources.ids().map(|_| OnceLock::new()).collect();
        let mut project = Project { sources, program, tables, has_facts, lines };
        project.tables.set_doubts(tables::doubts(&project));
        project
    }
}
