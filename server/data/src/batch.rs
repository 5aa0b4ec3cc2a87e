//! Writing several files so that a fault or a kill leaves each one whole.
//!
//! All that can run out of space happens first, in files beside the targets. Then the sources are
//! compared with what was read, and only then does each file take its place, by a rename.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use tempfile::NamedTempFile;

use crate::{Error, Text, Transaction, file};

/// A temporary folder is private, so the new one is made inside it with the usual rights.
const CONTENT: &str = "content";

/// Dropping it without [`Batch::commit`] changes nothing.
#[derive(Default)]
pub struct Batch {
    replacements: Vec<Replacement>,
    databases: Vec<(PathBuf, Connection)>,
}

struct Replacement {
    target: PathBuf,
    staged: NamedTempFile,
    before: Vec<u8>,
}

impl Batch {
    /// Prepares to replace a file, which must still hold `before`. A link keeps pointing at it.
    pub fn replace(&mut self, path: &Path, before: &Text, after: &str) -> Result<(), Error> {
        let after = before.encoding.encode(after)?;
        let before = before.encoding.encode(&before.text)?;
        let target = fs::canonicalize(path)?;
        let metadata = fs::metadata(&target)?;
        if metadata.permissions().readonly() {
            return Err(Error::new("it is read-only"));
        }
        let folder = target.parent().unwrap_or(Path::new("."));
        let mut staged = tempfile::Builder::new().prefix(".alp-").tempfile_in(folder)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Not everyone may give a file away, and then the new one is the writer's own.
            _ = fchown(staged.as_file(), Some(metadata.uid()), Some(metadata.gid()));
        }
        staged.as_file().set_permissions(metadata.permissions())?;
        staged.as_file_mut().write_all(&after)?;
        staged.as_file().sync_all()?;
        self.replacements.push(Replacement { target, staged, before });
        Ok(())
    }

    /// Prepares to change a database, whose tables must still be as they were read.
    pub fn execute(&mut self, path: &Path, transaction: &Transaction) -> Result<(), Error> {
        self.databases.push((path.to_owned(), transaction.begin()?));
        Ok(())
    }

    /// The error names its file, and any that had been changed by then.
    pub fn commit(self) -> Result<(), String> {
        for Replacement { target, before, .. } in &self.replacements {
            let unchanged = |now| if now == *before { Ok(()) } else { Err(Error::changed()) };
            file::read_bytes(target)
                .and_then(unchanged)
                .map_err(|e| e.in_file(target.display()))?;
        }
        let commits = (self.databases.into_iter()).map(|(path, connection)| {
            (connection.execute_batch("COMMIT").map_err(Error::from), path)
        });
        let renames =
            self.replacements.into_iter().map(|Replacement { target, staged, .. }| {
                (staged.persist(&target).map(drop).map_err(|failure| failure.error.into()), target)
            });
        let mut done = String::new();
        for (result, path) in commits.chain(renames) {
            result.map_err(|error| error.in_file(path.display()) + &done)?;
            done += &format!("; {} was already changed", path.display());
        }
        Ok(())
    }
}

/// A folder that appears with all its files, or not at all.
pub struct NewFolder {
    target: PathBuf,
    existed: bool,
    staged: tempfile::TempDir,
}

impl NewFolder {
    /// Refuses a folder that holds anything.
    pub fn new(target: &Path) -> Result<NewFolder, Error> {
        let target = fs::canonicalize(target).or_else(|_| std::path::absolute(target))?;
        if target.exists() && !fs::read_dir(&target).is_ok_and(|mut files| files.next().is_none()) {
            return Err(Error::new("it exists already; name a new or empty folder"));
        }
        let existed = target.exists();
        let parent = target.parent().filter(|_| !existed).unwrap_or(&target);
        fs::create_dir_all(parent)?;
        let staged = tempfile::Builder::new().prefix(".alp-").tempdir_in(parent)?;
        fs::create_dir(staged.path().join(CONTENT))?;
        Ok(NewFolder { target, existed, staged })
    }

    pub fn write(&self, name: &Path, bytes: &[u8]) -> Result<(), Error> {
        let mut file = fs::File::create_new(self.place(name)?)?;
        file.write_all(bytes)?;
        Ok(file.sync_all()?)
    }

    pub fn write_database(&self, name: &Path, transaction: &Transaction) -> Result<(), Error> {
        transaction.write_copy(&self.place(name)?)
    }

    pub fn commit(self) -> Result<(), Error> {
        let content = self.staged.path().join(CONTENT);
        if !self.existed {
            return Ok(fs::rename(content, &self.target)?);
        }
        // The empty folder stays, since it may be the user's working folder or have its own rights.
        for entry in fs::read_dir(content)? {
            let entry = entry?;
            fs::rename(entry.path(), self.target.join(entry.file_name()))?;
        }
        Ok(())
    }

    fn place(&self, name: &Path) -> Result<PathBuf, Error> {
        let path = self.staged.path().join(CONTENT).join(name);
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        Ok(path)
    }
}
