//! A folder that appears with all its files, or not at all.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use alp_syntax::TextEdit;

use super::staged::{folder_of, sync_folder};
use crate::{Error, Text, Transaction, file};

/// A temporary folder is private, so the new one is made inside it with the usual rights.
const CONTENT: &str = "content";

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

    /// Copies a file, which must still hold `before`, with edits. All the bytes outside them stay.
    pub fn write_edited(
        &self,
        name: &Path,
        source: &Path,
        before: &Text,
        edits: &[TextEdit],
    ) -> Result<(), Error> {
        self.write(name, &before.splice(&file::read_bytes(source)?, edits)?)
    }

    pub fn write_database(&self, name: &Path, transaction: &Transaction) -> Result<(), Error> {
        transaction.write_copy(&self.place(name)?)
    }

    pub fn commit(self) -> Result<(), Error> {
        let content = self.staged.path().join(CONTENT);
        if !self.existed {
            fs::rename(content, &self.target)?;
            return Ok(sync_folder(folder_of(&self.target))?);
        }
        // The empty folder stays, since it may be the user's working folder or have its own rights.
        for entry in fs::read_dir(content)? {
            let entry = entry?;
            fs::rename(entry.path(), self.target.join(entry.file_name()))?;
        }
        Ok(sync_folder(&self.target)?)
    }

    fn place(&self, name: &Path) -> Result<PathBuf, Error> {
        let path = self.staged.path().join(CONTENT).join(name);
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        Ok(path)
    }
}
