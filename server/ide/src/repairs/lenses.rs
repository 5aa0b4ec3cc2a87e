//! The lenses of a file: at its top, on its constraints and queries, and at each conflict.

use std::collections::BTreeMap;

use alp_solver::{Group, Status};
use alp_syntax::Span;
use alp_theory::{ConstraintId, FileId, Location};

use crate::repairs::Repairs;
use crate::{Answers, Project, wording};

/// How many constraints, and how many conflicts, have lenses at a time.
pub const LENSED: usize = 100;
/// A line with more conflicts than this shows one of them at a time.
const ON_ONE_LINE: usize = 2;
const TITLE_LENGTH: usize = 140;

#[derive(Debug, PartialEq)]
pub struct Lens {
    pub span: Span,
    pub title: String,
    pub action: Action,
}

/// A number is that of a conflict.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Compute,
    Cancel,
    NextCriterion,
    ShowRepairs,
    ApplyAll,
    Select(usize),
    NextOption(usize),
    Apply(usize),
    ShowDiff(usize),
    Why(usize),
    RunQuery,
    ShowAnswers,
    Reveal(usize),
}

/// All that the lenses tell of.
#[derive(Clone, Copy)]
pub struct Board<'a> {
    pub project: &'a Project,
    pub repairs: Option<&'a Repairs>,
    /// While a solve runs, how many conflicts it has solved and how many there are.
    pub progress: Option<(usize, usize)>,
    /// By the query's text; `None` for one that has no answers yet.
    pub answers: &'a BTreeMap<String, Option<Answers>>,
    pub is_querying: bool,
    /// Where the user is at work. A large file has lenses only around it.
    pub focus: Location,
}

impl Board<'_> {
    pub fn lenses(&self, file: FileId) -> Vec<Lens> {
        let mut lenses = self.at_top();
        lenses.extend(self.on_constraints(file));
        lenses.extend(self.on_queries(file));
        lenses
            .extend(self.repairs.into_iter().flat_map(|repairs| self.at_conflicts(repairs, file)));
        lenses
    }

    /// What a solve is doing, or else what it found.
    pub fn title(&self) -> Option<String> {
        match self.progress {
            Some((done, total @ 2..)) => Some(format!(
                "Solving… {} of {}",
                wording::number(done),
                wording::plural(total, "conflict")
            )),
            Some(_) => Some("Solving…".to_owned()),
            None => self.repairs.map(Repairs::title),
        }
    }

    fn at_top(&self) -> Vec<Lens> {
        let top = Span::default();
        let mut lenses = vec![self.start_or_cancel(top)];
        if let Some(title) = self.title() {
            lenses.push(lens(top, &title, Action::ShowRepairs));
            lenses.push(lens(top, "Change criterion", Action::NextCriterion));
        }
        if let Some(repairs) = self.repairs.filter(|it| !it.stale && self.progress.is_none())
            && repairs.conflicts().len() > 1
            && repairs.conflicts().all(|conflict| repairs.shown(conflict).is_some())
        {
            lenses.push(lens(top, "Apply all", Action::ApplyAll));
        }
        let current = self.repairs.filter(|repairs| !repairs.stale);
        lenses.extend(current.and_then(|it| remark(top, it.remarks(), Action::ShowRepairs)));
        lenses
    }

    fn on_constraints(&self, file: FileId) -> Vec<Lens> {
        let constraints = self.project.program.constraints.iter().zip(0..);
        let here: Vec<(Location, ConstraintId)> = constraints
            .filter(|(constraint, _)| constraint.location.file == file)
            .map(|(constraint, id)| (constraint.location, ConstraintId(id)))
            .collect();
        let line = |place: &(Location, ConstraintId)| self.line(place.0);
        let lines = around(&here, self.focus, LENSED).chunk_by(|a, b| line(a) == line(b));
        let mut lenses = vec![];
        // The lenses at the top serve for the first line.
        for constraints in lines.filter(|constraints| line(&constraints[0]) > 0) {
            let span = constraints[0].0.span;
            lenses.push(self.start_or_cancel(span));
            let verdict = self.verdict(constraints);
            lenses.extend(verdict.map(|title| lens(span, &title, Action::ShowRepairs)));
        }
        lenses
    }

    /// Of a result that is no full answer, a constraint tells only if it is to blame.
    fn verdict(&self, constraints: &[(Location, ConstraintId)]) -> Option<String> {
        let Some(repairs) = self.repairs.filter(|_| self.progress.is_none()) else {
            return self.title();
        };
        let is_here = |id: &ConstraintId| {
            let culprit = repairs.project().program.constraints[id.index()].location;
            repairs.drift.map(culprit).is_some_and(|at| constraints.iter().any(|it| it.0 == at))
        };
        let answer = &repairs.answer;
        let is_whole = answer.status == Status::Repairable && answer.stop.is_none();
        if repairs.culprits.iter().any(is_here) || answer.status == Status::Consistent {
            return self.title();
        } else if repairs.stale {
            return self.title().filter(|_| is_whole);
        }
        let breaks =
            |group: &&Group| constraints.iter().any(|(_, id)| group.constraints.contains(id));
        match answer.groups.iter().filter(breaks).count() {
            0 => None,
            count => Some(format!("in {}", wording::plural(count, "conflict"))),
        }
    }

    fn on_queries(&self, file: FileId) -> Vec<Lens> {
        let queries = self.project.program.queries.iter();
        let here: Vec<_> =
            queries.map(|query| (query.location, query)).filter(|it| it.0.file == file).collect();
        let mut lenses = vec![];
        for &(Location { span, .. }, query) in around(&here, self.focus, LENSED) {
            let answers = self.answers.get(&query.text);
            let is_current = answers.and_then(Option::as_ref).is_some_and(|answers| !answers.stale);
            lenses.push(if self.is_querying && answers.is_some() && !is_current {
                lens(span, "Cancel query", Action::Cancel)
            } else {
                lens(span, "Run query", Action::RunQuery)
            });
            let text = answers.and_then(Option::as_ref).map(|answers| answers.text("; "));
            let current = answers.and_then(Option::as_ref).filter(|_| is_current);
            lenses.extend(text.map(|text| lens(span, &text, Action::ShowAnswers)));
            lenses.extend(current.and_then(|it| remark(span, it.remarks(), Action::ShowAnswers)));
        }
        lenses
    }

    fn at_conflicts(&self, repairs: &Repairs, file: FileId) -> Vec<Lens> {
        let here = |conflict: usize| {
            let mut anchors = repairs.anchors(conflict).filter_map(|it| repairs.drift.map(it));
            Some((anchors.find(|anchor| anchor.file == file)?, conflict))
        };
        let mut anchors: Vec<(Location, usize)> = repairs.conflicts().filter_map(here).collect();
        anchors.sort();
        let lines = anchors.chunk_by(|a, b| a.0 == b.0 || self.line(a.0) == self.line(b.0));
        let lines: Vec<_> = lines.map(|conflicts| (conflicts[0].0, conflicts)).collect();
        let mut lenses = vec![];
        for &(_, mut conflicts) in around(&lines, self.focus, LENSED) {
            if conflicts.len() > ON_ONE_LINE {
                let at = conflicts.iter().position(|it| it.1 == repairs.selected).unwrap_or(0);
                let title =
                    format!("Conflict {} of {} ›", at + 1, wording::number(conflicts.len()));
                let next = conflicts[(at + 1) % conflicts.len()].1;
                lenses.push(lens(conflicts[at].0.span, &title, Action::Select(next)));
                conflicts = &conflicts[at..=at];
            }
            for &(anchor, conflict) in conflicts {
                lenses.extend(self.way_to(repairs, conflict, anchor));
                lenses.extend(at_conflict(repairs, conflict, anchor.span));
            }
        }
        lenses
    }

    /// On an `#include`, the link to a conflict in another file.
    fn way_to(&self, repairs: &Repairs, conflict: usize, from: Location) -> Option<Lens> {
        let to = repairs.drift.map(repairs.anchor(conflict)).filter(|to| to.file != from.file)?;
        let name = self.project.sources.path(to.file).file_name()?.display();
        let title = format!("Go to {name}:{}", self.line(to) + 1);
        Some(lens(from.span, &title, Action::Reveal(conflict)))
    }

    fn start_or_cancel(&self, span: Span) -> Lens {
        match self.progress {
            Some(_) => lens(span, "Cancel", Action::Cancel),
            None => lens(span, "Compute repairs", Action::Compute),
        }
    }

    fn line(&self, location: Location) -> u32 {
        self.project.lines(location.file).line_of(location.span.start)
    }
}

