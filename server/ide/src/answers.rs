//! The answers to a query in words, for its lens and for the page behind that.

use alp_solver::{QueryAnswer, QueryAnswers, Status, Support};
use alp_theory::{Mode, Notation, Query};

use crate::{Project, wording};

/// It holds no places, so it stays with its query wherever edits move that.
#[derive(Clone, Debug)]
pub struct Answers {
    pub stale: bool,
    outcome: String,
    lines: Vec<String>,
}

impl Answers {
    pub fn new(project: &Project, query: &Query, found: &QueryAnswers) -> Answers {
        let count = wording::plural(found.answers.len(), "answer");
        let outcome = match (&found.status, &found.stop) {
            (Status::Floundered(fault), _) => format!("floundered: {}", fault.message),
            (Status::Invalid(fault), _) => format!("failed: {}", fault.message),
            (Status::Unrepairable, _) if project.program.mode == Mode::Database => {
                "no repair exists".to_owned()
            }
            (_, Some(stop)) => format!("stopped ({stop}) after {count}"),
            _ if !found.complete => format!("at least {count}"),
            _ if found.answers.is_empty() => "no answer".to_owned(),
            _ => count,
        };
        let lines = found.answers.iter().map(|answer| line(project, query, answer)).collect();
        Answers { stale: false, outcome, lines }
    }

    /// The outcome and then each answer, with `separator` between the answers.
    pub fn text(&self, separator: &str) -> String {
        let stale = if self.stale { "stale: " } else { "" };
        let colon = if self.lines.is_empty() { "" } else { ":" };
        let first = separator.trim_start_matches(';');
        format!("{stale}{}{colon}{first}{}", self.outcome, self.lines.join(separator))
            .trim_end()
            .to_owned()
    }
}

fn line(project: &Project, query: &Query, answer: &QueryAnswer) -> String {
    let solution = &answer.solution;
    let printer = project.program.printer(&solution.variables, Notation::Unicode);
    let names = query.answer.iter().map(|variable| &query.clause.variables[variable.index()].name);
    let bindings: Vec<String> = names
        .zip(&answer.bindings)
        .map(|(name, term)| format!("{name} = {}", printer.term(term)))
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
