//! Finishing or undoing a write that was cut short.
//!
//! The targets themselves show how far it came. Nothing is touched unless every step can be taken,
//! and a target that someone has changed since is never overwritten.

use std::fs;
use std::path::{Path, PathBuf};

use super::journal::{Change, Digest, Entry, Journal, is_held, journal_of};
use super::staged::put;
use crate::{Error, file};

/// A write of several files that has begun, and not ended.
#[derive(Clone, Debug)]
pub struct Unfinished {
    target: PathBuf,
    is_under_way: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    Finish,
    RollBack,
}

impl Unfinished {
    /// The one that this file has a part in, if there is one.
    pub fn of(path: &Path) -> Option<Unfinished> {
        let target = fs::canonicalize(path).ok()?;
        let journal = journal_of(&target);
        let is_under_way = is_held(&journal);
        (is_under_way || journal.exists()).then_some(Unfinished { target, is_under_way })
    }

    /// It [is passing](Error::is_passing) while the writer lives.
    pub fn error(&self) -> Error {
        match self.is_under_way {
            true => Error::locked(),
            false => Error::new("a repair was interrupted while it was being written to this file"),
        }
    }

    /// Gives all the files of the write. The error is a sentence that names its file.
    pub fn recover(&self, how: Recovery) -> Result<Vec<PathBuf>, String> {
        let journal = Journal::open(&self.target)?;
        let targets = journal.targets();
        journal.recover(how).map(|()| targets)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Old,
    New,
    /// It was being overwritten.
    Torn,
    /// Someone else has changed it since.
    Foreign,
}

impl Journal {
    pub(super) fn recover(self, how: Recovery) -> Result<(), String> {
        let goal = if how == Recovery::Finish { State::New } else { State::Old };
        let (mut files, mut databases, mut has_stopped) = (vec![], vec![], false);
        for entry @ Entry { target, change } in &self.entries {
            let fault = |cause: &str| Error::new(cause).in_file(target.display());
            let mut state = state(entry).map_err(|error| error.in_file(target.display()))?;
            // The write never came this far, so whatever has changed here is not its doing.
            if has_stopped && state == State::Foreign && matches!(change, Change::Database(_)) {
                state = State::Old;
            }
            has_stopped |= matches!(state, State::Old | State::Torn);
            match change {
                _ if state == goal => {}
                _ if state == State::Foreign || !self.covers(target) => {
                    let journals = self.entries.iter().map(|entry| journal_of(&entry.target));
                    let journals: Vec<_> = journals.map(|it| it.display().to_string()).collect();
                    return Err(fault(&format!(
                        "it has changed since the write was interrupted; \
                         to keep all files as they are now, delete {}",
                        journals.join(" and ")
                    )));
                }
                Change::File { old, new, by_rename } => {
                    let (name, digest) = if goal == State::New { new } else { old };
                    let content = target.with_file_name(name);
                    if !file::read_bytes(&content).is_ok_and(|it| Digest::of(&it) == *digest) {
                        return Err(fault(&format!("the content that was kept in {name} is gone")));
                    }
                    files.push((content, target, *by_rename));
                }
                Change::Database(_) if goal == State::Old => {
                    return Err(fault(
                        "its transaction is committed, so the write can only be finished",
                    ));
                }
                Change::Database(redo) => {
                    let changes = redo.begin(target).map_err(|e| e.in_file(target.display()))?;
                    databases.push((changes, target));
                }
            }
        }
        for (content, target, by_rename) in files {
            put(&content, target, by_rename).map_err(|error| error.in_file(target.display()))?;
        }
        for (mut changes, target) in databases {
            changes.commit().map_err(|error| error.in_file(target.display()))?;
        }
        self.remove()
    }
}

fn state(Entry { target, change }: &Entry) -> Result<State, Error> {
    let (old, new, by_rename) = match change {
        Change::File { old, new, by_rename } => (old, new, by_rename),
        Change::Database(redo) => {
            let state = |is_committed| if is_committed { State::New } else { State::Old };
            return Ok(redo.is_committed(target)?.map_or(State::Foreign, state));
        }
    };
    let now = file::read_bytes(target)?;
    match Digest::of(&now) {
        digest if digest == old.1 => return Ok(State::Old),
        digest if digest == new.1 => return Ok(State::New),
        _ if *by_rename => return Ok(State::Foreign),
        _ => {}
    }
    let kept = |(name, _): &(String, Digest)| file::read_bytes(&target.with_file_name(name));
    let (old, new) = (kept(old)?, kept(new)?);
    let is_ours = |(at, byte)| old.get(at) == Some(byte) || new.get(at) == Some(byte);
    let is_torn = now.len() >= old.len().min(new.len()) && now.iter().enumerate().all(is_ours);
    Ok(if is_torn { State::Torn } else { State::Foreign })
}
