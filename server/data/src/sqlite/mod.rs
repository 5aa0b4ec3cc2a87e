//! SQLite databases.
//!
//! Reading: `connection` opens a file, `functions` adds what the bundled SQLite lacks, `schema`
//! tells what is declared, and `rows` reads a table.
//! Writing: `statements` spells edits as SQL, `transaction` runs them while `foreign_keys` guards
//! the result, and `script` prints them for another program to run.

mod connection;
mod foreign_keys;
mod functions;
mod rows;
mod schema;
mod script;
mod statements;
mod transaction;

pub(crate) use self::connection::{Snapshot, beside, is_database, is_part_of_database};
pub(crate) use self::rows::{Stored, read};
pub use self::schema::{Affinity, ColumnSchema, ForeignKey, TableSchema, schema};
pub use self::transaction::Transaction;
pub(crate) use self::transaction::{Redo, Uncommitted};
