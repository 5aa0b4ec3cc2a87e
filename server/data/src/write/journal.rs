//! The record of a write that takes several steps.
//!
//! A copy lies beside each target, so that whichever project uses one of them finds it. All copies
//! are on the disk before the first target changes, and stay until the last has. The writer holds a
//! lock on each, which tells a write under way from one that was killed.

use std::fs::{self, File};
use std::io::{self, BufReader, Write};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::staged::{folder_of, hidden_file, sync_folder};
use crate::sqlite::Redo;
use crate::{Error, file};

pub(super) struct Journal {
    /// In the order in which they change.
    pub(super) entries: Vec<Entry>,
    /// Each target that has a copy of the journal, and that copy, locked.
    copies: Vec<(PathBuf, File)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Entry {
    /// On the disk it is relative to the copy, so that a folder can be moved.
    pub(super) target: PathBuf,
    pub(super) change: Change,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Change {
    /// Each content is in a hidden file of that name beside the target.
    File {
        old: (String, Digest),
        new: (String, Digest),
        by_rename: bool,
    },
    Database(Redo),
}

/// FNV-1a, which unlike the standard library's hash is the same in every release.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Digest(u64);

/// Where the journal for a file lies. The path must have no link in it.
pub(crate) fn journal_of(target: &Path) -> PathBuf {
    let name = Digest::of(target.file_name().unwrap_or_default().as_encoded_bytes());
    target.with_file_name(format!(".alp-journal-{:016x}", name.0))
}

impl Journal {
    pub(super) fn create(entries: Vec<Entry>) -> Result<Journal, String> {
        let mut journal = Journal { entries, copies: vec![] };
        for target in journal.targets() {
            match journal.write_copy(&target) {
                Ok(copy) => journal.copies.push((target, copy)),
                Err(error) => return journal.remove().and(Err(error.in_file(target.display()))),
            }
        }
        let sync = |it: &PathBuf| sync_folder(folder_of(it)).map_err(|error| named(error, it));
        match journal.targets().iter().try_for_each(sync) {
            Ok(()) => Ok(journal),
            Err(error) => journal.remove().and(Err(error)),
        }
    }

    /// Takes over the journal that lies beside a file.
    pub(super) fn open(target: &Path) -> Result<Journal, String> {
        let in_journal = |target: &Path, error: Error| error.in_file(journal_of(target).display());
        let (entries, _) = read_copy(target).map_err(|error| in_journal(target, error))?;
        let mut journal = Journal { entries, copies: vec![] };
        for target in journal.targets().into_iter().filter(|it| journal_of(it).exists()) {
            let (entries, copy) = read_copy(&target).map_err(|error| in_journal(&target, error))?;
            if entries.iter().map(|entry| &entry.target).eq(&journal.targets()) {
                journal.copies.push((target, copy));
            }
        }
        if !journal.covers(target) {
            return Err(in_journal(target, Error::new("it belongs to another file; delete it")));
        }
        Ok(journal)
    }

    pub(super) fn targets(&self) -> Vec<PathBuf> {
        self.entries.iter().map(|entry| entry.target.clone()).collect()
    }

    /// A journal has a say only over the files that it lies beside.
    pub(super) fn covers(&self, target: &Path) -> bool {
        self.copies.iter().any(|(covered, _)| covered == target)
    }

    /// Removes the copies of the journal, and then the contents that it kept.
    pub(super) fn remove(self) -> Result<(), String> {
        let contents = self.entries.iter().filter(|entry| self.covers(&entry.target)).flat_map(
            |Entry { target, change }| match change {
                Change::File { old, new, .. } => {
                    vec![target.with_file_name(&old.0), target.with_file_name(&new.0)]
                }
                Change::Database(_) => vec![],
            },
        );
        let copies = self.copies.iter().map(|(target, _)| journal_of(target));
        copies.chain(contents).try_for_each(|path| match fs::remove_file(&path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(named(error, &path)),
            _ => Ok(()),
        })
    }

    fn write_copy(&self, target: &Path) -> Result<File, Error> {
        let seen_from_here = |entry: &Entry| Entry {
            target: relative(folder_of(target), &entry.target),
            change: entry.change.clone(),
        };
        let entries: Vec<Entry> = self.entries.iter().map(seen_from_here).collect();
        let mut copy = hidden_file(target)?;
        lock(copy.as_file())?;
        copy.write_all(&serde_json::to_vec(&entries).map_err(io::Error::from)?)?;
        copy.as_file().sync_all()?;
        copy.persist_noclobber(journal_of(target)).map_err(|failure| match failure.error.kind() {
            io::ErrorKind::AlreadyExists => Error::locked(),
            _ => failure.error.into(),
        })
    }
}

/// Whether the writer of a journal is still at work.
pub(super) fn is_held(journal: &Path) -> bool {
    let held = |copy: File| matches!(copy.try_lock_shared(), Err(fs::TryLockError::WouldBlock));
    file::regular(journal).is_ok() && File::open(journal).is_ok_and(held)
}

/// A file system without locks still gets a journal.
fn lock(copy: &File) -> Result<(), Error> {
    match copy.try_lock() {
        Err(fs::TryLockError::WouldBlock) => Err(Error::locked()),
        Err(fs::TryLockError::Error(_)) | Ok(()) => Ok(()),
    }
}

fn read_copy(target: &Path) -> Result<(Vec<Entry>, File), Error> {
    file::regular(&journal_of(target))?;
    let copy = File::open(journal_of(target))?;
    lock(&copy)?;
    let damaged = |cause: &dyn std::fmt::Display| Error::new(format!("it is damaged: {cause}"));
    let mut entries: Vec<Entry> =
        serde_json::from_reader(BufReader::new(&copy)).map_err(|error| damaged(&error))?;
    let is_hidden = |name: &str| name.starts_with(".alp-") && !name.contains(['/', '\\']);
    for entry in &mut entries {
        if let Change::File { old, new, .. } = &entry.change
            && !(is_hidden(&old.0) && is_hidden(&new.0))
        {
            return Err(damaged(&"it names a file that is not its own"));
        }
        let path = folder_of(target).join(&entry.target);
        entry.target = fs::canonicalize(&path).unwrap_or(path);
    }
    Ok((entries, copy))
}

fn relative(folder: &Path, to: &Path) -> PathBuf {
    let common = folder.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(common).map(|_| Component::ParentDir);
    up.chain(to.components().skip(common)).collect()
}

fn named(error: io::Error, path: &Path) -> String {
    Error::from(error).in_file(path.display())
}

impl Digest {
    pub(crate) fn of(bytes: &[u8]) -> Digest {
        Digest::default().with(bytes.iter().copied())
    }

    pub(crate) fn with(self, bytes: impl Iterator<Item = u8>) -> Digest {
        Digest(
            bytes.fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)),
        )
    }
}

impl Default for Digest {
    fn default() -> Digest {
        Digest(0xcbf2_9ce4_8422_2325)
    }
}
