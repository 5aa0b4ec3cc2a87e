//! A first theory for some tables: what `alp init` prints.
//!
//! | File | Job |
//! |---|---|
//! | `sheets` | reads the files, and names a relation for each table |
//! | `column` | a column's cells as small numbers, so that rows compare quickly |
//! | `types` | the type of each column |
//! | `rule` | a table constraint, and its directive |
//! | `declared` | the rules that a database declares |
//! | `dependencies`, `references` | the rules that nearly hold, which are only suggested |
//! | `unchecked` | the note on a loaded database whose rules the theory leaves out |

mod column;
mod declared;
mod dependencies;
mod references;
mod rule;
mod sheets;
mod types;
pub(crate) mod unchecked;

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use self::rule::{Rule, Suggestion};
use self::sheets::Sheet;
use crate::wording;

/// A theory that runs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Draft {
    pub text: String,
    /// A sentence for each table that could not be read. The text has its `#load` as a comment.
    pub skipped: Vec<String>,
}

/// `paths` are tables, databases, or folders of them. The text is for a file in `folder`.
/// The error is a sentence that names the file at fault.
pub fn draft(paths: &[PathBuf], folder: &Path) -> Result<Draft, String> {
    let (mut sheets, unread) = sheets::read(paths, folder)?;
    let skipped: Vec<String> = unread.iter().map(|it| it.reason.clone()).collect();
    if sheets.is_empty() {
        return Err(if skipped.is_empty() {
            "there is no table to load".to_owned()
        } else {
            skipped.join("\n")
        });
    }
    let references = references::suggest(&sheets);
    types::align(&mut sheets, &references);
    let mut text =
        "% A repair deletes as few rows as it can, and invents none.\n#prefer cardinality.\n"
            .to_owned();
    for sheet in &sheets {
        let mut suggestions = dependencies::suggest(sheet);
        suggestions.extend(
            references.iter().filter(|it| it.rule.from.relation == sheet.relation).cloned(),
        );
        suggestions.extend(types::suggest(sheet));
        text += &section(sheet, &suggestions);
    }
    for table in unread {
        text += &format!("\n% {}\n% {}\n", one_line(&table.reason), table.load);
    }
    Ok(Draft { text, skipped })
}

impl Draft {
    /// Makes a new file. It never replaces one, nor leaves half of one without saying so.
    pub fn write(&self, target: &Path) -> Result<(), String> {
        let in_target = |error: std::io::Error| match error.kind() {
            ErrorKind::AlreadyExists => {
                format!("{}: it exists already; name a new file", target.display())
            }
            _ => alp_data::Error::from(error).in_file(target.display()),
        };
        let mut file = File::create_new(target).map_err(in_target)?;
        let written = file.write_all(self.text.as_bytes()).and_then(|()| file.sync_all());
        written.map_err(|error| match std::fs::remove_file(target) {
            Ok(()) => in_target(error),
            Err(_) => in_target(error) + "; a part of it was written",
        })
    }
}

fn section(sheet: &Sheet, suggestions: &[Suggestion]) -> String {
    let rows = wording::plural(sheet.rows, "row");
    let mut lines = vec![String::new(), format!("% {rows}."), sheet.load.clone()];
    lines.push(format!("#no_insert {}.", wording::indicator(&sheet.relation, sheet.columns.len())));
    lines.extend(types::rule(sheet).iter().chain(&sheet.declared).map(Rule::to_string));
    if !suggestions.is_empty() {
        lines.push("% These nearly hold. An exception is a row that would have to go.".to_owned());
    }
    for Suggestion { rule, exceptions } in suggestions {
        lines.push(format!("% {rule}  % {}", wording::plural(*exceptions, "exception")));
    }
    lines.join("\n") + "\n"
}

/// A file's name or a cell may hold a line break, which would end a comment.
fn one_line(text: &str) -> String {
    text.replace(['\r', '\n'], " ")
}

#[cfg(test)]
mod tests;
