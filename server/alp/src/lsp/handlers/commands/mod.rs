//! The commands of `workspace/executeCommand`, which docs/protocol.md describes.

mod apply;
mod choose;
mod documents;
mod views;

use std::collections::BTreeMap;
use std::sync::Arc;

use alp_ide::repairs::Repairs;
use alp_theory::Criterion;
use lsp_types::{Command, ExecuteCommandParams, Position, Range, Url, WorkspaceEdit};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode};

use crate::lsp::state::serial::Serial;
use crate::lsp::state::server::Server;
use crate::lsp::state::session::{Session, Solved};
use crate::lsp::state::view::View;

const REQUEST_FAILED: i64 = -32803;
const NO_PROJECT: &str = "This command needs the `uri` of an open ALP file.";
const STALE: &str = "These repairs are stale: the text has changed since they were computed.";

macro_rules! names {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Name { $($variant,)* }

        impl Name {
            pub(super) const ALL: &[Name] = &[$(Name::$variant,)*];

            pub(super) fn as_str(self) -> &'static str {
                match self { $(Name::$variant => $name,)* }
            }
        }
    };
}

names! {
    Compute = "alp.compute",
    Cancel = "alp.cancel",
    Clear = "alp.clear",
    SetCriterion = "alp.setCriterion",
    RunQuery = "alp.runQuery",
    Select = "alp.select",
    NextConflict = "alp.nextConflict",
    PreviousConflict = "alp.previousConflict",
    Choose = "alp.choose",
    NextOption = "alp.nextOption",
    PreviousOption = "alp.previousOption",
    SetValues = "alp.setValues",
    Apply = "alp.apply",
    ApplyAll = "alp.applyAll",
    Edit = "alp.edit",
    Preview = "alp.preview",
    State = "alp.state",
    Marks = "alp.marks",
    Conflicts = "alp.conflicts",
    Conflict = "alp.conflict",
    Summary = "alp.summary",
    Document = "alp.document",
    Show = "alp.show",
}

/// The arguments of all the commands. Each reads those that it has a use for.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
struct Arguments {
    uri: Option<Url>,
    result: Option<Serial>,
    conflict: Option<usize>,
    position: Option<Position>,
    option: Option<usize>,
    values: Option<Values>,
    criterion: Option<String>,
    all: bool,
    range: Option<Range>,
    offset: usize,
    limit: Option<usize>,
    constraint: Option<u32>,
    source: Option<String>,
    kind: Option<documents::Kind>,
    code: Option<String>,
    edit: Option<WorkspaceEdit>,
    version: Option<Serial>,
}

/// Lua has one empty table, which may arrive as a list.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
enum Values {
    Named(BTreeMap<String, String>),
    Empty([(); 0]),
}

/// An error is a sentence for the user.
type Outcome<T = Value> = Result<T, String>;

impl Name {
    /// A command on the file of a view.
    pub(super) fn command(self, view: &View, title: String, mut arguments: Value) -> Command {
        arguments["uri"] = json!(view.uri());
        Command::new(title, self.as_str().to_owned(), Some(vec![arguments]))
    }
}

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
    run(server, name, arguments).await.map_err(refusal)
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
        Name::Apply | Name::ApplyAll => {
            apply::apply(server, Arguments { all: name == Name::ApplyAll, ..arguments }).await
        }
        Name::Edit => apply::edit(server, arguments).await,
        Name::Preview => arguments.compute(server, apply::preview).await,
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

impl Arguments {
    async fn view(&self, server: &Arc<Server>) -> Outcome<View> {
        let uri = self.uri.as_ref().ok_or(NO_PROJECT)?;
        Ok(server.settled(uri, Session::settles_at).await.ok_or(NO_PROJECT)?)
    }

    fn change<T>(
        &self,
        server: &Arc<Server>,
        change: impl FnOnce(&mut Session, &View) -> Outcome<T>,
    ) -> Outcome<T> {
        server.update(|workspace| {
            let support = workspace.support;
            let (session, file) =
                self.uri.as_ref().and_then(|uri| workspace.find(uri)).ok_or(NO_PROJECT)?;
            change(session, &View::new(session, file, support))
        })
    }

    async fn read(self, server: &Arc<Server>, work: fn(&View, &Arguments) -> Outcome) -> Outcome {
        let view = self.view(server).await?;
        server.pools.requests.run(move |_| work(&view, &self)).await?
    }

    /// For work that may search.
    async fn compute<T: Send + 'static>(
        self,
        server: &Arc<Server>,
        work: fn(&View, &Arguments, &alp_solver::Control) -> Outcome<T>,
    ) -> Outcome<T> {
        let view = self.view(server).await?;
        server
            .pools
            .commands
            .run(move |control| work(&view, &self, &view.settings.solve_control(control)))
            .await?
    }

    /// The result on show, if it is the one that the arguments name.
    fn solved<'a>(&self, view: &'a View) -> Outcome<&'a Solved> {
        match (&view.shown, self.result) {
            (Some(shown), named) if named.is_none_or(|named| named == shown.result) => Ok(shown),
            (_, Some(_)) => Err(STALE.to_owned()),
            (_, None) => Err("Compute the repairs first.".to_owned()),
        }
    }

    fn conflict(&self, view: &View, repairs: &Repairs) -> Outcome<usize> {
        let near = |position| repairs.conflict_near(view.line(position));
        let conflict = self.conflict.or_else(|| near(self.position?)).unwrap_or(repairs.selected);
        match repairs.conflicts().len() {
            0 => Err(format!("There is no conflict to work on: {}.", repairs.title())),
            count if conflict >= count => Err(format!("There is no conflict {conflict}.")),
            _ => Ok(conflict),
        }
    }

    fn values(&self) -> BTreeMap<String, String> {
        match &self.values {
            Some(Values::Named(values)) => values.clone(),
            Some(Values::Empty([])) | None => BTreeMap::new(),
        }
    }
}
