//! A small editor: it keeps buffers, applies the server's edits and records all that it is sent.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use lsp_types::Url;
use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a hung server takes this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Client {
    pub(crate) capabilities: Value,
    /// The server's requests and notifications, in order.
    pub(crate) received: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub(crate) settings: Value,
    /// The result for `window/showMessageRequest` in place of its first action, or its error.
    pub(crate) answer: Option<Result<Value, Value>>,
    /// By URI, the unsaved texts that only `alp/open` shows to the server.
    pub(crate) unshared: HashMap<String, String>,
    pub(crate) folder: TempDir,
    pub(crate) server: Child,
    pub(crate) input: Option<ChildStdin>,
    messages: Receiver<Value>,
    responses: Vec<Value>,
    buffers: HashMap<String, (i64, String)>,
    next_id: i64,
}

/// What a well-equipped editor offers.
pub(crate) fn full_capabilities() -> Value {
    json!({
        "workspace": {
            "applyEdit": true,
            "configuration": true,
            "workspaceEdit": {"documentChanges": true},
            "didChangeWatchedFiles": {"dynamicRegistration": true},
            "codeLens": {"refreshSupport": true},
            "inlayHint": {"refreshSupport": true},
        },
        "textDocument": {
            "hover": {"contentFormat": ["markdown"]},
            "completion": {"completionItem": {"snippetSupport": true}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
            "publishDiagnostics": {"relatedInformation": true, "versionSupport": true},
        },
        "window": {"workDoneProgress": true, "showDocument": {"support": true}},
        "experimental": {"alp": {"state": true, "documents": true}},
    })
}

impl Client {
    pub(crate) fn start() -> Client {
        Client::with(full_capabilities())
    }

    pub(crate) fn with(capabilities: Value) -> Client {
        let mut client = Client::uninitialized();
        let result = client.request("initialize", json!({"capabilities": capabilities}));
        client.capabilities = result["capabilities"].clone();
        client.notify("initialized", json!({}));
        client
    }

    /// The server's working folder and its folder for temporary files are both `folder`.
    pub(crate) fn uninitialized() -> Client {
        let folder = tempfile::Builder::new().prefix("alp é ").tempdir().unwrap();
        let mut server = Command::new(env!("CARGO_BIN_EXE_alp"))
            .arg("lsp")
            .current_dir(&folder)
            .env("TMPDIR", folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let output = BufReader::new(server.stdout.take().unwrap());
        std::thread::spawn(move || read_messages(output, &sender));
        Client {
            capabilities: Value::Null,
            received: vec![],
            settings: json!({}),
            answer: None,
            unshared: HashMap::new(),
            folder,
            input: server.stdin.take(),
            server,
            messages,
            responses: vec![],
            buffers: HashMap::new(),
            next_id: 0,
        }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    /// Writes a file to disk, and gives its URI.
    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.uri(name)
    }

    /// Opens an unsaved buffer in the folder, and gives its URI.
    pub(crate) fn open(&mut self, name: &str, text: &str) -> String {
        let uri = self.uri(name);
        self.open_uri(&uri, name.rsplit('.').next().unwrap(), text);
        uri
    }

    pub(crate) fn open_uri(&mut self, uri: &str, language: &str, text: &str) {
        self.buffers.insert(uri.to_owned(), (1, text.to_owned()));
        let document = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub(crate) fn close(&mut self, uri: &str) {
        self.buffers.remove(uri);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    pub(crate) fn text(&self, uri: &str) -> &str {
        &self.buffers[uri].1
    }

    pub(crate) fn version(&self, uri: &str) -> i64 {
        self.buffers[uri].0
    }

    /// Where `needle` first starts.
    pub(crate) fn position(&self, uri: &str, needle: &str) -> Value {
        let offset = self.text(uri).find(needle).unwrap_or_else(|| panic!("no `{needle}`"));
        self.position_at(uri, offset)
    }

    /// The parameters of a request at the start of `needle`.
    pub(crate) fn at(&self, uri: &str, needle: &str) -> Value {
        json!({"textDocument": {"uri": uri}, "position": self.position(uri, needle)})
    }

    pub(crate) fn position_at(&self, uri: &str, offset: usize) -> Value {
        let before = self.text(uri)[..offset].replace("\r\n", "\n").replace('\r', "\n");
        let line = before.rsplit('\n').next().unwrap();
        let character = match self.capabilities["positionEncoding"].as_str() {
            Some("utf-8") => line.len(),
            Some("utf-32") => line.chars().count(),
            _ => line.encode_utf16().count(),
        };
        json!({"line": before.matches('\n').count(), "character": character})
    }

    /// The text of a range.
    pub(crate) fn excerpt(&self, uri: &str, range: &Value) -> &str {
        &self.text(uri)[self.offset(uri, &range["start"])..self.offset(uri, &range["end"])]
    }

    /// Replaces the first `old`, as an incremental change.
    pub(crate) fn replace(&mut self, uri: &str, old: &str, new: &str) {
        let start = self.text(uri).find(old).unwrap_or_else(|| panic!("no `{old}`"));
        self.edit(uri, start..start + old.len(), new);
    }

    pub(crate) fn edit(&mut self, uri: &str, bytes: std::ops::Range<usize>, new: &str) {
        let (start, end) = (self.position_at(uri, bytes.start), self.position_at(uri, bytes.end));
        self.apply_edits(uri, &json!([{"range": {"start": start, "end": end}, "newText": new}]));
    }

    /// Applies a list of `TextEdit` as one change.
    pub(crate) fn apply_edits(&mut self, uri: &str, edits: &Value) {
        let mut edits = edits.as_array().unwrap().clone();
        edits.sort_by_key(|edit| self.offset(uri, &edit["range"]["start"]));
        let mut text = self.text(uri).to_owned();
        let mut changes = vec![];
        for edit in edits.iter().rev() {
            let range = &edit["range"];
            let bytes = self.offset(uri, &range["start"])..self.offset(uri, &range["end"]);
            text.replace_range(bytes, edit["newText"].as_str().unwrap());
            changes.push(json!({"range": range, "text": edit["newText"]}));
        }
        let version = self.version(uri) + 1;
        self.buffers.insert(uri.to_owned(), (version, text));
        let document = json!({"uri": uri, "version": version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    /// Applies a `WorkspaceEdit` to the open buffers, and checks the versions that it names.
    pub(crate) fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().into_iter().flatten() {
            self.apply_edits(uri, edits);
        }
        for change in edit["documentChanges"].as_array().into_iter().flatten() {
            let uri = change["textDocument"]["uri"].as_str().unwrap();
            let version = self.buffers.get(uri).map(|buffer| buffer.0);
            assert_eq!(change["textDocument"]["version"].as_i64(), version);
            if version.is_some() {
                self.apply_edits(uri, &change["edits"]);
            }
        }
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap_or_else(|error| panic!("{method}: {error}"))
    }

    pub(crate) fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.begin(method, params);
        self.response(&id)
    }

    /// Sends a request, and gives its id.
    pub(crate) fn begin(&mut self, method: &str, params: Value) -> Value {
        self.next_id += 1;
        self.send(
            &json!({"jsonrpc": "2.0", "id": self.next_id, "method": method, "params": params}),
        );
        self.next_id.into()
    }

    pub(crate) fn has_response(&self, id: &Value) -> bool {
        self.responses.iter().any(|response| response["id"] == *id)
    }

    pub(crate) fn response(&mut self, id: &Value) -> Result<Value, Value> {
        loop {
            if let Some(index) = self.responses.iter().position(|it| it["id"] == *id) {
                let response = self.responses.remove(index);
                return response.get("result").cloned().ok_or_else(|| response["error"].clone());
            }
            self.receive();
        }
    }

    /// The parameters of every message of this method so far.
    pub(crate) fn all(&self, method: &str) -> Vec<&Value> {
        let matching = self.received.iter().filter(|message| message["method"] == method);
        matching.map(|message| &message["params"]).collect()
    }

    /// Reads messages until `find` gives something.
    pub(crate) fn until<T>(&mut self, find: impl Fn(&Client) -> Option<T>) -> T {
        loop {
            if let Some(found) = find(self) {
                return found;
            }
            self.receive();
        }
    }

    pub(crate) fn send(&mut self, message: &Value) {
        self.send_body(message.to_string().as_bytes());
    }

    pub(crate) fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn exit_status(&mut self) -> ExitStatus {
        let start = Instant::now();
        loop {
            if let Some(status) = self.server.try_wait().unwrap() {
                return status;
            }
            assert!(start.elapsed() < PATIENCE, "the server is still running");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn offset(&self, uri: &str, position: &Value) -> usize {
        let text = self.text(uri);
        let key = |at: &Value| (at["line"].as_u64(), at["character"].as_u64());
        let splits_line_end =
            |&at: &usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
        let offsets: Vec<usize> = (0..=text.len())
            .filter(|&at| text.is_char_boundary(at) && !splits_line_end(&at))
            .collect();
        let index = offsets.partition_point(|&at| key(&self.position_at(uri, at)) < key(position));
        offsets.get(index).copied().unwrap_or(text.len())
    }

    fn receive(&mut self) {
        let message = self.messages.recv_timeout(PATIENCE).unwrap_or_else(|error| {
            panic!(
                "{error}; the last messages were {:#?}",
                self.received.iter().rev().take(4).collect::<Vec<_>>()
            )
        });
        let Some(method) = message["method"].as_str() else { return self.responses.push(message) };
        let result = match method {
            "workspace/applyEdit" => {
                self.apply(&message["params"]["edit"]);
                json!({"applied": true})
            }
            "workspace/configuration" => json!([self.settings]),
            "window/showMessageRequest" => match self.answer.clone() {
                None => message["params"]["actions"][0].clone(),
                Some(Ok(result)) => result,
                Some(Err(error)) => {
                    self.send(&json!({"jsonrpc": "2.0", "id": message["id"], "error": error}));
                    return self.received.push(message);
                }
            },
            "alp/open" => {
                for uri in message["params"]["uris"].as_array().unwrap() {
                    let uri = uri.as_str().unwrap();
                    let path = Url::parse(uri).unwrap().to_file_path().unwrap();
                    let saved = std::fs::read_to_string(path).unwrap();
                    let text = self.unshared.remove(uri).unwrap_or(saved);
                    self.open_uri(uri, "csv", &text);
                }
                Value::Null
            }
            "window/showDocument" => json!({"success": true}),
            _ => Value::Null,
        };
        if let Some(id) = message.get("id") {
            self.send(&json!({"jsonrpc": "2.0", "id": id, "result": result}));
        }
        self.received.push(message);
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.kill());
        drop(self.server.wait());
    }
}

fn read_messages(mut output: impl BufRead, messages: &Sender<Value>) -> Option<()> {
    loop {
        let mut header = String::new();
        output.read_line(&mut header).ok()?;
        let length: u64 = header.strip_prefix("Content-Length:")?.trim().parse().ok()?;
        output.read_line(&mut header).ok()?;
        let mut body = vec![];
        output.by_ref().take(length).read_to_end(&mut body).ok()?;
        messages.send(serde_json::from_slice(&body).ok()?).ok()?;
    }
}
