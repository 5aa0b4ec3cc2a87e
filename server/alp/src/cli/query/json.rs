//! Query answers as JSON, written as they are found: a million of them are never held at once.

use alp_ide::wording;
use alp_solver::{QueryAnswer, QueryAnswers, Remarks, Settings, Status, Support};
use alp_theory::{Diagnostic, Notation, Query, Term};

use super::holds;
use crate::cli::input::Job;
use crate::cli::print::output::Output;
use crate::cli::print::{json, progress};
use crate::cli::process::watchdog::{Phase, Watch};

pub(super) struct Stream<'a> {
    out: &'a mut Output,
    job: &'a Job,
    watch: &'a Watch,
    queries: usize,
    printing: bool,
    /// Whether there was time to write every answer that was found.
    whole: bool,
    complete: bool,
    /// Reused for each term.
    text: String,
}

impl<'a> Stream<'a> {
    /// The opening stays in the buffer until answers follow, so a stop before then can replace it.
    pub(super) fn open(out: &'a mut Output, job: &'a Job, watch: &'a Watch) -> Stream<'a> {
        out.push(r#"{"queries": ["#);
        let text = String::new();
        Stream { out, job, watch, queries: 0, printing: false, whole: true, complete: true, text }
    }

    /// Solves a query and writes its answers.
    pub(super) fn answer(
        &mut self,
        query: &Query,
        settings: &Settings<'_>,
    ) -> (QueryAnswers, Remarks) {
        self.out.push(if self.queries == 0 { "\n {\"query\": " } else { ",\n {\"query\": " });
        self.queries += 1;
        json::string(self.out, &query.text);
        self.out.push(r#", "answers": ["#);

        let (job, terminal) = (self.job, self.out.terminal);
        let mut first = true;
        let mut write = |answer: &QueryAnswer| {
            self.write(query, answer, std::mem::replace(&mut first, false));
        };
        let mut solve = |settings: &Settings<'_>| {
            alp_solver::query_with_remarks(&job.project.program, query, settings, &mut write)
        };
        // On a terminal, a progress bar would be drawn among the answers.
        let (found, remarks) = match terminal {
            true => solve(settings),
            false => progress::with_settings(settings, solve),
        };
        found.answers.iter().for_each(write);

        self.out.push("]");
        let ranges = alp::Range::all(&job.project.program, query, &remarks);
        if !ranges.is_empty() {
            self.out.push(r#", "ranges": "#);
            json::list(self.out, &ranges, write_range);
        }
        self.complete &= found.complete;
        json::complete(self.out, found.complete && self.whole);
        json::stopped(self.out, found.stop.as_ref());
        self.out.push("}");
        (found, remarks)
    }

    /// Whether there was time to write it all.
    pub(super) fn close(self, status: &Status, diagnostics: &[Diagnostic]) -> bool {
        self.out.push("]");
        json::text_field(self.out, "status", wording::status(status));
        json::complete(self.out, self.complete && self.whole);
        json::diagnostics(self.out, &alp::Diagnostic::all(self.job.project, diagnostics));
        self.out.push("}\n");
        self.whole
    }

    fn write(&mut self, query: &Query, answer: &QueryAnswer, first: bool) {
        if !std::mem::replace(&mut self.printing, true) {
            self.watch.enter(Phase::Printing);
        }
        self.whole &= !self.watch.overdue();
        if !self.whole || self.out.closed() {
            return;
        }
        let (out, program) = (&mut *self.out, &self.job.project.program);
        out.push(if first { "\n  {\"bindings\": {" } else { ",\n  {\"bindings\": {" });
        for (index, (id, term)) in query.answer.iter().zip(&answer.bindings).enumerate() {
            out.push(if index == 0 { "" } else { ", " });
            json::string(out, &query.clause.variables[id.index()].name);
            out.push(": ");
            self.text.clear();
            match term {
                Term::Symbol(symbol) => program.write_value(&mut self.text, (*symbol).into()),
                _ => {
                    self.text +=
                        &program.printer(&answer.solution.variables, Notation::Ascii).term(term)
                }
            }
            json::string(out, &self.text);
        }
        out.push("}, ");
        match answer.support {
            None => json::changes(out, program, &answer.solution),
            Some(Support { certain: true, share: Some(1.0) }) => {
                out.push(r#""holds": "certain", "share": 1.0"#);
            }
            Some(support) => {
                let share = serde_json::Value::from(support.share);
                out.push(&format!(r#""holds": "{}", "share": {share}"#, holds(support)));
            }
        }
        if answer.support.is_some() && !answer.solution.conditions.is_empty() {
            json::conditions(out, program, &answer.solution);
        }
        out.push("}");
    }
}

fn write_range(out: &mut Output, range: &alp::Range) {
    out.push("\n  {\"variable\": ");
    json::string(out, &range.variable);
    out.push(r#", "bindings": {"#);
    for (index, (name, value)) in range.bindings.iter().enumerate() {
        out.push(if index == 0 { "" } else { ", " });
        json::string(out, name);
        out.push(": ");
        json::string(out, value);
    }
    out.push("}");
    json::text_field(out, "least", &range.least);
    json::text_field(out, "greatest", &range.greatest);
    out.push("}");
}
