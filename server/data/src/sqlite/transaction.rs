//! Changes to one SQLite database: tried on a copy first, and then made all at once.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rusqlite::Connection;
use rusqlite::backup::{Backup, StepResult};
use serde::{Deserialize, Serialize};

use super::foreign_keys::Guard;
use super::statements::{Statement, statements};
use super::{Snapshot, connection, read};
use crate::write::Digest;
use crate::{Error, Patience, RowEdits, Table};

#[derive(Debug)]
pub struct Transaction {
    path: PathBuf,
    /// Every table that was read from the file, as it was then.
    tables: Vec<Arc<Table>>,
    pub(super) steps: Vec<Statement>,
    statements: Vec<String>,
}

/// Changes that are made, under the database's lock. Dropping it undoes them.
pub(crate) struct Uncommitted {
    connection: Connection,
    statements: Vec<String>,
    /// How many rows each statement changed.
    pub(super) counts: Vec<u64>,
    /// Conditions in SQL under which no foreign key is newly broken.
    pub(super) keys_hold: Vec<String>,
    pub(super) may_cascade: bool,
}

/// What a journal needs to tell whether a transaction was committed, and to make it again.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Redo {
    tables: Vec<String>,
    before: Digest,
    after: Digest,
    statements: Vec<String>,
}

impl Transaction {
    pub fn new(path: &Path, edits: Vec<(Arc<Table>, RowEdits)>) -> Transaction {
        let steps: Vec<Statement> =
            edits.iter().flat_map(|(table, edits)| statements(table, edits)).collect();
        let statements = steps.iter().map(|step| step.portable(None)).collect();
        let tables = edits.into_iter().map(|(table, _)| table).collect();
        Transaction { path: path.to_owned(), tables, steps, statements }
    }

    /// What it does, as SQL for people. [`Transaction::script`] is for running.
    pub fn statements(&self) -> &[String] {
        &self.statements
    }

    /// The tables as they would be afterwards, with the work of any triggers.
    pub fn rehearse(&self) -> Result<Vec<Table>, Error> {
        let mut changed = self.run(self.copy(None)?)?;
        self.tables.iter().map(|table| read(&mut changed.connection, table.name())).collect()
    }

    /// Writes the changed database to an empty file.
    pub(crate) fn write_copy(&self, target: &Path) -> Result<(), Error> {
        let mut changed = self.run(self.copy(Some(target))?)?;
        changed.commit()?;
        changed.connection.close().map_err(|(_, error)| error.into())
    }

    pub(crate) fn begin(&self) -> Result<Uncommitted, Error> {
        self.run(connection::open_to_write(&self.path)?)
    }

    pub(crate) fn tables(&self) -> &[Arc<Table>] {
        &self.tables
    }

    pub(super) fn copy(&self, target: Option<&Path>) -> Result<Connection, Error> {
        let original = Snapshot::open(&self.path, Patience::Wait)?;
        let mut copy = connection::create(target)?;
        if Backup::new(&original.connection, &mut copy)?.step(-1)? != StepResult::Done {
            return Err(Error::locked());
        }
        original.close().map(|()| copy)
    }

    pub(super) fn run(&self, mut connection: Connection) -> Result<Uncommitted, Error> {
        lock(&connection)?;
        for table in &self.tables {
            if read(&mut connection, table.name())? != **table {
                return Err(Error::changed());
            }
        }
        Uncommitted::new(connection, self.steps.iter().map(Statement::direct).collect())
    }
}

impl Uncommitted {
    pub(crate) fn commit(&mut self) -> Result<(), Error> {
        let committed = self.connection.execute_batch("COMMIT");
        if committed.is_err() && !self.connection.is_autocommit() {
            self.connection.execute_batch("ROLLBACK")?;
        }
        Ok(committed?)
    }

    /// `tables` are as they were before the changes.
    pub(crate) fn redo(&mut self, tables: &[Arc<Table>]) -> Result<Redo, Error> {
        let before = tables.iter().fold(Digest::default(), |digest, table| with(digest, table));
        let tables: Vec<String> =
            tables.iter().filter_map(|table| table.name()).map(String::from).collect();
        let after = digest(&mut self.connection, &tables)?;
        Ok(Redo { tables, before, after, statements: self.statements.clone() })
    }

    fn new(mut connection: Connection, statements: Vec<String>) -> Result<Uncommitted, Error> {
        let guard = Guard::before(&mut connection, &statements)?;
        let execute = |statement: &String| connection.execute(statement, []).map(|n| n as u64);
        let counts = statements.iter().map(execute).collect::<Result<_, _>>()?;
        let (keys_hold, may_cascade) = (guard.after(&connection)?, guard.may_cascade());
        Ok(Uncommitted { connection, statements, counts, keys_hold, may_cascade })
    }
}

impl Redo {
    /// `None` when the tables are neither as they were nor as the transaction leaves them.
    pub(crate) fn is_committed(&self, path: &Path) -> Result<Option<bool>, Error> {
        let mut snapshot = Snapshot::open(path, Patience::Wait)?;
        let now = digest(&mut snapshot.connection, &self.tables)?;
        snapshot.close()?;
        Ok([self.before, self.after].contains(&now).then_some(now != self.before))
    }

    pub(crate) fn begin(&self, path: &Path) -> Result<Uncommitted, Error> {
        let mut connection = connection::open_to_write(path)?;
        lock(&connection)?;
        if digest(&mut connection, &self.tables)? != self.before {
            return Err(Error::changed());
        }
        Uncommitted::new(connection, self.statements.clone())
    }
}

/// A cascade would delete rows that the user has not been shown, so [`Guard`] keeps the keys.
fn lock(connection: &Connection) -> Result<(), Error> {
    Ok(connection.execute_batch("PRAGMA foreign_keys = OFF; BEGIN EXCLUSIVE")?)
}

fn digest(connection: &mut Connection, tables: &[String]) -> Result<Digest, Error> {
    let add = |digest, name: &String| Ok(with(digest, &read(connection, Some(name))?));
    tables.iter().try_fold(Digest::default(), add)
}

/// The rowids count, since the statements find rows by them.
fn with(digest: Digest, table: &Table) -> Digest {
    let mut digest = digest.with(table.grid.text.bytes());
    digest = digest.with(table.grid.ends.iter().flat_map(|end| end.to_le_bytes()));
    if let crate::table::Format::Sqlite(stored) = &table.format {
        digest = digest.with(stored.classes.iter().map(|&class| class as u8));
        digest = digest.with(stored.rowids.iter().flat_map(|rowid| rowid.to_le_bytes()));
    }
    digest
}
