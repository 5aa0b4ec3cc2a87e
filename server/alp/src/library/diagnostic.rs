//! A diagnostic that stands by itself, with paths and lines.

use std::fmt;
use std::path::{Path, PathBuf};

use alp_solver::Remarks;
use alp_theory::Location;
use serde::{Serialize, Serializer};

use crate::Severity;

/// An error, a warning or a note. It serialises as in `alp check --format json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    #[serde(flatten)]
    pub place: Place,
    #[serde(serialize_with = "severity")]
    pub severity: Severity,
    /// Such as `violation`. Each has a page in the manual.
    pub code: &'static str,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub related: Vec<Related>,
}

/// Another place that a [`Diagnostic`] concerns.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Related {
    #[serde(flatten)]
    pub place: Place,
    pub message: String,
}

/// Lines and columns count from 1, and a column is a character.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Place {
    #[serde(serialize_with = "path")]
    pub file: PathBuf,
    pub line: u32,
    pub column: u32,
}

impl Diagnostic {
    /// From the diagnostics of the crates below, whose places are byte offsets into a project.
    pub fn all(project: &alp_ide::Project, found: &[alp_theory::Diagnostic]) -> Vec<Diagnostic> {
        let place = |location: Location| {
            let (line, column) = project.line_column(location);
            Place { file: project.sources.path(location.file).to_owned(), line, column }
        };
        let related = |(at, message): &(Location, String)| Related {
            place: place(*at),
            message: message.clone(),
        };
        let resolved = |diagnostic: &alp_theory::Diagnostic| Diagnostic {
            place: place(diagnostic.location),
            severity: diagnostic.severity,
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            help: diagnostic.help.clone(),
            related: diagnostic.related.iter().map(related).collect(),
        };
        found.iter().map(resolved).collect()
    }
}

/// `staff.alp:9:16: warning[floundering]: ...`
impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Place { file, line, column } = &self.place;
        let (file, severity) = (file.display(), alp_ide::wording::severity(self.severity));
        write!(out, "{file}:{line}:{column}: {severity}[{}]: {}", self.code, self.message)
    }
}

/// The rules that an answer rests on, and what made a search slow if it was stopped.
pub(super) fn notes(remarks: &Remarks, has_stopped: bool) -> Vec<alp_theory::Diagnostic> {
    let note =
        |code, at, message| alp_theory::Diagnostic::new(Severity::Information, code, at, message);
    let slow =
        remarks.declined.iter().filter(|_| has_stopped).filter_map(|it| {
            Some(note("slow-search", it.location?, alp_ide::wording::declined(it)))
        });
    let caveats = remarks.caveats.iter();
    caveats.map(|it| note(it.kind.code(), it.location, it.message.clone())).chain(slow).collect()
}

fn severity<S: Serializer>(severity: &Severity, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(alp_ide::wording::severity(*severity))
}

/// A path need not be UTF-8, but JSON must.
fn path<S: Serializer>(path: &Path, out: S) -> Result<S::Ok, S::Error> {
    out.collect_str(&path.display())
}
