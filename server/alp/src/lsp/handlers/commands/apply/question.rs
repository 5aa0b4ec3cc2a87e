//! Asks the user before an Apply, also in an editor that cannot show a question.

use lsp_types::request::ShowMessageRequest;
use lsp_types::{MessageActionItem, MessageType, ShowMessageRequestParams};
use serde_json::json;

use super::turn::Turn;
use crate::lsp::handlers::commands::arguments::Outcome;
use crate::lsp::handlers::commands::plan;
use crate::lsp::handlers::names::Name;

/// Whether the user agrees. Where the client cannot ask, the question becomes a code action.
pub(super) async fn confirm(turn: &Turn, question: String, yes: &str) -> Outcome<bool> {
    if turn.arguments.confirmed.as_ref() == Some(&question) {
        return Ok(true);
    }
    let params = ShowMessageRequestParams {
        typ: MessageType::WARNING,
        message: question.clone(),
        actions: Some(vec![MessageActionItem { title: yes.to_owned(), properties: [].into() }]),
    };
    if let Some(answer) = turn.server.ask::<ShowMessageRequest>(params).await {
        return Ok(answer.is_some_and(|answer| answer.title == yes));
    }
    let Turn { server, arguments, view } = turn;
    let again = json!({
        "result": arguments.solved(view)?.result,
        "conflict": plan::chosen(view, arguments)?.1.start,
        "option": arguments.option,
        "values": arguments.values,
        "confirmed": question,
    });
    let name = if arguments.all { Name::ApplyAll } else { Name::Apply };
    let command = name.command(view, format!("Confirm: {question}"), again);
    arguments.change(server, |session, _| Ok(session.unconfirmed.replace(command)))?;
    Err(format!(
        "Nothing has changed yet: to agree, choose the code action \"Confirm\". {question}"
    ))
}
