//! The background work of a session: checks, solves and queries.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use alp_ide::repairs::Repairs;
use alp_ide::{Answers, Relocation, diagnostics, explain, lenses};
use alp_solver::{
    Answer, Cache, Control, Fault, Group, Progress, QueryAnswer, QueryAnswers, Remarks, Status,
};
use alp_theory::{Criterion, Diagnostic, Location, Query, Severity};
use lsp_types::MessageType;
use tokio::sync::mpsc::UnboundedReceiver;
use tracing::info;

use super::progress::Reporter;
use crate::lsp::state::documents::lock;
use crate::lsp::state::serial::Serial;
use crate::lsp::state::server::Server;
use crate::lsp::state::session::{Checked, Job, Session, Solved, Work};
use crate::lsp::state::version::Version;

/// How often a running solve shows what it has.
const TICK: Duration = Duration::from_millis(150);

/// What a solve has finished so far. Only as many groups are kept as can have lenses.
#[derive(Default)]
struct Stream {
    progress: (usize, usize),
    groups: Vec<Group>,
}

pub(crate) async fn keep_running(server: Arc<Server>, mut queue: UnboundedReceiver<Job>) {
    while let Some(job) = queue.recv().await {
        tokio::spawn(run(server.clone(), job));
    }
}

async fn run(server: Arc<Server>, job: Job) {
    if let Some(start) = job.waits_until {
        tokio::time::sleep_until(start.into()).await;
    }
    let (job, start) = (Arc::new(job), Instant::now());
    let (kind, outcome) = match &job.work {
        Work::Check { last_edit } => ("check", check(&server, &job, *last_edit).await),
        Work::Solve(cache) => ("solve", solve(&server, &job, cache).await),
        Work::Query(texts) => ("query", query(&server, &job, texts.clone()).await),
    };
    let failed = outcome.is_err();
    info!(kind, version = ?job.version.serial, failed, time = ?start.elapsed(), "job ended");
    if let Err(message) = outcome {
        deliver(&server, &job, |session| {
            session.abandon(job.serial);
            server.tell(MessageType::ERROR, message);
        });
    }
}

/// Solves on this thread. A project with an error gives `Invalid`.
pub(crate) fn repairs_of(version: &Version, settings: &alp_solver::Settings<'_>) -> Solved {
    let project = version.full();
    let (answer, remarks, findings) = match first_error(version) {
        Some(fault) => {
            let answer = Answer { status: Status::Invalid(fault), groups: vec![], stop: None };
            (answer, Remarks::default(), vec![])
        }
        None => {
            let (answer, remarks) = alp_solver::repair_with_remarks(&project.program, settings);
            let findings = match &answer.status {
                Status::Unrepairable => explain::unrepairable(project, &settings.control),
                Status::Floundered(fault) => vec![diagnostics::floundered(fault)],
                Status::Invalid(fault) => vec![diagnostics::invalid(fault)],
                _ => vec![],
            };
            (answer, remarks, findings)
        }
    };
    let repairs = Repairs::new(project.clone(), Arc::new(answer), settings.criterion).with_remarks(
        &remarks,
        version.warnings(),
        &findings,
    );
    // A huge count takes a while to work out, which must not fall to the thread that reads edits.
    repairs.count();
    Solved { result: Serial::next(), repairs, findings: findings.into(), is_partial: false }
}

fn answers_of(version: &Version, query: &Query, settings: &alp_solver::Settings<'_>) -> Answers {
    let (project, mut early) = (version.full(), vec![]);
    let mut keep = |answer: &QueryAnswer| early.push(answer.clone());
    let (mut found, remarks) =
        alp_solver::query_with_remarks(&project.program, query, settings, &mut keep);
    if matches!(found.status, Status::Consistent | Status::Repairable) {
        found.answers.splice(..0, early);
    }
    let mut warnings = version.warnings().to_vec();
    diagnostics::merge(&mut warnings, explain::undefined(project, &[query]));
    Answers::with_remarks(project, query, &found, &remarks, &warnings)
}

async fn check(
    server: &Arc<Server>,
    job: &Arc<Job>,
    last_edit: Option<Location>,
) -> Result<(), String> {
    let work = job.clone();
    let checked = server.pools.checks.run(move |_| {
        let Job { version, settings, control, .. } = &*work;
        control.check().ok()?;
        let project = version.full();
        let control = settings.check_control(control);
        let diagnostics = diagnostics::near(project, last_edit, settings.violation_limit, &control);
        let is_late = |diagnostic: &Diagnostic| {
            let early = &version.diagnostics;
            let from = early.partition_point(|it| it.location < diagnostic.location);
            let mut here = early[from..].iter().take_while(|it| it.location == diagnostic.location);
            !here.any(|it| it.code == diagnostic.code)
        };
        let late = (0..diagnostics.len()).filter(|&index| is_late(&diagnostics[index])).collect();
        Some(Checked {
            version: version.serial,
            relocation: Relocation::new(project.clone()),
            diagnostics,
            late,
        })
    });
    if let Some(checked) = checked.await? {
        deliver(server, job, |session| session.accept_check(checked));
    }
    Ok(())
}

