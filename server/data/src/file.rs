//! Reading a file from disk, and noticing that it has changed.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use alp_syntax::limits::FILE_BYTES;

use crate::{Batch, Error, Text};

/// The size and time of a file, which differ after it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    bytes: u64,
    modified: Option<SystemTime>,
    /// This also moves when the permissions change, or when a copy keeps the old time.
    touched: Option<(i64, i64)>,
    /// A database may keep its latest changes in a second file.
    log: Option<(u64, Option<SystemTime>)>,
}

impl Stamp {
    /// `None` when there is no such file.
    pub fn of(path: &Path) -> Option<Stamp> {
        let file = fs::metadata(path).ok()?;
        #[cfg(unix)]
        let touched = {
            use std::os::unix::fs::MetadataExt;
            Some((file.ctime(), file.ctime_nsec()))
        };
        #[cfg(not(unix))]
        let touched = None;
        let log = fs::metadata(log_of(path)).ok().map(|log| (log.len(), log.modified().ok()));
        Some(Stamp { bytes: file.len(), modified: file.modified().ok(), touched, log })
    }
}

/// Reads and decodes a file. Refuses a folder, a device, a binary file and one that is too large.
pub fn read_text(path: &Path) -> Result<Text, Error> {
    Text::decode(read_bytes(path)?, None)
}

/// Replaces a file's text at once and in its own encoding, if it still is `before`.
/// The error names the file.
pub fn replace_text(path: &Path, before: &Text, after: &str) -> Result<(), String> {
    let mut batch = Batch::default();
    batch.replace(path, before, after).map_err(|error| error.in_file(path.display()))?;
    batch.commit()
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let file = open(path)?;
    let size = file.metadata()?.len();
    if size > FILE_BYTES as u64 {
        let limit = FILE_BYTES >> 20;
        return Err(Error::new(format!("it is larger than the file size limit of {limit} MiB")));
    }
    let mut bytes = vec![];
    bytes
        .try_reserve_exact(size as usize)
        .map_err(|_| Error::new("it is too large for the memory that is left"))?;
    file.take(FILE_BYTES as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The write-ahead log of an SQLite database.
pub(crate) fn log_of(path: &Path) -> PathBuf {
    let mut log = path.as_os_str().to_owned();
    log.push("-wal");
    log.into()
}

/// Looks before it opens, because opening a pipe waits for a writer.
pub(crate) fn open(path: &Path) -> Result<File, Error> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        Err(Error::new("it is a directory"))
    } else if !metadata.is_file() {
        Err(Error::new("it is a device or a pipe, not a regular file"))
    } else {
        Ok(File::open(path)?)
    }
}
