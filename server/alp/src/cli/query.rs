//! `alp query`: certain and possible answers in a database, abductive ones in a theory.

use std::time::Duration;

use alp_ide::explain;
use alp_solver::{QueryAnswer, QueryAnswers, Settings, Status, Support};
use alp_theory::{Criterion, Mode, Notation, Program, Query};

use super::arguments::{self, Format};
use super::input::Job;
use super::outcome::{Exit, Failure};
use super::output::{Output, style};
use super::query_json::Stream;
use super::watchdog::{Phase, Watch};
use super::{excerpts, options, progress};

/// How long to search for any solution of a theory whose queries have none.
const PROBE: Duration = Duration::from_secs(1);

type Results<'a> = [(&'a Query, QueryAnswers)];

pub(super) fn run(flags: &arguments::Query, watch: &Watch) -> Result<Exit, Failure> {
    let job = Job::open(&flags.solving, flags.query.as_deref(), watch)?;
    let queries = chosen(&job, flags)?;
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
    if status == Status::Unrepairable {
        diagnostics.extend(explain::unrepairable(job.project, &watch.control));
    }
    watch.enter(Phase::Printing);

    let whole = match json {
        Some(json) => json.close(&status, &diagnostics),
        None => {
            excerpts::warn(job.project, &diagnostics);
            write_text(&mut out, &job, &status, &results, watch)
        }
    };
    let stop = results.iter().find_map(|(_, found)| found.stop.as_ref());
    Ok(out.finish(if whole { Exit::of(&status, stop) } else { Exit::Stopped }))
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

/// Each answer variable's name, and its value as ALP text.
fn bindings<'a>(
    program: &Program,
    query: &'a Query,
    answer: &QueryAnswer,
) -> Vec<(&'a str, String)> {
    let printer = program.printer(&answer.solution.variables, Notation::Ascii);
    let names = query.answer.iter().map(|id| query.clause.variables[id.index()].name.as_str());
    names.zip(answer.bindings.iter().map(|term| printer.term(term))).collect()
}

pub(super) fn holds(support: Support) -> &'static str {
    if support.certain { "certain" } else { "possible" }
}

/// Whether there was time to write it all.
fn write_text(
    out: &mut Output,
    job: &Job,
    status: &Status,
    results: &Results<'_>,
    watch: &Watch,
) -> bool {
    if *status == Status::Unrepairable {
        out.styled(style::BAD, "no repair exists\n");
        return true;
    }
    for (index, (query, found)) in results.iter().enumerate() {
        out.push(if index == 0 { "" } else { "\n" });
        out.styled(style::HEADING, &format!("?- {}.\n", query.text));
        for (index, answer) in surest_first(&found.answers).into_iter().enumerate() {
            if watch.overdue() {
                out.headed(style::NOTICE, "stopped", "there was no time to list the rest");
                return false;
            }
            write_text_answer(out, job, query, answer, index);
        }
        match (&found.status, &found.stop) {
            (Status::Floundered(_), _) => out.styled(style::BAD, "  floundered\n"),
            (Status::Invalid(_), _) => out.styled(style::BAD, "  invalid\n"),
            (_, Some(stop)) => out.headed(style::NOTICE, "  stopped", &stop.to_string()),
            _ if !found.complete => {
                out.styled(style::ASIDE, "  and perhaps more; --limit lists more\n")
            }
            _ if found.answers.is_empty() => out.line("  no"),
            _ => {}
        }
    }
    true
}

fn surest_first(answers: &[QueryAnswer]) -> Vec<&QueryAnswer> {
    let sureness = |answer: &QueryAnswer| match answer.support {
        Some(Support { certain: false, share }) => share.unwrap_or(0.0),
        _ => f64::INFINITY,
    };
    let mut answers: Vec<&QueryAnswer> = answers.iter().collect();
    answers.sort_by(|left, right| sureness(right).total_cmp(&sureness(left)));
    answers
}

fn write_text_answer(
    out: &mut Output,
    job: &Job,
    query: &Query,
    answer: &QueryAnswer,
    index: usize,
) {
    let program = &job.project.program;
    let pairs = bindings(program, query, answer).into_iter().filter(|(name, value)| name != value);
    let pairs: Vec<String> = pairs.map(|(name, value)| format!("{name} = {value}")).collect();
    let values = if pairs.is_empty() { "yes".to_owned() } else { pairs.join(", ") };
    let Some(support) = answer.support else {
        let lead = format!("  {}. ", index + 1);
        out.line(&format!("{lead}{values}"));
        return options::write(out, job.project, &answer.solution, &[], &" ".repeat(lead.len()));
    };
    let style = if support.certain { style::GOOD } else { style::NOTICE };
    out.styled(style, &format!("  {:<10}", holds(support)));
    out.push(&values);
    if !answer.solution.conditions.is_empty() {
        out.styled(style::CONDITION, " where ");
        out.push(&answer.solution.condition_summary(program, Notation::Unicode));
    }
    if let Some(share) = support.share.filter(|_| !support.certain) {
        out.styled(style::ASIDE, &format!("  in {} of the repairs", percentage(share)));
    }
    out.line("");
}

/// Rounding never makes a possible answer look certain or impossible, or hides a majority.
fn percentage(share: f64) -> String {
    match (share * 100.0).round() {
        0.0 => "under 1%".to_owned(),
        100.0 => "over 99%".to_owned(),
        50.0 if share > 0.5 + 1e-9 => "just over 50%".to_owned(),
        percent => format!("{percent}%"),
    }
}
