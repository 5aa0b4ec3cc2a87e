//! `--format csv`: every violating row, or every answer, written as it is found.
//!
//! Standard output holds the table and nothing else. All other words go to standard error.

use std::collections::HashSet;

use alp_ide::tabular::{self, AnswerTable};
use alp_ide::{diagnostics, wording};
use alp_solver::{Halt, QueryAnswer, Status, Stop};
use alp_theory::Severity;

use super::arguments::{Check, Query};
use super::input::{self, Job};
use super::print::excerpts;
use super::print::output::{Output, style};
use super::process::outcome::{Exit, Failure};
use super::process::watchdog::{Phase, Watch};

struct Sheet<'a> {
    out: Output,
    watch: &'a Watch,
    /// Whether there was time to write every row that was found.
    is_whole: bool,
    is_printing: bool,
}

pub(super) fn check(flags: &Check, watch: &Watch) -> Result<Exit, Failure> {
    let files = input::files(&flags.paths)?;
    let mut sheet = Sheet::new(watch, &tabular::VIOLATION_HEADER);
    let (mut exit, mut number, mut seen) = (Exit::Answered, 0, HashSet::new());
    for file in &files {
        let opened = match alp::Project::open(file) {
            Ok(opened) => opened,
            Err(error) => {
                say(style::BAD, "error", &error.to_string());
                exit = Exit::BadInput;
                continue;
            }
        };
        let (project, warnings) = (opened.detail(), opened.warnings_in_detail());
        excerpts::warn(project, warnings);
        if diagnostics::has_error(warnings) {
            // A table without the rows of a faulty constraint would pass for all of them.
            exit = Exit::BadInput;
            continue;
        }
        let mut is_clean = warnings.iter().all(|it| it.severity > Severity::Warning);
        sheet.solve();
        let halt =
            alp_solver::stream_violations(&project.program, &watch.control, &mut |violation| {
                is_clean = false;
                let rows = tabular::violating_rows(project, &violation, number + 1);
                // A file that two others include is reported once.
                let places = || rows.iter().map(|row| row[..4].to_vec()).collect::<Vec<_>>();
                if files.len() > 1 && !seen.insert(places()) {
                    return true;
                }
                number += 1;
                rows.iter().all(|row| sheet.write(row))
            });
        exit = exit.max(match halt.filter(|_| !sheet.out.closed()) {
            Some(Halt::Stopped(stop)) => stopped(&stop),
            Some(Halt::Floundered(fault)) => {
                excerpts::warn(project, &[diagnostics::floundered(&fault)]);
                Exit::BadInput
            }
            Some(Halt::Invalid(fault)) => {
                excerpts::warn(project, &[diagnostics::invalid(&fault)]);
                Exit::BadInput
            }
            None if is_clean => Exit::Answered,
            None => Exit::Negative,
        });
    }
    Ok(sheet.finish(exit))
}

pub(super) fn query(flags: &Query, watch: &Watch) -> Result<Exit, Failure> {
    let mut job = Job::open(&flags.solving, flags.query.as_deref(), watch)?;
    job.options.limit = flags.solving.limit.filter(|&limit| limit > 0);
    let table = AnswerTable::new(job.project, &job.opened.chosen_queries()?);
    let mut sheet = Sheet::new(watch, &table.header());
    let solved = job.opened.queries_in_detail(&job.options, |query, settings| {
        sheet.solve();
        let mut write = |answer: &QueryAnswer| {
            if !sheet.write(&table.row(query, answer)) {
                settings.control.cancel();
            }
        };
        let (found, remarks) =
            alp_solver::query_with_remarks(&job.project.program, query, settings, &mut write);
        found.answers.iter().for_each(write);
        (found, remarks)
    })?;
    sheet.out.flush();
    excerpts::warn(job.project, &solved.diagnostics);
    let results = || solved.results.iter().map(|(_, found)| found);
    let stop = results().find_map(|found| found.stop.as_ref());
    let exit = match (stop, &solved.status) {
        _ if sheet.out.closed() => Exit::Answered,
        (Some(stop), status) => stopped(stop).max(Exit::of(status, Some(stop))),
        (None, status @ (Status::Consistent | Status::Repairable)) => {
            if !results().all(|found| found.complete) {
                say(style::NOTICE, "note", "there may be more answers than are listed");
            }
            Exit::of(status, None)
        }
        (None, status) => {
            say(style::BAD, wording::status(status), "the table does not answer the query");
            Exit::of(status, None)
        }
    };
    Ok(sheet.finish(exit))
}

impl<'a> Sheet<'a> {
    fn new(watch: &'a Watch, header: &[&str]) -> Sheet<'a> {
        let mut out = Output::stdout();
        out.push(&tabular::record(header));
        Sheet { out, watch, is_whole: true, is_printing: false }
    }

    /// Before a search, which may take long to find its first row.
    fn solve(&mut self) {
        self.out.flush();
        self.watch.enter(Phase::Solving);
        self.is_printing = false;
    }

    /// Says whether more rows are wanted.
    fn write(&mut self, row: &[String]) -> bool {
        if !std::mem::replace(&mut self.is_printing, true) {
            self.watch.enter(Phase::Printing);
        }
        self.is_whole &= !self.watch.overdue();
        if self.is_whole {
            self.out.push(&tabular::record(row));
        }
        self.is_whole && !self.out.closed()
    }

    fn finish(self, exit: Exit) -> Exit {
        let is_cut = !self.is_whole && exit < Exit::Stopped;
        let stop = || self.watch.control.check().err().unwrap_or(Stop::Timeout);
        let exit = if is_cut { stopped(&stop()) } else { exit };
        self.out.finish(exit)
    }
}

fn stopped(stop: &Stop) -> Exit {
    say(style::NOTICE, "stopped", &format!("{stop}; the table is not complete"));
    Exit::Stopped
}

fn say(style: clap::builder::styling::Style, head: &str, message: &str) {
    let mut aside = Output::stderr();
    aside.headed(style, head, message);
    aside.flush();
}
