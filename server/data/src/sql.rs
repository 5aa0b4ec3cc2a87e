//! SQL in which users' text is only ever a quoted value or a quoted name.

use crate::Cell;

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
        let conditions = self.columns.iter().zip(row);
        let conditions = conditions.map(|(name, cell)| condition(name, &literal(cell)));
        match all(conditions.collect()).as_str() {
            "" => format!("DELETE FROM {};", identifier(self.name)),
            all => format!("DELETE FROM {} WHERE {all};", identifier(self.name)),
        }
    }

    pub fn insert(&self, row: &[Cell]) -> String {
        let table = identifier(self.name);
        if row.is_empty() {
            return format!("INSERT INTO {table} DEFAULT VALUES;");
        }
        let values: Vec<String> = row.iter().map(literal).collect();
        format!(
            "INSERT INTO {table} ({}) VALUES ({});",
            identifiers(self.columns),
            values.join(", ")
        )
    }
}

pub(crate) fn condition(column: &str, value: &str) -> String {
    format!("{} {} {value}", identifier(column), if value == "NULL" { "IS" } else { "=" })
}

/// A long chain goes in brackets, since SQLite limits the depth of an expression.
pub(crate) fn all(conditions: Vec<String>) -> String {
    const CHAIN: usize = 100;
    if conditions.len() <= CHAIN {
        return conditions.join(" AND ");
    }
    all(conditions.chunks(CHAIN).map(|chain| format!("({})", chain.join(" AND "))).collect())
}

pub(crate) fn identifier(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

pub(crate) fn identifiers(names: &[impl AsRef<str>]) -> String {
    names.iter().map(|name| identifier(name.as_ref())).collect::<Vec<String>>().join(", ")
}

fn literal(cell: &Cell) -> String {
    match cell {
        Cell::Null => "NULL".to_owned(),
        // A database would round a longer number, and reads no decimal comma.
        Cell::Number(text) if text.parse::<i64>().is_ok() => text.clone(),
        Cell::Number(text) if text.len() <= 16 && !text.contains(',') => text.clone(),
        Cell::Number(text) | Cell::Text(text) => string(text),
        Cell::Blob(text) => blob(text),
    }
}

pub(crate) fn blob(text: &str) -> String {
    let digits = text.strip_prefix("x'").and_then(|rest| rest.strip_suffix('\''));
    let is_hex = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    if digits.is_some_and(is_hex) { text.to_owned() } else { string(text) }
}

/// A shell would cut the text at a NUL and drop a CR, so a sign that it lacks stands for each.
pub(crate) fn string(text: &str) -> String {
    let mut literal = format!("'{}'", text.replace('\'', "''"));
    for hidden in ['\r', '\0'].into_iter().filter(|&hidden| text.contains(hidden)) {
        // `~` stands only at the start, so no two occurrences can overlap.
        let mut sign = format!("~{}:", u32::from(hidden));
        while literal.contains(&sign) {
            sign.insert(1, '0');
        }
        let marked = literal.replace(hidden, &sign);
        literal = format!("replace({marked}, '{sign}', char({}))", u32::from(hidden));
    }
    literal
}
