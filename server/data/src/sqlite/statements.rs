//! Edits to one table as SQL.

use std::collections::{BTreeMap, HashMap};

use super::Stored;
use crate::sql::{all, blob, condition, identifier, identifiers, string};
use crate::table::{Class, Format};
use crate::{Cell, RowEdits, Table};

/// A statement in parts, so that it can be written for this file or for any copy of it.
#[derive(Debug)]
pub(super) struct Statement {
    table: String,
    /// Its triggers do the work, and SQLite does not count that as the statement's.
    pub(super) on_view: bool,
    action: Action,
    /// A condition on every cell, so that a row that has changed since is not found.
    by_cells: String,
    /// This spares a search of the whole table, but suits only the same file.
    by_rowid: Option<String>,
    /// Where other rows have the same cells, a condition that finds just one of them.
    one_of_several: Option<String>,
}

#[derive(Debug)]
enum Action {
    Delete,
    Update { assignments: String },
    Insert { columns: String, values: String },
}

pub(super) fn statements(table: &Table, edits: &RowEdits) -> Vec<Statement> {
    let Format::Sqlite(stored) = &table.format else { return vec![] };
    let speller = Speller { table, stored, alike: alike(table, edits) };
    let deletes = edits.delete.iter().map(|&row| speller.on_row(row, Action::Delete));
    let updates = edits.update.iter().filter_map(|(&row, cells)| {
        let assign = |(heading, value)| format!("{} = {value}", identifier(heading));
        let assignments = speller.values(cells).map(assign).collect::<Vec<String>>().join(", ");
        (!assignments.is_empty()).then(|| speller.on_row(row, Action::Update { assignments }))
    });
    let inserts = edits.insert.iter().map(|cells| speller.insert(cells));
    deletes.chain(updates).chain(inserts).collect()
}

impl Statement {
    /// For the very file that was read.
    pub(super) fn direct(&self) -> String {
        self.text(self.by_rowid.as_ref().unwrap_or(&self.by_cells), None)
    }

    /// For any copy. It does nothing unless `only_if` holds.
    pub(super) fn portable(&self, only_if: Option<&str>) -> String {
        self.text(self.one_of_several.as_ref().unwrap_or(&self.by_cells), only_if)
    }

    /// It tests the cells as that does, but needs no search of the whole table.
    pub(super) fn trial(&self, only_if: Option<&str>) -> String {
        self.text(&all(self.by_rowid.iter().chain([&self.by_cells]).cloned().collect()), only_if)
    }

    /// Conditions that hold before and after the statement has done its work.
    pub(super) fn before_and_after(&self) -> (Option<String>, String) {
        let found = format!("EXISTS (SELECT 1 FROM {} WHERE {})", self.table, self.by_cells);
        match self.action {
            Action::Insert { .. } => (None, found),
            _ => (Some(found.clone()), format!("NOT {found}")),
        }
    }

    fn text(&self, row: &str, only_if: Option<&str>) -> String {
        let (table, and) = (&self.table, only_if.map_or(String::new(), |it| format!(" AND {it}")));
        match (&self.action, only_if) {
            (Action::Delete, _) => format!("DELETE FROM {table} WHERE {row}{and};"),
            (Action::Update { assignments }, _) => {
                format!("UPDATE {table} SET {assignments} WHERE {row}{and};")
            }
            (Action::Insert { columns, .. }, _) if columns.is_empty() => {
                format!("INSERT INTO {table} DEFAULT VALUES;")
            }
            (Action::Insert { columns, values }, None) => {
                format!("INSERT INTO {table} ({columns}) VALUES ({values});")
            }
            (Action::Insert { columns, values }, Some(only_if)) => {
                format!("INSERT INTO {table} ({columns}) SELECT {values} WHERE {only_if};")
            }
        }
    }
}

struct Speller<'a> {
    table: &'a Table,
    stored: &'a Stored,
    alike: HashMap<Vec<&'a str>, u32>,
}

