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
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Unreadable { message, .. } | Error::Usage(message) => out.write_str(message),
            Error::Faulty(found) => match found.iter().find(|it| it.severity == Severity::Error) {
                Some(first) => first.fmt(out),
                None => out.write_str("the project has an error"),
            },
            Error::Stopped(stop) => write!(out, "stopped: {stop}"),
        }
    }
}

impl std::error::Error for Error {}
