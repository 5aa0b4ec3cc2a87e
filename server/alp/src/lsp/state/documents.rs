//! The files as the server sees them: the client's buffers, and the disk for all the rest.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use alp_data::Stamp;
use alp_ide::tables::TableCache;
use alp_ide::{Disk, Files, Sources};
use alp_syntax::{Difference, Parse};
use lsp_types::{
    DidChangeTextDocumentParams, OptionalVersionedTextDocumentIdentifier as Address,
    TextDocumentItem, Url,
};
use ropey::Rope;

use super::serial::Serial;
use super::support::Support;
use crate::lsp::position::has_lone_cr;

pub(crate) struct Documents {
    /// Where a document that has no path is taken to be.
    pub(crate) folder: PathBuf,
    tables: Arc<TableCache>,
    buffers: Vec<Buffer>,
    disk: Mutex<HashMap<PathBuf, Saved>>,
}

#[derive(Clone)]
struct Buffer {
    uri: Url,
    version: i32,
    path: PathBuf,
    identity: PathBuf,
    is_data: bool,
    rope: Rope,
    /// Now or at an earlier edit, which the client may then have meant for another line.
    had_lone_cr: bool,
    serial: Serial,
    /// Made on demand, so that a burst of edits is parsed once.
    parse: OnceLock<Arc<Parse>>,
    earlier: Arc<Mutex<Option<Earlier>>>,
}

/// The last parse, until the next is made from it, and where the text has been edited since.
type Earlier = (Arc<Parse>, Difference);

#[derive(Clone)]
struct Saved {
    stamp: Option<Stamp>,
    serial: Serial,
    parse: Option<Result<Arc<Parse>, String>>,
}

impl Default for Documents {
    fn default() -> Documents {
        // Tables are read on the thread that reads messages, which must wait for no lock.
        let tables = Arc::new(TableCache::impatient());
        Documents { folder: PathBuf::new(), tables, buffers: vec![], disk: Mutex::default() }
    }
}

impl Documents {
    pub(crate) fn open(&mut self, document: TextDocumentItem) {
        let TextDocumentItem { uri, language_id, version, text } = document;
        self.close(&uri);
        let on_disk = file_path(&uri);
        let is_data = language_id != "alp"
            && on_disk.as_ref().is_some_and(|path| path.extension().is_some_and(|it| it != "alp"));
        let path =
            on_disk.unwrap_or_else(|| self.folder.join(uri.as_str().replace(['/', '\\'], " ")));
        let buffer = Buffer {
            identity: Disk.identity(&path),
            uri,
            version,
            path,
            is_data,
            rope: Rope::from_str(&text),
            had_lone_cr: has_lone_cr(&text),
            serial: Serial::next(),
            parse: OnceLock::new(),
            earlier: Arc::default(),
        };
        let identity = buffer.identity.clone();
        self.buffers.push(buffer);
        self.share(&identity);
    }

    pub(crate) fn change(&mut self, params: DidChangeTextDocumentParams, support: Support) {
        let document = params.text_document;
        let Some(buffer) = self.buffers.iter_mut().find(|it| it.uri == document.uri) else {
            return;
        };
        for mut change in params.content_changes {
            if support.lines_end_at_lf && buffer.had_lone_cr {
                let text = String::from(&buffer.rope);
                change.range = change.range.map(|range| support.encoding.recount(&text, range));
            }
            buffer.had_lone_cr &= change.range.is_some();
            buffer.had_lone_cr |= has_lone_cr(&change.text);
            let edit = support.encoding.edit(&mut buffer.rope, &change);
            let earlier = match buffer.parse.take() {
                Some(parse) => Some((parse, edit)),
                None => {
                    lock(&buffer.earlier).take().map(|(parse, edits)| (parse, edits.then(edit)))
                }
            };
            buffer.earlier = Arc::new(Mutex::new(earlier));
        }
        (buffer.version, buffer.serial) = (document.version, Serial::next());
        let identity = buffer.identity.clone();
        self.share(&identity);
    }

    pub(crate) fn close(&mut self, uri: &Url) {
        if let Some(index) = self.buffers.iter().position(|buffer| buffer.uri == *uri) {
            let closed = self.buffers.remove(index);
            self.share(&closed.identity);
        }
    }

    /// Whether our text of an open file may not be the one that the user sees. Through a link, a
    /// file can be open twice.
    pub(crate) fn is_in_doubt(&self, path: &Path) -> bool {
        self.buffer(path).is_some_and(|buffer| {
            let differs = |it: &Buffer| {
                it.identity == buffer.identity && it.uri != buffer.uri && it.rope != buffer.rope
            };
            buffer.had_lone_cr || self.buffers.iter().any(differs)
        })
    }

    /// For another thread. Later edits do not reach the copy's ALP files.
    pub(crate) fn copy(&self) -> Documents {
        Documents {
            folder: self.folder.clone(),
            tables: self.tables.clone(),
            buffers: self.buffers.clone(),
            disk: Mutex::new(lock(&self.disk).clone()),
        }
    }