impl Speller<'_> {
    fn on_row(&self, row: u32, action: Action) -> Statement {
        let Speller { table, stored, .. } = self;
        let own = stored.columns.iter().enumerate().filter(|(_, column)| !column.generated);
        let cell = |(at, column): (usize, &crate::ColumnSchema)| {
            let text = table.cell(row, at);
            let value = match table.backend().class(row, at) {
                None | Some(Class::Null) => "NULL".to_owned(),
                Some(Class::Text) if stored.collated => format!("{} COLLATE BINARY", string(text)),
                Some(Class::Text) => string(text),
                Some(Class::Real) => text.parse().map_or_else(|_| string(text), real),
                Some(Class::Integer | Class::Blob) => text.to_owned(),
            };
            condition(&column.heading, &value)
        };
        let mut statement = self.statement(action, own.map(cell).collect());
        if let Some(name) = stored.rowid {
            let rowid = stored.rowids[row as usize];
            statement.by_rowid = Some(format!("{name} = {rowid}"));
            if self.alike[&cells(table, row)] > 1 {
                statement.one_of_several = Some(format!(
                    "{name} = (SELECT {name} FROM {} WHERE {} ORDER BY {name} <> {rowid} LIMIT 1)",
                    statement.table, statement.by_cells
                ));
            }
        }
        statement
    }

    fn insert(&self, cells: &BTreeMap<usize, Cell>) -> Statement {
        let (headings, values): (Vec<&str>, Vec<String>) = self.values(cells).unzip();
        let conditions = headings.iter().zip(&values).map(|(name, value)| condition(name, value));
        let action = Action::Insert { columns: identifiers(&headings), values: values.join(", ") };
        self.statement(action, conditions.collect())
    }

    fn statement(&self, action: Action, conditions: Vec<String>) -> Statement {
        let (table, on_view) = (identifier(&self.stored.name), self.stored.is_view);
        Statement {
            table,
            on_view,
            action,
            by_cells: all(conditions),
            by_rowid: None,
            one_of_several: None,
        }
    }

    /// A generated cell is left to the database, and the check of the repair sees what it becomes.
    fn values(&self, cells: &BTreeMap<usize, Cell>) -> impl Iterator<Item = (&str, String)> {
        let cells = cells.iter().map(|(&column, cell)| (&self.stored.columns[column], cell));
        let own = cells.filter(|(column, _)| !column.generated);
        own.map(|(column, cell)| (column.heading.as_str(), literal(cell)))
    }
}

fn cells(table: &Table, row: u32) -> Vec<&str> {
    (0..table.columns.len()).map(|column| table.cell(row, column)).collect()
}

/// For the cells of each edited row, how many rows have the same.
fn alike<'a>(table: &'a Table, edits: &RowEdits) -> HashMap<Vec<&'a str>, u32> {
    let edited = edits.delete.iter().chain(edits.update.keys());
    let mut counts: HashMap<_, u32> = edited.map(|&row| (cells(table, row), 0)).collect();
    if !counts.is_empty() {
        for row in 0..table.rows() {
            counts.entry(cells(table, row)).and_modify(|count| *count += 1);
        }
    }
    counts
}

/// A number that neither an integer nor a real holds exactly stays text.
fn literal(cell: &Cell) -> String {
    match cell {
        Cell::Null => "NULL".to_owned(),
        Cell::Number(text) if text.parse::<i64>().is_ok() => text.clone(),
        Cell::Number(text) => {
            let exact = |real: &f64| real.to_string() == text.strip_suffix(".0").unwrap_or(text);
            text.parse().ok().filter(exact).map_or_else(|| string(text), real)
        }
        Cell::Text(text) => string(text),
        Cell::Blob(text) => blob(text),
    }
}

/// An expression whose value is exactly this real, in every version of SQLite.
///
/// Some versions round twice as they read a decimal, and so miss `48.855518` by one bit. That takes
/// five decimals or more. Integers are read exactly, and one division rounds correctly.
fn real(value: f64) -> String {
    if value.is_infinite() {
        return if value > 0.0 { "9e999" } else { "-9e999" }.to_owned();
    }
    let text = value.to_string();
    let (whole, decimals) = text.split_once('.').unwrap_or((&text, "0"));
    let digits = format!("{whole}{decimals}").parse::<i64>().ok();
    match (digits.filter(|digits| digits.unsigned_abs() < 1 << 53), decimals.len()) {
        (Some(_), ..=4) => return format!("{whole}.{decimals}"),
        (Some(digits), count @ ..=15) => return format!("({digits} / 1e{count})"),
        _ => {}
    }
    // Every real is an integer times a power of two.
    let (mut integer, mut exponent) = (value, 0i32);
    while integer.fract() != 0.0 {
        (integer, exponent) = (integer * 2.0, exponent - 1);
    }
    while integer.abs() >= (1u64 << 53) as f64 {
        (integer, exponent) = (integer / 2.0, exponent + 1);
    }
    let (mut text, operator) = (format!("(1.0 * {integer}"), if exponent < 0 { '/' } else { '*' });
    for left in (1..=exponent.unsigned_abs()).rev().step_by(62) {
        text += &format!(" {operator} (1 << {})", left.min(62));
    }
    format!("{text} /* {value:e} */)")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn value<T: rusqlite::types::FromSql>(expression: &str) -> T {
        let connection = rusqlite::Connection::open_in_memory().unwrap();
        connection.query_row(&format!("SELECT {expression}"), [], |row| row.get(0)).unwrap()
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_real_is_spelled_exactly(wild: f64, digits in -99_999_999..99_999_999, scale in 0..9) {
            for number in [wild, f64::from(digits) / 10f64.powi(scale)] {
                prop_assert_eq!(value::<f64>(&real(number)), number);
            }
        }

        #[test]
        fn text_is_spelled_without_what_a_shell_drops(text in "(~13:|~0:|[~:'a\r\n\0]){0,8}") {
            let literal = string(&text);
            prop_assert!(!literal.contains(['\r', '\0']));
            prop_assert_eq!(value::<String>(&literal), text);
        }
    }
}
