//! Turns shown options into one workspace edit, and makes sure that it meets the text it was made for.

use std::path::PathBuf;
use std::sync::Arc;

use alp_ide::apply::Plan;
use alp_ide::repairs::Repairs;
use alp_solver::Control;
use alp_syntax::TextEdit;
use alp_theory::FileId;
use lsp_types::request::{ApplyWorkspaceEdit, ShowMessageRequest};
use lsp_types::{
    ApplyWorkspaceEditParams, MessageActionItem, MessageType, ShowMessageRequestParams,
    WorkspaceEdit,
};
use serde_json::{Value, json};

use super::arguments::{Arguments, Outcome, STALE};
use crate::lsp::state::server::Server;
use crate::lsp::state::session::Session;
use crate::lsp::state::view::View;
use crate::lsp::work::progress::Reporter;

/// An Apply in progress. A second must not start before the client has made the edit of the first.
struct Turn {
    server: Arc<Server>,
    arguments: Arguments,
    view: View,
}

pub(super) async fn apply(server: &Arc<Server>, arguments: Arguments) -> Outcome {
    let turn = Turn::take(server, arguments)?;
    let (view, arguments) = (turn.view.clone(), turn.arguments.clone());
    let work =
        move |control: &Control| plan(&view, &arguments, &view.settings.solve_control(control));
    let reporter = Reporter::of_command(server, "Checking the repair");
    let plan = server.pools.commands.run(work).await??;
    drop(reporter);
    // From here on it cannot be called off, so it must outlive a cancelled request.
    let making = tokio::spawn(async move {
        let applied = match plan.text_edits() {
            Some(files) => turn.edit(files, plan.summary()).await.map(|()| true),
            None => turn.write(plan).await,
        };
        Ok(json!({"applied": applied?}))
    });
    making.await.map_err(|error| error.to_string())?
}

/// The edit of a code action, for a client that can only run commands.
pub(super) async fn edit(server: &Arc<Server>, arguments: Arguments) -> Outcome {
    let version = arguments.change(server, |session, _| Ok(session.version.serial))?;
    match arguments.edit.filter(|_| arguments.version == Some(version)) {
        Some(edit) => send(server, "Quick fix", edit).await.map(|()| json!({"applied": true})),
        None => Err("The text has changed since this action was offered.".to_owned()),
    }
}

pub(super) fn preview(view: &View, arguments: &Arguments, control: &Control) -> Outcome {
    let (plan, project) = (plan(view, arguments, control)?, view.version.full());
    let file = |(file, edits): (FileId, Vec<TextEdit>)| {
        let before = project.text(file);
        json!({"uri": view.snapshot.uri(file), "before": before, "after": TextEdit::apply_all(&edits, before)})
    };
    let files: Value = plan.text_edits().into_iter().flatten().map(file).collect();
    Ok(json!({"summary": plan.summary(), "diff": plan.diff(project), "files": files}))
}

/// The checked edits of one conflict's option, or of every conflict's.
pub(super) fn plan(view: &View, arguments: &Arguments, control: &Control) -> Outcome<Plan> {
    let mut repairs = current(view, arguments)?;
    let one = arguments.conflict(view, &repairs)?;
    if let Some(option) = arguments.option {
        repairs.choose(one, option)?;
    }
    if arguments.values.is_some()
        && let Some((name, error)) = repairs.set_values(one, &arguments.values()).errors.pop_first()
    {
        return Err(format!("The value of {name} does not fit: {error}."));
    }
    let conflicts = if arguments.all { repairs.conflicts() } else { one..one + 1 };
    repairs
        .plan(conflicts, control)
        .map_err(|error| format!("This repair cannot be applied: {error}."))
}

/// The repairs on show, with their places in the present text, unless they are stale.
pub(super) fn current(view: &View, arguments: &Arguments) -> Outcome<Repairs> {
    let mut repairs = arguments.solved(view)?.repairs.clone();
    if repairs.stale {
        return Err(STALE.to_owned());
    }
    repairs.move_to(view.version.full().clone());
    Ok(repairs)
}