    /// The open ALP files, in the order of their opening.
    pub(crate) fn texts(&self) -> impl Iterator<Item = (Address, &Path)> {
        self.buffers.iter().filter(|it| !it.is_data).map(|it| (it.address(), it.path.as_path()))
    }

    pub(crate) fn identity_of(&self, uri: &Url) -> Option<PathBuf> {
        match self.buffers.iter().find(|buffer| buffer.uri == *uri) {
            Some(buffer) => Some(buffer.identity.clone()),
            None => Some(Disk.identity(&file_path(uri)?)),
        }
    }

    pub(crate) fn address(&self, path: &Path) -> Option<Address> {
        let unopened = || Some(Address { uri: Url::from_file_path(path).ok()?, version: None });
        self.buffer(path).map(Buffer::address).or_else(unopened)
    }

    /// Differs whenever a file's contents may.
    pub(crate) fn serial(&self, path: &Path) -> Serial {
        self.buffer(path).map_or_else(|| self.saved(path, |saved| saved.serial), |it| it.serial)
    }

    /// Looks for files that have changed on disk, and says whether there are any.
    pub(crate) fn poll(&mut self) -> bool {
        let is_touched = |(path, saved): (&PathBuf, &Saved)| {
            (Stamp::of(path) != saved.stamp).then(|| path.clone())
        };
        let touched: Vec<PathBuf> = lock(&self.disk).iter().filter_map(is_touched).collect();
        touched.iter().for_each(|path| self.forget(path));
        let mut moved = vec![];
        // Saving a new file can show that its path leads through a link.
        for buffer in &mut self.buffers {
            let identity = Disk.identity(&buffer.path);
            if buffer.identity != identity {
                moved.extend([identity.clone(), std::mem::replace(&mut buffer.identity, identity)]);
                buffer.serial = Serial::next();
            }
        }
        moved.iter().for_each(|identity| self.share(identity));
        !touched.is_empty() || !moved.is_empty()
    }

    /// Has a file read again.
    pub(crate) fn forget(&mut self, path: &Path) {
        let identity = Disk.identity(path);
        lock(&self.disk).retain(|known, _| known != path && Disk.identity(known) != identity);
        self.tables.retain(|known| known != identity);
    }

    /// Forgets what none of these projects needs.
    pub(crate) fn retain(&mut self, projects: &[&Sources]) {
        let is_needed =
            |path: &Path| projects.iter().any(|it| it.dependencies().any(|it| it == path));
        lock(&self.disk).retain(|path, _| is_needed(path) && self.buffer(path).is_none());
        self.tables.retain(|identity| projects.iter().any(|it| it.find(identity).is_some()));
    }

    fn buffer(&self, path: &Path) -> Option<&Buffer> {
        let found = self.buffers.iter().find(|buffer| buffer.path == path).or_else(|| {
            let identity = Disk.identity(path);
            self.buffers.iter().find(|buffer| buffer.identity == identity)
        })?;
        if found.is_data { self.table(&found.identity) } else { Some(found) }
    }

    /// The buffer that a table's rows are read from, by whichever path: the first to be opened.
    fn table(&self, identity: &Path) -> Option<&Buffer> {
        self.buffers.iter().find(|buffer| buffer.is_data && buffer.identity == identity)
    }

    fn share(&self, identity: &Path) {
        let text = self.table(identity).map(|buffer| String::from(&buffer.rope).into());
        self.tables.set_buffer(identity, text);
    }

    /// The stamp is taken before the file is read, so that no change can slip between the two.
    fn saved<T>(&self, path: &Path, read: impl FnOnce(&mut Saved) -> T) -> T {
        let fresh = || Saved { stamp: Stamp::of(path), serial: Serial::next(), parse: None };
        read(lock(&self.disk).entry(path.to_owned()).or_insert_with(fresh))
    }
}

impl Files for Documents {
    fn parse(&self, path: &Path) -> Result<Arc<Parse>, String> {
        match self.buffer(path) {
            Some(buffer) => Ok(buffer.parse().clone()),
            None => self.saved(path, |it| it.parse.get_or_insert_with(|| Disk.parse(path)).clone()),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.buffer(path).map_or_else(|| Disk.identity(path), |buffer| buffer.identity.clone())
    }

    fn tables(&self) -> Option<&TableCache> {
        Some(&self.tables)
    }
}

impl Buffer {
    fn address(&self) -> Address {
        Address { uri: self.uri.clone(), version: Some(self.version) }
    }

    fn parse(&self) -> &Arc<Parse> {
        self.parse.get_or_init(|| {
            let text = String::from(&self.rope);
            Arc::new(match lock(&self.earlier).take() {
                Some((earlier, edits)) => earlier.edited_within(text, edits),
                None => Parse::new(text),
            })
        })
    }
}

/// A panic is caught and reported where it happens, and leaves the state usable.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn file_path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}
