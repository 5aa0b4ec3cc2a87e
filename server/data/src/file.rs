//! Reading a file from disk, and noticing that it has changed.

use std::fs::{self, File, Metadata};
use std::io::Read;
use std::path::Path;
use std::time::SystemTime;

use alp_syntax::limits::FILE_BYTES;

use crate::{Batch, Error, Text, sqlite, write};

/// The size and time of a file, which differ after it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    bytes: u64,
    modified: Option<SystemTime>,
    /// This also moves when the permissions change, or when a copy keeps the old time.
    touched: Option<(i64, i64)>,
    /// A database may keep its latest changes in a second file.
    log: Option<(u64, Option<SystemTime>)>,
    /// A write of several files has begun, and not ended.
    journalled: bool,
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
        let real = fs::canonicalize(path).ok()?;
        // Every reader makes an empty log, and so do we.
        let log = fs::metadata(sqlite::beside(&real, "-wal")).ok().filter(|log| log.len() > 0);
        Some(Stamp {
            bytes: file.len(),
            modified: file.modified().ok(),
            touched,
            log: log.map(|log| (log.len(), log.modified().ok())),
            journalled: write::journal_of(&real).exists(),
        })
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

/// Every file that is not read through SQLite is read here, so this is where a database is refused:
/// closing one would cancel the locks that this process holds on it.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let size = regular(path)?.len();
    if sqlite::is_part_of_database(path) {
        return Err(Error::new("it is a binary file of an SQLite database, not text"));
    }
    let too_large =
        || Error::new(format!("it is larger than the file size limit of {} MiB", FILE_BYTES >> 20));
    if size > FILE_BYTES as u64 {
        return Err(too_large());
    }
    let mut bytes = vec![];
    bytes
        .try_reserve_exact(size as usize)
        .map_err(|_| Error::new("it is too large for the memory that is left"))?;
    File::open(path)?.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// Looks without opening, because opening a pipe waits for a writer.
pub(crate) fn regular(path: &Path) -> Result<Metadata, Error> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        Err(Error::new("it is a directory"))
    } else if !metadata.is_file() {
        Err(Error::new("it is a device or a pipe, not a regular file"))
    } else {
        Ok(metadata)
    }
}
