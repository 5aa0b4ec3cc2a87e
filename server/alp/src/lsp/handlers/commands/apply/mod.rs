//! Apply: a checked plan reaches the files, by the one route that is safe for all of them.
//!
//! An edit names lines and columns, so it deletes the right row only in a text that we have seen,
//! and whose lines the client counts as we do. Then the editor makes it, and can undo it ([`edit`]).
//! Otherwise we write the files, once the user has agreed ([`question`]). A [`turn`] sees to it that
//! the plan meets the contents that it was made for, and [`words`] tell the user what it does.

mod edit;
mod question;
mod turn;
mod words;

use std::sync::Arc;

use alp_ide::apply::Plan;
use alp_solver::Control;
use alp_theory::FileId;
use lsp_types::MessageType;
use serde_json::json;
use tracing::info;

pub(super) use self::edit::quick_fix;
use self::turn::Turn;
pub(super) use self::turn::unsaved_message;
use self::words::Words;
use super::arguments::{Arguments, Outcome};
use super::plan;
use crate::lsp::state::server::Server;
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
        let plan = plan::plan(&view, &arguments, &view.settings.solve_control(control))?;
        Outcome::Ok((Words::of(&view, &arguments, &plan)?, plan))
    };
    let reporter = Reporter::of_command(server, "Checking the repair");
    let (words, plan) = server.pools.commands.run(work).await??;
    drop(reporter);
    // From here on it cannot be called off, so it must outlive a cancelled request.
    tokio::spawn(deliver(turn, plan, words)).await.map_err(|error| error.to_string())?
}

async fn deliver(turn: Turn, plan: Plan, words: Words) -> Outcome<bool> {
    let edits = edit::prepare(&turn, &plan).await?;
    info!(files = plan.files().count(), by_editor = edits.is_some(), "applying");
    let question = match edits {
        Some(_) => words.before_edit().map(|question| (question, "Apply anyway")),
        None => Some((words.before_write(&turn, &plan), "Write")),
    };
    if let Some((question, yes)) = question
        && !question::confirm(&turn, question, yes).await?
    {
        return Ok(false);
    }
    let report = match edits {
        Some(files) => {
            edit::make(&turn, files, plan.summary()).await.map(|()| words.after("Edited"))
        }
        None => write(&turn, plan).await.map(|advice| words.after("Wrote") + &advice),
    };
    turn.server.tell(MessageType::INFO, report?);
    Ok(true)
}

/// Gives what the user must still do. Our own plugins reload a buffer by themselves.
async fn write(turn: &Turn, plan: Plan) -> Outcome<String> {
    let version = turn.present()?.version;
    let held: Vec<FileId> =
        version.outline.sources.ids().filter(|&file| version.is_open(file)).collect();
    let open = turn.names(plan.files().filter(|file| held.contains(file)));
    let project = turn.view.version.full().clone();
    let written = turn.server.pools.commands.run(move |_| plan.write_with(&project, &held)).await?;
    turn.server.poll_disk();
    let (is_open, reloads) = (!open.is_empty(), turn.view.snapshot.support.open);
    match written {
        Ok(()) if is_open && !reloads => Ok(format!(" Reload {open} if the editor has not.")),
        Ok(()) => Ok(String::new()),
        Err(error) if is_open => {
            Err(format!("The write failed: {error}. Save {open} if it is unsaved."))
        }
        Err(error) => Err(format!("The write failed: {error}.")),
    }
}
