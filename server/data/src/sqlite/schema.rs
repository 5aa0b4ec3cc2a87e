//! What a database declares: its tables, their columns, and their constraints.

use std::path::Path;

use alp_syntax::ast::ColumnType;
use rusqlite::{Connection, Row};

use super::{Snapshot, is_database};
use crate::table::Column;
use crate::{Error, Patience, file};

/// Columns are given by their position in [`TableSchema::columns`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TableSchema {
    pub name: String,
    pub is_view: bool,
    pub columns: Vec<ColumnSchema>,
    /// Empty where none is declared.
    pub primary_key: Vec<usize>,
    /// The other unique constraints and indexes, but for those on expressions or on some rows only.
    pub unique: Vec<Vec<usize>>,
    /// Those that name a table and columns that exist.
    pub foreign_keys: Vec<ForeignKey>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ColumnSchema {
    /// As the database spells it.
    pub heading: String,
    /// The name that a `#load` gives it.
    pub name: String,
    /// As it was written, such as `NVARCHAR(40)`. It may be empty.
    pub declared_type: String,
    pub not_null: bool,
    pub in_primary_key: bool,
    /// The database computes it, so it cannot be written.
    pub generated: bool,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ForeignKey {
    pub columns: Vec<usize>,
    /// The [`TableSchema::name`] of the table that it refers to.
    pub parent: String,
    pub parent_columns: Vec<usize>,
}

/// What SQLite turns a value into when a column takes it (<https://sqlite.org/datatype3.html>).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Affinity {
    Integer,
    Text,
    /// A value stays as it is.
    Blob,
    Real,
    Numeric,
}

/// The tables and views of a database, by name. `None` for a file of another format.
/// A view or a virtual table that cannot be run here is listed without columns.
pub fn schema(path: &Path) -> Result<Option<Vec<TableSchema>>, Error> {
    file::regular(path)?;
    if !is_database(path) {
        return Ok(None);
    }
    let snapshot = Snapshot::open(path, Patience::Wait)?;
    let entries = entries(&snapshot.connection)?.into_iter().filter(|entry| !entry.is_shadow);
    let tables =
        entries.map(|entry| table(&snapshot.connection, &entry)).collect::<Result<_, _>>()?;
    snapshot.close().map(|()| Some(tables))
}

impl ColumnSchema {
    /// The type that its declared one stands for. SQLite does not hold the cells to it.
    pub fn column_type(&self) -> Option<ColumnType> {
        let declared = self.declared_type.to_ascii_uppercase();
        let has = |words: &[&str]| words.iter().any(|word| declared.contains(word));
        match self.affinity() {
            Affinity::Text => Some(ColumnType::Text),
            Affinity::Integer if !has(&["POINT", "INTERVAL"]) => Some(ColumnType::Integer),
            Affinity::Real => Some(ColumnType::Number),
            _ if has(&["DATETIME", "TIMESTAMP"]) => Some(ColumnType::Timestamp),
            _ if has(&["DATE"]) => Some(ColumnType::Date),
            _ if has(&["TIME"]) => Some(ColumnType::Time),
            _ if has(&["NUM", "DEC", "MONEY"]) && !has(&["ENUM"]) => Some(ColumnType::Number),
            _ => None,
        }
    }

    pub fn affinity(&self) -> Affinity {
        let declared = self.declared_type.to_ascii_uppercase();
        let has = |words: &[&str]| words.iter().any(|word| declared.contains(word));
        match () {
            () if has(&["INT"]) => Affinity::Integer,
            () if has(&["CHAR", "CLOB", "TEXT"]) => Affinity::Text,
            () if has(&["BLOB"]) || ["", "ANY"].contains(&&*declared) => Affinity::Blob,
            () if has(&["REAL", "FLOA", "DOUB"]) => Affinity::Real,
            () => Affinity::Numeric,
        }
    }
}

pub(super) struct Entry {
    pub(super) name: String,
    pub(super) is_view: bool,
    pub(super) is_virtual: bool,
    /// A virtual table keeps its data in it.
    is_shadow: bool,
    pub(super) has_rowid: bool,
    /// Some column may take different texts for equal.
    pub(super) collated: bool,
}

pub(super) fn entries(connection: &Connection) -> Result<Vec<Entry>, Error> {
    let query = "SELECT s.name, l.type, l.wr, s.sql LIKE '%COLLATE%' \
                 FROM pragma_table_list AS l JOIN main.sqlite_schema AS s ON s.name = l.name \
                 WHERE l.schema = 'main' AND s.type IN ('table', 'view') \
                 AND s.name NOT LIKE 'sqlite!_%' ESCAPE '!' ORDER BY s.name";
    rows(connection, query, None, |row| {
        let kind: String = row.get(1)?;
        Ok(Entry {
            name: row.get(0)?,
            is_view: kind == "view",
            is_virtual: kind == "virtual",
            is_shadow: kind == "shadow",
            has_rowid: kind != "view" && !row.get::<_, bool>(2)?,
            collated: row.get::<_, Option<bool>>(3)?.unwrap_or(false),
        })
    })
}

