//! Tells the client what has changed. One task does all of it, so nothing old overtakes anything new.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use lsp_types::notification::{Notification, PublishDiagnostics};
use lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, Request, SemanticTokensRefresh,
};
use lsp_types::{MessageType, Url};
use serde_json::Value;
use tokio::sync::Notify;

use super::published::Published;
use crate::lsp::pool::panic_message;
use crate::lsp::state::serial::Serial;
use crate::lsp::state::server::Server;
use crate::lsp::state::session::Session;
use crate::lsp::state::view::View;
use crate::lsp::state::workspace::Workspace;
use crate::lsp::transport::Output;

/// A small project is checked so soon that its diagnostics are worth sending as one.
const WAIT_AFTER_EDIT: Duration = Duration::from_millis(15);
const WAIT_AFTER_OPEN: Duration = Duration::from_millis(250);

struct Publisher {
    output: Output,
    diagnostics: Published,
    states: HashMap<Url, Value>,
    revisions: Vec<Serial>,
    scrolls: u64,
    lenses: Arc<Notify>,
    hints: Arc<Notify>,
    tokens: Arc<Notify>,
}

pub(crate) async fn keep_publishing(server: Arc<Server>) {
    let mut publisher = Publisher {
        output: server.output.clone(),
        diagnostics: Published::default(),
        states: HashMap::new(),
        revisions: vec![],
        scrolls: 0,
        lenses: refresher::<CodeLensRefresh>(&server),
        hints: refresher::<InlayHintRefreshRequest>(&server),
        tokens: refresher::<SemanticTokensRefresh>(&server),
    };
    let mut changes = server.changes();
    loop {
        let publish = AssertUnwindSafe(|| server.look(|workspace| publisher.publish(workspace)));
        let due = catch_unwind(publish).unwrap_or_else(|panic| {
            server.tell(MessageType::ERROR, panic_message(&*panic));
            None
        });
        match due {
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
    /// Returns when something that it holds back falls due.
    fn publish(&mut self, workspace: &Workspace) -> Option<Instant> {
        if let Some(due) = workspace.sessions.iter().filter_map(check_due).min() {
            return Some(due);
        }
        // An edit to one file can change the kind of a predicate in another.
        let spans_files = |Session { version, .. }: &Session| {
            version.outline.sources.texts().count() > 1
                && !self.diagnostics.has_version(version.serial)
        };
        if workspace.support.refresh_tokens && workspace.sessions.iter().any(spans_files) {
            self.tokens.notify_one();
        }
        self.diagnostics
            .update(workspace, |file| self.output.notify(PublishDiagnostics::METHOD, file));
        let due = workspace.sessions.iter().filter_map(Session::settles_at).min();
        if due.is_none() {
            self.refresh(workspace);
            if workspace.support.state {
                self.send_states(workspace);
            }
        }
        due
    }

    fn refresh(&mut self, workspace: &Workspace) {
        let revisions: Vec<Serial> = workspace.sessions.iter().map(|it| it.revision).collect();
        let scrolls = workspace.sessions.iter().map(|session| session.scrolls).sum();
        let is_revised = revisions.iter().any(|revision| !self.revisions.contains(revision));
        if workspace.support.refresh_hints && is_revised {
            self.hints.notify_one();
        }
        if workspace.support.refresh_lenses && (is_revised || scrolls != self.scrolls) {
            self.lenses.notify_one();
        }
        (self.revisions, self.scrolls) = (revisions, scrolls);
    }

    fn send_states(&mut self, workspace: &Workspace) {
        let sent = std::mem::take(&mut self.states);
        for session in &workspace.sessions {
            let version = &session.version;
            for (file, address) in version.outline.sources.ids().zip(&*version.addresses) {
                if let Some(open) = address.as_ref().filter(|it| it.version.is_some())
                    && !self.states.contains_key(&open.uri)
                {
                    let state = View::new(session, file, workspace.support).state();
                    if sent.get(&open.uri) != Some(&state) {
                        self.output.notify("alp/state", state.to_string().as_bytes());
                    }
                    self.states.insert(open.uri.clone(), state);
                }
            }
        }
    }
}

fn check_due(session: &Session) -> Option<Instant> {
    let wait = if session.checked.is_some() { WAIT_AFTER_EDIT } else { WAIT_AFTER_OPEN };
    let due = session.edited_at + wait;
    (session.check.is_some() && session.version.is_small() && Instant::now() < due).then_some(due)
}
