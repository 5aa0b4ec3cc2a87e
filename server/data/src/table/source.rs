//! Reading tables from one file, all as they were at one moment.

use std::path::Path;

use crate::sqlite::{self, Snapshot};
use crate::{Error, Layout, Table, Text, file};

/// Whether to wait, for a few seconds, for a program that has locked a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Patience {
    #[default]
    Wait,
    /// Fail at once, with an error that [`Error::is_passing`].
    Never,
}

/// An open file, whose content says which format it has.
pub struct Source<'a>(Open<'a>);

enum Open<'a> {
    Csv(&'a Path),
    Sqlite(&'a mut Snapshot),
}

impl Source<'_> {
    /// Lets `work` read tables. In a database they come from one transaction, which ends with it.
    pub fn read<T>(
        path: &Path,
        patience: Patience,
        work: impl FnOnce(&mut Source<'_>) -> T,
    ) -> Result<T, Error> {
        file::regular(path)?;
        if !sqlite::is_database(path) {
            return Ok(work(&mut Source(Open::Csv(path))));
        }
        let mut snapshot = Snapshot::open(path, patience)?;
        let result = work(&mut Source(Open::Sqlite(&mut snapshot)));
        snapshot.close().map(|()| result)
    }

    /// A source with one table needs no name for it.
    pub fn table(&mut self, name: Option<&str>, layout: &Layout) -> Result<Table, Error> {
        match (&mut self.0, name) {
            (Open::Sqlite(snapshot), _) => sqlite::read(&mut snapshot.connection, name),
            (Open::Csv(_), Some(name)) => Err(Error::new(format!(
                "it is not an SQLite database, so it has no table `{name}`"
            ))),
            (Open::Csv(path), None) => {
                Table::from_csv(Text::decode(file::read_bytes(path)?, layout.encoding)?, layout)
            }
        }
    }
}
