//! Opening a database, which only SQLite itself may do.
//!
//! POSIX drops all of a process's locks on a file when the process closes any descriptor of it.
//! SQLite knows that, and keeps its own descriptors open while a lock is held. One plain look at
//! the file during a write would let another program write too, and one of the two commits would
//! be lost (<https://sqlite.org/howtocorrupt.html>, section 2.2).

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, ptr, thread};

use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags, ffi};

use super::functions;
use crate::{Error, Patience, Stamp};

const WAIT: Duration = Duration::from_secs(5);
/// Short, to find the gap between two commits of a busy writer.
const PAUSE: Duration = Duration::from_micros(500);
const MAGIC: &[u8] = b"SQLite format 3\0";

pub(crate) fn is_database(path: &Path) -> bool {
    // SQLite guards the locks of a database that it opens, but not those of another's side file.
    !is_side_file(path) && header(path).is_some()
}

/// Whether it is a database, or one of the files that SQLite keeps beside one.
pub(crate) fn is_part_of_database(path: &Path) -> bool {
    is_side_file(path) || header(path).is_some()
}

fn is_side_file(path: &Path) -> bool {
    let Ok(real) = fs::canonicalize(path) else { return false };
    let main =
        |suffix| Some(real.with_file_name(real.file_name()?.to_str()?.strip_suffix(suffix)?));
    ["-wal", "-shm", "-journal"].into_iter().filter_map(main).any(|main| is_database(&main))
}

/// A file such as the write-ahead log. It lies beside the real file, not beside a link to it.
pub(crate) fn beside(real: &Path, suffix: &str) -> PathBuf {
    let mut path = real.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

/// A read transaction.
pub(crate) struct Snapshot {
    pub(crate) connection: Connection,
    /// Where no lock can be had, the file and how it looked before it was read.
    unlocked: Option<(PathBuf, Option<Stamp>)>,
}

impl Snapshot {
    pub(crate) fn open(path: &Path, patience: Patience) -> Result<Snapshot, Error> {
        let path = fs::canonicalize(path)?;
        let stamp = Stamp::of(&path);
        let makes_log =
            header(&path).is_some_and(|header| header[18] == 2) && !beside(&path, "-wal").exists();
        // Only a connection that may write can remove the log that reading makes, or undo the
        // half-done transaction of a program that was killed.
        let flags = match makes_log || beside(&path, "-journal").exists() {
            true => OpenFlags::SQLITE_OPEN_READ_WRITE,
            false => OpenFlags::SQLITE_OPEN_READ_ONLY,
        };
        let connection = connect(&path, "", flags, patience)?;
        // A log that we made and could not remove would lock the database's owner out.
        if !(makes_log && connection.is_readonly(MAIN_DB)?) {
            let no_room = [Some(ErrorCode::CannotOpen), Some(ErrorCode::ReadOnly)];
            match begin_reading(&connection) {
                Ok(()) => return Ok(Snapshot { connection, unlocked: None }),
                Err(error) if makes_log && no_room.contains(&error.sqlite_error_code()) => {}
                Err(error) => return Err(error.into()),
            }
        }
        let connection =
            connect(&path, "?immutable=1", OpenFlags::SQLITE_OPEN_READ_ONLY, patience)?;
        begin_reading(&connection)?;
        Ok(Snapshot { connection, unlocked: Some((path, stamp)) })
    }

    /// Nothing that was read may be used unless this succeeds.
    pub(crate) fn close(self) -> Result<(), Error> {
        match self.unlocked {
            Some((path, stamp)) if Stamp::of(&path) != stamp => Err(Error::locked()),
            _ => Ok(()),
        }
    }
}

pub(super) fn open_to_write(path: &Path) -> Result<Connection, Error> {
    let connection = connect(path, "", OpenFlags::SQLITE_OPEN_READ_WRITE, Patience::Wait)?;
    // SQLite falls back to reading, and would make a log before it found that it cannot write.
    if connection.is_readonly(MAIN_DB)? {
        Err(Error::new("it is read-only"))
    } else {
        Ok(connection)
    }
}

/// Without a path it is a private database, which SQLite spills to disk and then removes.
pub(super) fn create(path: Option<&Path>) -> Result<Connection, Error> {
    let name = path.map(|path| uri(path, "")).transpose()?;
    let connection = Connection::open(name.unwrap_or_default())?;
    functions::add(&connection)?;
    Ok(connection)
}

fn connect(
    path: &Path,
    options: &str,
    flags: OpenFlags,
    patience: Patience,
) -> Result<Connection, Error> {
    let flags = flags | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let mut connection = Connection::open_with_flags(uri(path, options)?, flags)?;
    let mut since = Instant::now();
    connection.busy_handler(Some(move |tries| {
        if tries == 0 {
            since = Instant::now();
        }
        let waits = patience == Patience::Wait && since.elapsed() < WAIT;
        waits.then(|| thread::sleep(PAUSE)).is_some()
    }))?;
    functions::add(&connection)?;
    Ok(connection)
}

/// The first read takes the lock, and `BEGIN` keeps it.
fn begin_reading(connection: &Connection) -> rusqlite::Result<()> {
    connection.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA query_only = ON; BEGIN")?;
    connection.query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(()))
}

fn uri(path: &Path, options: &str) -> Result<String, Error> {
    let mut uri = "file:".to_owned();
    for &byte in std::path::absolute(path)?.as_os_str().as_encoded_bytes() {
        _ = write!(uri, "%{byte:02X}");
    }
    Ok(uri + options)
}

/// The first bytes of a database, read through SQLite's own descriptor. This takes no lock.
/// `None` for any other file, and for one that SQLite cannot open and so holds no lock on.
fn header(path: &Path) -> Option<[u8; 20]> {
    // No database is smaller than one page.
    fs::metadata(path).ok().filter(|file| file.is_file() && file.len() >= 512)?;
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let connection = Connection::open_with_flags(uri(path, "").ok()?, flags).ok()?;
    let (mut file, mut header) = (ptr::null_mut::<ffi::sqlite3_file>(), [0; 20]);
    // SAFETY: the handle and its file live as long as `connection`, which no one else has. Each
    // pointer is tested before it is followed, and `xRead` fills no more than the length it is given.
    let status = unsafe {
        let (ask, answer) = (ffi::SQLITE_FCNTL_FILE_POINTER, (&raw mut file).cast());
        ffi::sqlite3_file_control(connection.handle(), MAIN_DB.as_ptr(), ask, answer);
        let read = file.as_ref()?.pMethods.as_ref()?.xRead?;
        read(file, header.as_mut_ptr().cast(), header.len() as i32, 0)
    };
    (status == ffi::SQLITE_OK && header.starts_with(MAGIC)).then_some(header)
}
