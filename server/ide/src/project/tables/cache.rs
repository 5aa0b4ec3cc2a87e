//! Tables that have been read, kept until their file changes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use alp_data::{Encoding, Error, Layout, Patience, Selection, Source, Stamp, Table, Text};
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
    patience: Patience,
}

type Read = Result<Arc<Table>, Error>;

impl TableCache {
    /// One that never waits for a locked database. See [`super::Tables::is_locked`].
    pub fn impatient() -> TableCache {
        TableCache { patience: Patience::Never, ..TableCache::default() }
    }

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

    /// The table for each reading of one file. Those of a database are all from one transaction.
    pub(super) fn tables(&self, path: &Path, readings: &[&Reading]) -> Vec<Read> {
        let keys: Vec<Key> =
            readings.iter().map(|it| (it.table.clone(), it.layout.clone())).collect();
        let buffer = lock(&self.buffers).get(path).cloned();
        let stamp = Stamp::of(path).filter(|_| buffer.is_none());
        let entry = if buffer.is_none() && stamp.is_none() {
            lock(&self.files).remove(path);
            Arc::default()
        } else {
            lock(&self.files).entry(path.to_owned()).or_default().clone()
        };
        let mut entry = lock(&entry);
        if entry.stamp != stamp || entry.buffer != buffer {
            *entry = Entry { stamp, buffer, ..Entry::default() };
        }
        let filled = entry.fill(path, &keys, self.patience);
        keys.iter().map(|key| filled.clone().and_then(|()| entry.table(key))).collect()
    }

    /// `table` is what [`TableCache::tables`] gave for this reading.
    pub(super) fn select(
        &self,
        path: &Path,
        table: &Arc<Table>,
        reading: &Reading,
    ) -> Result<Arc<Selection>, Error> {
        let entry = lock(&self.files).get(path).cloned().unwrap_or_default();
        let selections = &mut lock(&entry).selections;
        let same = |it: &Selected| Arc::ptr_eq(&it.table, table) && it.reading == *reading;
        let selected = match selections.iter().position(same) {
            Some(index) => selections.remove(index),
            None => Selected {
                selection: reading.select(table.clone()),
                table: table.clone(),
                reading: reading.clone(),
            },
        };
        let selection = selected.selection.clone();
        selections.push(selected);
        selections.drain(..selections.len().saturating_sub(READINGS));
        selection
    }
}

/// A table's name and layout.
type Key = (Option<String>, Layout);

#[derive(Debug, Default)]
struct Entry {
    stamp: Option<Stamp>,
    buffer: Option<Arc<str>>,
    /// Those of a database are all from one transaction.
    tables: Vec<(Key, Read)>,
    /// The most recently used is the last.
    selections: Vec<Selected>,
}

#[derive(Debug)]
struct Selected {
    table: Arc<Table>,
    reading: Reading,
    selection: Result<Arc<Selection>, Error>,
}

impl Entry {
    fn table(&self, key: &Key) -> Read {
        let found = self.tables.iter().find(|(known, _)| known == key);
        found.map_or_else(|| Err(Error::changed()), |(_, table)| table.clone())
    }

    /// Reads the tables that are missing. A failure to open the file is not kept, as it may pass.
    fn fill(&mut self, path: &Path, keys: &[Key], patience: Patience) -> Result<(), Error> {
        let mut missing: Vec<&Key> = vec![];
        for key in keys {
            if self.tables.iter().all(|(known, _)| known != key) && !missing.contains(&key) {
                missing.push(key);
            }
        }
        if missing.is_empty() {
            return Ok(());
        }
        self.forget_unused(keys);
        if let Some(buffer) = &self.buffer {
            let (texts, named) = missing.into_iter().partition(|(name, _)| name.is_none());
            missing = named;
            for key in texts {
                let text = Text { text: buffer.to_string(), encoding: Encoding::default() };
                self.tables.push((key.clone(), Table::from_csv(text, &key.1).map(Arc::new)));
            }
        }
        if !missing.is_empty() {
            self.tables = Source::read(path, patience, |source| self.with(&missing, source))?;
        }
        Ok(())
    }

    /// All the tables, with the missing ones. With a new table of a database, the others are read again.
    fn with(&self, missing: &[&Key], source: &mut Source<'_>) -> Vec<(Key, Read)> {
        let mut read = |(name, layout): &Key| source.table(name.as_deref(), layout).map(Arc::new);
        let mut tables: Vec<_> = missing.iter().map(|&key| (key.clone(), read(key))).collect();
        let is_named = |table: &Read| table.as_ref().is_ok_and(|table| table.name().is_some());
        let reads_again = tables.iter().any(|(_, table)| is_named(table));
        for (key, old) in &self.tables {
            let new = (reads_again && is_named(old)).then(|| read(key)).filter(|new| new != old);
            tables.push((key.clone(), new.unwrap_or_else(|| old.clone())));
        }
        tables
    }

    /// A layout that no project uses any longer would keep a whole copy of the file.
    fn forget_unused(&mut self, wanted: &[Key]) {
        self.selections
            .retain(|it| it.selection.as_ref().is_ok_and(|it| Arc::strong_count(it) > 1));
        self.tables.retain(|(key, table)| {
            wanted.contains(key) || table.as_ref().is_ok_and(|table| Arc::strong_count(table) > 1)
        });
    }
}

/// Every change under these locks is a single step, so a panic leaves nothing half done.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
