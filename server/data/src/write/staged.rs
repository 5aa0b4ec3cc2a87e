//! A file's content, complete on the disk beside it, and the step that puts it in place.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::{NamedTempFile, TempPath};

use super::attributes;
use crate::{Error, file};

pub(super) struct Staged {
    /// Dropping it removes the file.
    pub(super) path: TempPath,
    /// It has all the target's attributes, so it can take its place by a rename.
    pub(super) is_twin: bool,
}

impl Staged {
    pub(super) fn new(target: &Path, bytes: &[u8]) -> Result<Staged, Error> {
        if fs::metadata(target)?.permissions().readonly() {
            return Err(Error::new("it is read-only"));
        }
        // A rename asks only for the right to change the folder, and would take over another's file.
        let old = File::options().read(true).write(true).open(target)?;
        let mut new = hidden_file(target)?;
        new.write_all(bytes)?;
        let is_twin = attributes::carry_over(&old, new.as_file())?;
        new.as_file().sync_all()?;
        Ok(Staged { path: new.into_temp_path(), is_twin })
    }
}

pub(super) fn hidden_file(beside: &Path) -> Result<NamedTempFile, Error> {
    let made = tempfile::Builder::new().prefix(".alp-").tempfile_in(folder_of(beside));
    made.map_err(|error| Error::new(format!("no file can be made beside it: {}", error.kind())))
}

/// A rename is one step. Overwriting keeps every attribute, but only a journal makes it safe.
pub(super) fn put(staged: &Path, target: &Path, by_rename: bool) -> Result<(), Error> {
    if by_rename {
        fs::rename(staged, target)?;
        return Ok(sync_folder(folder_of(target))?);
    }
    let bytes = file::read_bytes(staged)?;
    let mut file = File::options().write(true).open(target)?;
    file.write_all(&bytes)?;
    file.set_len(bytes.len() as u64)?;
    Ok(file.sync_all()?)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new("."))
}

/// Makes the names in a folder outlast a loss of power, on the systems that can.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if [InvalidInput, PermissionDenied, Unsupported].contains(&error.kind()) => {
            Ok(())
        }
        result => result,
    }
}
