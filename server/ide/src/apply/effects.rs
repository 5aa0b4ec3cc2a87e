//! What a plan does to each file, and what else its user should be told.

use std::fmt;

use alp_theory::FileId;
use serde::Serialize;

use super::file_name;
use crate::{Project, wording};

/// Its `Display` is one sentence for people, without a period. It is empty if there is nothing to tell.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Effects {
    /// In the order of the project's files.
    pub files: Vec<FileEffect>,
    /// The made-up values that are written, and that someone should replace.
    pub placeholders: Vec<String>,
    /// A phrase for each value that was taken from among equally good ones.
    pub arbitrary: Vec<String>,
    /// A phrase for each thing that is lost, though no fact shows it.
    pub cautions: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FileEffect {
    #[serde(skip)]
    pub file: FileId,
    /// The file's path, as the project spells it.
    pub name: String,
    /// What is counted: `row` in a table, `fact` in ALP text.
    pub unit: &'static str,
    pub changed: usize,
    pub deleted: usize,
    pub added: usize,
}

/// How many of a kind a sentence names.
const NAMED: usize = 5;

impl Effects {
    pub(super) fn on(&mut self, project: &Project, file: FileId) -> &mut FileEffect {
        let at =
            self.files.binary_search_by_key(&file, |effect| effect.file).unwrap_or_else(|at| {
                let name = file_name(project, file).to_string();
                let unit = if project.sources.parse(file).is_some() { "fact" } else { "row" };
                self.files
                    .insert(at, FileEffect { file, name, unit, changed: 0, deleted: 0, added: 0 });
                at
            });
        &mut self.files[at]
    }
}

impl fmt::Display for Effects {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts: Vec<String> = self.files.iter().map(FileEffect::to_string).collect();
        if !self.placeholders.is_empty() {
            let count = wording::plural(self.placeholders.len(), "placeholder");
            parts.push(format!("{count} to fill in: {}", some(&self.placeholders)));
        }
        if !self.arbitrary.is_empty() {
            parts.push(format!("chosen arbitrarily: {}", some(&self.arbitrary)));
        }
        if !self.cautions.is_empty() {
            parts.push(some(&self.cautions));
        }
        out.write_str(&parts.join("; "))
    }
}

/// `staff.csv: 1 row changed, 2 deleted`
impl fmt::Display for FileEffect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [(self.changed, "changed"), (self.deleted, "deleted"), (self.added, "added")];
        write!(out, "{}:", self.name)?;
        for (index, (count, verb)) in counts.into_iter().filter(|it| it.0 > 0).enumerate() {
            match index {
                0 => write!(out, " {} {verb}", wording::plural(count, self.unit))?,
                _ => write!(out, ", {} {verb}", wording::number(count))?,
            }
        }
        Ok(())
    }
}

fn some(phrases: &[String]) -> String {
    let named = phrases[..phrases.len().min(NAMED)].join(", ");
    match phrases.len().saturating_sub(NAMED) {
        0 => named,
        rest => format!("{named} and {} more", wording::number(rest)),
    }
}