/// The `most` neighbours of a place, from a list in the order of its places.
pub fn around<T>(places: &[(Location, T)], focus: Location, most: usize) -> &[(Location, T)] {
    let is_before =
        |place: Location| place.file == focus.file && place.span.start < focus.span.start;
    let middle = places.partition_point(|&(place, _)| is_before(place));
    let end = (middle + most - most / 2).max(most).min(places.len());
    &places[end.saturating_sub(most)..end]
}

/// The buttons come first, as a lens does not wrap and the repair may be long.
fn at_conflict(repairs: &Repairs, conflict: usize, span: Span) -> Vec<Lens> {
    let title = repairs.option_title(conflict, repairs.chosen(conflict));
    if repairs.stale || repairs.shown(conflict).is_none() {
        return vec![lens(span, &title, Action::Compute)];
    }
    let has_next = repairs.group(conflict).options.len() > 1;
    let next = has_next.then(|| lens(span, "Next", Action::NextOption(conflict)));
    let others = [
        lens(span, "Apply", Action::Apply(conflict)),
        lens(span, "Why?", Action::Why(conflict)),
        lens(span, &title, Action::ShowDiff(conflict)),
    ];
    next.into_iter().chain(others).collect()
}

fn remark(span: Span, remarks: &[String], action: Action) -> Option<Lens> {
    let count =
        if remarks.len() > 1 { format!("(1 of {}) ", remarks.len()) } else { String::new() };
    Some(lens(span, &format!("⚠ {count}{}", remarks.first()?), action))
}

fn lens(span: Span, title: &str, action: Action) -> Lens {
    let span = Span { end: span.start, ..span };
    Lens { span, title: wording::shorten(title, TITLE_LENGTH), action }
}
