//! `alp show`: the reasoning behind the answers.

use alp_ide::{explain, wording};
use alp_solver::{Answer, Status};
use alp_theory::Mode;

use super::arguments::{Show, View};
use super::input::Job;
use super::print::excerpts;
use super::print::output::{Output, style};
use super::process::outcome::{Exit, Failure};
use super::process::watchdog::{Phase, Watch};
use super::repair;

pub(super) fn run(show: &Show, watch: &Watch) -> Result<Exit, Failure> {
    let mut job = Job::open(&show.solving, None, watch)?;
    let project = job.project;
    if project.program.mode == Mode::Theory && matches!(show.view, View::Models) {
        return Err(Failure::input(format!(
            "three-valued models are for databases, and `{}` declares an abducible",
            show.solving.file.display()
        )));
    }
    let text = match show.view {
        View::Denials => explain::denials(project),
        View::Meta => project.program.meta_theory(),
        View::Derivation | View::Models => {
            job.options.limit = job.options.limit.map(|limit| limit.max(show.option));
            return solved(show, &job, watch);
        }
    };
    watch.enter(Phase::Printing);
    excerpts::warn(project, job.opened.warnings_in_detail());
    let mut out = Output::stdout();
    out.push(&text);
    Ok(out.finish(Exit::Answered))
}

/// The views that need the repairs. Where there is none to show, it says what `alp repair` would.
fn solved(show: &Show, job: &Job, watch: &Watch) -> Result<Exit, Failure> {
    let (answer, diagnostics) = repair::solve(job)?.detail();
    let text = match (show.view, &answer.status) {
        (View::Derivation, Status::Repairable) => derivation(show, job, answer)?,
        (View::Models, Status::Repairable | Status::Consistent) => {
            explain::models(job.project, answer, job.options.limit)
        }
        _ => {
            watch.enter(Phase::Printing);
            return Ok(repair::write_text(job, answer, diagnostics, watch));
        }
    };
    let stop = answer.stop.clone().or(watch.control.check().err());
    watch.enter(Phase::Printing);
    excerpts::warn(job.project, diagnostics);
    let mut out = Output::stdout();
    out.push(&text);
    stop.iter().for_each(|stop| out.headed(style::NOTICE, "stopped", &stop.to_string()));
    Ok(out.finish(Exit::of(&answer.status, stop.as_ref())))
}

fn derivation(show: &Show, job: &Job, answer: &Answer) -> Result<String, Failure> {
    let Show { conflict, option, .. } = *show;
    let conflicts = wording::plural(answer.groups.len(), "conflict");
    let group = answer.groups.get(conflict - 1).ok_or_else(|| {
        Failure::input(format!("there is no conflict {conflict}: the file has {conflicts}"))
    })?;
    let options = wording::plural(group.options.len(), "option");
    let repair = group.options.get(option - 1).ok_or_else(|| match &answer.stop {
        Some(stop) => Failure::Stopped(stop.clone()),
        None => Failure::input(format!(
            "there is no option {option}: conflict {conflict} has {options}"
        )),
    })?;
    let others = match (answer.groups.len(), group.options.len()) {
        (1, 1) => "",
        (1, _) => " (--option shows another)",
        _ => " (--conflict and --option show another)",
    };
    let why = explain::why(job.project, group, repair, &job.options.control);
    Ok(format!("conflict {conflict}, option {option}{others}\n\n{why}"))
}
