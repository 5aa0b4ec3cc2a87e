//! Rename, in every project that shares the name.

use std::collections::HashSet;
use std::sync::Arc;

use alp_ide::{Project, Sources, language};
use lsp_types::{PrepareRenameResponse, WorkspaceEdit};

use crate::lsp::state::relatives::Mention;
use crate::lsp::state::snapshot::{Snapshot, workspace_edit};

pub(crate) fn prepare_rename(mention: &Mention) -> Result<PrepareRenameResponse, String> {
    let Mention { snapshot, offset } = mention;
    let rows = loaded_rows(snapshot);
    let span =
        language::prepare_rename(&snapshot.project, rows.as_deref(), snapshot.file, *offset)?;
    Ok(PrepareRenameResponse::Range(snapshot.range(span)))
}

/// Refused if any of the projects refuses it. The first is the one that the user is in.
pub(crate) fn rename(mentions: &[Mention], new_name: &str) -> Result<WorkspaceEdit, String> {
    let mut seen = HashSet::new();
    let mut all = vec![];
    for (index, Mention { snapshot, offset }) in mentions.iter().enumerate() {
        let (project, rows) = (&snapshot.project, loaded_rows(snapshot));
        let root = project.sources.path(Sources::ROOT).file_name().unwrap_or_default().display();
        let mut files =
            language::rename(project, rows.as_deref(), snapshot.file, *offset, new_name)
                .map_err(|why| if index == 0 { why } else { format!("in {root}, {why}") })?;
        files.retain(|&(file, _)| seen.insert(project.sources.identity(file)));
        all.extend(files.iter().filter_map(|(file, edits)| snapshot.file_edit(*file, edits)));
    }
    let support = mentions.first().map(|it| it.snapshot.support).unwrap_or_default();
    Ok(workspace_edit(all.into_iter(), support))
}

/// Loaded rows can forbid a rename, so it waits for the present ones, however many they are.
fn loaded_rows(snapshot: &Snapshot) -> Option<Arc<Project>> {
    let project = &snapshot.project;
    let build = || Arc::new(project.with_facts());
    (!project.program.loads.is_empty()).then(|| snapshot.facts.clone().unwrap_or_else(build))
}
