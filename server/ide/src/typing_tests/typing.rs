//! A file as it is typed. As in the server, repairs follow each sound version and else go stale.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use alp_solver::{Control, Settings};
use alp_theory::FileId;

use super::{Sample, requests};
use crate::repairs::Repairs;
use crate::{Answers, Change, Memory, Project, Sources, diagnostics};

/// A prefix may have an endless search. A result that is cut short serves the requests as well.
const SOLVE_BUDGET: Duration = Duration::from_millis(200);

pub(super) struct Typist<'a> {
    sample: &'a Sample,
    pub(super) outline: Project,
    pub(super) full: Arc<Project>,
    pub(super) repairs: Option<Repairs>,
    pub(super) answers: BTreeMap<String, Option<Answers>>,
}

impl<'a> Typist<'a> {
    pub(super) fn new(sample: &'a Sample) -> Typist<'a> {
        let outline = outline(sample, sample.text.len());
        let full = Arc::new(outline.with_facts());
        let mut typist = Typist { sample, outline, full, repairs: None, answers: BTreeMap::new() };
        typist.solve_if_sound();
        typist
    }

    /// Goes to the prefix of this length.
    pub(super) fn keep(&mut self, end: usize) {
        let old = std::mem::replace(&mut self.outline, outline(self.sample, end));
        self.full = Arc::new(self.outline.with_facts());
        let is_text = is_text(&self.sample.name);
        if let Some(repairs) = &mut self.repairs {
            repairs.drift.follow(&Change::between(&old, &self.outline, is_text));
            if !repairs.stale && is_text && statements(&old) == statements(&self.outline) {
                return repairs.move_to(self.full.clone());
            }
            repairs.stale = true;
        }
        self.solve_if_sound();
    }

    /// The one that is typed.
    pub(super) fn file(&self) -> FileId {
        self.outline.sources.find(&self.sample.name).unwrap()
    }

    fn solve_if_sound(&mut self) {
        if diagnostics::has_error(&diagnostics::faults(&self.full)) {
            return;
        }
        let program = &self.full.program;
        let settings = || Settings {
            criterion: program.criterion,
            limit: Some(3),
            control: budget(),
            ..Settings::default()
        };
        let answer = Arc::new(alp_solver::repair(program, &settings()));
        let mut repairs = Repairs::new(self.full.clone(), answer, program.criterion);
        self.repairs.iter().for_each(|old| repairs.carry_from(old));
        requests::of_result(&mut repairs);
        self.repairs = Some(repairs);
        let answers = program.queries.iter().map(|query| {
            let found = alp_solver::query(program, query, &settings());
            (query.text.clone(), Some(Answers::new(&self.full, query, &found)))
        });
        self.answers = answers.collect();
    }
}

pub(super) fn budget() -> Control {
    Control::default().with_timeout(SOLVE_BUDGET)
}

/// Of the file itself, or for data, of the ALP file beside it.
fn outline(sample: &Sample, end: usize) -> Project {
    let beside = sample.beside.iter().map(|(name, text)| (name, text.as_str()));
    let all = [(&sample.name, &sample.text[..end])].into_iter().chain(beside);
    let root = all.clone().map(|(name, _)| name).find(|name| is_text(name)).unwrap();
    let files = all.fold(Memory::default(), |files, (name, text)| files.with(name, text));
    Project::outline(Sources::read(root, &files).unwrap(), &files)
}

fn is_text(name: &Path) -> bool {
    name.extension().is_some_and(|extension| extension == "alp")
}

fn statements(project: &Project) -> Vec<&str> {
    let parse = project.sources.parse(Sources::ROOT).unwrap();
    parse.spans_from(0).map(|span| &parse.text()[span.range()]).collect()
}
