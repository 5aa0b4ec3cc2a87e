//! Parsed files in, a program out.

mod abducibles;
mod aggregates;
mod batches;
mod builtins;
mod columns;
mod dependency;
mod directives;
mod evidence;
mod facts;
mod functions;
mod generated;
pub(crate) mod names;
mod resolve;
mod statements;
mod table_rules;

use std::sync::Arc;

use alp_syntax::{Parse, Span, ast};
use rustc_hash::FxHashSet;

use self::columns::Columns;
use self::names::Names;
use crate::logic::calls;
use crate::{
    Composer, Diagnostic, FileId, LoadId, Location, PredicateId, Program, SourceId, safety,
};

#[derive(Clone, Copy)]
pub struct File<'a> {
    pub id: FileId,
    pub parse: &'a Parse,
}

/// A `#load` whose rows the caller is to supply.
#[derive(Clone, Copy)]
pub struct PendingLoad<'a> {
    pub id: LoadId,
    pub location: Location,
    pub load: &'a ast::Load,
}

/// Call `declare_columns` for each load, then `add_facts` and `add_rows`, then `finish`.
/// Without the facts, the program still has its clauses and diagnostics, at a cost that does not
/// grow with the data.
pub struct Builder<'a> {
    files: &'a [File<'a>],
    names: Names,
    columns: Columns,
    loads: Vec<PendingLoad<'a>>,
    /// The `#source` above each load.
    load_sources: Vec<Option<SourceId>>,
    /// Each `#source` statement, in the order of their locations.
    source_marks: Vec<(Location, SourceId)>,
    /// The predicates that a fact, rule, load or declaration gives a meaning.
    declared: FxHashSet<PredicateId>,
    /// The statements that declare abducibles, and are not what their syntax says.
    abducibles: Arc<abducibles::Declarations<'a>>,
}

impl<'a> Builder<'a> {
    /// `files` is the root file and then each file that it includes, once. A query from the
    /// command line is one more file.
    pub fn new(files: &'a [File<'a>]) -> Builder<'a> {
        let mut builder = Builder {
            files,
            names: Names::default(),
            columns: Columns::default(),
            loads: vec![],
            load_sources: vec![],
            source_marks: vec![],
            declared: FxHashSet::default(),
            abducibles: Arc::new(abducibles::find(files)),
        };
        builder.read_directives();
        builder
    }

    pub fn loads(&self) -> Vec<PendingLoad<'a>> {
        self.loads.clone()
    }

    pub fn finish(mut self) -> Program {
        let wordings = self.read_logic();
        self.fill_domain();
        let mut program = self.names.program;
        program.composer = Composer::of(&program);
        generated::fill(&mut program);
        calls::mark_recursion(&mut program);
        let warnings = safety::check(&program, self.files, &wordings);
        program.diagnostics.extend(warnings);
        program.diagnostics.sort_by_key(|diagnostic| diagnostic.location);
        program
    }

    fn statements(&self) -> impl Iterator<Item = (File<'a>, &'a ast::Statement)> + use<'a> {
        let abducibles = self.abducibles.clone();
        let all = self.files.iter().flat_map(|&file| {
            file.parse.statements().iter().map(move |statement| (file, statement))
        });
        all.filter(move |(file, statement)| !abducibles.contains_key(&file.at(statement.span)))
    }

    fn source_at(&self, location: Location) -> Option<SourceId> {
        let before = self.source_marks.partition_point(|(mark, _)| *mark < location);
        let (mark, source) = self.source_marks[..before].last()?;
        (mark.file == location.file).then_some(*source)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.names.program.diagnostics.push(diagnostic);
    }
}

impl<'a> File<'a> {
    pub(crate) fn at(self, span: Span) -> Location {
        Location { file: self.id, span }
    }

    pub(crate) fn text(self, span: Span) -> &'a str {
        &self.parse.text()[span.range()]
    }
}
