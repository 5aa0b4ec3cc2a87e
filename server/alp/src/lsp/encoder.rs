//! Diagnostics in the protocol's form.
//!
//! Hundreds of violations go out again at every keystroke. So they are written straight from
//! borrowed parts, and the addresses that they share are written only once.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::LazyLock;

use alp_ide::pages;
use alp_theory::{Diagnostic, Location, Severity};
use lsp_types::{CodeDescription, DiagnosticSeverity, Range, Url};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::snapshot::Snapshot;

pub(super) struct Encoder<'a> {
    snapshot: &'a Snapshot,
    /// By file.
    uris: Vec<Option<Box<RawValue>>>,
    /// By code.
    pages: HashMap<&'static str, Option<Box<RawValue>>>,
    buffer: Vec<u8>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Encoded<'a> {
    range: Range,
    severity: DiagnosticSeverity,
    code: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    code_description: Option<&'a RawValue>,
    source: &'a str,
    message: Cow<'a, str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related_information: Vec<Related<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    location: Place<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Place<'a> {
    uri: &'a RawValue,
    range: Range,
}

impl Encoder<'_> {
    pub(super) fn new(snapshot: &Snapshot) -> Encoder<'_> {
        let uris = snapshot.addresses.iter().map(|it| to_raw_value(&it.as_ref()?.uri).ok());
        Encoder { snapshot, uris: uris.collect(), pages: HashMap::new(), buffer: vec![] }
    }

    pub(super) fn json(&mut self, diagnostic: &Diagnostic) -> Option<&[u8]> {
        let Encoder { snapshot, uris, pages, buffer } = self;
        let range = |location: Location| snapshot.positions(location.file).range(location.span);
        let related = diagnostic.related.iter().filter(|_| snapshot.support.related_information);
        let related = related.filter_map(|&(at, ref message)| {
            let location = Place { uri: uris[at.file.0 as usize].as_deref()?, range: range(at) };
            Some(Related { location, message })
        });
        let page = pages.entry(diagnostic.code).or_insert_with(|| {
            to_raw_value(&CodeDescription { href: page_link(snapshot, diagnostic.code)? }).ok()
        });
        let encoded = Encoded {
            range: range(diagnostic.location),
            severity: severity(diagnostic.severity),
            code: diagnostic.code,
            code_description: page.as_deref(),
            source: "alp",
            message: match &diagnostic.help {
                Some(help) => format!("{}\nhelp: {help}", diagnostic.message).into(),
                None => Cow::from(&diagnostic.message),
            },
            related_information: related.collect(),
        };
        buffer.clear();
        serde_json::to_writer(&mut *buffer, &encoded).ok()?;
        Some(buffer)
    }

    /// The same as the client was sent, for a code action to refer to.
    pub(super) fn typed(&mut self, diagnostic: &Diagnostic) -> Option<lsp_types::Diagnostic> {
        serde_json::from_slice(self.json(diagnostic)?).ok()
    }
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
