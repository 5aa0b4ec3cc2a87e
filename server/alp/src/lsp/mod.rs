//! The language server: protocol types on the outside, and `alp_ide` within.
//!
//! One thread reads messages from the [`transport`], and [`handlers`] apply the edits in order to the
//! [`state`]. All other [`work`] runs on immutable snapshots, in a [`pool`] of threads, and [`publish`]
//! tells the client what came of it. [`position`] converts between the protocol's lines and columns
//! and byte offsets.
//!
//! Each of `handlers`, `publish`, `work` and `state` uses only those after it.

mod handlers;
mod pool;
mod position;
mod publish;
mod state;
mod transport;
mod work;

use std::process::ExitCode;
use std::sync::Arc;

use alp_syntax::limits::STACK_BYTES;
use lsp_types::notification::{Notification, WorkDoneProgressCancel};
use tower_lsp::LspService;

use self::handlers::backend::Backend;
use self::publish::publisher;
use self::state::documents;
use self::state::server::Server;
use self::work::jobs;

/// Serves standard input and output until the client says `exit` or goes away.
pub(crate) fn run() -> ExitCode {
    limit_heaps();
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run_here);
    thread.and_then(|thread| thread.join().unwrap_or(Ok(ExitCode::FAILURE))).unwrap_or_else(
        |error| {
            eprintln!("alp: the language server cannot start: {error}");
            ExitCode::FAILURE
        },
    )
}

/// With a heap for each worker, glibc would keep a freed project in every one of them. With only one,
/// the check and the solve that follow an edit would wait for each other.
fn limit_heaps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it only sets a tunable of the allocator.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 3);
    }
}

fn run_here() -> std::io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(pool::THREADS)
        .thread_stack_size(STACK_BYTES)
        .build()?;
    let status = runtime.block_on(serve());
    // To wait for a solve, or to free a large project, would only delay the end.
    std::mem::forget(runtime);
    Ok(status)
}

async fn serve() -> ExitCode {
    let (wanted, queue) = tokio::sync::mpsc::unbounded_channel();
    let (output, writer) = transport::Output::start();
    let backend = |client| Backend(Arc::new(Server::new(client, output.clone(), wanted)));
    let (service, socket) = LspService::build(backend)
        .custom_method(WorkDoneProgressCancel::METHOD, Backend::cancel_progress)
        .finish();
    let server = service.inner().0.clone();
    tokio::spawn(server.clone().keep_polling());
    tokio::spawn(jobs::keep_running(server.clone(), queue));
    tokio::spawn(publisher::keep_publishing(server.clone()));
    let status = transport::serve(service, socket, (output, writer)).await;
    drop(documents::lock(&server.scratch).take());
    status
}
