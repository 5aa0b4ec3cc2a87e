//! One version of a project's files. Its outline is made at once, and the whole of it on demand.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use alp_ide::{Project, Sources, diagnostics};
use alp_syntax::Parse;
use alp_theory::{Diagnostic, FileId};
use lsp_types::OptionalVersionedTextDocumentIdentifier as Address;
use tracing::info;

use super::documents::Documents;
use super::serial::Serial;
use super::snapshot::{ClientLines, Snapshot};
use super::support::Support;

/// In bytes of text. The size of a database is not known, so it counts as more.
const SMALL: usize = 64 << 10;

pub(crate) struct Version {
    pub(crate) serial: Serial,
    pub(crate) outline: Arc<Project>,
    /// Those that need no facts.
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) addresses: Arc<[Option<Address>]>,
    contents: Vec<(PathBuf, Serial)>,
    client_lines: ClientLines,
    full: OnceLock<Arc<Project>>,
    warnings: OnceLock<Vec<Diagnostic>>,
}

impl Version {
    pub(crate) fn new(sources: Sources, documents: &Documents) -> Version {
        let (contents, start) = (contents(&sources, documents), Instant::now());
        let addresses = sources.ids().map(|id| documents.address(sources.path(id))).collect();
        let client_lines = sources.ids().map(|_| OnceLock::new()).collect();
        let outline = Arc::new(Project::outline(sources, documents));
        let (serial, diagnostics) = (Serial::next(), diagnostics::without_violations(&outline));
        let (files, locked) = (contents.len(), outline.tables.is_locked());
        info!(version = ?serial, files, locked, time = ?start.elapsed(), "outline built");
        Version {
            serial,
            diagnostics,
            outline,
            addresses,
            contents,
            client_lines,
            full: OnceLock::new(),
            warnings: OnceLock::new(),
        }
    }

    /// Its cost grows with the facts, so it is for other threads than the one that reads edits.
    pub(crate) fn full(&self) -> &Arc<Project> {
        self.full.get_or_init(|| Arc::new(self.outline.with_facts()))
    }

    /// The errors and warnings that must come with an answer. They need the facts too.
    pub(crate) fn warnings(&self) -> &[Diagnostic] {
        self.warnings.get_or_init(|| diagnostics::with_answer(self.full()))
    }

    pub(crate) fn full_if_built(&self) -> Option<&Arc<Project>> {
        self.full.get()
    }

    pub(crate) fn snapshot(&self, file: FileId, support: Support) -> Snapshot {
        let (project, facts) = (self.outline.clone(), self.full_if_built().cloned());
        let (addresses, client_lines) = (self.addresses.clone(), self.client_lines.clone());
        Snapshot { project, facts, file, support, addresses, client_lines }
    }

    /// Whether its facts take no time worth avoiding.
    pub(crate) fn is_small(&self) -> bool {
        let size = |id| match self.outline.text(id).len() {
            0 if self.outline.sources.parse(id).is_none() => SMALL + 1,
            bytes => bytes,
        };
        self.outline.sources.ids().map(size).sum::<usize>() <= SMALL
    }

    pub(crate) fn root(&self) -> &Path {
        self.outline.sources.identity(Sources::ROOT)
    }

    pub(crate) fn is_of(&self, sources: &Sources, documents: &Documents) -> bool {
        self.contents == contents(sources, documents)
    }

    pub(crate) fn serial_of(&self, path: &Path) -> Option<Serial> {
        self.contents.iter().find(|(known, _)| known == path).map(|&(_, serial)| serial)
    }

    /// Whether the client has shown us its buffer of a file.
    pub(crate) fn is_open(&self, file: FileId) -> bool {
        self.addresses[file.0 as usize].as_ref().is_some_and(|address| address.version.is_some())
    }

    pub(crate) fn data_files(&self) -> impl Iterator<Item = FileId> {
        self.outline.sources.ids().filter(|&id| self.outline.sources.parse(id).is_none())
    }

    /// To open a table in the editor changes no row, nor does a write to another table of a database.
    pub(crate) fn has_same_data(&self, other: &Version) -> bool {
        // A lock comes and goes with no change to the file.
        let were_read = !self.outline.tables.is_locked() && !other.outline.tables.is_locked();
        let is_same = |(ours, theirs): (FileId, FileId)| {
            let path = self.outline.sources.path(ours);
            path == other.outline.sources.path(theirs)
                && (were_read && self.serial_of(path) == other.serial_of(path)
                    || self.outline.has_same_rows(ours, &other.outline, theirs))
        };
        self.data_files().count() == other.data_files().count()
            && self.data_files().zip(other.data_files()).all(is_same)
    }

    /// Whether the two differ in nothing but layout and comments.
    pub(crate) fn has_same_meaning(&self, other: &Version) -> bool {
        self.agrees_with(other, Parse::same_meaning)
    }

    /// Whether an edit that was made for one fits the other.
    pub(crate) fn has_same_contents(&self, other: &Version) -> bool {
        self.agrees_with(other, |ours, theirs| ours.text() == theirs.text())
    }

    /// Whether the two differ at most in tables that no editor holds.
    pub(crate) fn has_same_buffers(&self, other: &Version) -> bool {
        let is_same = |id| {
            let path = self.outline.sources.path(id);
            self.outline.sources.parse(id).is_none()
                || self.serial_of(path) == other.serial_of(path)
        };
        self.addresses == other.addresses && self.outline.sources.ids().all(is_same)
    }

    fn agrees_with(&self, other: &Version, agree: fn(&Parse, &Parse) -> bool) -> bool {
        let (ours, theirs) = (&self.outline.sources, &other.outline.sources);
        let is_same = |id| match (ours.parse(id), theirs.parse(id)) {
            (Some(ours), Some(theirs)) => Arc::ptr_eq(ours, theirs) || agree(ours, theirs),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        };
        ours.dependencies().eq(theirs.dependencies())
            && ours.ids().eq(theirs.ids())
            && self.has_same_data(other)
            && ours.ids().all(is_same)
    }
}

fn contents(sources: &Sources, documents: &Documents) -> Vec<(PathBuf, Serial)> {
    sources.dependencies().map(|path| (path.to_owned(), documents.serial(path))).collect()
}
