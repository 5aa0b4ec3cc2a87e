//! A solver's answer as an editor shows it: conflicts in the order of the text, each with one
//! option on show.

pub(crate) mod answers;
mod carry;
pub mod explorer;
mod includes;
pub mod lenses;
mod marks;
mod nearby;
mod remarks;
mod report;
mod standing;
mod values;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use alp_solver::sldnfa::Witness;
use alp_solver::{Answer, Control, Group, Remarks, Repair, Violations};
use alp_theory::{ConstraintId, Criterion, Diagnostic, FactId, Location, Value};
use rustc_hash::FxHashMap;

pub use self::marks::{Insertion, Marks};
pub(crate) use self::standing::{Changed, Standing};
pub use self::values::ValueCheck;
use crate::apply::{self, Picks, Plan};
use crate::{Project, Relocation, explain, wording};

/// Cheap to clone. Its locations are those of [`Repairs::project`]; `relocation` leads to the present.
#[derive(Clone, Debug)]
pub struct Repairs {
    pub drift: Relocation,
    pub answer: Arc<Answer>,
    pub criterion: Criterion,
    /// The text has changed its meaning since.
    pub stale: bool,
    pub selected: usize,
    conflicts: Arc<[Conflict]>,
    entrances: Arc<[Vec<Location>]>,
    /// The constraints that are to blame if there is no answer, or only part of one.
    culprits: Arc<[ConstraintId]>,
    remarks: Arc<[String]>,
    /// Only where the user has chosen. Elsewhere the first option is shown.
    choices: BTreeMap<usize, Choice>,
    sourced: Arc<FxHashMap<Value, Vec<FactId>>>,
    totals: Arc<OnceLock<report::Totals>>,
    violations: Arc<OnceLock<Violations>>,
}

#[derive(Clone, Copy, Debug)]
struct Conflict {
    group: usize,
    anchor: Location,
}

#[derive(Clone, Debug, Default)]
struct Choice {
    option: usize,
    values: Vec<Option<Witness>>,
}

impl Repairs {
    pub fn new(project: Arc<Project>, answer: Arc<Answer>, criterion: Criterion) -> Repairs {
        let mut conflicts = conflicts_of(&project, &answer, 0..answer.groups.len());
        conflicts.sort_by_key(|conflict| conflict.anchor);
        Repairs {
            sourced: Arc::new(project.sourced_facts()),
            entrances: includes::entrances(&project.sources).into(),
            drift: Relocation::new(project),
            answer,
            criterion,
            stale: false,
            selected: 0,
            conflicts: conflicts.into(),
            culprits: Arc::default(),
            remarks: Arc::default(),
            choices: BTreeMap::new(),
            totals: Arc::default(),
            violations: Arc::default(),
        }
    }

    /// `warnings` bear on the answer, and `findings` tell why there is none.
    pub fn with_remarks(
        self,
        remarks: &Remarks,
        warnings: &[Diagnostic],
        findings: &[Diagnostic],
    ) -> Repairs {
        let clashing = findings.iter().filter(|finding| finding.code == explain::UNREPAIRABLE);
        let clashing =
            clashing.filter_map(|finding| self.project().constraint_at(finding.location));
        Repairs {
            culprits: remarks.culprits.iter().copied().chain(clashing).collect(),
            remarks: remarks::lines(remarks, warnings, self.answer.stop.is_some()).into(),
            totals: Arc::default(),
            ..self
        }
    }

    /// What must be said with the answer, a line each.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// How many of these conflicts have other options, and show the first because nobody has chosen.
    pub fn undecided(&self, conflicts: Range<usize>) -> usize {
        let is_tied = |group: &Group| group.options.len() > 1 || !group.complete();
        conflicts.filter(|at| !self.choices.contains_key(at) && is_tied(self.group(*at))).count()
    }

    /// The same repairs for a version of the project that differs only in layout and comments, and
    /// so numbers its facts and names alike.
    pub fn move_to(&mut self, project: Arc<Project>) {
        let groups = self.conflicts.iter().map(|conflict| conflict.group);
        self.conflicts = conflicts_of(&project, &self.answer, groups).into();
        self.entrances = includes::entrances(&project.sources).into();
        self.drift = Relocation::new(project);
    }

