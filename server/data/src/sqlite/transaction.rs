//! Changes to one SQLite database: tried on a copy first, and then made all at once.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use rusqlite::backup::Backup;
use rusqlite::{Connection, OpenFlags};

use super::{open_to_read, read};
use crate::{Error, RowEdits, Table};

#[derive(Debug)]
pub struct Transaction {
    path: PathBuf,
    /// Every table that was read from the file, as it was then.
    tables: Vec<Arc<Table>>,
    /// The same as `statements`, but finding each row by its rowid.
    direct: Vec<String>,
    statements: Vec<String>,
}

impl Transaction {
    pub fn new(path: &Path, edits: Vec<(Arc<Table>, RowEdits)>) -> Transaction {
        let statements = |by_rowid| {
            edits.iter().flat_map(|(table, edits)| table.statements(edits, by_rowid)).collect()
        };
        let (direct, statements) = (statements(true), statements(false));
        let tables = edits.into_iter().map(|(table, _)| table).collect();
        Transaction { path: path.to_owned(), tables, direct, statements }
    }

    /// What it does, as SQL for people and other programs.
    pub fn statements(&self) -> &[String] {
        &self.statements
    }

    /// The tables as they would be afterwards, with the work of any triggers.
    pub fn rehearse(&self) -> Result<Vec<Table>, Error> {
        // No name makes a private database, which SQLite spills to disk and then removes.
        let mut copy = self.run_on_copy(Connection::open("")?)?;
        self.tables.iter().map(|table| read(&mut copy, table.name())).collect()
    }

    /// Writes the changed database to an empty file.
    pub(crate) fn write_copy(&self, target: &Path) -> Result<(), Error> {
        let copy = self.run_on_copy(Connection::open(target)?)?;
        copy.execute_batch("COMMIT")?;
        copy.close().map_err(|(_, error)| error.into())
    }

    /// Makes the changes and holds the lock. Dropping the connection undoes them.
    pub(crate) fn begin(&self) -> Result<Connection, Error> {
        let mut connection =
            Connection::open_with_flags(&self.path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        self.run(&mut connection)?;
        Ok(connection)
    }

    fn run_on_copy(&self, mut copy: Connection) -> Result<Connection, Error> {
        let original = open_to_read(&self.path)?;
        // Reading waits for a writer only so long, and then holds the lock for the copying.
        original.execute_batch("BEGIN")?;
        original.query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(()))?;
        Backup::new(&original, &mut copy)?.run_to_completion(i32::MAX, Duration::ZERO, None)?;
        self.run(&mut copy)?;
        Ok(copy)
    }

    fn run(&self, connection: &mut Connection) -> Result<(), Error> {
        // A cascade would delete rows that the user has not been shown.
        connection.pragma_update(None, "foreign_keys", false)?;
        connection.execute_batch("BEGIN EXCLUSIVE")?;
        for table in &self.tables {
            if read(connection, table.name())? != **table {
                return Err(Error::changed());
            }
        }
        let orphans_before = orphans(connection);
        for statement in &self.direct {
            connection.execute_batch(statement)?;
        }
        match orphans(connection).into_iter().find(|orphan| !orphans_before.contains(orphan)) {
            Some((child, _, parent)) => Err(Error::new(format!(
                "the repair would leave a row of `{child}` that refers to no row of `{parent}`; \
                 load both tables, and state that foreign key as a constraint"
            ))),
            None => Ok(()),
        }
    }
}

/// The rows that break a foreign key, each with its table and the table that it refers to.
/// A key that is declared wrongly cannot be checked, by SQLite or by us.
fn orphans(connection: &Connection) -> BTreeSet<(String, Option<i64>, String)> {
    let list = || -> rusqlite::Result<_> {
        let mut query = connection.prepare("PRAGMA foreign_key_check")?;
        query.query_map([], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?.collect()
    };
    list().unwrap_or_default()
}
