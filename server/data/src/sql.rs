//! Changes to rows as SQL, in which users' text is only ever a quoted value or a quoted name.

use crate::sqlite::Kind;
use crate::{Cell, RowEdits, Table};

/// A table that is known only by its name and the names of its columns.
pub struct SqlTable<'a> {
    pub name: &'a str,
    pub columns: &'a [String],
}

/// The statements as one transaction, each on a line.
pub fn transaction(statements: &[String]) -> String {
    let lines: String = statements.iter().map(|statement| format!("{statement}\n")).collect();
    format!("BEGIN;\n{lines}COMMIT;\n")
}

impl SqlTable<'_> {
    pub fn delete(&self, row: &[Cell]) -> String {
        let conditions =
            self.columns.iter().zip(row).map(|(name, cell)| condition(name, &literal(cell)));
        delete(self.name, conditions.collect())
    }

    pub fn insert(&self, row: &[Cell]) -> String {
        insert(self.name, self.columns.iter().map(String::as_str).zip(row))
    }
}

impl Table {
    /// The statements that make the edits to this SQLite table, or to a copy of it. A row is
    /// found by all its cells, so one that has changed since is left alone.
    /// `by_rowid` spares a search of the whole table for each row, but suits only the same file.
    pub(crate) fn statements(&self, edits: &RowEdits, by_rowid: bool) -> Vec<String> {
        let Some(stored) = self.stored() else { return vec![] };
        let heading = |column: usize| self.columns[column].heading.as_str();
        let conditions = |row: u32| {
            let mut conditions = vec![];
            if by_rowid && let Some(rowid) = stored.rowids.get(row as usize) {
                return vec![format!("_rowid_ = {rowid}")];
            }
            for column in 0..self.columns.len() {
                let text = self.cell(row, column);
                let value = match stored.kinds[row as usize * self.columns.len() + column] {
                    Kind::Null => "NULL".to_owned(),
                    Kind::Text if stored.collated => format!("{} COLLATE BINARY", string(text)),
                    Kind::Text => string(text),
                    Kind::Real if text.ends_with("inf") => text.replace("inf", "9e999"),
                    Kind::Real if !text.contains('.') => format!("{text}.0"),
                    Kind::Integer | Kind::Real | Kind::Blob => text.to_owned(),
                };
                conditions.push(condition(heading(column), &value));
            }
            conditions
        };
        let deletes = edits.delete.iter().map(|&row| delete(&stored.name, conditions(row)));
        let updates = edits.update.iter().map(|(&row, cells)| {
            let assign =
                |(&column, cell)| format!("{} = {}", identifier(heading(column)), literal(cell));
            let assignments: Vec<String> = cells.iter().map(assign).collect();
            let (table, conditions) = (identifier(&stored.name), conditions(row).join(" AND "));
            format!("UPDATE {table} SET {} WHERE {conditions};", assignments.join(", "))
        });
        let inserts = edits.insert.iter().map(|cells| {
            insert(&stored.name, cells.iter().map(|(&column, cell)| (heading(column), cell)))
        });
        deletes.chain(updates).chain(inserts).collect()
    }
}

fn delete(table: &str, conditions: Vec<String>) -> String {
    match conditions.is_empty() {
        true => format!("DELETE FROM {};", identifier(table)),
        false => format!("DELETE FROM {} WHERE {};", identifier(table), conditions.join(" AND ")),
    }
}

fn insert<'a>(table: &str, cells: impl Iterator<Item = (&'a str, &'a Cell)>) -> String {
    let (names, values): (Vec<String>, Vec<String>) =
        cells.map(|(column, cell)| (identifier(column), literal(cell))).unzip();
    if names.is_empty() {
        return format!("INSERT INTO {} DEFAULT VALUES;", identifier(table));
    }
    format!(
        "INSERT INTO {} ({}) VALUES ({});",
        identifier(table),
        names.join(", "),
        values.join(", ")
    )
}

fn condition(column: &str, value: &str) -> String {
    format!("{} {} {value}", identifier(column), if value == "NULL" { "IS" } else { "=" })
}

pub(crate) fn identifier(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn literal(cell: &Cell) -> String {
    match cell {
        Cell::Null => "NULL".to_owned(),
        // A database would round a longer number, and reads no decimal comma.
        Cell::Number(text) if text.parse::<i64>().is_ok() => text.clone(),
        Cell::Number(text) if text.len() <= 16 && !text.contains(',') => text.clone(),
        Cell::Number(text) | Cell::Text(text) => string(text),
    }
}

/// A shell would cut the text at a NUL and drop a CR, so those are spelled by number.
fn string(text: &str) -> String {
    let quoted = format!("'{}'", text.replace('\'', "''"));
    if !text.contains(['\0', '\r']) {
        return quoted;
    }
    format!("({})", quoted.replace('\0', "' || char(0) || '").replace('\r', "' || char(13) || '"))
}
