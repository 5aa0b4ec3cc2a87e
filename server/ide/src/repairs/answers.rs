//! The answers to a query in words, for its lens and for the page behind that.

use alp_solver::{QueryAnswer, QueryAnswers, Remarks, Status, Stop, Support};
use alp_theory::{Diagnostic, Mode, Notation, Query};

use super::remarks;
use crate::{Project, wording};

/// It holds no places, so it stays with its query wherever edits move that.
#[derive(Clone, Debug)]
pub struct Answers {
    pub stale: bool,
    outcome: String,
    lines: Vec<String>,
    /// Why the search stopped. It comes last, since a lens cuts a long text short.
    reason: Option<String>,
    remarks: Vec<String>,
}

impl Answers {
    pub fn new(project: &Project, query: &Query, found: &QueryAnswers) -> Answers {
        Answers::with_remarks(project, query, found, &Remarks::default(), &[])
    }

    /// `warnings` are those that bear on the answers.
    pub fn with_remarks(
        project: &Project,
        query: &Query,
        found: &QueryAnswers,
        remarks: &Remarks,
        warnings: &[Diagnostic],
    ) -> Answers {
        let count = wording::plural(found.answers.len(), "answer");
        let outcome = match (&found.status, &found.stop) {
            (status @ (Status::Floundered(_) | Status::Invalid(_)), _) => {
                remarks::fault(project, status, &remarks.culprits).unwrap_or_default()
            }
            (Status::Unrepairable, _) if project.program.mode == Mode::Database => {
                "no repair exists".to_owned()
            }
            (_, Some(_)) => format!("stopped after {count}"),
            _ if !found.complete => format!("at least {count}"),
            _ if found.answers.is_empty() => "no answer".to_owned(),
            _ => count,
        };
        let lines = found.answers.iter().map(|answer| line(project, query, answer)).collect();
        let reason = found.stop.as_ref().map(Stop::to_string);
        let remarks = remarks::lines(remarks, warnings, reason.is_some());
        Answers { stale: false, outcome, lines, reason, remarks }
    }

    /// What must be said with the answers, a line each.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The outcome and then each answer, with `separator` between the answers.
    pub fn text(&self, separator: &str) -> String {
        let stale = if self.stale { "stale: " } else { "" };
        let mut text = format!("{stale}{}", self.outcome);
        if !self.lines.is_empty() {
            text.extend([":", separator.trim_start_matches(';'), &self.lines.join(separator)]);
        }
        if let Some(reason) = &self.reason {
            text.extend([separator, reason]);
        }
        text
    }
}

fn line(project: &Project, query: &Query, answer: &QueryAnswer) -> String {
    let solution = &answer.solution;
    let printer = project.program.printer(&solution.variables, Notation::Unicode);
    let names = query.answer.iter().map(|variable| &query.clause.variables[variable.index()].name);
    let bindings: Vec<String> = names
        .zip(&answer.bindings)
        .map(|(name, term)| (name, printer.term(term)))
        .filter(|(name, value)| *name != value)
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    let mut line = if bindings.is_empty() { "yes".to_owned() } else { bindings.join(", ") };
    if solution.size() > 0 {
        line +=
            &format!(" if we {}", wording::repair(project, solution, &[], Notation::Unicode, 20));
    } else if !solution.conditions.is_empty() {
        line +=
            &format!(" where {}", solution.condition_summary(&project.program, Notation::Unicode));
    }
    match answer.support {
        None => line,
        Some(Support { certain: true, .. }) => line + " (certain)",
        Some(Support { share: None, .. }) => line + " (possible)",
        Some(Support { share: Some(share), .. }) => {
            let majority = if share > 0.5 { ", majority" } else { "" };
            format!("{line} (possible{majority}, {:.0}%)", (share * 100.0).clamp(1.0, 99.0))
        }
    }
}

#[cfg(test)]
mod tests {
    use alp_solver::Settings;

    use super::*;
    use crate::repairs::tests::solved;

    fn shown(text: &str, stop: Option<Stop>) -> String {
        let repairs = solved(text);
        let (project, query) = (repairs.project(), &repairs.project().program.queries[0]);
        let found = alp_solver::query(&project.program, query, &Settings::default());
        Answers::new(project, query, &QueryAnswers { stop, ..found }).text("; ")
    }

    #[test]
    fn the_answers_come_before_the_reason_for_a_stop() {
        let stop = Some(Stop::Limit("a long reason".to_owned()));
        assert_eq!(shown("p(a). ?- p(X).", None), "1 answer: X = a (certain)");
        assert_eq!(
            shown("p(a). ?- p(X).", stop),
            "stopped after 1 answer: X = a (certain); a long reason"
        );
    }

    #[test]
    fn a_variable_without_a_value_is_not_equated_with_itself() {
        assert_eq!(shown("#abducible a/1. ?- a(X).", None), "1 answer: yes if we assume a(X)");
    }
}
