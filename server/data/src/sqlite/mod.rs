//! Reading a table of an SQLite database, which is never changed by being read.

mod transaction;

use std::fmt::Write;
use std::io::Read;
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, OpenFlags};

pub use self::transaction::Transaction;
use crate::column::Column;
use crate::table::{Format, Grid};
use crate::{Error, Place, Table, file, sql};

/// A view is a program, and may never end.
const VIEW_TIME: Duration = Duration::from_secs(8);

#[derive(Debug, PartialEq)]
pub(crate) struct Stored {
    pub(crate) name: String,
    /// The type of each cell.
    pub(crate) kinds: Vec<Kind>,
    /// Empty where the table has none.
    pub(crate) rowids: Vec<i64>,
    /// Some column may take different texts for equal.
    pub(crate) collated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Null,
    Integer,
    Real,
    Text,
    Blob,
}

pub(crate) fn read_file(path: &Path, table: Option<&str>) -> Result<Table, Error> {
    read(&mut open_to_read(path)?, table)
}

fn open_to_read(path: &Path) -> Result<Connection, Error> {
    // Even a reader creates the files of a write-ahead log. Where there is no log, nobody has
    // the database open, and it can be read as a plain file.
    let mut header = [0; 20];
    file::open(path)?.read_exact(&mut header)?;
    let at_rest = header[18] == 2 && !file::log_of(path).exists();
    let mut uri = "file:".to_owned();
    for &byte in std::path::absolute(path)?.as_os_str().as_encoded_bytes() {
        _ = write!(uri, "%{byte:02X}");
    }
    uri.push_str(if at_rest { "?immutable=1" } else { "" });
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let connection = Connection::open_with_flags(uri, flags)?;
    connection.pragma_update(None, "trusted_schema", false)?;
    Ok(connection)
}

fn read(connection: &mut Connection, wanted: Option<&str>) -> Result<Table, Error> {
    let entry = find(connection, wanted)?;
    let (is_view, deadline) = (entry.is_view, Instant::now() + VIEW_TIME);
    connection.progress_handler(10_000, Some(move || is_view && Instant::now() > deadline))?;
    let table = read_rows(connection, entry);
    connection.progress_handler(0, None::<fn() -> bool>)?;
    table
}

fn read_rows(connection: &Connection, entry: Entry) -> Result<Table, Error> {
    let Entry { name, is_view, definition } = entry;
    let quoted = sql::identifier(&name);
    let headings: Vec<String> = (connection.prepare(&format!("SELECT * FROM {quoted}"))?)
        .column_names()
        .map(String::from)
        .collect();
    let hidden = is_view || headings.iter().any(|heading| heading.eq_ignore_ascii_case("_rowid_"));
    let with_rowid = connection.prepare(&format!("SELECT *, _rowid_ FROM {quoted}")).ok();
    let mut query = match with_rowid.filter(|_| !hidden) {
        Some(query) => query,
        None => connection.prepare(&format!("SELECT * FROM {quoted}"))?,
    };
    let has_rowid = query.column_count() > headings.len();
    let collated = definition.to_ascii_uppercase().contains("COLLATE");
    let mut stored = Stored { name, kinds: vec![], rowids: vec![], collated };
    let mut grid = Grid::default();
    let mut rows = query.query([])?;
    while let Some(row) = rows.next().map_err(explain)? {
        for (column, heading) in headings.iter().enumerate() {
            let kind = push(&mut grid, row.get_ref(column)?).ok_or_else(|| {
                let place = Place::Row((grid.ends.len() / headings.len()) as u32 + 1);
                Error::new(format!("the text in column `{heading}` is not valid UTF-8")).at(place)
            })?;
            stored.kinds.push(kind);
        }
        if has_rowid {
            stored.rowids.push(row.get(headings.len())?);
        }
        grid.check_size()?;
    }
    let columns = headings.iter().enumerate().map(|(at, text)| Column::new(text, at)).collect();
    Ok(Table { columns, grid, format: Format::Sqlite(stored), notes: vec![] })
}

struct Entry {
    name: String,
    is_view: bool,
    definition: String,
}

/// A database with one table needs no name for it.
fn find(connection: &Connection, wanted: Option<&str>) -> Result<Entry, Error> {
    let mut query = connection.prepare(
        "SELECT name, type = 'view', coalesce(sql, '') FROM sqlite_schema \
         WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite!_%' ESCAPE '!' ORDER BY name",
    )?;
    let entries = query.query_map([], |row| {
        Ok(Entry { name: row.get(0)?, is_view: row.get(1)?, definition: row.get(2)? })
    })?;
    let mut entries = entries.collect::<Result<Vec<Entry>, _>>()?;
    let found = match wanted {
        Some(wanted) => entries.iter().position(|entry| entry.name.eq_ignore_ascii_case(wanted)),
        None => (entries.len() == 1).then_some(0),
    };
    if let Some(index) = found {
        return Ok(entries.swap_remove(index));
    }
    let names: Vec<&str> = entries.iter().map(|entry| entry.name.as_str()).collect();
    Err(Error::new(match (wanted, names.join(", ")) {
        (_, names) if names.is_empty() => "the database has no tables".to_owned(),
        (Some(wanted), names) => format!("there is no table `{wanted}`; the tables are {names}"),
        (None, names) => format!("say which table to load, with `table NAME`; they are {names}"),
    }))
}

/// `None` for text that is not UTF-8.
fn push(grid: &mut Grid, value: ValueRef<'_>) -> Option<Kind> {
    let out = &mut grid.text;
    let (kind, _) = match value {
        ValueRef::Null => (Kind::Null, Ok(())),
        ValueRef::Integer(number) => (Kind::Integer, write!(out, "{number}")),
        ValueRef::Real(number) => (Kind::Real, write!(out, "{number}")),
        ValueRef::Text(bytes) => (Kind::Text, out.write_str(std::str::from_utf8(bytes).ok()?)),
        ValueRef::Blob(bytes) => {
            out.push_str("x'");
            bytes.iter().for_each(|byte| _ = write!(out, "{byte:02x}"));
            (Kind::Blob, out.write_char('\''))
        }
    };
    grid.push("");
    Some(kind)
}

fn explain(error: rusqlite::Error) -> Error {
    if error.sqlite_error_code() != Some(ErrorCode::OperationInterrupted) {
        return error.into();
    }
    Error::new(format!("the view ran past the limit of {} seconds", VIEW_TIME.as_secs()))
}
