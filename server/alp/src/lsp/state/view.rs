//! A session as it stood at one moment, for requests that concern its repairs.

use std::collections::BTreeMap;
use std::sync::Arc;

use alp_ide::lenses::Board;
use alp_ide::repairs::Repairs;
use alp_ide::{Answers, Relocation, Sources};
use alp_theory::{Criterion, FileId, Location, Mode};
use lsp_types::{Position, Url};
use serde_json::{Value, json};

use super::serial::Serial;
use super::session::{Session, Solved};
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::support::Support;
use super::version::Version;

#[derive(Clone)]
pub(crate) struct View {
    pub(crate) snapshot: Snapshot,
    pub(crate) version: Arc<Version>,
    pub(crate) settings: Settings,
    pub(crate) shown: Option<Solved>,
    pub(crate) answers: Arc<BTreeMap<String, Option<Answers>>>,
    pub(crate) criterion: Criterion,
    pub(crate) focus: Location,
    revision: Serial,
    progress: Option<(usize, usize)>,
    is_checking: bool,
    is_querying: bool,
}

impl View {
    pub(crate) fn new(session: &Session, file: FileId, support: Support) -> View {
        let version = session.version.clone();
        let checked = session.checked.as_ref().map(|checked| &checked.relocation.base);
        let mut snapshot = version.snapshot(file, support);
        snapshot.facts = snapshot.facts.or(checked.cloned());
        View {
            snapshot,
            version,
            settings: session.settings,
            shown: session.shown.clone(),
            answers: session.answers.clone(),
            criterion: session.criterion(),
            focus: session.focus,
            revision: session.revision,
            progress: session.solve.as_ref().map(|running| running.progress),
            is_checking: session.check.is_some(),
            is_querying: session.query.is_some(),
        }
    }

    /// Builds the facts of a small project now, so that its answers are never an edit behind.
    pub(crate) fn with_current_facts(mut self) -> View {
        if self.version.is_small() {
            self.snapshot.facts = Some(self.version.full().clone());
        }
        self
    }

    pub(crate) fn repairs(&self) -> Option<&Repairs> {
        self.shown.as_ref().map(|shown| &shown.repairs)
    }

    pub(crate) fn uri(&self) -> Option<Url> {
        self.snapshot.uri(self.snapshot.file)
    }

    pub(crate) fn is_text(&self) -> bool {
        self.snapshot.project.sources.parse(self.snapshot.file).is_some()
    }

    pub(crate) fn board(&self) -> Board<'_> {
        Board {
            project: &self.snapshot.project,
            repairs: self.repairs(),
            progress: self.progress,
            answers: &self.answers,
            is_querying: self.is_querying,
            focus: self.focus,
        }
    }

    /// Where a place of an earlier project stands now.
    pub(crate) fn locate(
        &self,
        relocation: &Relocation,
        location: Location,
    ) -> Option<lsp_types::Location> {
        self.snapshot.location(relocation.map(location)?)
    }

    /// The line of a position in this view's file.
    pub(crate) fn line(&self, position: Position) -> Location {
        let snapshot = &self.snapshot;
        let positions = snapshot.positions(snapshot.file);
        Location {
            file: snapshot.file,
            span: positions.lines.line_span(positions.text, position.line),
        }
    }

    pub(crate) fn criteria(&self) -> Vec<Criterion> {
        let is_theory = self.snapshot.project.program.mode == Mode::Theory;
        Criterion::ALL.into_iter().filter(|&it| is_theory || it != Criterion::None).collect()
    }

    /// What `alp.state` returns and `alp/state` carries.
    pub(crate) fn state(&self) -> Value {
        let (snapshot, repairs) = (&self.snapshot, self.repairs());
        let address = snapshot.addresses[snapshot.file.0 as usize].as_ref();
        let conflicts = repairs.map_or(0, |repairs| repairs.conflicts().len());
        let (done, total) = self.progress.unwrap_or((conflicts, conflicts));
        json!({
            "uri": self.uri(),
            "root": snapshot.uri(Sources::ROOT),
            "version": address.and_then(|address| address.version),
            "revision": self.revision,
            "result": self.shown.as_ref().map(|shown| shown.result),
            "status": repairs.map_or("idle", Repairs::status),
            "running": self.progress.is_some() || self.is_querying,
            "checking": self.is_checking,
            "stale": repairs.is_some_and(|repairs| repairs.stale),
            "done": done,
            "total": total,
            "title": self.board().title().unwrap_or_else(|| "Compute repairs".to_owned()),
            "remarks": repairs.filter(|repairs| !repairs.stale).map_or(&[][..], Repairs::remarks),
            "criterion": self.criterion.name(),
            "criteria": self.criteria().into_iter().map(Criterion::name).collect::<Vec<_>>(),
            "count": repairs.and_then(Repairs::count),
            "complete": repairs.is_some_and(|repairs| repairs.answer.complete()),
            "conflicts": conflicts,
            "selected": repairs.map_or(0, |repairs| repairs.selected),
            "dataFiles": self.version.data_files().filter_map(|id| snapshot.uri(id)).collect::<Vec<_>>(),
        })
    }
}
