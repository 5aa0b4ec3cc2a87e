//! Diagnostics in the protocol's form.
//!
//! Hundreds of violations go out again at every keystroke. So they are written straight as JSON,
//! and the addresses that they share are written only once.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::LazyLock;

use alp_ide::pages;
use alp_theory::{Diagnostic, Location, Severity};
use lsp_types::{DiagnosticSeverity, Range, Url};
use serde::Serialize;
use serde_json::json;

use crate::lsp::state::snapshot::Snapshot;

pub(crate) struct Encoder<'a> {
    snapshot: &'a Snapshot,
    /// By file, in JSON.
    uris: Vec<Option<String>>,
    /// The fields that follow from a code.
    by_code: HashMap<&'static str, String>,
}

impl Encoder<'_> {
    pub(crate) fn new(snapshot: &Snapshot) -> Encoder<'_> {
        let uris = snapshot.addresses.iter().map(|it| Some(json!(it.as_ref()?.uri).to_string()));
        Encoder { snapshot, uris: uris.collect(), by_code: HashMap::new() }
    }

    pub(crate) fn json(&mut self, diagnostic: &Diagnostic) -> Option<Vec<u8>> {
        let mut out = Vec::with_capacity(1024);
        self.write(&mut out, diagnostic).ok().map(|()| out)
    }

    /// The same as the client was sent, for a code action to refer to.
    pub(crate) fn typed(&mut self, diagnostic: &Diagnostic) -> Option<lsp_types::Diagnostic> {
        serde_json::from_slice(&self.json(diagnostic)?).ok()
    }

    fn write(&mut self, out: &mut Vec<u8>, diagnostic: &Diagnostic) -> io::Result<()> {
        let (snapshot, code) = (self.snapshot, diagnostic.code);
        let fields = self.by_code.entry(code).or_insert_with(|| code_fields(snapshot, code));
        write!(out, "{{{fields}")?;
        self.write_range(out, diagnostic.location)?;
        field(out, r#","severity":"#, &severity(diagnostic.severity))?;
        let helped =
            diagnostic.help.as_ref().map(|it| format!("{}\nhelp: {it}", diagnostic.message));
        field(out, r#","message":"#, helped.as_ref().unwrap_or(&diagnostic.message))?;
        if snapshot.support.related_information && !diagnostic.related.is_empty() {
            self.write_related(out, &diagnostic.related)?;
        }
        write!(out, "}}")
    }

    fn write_related(&self, out: &mut Vec<u8>, related: &[(Location, String)]) -> io::Result<()> {
        write!(out, r#","relatedInformation":["#)?;
        for (location, message) in related {
            if let Some(uri) = &self.uris[location.file.0 as usize] {
                write!(out, r#"{{"location":{{"uri":{uri}"#)?;
                self.write_range(out, *location)?;
                field(out, r#"},"message":"#, message)?;
                write!(out, "}},")?;
            }
        }
        out.pop_if(|last| *last == b',');
        write!(out, "]")
    }

    fn write_range(&self, out: &mut Vec<u8>, location: Location) -> io::Result<()> {
        let Range { start, end } = self.snapshot.positions(location.file).range(location.span);
        field(out, r#","range":{"start":{"line":"#, &start.line)?;
        field(out, r#","character":"#, &start.character)?;
        field(out, r#"},"end":{"line":"#, &end.line)?;
        field(out, r#","character":"#, &end.character)?;
        write!(out, "}}}}")
    }
}

fn field(out: &mut Vec<u8>, opening: &str, value: &impl Serialize) -> io::Result<()> {
    out.extend(opening.as_bytes());
    Ok(serde_json::to_writer(out, value)?)
}

fn code_fields(snapshot: &Snapshot, code: &str) -> String {
    let link = page_link(snapshot, code).map(|href| json!({"href": href}));
    let link = link.map(|link| format!(r#","codeDescription":{link}"#)).unwrap_or_default();
    format!(r#""source":"alp","code":{}{link}"#, json!(code))
}

fn severity(severity: Severity) -> DiagnosticSeverity {
    match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Information => DiagnosticSeverity::INFORMATION,
        Severity::Hint => DiagnosticSeverity::HINT,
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
