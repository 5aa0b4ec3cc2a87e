//! What the server knows of one project from edit to edit, and which work that calls for.
//!
//! Nothing here waits or solves. It asks for [`Job`]s and takes in their results.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use alp_ide::repairs::Repairs;
use alp_ide::{Answers, Change, Relocation, diagnostics, lenses};
use alp_solver::{Cache, Control};
use alp_syntax::Span;
use alp_theory::{Criterion, Diagnostic, Location};
use lsp_types::Command;

use super::serial::Serial;
use super::settings::Settings;
use super::version::Version;

/// How long after an edit the server waits for new results before it shows the old ones as stale.
const SETTLING: Duration = Duration::from_millis(150);

/// How long the work after an edit leaves the processors to the diagnostics that are ready at once,
/// and to the editor that reads them.
const HEAD_START: Duration = Duration::from_millis(4);

/// A constraint that may flounder is mostly half typed, and sends the solver on a long search.
/// That waits for a pause.
const PAUSE: Duration = Duration::from_millis(300);

pub(crate) struct Session {
    pub(crate) version: Arc<Version>,
    pub(crate) settings: Settings,
    pub(crate) edited_at: Instant,
    pub(crate) last_edit: Option<Location>,
    pub(crate) focus: Location,
    /// Changes with all that lenses and hints show.
    pub(crate) revision: Serial,
    /// How often the focus has moved without that. Only the lenses depend on it.
    pub(crate) scrolls: u64,
    pub(crate) checked: Option<Checked>,
    pub(crate) shown: Option<Solved>,
    /// Repairs that were computed only to be offered as quick fixes.
    pub(crate) offered: Option<Solved>,
    /// By the text of each query that has been run.
    pub(crate) answers: Arc<BTreeMap<String, Option<Answers>>>,
    pub(crate) check: Option<Running>,
    pub(crate) solve: Option<Running>,
    pub(crate) query: Option<Running>,
    /// ALP files that the client has edited for us, in buffers that we cannot see.
    pub(crate) unsaved: Vec<PathBuf>,
    pub(crate) is_applying: bool,
    /// An Apply whose question the client could not ask, as the command that says yes to it.
    pub(crate) unconfirmed: Option<Command>,
    pub(crate) jobs: Vec<Job>,
    /// Held by a solve, so that one that was cancelled has ended before the next starts.
    pub(crate) cache: Arc<tokio::sync::Mutex<Cache>>,
    criterion: Option<Criterion>,
    is_live: bool,
}

/// The diagnostics of a version with its facts.
pub(crate) struct Checked {
    pub(crate) version: Serial,
    pub(crate) relocation: Relocation,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The indices of those that the outline alone does not have.
    pub(crate) late: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct Solved {
    pub(crate) result: Serial,
    pub(crate) repairs: Repairs,
    /// Why no repair exists, or where the solver floundered.
    pub(crate) findings: Arc<[Diagnostic]>,
    /// Holds only the groups that a solve has finished so far.
    pub(crate) is_partial: bool,
}

/// A job that is still wanted. To drop this cancels it.
pub(crate) struct Running {
    pub(crate) serial: Serial,
    pub(crate) progress: (usize, usize),
    control: Control,
    is_explicit: bool,
}

pub(crate) struct Job {
    pub(crate) serial: Serial,
    pub(crate) work: Work,
    pub(crate) version: Arc<Version>,
    pub(crate) settings: Settings,
    pub(crate) criterion: Criterion,
    pub(crate) control: Control,
    /// The user asked for it, as opposed to an edit.
    pub(crate) is_explicit: bool,
    pub(crate) waits_until: Option<Instant>,
}

pub(crate) enum Work {
    Check { last_edit: Option<Location> },
    Solve(Arc<tokio::sync::Mutex<Cache>>),
    Query(Vec<String>),
}

impl Session {
    pub(crate) fn new(version: Version, settings: Settings) -> Session {
        let mut session = Session {
            version: Arc::new(version),
            settings,
            edited_at: Instant::now(),
            last_edit: None,
            focus: Location::default(),
            revision: Serial::next(),
            scrolls: 0,
            checked: None,
            shown: None,
            offered: None,
            answers: Arc::default(),
            check: None,
            solve: None,
            query: None,
            unsaved: vec![],
            is_applying: false,
            unconfirmed: None,
            jobs: vec![],
            cache: Arc::default(),
            criterion: None,
            is_live: false,
        };
        session.start_check();
        session
    }