pub(super) fn unsaved_message(session: &Session) -> String {
    format!(
        "Save {} to go on: alp cannot see the repair that was applied there.",
        names(&session.unsaved)
    )
}

impl Turn {
    fn take(server: &Arc<Server>, arguments: Arguments) -> Outcome<Turn> {
        server.poll_disk();
        let view = arguments.change(server, |session, view| {
            if !session.unsaved.is_empty() {
                return Err(unsaved_message(session));
            }
            if std::mem::replace(&mut session.is_applying, true) {
                return Err("Another repair is being applied.".to_owned());
            }
            let mut view = view.clone();
            let offered = session.offered.clone().filter(|it| Some(it.result) == arguments.result);
            view.shown = offered.or(view.shown);
            Ok(view)
        })?;
        Ok(Turn { server: server.clone(), arguments, view })
    }

    async fn edit(&self, files: Vec<(FileId, Vec<TextEdit>)>, summary: &str) -> Outcome<()> {
        let View { snapshot, version, .. } = &self.view;
        let unopened =
            self.paths(files.iter().map(|&(file, _)| file).filter(|&it| !self.is_open(it)));
        self.ensure_unchanged()?;
        send(&self.server, &format!("Repair: {summary}"), snapshot.workspace_edit(files)).await?;
        self.server.poll_disk();
        self.arguments.change(&self.server, |session, _| {
            let is_unseen =
                |path: &PathBuf| session.version.serial_of(path) == version.serial_of(path);
            session.unsaved = unopened.into_iter().filter(is_unseen).collect();
            if !session.unsaved.is_empty() {
                session.outdate();
                if !snapshot.support.state {
                    self.server.tell(MessageType::INFO, unsaved_message(session));
                }
            }
            Ok(())
        })
    }

    /// Changes files that no editor can, such as a database, if the user agrees.
    async fn write(&self, plan: Plan) -> Outcome<bool> {
        let files = names(&self.paths(plan.files()));
        let question = ShowMessageRequestParams {
            typ: MessageType::WARNING,
            message: format!(
                "Write {} to {files} on disk? The editor cannot undo this.",
                plan.summary()
            ),
            actions: Some(vec![MessageActionItem {
                title: "Write".to_owned(),
                properties: [].into(),
            }]),
        };
        if self.server.ask::<ShowMessageRequest>(question).await.flatten().is_none() {
            return Ok(false);
        }
        self.ensure_unchanged()?;
        let project = self.view.version.full().clone();
        let written = self.server.pools.commands.run(move |_| plan.write(&project)).await?;
        self.server.poll_disk();
        written
            .map(|()| true)
            .map_err(|error| format!("Nothing was written: {error}. Are all files saved?"))
    }

    fn ensure_unchanged(&self) -> Outcome<()> {
        self.server.poll_disk();
        let version =
            self.arguments.change(&self.server, |session, _| Ok(session.version.serial))?;
        if version == self.view.version.serial { Ok(()) } else { Err(STALE.to_owned()) }
    }

    fn is_open(&self, file: FileId) -> bool {
        self.view.version.addresses[file.0 as usize].as_ref().is_some_and(|it| it.version.is_some())
    }

    fn paths(&self, files: impl Iterator<Item = FileId>) -> Vec<PathBuf> {
        files.map(|file| self.view.version.outline.sources.path(file).to_owned()).collect()
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let root = self.view.version.root();
        self.server.look(|workspace| {
            let ours =
                workspace.sessions.iter_mut().filter(|session| session.version.root() == root);
            ours.for_each(|session| session.is_applying = false);
        });
    }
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

fn names(paths: &[PathBuf]) -> String {
    paths.iter().filter_map(|path| path.file_name()?.to_str()).collect::<Vec<_>>().join(" and ")
}