/// Those of `SELECT *`.
pub(super) fn columns(connection: &Connection, table: &str) -> Result<Vec<ColumnSchema>, Error> {
    let query = "SELECT name, type, \"notnull\", pk > 0, hidden > 1, cid \
                 FROM pragma_table_xinfo(?1) WHERE hidden <> 1 ORDER BY cid";
    rows(connection, query, Some(table), |row| {
        let heading: String = row.get(0)?;
        Ok(ColumnSchema {
            name: Column::new(&heading, row.get::<_, u32>(5)? as usize).name,
            heading,
            declared_type: row.get(1)?,
            not_null: row.get(2)?,
            in_primary_key: row.get(3)?,
            generated: row.get(4)?,
        })
    })
}

/// A foreign key as it is declared, which may name what does not exist.
pub(super) struct Reference {
    pub(super) child: String,
    pub(super) columns: Vec<String>,
    pub(super) parent: String,
    /// The parent's primary key, where none are named.
    pub(super) parent_columns: Vec<String>,
    /// It says CASCADE, SET NULL or SET DEFAULT.
    pub(super) has_action: bool,
}

pub(super) fn references(connection: &Connection, table: &str) -> Result<Vec<Reference>, Error> {
    let query = "SELECT seq, \"table\", \"from\", \"to\", \
                 on_update NOT IN ('NO ACTION', 'RESTRICT') \
                 OR on_delete NOT IN ('NO ACTION', 'RESTRICT') \
                 FROM pragma_foreign_key_list(?1) ORDER BY id DESC, seq";
    let parts: Vec<(u32, String, String, Option<String>, bool)> =
        rows(connection, query, Some(table), |row| row.try_into())?;
    let reference = |parts: &[(u32, String, String, Option<String>, bool)]| {
        let (_, parent, _, named, has_action) = parts[0].clone();
        let parent_columns = match named {
            Some(_) => parts.iter().filter_map(|part| part.3.clone()).collect(),
            None => primary_key(connection, &parent)?,
        };
        let columns = parts.iter().map(|part| part.2.clone()).collect();
        Ok(Reference { child: table.to_owned(), columns, parent, parent_columns, has_action })
    };
    parts.chunk_by(|_, next| next.0 > 0).map(reference).collect()
}

impl Reference {
    fn resolve(
        &self,
        connection: &Connection,
        child: &TableSchema,
        all: &[Entry],
    ) -> Option<ForeignKey> {
        let parent = all.iter().find(|table| table.name.eq_ignore_ascii_case(&self.parent))?;
        // A view or a virtual table that cannot be run here has no columns to refer to.
        let available = columns(connection, &parent.name).ok()?;
        let columns = positions(&child.columns, &self.columns)?;
        let parent_columns = positions(&available, &self.parent_columns)?;
        let parent = parent.name.clone();
        (columns.len() == parent_columns.len()).then_some(ForeignKey {
            columns,
            parent,
            parent_columns,
        })
    }
}

pub(super) fn table(connection: &Connection, entry: &Entry) -> Result<TableSchema, Error> {
    let (name, is_view, is_virtual) = (entry.name.clone(), entry.is_view, entry.is_virtual);
    let (primary_key, unique, foreign_keys) = Default::default();
    let mut table =
        TableSchema { name, is_view, columns: vec![], primary_key, unique, foreign_keys };
    table.columns = match columns(connection, &table.name) {
        Err(_) if is_view || is_virtual => return Ok(table),
        columns => columns?,
    };
    table.primary_key =
        positions(&table.columns, &self::primary_key(connection, &table.name)?).unwrap_or_default();
    let query = "SELECT name FROM pragma_index_list(?1) \
                 WHERE \"unique\" AND NOT partial AND origin <> 'pk' ORDER BY seq DESC";
    for index in rows(connection, query, Some(&table.name), |row| row.get::<_, String>(0))? {
        let query = "SELECT name FROM pragma_index_info(?1) ORDER BY seqno";
        let names: Vec<Option<String>> = rows(connection, query, Some(&index), |row| row.get(0))?;
        let names: Option<Vec<String>> = names.into_iter().collect();
        let columns = names.and_then(|names| positions(&table.columns, &names));
        let is_new = |new: &Vec<usize>| *new != table.primary_key && !table.unique.contains(new);
        let columns = columns.filter(is_new);
        table.unique.extend(columns);
    }
    let declared = references(connection, &table.name)?;
    let all = if declared.is_empty() { vec![] } else { entries(connection)? };
    table.foreign_keys =
        declared.iter().filter_map(|key| key.resolve(connection, &table, &all)).collect();
    Ok(table)
}

fn primary_key(connection: &Connection, table: &str) -> Result<Vec<String>, Error> {
    let query = "SELECT name FROM pragma_table_xinfo(?1) WHERE pk > 0 ORDER BY pk";
    rows(connection, query, Some(table), |row| row.get(0))
}

fn positions(columns: &[ColumnSchema], headings: &[String]) -> Option<Vec<usize>> {
    let position =
        |wanted: &String| columns.iter().position(|it| it.heading.eq_ignore_ascii_case(wanted));
    headings.iter().map(position).collect()
}

fn rows<T>(
    connection: &Connection,
    query: &str,
    name: Option<&str>,
    read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
) -> Result<Vec<T>, Error> {
    let mut query = connection.prepare(query)?;
    let rows = query.query_map(rusqlite::params_from_iter(name), read)?;
    Ok(rows.collect::<Result<_, _>>()?)
}
