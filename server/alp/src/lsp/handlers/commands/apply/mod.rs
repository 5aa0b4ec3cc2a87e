//! Apply: a checked plan reaches the files, by the one route that is safe for all of them.
//!
//! An edit names lines and columns, so it deletes the right row only in a text that we have seen,
//! and whose lines the client counts as we do. Then the editor makes it, and can undo it ([`edit`]).
//! Otherwise we write the files, once the user has agreed ([`question`]). A [`turn`] sees to it that
//! the plan meets the contents that it was made for.

mod edit;
mod question;
mod turn;

use std::sync::Arc;

use alp_ide::apply::Plan;
use alp_solver::Control;
use alp_theory::FileId;
use lsp_types::MessageType;
use serde_json::json;

pub(super) use self::edit::quick_fix;
use self::turn::Turn;
pub(super) use self::turn::unsaved_message;
use super::arguments::{Arguments, Outcome};
use super::plan;
use crate::lsp::state::server::Server;
use crate::lsp::state::view::View;
use crate::lsp::work::progress::Reporter;

pub(super) async fn apply(server: &Arc<Server>, arguments: Arguments) -> Outcome {
    let outcome = attempt(server, arguments).await;
    // Some editors, such as Helix, only log the failure of a command.
    if let Err(refusal) = &outcome
        && !server.look(|workspace| workspace.support.state)
    {
        server.tell(MessageType::WARNING, refusal.clone());
    }
    Ok(json!({"applied": outcome?}))
}

/// `false` if the user declines.
async fn attempt(server: &Arc<Server>, arguments: Arguments) -> Outcome<bool> {
    let turn = Turn::take(server, arguments)?;
    let (view, arguments) = (turn.view.clone(), turn.arguments.clone());
    let work = move |control: &Control| {
        plan::plan(&view, &arguments, &view.settings.solve_control(control))
    };
    let reporter = Reporter::of_command(server, "Checking the repair");
    let plan = server.pools.commands.run(work).await??;
    drop(reporter);
    // From here on it cannot be called off, so it must outlive a cancelled request.
    tokio::spawn(deliver(turn, plan)).await.map_err(|error| error.to_string())?
}

async fn deliver(turn: Turn, plan: Plan) -> Outcome<bool> {
    let summary = plan.summary().to_owned();
    let report = match edit::prepare(&turn, &plan).await? {
        Some(files) => {
            edit::make(&turn, files, &summary).await?;
            format!("Applied {summary}.")
        }
        None => {
            if !question::confirm(&turn, write_question(&turn, &plan), "Write").await? {
                return Ok(false);
            }
            write(&turn, plan).await?;
            format!("Wrote {summary}.")
        }
    };
    turn.server.tell(MessageType::INFO, report);
    Ok(true)
}

fn write_question(turn: &Turn, plan: &Plan) -> String {
    let View { snapshot, version, .. } = &turn.view;
    let (summary, files) = (plan.summary(), turn.names(plan.files()));
    let mut question = format!("Write {summary} to {files} on disk? The editor cannot undo this.");
    let may_be_held =
        |&file: &FileId| !version.is_open(file) && !snapshot.project.text(file).is_empty();
    let unseen = turn.names(plan.files().filter(may_be_held));
    if !unseen.is_empty() && !snapshot.support.open {
        question += &format!(" If {unseen} has unsaved changes, save them first.");
    }
    question
}

async fn write(turn: &Turn, plan: Plan) -> Outcome<()> {
    let version = turn.present()?.version;
    let open = turn.names(plan.files().filter(|&file| version.is_open(file)));
    let project = turn.view.version.full().clone();
    let written = turn.server.pools.commands.run(move |_| plan.write(&project)).await?;
    turn.server.poll_disk();
    let advice = if open.is_empty() { open } else { format!(" Save {open} if it is unsaved.") };
    written.map_err(|error| format!("The repair could not be written: {error}.{advice}"))
}
