//! How a command ends: its exit status, and what it prints when it has no answer.

use alp_ide::Project;
use alp_solver::{Status, Stop};
use alp_theory::Diagnostic;

use crate::cli::print::output::{Output, style};
use crate::cli::print::{excerpts, json};

/// Of several results, the greatest stands for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Answered,
    /// No repair exists, or a check found faults.
    Negative,
    Stopped,
    BadInput,
}

pub(crate) enum Failure {
    Input(String),
    /// The project has an error among these diagnostics.
    Faults(&'static Project, Vec<Diagnostic>),
    /// A write was refused over some of these, which only a JSON reply has not shown yet.
    Refused(String, Vec<alp::Diagnostic>),
    Stopped(Stop),
}

/// The form of a command's standard output: text, or JSON with this list in it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reply {
    Text,
    Diagnostics,
    Groups,
    Queries,
}

impl Exit {
    pub(crate) fn of(status: &Status, stop: Option<&Stop>) -> Exit {
        match status {
            Status::Floundered(_) | Status::Invalid(_) => Exit::BadInput,
            Status::Unrepairable => Exit::Negative,
            Status::Unknown => Exit::Stopped,
            _ if stop.is_some() => Exit::Stopped,
            _ => Exit::Answered,
        }
    }

    pub(crate) fn end_process(self) -> ! {
        std::process::exit(match self {
            Exit::Answered => 0,
            Exit::Negative => 1,
            Exit::BadInput => 2,
            Exit::Stopped => 3,
        })
    }
}

impl Failure {
    pub(crate) fn input(message: impl Into<String>) -> Failure {
        Failure::Input(message.into())
    }
}

impl From<alp::Error> for Failure {
    fn from(error: alp::Error) -> Failure {
        match error {
            alp::Error::Stopped(stop) => Failure::Stopped(stop),
            error => Failure::Input(error.to_string()),
        }
    }
}

impl Reply {
    pub(crate) fn fail(self, failure: &Failure) -> Exit {
        if self == Reply::Text {
            write_text(failure);
        } else {
            self.write_json(failure);
        }
        if matches!(failure, Failure::Stopped(_)) { Exit::Stopped } else { Exit::BadInput }
    }

    /// What a JSON reply has in place of an answer.
    pub(crate) fn empty_fields(self) -> &'static str {
        match self {
            Reply::Groups => r#", "complete": false, "count": null, "groups": []"#,
            Reply::Queries => r#", "complete": false, "queries": []"#,
            Reply::Diagnostics | Reply::Text => "",
        }
    }

    fn write_json(self, failure: &Failure) {
        let mut out = Output::stdout();
        out.push(match failure {
            Failure::Stopped(_) => r#"{"status": "unknown""#,
            _ => r#"{"status": "invalid""#,
        });
        out.push(self.empty_fields());
        let mut records = vec![];
        match failure {
            Failure::Input(message) => json::text_field(&mut out, "message", message),
            Failure::Refused(message, warnings) => {
                json::text_field(&mut out, "message", message);
                records.clone_from(warnings);
            }
            Failure::Stopped(stop) => json::stopped(&mut out, Some(stop)),
            Failure::Faults(project, faults) => records = alp::Diagnostic::all(project, faults),
        }
        json::diagnostics(&mut out, &records);
        out.push("}\n");
        out.finish(Exit::Answered);
    }
}

fn write_text(failure: &Failure) {
    let mut out = Output::stderr();
    match failure {
        Failure::Input(message) | Failure::Refused(message, _) => {
            out.headed(style::BAD, "error", message)
        }
        Failure::Stopped(stop) => out.headed(style::NOTICE, "stopped", &stop.to_string()),
        Failure::Faults(project, faults) => excerpts::write_all(&mut out, project, faults),
    }
    out.finish(Exit::Answered);
}
