//! A session's diagnostics at the present moment, and their form in the protocol.

use std::path::PathBuf;
use std::sync::LazyLock;

use alp_ide::pages;
use alp_theory::{Diagnostic, Severity};
use lsp_types::{
    CodeDescription, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, Url,
};

use super::session::Session;
use super::snapshot::Snapshot;

/// Until the check of the present edition is done, what the last one found stays in its place,
/// except where the text has been edited.
pub(super) fn current(session: &Session) -> Vec<Diagnostic> {
    let edition = &session.edition;
    let mut found = match &session.checked {
        Some(checked) if checked.edition == edition.serial => checked.diagnostics.clone(),
        Some(checked) if session.check.is_some() => {
            let late = checked.late.iter().map(|&index| &checked.diagnostics[index]);
            let moved = late.filter_map(|diagnostic| checked.drift.map_diagnostic(diagnostic));
            edition.diagnostics.iter().cloned().chain(moved).collect()
        }
        _ => edition.diagnostics.clone(),
    };
    if let Some(shown) = session.shown.as_ref().filter(|_| shows_findings(session)) {
        for finding in shown.findings.iter().filter_map(|it| shown.repairs.drift.map_diagnostic(it))
        {
            let is_same = |known: &Diagnostic| {
                (known.code, known.location) == (finding.code, finding.location)
            };
            if !found.iter().any(is_same) {
                found.push(finding);
            }
        }
    }
    found.sort_by_key(|diagnostic| diagnostic.location);
    found
}

/// The findings of a stale solve stay only for the moment in which the next is expected.
pub(super) fn shows_findings(session: &Session) -> bool {
    session.shown.as_ref().is_some_and(|shown| {
        !shown.findings.is_empty() && (!shown.repairs.stale || session.settles_at().is_some())
    })
}

pub(super) fn convert(snapshot: &Snapshot, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let mut message = diagnostic.message.clone();
    message.extend(diagnostic.help.iter().flat_map(|help| ["\nhelp: ", help]));
    let related = diagnostic.related.iter().filter_map(|(location, message)| {
        Some(DiagnosticRelatedInformation {
            location: snapshot.location(*location)?,
            message: message.clone(),
        })
    });
    let has_related = snapshot.support.related_information && !diagnostic.related.is_empty();
    lsp_types::Diagnostic {
        range: snapshot.positions(diagnostic.location.file).range(diagnostic.location.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(diagnostic.code.to_owned())),
        code_description: page_link(snapshot, diagnostic.code).map(|href| CodeDescription { href }),
        source: Some("alp".to_owned()),
        message,
        related_information: has_related.then(|| related.collect()),
        ..lsp_types::Diagnostic::default()
    }
}

/// An address that the client resolves through the server, or else the manual beside the binary.
fn page_link(snapshot: &Snapshot, code: &str) -> Option<Url> {
    static MANUAL: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
        let binary = std::env::current_exe().and_then(std::fs::canonicalize).ok()?;
        let is_ours =
            |docs: &PathBuf| docs.join(pages::DIAGNOSTICS).is_file() && docs.join("lints").is_dir();
        binary.ancestors().skip(1).take(3).map(|folder| folder.join("docs")).find(is_ours)
    });
    if snapshot.support.documents {
        return Url::parse(&format!("alp:/diagnostics/{code}.md")).ok();
    }
    let (file, anchor) = pages::place(code);
    let mut link = Url::from_file_path(MANUAL.as_ref()?.join(file)).ok()?;
    link.set_fragment(anchor);
    Some(link)
}
