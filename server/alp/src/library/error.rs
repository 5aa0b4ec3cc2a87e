//! Why a call gave no answer.

use std::fmt;
use std::path::PathBuf;

use crate::{Diagnostic, Severity, Stop};

/// Why a call gave no answer. That no repair exists is an answer: see [`crate::Status`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The root file cannot be read.
    Unreadable { path: PathBuf, message: String },
    /// The project has an error. Its warnings are listed too.
    Faulty(Vec<Diagnostic>),
    /// The call does not fit the project, as the criterion `none` does not fit a database.
    Usage(String),
    /// The [`crate::Control`] was cancelled, or ran out of time.
    Stopped(Stop),
    /// These warnings say that the project is not read as it was meant. See [`crate::Choices::force`].
    Misread(Vec<Diagnostic>),
    /// The [`crate::Choices`] leave a conflict open, or name what is not there.
    Choice(String),
    /// The repair cannot be put into the files as it is, or failed the check before writing.
    Refused(String),
    /// A file has changed or cannot be written. The message says whether anything was written.
    Write(String),
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Unreadable { message, .. }
            | Error::Usage(message)
            | Error::Choice(message)
            | Error::Refused(message)
            | Error::Write(message) => out.write_str(message),
            Error::Misread(warnings) => write!(
                out,
                "nothing is written, since the file is likely not read as it was meant ({})",
                alp_ide::wording::plural(warnings.len(), "warning")
            ),
            Error::Faulty(found) => match found.iter().find(|it| it.severity == Severity::Error) {
                Some(first) => first.fmt(out),
                None => out.write_str("the project has an error"),
            },
            Error::Stopped(stop) => write!(out, "stopped: {stop}"),
        }
    }
}

impl std::error::Error for Error {}
