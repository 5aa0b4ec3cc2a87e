//! Reading a table or a view.

use std::fmt::Write;
use std::time::{Duration, Instant};

use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode};

use super::schema::{self, Entry};
use crate::table::{Backend, Class, Column, Format, Grid};
use crate::{ColumnSchema, Error, Place, Table, TableSchema, Writing, sql};

/// A view is a program, and may never end.
const VIEW_TIME: Duration = Duration::from_secs(8);

#[derive(Debug, PartialEq)]
pub(crate) struct Stored {
    pub(super) name: String,
    pub(super) is_view: bool,
    pub(super) columns: Vec<ColumnSchema>,
    schema: TableSchema,
    /// By cell.
    pub(super) classes: Vec<Class>,
    /// By column.
    has_numbers: Vec<bool>,
    /// A name for the rowid that no column hides, if the table has rowids.
    pub(super) rowid: Option<&'static str>,
    pub(super) rowids: Vec<i64>,
    /// Some column may take different texts for equal.
    pub(super) collated: bool,
}

impl Backend for Stored {
    fn description(&self) -> String {
        format!("SQLite table {}", self.name)
    }

    fn writing(&self) -> Writing {
        Writing::Transaction
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }

    fn class(&self, row: u32, column: usize) -> Option<Class> {
        Some(self.classes[row as usize * self.columns.len() + column])
    }

    fn holds_only_text(&self, column: usize) -> bool {
        !self.has_numbers[column]
    }

    fn schema(&self) -> Option<&TableSchema> {
        Some(&self.schema)
    }

    fn declared(&self, column: usize) -> Option<&ColumnSchema> {
        self.columns.get(column)
    }
}

pub(crate) fn read(connection: &mut Connection, wanted: Option<&str>) -> Result<Table, Error> {
    let entry = find(connection, wanted)?;
    let (is_view, deadline) = (entry.is_view, Instant::now() + VIEW_TIME);
    connection.progress_handler(10_000, Some(move || is_view && Instant::now() > deadline))?;
    let table = read_rows(connection, entry);
    connection.progress_handler(0, None::<fn() -> bool>)?;
    table
}

fn read_rows(connection: &Connection, entry: Entry) -> Result<Table, Error> {
    let schema = schema::table(connection, &entry)?;
    let Entry { name, is_view, has_rowid, collated, .. } = entry;
    let declared = schema::columns(connection, &name)?;
    let is_free = |name: &&str| !declared.iter().any(|it| it.heading.eq_ignore_ascii_case(name));
    let rowid = ["_rowid_", "rowid", "oid"].into_iter().find(is_free).filter(|_| has_rowid);
    let and_rowid = rowid.map_or(String::new(), |rowid| format!(", {rowid}"));
    let mut query =
        connection.prepare(&format!("SELECT *{and_rowid} FROM {}", sql::identifier(&name)))?;
    let (mut grid, mut classes, mut rowids) = (Grid::default(), vec![], vec![]);
    let mut rows = query.query([])?;
    while let Some(row) = rows.next().map_err(explain)? {
        for (column, ColumnSchema { heading, .. }) in declared.iter().enumerate() {
            classes.push(push(&mut grid, row.get_ref(column)?).ok_or_else(|| {
                let place = Place::Row((grid.ends.len() / declared.len()) as u32 + 1);
                Error::new(format!("the text in column `{heading}` is not valid UTF-8")).at(place)
            })?);
        }
        if rowid.is_some() {
            rowids.push(row.get(declared.len())?);
        }
        grid.check_size()?;
    }
    let columns =
        declared.iter().enumerate().map(|(at, it)| Column::new(&it.heading, at)).collect();
    let is_number = |class: &Class| matches!(class, Class::Integer | Class::Real);
    let has_numbers = |column| classes.iter().skip(column).step_by(declared.len()).any(is_number);
    let has_numbers = (0..declared.len()).map(has_numbers).collect();
    let collated = collated || is_view;
    let stored = Stored {
        name,
        schema,
        is_view,
        columns: declared,
        classes,
        has_numbers,
        rowid,
        rowids,
        collated,
    };
    Ok(Table { columns, grid, format: Format::Sqlite(stored), notes: vec![] })
}

/// A database with one table needs no name for it.
fn find(connection: &Connection, wanted: Option<&str>) -> Result<Entry, Error> {
    let mut entries = schema::entries(connection)?;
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
fn push(grid: &mut Grid, value: ValueRef<'_>) -> Option<Class> {
    let out = &mut grid.text;
    let (class, _) = match value {
        ValueRef::Null => (Class::Null, Ok(())),
        ValueRef::Integer(number) => (Class::Integer, write!(out, "{number}")),
        ValueRef::Real(number) => (Class::Real, write!(out, "{number}")),
        ValueRef::Text(bytes) => (Class::Text, out.write_str(std::str::from_utf8(bytes).ok()?)),
        ValueRef::Blob(bytes) => {
            out.push_str("x'");
            bytes.iter().for_each(|byte| _ = write!(out, "{byte:02x}"));
            (Class::Blob, out.write_char('\''))
        }
    };
    grid.push("");
    Some(class)
}

fn explain(error: rusqlite::Error) -> Error {
    if error.sqlite_error_code() != Some(ErrorCode::OperationInterrupted) {
        return error.into();
    }
    Error::new(format!("the view ran past the limit of {} seconds", VIEW_TIME.as_secs()))
}
