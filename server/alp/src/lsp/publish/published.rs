//! The diagnostics that the client has, and which files' have changed.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use alp_ide::Sources;
use lsp_types::{Diagnostic, OptionalVersionedTextDocumentIdentifier as Address, Range, Url};
use serde_json::json;

use super::diagnostics;
use super::encoder::Encoder;
use crate::lsp::state::serial::Serial;
use crate::lsp::state::session::Session;
use crate::lsp::state::support::Support;
use crate::lsp::state::workspace::Workspace;

#[derive(Default)]
pub(crate) struct Published {
    /// The diagnostics of each session, for each of its files.
    sessions: Vec<(Basis, Vec<File>)>,
    failures: Vec<(Address, String)>,
    sent: BTreeMap<Url, File>,
}

#[derive(Clone, PartialEq)]
struct File {
    uri: Url,
    version: Option<i32>,
    /// Each in JSON, the form in which it is compared and sent.
    diagnostics: Vec<Arc<[u8]>>,
}

/// What a session's diagnostics depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Basis {
    version: Serial,
    running_check: Option<Serial>,
    findings: Option<Serial>,
}

impl Published {
    /// Sends the parameters for every file whose diagnostics or version differ from what the client has.
    pub(crate) fn update(&mut self, workspace: &Workspace, send: impl Fn(&[u8])) {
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

    pub(crate) fn has_version(&self, version: Serial) -> bool {
        self.sessions.iter().any(|(basis, _)| basis.version == version)
    }

    /// A file that two projects include has the diagnostics of both.
    fn merged(&self) -> BTreeMap<Url, File> {
        let failures = self.failures.iter().map(|(address, message)| {
            let failure = json!(Diagnostic::new_simple(Range::default(), message.clone()));
            File { diagnostics: vec![failure.to_string().as_bytes().into()], ..File::at(address) }
        });
        let mut merged: BTreeMap<Url, File> = BTreeMap::new();
        for mut file in self.sessions.iter().flat_map(|(_, files)| files).cloned().chain(failures) {
            match merged.get_mut(&file.uri) {
                Some(known) => {
                    let texts: HashSet<&Arc<[u8]>> = known.diagnostics.iter().collect();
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

    fn json(&self) -> Vec<u8> {
        let version = self.version.map(|it| format!(r#""version":{it},"#)).unwrap_or_default();
        let opening = format!(r#"{{"uri":{},{version}"diagnostics":["#, json!(self.uri));
        [opening.as_bytes(), &self.diagnostics.join(&b','), b"]}"].concat()
    }
}

impl Basis {
    fn of(session: &Session) -> Basis {
        let findings = session.shown.as_ref().filter(|_| diagnostics::shows_findings(session));
        Basis {
            version: session.version.serial,
            running_check: session.check.as_ref().map(|running| running.serial),
            findings: findings.map(|shown| shown.result),
        }
    }
}

fn files_of(session: &Session, support: Support) -> Vec<File> {
    let snapshot = session.version.snapshot(Sources::ROOT, support);
    let mut encoder = Encoder::new(&snapshot);
    let mut files: Vec<_> = snapshot.addresses.iter().map(|it| it.as_ref().map(File::at)).collect();
    for diagnostic in diagnostics::current(session) {
        if let Some(file) = &mut files[diagnostic.location.file.0 as usize] {
            file.diagnostics.extend(encoder.json(&diagnostic).map(Arc::from));
        }
    }
    files.into_iter().flatten().collect()
}
