//! What a command is given, and the project, result and conflict that this names.

use std::collections::BTreeMap;
use std::sync::Arc;

use alp_ide::repairs::Repairs;
use lsp_types::{Position, Range, Url, WorkspaceEdit};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::lsp::state::serial::Serial;
use crate::lsp::state::server::Server;
use crate::lsp::state::session::{Session, Solved};
use crate::lsp::state::view::View;

const NO_PROJECT: &str = "This command needs the `uri` of an open ALP file.";
pub(super) const STALE: &str =
    "These repairs are stale: the text has changed since they were computed.";

/// The arguments of all the commands. Each reads those that it has a use for.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Arguments {
    pub(super) uri: Option<Url>,
    pub(super) tables: Vec<Url>,
    pub(super) result: Option<Serial>,
    pub(super) conflict: Option<usize>,
    pub(super) position: Option<Position>,
    pub(super) option: Option<usize>,
    pub(super) values: Option<Values>,
    pub(super) criterion: Option<String>,
    pub(super) all: bool,
    pub(super) range: Option<Range>,
    pub(super) offset: usize,
    pub(super) limit: Option<usize>,
    pub(super) constraint: Option<u32>,
    pub(super) source: Option<String>,
    pub(super) kind: Option<Kind>,
    pub(super) code: Option<String>,
    pub(super) edit: Option<WorkspaceEdit>,
    pub(super) version: Option<Serial>,
    /// The very question that the user has said yes to.
    pub(super) confirmed: Option<String>,
}

/// Lua has one empty table, which may arrive as a list.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(untagged)]
pub(super) enum Values {
    Named(BTreeMap<String, String>),
    Empty([(); 0]),
}

/// An error is a sentence for the user.
pub(super) type Outcome<T = Value> = Result<T, String>;

/// Of a document.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Derivation,
    Meta,
    Denials,
    Models,
    Repairs,
    Diff,
    Answers,
    Diagnostic,
}

impl Arguments {
    pub(super) async fn view(&self, server: &Arc<Server>) -> Outcome<View> {
        let uri = self.uri.as_ref().ok_or(NO_PROJECT)?;
        Ok(server.settled(uri, Session::settles_at).await.ok_or(NO_PROJECT)?)
    }

    pub(super) fn change<T>(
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

    pub(super) async fn read(
        self,
        server: &Arc<Server>,
        work: fn(&View, &Arguments) -> Outcome,
    ) -> Outcome {
        let view = self.view(server).await?;
        server.pools.requests.run(move |_| work(&view, &self)).await?
    }

    /// For work that may search.
    pub(super) async fn compute<T: Send + 'static>(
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
    pub(super) fn solved<'a>(&self, view: &'a View) -> Outcome<&'a Solved> {
        match (&view.shown, self.result) {
            (Some(shown), named) if named.is_none_or(|named| named == shown.result) => Ok(shown),
            (_, Some(_)) => Err(STALE.to_owned()),
            (_, None) => Err("Compute the repairs first.".to_owned()),
        }
    }

    pub(super) fn conflict(&self, view: &View, repairs: &Repairs) -> Outcome<usize> {
        let near = |position| repairs.conflict_near(view.line(position));
        let conflict = self.conflict.or_else(|| near(self.position?)).unwrap_or(repairs.selected);
        match repairs.conflicts().len() {
            0 => Err(format!("There is no conflict to work on: {}.", repairs.title())),
            count if conflict >= count => Err(format!("There is no conflict {conflict}.")),
            _ => Ok(conflict),
        }
    }

    pub(super) fn values(&self) -> BTreeMap<String, String> {
        match &self.values {
            Some(Values::Named(values)) => values.clone(),
            Some(Values::Empty([])) | None => BTreeMap::new(),
        }
    }
}
