//! What a user does in an editor, and the texts that several tests share.

use serde_json::{Value, json};

use crate::client::Client;

/// Example 9 of the paper.
pub(crate) const TEACHERS: &str = "\
#prefer cardinality.
teacher(n1). teacher(n2). teacher(n3).
teaches(c1, n1).
teaches(c2, n2). % from the registry
teaches(c2, n3).
ic1: teaches(X, Y), teaches(X, Z) -> Y = Z.
ic2: ∀X (teacher(X) → ∃Y teaches(Y, X)).
";

/// Two independent conflicts, of two and three options.
pub(crate) const KEYS: &str = "\
% Rooms.
one_room: room(C, A), room(C, B) -> A = B.
room(art, r1).
room(art, r2).
room(bio, r3).
room(law, r4).
room(law, r5).
room(law, r6).
";

/// One pigeon more than there are holes: no solver settles this while a test waits.
pub(crate) fn pigeons() -> String {
    let facts: String = (1..=20).map(|n| format!("pigeon({n}). hole({n}).\n")).collect();
    format!(
        "#fixed pigeon/1. #fixed hole/1.\n\
         housed: pigeon(P) -> exists H: hole(H), sits(P, H).\n\
         alone: sits(P, H), sits(Q, H) -> P = Q.\n\
         pigeon(0).\n{facts}"
    )
}

pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub(crate) fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}

/// One field of each object of a list.
pub(crate) fn each<'a>(objects: &'a [Value], pointer: &str) -> Vec<&'a str> {
    objects.iter().map(|object| string(object.pointer(pointer).unwrap())).collect()
}

impl Client {
    pub(crate) fn command(&mut self, name: &str, uri: &str, arguments: Value) -> Value {
        self.try_command(name, uri, arguments).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The error is the server's message.
    pub(crate) fn try_command(
        &mut self,
        name: &str,
        uri: &str,
        mut arguments: Value,
    ) -> Result<Value, String> {
        arguments["uri"] = uri.into();
        self.run(&json!({"command": name, "arguments": [arguments]}))
    }

    /// Runs the command of a lens or of a code action.
    pub(crate) fn run(&mut self, command: &Value) -> Result<Value, String> {
        let params = json!({"command": command["command"], "arguments": command["arguments"]});
        self.try_request("workspace/executeCommand", params)
            .map_err(|it| string(&it["message"]).to_owned())
    }

    /// Asks for the state until it passes the test.
    pub(crate) fn state_when(&mut self, uri: &str, test: impl Fn(&Value) -> bool) -> Value {
        let start = std::time::Instant::now();
        loop {
            let state = self.command("alp.state", uri, json!({}));
            if test(&state) {
                return state;
            }
            assert!(start.elapsed() < crate::client::PATIENCE, "stuck at {state}");
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
    }

    /// The state once no work is left.
    pub(crate) fn settle(&mut self, uri: &str) -> Value {
        self.state_when(uri, |state| state["running"] == false && state["checking"] == false)
    }

    pub(crate) fn compute(&mut self, uri: &str) -> Value {
        self.command("alp.compute", uri, json!({}));
        self.settle(uri)
    }

    /// The latest message for the user.
    pub(crate) fn told(&self) -> &str {
        self.all("window/showMessage").pop().map_or("", |it| string(&it["message"]))
    }

    /// The latest that have been published.
    pub(crate) fn published(&self, uri: &str) -> Option<&Value> {
        self.all("textDocument/publishDiagnostics").into_iter().rfind(|it| it["uri"] == uri)
    }

    /// The diagnostics once no work is left. The server sends a state after those that go with it.
    pub(crate) fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let state = self.settle(uri);
        self.until(|client| {
            (client.all("alp/state").into_iter().rfind(|it| it["uri"] == uri)? == &state)
                .then_some(())
        });
        let published = self.published(uri).unwrap();
        assert_eq!(published["version"], self.version(uri));
        list(&published["diagnostics"]).to_vec()
    }

    /// Each warning and error as its code and the text that it marks.
    pub(crate) fn marked(&mut self, uri: &str) -> Vec<String> {
        let diagnostics = self.diagnostics(uri);
        let serious = diagnostics.iter().filter(|it| it["severity"].as_u64() <= Some(2));
        serious
            .map(|it| format!("{} {}", string(&it["code"]), self.excerpt(uri, &it["range"])))
            .collect()
    }

    pub(crate) fn lenses(&mut self, uri: &str) -> Vec<Value> {
        list(&self.request("textDocument/codeLens", json!({"textDocument": {"uri": uri}}))).to_vec()
    }

    /// The titles of the lenses on the line where `needle` is.
    pub(crate) fn lenses_at(&mut self, uri: &str, needle: &str) -> Vec<String> {
        let line = self.position(uri, needle)["line"].clone();
        let lenses = self.lenses(uri).into_iter().filter(|it| it["range"]["start"]["line"] == line);
        lenses.map(|lens| string(&lens["command"]["title"]).to_owned()).collect()
    }

    /// The command of the first lens whose title starts so.
    pub(crate) fn lens(&mut self, uri: &str, title: &str) -> Value {
        let lenses = self.lenses(uri);
        let found = lenses.iter().find(|lens| string(&lens["command"]["title"]).starts_with(title));
        found.unwrap_or_else(|| panic!("no `{title}` in {:?}", each(&lenses, "/command/title")))["command"].clone()
    }

    pub(crate) fn click(&mut self, uri: &str, title: &str) {
        let command = self.lens(uri, title);
        self.run(&command).unwrap();
    }

    /// Each inlay hint as its line and its label.
    pub(crate) fn hints(&mut self, uri: &str) -> Vec<(u64, String)> {
        let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": 1_000_000, "character": 0}});
        let hints = self.request(
            "textDocument/inlayHint",
            json!({"textDocument": {"uri": uri}, "range": range}),
        );
        let read = |hint: &Value| {
            (hint["position"]["line"].as_u64().unwrap(), string(&hint["label"]).to_owned())
        };
        list(&hints).iter().map(read).collect()
    }

    pub(crate) fn hover(&mut self, uri: &str, needle: &str) -> String {
        let hover = self.request("textDocument/hover", self.at(uri, needle));
        hover["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    pub(crate) fn actions(&mut self, uri: &str, needle: &str) -> Vec<Value> {
        let position = self.position(uri, needle);
        let range = json!({"start": position, "end": position});
        let params =
            json!({"textDocument": {"uri": uri}, "range": range, "context": {"diagnostics": []}});
        list(&self.request("textDocument/codeAction", params)).to_vec()
    }

    /// Shows the option of a conflict whose title has this text.
    pub(crate) fn choose(&mut self, uri: &str, conflict: usize, text: &str) {
        let detail = self.command("alp.conflict", uri, json!({"conflict": conflict}));
        let titles = each(list(&detail["options"]), "/title");
        let option = titles.iter().position(|title| title.contains(text));
        let option = option.unwrap_or_else(|| panic!("no `{text}` in {titles:?}"));
        self.command("alp.choose", uri, json!({"conflict": conflict, "option": option}));
    }
}
