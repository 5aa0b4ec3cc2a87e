//! Changing several files and databases, all or none.
//!
//! All that can run out of space happens first, in files beside the targets. Then the sources are
//! compared with what was read, and only then does each file take its place. The databases commit
//! last, because a commit cannot be taken back.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use alp_syntax::{Span, TextEdit};

use super::journal::{Change, Entry, Journal};
use super::recovery::Recovery;
use super::staged::{Staged, put};
use super::{Digest, Unfinished};
use crate::sqlite::Uncommitted;
use crate::{Error, Table, Text, Transaction, file};

/// Dropping it without [`Batch::commit`] changes nothing.
#[derive(Default)]
pub struct Batch {
    replacements: Vec<Replacement>,
    databases: Vec<Database>,
}

struct Replacement {
    target: PathBuf,
    staged: Staged,
    before: Vec<u8>,
    after: Digest,
}

struct Database {
    path: PathBuf,
    tables: Vec<Arc<Table>>,
    changes: Uncommitted,
}

impl Batch {
    /// Prepares to replace a file, which must still hold `before`. A link keeps pointing at it.
    pub fn replace(&mut self, path: &Path, before: &Text, after: &str) -> Result<(), Error> {
        let whole = TextEdit { span: Span::new(0, before.text.len()), text: after.to_owned() };
        self.edit(path, before, &[whole])
    }

    /// The same for edits. All the bytes outside them stay.
    pub fn edit(&mut self, path: &Path, before: &Text, edits: &[TextEdit]) -> Result<(), Error> {
        let target = self.target(path)?;
        let bytes = file::read_bytes(&target)?;
        let after = before.splice(&bytes, edits)?;
        let (staged, after) = (Staged::new(&target, &after)?, Digest::of(&after));
        self.replacements.push(Replacement { target, staged, before: bytes, after });
        Ok(())
    }

    /// Prepares to change a database, whose tables must still be as they were read.
    pub fn execute(&mut self, path: &Path, transaction: &Transaction) -> Result<(), Error> {
        let (path, tables) = (self.target(path)?, transaction.tables().to_vec());
        self.databases.push(Database { path, tables, changes: transaction.begin()? });
        Ok(())
    }

    /// The error names its file, and says what has become of the others.
    pub fn commit(mut self) -> Result<(), String> {
        let untouched = |error: String| format!("{error}; nothing was written");
        let steps = self.replacements.len() + self.databases.len();
        if steps <= 1 && self.replacements.iter().all(|it| it.staged.is_twin) {
            self.compare().map_err(untouched)?;
            return (0..steps).try_for_each(|step| self.take(step));
        }
        let journal = self.journal().map_err(untouched)?;
        let Err(error) = (0..steps).try_for_each(|step| self.take(step)) else {
            return journal.remove().map_err(|error| format!("all was written, but {error}"));
        };
        drop(self);
        Err(match journal.recover(Recovery::RollBack) {
            Ok(()) => untouched(error),
            Err(more) => {
                format!("{error}; the write is half done, since undoing it failed: {more}")
            }
        })
    }

    /// Keeps each old file, and records how to go on or back. No target has changed yet.
    pub(super) fn journal(&mut self) -> Result<Journal, String> {
        let (mut entries, mut olds) = (vec![], vec![]);
        for Replacement { target, staged, before, after } in &self.replacements {
            let old = Staged::new(target, before).map_err(|e| e.in_file(target.display()))?;
            let name = |it: &Staged| it.path.file_name().unwrap_or_default().display().to_string();
            let change = Change::File {
                old: (name(&old), Digest::of(before)),
                new: (name(staged), *after),
                by_rename: staged.is_twin && old.is_twin,
            };
            entries.push(Entry { target: target.clone(), change });
            olds.push(old);
        }
        for Database { path, tables, changes } in &mut self.databases {
            let redo = changes.redo(tables).map_err(|error| error.in_file(path.display()))?;
            entries.push(Entry { target: path.clone(), change: Change::Database(redo) });
        }
        let journal = Journal::create(entries)?;
        if let Err(error) = self.compare() {
            return journal.remove().and(Err(error));
        }
        // From here on they are the journal's to remove.
        for (replacement, mut old) in self.replacements.iter_mut().zip(olds) {
            replacement.staged.is_twin &= old.is_twin;
            replacement.staged.path.disable_cleanup(true);
            old.path.disable_cleanup(true);
        }
        Ok(journal)
    }

    /// Puts one file in place, or after all of those commits one database.
    pub(super) fn take(&mut self, step: usize) -> Result<(), String> {
        if let Some(Replacement { target, staged, .. }) = self.replacements.get(step) {
            return put(&staged.path, target, staged.is_twin)
                .map_err(|e| e.in_file(target.display()));
        }
        let Database { path, changes, .. } = &mut self.databases[step - self.replacements.len()];
        changes.commit().map_err(|error| error.in_file(path.display()))
    }

    fn compare(&self) -> Result<(), String> {
        self.replacements.iter().try_for_each(|Replacement { target, before, .. }| {
            let unchanged = |now| if now == *before { Ok(()) } else { Err(Error::changed()) };
            file::read_bytes(target).and_then(unchanged).map_err(|e| e.in_file(target.display()))
        })
    }

    fn target(&self, path: &Path) -> Result<PathBuf, Error> {
        let target = fs::canonicalize(path)?;
        let files = self.replacements.iter().map(|it| &it.target);
        let mut earlier = files.chain(self.databases.iter().map(|it| &it.path));
        if let Some(other) = earlier.find(|other| is_same_file(other, &target)) {
            let other = other.display();
            return Err(Error::new(format!("it is the same file as {other}; use one name for it")));
        }
        Unfinished::of(&target).map_or(Ok(target), |unfinished| Err(unfinished.error()))
    }
}

#[cfg(unix)]
fn is_same_file(one: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let inode = |path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    inode(one) == inode(other)
}

#[cfg(not(unix))]
fn is_same_file(one: &Path, other: &Path) -> bool {
    one == other
}