async fn solve(
    server: &Arc<Server>,
    job: &Arc<Job>,
    cache: &Arc<tokio::sync::Mutex<Cache>>,
) -> Result<(), String> {
    let reporter = Reporter::of_job(server, job, "Computing repairs");
    let cache = cache.clone().lock_owned().await;
    if server.look(|workspace| workspace.awaiting(job.serial).is_none()) {
        return Ok(());
    }
    let stream = Arc::new(Mutex::new(Stream::default()));
    let (work, collected) = (job.clone(), stream.clone());
    let mut solving = std::pin::pin!(server.pools.solves.run(move |_| {
        let collect = |progress: Progress<'_>| lock(&collected).add(&progress);
        let settings = alp_solver::Settings {
            cache: Some(&cache),
            progress: Some(&collect),
            ..solver_settings(&work)
        };
        repairs_of(&work.version, &settings)
    }));
    let solved = loop {
        match tokio::time::timeout(TICK, &mut solving).await {
            Ok(solved) => break solved?,
            Err(_) => {
                let stream = lock(&stream);
                reporter.report(stream.progress);
                deliver(server, job, |session| stream.show(session, &job.version, job.criterion));
            }
        }
    };
    deliver(server, job, |session| session.accept_repairs(solved, &job.version));
    Ok(())
}

async fn query(server: &Arc<Server>, job: &Arc<Job>, texts: Vec<String>) -> Result<(), String> {
    let _reporter = Reporter::of_job(server, job, "Running queries");
    let work = job.clone();
    let answers = server.pools.solves.run(move |_| {
        // Once cancelled, the job may be no longer wanted, and then the facts are not worth building.
        let is_wanted = work.control.check().is_ok();
        let project = if is_wanted { work.version.full() } else { &work.version.outline };
        let fault = is_wanted.then(|| first_error(&work.version)).flatten();
        let settings = solver_settings(&work);
        let answer = |text: String| {
            let query = project.program.queries.iter().find(|query| query.text == text)?;
            let stop = settings.control.check().err();
            if stop.is_some() || fault.is_some() {
                let status = fault.clone().map_or(Status::Unknown, Status::Invalid);
                let found = QueryAnswers { status, answers: vec![], complete: false, stop };
                return Some((text, Answers::new(project, query, &found)));
            }
            Some((text, answers_of(&work.version, query, &settings)))
        };
        texts.into_iter().filter_map(answer).collect()
    });
    let answers = answers.await?;
    deliver(server, job, |session| session.accept_answers(answers));
    Ok(())
}

impl Stream {
    fn add(&mut self, progress: &Progress<'_>) {
        self.progress = (progress.done.max(self.progress.0), progress.total);
        if self.groups.len() < lenses::LENSED && !progress.group.options.is_empty() {
            self.groups.push(progress.group.clone());
        }
    }

    /// A finished result, even a stale one, stays on show until the next is finished too.
    fn show(&self, session: &mut Session, version: &Version, criterion: Criterion) {
        if let Some(running) = session.solve.as_mut().filter(|it| it.progress != self.progress) {
            running.progress = self.progress;
            session.touch();
        }
        let is_news = session.shown.as_ref().map_or(!self.groups.is_empty(), |shown| {
            shown.is_partial && shown.repairs.conflicts().len() < self.groups.len()
        });
        if let Some(project) = version.full_if_built().filter(|_| is_news) {
            let answer =
                Answer { status: Status::Unknown, groups: self.groups.clone(), stop: None };
            let repairs = Repairs::new(project.clone(), Arc::new(answer), criterion).with_remarks(
                &Remarks::default(),
                version.warnings(),
                &[],
            );
            let solved =
                Solved { result: Serial::next(), repairs, findings: [].into(), is_partial: true };
            session.accept_repairs(solved, version);
        }
    }
}

fn solver_settings(job: &Job) -> alp_solver::Settings<'static> {
    let control: Control = job.settings.solve_control(&job.control);
    let limit = job.settings.option_limit();
    alp_solver::Settings { criterion: job.criterion, limit, control, ..Default::default() }
}

fn first_error(version: &Version) -> Option<Fault> {
    let project = version.full();
    let error = version.warnings().iter().find(|it| it.severity == Severity::Error)?;
    let name = project.sources.path(error.location.file).file_name().unwrap_or_default().display();
    let message = format!("{name}:{}: {}", project.line_column(error.location).0, error.message);
    Some(Fault { location: error.location, message })
}

/// Hands a result to the session that asked for it, unless an edit has overtaken it.
fn deliver(server: &Arc<Server>, job: &Job, accept: impl FnOnce(&mut Session)) {
    server.update(|workspace| workspace.awaiting(job.serial).map(accept));
}
