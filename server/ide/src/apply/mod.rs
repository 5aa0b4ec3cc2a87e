//! Chosen repairs as edits to ALP text, CSV files and databases.
//!
//! An option becomes ground facts (`intent`), each new one with its values (`placeholders`,
//! `computed`) and its place (`anchor`), and those become edits (`text`, `rows`, `spelling`). No
//! [`Plan`] exists until `reload` has loaded the edited files again and `check` has found them right.
//! A plan can be told (`effects`, `arbitrary`), shown (`diff`, `sql`) or put on the disk (`write`).

mod anchor;
mod arbitrary;
mod check;
mod computed;
mod diff;
mod effects;
mod intent;
mod placeholders;
mod reload;
mod rows;
mod spelling;
mod sql;
mod text;
mod write;

pub use alp_data::Recovery;
use alp_data::{Text, Transaction};
use alp_solver::sldnfa::Witness;
use alp_solver::{Answer, Control};
use alp_syntax::TextEdit;
use alp_theory::{ConstraintId, FactId, FileId, Program};

pub use self::anchor::insertion_place;
pub use self::effects::{Effects, FileEffect};
use self::intent::Intent;
pub use self::intent::{parse_value, values};
pub use self::sql::{sql, sql_with_effects};
pub(crate) use self::text::removal;
pub use self::write::recover;
use crate::{Project, Sources, wording};

/// Options for some or all of an answer's groups.
#[derive(Clone, Copy)]
pub struct Picks<'a> {
    pub answer: &'a Answer,
    pub choices: &'a [Choice],
    /// The constraints that the answer heeds; `None` is all of them.
    pub constraints: Option<&'a [ConstraintId]>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choice {
    pub group: usize,
    pub option: usize,
    /// By variable. One that is not given gets a placeholder.
    pub values: Vec<Option<Witness>>,
}

/// Edits that have passed the check.
#[derive(Debug)]
pub struct Plan {
    changes: Vec<(FileId, Change)>,
    /// Whether an editor can make every change without spoiling a file.
    editable: bool,
    summary: String,
    effects: Effects,
}

/// The error is a sentence that says why the repair cannot be applied.
pub fn plan(project: &Project, picks: &Picks<'_>, control: &Control) -> Result<Plan, String> {
    Plan::new(project, &Intent::new(project, picks)?, picks, control)
}

impl Plan {
    /// The edits, with spans in [`Project::text`]. `None` when a database changes, or a file
    /// whose encoding an editor may mistake; [`Plan::write`] can change those.
    pub fn text_edits(&self) -> Option<Vec<(FileId, Vec<TextEdit>)>> {
        let edits = |(file, change): &(FileId, Change)| match change {
            Change::Text(edits) if self.editable => Some((*file, edits.clone())),
            _ => None,
        };
        self.changes.iter().map(edits).collect()
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.changes.iter().map(|(file, _)| *file)
    }

    /// `2 retractions and 1 insertion`, with what else a user should know of them.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// What becomes of each file's rows, and which values were made up or chosen arbitrarily.
    pub fn effects(&self) -> &Effects {
        &self.effects
    }

    fn new(
        project: &Project,
        intent: &Intent,
        picks: &Picks<'_>,
        control: &Control,
    ) -> Result<Plan, String> {
        let mut effects = intent.effects();
        let rows = rows::edit(project, intent, &mut effects)?;
        let mut changes = text::edit(project, &intent.chosen.retract, &rows.unplaced, &mut effects);
        changes.extend(rows.changes);
        check::edits(project, &changes, intent, picks, control)?;
        let editable = !changes.iter().any(|(file, _)| may_be_misread(project, *file));
        Ok(Plan { changes, editable, summary: summary(intent, rows.corrected), effects })
    }

    fn change(&self, file: FileId) -> Option<&Change> {
        self.changes.iter().find(|(changed, _)| *changed == file).map(|(_, change)| change)
    }
}

#[derive(Debug)]
enum Change {
    Text(Vec<TextEdit>),
    Database(Transaction),
}

/// The root is open in the editor, which has settled its encoding.
fn may_be_misread(project: &Project, file: FileId) -> bool {
    let doubtful = |text: &Text| !text.is_unmistakable();
    match project.tables.loaded().find(|loaded| loaded.file == file) {
        Some(loaded) => loaded.table().text().is_some_and(doubtful),
        None if file == Sources::ROOT => false,
        // A text that differs from the disk's, or is not on it, comes from the editor.
        None => alp_data::read_text(project.sources.identity(file))
            .is_ok_and(|disk| doubtful(&disk) && disk.text == project.text(file)),
    }
}

fn summary(intent: &Intent, corrected: usize) -> String {
    let counts =
        [(intent.chosen.retract.len(), "retraction"), (intent.chosen.insert.len(), "insertion")];
    let counts = counts.iter().filter(|(count, _)| *count > 0);
    let counts: Vec<String> = counts.map(|&(count, noun)| wording::plural(count, noun)).collect();
    let mut summary = if counts.is_empty() { "no change".to_owned() } else { counts.join(" and ") };
    if corrected > 0 {
        let rows = wording::plural(corrected, "row");
        summary +=
            &format!("; the kept value replaces the retracted one in {rows} with other facts");
    }
    if !intent.placeholders.is_empty() {
        let names = wording::shorten(&intent.placeholders.join(", "), 120);
        summary += &format!("; placeholders to fill in: {names}");
    }
    summary
}

pub(crate) fn all_facts(program: &Program) -> impl Iterator<Item = FactId> {
    program.predicate_ids().flat_map(|predicate| program.facts_of(predicate))
}

fn file_name(project: &Project, file: FileId) -> std::path::Display<'_> {
    project.sources.path(file).display()
}

#[cfg(test)]
mod tests;
