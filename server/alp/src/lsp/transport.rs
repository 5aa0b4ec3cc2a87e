//! JSON-RPC on standard input and output.
//!
//! tower-lsp's own loop ends at the first malformed message, and lingers after `exit` while the
//! input is open. This one answers what it cannot read and goes on.

use std::io::{self, BufRead, Read, Write};
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

const LENGTH_HEADER: &str = "content-length:";
const HEADER_BYTES: u64 = 1 << 16;
/// How many messages may wait to be handled before the client has to.
const BACKLOG: usize = 256;

enum Incoming {
    Request(Request),
    Response(Response),
    Malformed(Id, Error),
}

/// Sends to the thread that writes, so that a slow client holds nothing up.
#[derive(Clone)]
pub(crate) struct Output(mpsc::UnboundedSender<Vec<u8>>);

type Writer = std::thread::JoinHandle<io::Result<()>>;

/// Succeeds unless `exit` comes without a `shutdown` before it.
pub(super) async fn serve<S: LanguageServer>(
    mut service: LspService<S>,
    socket: ClientSocket,
    (output, writer): (Output, Writer),
) -> ExitCode {
    let (sender, mut input) = mpsc::channel(BACKLOG);
    std::thread::spawn(move || read_messages(io::stdin().lock(), &sender));
    let (mut requests, mut responses) = socket.split();
    let mut shut_down = false;
    let status = loop {
        let message = tokio::select! {
            biased;
            Some(request) = requests.next() => {
                output.send(&request);
                continue;
            }
            () = output.0.closed() => None,
            message = input.recv() => message,
        };
        match message {
            None => break ExitCode::SUCCESS,
            Some(Incoming::Request(request)) if request.method() == "exit" => {
                break if shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE };
            }
            Some(Incoming::Request(request)) => {
                shut_down |= request.method() == "shutdown";
                dispatch(&mut service, request, &output);
            }
            Some(Incoming::Response(response)) => drop(responses.send(response).await),
            Some(Incoming::Malformed(id, error)) => output.send(&Response::from_error(id, error)),
        }
    };
    // An empty message ends the writer. A client that has stopped reading must not keep us alive.
    drop(output.0.send(vec![]));
    for _ in 0..100 {
        if !writer.is_finished() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    }
    status
}

/// Runs a handler up to its first wait, and the rest of it as a task. So edits are applied, and
/// snapshots taken, in the order of the messages.
fn dispatch<S: LanguageServer>(service: &mut LspService<S>, request: Request, output: &Output) {
    let (id, output) = (request.id().cloned(), output.clone());
    let handler = AssertUnwindSafe(service.call(request)).catch_unwind();
    let mut task = Box::pin(async move {
        let response = match handler.await {
            Ok(response) => response.ok().flatten(),
            Err(_) => id.map(|id| Response::from_error(id, Error::internal_error())),
        };
        response.inspect(|response| output.send(response));
    });
    if task.as_mut().now_or_never().is_none() {
        tokio::spawn(task);
    }
}

impl Output {
    pub(super) fn start() -> (Output, Writer) {
        let (sender, receiver) = mpsc::unbounded_channel();
        (Output(sender), std::thread::spawn(move || write_messages(receiver)))
    }

    /// Sends a notification whose parameters are JSON already.
    pub(super) fn notify(&self, method: &str, params: &[u8]) {
        let opening = format!(r#"{{"jsonrpc":"2.0","method":"{method}","params":"#);
        drop(self.0.send([opening.as_bytes(), params, b"}"].concat()));
    }

    fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_vec(message) {
            drop(self.0.send(body));
        }
    }
}

fn write_messages(mut bodies: mpsc::UnboundedReceiver<Vec<u8>>) -> io::Result<()> {
    let mut out = io::stdout().lock();
    while let Some(body) = bodies.blocking_recv().filter(|body| !body.is_empty()) {
        write!(out, "Content-Length: {}\r\n\r\n", body.len())?;
        out.write_all(&body)?;
        out.flush()?;
    }
    Ok(())
}

fn read_messages(mut input: impl BufRead, messages: &mpsc::Sender<Incoming>) {
    while let Some(body) = read_body(&mut input) {
        if messages.blocking_send(decode(&body)).is_err() {
            return;
        }
    }
}

/// Skips anything before a length header, and so finds its feet after a message of the wrong length.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    let length = loop {
        let mut line = vec![];
        input.take(HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once(LENGTH_HEADER), length) {
            (Some((_, number)), _) => length = number.trim().parse::<u64>().ok(),
            (None, Some(length)) if line.trim().is_empty() => break length,
            (None, _) => {}
        }
    };
    // The buffer grows with what arrives, not with what the header claims.
    let mut body = vec![];
    input.take(length).read_to_end(&mut body).ok()?;
    (body.len() as u64 == length).then_some(body)
}

fn decode(body: &[u8]) -> Incoming {
    let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_str(&mend(body)));
    let Ok(mut message): Result<Value, _> = parsed else {
        return Incoming::Malformed(Id::Null, Error::parse_error());
    };
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    // Some clients give `shutdown` empty parameters, which tower-lsp would refuse.
    if let Some(fields) = message.as_object_mut()
        && fields.get("method").is_some_and(|method| method == "shutdown")
    {
        fields.remove("params");
    }
    let decoded = match message.get("method") {
        Some(_) => serde_json::from_value(message).map(Incoming::Request),
        None => serde_json::from_value(message).map(Incoming::Response),
    };
    decoded
        .unwrap_or_else(|_| Incoming::Malformed(id.unwrap_or(Id::Null), Error::invalid_request()))
}

/// Replaces invalid UTF-8 and halves of surrogate pairs, which an editor's buffer can hold. To drop
/// such an edit would leave the server with a text that the client does not have.
fn mend(body: &[u8]) -> String {
    let mut text = String::from_utf8_lossy(body).into_owned();
    let unit = |text: &str, at: usize| {
        u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok()
    };
    let mut at = 0;
    while at < text.len() {
        at += match (text.as_bytes()[at], unit(&text, at), unit(&text, at + 6)) {
            (_, Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => 12,
            (_, Some(0xD800..0xE000), _) => {
                text.replace_range(at..at + 6, "\\ufffd");
                6
            }
            (b'\\', ..) => 2,
            _ => 1,
        };
    }
    text
}
