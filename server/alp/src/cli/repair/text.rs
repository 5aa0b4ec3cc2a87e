//! The preferred repairs for people: a verdict, a summary by constraint, and each conflict.

use alp_ide::{Project, wording};
use alp_solver::{Answer, BigUint, Group, Status};
use alp_theory::{ConstraintId, Criterion, Mode};

use crate::cli::input::Job;
use crate::cli::print::output::{Output, style};
use crate::cli::print::{excerpts, option_text};
use crate::cli::process::watchdog::Watch;

/// With more conflicts than this a summary comes first, and a terminal shows only so many.
const SCREENFUL: usize = 10;

/// Whether there was time to write it all.
pub(super) fn write(out: &mut Output, job: &Job, answer: &Answer, watch: &Watch) -> bool {
    write_verdict(out, job, answer);
    if let Some(stop) = &answer.stop {
        let kept = answer.groups.iter().any(|group| !group.options.is_empty());
        let note = if kept { "; what is listed is proved preferred" } else { "" };
        out.headed(style::NOTICE, "stopped", &format!("{stop}{note}"));
    }
    let project = job.project;
    let names: Vec<String> = (0..project.program.constraints.len() as u32)
        .map(|index| describe(project, ConstraintId(index)))
        .collect();
    if answer.groups.len() > SCREENFUL {
        write_summary(out, &names, &answer.groups);
    }
    let shown = if out.terminal && job.options.limit.is_some() { SCREENFUL } else { usize::MAX };
    for (index, group) in answer.groups.iter().enumerate().take(shown) {
        if out.closed() {
            break;
        }
        write_heading(out, &names, index, group);
        if !write_options(out, job, group, watch) {
            out.headed(style::NOTICE, "stopped", "there was no time to list the rest");
            return false;
        }
    }
    let options = answer.groups.iter().take(shown).flat_map(|group| &group.options);
    option_text::explain_invented(out, &project.program, options.flat_map(|option| &option.insert));
    if answer.groups.len() > shown {
        let rest = wording::plural(answer.groups.len() - shown, "more conflict");
        out.styled(
            style::ASIDE,
            &format!("\n{rest}; send the output to a file or a pager to see all\n"),
        );
    }
    true
}

fn write_verdict(out: &mut Output, job: &Job, answer: &Answer) {
    let (style, verdict) = match answer.status {
        Status::Consistent => (style::GOOD, "consistent: nothing needs to change".to_owned()),
        Status::Repairable => (style::HEADING, tally(job, answer)),
        Status::Unrepairable => (style::BAD, "no repair exists".to_owned()),
        Status::Floundered(_) => (style::BAD, "floundered: the repairs are not known".to_owned()),
        Status::Invalid(_) => (style::BAD, "invalid: the repairs are not known".to_owned()),
        Status::Unknown => {
            (style::NOTICE, "unknown: it is not proved that a repair exists".to_owned())
        }
    };
    out.styled(style, &verdict);
    out.line("");
}

/// `4 preferred repairs (cardinality): take one option for each of 2 conflicts`
fn tally(job: &Job, answer: &Answer) -> String {
    let count = answer.count();
    let number = count.clone().unwrap_or_else(|| {
        answer.groups.iter().map(|group| BigUint::from(group.options.len().max(1))).product()
    });
    let bound = if count.is_some() { "" } else { "at least " };
    let noun = match job.project.program.mode {
        Mode::Database => "repair",
        Mode::Theory => "solution",
    };
    let noun = if number == BigUint::from(1u8) { noun.to_owned() } else { format!("{noun}s") };
    let what = match job.project.program.criterion {
        Criterion::None => noun,
        criterion => format!("preferred {noun} ({})", criterion.name()),
    };
    let conflicts = match answer.groups.len() {
        ..=1 => String::new(),
        groups => format!(": take one option for each of {}", wording::plural(groups, "conflict")),
    };
    format!("{bound}{} {what}{conflicts}", wording::count(&number))
}

fn describe(project: &Project, id: ConstraintId) -> String {
    let place = excerpts::place(project, project.program.constraints[id.index()].location);
    format!("{} ({place})", wording::constraint(project, id))
}

fn write_summary(out: &mut Output, names: &[String], groups: &[Group]) {
    let mut counts = vec![0; names.len()];
    groups.iter().flat_map(|group| &group.constraints).for_each(|id| counts[id.index()] += 1);
    let mut rows: Vec<(usize, &String)> = counts.into_iter().zip(names).collect();
    rows.retain(|(count, _)| *count > 0);
    rows.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
    out.styled(style::HEADING, "\n  conflicts  constraint\n");
    for (count, name) in rows {
        out.line(&format!("{:>11}  {name}", wording::number(count)));
    }
}

fn write_heading(out: &mut Output, names: &[String], index: usize, group: &Group) {
    out.line("");
    out.styled(style::HEADING, &format!("conflict {}", index + 1));
    for (index, id) in group.constraints.iter().enumerate() {
        out.push(if index == 0 { " breaks " } else { "\n  and " });
        out.push(&names[id.index()]);
    }
    out.line("");
}

fn write_options(out: &mut Output, job: &Job, group: &Group, watch: &Watch) -> bool {
    let listed = group.options.len();
    let width = listed.to_string().len();
    for (index, option) in group.options.iter().enumerate() {
        if watch.overdue() {
            return false;
        }
        let lead = format!("  {:>width$}. ", index + 1);
        option_text::write(out, job.project, option, &group.constraints, &lead);
    }
    let rest = match &group.count {
        _ if group.complete() => return true,
        _ if listed == 0 => "no option was proved preferred before the stop".to_owned(),
        Some(count) => {
            format!("and {} more; --limit lists more", wording::count(&(count - listed)))
        }
        None if job.options.limit == Some(listed) => {
            "and perhaps more; --limit lists more".to_owned()
        }
        None => "and perhaps more".to_owned(),
    };
    out.styled(style::ASIDE, &format!("  {rest}\n"));
    true
}
