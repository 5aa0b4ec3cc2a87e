//! Tables that have been read, kept until their file changes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use alp_data::{Encoding, Error, Selection, Stamp, Table, Text};
use rustc_hash::FxHashMap;

use super::Reading;

/// How many ways of reading one file are kept. Typing in a `#load` passes through many.
const READINGS: usize = 64;

/// Paths are those of [`crate::Files::identity`].
#[derive(Debug, Default)]
pub struct TableCache {
    buffers: Mutex<FxHashMap<PathBuf, Arc<str>>>,
    /// Each has its own lock, so that reading a large file holds up no other.
    files: Mutex<FxHashMap<PathBuf, Arc<Mutex<Entry>>>>,
}

impl TableCache {
    /// Puts an editor's text in place of the file, or with `None` goes back to the disk.
    pub fn set_buffer(&self, path: &Path, text: Option<Arc<str>>) {
        let mut buffers = lock(&self.buffers);
        match text {
            Some(text) => buffers.insert(path.to_owned(), text),
            None => buffers.remove(path),
        };
    }

    /// Forgets what was read from every file that fails the test.
    pub fn retain(&self, keep: impl Fn(&Path) -> bool) {
        lock(&self.files).retain(|path, _| keep(path));
    }

    pub(crate) fn select(&self, path: &Path, reading: &Reading) -> Result<Arc<Selection>, Error> {
        let buffer = lock(&self.buffers).get(path).cloned();
        let stamp = Stamp::of(path).filter(|_| buffer.is_none());
        if buffer.is_none() && stamp.is_none() {
            lock(&self.files).remove(path);
            return Entry::default().select(path, reading);
        }
        let entry = lock(&self.files).entry(path.to_owned()).or_default().clone();
        let mut entry = lock(&entry);
        if entry.stamp != stamp || entry.buffer != buffer {
            *entry = Entry { stamp, buffer, readings: vec![] };
        }
        entry.select(path, reading)
    }
}

#[derive(Debug, Default)]
struct Entry {
    stamp: Option<Stamp>,
    buffer: Option<Arc<str>>,
    /// The most recently used is the last.
    readings: Vec<Read>,
}

#[derive(Debug)]
struct Read {
    reading: Reading,
    table: Result<Arc<Table>, Error>,
    selection: Result<Arc<Selection>, Error>,
}

impl Entry {
    fn select(&mut self, path: &Path, reading: &Reading) -> Result<Arc<Selection>, Error> {
        let read = match self.readings.iter().position(|read| read.reading == *reading) {
            Some(index) => self.readings.remove(index),
            None => {
                let table = self.table(path, reading);
                let select = |table| Selection::new(table, &reading.request).map(Arc::new);
                Read { reading: reading.clone(), selection: table.clone().and_then(select), table }
            }
        };
        let selection = read.selection.clone();
        self.readings.push(read);
        self.readings.drain(..self.readings.len().saturating_sub(READINGS));
        selection
    }

    fn table(&mut self, path: &Path, reading: &Reading) -> Result<Arc<Table>, Error> {
        if let Some(read) = self.readings.iter().find(|read| read.reading.same_table(reading)) {
            return read.table.clone();
        }
        // A layout that no project uses any longer would keep a whole copy of the file.
        self.readings.retain(|read| {
            let unused = |selection: &Arc<Selection>| Arc::strong_count(selection) == 1;
            read.reading.table != reading.table || !read.selection.as_ref().is_ok_and(unused)
        });
        let table = match self.buffer.as_ref().filter(|_| reading.table.is_none()) {
            Some(buffer) => {
                let text = Text { text: buffer.to_string(), encoding: Encoding::default() };
                Table::from_csv(text, &reading.layout)
            }
            None => Table::read(path, reading.table.as_deref(), &reading.layout),
        };
        table.map(Arc::new)
    }
}

/// Every change under these locks is a single step, so a panic leaves nothing half done.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
