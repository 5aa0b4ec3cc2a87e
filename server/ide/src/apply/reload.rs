//! A project as it would load after a plan's changes, which are made to no file.

use std::sync::Arc;

use alp_data::Table;
use alp_syntax::{Parse, TextEdit};
use alp_theory::FileId;

use super::{Change, file_name};
use crate::Project;

pub(super) fn reload(project: &Project, changes: &[(FileId, Change)]) -> Result<Project, String> {
    let (mut sources, mut tables) = (project.sources.clone(), project.tables.clone());
    for (file, change) in changes {
        let load = project.tables.loaded().find(|load| load.file == *file);
        let read = match (change, load.and_then(|load| Some((load, load.table().text()?)))) {
            (Change::Database(transaction), _) => transaction.rehearse(),
            (Change::Text(edits), Some((load, text))) => {
                let layout = &load.reading.layout;
                let edited = text.edited(edits, layout.encoding);
                edited.and_then(|text| Ok(vec![Table::from_csv(text, layout)?]))
            }
            (Change::Text(edits), None) => {
                let text = TextEdit::apply_all(edits, project.text(*file));
                sources.replace(*file, Arc::new(Parse::new(text)));
                continue;
            }
        };
        let name = file_name(project, *file);
        for table in read.map_err(|error| error.in_file(&name))? {
            tables.replace(*file, &Arc::new(table)).map_err(|error| {
                let options: Vec<String> =
                    error.remedies.iter().map(|it| format!("`with {it}`")).collect();
                let advice = if options.is_empty() { "" } else { "; first end its `#load` in " };
                let (cause, options) = (error.in_file(&name), options.join(" or "));
                format!("after the repair, the table could not be loaded: {cause}{advice}{options}")
            })?;
        }
    }
    Ok(Project::of_tables(sources, tables))
}
