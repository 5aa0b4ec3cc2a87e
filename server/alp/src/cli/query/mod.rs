//! `alp query`: certain and possible answers in a database, abductive ones in a theory.

mod json;
mod text;

use alp::Solved;
use alp_solver::{QueryAnswers, Support};
use alp_theory::Query;

use self::json::Stream;
use super::arguments::{self, Format};
use super::input::Job;
use super::print::output::Output;
use super::print::{excerpts, progress};
use super::process::outcome::{Exit, Failure};
use super::process::watchdog::{Phase, Watch};

pub(super) type Results<'a> = [(&'a Query, QueryAnswers)];

pub(super) fn run(flags: &arguments::Query, watch: &Watch) -> Result<Exit, Failure> {
    let job = Job::open(&flags.solving, flags.query.as_deref(), watch)?;
    let mut out = Output::stdout();
    let mut json = (flags.format == Format::Json).then(|| Stream::open(&mut out, &job, watch));
    let program = &job.project.program;
    let Solved { status, results, ranges, diagnostics, .. } =
        job.opened.queries_in_detail(&job.options, |query, settings| match &mut json {
            Some(json) => json.answer(query, settings),
            None => progress::with_settings(settings, |it| {
                alp_solver::collect_query(program, query, it)
            }),
        })?;
    watch.enter(Phase::Printing);

    let whole = match json {
        Some(json) => json.close(&status, &diagnostics),
        None => {
            excerpts::warn(job.project, &diagnostics);
            text::write(&mut out, &job, &status, &results, &ranges, watch)
        }
    };
    let stop = results.iter().find_map(|(_, found)| found.stop.as_ref());
    Ok(out.finish(if whole { Exit::of(&status, stop) } else { Exit::Stopped }))
}

pub(super) fn holds(support: Support) -> &'static str {
    if support.certain { "certain" } else { "possible" }
}
