//! Clients of every kind: the server uses no feature that its client has not announced.

use lsp_types::Url;
use serde_json::json;

use crate::client::{Client, full_capabilities};
use crate::editor::{KEYS, TEACHERS, each, list, string};

#[test]
fn a_client_with_no_capabilities_can_do_the_main_job() {
    let mut client = Client::with(json!({}));
    let uri = client.open("a.alp", TEACHERS);
    let hover = client.request("textDocument/hover", client.at(&uri, "ic1"));
    assert_eq!(hover["contents"]["kind"], "plaintext");
    assert!(!string(&hover["contents"]["value"]).contains(['*', '`']), "{hover}");
    client.compute(&uri);
    client.click(&uri, "Why?");
    client.click(&uri, "Apply");
    assert_eq!(client.settle(&uri)["status"], "consistent");
    assert!(client.all("workspace/applyEdit")[0]["edit"]["changes"].is_object());
    client.until(|client| client.all("window/showMessage").first().map(drop));
    let allowed = ["textDocument/publishDiagnostics", "window/showMessage", "workspace/applyEdit"];
    for method in each(&client.received, "/method") {
        assert!(allowed.contains(&method), "{method}");
    }
}

#[test]
fn without_action_literals_a_fix_is_a_command_for_that_text_only() {
    let mut client = Client::with(json!({}));
    let uri = client.open("a.alp", "t(a). u(a, a).\n:- t(T), not u(Y, T).\n");
    client.settle(&uri);
    let fix = client.actions(&uri, "not")[0].clone();
    client.run(&fix).unwrap();
    assert!(client.text(&uri).contains("not u(_, T)"));
    assert!(client.run(&fix).is_err());
}

#[test]
fn a_client_that_can_refresh_is_asked_to() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    client.diagnostics(&uri);
    client.until(|client| client.all("workspace/inlayHint/refresh").first().map(drop));
    client.received.clear();
    client.compute(&uri);
    for method in ["workspace/codeLens/refresh", "workspace/inlayHint/refresh", "$/progress"] {
        client.until(|client| client.all(method).first().map(drop));
    }
}

#[test]
fn a_client_that_draws_marks_gets_no_hints_for_them() {
    let mut capabilities = full_capabilities();
    capabilities["experimental"]["alp"]["marks"] = true.into();
    let mut client = Client::with(capabilities);
    let uri = client.open("a.alp", KEYS);
    client.compute(&uri);
    assert_eq!(client.hints(&uri), []);
    assert_eq!(list(&client.command("alp.marks", &uri, json!({}))["retract"]).len(), 3);
}

#[test]
fn a_document_is_shown_as_a_file_that_lasts_until_exit() {
    let mut client = Client::with(json!({"window": {"showDocument": {"support": true}}}));
    let uri = client.open("a.alp", KEYS);
    client.compute(&uri);
    client.click(&uri, "Why?");
    let shown = Url::parse(string(&client.all("window/showDocument")[0]["uri"])).unwrap();
    let path = shown.to_file_path().unwrap();
    assert!(std::fs::read_to_string(&path).unwrap().contains("room(art"));
    assert!(path.metadata().unwrap().permissions().readonly());
    client.input = None;
    client.exit_status();
    assert!(!path.exists());
}

#[test]
fn untitled_documents_and_oddly_spelt_paths_work() {
    let mut client = Client::start();
    client.write("règles à part.alp", ":- room(bio, _).\n");
    let spelt = client.uri("été 2.alp").replace("%C3%A9", "%c3%a9").replace("2.alp", "%32.alp");
    for uri in ["untitled:Untitled-1", &spelt] {
        client.open_uri(uri, "alp", &format!("#include \"règles à part.alp\".\n{KEYS}"));
        assert_eq!(client.marked(uri).len(), 6);
        client.compute(uri);
        client.click(uri, "Apply all");
        assert_eq!(client.settle(uri)["status"], "consistent");
    }
}

#[test]
fn a_change_without_a_range_replaces_the_text() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    let changes = json!([{"text": "p(a).\n"}, {"text": ":- p(a).", "range": {"start": {"line": 9, "character": 9}, "end": {"line": 9, "character": 9}}}]);
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": uri, "version": 2}, "contentChanges": changes}),
    );
    assert_eq!(client.compute(&uri)["count"], "1");
}

#[test]
fn bad_settings_are_reported_and_good_ones_take_effect_at_once() {
    let mut client = Client::with(json!({}));
    let uri = client.open("a.alp", KEYS);
    assert_eq!(client.compute(&uri)["complete"], true);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"alp": {"optionLimit": "few"}}}),
    );
    let message = client.until(|client| client.all("window/showMessage").first().copied().cloned());
    assert!(string(&message["message"]).contains("few"), "{message}");
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"alp": {"optionLimit": 2}}}),
    );
    assert_eq!(client.settle(&uri)["complete"], false);
}
