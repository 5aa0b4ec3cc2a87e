//! Tells the client what has changed. One task does all of it, so nothing old overtakes anything new.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::{Duration, Instant};

use alp_ide::Sources;
use lsp_types::notification::{Notification, PublishDiagnostics};
use lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, Request, SemanticTokensRefresh,
};
use lsp_types::{Diagnostic, PublishDiagnosticsParams, Range, Url};
use serde_json::Value;
use tokio::sync::Notify;

use super::diagnostics;
use super::serial::Serial;
use super::server::Server;
use super::session::Session;
use super::support::Support;
use super::view::View;
use super::workspace::Workspace;

/// A small project is checked so soon that its diagnostics are worth sending as one.
const WAIT_AFTER_EDIT: Duration = Duration::from_millis(15);
const WAIT_AFTER_OPEN: Duration = Duration::from_millis(250);

/// What a session's diagnostics depend on: its edition, its check, and the solve with findings.
type Basis = (Serial, Option<Serial>, Option<Serial>);

#[derive(Default)]
struct Publisher {
    /// The diagnostics of each session, for each of its files.
    converted: Vec<(Basis, Vec<PublishDiagnosticsParams>)>,
    diagnostics: BTreeMap<Url, PublishDiagnosticsParams>,
    states: HashMap<Url, Value>,
    revisions: Vec<Serial>,
    scrolls: u64,
}

#[derive(Default)]
struct News {
    diagnostics: Vec<PublishDiagnosticsParams>,
    states: Vec<Value>,
    lenses: bool,
    hints: bool,
    tokens: bool,
    /// When something that is held back falls due.
    due: Option<Instant>,
}

enum State {}

impl Notification for State {
    type Params = Value;
    const METHOD: &'static str = "alp/state";
}

pub(super) async fn keep_publishing(server: Arc<Server>) {
    let lenses = refresher::<CodeLensRefresh>(&server);
    let hints = refresher::<InlayHintRefreshRequest>(&server);
    let tokens = refresher::<SemanticTokensRefresh>(&server);
    let mut publisher = Publisher::default();
    let mut changes = server.changes();
    loop {
        changes.mark_unchanged();
        let (news, support) =
            server.look(|workspace| (publisher.news(workspace), workspace.support));
        for params in news.diagnostics {
            server.client.send_notification::<PublishDiagnostics>(params).await;
        }
        for state in news.states {
            server.client.send_notification::<State>(state).await;
        }
        if news.lenses && support.refresh_lenses {
            lenses.notify_one();
        }
        if news.hints && support.refresh_hints {
            hints.notify_one();
        }
        if news.tokens && support.refresh_tokens {
            tokens.notify_one();
        }
        match news.due {
            Some(due) => drop(tokio::time::timeout_at(due.into(), changes.changed()).await),
            None => drop(changes.changed().await),
        }
    }
}

/// Asks the client to refresh, never more than once at a time.
fn refresher<R>(server: &Arc<Server>) -> Arc<Notify>
where
    R: Request<Params = (), Result = ()> + 'static,
{
    let (server, wanted) = (server.clone(), Arc::new(Notify::new()));
    let signal = wanted.clone();
    tokio::spawn(async move {
        loop {
            signal.notified().await;
            server.ask::<R>(()).await;
        }
    });
    wanted
}

impl Publisher {
    fn news(&mut self, workspace: &Workspace) -> News {
        if let Some(due) = workspace.sessions.iter().filter_map(check_due).min() {
            return News { due: Some(due), ..News::default() };
        }
        let due = workspace.sessions.iter().filter_map(Session::settles_at).min();
        // An edit to one file can change the kind of a predicate in another.
        let tokens = workspace.sessions.iter().any(|Session { edition, .. }| {
            edition.outline.sources.texts().count() > 1
                && !self.converted.iter().any(|((known, ..), _)| *known == edition.serial)
        });
        let mut news =
            News { diagnostics: self.diagnostics(workspace), tokens, due, ..News::default() };
        if due.is_none() {
            let revisions: Vec<Serial> = workspace.sessions.iter().map(|it| it.revision).collect();
            let scrolls = workspace.sessions.iter().map(|session| session.scrolls).sum();
            news.hints = revisions.iter().any(|revision| !self.revisions.contains(revision));
            news.lenses = news.hints || scrolls != self.scrolls;
            (self.revisions, self.scrolls) = (revisions, scrolls);
            if workspace.support.state {
                news.states = self.states(workspace);
            }
        }
        news
    }

