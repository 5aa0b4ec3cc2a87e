//! The entry points, which choose an engine for each part of a program.

use alp_theory::{ConstraintId, Criterion, Program, Query};

use crate::{Answer, Control, Group, QueryAnswers, Violations};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Automatic,
    Sldnfa,
    Relational,
}

#[derive(Clone, Default)]
pub struct Settings<'a> {
    pub criterion: Criterion,
    /// How many options to list for each group, or answers for a query; `None` lists all.
    pub limit: Option<usize>,
    pub engine: Engine,
    pub control: Control,
    /// Heed only these constraints.
    pub constraints: Option<&'a [ConstraintId]>,
    pub cache: Option<&'a Cache>,
    /// Called as each group is solved, from any thread.
    pub progress: Option<&'a (dyn Fn(Progress<'_>) + Sync)>,
}

pub struct Progress<'a> {
    pub done: usize,
    pub total: usize,
    pub group: &'a Group,
}

/// The groups of the last solve by their content, so that the next one, on an edited program,
/// solves only those that changed.
#[derive(Debug, Default)]
pub struct Cache {}

pub fn repair(_program: &Program, _settings: &Settings<'_>) -> Answer {
    todo!()
}

pub fn query(_program: &Program, _query: &Query, _settings: &Settings<'_>) -> QueryAnswers {
    todo!()
}

/// The instances of the constraints that the data breaks as it stands, at most `cap` of each listed.
pub fn violations(_program: &Program, _cap: usize, _control: &Control) -> Violations {
    todo!()
}
