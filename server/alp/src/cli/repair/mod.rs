//! `alp repair`: the preferred repairs.

mod json;
mod text;
pub(super) mod write;

use alp::{Options, Repairs};
use alp_solver::{Answer, Status};
use alp_theory::Diagnostic;

use super::arguments::{Repair, RepairFormat};
use super::input::Job;
use super::print::output::Output;
use super::print::{excerpts, progress};
use super::process::outcome::{Exit, Failure};
use super::process::watchdog::{Phase, Watch};

pub(super) fn run(flags: &Repair, watch: &Watch) -> Result<Exit, Failure> {
    if let Some(recovered) = flags.write.recover(&flags.solving.file, watch) {
        return recovered;
    }
    let carried_out = flags.write.wanted(flags.format)?;
    let mut job = Job::open(&flags.solving, None, watch)?;
    if carried_out {
        let least = flags.write.choices(watch).least_limit();
        job.options.limit = job.options.limit.map(|limit| limit.max(least));
    }
    let repairs = solve(&job)?;
    let (answer, diagnostics) = repairs.detail();
    if carried_out && matches!(answer.status, Status::Consistent | Status::Repairable) {
        if flags.format != RepairFormat::Json {
            excerpts::warn(job.project, diagnostics);
        }
        let exit = flags.write.carry_out(repairs, flags.format, watch)?;
        if flags.format != RepairFormat::Json {
            return Ok(exit);
        }
    }
    watch.enter(Phase::Printing);
    Ok(match flags.format {
        RepairFormat::Json => json::write(&job, answer, diagnostics, watch),
        // What a pipe takes for SQL or a diff must not be prose.
        _ if carried_out => {
            excerpts::warn(job.project, diagnostics);
            let mut aside = Output::stderr();
            text::write(&mut aside, &job, answer, watch);
            aside.finish(exit(answer))
        }
        _ => write_text(&job, answer, diagnostics, watch),
    })
}

/// The repairs, which last until the process ends.
pub(super) fn solve(job: &Job) -> Result<&'static Repairs<'static>, Failure> {
    let repairs = progress::while_solving(|progress| {
        let mut options: Options<'_> = job.options.clone();
        options.progress = progress;
        job.opened.repair(&options)
    });
    Ok(Box::leak(Box::new(repairs?)))
}

pub(super) fn write_text(
    job: &Job,
    answer: &Answer,
    diagnostics: &[Diagnostic],
    watch: &Watch,
) -> Exit {
    excerpts::warn(job.project, diagnostics);
    let mut out = Output::stdout();
    let whole = text::write(&mut out, job, answer, watch);
    out.finish(if whole { exit(answer) } else { Exit::Stopped })
}

fn exit(answer: &Answer) -> Exit {
    Exit::of(&answer.status, answer.stop.as_ref())
}
