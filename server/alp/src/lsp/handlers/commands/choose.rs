//! The commands that change which conflict is selected and which option it shows.

use std::sync::Arc;

use lsp_types::Range;
use serde_json::{Value, json};

use super::arguments::{Arguments, Outcome, STALE};
use crate::lsp::handlers::names::Name;
use crate::lsp::state::server::Server;
use crate::lsp::state::session::Session;
use crate::lsp::state::view::View;

pub(super) fn run(
    name: Name,
    arguments: &Arguments,
    session: &mut Session,
    view: &View,
) -> Outcome {
    let mut solved = arguments.solved(view)?.clone();
    let repairs = &mut solved.repairs;
    let conflict = arguments.conflict(view, repairs)?;
    let (chosen, listed) = (repairs.chosen(conflict), repairs.group(conflict).options.len().max(1));
    let mut returned = Value::Null;
    match name {
        Name::NextConflict | Name::PreviousConflict => {
            let line = arguments.position.map(|position| view.line(position));
            repairs.selected = repairs.conflict_beside(line, name == Name::NextConflict);
            returned =
                json!(repairs.entry(repairs.selected, |place| view.locate(&repairs.drift, place)));
        }
        Name::Choose => repairs.choose(conflict, arguments.option.ok_or("Name an `option`.")?)?,
        Name::NextOption => repairs.choose(conflict, (chosen + 1) % listed)?,
        Name::PreviousOption => repairs.choose(conflict, (chosen + listed - 1) % listed)?,
        Name::SetValues => returned = json!(repairs.set_values(conflict, &arguments.values())),
        _ => repairs.selected = conflict,
    }
    session.focus = repairs.drift.map(repairs.anchor(repairs.selected)).unwrap_or(session.focus);
    (session.shown, session.unconfirmed) = (Some(solved), None);
    session.touch();
    Ok(returned)
}

/// Selects a conflict, and has the client go to its lens.
pub(super) async fn reveal(server: &Arc<Server>, arguments: Arguments) -> Outcome {
    let view = arguments.view(server).await?;
    arguments.change(server, |session, view| run(Name::Select, &arguments, session, view))?;
    let repairs = &arguments.solved(&view)?.repairs;
    let anchor = repairs.anchor(arguments.conflict(&view, repairs)?);
    let place = view.locate(&repairs.drift, anchor).ok_or(STALE)?;
    let selection = Some(Range::new(place.range.start, place.range.start));
    if server.show(place.uri, selection).await {
        return Ok(Value::Null);
    }
    Err("This editor opens no file for a server. Open it yourself.".to_owned())
}