    pub(crate) fn advance(&mut self, version: Version) {
        let old = std::mem::replace(&mut self.version, Arc::new(version));
        let new = self.version.clone();
        let change = Change::between(&old.outline, &new.outline, old.has_same_data(&new));
        self.edited_at = Instant::now();
        self.last_edit = change.place();
        self.focus = self.last_edit.unwrap_or(self.focus);
        if !old.has_same_contents(&new) {
            (self.offered, self.unconfirmed) = (None, None);
        }
        self.unsaved.retain(|path| old.serial_of(path) == new.serial_of(path));
        if old.outline.program.criterion != new.outline.program.criterion {
            self.criterion = None;
        }
        self.checked.iter_mut().for_each(|checked| checked.relocation.follow(&change));
        self.shown.iter_mut().for_each(|shown| shown.repairs.drift.follow(&change));
        self.start_check();
        if self.shown.is_some() || self.solve.is_some() || !self.answers.is_empty() {
            // Findings are tied to their places, which even a change of layout can lose.
            let has_findings = self.shown.as_ref().is_some_and(|shown| !shown.findings.is_empty());
            if has_findings || !old.has_same_meaning(&new) {
                self.outdate();
            }
            self.touch();
        }
    }

    pub(crate) fn configure(&mut self, settings: Settings) {
        let old = std::mem::replace(&mut self.settings, settings);
        self.start_check();
        if old.option_limit() != settings.option_limit() && settings.live_repairs {
            self.outdate();
        }
    }

    pub(crate) fn criterion(&self) -> Criterion {
        self.criterion.unwrap_or(self.version.outline.program.criterion)
    }

    pub(crate) fn set_criterion(&mut self, criterion: Criterion) {
        self.criterion = Some(criterion);
        self.offered = None;
        self.outdate();
        self.compute();
        self.start_queries(true);
    }

    pub(crate) fn compute(&mut self) {
        self.is_live = true;
        self.solve = Some(self.start(Work::Solve(self.cache.clone()), true));
        self.touch();
    }

    pub(crate) fn run_queries(&mut self, texts: Vec<String>) {
        Arc::make_mut(&mut self.answers).extend(texts.into_iter().map(|text| (text, None)));
        self.start_queries(true);
        self.touch();
    }

    /// The jobs stay wanted, since they come back with what they have proved.
    pub(crate) fn cancel(&mut self) {
        self.is_live &= self.solve.is_none();
        self.solve.iter().chain(&self.query).for_each(|running| running.control.cancel());
    }

    pub(crate) fn clear(&mut self) {
        (self.shown, self.solve, self.query, self.is_live) = (None, None, None, false);
        (self.answers, self.cache) = Default::default();
        self.unsaved.clear();
        self.unconfirmed = None;
        self.touch();
    }

    /// Marks the results stale, and has them computed again if they are live and that can be done.
    pub(crate) fn outdate(&mut self) {
        (self.solve, self.query) = (None, None);
        self.shown.iter_mut().for_each(|shown| shown.repairs.stale = true);
        Arc::make_mut(&mut self.answers).values_mut().flatten().for_each(|it| it.stale = true);
        let is_sound =
            !diagnostics::has_error(&self.version.diagnostics) && self.unsaved.is_empty();
        if is_sound && self.settings.live_repairs {
            if self.is_live {
                self.solve = Some(self.start(Work::Solve(self.cache.clone()), false));
            }
            self.start_queries(false);
        }
        self.touch();
    }

    pub(crate) fn accept_check(&mut self, checked: Checked) {
        (self.check, self.checked) = (None, Some(checked));
        self.align();
    }

    /// Takes the result of a job, whose version means the same as the present one.
    pub(crate) fn accept_repairs(&mut self, mut solved: Solved, version: &Version) {
        if version.serial != self.version.serial {
            solved.repairs.drift.follow(&Change::between(
                &version.outline,
                &self.version.outline,
                true,
            ));
        }
        if let Some(old) = &self.shown {
            solved.repairs.carry_from(&old.repairs);
        }
        if !solved.is_partial {
            self.solve = None;
        }
        (self.shown, self.unconfirmed) = (Some(solved), None);
        self.align();
        self.touch();
    }

