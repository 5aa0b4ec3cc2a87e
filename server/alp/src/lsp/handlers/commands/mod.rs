//! The commands of `workspace/executeCommand`, which docs/protocol.md describes.

mod apply;
mod arguments;
mod choose;
mod documents;
mod init;
mod plan;
mod views;

use std::sync::Arc;
use std::time::Instant;

use alp_theory::Criterion;
use lsp_types::ExecuteCommandParams;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tracing::debug;

use self::arguments::{Arguments, Outcome};
use super::names::Name;
use crate::lsp::state::server::Server;
use crate::lsp::state::session::Session;
use crate::lsp::state::view::View;

const REQUEST_FAILED: i64 = -32803;

pub(super) async fn execute(
    server: &Arc<Server>,
    params: ExecuteCommandParams,
) -> Result<Value, Error> {
    let name = Name::ALL.iter().find(|name| name.as_str() == params.command);
    let unknown = || Error::invalid_params(format!("there is no command `{}`", params.command));
    let name = *name.ok_or_else(unknown)?;
    let arguments =
        params.arguments.first().map_or(Ok(Arguments::default()), Arguments::deserialize);
    let arguments = arguments.map_err(|error| Error::invalid_params(error.to_string()))?;
    let start = Instant::now();
    let outcome = run(server, name, arguments).await;
    debug!(command = name.as_str(), refused = outcome.is_err(), time = ?start.elapsed(), "command ended");
    outcome.map_err(refusal)
}

pub(super) fn refusal(message: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into(), data: None }
}

async fn run(server: &Arc<Server>, name: Name, arguments: Arguments) -> Outcome {
    match name {
        Name::Compute | Name::Cancel | Name::Clear | Name::SetCriterion | Name::RunQuery => {
            arguments.change(server, |session, view| steer(name, &arguments, session, view))?;
            Ok(Value::Null)
        }
        Name::Select
        | Name::NextConflict
        | Name::PreviousConflict
        | Name::Choose
        | Name::NextOption
        | Name::PreviousOption
        | Name::SetValues => {
            arguments.view(server).await?;
            arguments.change(server, |session, view| choose::run(name, &arguments, session, view))
        }
        Name::Reveal => choose::reveal(server, arguments).await,
        Name::Apply | Name::ApplyAll => {
            apply::apply(server, Arguments { all: name == Name::ApplyAll, ..arguments }).await
        }
        Name::Edit => apply::quick_fix(server, arguments).await,
        Name::Init => init::run(server, arguments).await,
        Name::Preview => arguments.compute(server, plan::preview).await,
        Name::State => arguments.change(server, |_, view| Ok(view.state())),
        Name::Marks => {
            if let (Some(uri), Some(range)) = (&arguments.uri, arguments.range) {
                server.look_at(uri, range);
            }
            arguments.read(server, views::marks).await
        }
        Name::Conflicts => arguments.read(server, views::conflicts).await,
        Name::Conflict => arguments.compute(server, |view, it, _| views::conflict(view, it)).await,
        Name::Summary => arguments.compute(server, |view, it, _| views::summary(view, it)).await,
        Name::Document => Ok(json!(documents::document(server, arguments).await?)),
        Name::Show => documents::show(server, arguments).await,
    }
}

fn steer(name: Name, arguments: &Arguments, session: &mut Session, view: &View) -> Outcome<()> {
    match name {
        Name::Cancel => session.cancel(),
        Name::Clear => session.clear(),
        _ if !session.unsaved.is_empty() => return Err(apply::unsaved_message(session)),
        Name::SetCriterion => session.set_criterion(criterion(arguments, view)?),
        Name::RunQuery => session.run_queries(queries(arguments, view)?),
        _ => session.compute(),
    }
    Ok(())
}

fn criterion(arguments: &Arguments, view: &View) -> Outcome<Criterion> {
    let criteria = view.criteria();
    let Some(name) = &arguments.criterion else {
        let next = criteria.iter().skip_while(|&&it| it != view.criterion).nth(1);
        return Ok(*next.unwrap_or(&criteria[0]));
    };
    criteria.iter().copied().find(|criterion| criterion.name() == name).ok_or_else(|| {
        let names: Vec<&str> = criteria.iter().map(|criterion| criterion.name()).collect();
        format!("The criterion must be one of {}.", names.join(", "))
    })
}

/// The texts of the query nearest to the position, or of them all.
fn queries(arguments: &Arguments, view: &View) -> Outcome<Vec<String>> {
    let snapshot = &view.snapshot;
    let mut queries: Vec<_> = snapshot.project.program.queries.iter().collect();
    if let Some(offset) = arguments.position.map(|position| snapshot.offset(position)) {
        queries.retain(|query| query.location.file == snapshot.file);
        queries.sort_by_key(|query| {
            let span = query.location.span;
            span.start.saturating_sub(offset).max((offset + 1).saturating_sub(span.end))
        });
        queries.truncate(1);
    }
    if queries.is_empty() {
        return Err("There is no query here. Write one as `?- p(X).`".to_owned());
    }
    Ok(queries.into_iter().map(|query| query.text.clone()).collect())
}
