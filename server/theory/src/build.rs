//! Parsed files in, a program out.

use alp_syntax::{Constant, Parse, Timestamp, ast};

use crate::{ConstraintId, FileId, LoadId, Location, Notation, Program};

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

pub type Cell<'a> = Constant<'a>;

/// Call `declare_columns` for each load, then `add_facts` and `add_row`, then `finish`.
/// Without the facts, the program still has its clauses and diagnostics, at a cost that does not
/// grow with the data.
pub struct Builder<'a> {
    _files: &'a [File<'a>],
}

impl<'a> Builder<'a> {
    /// `files` is the root file and then each file that it includes, once. A query from the
    /// command line is one more file.
    pub fn new(_files: &'a [File<'a>]) -> Builder<'a> {
        todo!()
    }

    pub fn loads(&self) -> Vec<PendingLoad<'a>> {
        todo!()
    }

    /// Names the columns that the load's rows will have.
    pub fn declare_columns(&mut self, _load: LoadId, _columns: &[String]) {
        todo!()
    }

    /// Adds the plain facts of every file.
    pub fn add_facts(&mut self) {
        todo!()
    }

    /// A row without a source of its own comes from the `#source` above the load.
    pub fn add_row(
        &mut self,
        _load: LoadId,
        _row: u32,
        _cells: &[Cell<'_>],
        _source: Option<&str>,
        _time: Option<Timestamp>,
    ) {
        todo!()
    }

    pub fn finish(self) -> Program {
        todo!()
    }
}

impl Program {
    /// A constraint's denials and then their auxiliary rules, each a statement that can replace it.
    pub fn denial_form(&self, _constraint: ConstraintId, _notation: Notation) -> Vec<String> {
        todo!()
    }

    /// The steps of the Lloyd-Topor transformation, each as its reason and its result in lines.
    pub fn denial_steps(
        &self,
        _constraint: ConstraintId,
        _notation: Notation,
    ) -> Vec<(&'static str, Vec<String>)> {
        todo!()
    }

    /// The meta-theory of §4.2, as a file that runs.
    pub fn meta_theory(&self) -> String {
        todo!()
    }
}