    pub(crate) fn accept_answers(&mut self, answers: Vec<(String, Answers)>) {
        self.query = None;
        Arc::make_mut(&mut self.answers)
            .extend(answers.into_iter().map(|(text, it)| (text, Some(it))));
        self.touch();
    }

    pub(crate) fn is_running(&self, job: Serial) -> bool {
        [&self.check, &self.solve, &self.query].into_iter().flatten().any(|it| it.serial == job)
    }

    /// Gives up a job that failed.
    pub(crate) fn abandon(&mut self, job: Serial) {
        self.is_live &= self.solve.as_ref().is_none_or(|running| running.serial != job);
        for slot in [&mut self.check, &mut self.solve, &mut self.query] {
            slot.take_if(|running| running.serial == job);
        }
        self.touch();
    }

    /// Until when to wait for the results that follow an edit, if they are still to come.
    pub(crate) fn settles_at(&self) -> Option<Instant> {
        let follows_edit = self.solve.iter().chain(&self.query).any(|running| !running.is_explicit);
        self.deadline().filter(|_| follows_edit)
    }

    /// The same for the diagnostics that need the facts.
    pub(crate) fn checks_at(&self) -> Option<Instant> {
        self.deadline().filter(|_| self.check.is_some())
    }

    /// Moves the lenses of a file with very many conflicts to the part that is on the screen.
    pub(crate) fn scroll_to(&mut self, screen: Location) {
        let conflicts = self.shown.as_ref().map_or(0, |shown| shown.repairs.conflicts().len());
        if conflicts > lenses::LENSED && !alp_ide::touch(self.focus, screen) {
            let middle = screen.span.start.midpoint(screen.span.end);
            self.focus = Location { span: Span { start: middle, end: middle }, ..screen };
            self.scrolls += 1;
        }
    }

    pub(crate) fn touch(&mut self) {
        self.revision = Serial::next();
    }

    fn deadline(&self) -> Option<Instant> {
        Some(self.edited_at + SETTLING).filter(|&deadline| Instant::now() < deadline)
    }

    /// Gives repairs that outlived a change of layout their places in the new text.
    fn align(&mut self) {
        if let (Some(shown), Some(full)) = (&mut self.shown, self.version.full_if_built())
            && !shown.repairs.stale
            && shown.findings.is_empty()
            && !Arc::ptr_eq(&shown.repairs.drift.base, full)
        {
            shown.repairs.move_to(full.clone());
            self.touch();
        }
    }

    fn start_check(&mut self) {
        self.check = Some(self.start(Work::Check { last_edit: self.last_edit }, false));
    }

    fn start_queries(&mut self, is_explicit: bool) {
        let queries = &self.version.outline.program.queries;
        let answers = Arc::make_mut(&mut self.answers);
        answers.retain(|text, _| queries.iter().any(|query| query.text == *text));
        let open = answers.iter().filter(|(_, answers)| answers.as_ref().is_none_or(|it| it.stale));
        let texts: Vec<String> = open.map(|(text, _)| text.clone()).collect();
        self.query = (!texts.is_empty()).then(|| self.start(Work::Query(texts), is_explicit));
    }

    fn start(&mut self, work: Work, is_explicit: bool) -> Running {
        let (serial, control) = (Serial::next(), Control::default());
        let waits = !is_explicit && self.checked.is_some() && !self.version.is_small();
        let may_flounder = self.version.outline.program.floundering_warning().is_some();
        let is_check = matches!(work, Work::Check { .. });
        let wait = if may_flounder && !is_check { PAUSE } else { HEAD_START };
        self.jobs.push(Job {
            waits_until: waits.then(|| self.edited_at + wait),
            serial,
            work,
            version: self.version.clone(),
            settings: self.settings,
            criterion: self.criterion(),
            control: control.clone(),
            is_explicit,
        });
        Running { serial, progress: (0, 0), control, is_explicit }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.control.cancel();
    }
}