    pub fn project(&self) -> &Project {
        &self.drift.base
    }

    pub fn conflicts(&self) -> Range<usize> {
        0..self.conflicts.len()
    }

    pub fn group(&self, conflict: usize) -> &Group {
        &self.answer.groups[self.conflicts[conflict].group]
    }

    /// The statement at which a conflict's lens stands.
    pub fn anchor(&self, conflict: usize) -> Location {
        self.conflicts[conflict].anchor
    }

    /// The anchor, and then each `#include` that leads to it.
    fn anchors(&self, conflict: usize) -> impl Iterator<Item = Location> {
        let anchor = self.anchor(conflict);
        [anchor].into_iter().chain(self.entrances[anchor.file.0 as usize].iter().copied())
    }

    /// The first fact of a conflict, be it in a data file, or else its anchor.
    pub fn place(&self, conflict: usize) -> Location {
        let project = self.project();
        let first =
            self.group(conflict).facts.iter().filter_map(|&fact| project.first_origin(fact));
        first.min().map_or(self.anchor(conflict), |origin| project.place(origin))
    }

    pub fn chosen(&self, conflict: usize) -> usize {
        self.choices.get(&conflict).map_or(0, |choice| choice.option)
    }

    /// `None` for a conflict that a stopped solve left without options.
    pub fn shown(&self, conflict: usize) -> Option<&Repair> {
        self.group(conflict).options.get(self.chosen(conflict))
    }

    pub fn choose(&mut self, conflict: usize, option: usize) -> Result<(), String> {
        let listed = self.group(conflict).options.len();
        if option >= listed {
            return Err(format!("This conflict has {}.", wording::plural(listed, "listed option")));
        }
        let values =
            if option == self.chosen(conflict) { self.values(conflict).to_vec() } else { vec![] };
        self.choices.insert(conflict, Choice { option, values });
        self.selected = conflict;
        Ok(())
    }

    /// The checked edits that make the shown options of these conflicts.
    pub fn plan(&self, conflicts: Range<usize>, control: &Control) -> Result<Plan, String> {
        if conflicts.clone().any(|conflict| self.shown(conflict).is_none()) {
            return Err("the solve stopped before it had a repair for every conflict".to_owned());
        }
        let choice = |conflict: usize| apply::Choice {
            group: self.conflicts[conflict].group,
            option: self.chosen(conflict),
            values: self.values(conflict).to_vec(),
        };
        let choices: Vec<apply::Choice> = conflicts.map(choice).collect();
        let picks = Picks { answer: &self.answer, choices: &choices, constraints: None };
        apply::plan(self.project(), &picks, control)
    }

    /// The facts that an option removes from the text.
    fn retracted<'a>(&'a self, option: &'a Repair) -> impl Iterator<Item = FactId> {
        let values = &self.project().program.values;
        let sourced =
            option.retract_atoms.iter().filter_map(|atom| self.sourced.get(&values.find(atom)?));
        option.retract.iter().chain(sourced.flatten()).copied()
    }

    fn retracts(&self, option: &Repair, fact: FactId) -> bool {
        self.retracted(option).any(|retracted| retracted == fact)
    }
}

fn conflicts_of(
    project: &Project,
    answer: &Answer,
    groups: impl Iterator<Item = usize>,
) -> Vec<Conflict> {
    groups.map(|group| Conflict { group, anchor: anchor(project, &answer.groups[group]) }).collect()
}

fn anchor(project: &Project, group: &Group) -> Location {
    let first = |facts: &[FactId]| {
        let origins = facts.iter().filter_map(|&fact| project.first_origin(fact));
        origins.map(|origin| project.statement(origin)).min()
    };
    let constraint = |id: &ConstraintId| project.program.constraints[id.index()].location;
    first(&group.facts)
        .or_else(|| first(&group.options.first()?.retract))
        .or_else(|| group.constraints.first().map(constraint))
        .unwrap_or_default()
}

#[cfg(test)]
pub(crate) mod tests;
