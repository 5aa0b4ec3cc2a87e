//! Work-done progress for jobs and commands, in clients that show it.

use std::sync::Arc;
use std::time::Duration;

use alp_ide::wording;
use lsp_types::notification::Progress;
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport,
};
use tokio::sync::watch;

use crate::lsp::state::serial::Serial;
use crate::lsp::state::server::Server;
use crate::lsp::state::session::Job;

/// Only a solve that the user asked for is worth a mention before it has lasted this long.
const QUIET: Duration = Duration::from_millis(500);

/// The progress ends when this is dropped.
pub(crate) struct Reporter(watch::Sender<(usize, usize)>);

struct Task {
    token: ProgressToken,
    title: &'static str,
    is_prompt: bool,
    can_cancel: bool,
}

impl Reporter {
    pub(crate) fn of_job(server: &Arc<Server>, job: &Job, title: &'static str) -> Reporter {
        let task =
            Task { token: token(job.serial), title, is_prompt: job.is_explicit, can_cancel: true };
        Reporter::start(server, task)
    }

    /// For a command, which a client stops by cancelling its request.
    pub(crate) fn of_command(server: &Arc<Server>, title: &'static str) -> Reporter {
        let token = token(Serial::next());
        Reporter::start(server, Task { token, title, is_prompt: false, can_cancel: false })
    }

    fn start(server: &Arc<Server>, task: Task) -> Reporter {
        let (sender, reports) = watch::channel((0, 0));
        if server.look(|workspace| workspace.support.progress) {
            tokio::spawn(relay(server.clone(), task, reports));
        }
        Reporter(sender)
    }

    /// How many conflicts are solved, and how many there are.
    pub(crate) fn report(&self, progress: (usize, usize)) {
        self.0.send_if_modified(|known| std::mem::replace(known, progress) != progress);
    }
}

pub(crate) fn token(job: Serial) -> ProgressToken {
    ProgressToken::String(format!("alp/{}", serde_json::json!(job)))
}

async fn relay(server: Arc<Server>, task: Task, mut reports: watch::Receiver<(usize, usize)>) {
    let Task { token, title, is_prompt, can_cancel } = task;
    let mut watcher = reports.clone();
    let ended = async move { while watcher.changed().await.is_ok() {} };
    if !is_prompt && tokio::time::timeout(QUIET, ended).await.is_ok() {
        return;
    }
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if server.ask::<WorkDoneProgressCreate>(create).await.is_none() {
        return;
    }
    let send = |progress| {
        let value = ProgressParamsValue::WorkDone(progress);
        server.client.send_notification::<Progress>(ProgressParams { token: token.clone(), value })
    };
    let (title, cancellable) = (title.to_owned(), Some(can_cancel));
    let begin = WorkDoneProgressBegin { title, cancellable, message: None, percentage: Some(0) };
    send(WorkDoneProgress::Begin(begin)).await;
    while reports.changed().await.is_ok() {
        let (done, total) = *reports.borrow_and_update();
        let message =
            Some(format!("{} of {}", wording::number(done), wording::plural(total, "conflict")));
        let percentage = Some((100 * done / total.max(1)) as u32);
        send(WorkDoneProgress::Report(WorkDoneProgressReport { cancellable, message, percentage }))
            .await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}
