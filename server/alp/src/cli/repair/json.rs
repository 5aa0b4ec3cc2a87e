//! The preferred repairs as JSON.

use alp_solver::{Answer, Group};
use alp_theory::{Diagnostic, Program};

use crate::cli::input::Job;
use crate::cli::print::json;
use crate::cli::print::output::Output;
use crate::cli::process::outcome::Exit;
use crate::cli::process::watchdog::Watch;

/// `complete` follows each list, because the timeout may cut the list short.
pub(super) fn write(job: &Job, answer: &Answer, diagnostics: &[Diagnostic], watch: &Watch) -> Exit {
    let mut out = Output::stdout();
    json::open(&mut out, &answer.status);
    out.push(r#", "count": "#);
    json::count(&mut out, answer.count().as_ref());
    out.push(r#", "groups": "#);
    let mut whole = true;
    json::list(&mut out, &answer.groups, |out, group| {
        whole &= out.closed() || write_group(out, &job.project.program, group, watch);
    });
    json::complete(&mut out, whole && answer.complete());
    let stop = answer.stop.clone().or(watch.control.check().err().filter(|_| !whole));
    json::stopped(&mut out, stop.as_ref());
    json::diagnostics(&mut out, &alp::Diagnostic::all(job.project, diagnostics));
    out.push("}\n");
    out.finish(Exit::of(&answer.status, stop.as_ref()))
}

/// Whether there was time for all its options.
fn write_group(out: &mut Output, program: &Program, group: &Group, watch: &Watch) -> bool {
    out.push("\n {\"count\": ");
    json::count(out, group.count.as_ref());
    out.push(r#", "options": "#);
    let mut listed = 0;
    json::list(out, group.options.iter().take_while(|_| !watch.overdue()), |out, option| {
        out.push("\n  {");
        json::changes(out, program, option);
        out.push("}");
        listed += 1;
    });
    let whole = listed == group.options.len();
    json::complete(out, whole && group.complete());
    out.push("}");
    whole
}