    fn diagnostics(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        let bases: Vec<Basis> = workspace.sessions.iter().map(basis).collect();
        let is_known = bases.iter().eq(self.converted.iter().map(|(basis, _)| basis));
        let has_failed =
            |it: &PublishDiagnosticsParams| it.diagnostics.iter().any(|it| it.code.is_none());
        if is_known && workspace.failures.is_empty() && !self.diagnostics.values().any(has_failed) {
            return vec![];
        }
        let mut known: HashMap<Basis, _> = self.converted.drain(..).collect();
        for (basis, session) in bases.into_iter().zip(&workspace.sessions) {
            let files = known.remove(&basis).unwrap_or_else(|| convert(session, workspace.support));
            self.converted.push((basis, files));
        }
        let mut sent = std::mem::take(&mut self.diagnostics);
        self.diagnostics = self.merged(workspace);
        let mut news = vec![];
        for (uri, params) in &self.diagnostics {
            let is_unheard_of = params.version.is_none() && params.diagnostics.is_empty();
            if sent.remove(uri).map_or(!is_unheard_of, |old| old != *params) {
                news.push(params.clone());
            }
        }
        news.extend(sent.into_keys().map(|uri| PublishDiagnosticsParams::new(uri, vec![], None)));
        news
    }

    /// A file that two projects include has the diagnostics of both.
    fn merged(&self, workspace: &Workspace) -> BTreeMap<Url, PublishDiagnosticsParams> {
        let failures = workspace.failures.iter().map(|(address, message)| {
            let diagnostic = Diagnostic::new_simple(Range::default(), message.clone());
            PublishDiagnosticsParams::new(address.uri.clone(), vec![diagnostic], address.version)
        });
        let mut merged: BTreeMap<Url, PublishDiagnosticsParams> = BTreeMap::new();
        for mut file in self.converted.iter().flat_map(|(_, files)| files).cloned().chain(failures)
        {
            match merged.get_mut(&file.uri) {
                Some(known) => {
                    file.diagnostics.retain(|diagnostic| !known.diagnostics.contains(diagnostic));
                    known.diagnostics.append(&mut file.diagnostics);
                }
                None => drop(merged.insert(file.uri.clone(), file)),
            }
        }
        merged
    }

    fn states(&mut self, workspace: &Workspace) -> Vec<Value> {
        let mut sent = std::mem::take(&mut self.states);
        let mut news = vec![];
        for session in &workspace.sessions {
            for (file, address) in
                session.edition.outline.sources.ids().zip(&*session.edition.addresses)
            {
                let Some(open) = address.as_ref().filter(|it| it.version.is_some()) else {
                    continue;
                };
                if !self.states.contains_key(&open.uri) {
                    let state = View::new(session, file, workspace.support).state();
                    news.extend(
                        (sent.remove(&open.uri).as_ref() != Some(&state)).then(|| state.clone()),
                    );
                    self.states.insert(open.uri.clone(), state);
                }
            }
        }
        news
    }
}

fn basis(session: &Session) -> Basis {
    let findings = session.shown.as_ref().filter(|_| diagnostics::shows_findings(session));
    let check = session.check.as_ref().map(|running| running.serial);
    (session.edition.serial, check, findings.map(|shown| shown.result))
}

fn check_due(session: &Session) -> Option<Instant> {
    let wait = if session.checked.is_some() { WAIT_AFTER_EDIT } else { WAIT_AFTER_OPEN };
    let due = session.edited_at + wait;
    (session.check.is_some() && session.edition.is_small() && Instant::now() < due).then_some(due)
}

fn convert(session: &Session, support: Support) -> Vec<PublishDiagnosticsParams> {
    let snapshot = View::new(session, Sources::ROOT, support).snapshot;
    let mut files: Vec<_> = (snapshot.addresses.iter().cloned())
        .map(|address| address.map(|it| PublishDiagnosticsParams::new(it.uri, vec![], it.version)))
        .collect();
    for diagnostic in diagnostics::current(session) {
        if let Some(file) = &mut files[diagnostic.location.file.0 as usize] {
            file.diagnostics.push(diagnostics::convert(&snapshot, &diagnostic));
        }
    }
    files.into_iter().flatten().collect()
}
