//! The guard that a change breaks no declared foreign key.
//!
//! SQLite's own enforcement would cascade, and so delete rows that the user has not been shown. Its
//! `foreign_key_check` fails as a whole over one key that is declared wrongly, and cannot tell the
//! rows of a table without rowids apart. So each key that the change bears on gets a query here.

use std::collections::{BTreeSet, HashMap};
use std::sync::mpsc;

use rusqlite::Connection;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};

use super::schema::{self, Reference};
use crate::Error;
use crate::sql::identifier;

pub(super) struct Guard(Vec<Key>);

struct Key {
    declared: Reference,
    /// Gives the values of each orphan: a row that refers to no row.
    query: String,
    /// How many orphans had each value before the change.
    before: HashMap<String, usize>,
}

impl Guard {
    /// Looks at the keys from and to every table that the statements or their triggers can change.
    pub(super) fn before(
        connection: &mut Connection,
        statements: &[String],
    ) -> Result<Guard, Error> {
        let changed = changed_tables(connection, statements)?;
        let is_changed = |name: &str| changed.contains(&name.to_ascii_lowercase());
        let (entries, mut keys) = (schema::entries(connection)?, vec![]);
        for entry in entries.iter().filter(|entry| !entry.is_view && !entry.is_virtual) {
            for declared in schema::references(connection, &entry.name)? {
                if is_changed(&declared.child) || is_changed(&declared.parent) {
                    let exists =
                        entries.iter().any(|it| it.name.eq_ignore_ascii_case(&declared.parent));
                    let query = orphan_query(&declared, exists)?;
                    let mut key = Key { declared, query, before: HashMap::new() };
                    key.before = key.orphans(connection)?;
                    keys.push(key);
                }
            }
        }
        Ok(Guard(keys))
    }

    /// Fails on any orphan that was none before. Gives conditions that say as much in SQL.
    pub(super) fn after(&self, connection: &Connection) -> Result<Vec<String>, Error> {
        let condition = |key: &Key| {
            let orphans = key.orphans(connection)?;
            if orphans.iter().any(|(values, count)| Some(count) > key.before.get(values)) {
                return Err(Error::new(format!(
                    "the repair would leave a row of `{}` that refers to no row of `{}`; \
                     load both tables, and state that foreign key as a constraint",
                    key.declared.child, key.declared.parent
                )));
            }
            let count: usize = orphans.values().sum();
            Ok(format!("(SELECT count(*) FROM ({})) <= {count}", key.query))
        };
        self.0.iter().map(condition).collect()
    }

    /// Whether SQLite, with foreign keys on, might change further rows by itself.
    pub(super) fn may_cascade(&self) -> bool {
        self.0.iter().any(|key| key.declared.has_action)
    }
}

impl Key {
    fn orphans(&self, connection: &Connection) -> Result<HashMap<String, usize>, Error> {
        let list = || -> rusqlite::Result<_> {
            let (mut query, mut orphans) = (connection.prepare(&self.query)?, HashMap::new());
            for values in query.query_map([], |row| row.get(0))? {
                *orphans.entry(values?).or_default() += 1;
            }
            Ok(orphans)
        };
        list().map_err(|error| unchecked(&self.declared, &Error::from(error).message))
    }
}

/// As in SQLite, the parent's column gives the affinity (`+` removes the child's) and the collation.
fn orphan_query(key: &Reference, parent_exists: bool) -> Result<String, Error> {
    let columns = || key.columns.iter().map(|column| format!("c.{}", identifier(column)));
    let values: Vec<String> = columns().map(|column| format!("quote({column})")).collect();
    let mut conditions: Vec<String> = columns().map(|it| format!("{it} IS NOT NULL")).collect();
    let mut tables = format!("{} AS c", identifier(&key.child));
    if parent_exists {
        if key.columns.len() != key.parent_columns.len() {
            return Err(unchecked(key, "it matches no primary key there"));
        }
        let parents = || key.parent_columns.iter().map(|it| format!("p.{}", identifier(it)));
        let same: Vec<String> =
            parents().zip(columns()).map(|(p, c)| format!("{p} = +{c}")).collect();
        tables += &format!(" LEFT JOIN {} AS p ON {}", identifier(&key.parent), same.join(" AND "));
        conditions.extend(parents().take(1).map(|parent| format!("{parent} IS NULL")));
    }
    Ok(format!(
        "SELECT {} FROM {tables} WHERE {}",
        values.join(" || ',' || "),
        conditions.join(" AND ")
    ))
}

fn unchecked(key: &Reference, cause: &str) -> Error {
    Error::new(format!(
        "the foreign key from `{}` to `{}` cannot be checked, so the repair might break it: {cause}",
        key.child, key.parent
    ))
}

/// In lower case. SQLite names them as it compiles a statement, those of triggers too.
fn changed_tables(
    connection: &mut Connection,
    statements: &[String],
) -> Result<BTreeSet<String>, Error> {
    let (sender, names) = mpsc::channel();
    connection.authorizer(Some(move |context: AuthContext<'_>| match context.action {
        AuthAction::Delete { table_name }
        | AuthAction::Insert { table_name }
        | AuthAction::Update { table_name, .. }
            if sender.send(table_name.to_ascii_lowercase()).is_err() =>
        {
            Authorization::Deny
        }
        _ => Authorization::Allow,
    }))?;
    let mut changed = BTreeSet::new();
    for statement in statements {
        connection.prepare(statement)?;
        changed.extend(names.try_iter());
    }
    connection.authorizer(None::<fn(AuthContext<'_>) -> Authorization>)?;
    Ok(changed)
}
