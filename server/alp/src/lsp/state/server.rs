//! The state that handlers and background tasks share.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use alp_theory::Location;
use lsp_types::notification::{Notification, ShowMessage};
use lsp_types::request::{Request, ShowDocument};
use lsp_types::{MessageType, Range, ShowDocumentParams, ShowMessageParams, Url};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::sync::{mpsc, watch};
use tower_lsp::Client;

use super::documents::lock;
use super::session::{Job, Session};
use super::settings::Settings;
use super::view::View;
use super::workspace::Workspace;
use crate::lsp::pool::Pools;
use crate::lsp::transport::Output;

/// Not every client can watch files, and none watches outside its workspace.
const POLL: Duration = Duration::from_millis(500);
/// A range of more lines than this does not tell where the user is looking.
const SCREEN_LINES: u32 = 1000;

/// The workspace is only ever locked on the one thread that reads messages, and never across a wait.
pub(crate) struct Server {
    pub(crate) client: Client,
    pub(crate) output: Output,
    pub(crate) pools: Pools,
    /// For documents that are shown as files. It is made when the first is.
    pub(crate) scratch: Mutex<Option<TempDir>>,
    workspace: Mutex<Workspace>,
    changed: watch::Sender<()>,
    jobs: mpsc::UnboundedSender<Job>,
}

impl Server {
    pub(crate) fn new(client: Client, output: Output, jobs: mpsc::UnboundedSender<Job>) -> Server {
        Server {
            client,
            output,
            pools: Pools::default(),
            scratch: Mutex::default(),
            workspace: Mutex::default(),
            changed: watch::Sender::new(()),
            jobs,
        }
    }

    /// Records what the client reports. The analysis waits until something looks.
    pub(crate) fn record(&self, change: impl FnOnce(&mut Workspace)) {
        change(&mut lock(&self.workspace));
        self.changed.send_replace(());
    }

    /// Looks at the workspace with all edits taken in, and starts the jobs that they call for.
    pub(crate) fn look<T>(&self, read: impl FnOnce(&mut Workspace) -> T) -> T {
        let mut workspace = lock(&self.workspace);
        workspace.refresh();
        let result = read(&mut workspace);
        for job in workspace.sessions.iter_mut().flat_map(|session| session.jobs.drain(..)) {
            // The queue closes only when the server ends.
            drop(self.jobs.send(job));
        }
        result
    }

    /// The same, for a change that the client is to hear of.
    pub(crate) fn update<T>(&self, change: impl FnOnce(&mut Workspace) -> T) -> T {
        self.changed.send_replace(());
        self.look(change)
    }

    pub(crate) fn changes(&self) -> watch::Receiver<()> {
        self.changed.subscribe()
    }

    /// Waits a moment for the results of the last edit, so that nothing flickers.
    pub(crate) async fn settled(
        &self,
        uri: &Url,
        until: fn(&Session) -> Option<Instant>,
    ) -> Option<View> {
        let mut changes = self.changes();
        let deadline = || self.look(|workspace| until(workspace.find(uri)?.0));
        if let Some(first) = deadline() {
            let quiet = async { while changes.changed().await.is_ok() && deadline().is_some() {} };
            drop(tokio::time::timeout_at(first.into(), quiet).await);
        }
        self.look(|workspace| workspace.view(uri))
    }

    /// Takes a range that the client asks about as what the user is looking at.
    pub(crate) fn look_at(&self, uri: &Url, range: Range) {
        if range.end.line.saturating_sub(range.start.line) < SCREEN_LINES {
            self.update(|workspace| {
                let support = workspace.support;
                let (session, file) = workspace.find(uri)?;
                let span = View::new(session, file, support).snapshot.span(range);
                session.scroll_to(Location { file, span });
                Some(())
            });
        }
    }

    pub(crate) fn poll_disk(&self) {
        if lock(&self.workspace).poll() {
            self.changed.send_replace(());
        }
    }

    pub(crate) async fn keep_polling(self: Arc<Self>) {
        loop {
            tokio::time::sleep(POLL).await;
            self.poll_disk();
        }
    }

    pub(crate) fn configure(&self, settings: &Value) {
        match Settings::read(settings) {
            Some(Ok(settings)) => self.update(|workspace| workspace.configure(settings)),
            Some(Err(message)) => self.tell(MessageType::WARNING, message),
            None => {}
        }
    }

    /// The message goes out at once, and so before the response of the request that causes it.
    pub(crate) fn tell(&self, kind: MessageType, message: String) {
        let params = json!(ShowMessageParams { typ: kind, message });
        self.output.notify(ShowMessage::METHOD, params.to_string().as_bytes());
    }

    /// Whether the client has opened a file for the user.
    pub(crate) async fn show(&self, uri: Url, selection: Option<Range>) -> bool {
        let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection };
        self.look(|workspace| workspace.support.show_document)
            && self.ask::<ShowDocument>(params).await.is_some_and(|shown| shown.success)
    }

    /// `None` when the client refuses or has no such method. tower-lsp panics at an answer that nobody waits for, so a
    /// task of its own waits, whatever becomes of the caller.
    pub(crate) async fn ask<R>(&self, params: R::Params) -> Option<R::Result>
    where
        R: Request<Params: Send, Result: Send> + 'static,
    {
        let client = self.client.clone();
        tokio::spawn(async move { client.send_request::<R>(params).await.ok() }).await.ok()?
    }
}
