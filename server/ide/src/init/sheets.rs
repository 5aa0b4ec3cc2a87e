//! Reads the files, and names a relation for each table.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use alp_data::{Error, Layout, Request, Selection, Table};
use alp_syntax::ast::ColumnType;
use alp_syntax::write_quoted;

use super::column::Column;
use super::declared::Declaring;
use super::rule::{Columns, Rule};
use super::types::Typed;
use crate::project::files::relative;
use crate::wording::spelt;

/// The endings of the files that are taken from a folder.
const ENDINGS: [&str; 5] = ["csv", "tsv", "db", "sqlite", "sqlite3"];
/// Names that mean something else in ALP text.
const TAKEN: [&str; 9] =
    ["abducible", "defined", "dom", "exists", "false", "forall", "ic", "not", "true"];

/// A table that could be read.
pub(super) struct Sheet {
    pub(super) relation: String,
    pub(super) load: String,
    pub(super) rows: usize,
    pub(super) columns: Vec<Column>,
    pub(super) declared: Vec<Rule>,
    /// See [`Typed::misfits`].
    pub(super) misfits: Vec<(usize, ColumnType, usize)>,
}

pub(super) struct Unread {
    pub(super) load: String,
    pub(super) reason: String,
}

#[derive(Default)]
struct Reader {
    sheets: Vec<Sheet>,
    unread: Vec<Unread>,
    relations: Vec<String>,
}

pub(super) fn read(paths: &[PathBuf], folder: &Path) -> Result<(Vec<Sheet>, Vec<Unread>), String> {
    let (mut reader, mut seen) = (Reader::default(), vec![]);
    let home = real(folder)?.join("theory.alp");
    for path in paths {
        for file in files(path).map_err(|error| Error::from(error).in_file(path.display()))? {
            let identity = real(&file)?;
            if !seen.contains(&identity) {
                seen.push(identity);
                reader.file(&file, &link(&home, &file)?)?;
            }
        }
    }
    Ok((reader.sheets, reader.unread))
}

impl Sheet {
    pub(super) fn named(&self, columns: &[usize]) -> Columns {
        let names = columns.iter().map(|&index| self.columns[index].name.clone()).collect();
        Columns { relation: self.relation.clone(), names }
    }
}

impl Reader {
    fn file(&mut self, path: &Path, link: &str) -> Result<(), String> {
        let schema = alp_data::schema(path).map_err(|error| error.in_file(path.display()))?;
        let names: Vec<Option<&str>> = match &schema {
            Some(tables) => {
                tables.iter().filter(|it| !it.is_view).map(|it| Some(&*it.name)).collect()
            }
            None => vec![None],
        };
        let (mut read, stem) = (vec![], path.file_stem().unwrap_or_default().to_string_lossy());
        for name in names {
            let relation = self.relation(name.unwrap_or(&stem));
            let from = name.map(|name| format!(" table {}", spelt(name))).unwrap_or_default();
            let load = format!("#load {} from {link}{from}.", spelt(&relation));
            let select = |table| Typed::new(&Selection::new(Arc::new(table), &Request::default())?);
            match Table::read(path, name, &Layout::default()).and_then(select) {
                Ok(typed) => read.push((relation, load, typed)),
                Err(error) => self.unread.push(Unread { load, reason: reason(&error, path, name) }),
            }
        }
        let declaring = read.iter().filter_map(|(relation, _, Typed { selection, .. })| {
            let names = selection.names().iter().map(String::as_str).collect();
            Some(Declaring { schema: selection.table().schema()?, selection, relation, names })
        });
        let declaring: Vec<Declaring<'_>> = declaring.collect();
        for (index, (relation, load, Typed { selection, kinds, misfits })) in
            read.iter().enumerate()
        {
            let column = |index: usize| Column::new(selection, index, kinds[index]);
            self.sheets.push(Sheet {
                relation: relation.clone(),
                load: load.clone(),
                rows: selection.table().rows() as usize,
                columns: (0..selection.names().len()).map(column).collect(),
                declared: declaring.get(index).map_or(vec![], |table| table.rules(&declaring)),
                misfits: misfits.clone(),
            });
        }
        Ok(())
    }

    /// A name that needs no quotes where that can be, and that no other table has.
    fn relation(&mut self, table: &str) -> String {
        let table = table.to_lowercase();
        let words: Vec<&str> =
            table.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
        let mut name = words.join("_");
        if !name.starts_with(char::is_alphabetic) || TAKEN.contains(&name.as_str()) {
            name.insert_str(0, "table_");
        }
        let mut free = name.clone();
        for number in 2.. {
            if !self.relations.contains(&free) {
                break;
            }
            free = format!("{name}_{number}");
        }
        self.relations.push(free.clone());
        free
    }
}

fn reason(error: &Error, path: &Path, table: Option<&str>) -> String {
    let table = table.map(|name| format!(", table {name}")).unwrap_or_default();
    let mut reason = error.in_file(format_args!("{}{table}", path.display()));
    let remedies: Vec<String> = error.remedies.iter().map(|it| format!("`with {it}`")).collect();
    if !remedies.is_empty() {
        reason += &format!("; to say what is meant, end its `#load` in {}", remedies.join(" or "));
    }
    reason
}

fn files(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut files = entries.collect::<std::io::Result<Vec<PathBuf>>>()?;
    let is_table =
        |ending: &std::ffi::OsStr| ENDINGS.iter().any(|it| ending.eq_ignore_ascii_case(it));
    files.retain(|file| file.is_file() && file.extension().is_some_and(is_table));
    files.sort();
    Ok(files)
}

/// The quoted path by which the theory at `home` names a file. A link to a file keeps its name.
fn link(home: &Path, file: &Path) -> Result<String, String> {
    let file = real(file.parent().unwrap_or(file))?.join(file.file_name().unwrap_or_default());
    let path = relative(home, &file);
    if path.contains(char::REPLACEMENT_CHARACTER) && file.to_str().is_none() {
        return Err(format!(
            "{}: its path is not Unicode, so no `#load` can name it",
            file.display()
        ));
    }
    let mut quoted = String::new();
    write_quoted(&mut quoted, &path);
    Ok(quoted)
}

fn real(path: &Path) -> Result<PathBuf, String> {
    let named = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    named.canonicalize().map_err(|error| Error::from(error).in_file(named.display()))
}
