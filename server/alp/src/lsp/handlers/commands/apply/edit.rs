//! A plan as one workspace edit, for files whose text in the client we know.

use std::sync::Arc;

use alp_ide::apply::Plan;
use alp_syntax::{Span, TextEdit};
use alp_theory::FileId;
use lsp_types::request::{ApplyWorkspaceEdit, Request};
use lsp_types::{ApplyWorkspaceEditParams, MessageType, Url, WorkspaceEdit};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::turn::{Turn, unsaved_message};
use crate::lsp::handlers::commands::arguments::{Arguments, Outcome};
use crate::lsp::position::has_lone_cr;
use crate::lsp::state::server::Server;
use crate::lsp::state::view::View;

type Files = Vec<(FileId, Vec<TextEdit>)>;

/// Has the client load these data files, and share their buffers before it answers.
#[derive(Deserialize, Serialize)]
struct Open {
    uris: Vec<Url>,
}

impl Request for Open {
    type Params = Open;
    type Result = ();
    const METHOD: &'static str = "alp/open";
}

/// The plan's edits, if the editor can safely make them all.
pub(super) async fn prepare(turn: &Turn, plan: &Plan) -> Outcome<Option<Files>> {
    let View { snapshot, version, .. } = &turn.view;
    let Some(files) = plan.text_edits() else { return Ok(None) };
    // An editor gives a file that it opens one kind of line end, in untouched rows too.
    let is_plain = |&(file, _): &(FileId, _)| {
        let text = snapshot.project.text(file);
        let is_mixed = || ![0, text.matches('\n').count()].contains(&text.matches('\r').count());
        !has_lone_cr(text) && (is_seen(&turn.view, file) || !is_mixed())
    };
    if !files.iter().all(is_plain) {
        return Ok(None);
    }
    let unseen = files.iter().map(|&(file, _)| file).filter(|&file| !is_seen(&turn.view, file));
    let uris: Vec<Url> = unseen.filter_map(|file| snapshot.uri(file)).collect();
    if snapshot.support.open && !uris.is_empty() {
        turn.server.ask::<Open>(Open { uris }).await;
    }
    let now = turn.present()?;
    let is_known = |&(file, _): &(FileId, _)| {
        let path = version.outline.sources.path(file);
        is_seen(&now, file) && !turn.server.look(|workspace| workspace.is_in_doubt(path))
    };
    Ok(files.iter().all(is_known).then_some(files))
}

pub(super) async fn make(turn: &Turn, mut files: Files, summary: &str) -> Outcome<()> {
    let View { snapshot, version, .. } = turn.present()?;
    for (file, edits) in &mut files {
        if snapshot.project.sources.parse(*file).is_none() {
            spare_last_line_end(snapshot.project.text(*file), edits);
        }
    }
    let unopened = files.iter().map(|&(file, _)| file).filter(|&file| !version.is_open(file));
    let mut unopened: Vec<_> = unopened.map(|file| turn.path(file).to_owned()).collect();
    send(&turn.server, &format!("Repair: {summary}"), snapshot.workspace_edit(files)).await?;
    turn.server.poll_disk();
    turn.server.update(|workspace| {
        let Some((session, _)) = turn.arguments.uri.as_ref().and_then(|uri| workspace.find(uri))
        else {
            return;
        };
        unopened.retain(|path| session.version.serial_of(path) == version.serial_of(path));
        session.unsaved = unopened;
        if !session.unsaved.is_empty() {
            session.outdate();
            if !snapshot.support.state {
                turn.server.tell(MessageType::INFO, unsaved_message(session));
            }
        }
    });
    Ok(())
}

/// The edit of a code action, for a client that can only run commands.
pub(crate) async fn quick_fix(server: &Arc<Server>, arguments: Arguments) -> Outcome {
    let version = arguments.change(server, |session, _| Ok(session.version.serial))?;
    match arguments.edit.filter(|_| arguments.version == Some(version)) {
        Some(edit) => send(server, "Quick fix", edit).await.map(|()| json!({"applied": true})),
        None => Err("The text has changed since this action was offered.".to_owned()),
    }
}

/// A client shares every ALP file that it has open, so one that it has not shared is as on disk.
/// It may hold a table, with unsaved rows, and never tell us.
fn is_seen(view: &View, file: FileId) -> bool {
    view.version.is_open(file) || view.version.outline.sources.parse(file).is_some()
}

/// Makes the edits at the end of a text neither add nor remove its last line end. In Neovim's buffer
/// that one is implied, so one that an edit adds becomes a blank line.
fn spare_last_line_end(text: &str, edits: &mut Vec<TextEdit>) {
    let Some(mut last) = edits.pop_if(|edit| edit.span.end as usize == text.len()) else { return };
    while let Some(before) = edits.pop_if(|edit| edit.span.end == last.span.start) {
        last = TextEdit { span: before.span.cover(last.span), text: before.text + &last.text };
    }
    let start = chomp(&text[..last.span.start as usize]).len();
    let new = [&text[start..last.span.start as usize], &last.text].concat();
    let span = Span::new(start, chomp(text).len().max(start));
    edits.push(if new.ends_with('\n') {
        TextEdit { span, text: chomp(&new).to_owned() }
    } else {
        last
    });
}

fn chomp(text: &str) -> &str {
    text.strip_suffix("\r\n").or(text.strip_suffix('\n')).unwrap_or(text)
}

async fn send(server: &Arc<Server>, label: &str, edit: WorkspaceEdit) -> Outcome<()> {
    if !server.look(|workspace| workspace.support.apply_edit) {
        return Err(
            "This editor takes no edits from a server. Use `alp repair --in-place`.".to_owned()
        );
    }
    let params = ApplyWorkspaceEditParams { label: Some(label.to_owned()), edit };
    match server.ask::<ApplyWorkspaceEdit>(params).await {
        Some(response) if response.applied => Ok(()),
        response => {
            let reason = response.and_then(|response| response.failure_reason);
            Err(format!(
                "The editor did not make the edit: {}",
                reason.as_deref().unwrap_or("it gave no reason.")
            ))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_change_of_rows_keeps_the_way_that_the_text_ends() {
        for (end, last_end) in [("\n", "\n"), ("\r\n", "\r\n"), ("\n", ""), ("\r\n", "")] {
            let text = ["h", "a", "b"].join(end) + last_end;
            let table = alp_data::Text { text: text.clone(), encoding: Default::default() };
            let table = alp_data::Table::from_csv(table, &Default::default()).unwrap();
            for (delete, adds) in (0..4).flat_map(|rows| [(rows, false), (rows, true)]) {
                let goes = |row: &u32| delete >> row & 1 == 1;
                let mut rows = alp_data::RowEdits::default();
                rows.delete.extend((0..2).filter(goes));
                rows.insert.extend(adds.then(|| [(0, alp_data::Cell::Null)].into()));
                let mut edits = table.text_edits(&rows);
                spare_last_line_end(&text, &mut edits);
                let kept = (0..2).filter(|row| !goes(row)).map(|row| ["a", "b"][row as usize]);
                let lines: Vec<&str> =
                    ["h"].into_iter().chain(kept).chain(adds.then_some("null")).collect();
                assert_eq!(TextEdit::apply_all(&edits, &text), lines.join(end) + last_end);
                assert!(
                    edits
                        .iter()
                        .all(|edit| (edit.span.start as usize) < text.len() || last_end.is_empty())
                );
            }
        }
    }
}
