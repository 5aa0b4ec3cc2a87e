//! Query answers for people, the surest first.

use alp_solver::{QueryAnswer, Status, Support};
use alp_theory::{Notation, Program, Query};

use super::{Results, holds};
use crate::cli::input::Job;
use crate::cli::print::option_text;
use crate::cli::print::output::{Output, style};
use crate::cli::process::watchdog::Watch;

/// Whether there was time to write it all.
pub(super) fn write(
    out: &mut Output,
    job: &Job,
    status: &Status,
    results: &Results<'_>,
    ranges: &[Vec<alp::Range>],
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
            write_answer(out, job, query, answer, index);
        }
        for range in ranges[index].iter().take(job.options.limit.unwrap_or(usize::MAX)) {
            out.styled(style::NOTICE, "  range     ");
            out.line(&range.to_string());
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
    let answers = results.iter().flat_map(|(_, found)| &found.answers);
    let values = answers.flat_map(|answer| &answer.bindings);
    option_text::explain_invented(out, &job.project.program, values);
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

fn write_answer(out: &mut Output, job: &Job, query: &Query, answer: &QueryAnswer, index: usize) {
    let program = &job.project.program;
    let pairs = bindings(program, query, answer).into_iter().filter(|(name, value)| name != value);
    let pairs: Vec<String> = pairs.map(|(name, value)| format!("{name} = {value}")).collect();
    let values = if pairs.is_empty() { "yes".to_owned() } else { pairs.join(", ") };
    let Some(support) = answer.support else {
        let lead = format!("  {}. ", index + 1);
        out.line(&format!("{lead}{values}"));
        return option_text::write(
            out,
            job.project,
            &answer.solution,
            &[],
            &" ".repeat(lead.len()),
        );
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

/// Rounding never makes a possible answer look certain or impossible, or hides a majority.
fn percentage(share: f64) -> String {
    match (share * 100.0).round() {
        0.0 => "under 1%".to_owned(),
        100.0 => "over 99%".to_owned(),
        50.0 if share > 0.5 + 1e-9 => "just over 50%".to_owned(),
        percent => format!("{percent}%"),
    }
}
