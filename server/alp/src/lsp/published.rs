//! The diagnostics that the client has, and which files' have changed.
//!
//! Hundreds of violations go out again at every keystroke, so each is written as JSON just once,
//! and is compared and sent in that form.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use alp_ide::Sources;
use lsp_types::{Diagnostic, OptionalVersionedTextDocumentIdentifier as Address, Range, Url};
use serde_json::json;

use super::diagnostics;
use super::serial::Serial;
use super::session::Session;
use super::support::Support;
use super::view::View;
use super::workspace::Workspace;

#[derive(Default)]
pub(super) struct Published {
    /// The diagnostics of each session, for each of its files.
    sessions: Vec<(Basis, Vec<File>)>,
    failures: Vec<(Address, String)>,
    sent: BTreeMap<Url, File>,
}

#[derive(Clone, PartialEq)]
struct File {
    uri: Url,
    version: Option<i32>,
    /// Each in JSON.
    diagnostics: Vec<Arc<str>>,
}

/// What a session's diagnostics depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Basis {
    edition: Serial,
    running_check: Option<Serial>,
    findings: Option<Serial>,
}

impl Published {
    /// Sends the parameters for every file whose diagnostics or version differ from what the client has.
    pub(super) fn update(&mut self, workspace: &Workspace, send: impl Fn(&str)) {
        let bases: Vec<Basis> = workspace.sessions.iter().map(Basis::of).collect();
        let is_known = bases.iter().eq(self.sessions.iter().map(|(basis, _)| basis));
        if is_known && self.failures == workspace.failures {
            return;
        }
        let mut known: HashMap<Basis, _> = self.sessions.drain(..).collect();
        for (basis, session) in bases.into_iter().zip(&workspace.sessions) {
            let files =
                known.remove(&basis).unwrap_or_else(|| files_of(session, workspace.support));
            self.sessions.push((basis, files));
        }
        self.failures.clone_from(&workspace.failures);
        let merged = self.merged();
        let mut old = std::mem::replace(&mut self.sent, merged);
        for file in self.sent.values() {
            let had = old.remove(&file.uri).unwrap_or_else(|| File::empty(file.uri.clone()));
            if had != *file {
                send(&file.json());
            }
        }
        old.into_keys().for_each(|uri| send(&File::empty(uri).json()));
    }

    pub(super) fn has_edition(&self, edition: Serial) -> bool {
        self.sessions.iter().any(|(basis, _)| basis.edition == edition)
    }

    /// A file that two projects include has the diagnostics of both.
    fn merged(&self) -> BTreeMap<Url, File> {
        let failures = self.failures.iter().map(|(address, message)| {
            let mut file = File::at(address);
            file.push(&Diagnostic::new_simple(Range::default(), message.clone()));
            file
        });
        let mut merged: BTreeMap<Url, File> = BTreeMap::new();
        for mut file in self.sessions.iter().flat_map(|(_, files)| files).cloned().chain(failures) {
            match merged.get_mut(&file.uri) {
                Some(known) => {
                    let texts: HashSet<&Arc<str>> = known.diagnostics.iter().collect();
                    file.diagnostics.retain(|diagnostic| !texts.contains(diagnostic));
                    known.diagnostics.append(&mut file.diagnostics);
                }
                None => drop(merged.insert(file.uri.clone(), file)),
            }
        }
        merged
    }
}

impl File {
    fn empty(uri: Url) -> File {
        File { uri, version: None, diagnostics: vec![] }
    }

    fn at(address: &Address) -> File {
        File { version: address.version, ..File::empty(address.uri.clone()) }
    }

    fn push(&mut self, diagnostic: &Diagnostic) {
        self.diagnostics.extend(serde_json::to_string(diagnostic).map(Arc::from));
    }

    fn json(&self) -> String {
        let version = self.version.map(|it| format!(r#""version":{it},"#)).unwrap_or_default();
        let (uri, diagnostics) = (json!(self.uri), self.diagnostics.join(","));
        format!(r#"{{"uri":{uri},{version}"diagnostics":[{diagnostics}]}}"#)
    }
}

impl Basis {
    fn of(session: &Session) -> Basis {
        let findings = session.shown.as_ref().filter(|_| diagnostics::shows_findings(session));
        Basis {
            edition: session.edition.serial,
            running_check: session.check.as_ref().map(|running| running.serial),
            findings: findings.map(|shown| shown.result),
        }
    }
}

fn files_of(session: &Session, support: Support) -> Vec<File> {
    let snapshot = View::new(session, Sources::ROOT, support).snapshot;
    let mut files: Vec<_> = snapshot.addresses.iter().map(|it| it.as_ref().map(File::at)).collect();
    for diagnostic in diagnostics::current(session) {
        if let Some(file) = &mut files[diagnostic.location.file.0 as usize] {
            file.push(&diagnostics::convert(&snapshot, &diagnostic));
        }
    }
    files.into_iter().flatten().collect()
}
