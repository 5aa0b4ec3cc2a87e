//! What is wrong, where, and how to mend it.

use alp_syntax::{Span, TextEdit};

/// A text or data file. The caller gives out the numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: &'static str,
    pub location: Location,
    pub message: String,
    /// A few words that stand under the marked text.
    pub label: Option<String>,
    pub help: Option<String>,
    pub related: Vec<(Location, String)>,
    pub fixes: Vec<Fix>,
}

/// Edits to one file.
#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub title: String,
    pub file: FileId,
    pub edits: Vec<TextEdit>,
}

impl Diagnostic {
    pub fn new(
        severity: Severity,
        code: &'static str,
        location: Location,
        message: impl Into<String>,
    ) -> Diagnostic {
        let message = message.into();
        Diagnostic {
            severity,
            code,
            location,
            message,
            label: None,
            help: None,
            related: vec![],
            fixes: vec![],
        }
    }

    pub fn error(code: &'static str, location: Location, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, location, message)
    }

    pub fn warning(
        code: &'static str,
        location: Location,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::new(Severity::Warning, code, location, message)
    }

    pub fn with_label(self, label: impl Into<String>) -> Diagnostic {
        Diagnostic { label: Some(label.into()), ..self }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn with_related(mut self, location: Location, message: impl Into<String>) -> Diagnostic {
        self.related.push((location, message.into()));
        self
    }

    /// Adds a fix that edits the diagnostic's own file.
    pub fn with_fix(mut self, title: impl Into<String>, edits: Vec<TextEdit>) -> Diagnostic {
        self.fixes.push(Fix { title: title.into(), file: self.location.file, edits });
        self
    }
}
