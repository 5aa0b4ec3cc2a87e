//! The open documents, and a session for each project that they make.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use alp_ide::Sources;
use alp_theory::FileId;
use lsp_types::{OptionalVersionedTextDocumentIdentifier as Address, Url};

use super::documents::Documents;
use super::relatives::Neighbourhood;
use super::serial::Serial;
use super::session::Session;
use super::settings::Settings;
use super::support::Support;
use super::version::Version;
use super::view::View;
use crate::lsp::pool::panic_message;

#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) support: Support,
    pub(crate) settings: Settings,
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) sessions: Vec<Session>,
    /// Open files whose analysis panicked, with the message.
    pub(crate) failures: Vec<(Address, String)>,
    documents: Documents,
    is_outdated: bool,
    /// The projects, by root, that met a locked database when they were last read.
    locked: Vec<PathBuf>,
}

impl Workspace {
    /// The sessions catch up at the next [`Workspace::refresh`].
    pub(crate) fn documents(&mut self) -> &mut Documents {
        self.is_outdated = true;
        &mut self.documents
    }

    pub(crate) fn is_in_doubt(&self, path: &Path) -> bool {
        self.documents.is_in_doubt(path)
    }

    /// Says whether a file has changed on disk, or may no longer be locked.
    pub(crate) fn poll(&mut self) -> bool {
        let changed = self.documents.poll() | !self.locked.is_empty();
        self.is_outdated |= changed;
        changed
    }

    pub(crate) fn refresh(&mut self) {
        if !std::mem::take(&mut self.is_outdated) {
            return;
        }
        self.failures.clear();
        let mut old = std::mem::take(&mut self.sessions);
        let locked = std::mem::take(&mut self.locked);
        for (address, sources) in self.roots() {
            let known =
                old.iter().position(|it| it.version.root() == sources.identity(Sources::ROOT));
            let known = known.map(|index| old.swap_remove(index));
            let was_locked = locked.iter().any(|root| root == sources.identity(Sources::ROOT));
            match catch_unwind(AssertUnwindSafe(|| self.session_for(sources, known, was_locked))) {
                Ok(session) => self.sessions.push(session),
                Err(panic) => self.failures.push((address, panic_message(&*panic))),
            }
        }
        let projects: Vec<&Sources> =
            self.sessions.iter().map(|it| &it.version.outline.sources).collect();
        self.documents.retain(&projects);
    }

    pub(crate) fn configure(&mut self, settings: Settings) {
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.sessions.iter_mut().for_each(|session| session.configure(settings));
        }
    }

    /// The first project that has a file.
    pub(crate) fn find(&mut self, uri: &Url) -> Option<(&mut Session, FileId)> {
        let identity = self.documents.identity_of(uri)?;
        self.sessions.iter_mut().find_map(|session| {
            let file = session.version.outline.sources.find(&identity)?;
            Some((session, file))
        })
    }

    pub(crate) fn view(&mut self, uri: &Url) -> Option<View> {
        let support = self.support;
        self.find(uri).map(|(session, file)| View::new(session, file, support))
    }

    pub(crate) fn neighbourhood(&self) -> Neighbourhood {
        Neighbourhood { documents: self.documents.copy(), folders: self.folders.clone() }
    }

    /// The session that still wants a job.
    pub(crate) fn awaiting(&mut self, job: Serial) -> Option<&mut Session> {
        self.sessions.iter_mut().find(|session| session.is_running(job))
    }

    /// The open files that no other includes. Of files that include each other, the first opened.
    fn roots(&mut self) -> Vec<(Address, Sources)> {
        let has = |outer: &Sources, inner: &Sources| outer.has_text(inner.identity(Sources::ROOT));
        let mut roots: Vec<(Address, Sources)> = vec![];
        for (address, path) in self.documents.texts() {
            let read = catch_unwind(AssertUnwindSafe(|| Sources::read(path, &self.documents)));
            match read.unwrap_or_else(|panic| Err(panic_message(&*panic))) {
                Ok(sources) if roots.iter().any(|(_, root)| has(root, &sources)) => {}
                Ok(sources) => {
                    roots.retain(|(_, root)| !has(&sources, root));
                    roots.push((address, sources));
                }
                Err(message) => self.failures.push((address, message)),
            }
        }
        roots
    }

    /// A lock passes. Until then a project keeps the rows that it has, unless its text changes.
    fn session_for(
        &mut self,
        sources: Sources,
        known: Option<Session>,
        was_locked: bool,
    ) -> Session {
        let is_current = |it: &Session| !was_locked && it.version.is_of(&sources, &self.documents);
        let mut known = known;
        if let Some(session) = known.take_if(|session| is_current(session)) {
            return session;
        }
        let version = Version::new(sources, &self.documents);
        let is_locked = version.outline.tables.is_locked();
        self.locked.extend(is_locked.then(|| version.root().to_owned()));
        let Some(mut session) = known else { return Session::new(version, self.settings) };
        if !(is_locked && session.version.has_same_buffers(&version)) {
            session.advance(version);
        }
        session
    }
}
