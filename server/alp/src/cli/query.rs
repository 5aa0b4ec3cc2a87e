//! `alp query`: certain and possible answers in a database, abductive ones in a theory.

use std::time::Duration;

use alp_ide::explain;
use alp_solver::{QueryAnswers, Settings, Status, Support};
use alp_theory::{Criterion, Mode, Query};

use super::arguments::{self, Format};
use super::input::Job;
use super::outcome::{Exit, Failure};
use super::output::Output;
use super::query_json::Stream;
use super::watchdog::{Phase, Watch};
use super::{excerpts, progress, query_text};

/// How long to search for any solution of a theory whose queries have none.
const PROBE: Duration = Duration::from_secs(1);

pub(super) type Results<'a> = [(&'a Query, QueryAnswers)];

pub(super) fn run(flags: &arguments::Query, watch: &Watch) -> Result<Exit, Failure> {
    let job = Job::open(&flags.solving, flags.query.as_deref(), watch)?;
    let queries = chosen(&job, flags)?;
    let undefined = explain::undefined(job.project, &queries);
    let mut out = Output::stdout();
    let mut json = (flags.format == Format::Json).then(|| Stream::open(&mut out, &job, watch));
    let program = &job.project.program;
    let solve = |query| match &mut json {
        Some(json) => (query, json.answer(query)),
        None => (
            query,
            progress::while_solving(&job.settings, |it| alp_solver::query(program, query, it)),
        ),
    };
    let results: Vec<_> = queries.into_iter().map(solve).collect();
    let status = overall(&job, &results);
    let mut diagnostics = job.diagnostics(results.iter().map(|(_, found)| &found.status));
    diagnostics.extend(undefined);
    if status == Status::Unrepairable {
        diagnostics.extend(explain::unrepairable(job.project, &watch.control));
    }
    watch.enter(Phase::Printing);

    let whole = match json {
        Some(json) => json.close(&status, &diagnostics),
        None => {
            excerpts::warn(job.project, &diagnostics);
            query_text::write(&mut out, &job, &status, &results, watch)
        }
    };
    let stop = results.iter().find_map(|(_, found)| found.stop.as_ref());
    Ok(out.finish(if whole { Exit::of(&status, stop) } else { Exit::Stopped }))
}

pub(super) fn holds(support: Support) -> &'static str {
    if support.certain { "certain" } else { "possible" }
}

fn chosen(job: &Job, flags: &arguments::Query) -> Result<Vec<&'static Query>, Failure> {
    let project = job.project;
    let given = flags.query.as_ref().and(project.sources.texts().last());
    if given.is_some_and(|file| file.parse.statements().len() + file.parse.facts().len() != 1) {
        return Err(Failure::input("-q takes one formula, such as -q 'teaches(C, T)'"));
    }
    let wanted = |query: &&Query| given.is_none_or(|file| file.id == query.location.file);
    let queries: Vec<&Query> = project.program.queries.iter().filter(wanted).collect();
    if queries.is_empty() {
        return Err(Failure::input(format!(
            "`{}` has no query: write one after `?-`, or give one with -q",
            flags.solving.file.display()
        )));
    }
    Ok(queries)
}

/// The gravest status. In a theory, "this query has no solution" is an answer like any other,
/// unless the theory itself has none.
fn overall(job: &Job, results: &Results<'_>) -> Status {
    let program = &job.project.program;
    let mut statuses = results.iter().map(|(_, found)| &found.status);
    let gravest = statuses.clone().max_by_key(|status| Exit::of(status, None));
    match gravest {
        Some(Status::Unrepairable) if program.mode == Mode::Theory => {
            let probe = Settings {
                criterion: Criterion::None,
                limit: Some(1),
                control: job.settings.control.with_timeout(PROBE),
                ..job.settings.clone()
            };
            let hopeless = statuses.all(|status| *status == Status::Unrepairable)
                && alp_solver::repair(program, &probe).status == Status::Unrepairable;
            if hopeless { Status::Unrepairable } else { Status::Repairable }
        }
        status => status.cloned().unwrap_or(Status::Unknown),
    }
}
