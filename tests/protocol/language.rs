//! The text features through the real server: positions, encodings and what clients lack.

use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::list;

fn document(uri: &str) -> Value {
    json!({"textDocument": {"uri": uri}})
}

fn with(mut params: Value, key: &str, value: Value) -> Value {
    params[key] = value;
    params
}

fn field<'a>(objects: &'a Value, key: &str) -> Vec<&'a Value> {
    list(objects).iter().map(|item| &item[key]).collect()
}

fn complete(mut client: Client) -> Value {
    let uri = client.open("a.alp", "#relation 'a$b'(code, gate).\n← '😀' ∧ a \n");
    let found = client.request("textDocument/completion", client.at(&uri, " \n"));
    assert_eq!(client.excerpt(&uri, &found["items"][0]["textEdit"]["range"]), "a");
    found["items"][0].clone()
}

#[test]
fn completion_has_snippets_only_for_clients_that_do() {
    let item = complete(Client::start());
    assert_eq!(item["textEdit"]["newText"], r#""a\$b"(${1:Code}, ${2:Gate})"#);
    assert_eq!(item["insertTextFormat"], 2);
    let plain = complete(Client::with(json!({})));
    assert_eq!(plain["textEdit"]["newText"], "\"a$b\"");
    assert_eq!(plain["insertTextFormat"], Value::Null);
}

#[test]
fn completion_knows_the_constants_of_an_edit_just_made() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "p(ada).\n:- p( \n");
    client.replace(&uri, "p(ada).", "p(ada). p(bob).");
    let found = client.request("textDocument/completion", client.at(&uri, " \n"));
    assert_eq!(field(&found["items"], "label"), ["ada", "bob"]);
}

#[test]
fn signature_help_marks_the_argument() {
    let offsets = json!({"textDocument": {"signatureHelp": {"signatureInformation":
        {"parameterInformation": {"labelOffsetSupport": true}}}}});
    for (capabilities, label) in [(offsets, json!([7, 11])), (json!({}), json!("gate"))] {
        let mut client = Client::with(capabilities);
        let uri = client.open("a.alp", "#relation é(été, gate).\n:- é(a, G");
        let help = client.request("textDocument/signatureHelp", client.at(&uri, "G"));
        assert_eq!(help["activeParameter"], 1);
        assert_eq!(help["signatures"][0]["parameters"][1]["label"], label);
    }
}

#[test]
fn navigation_and_rename_reach_an_unsaved_included_file() {
    let mut client = Client::start();
    client.write("rules.alp", "% on disk\n");
    let rules = client.open("rules.alp", "% ∀\nbusy(T) ← teaches(_, T).\n");
    let main = client.open("main.alp", "#include \"rules.alp\".\n← ¬busy(n1).\n");

    let found = client.request("textDocument/definition", client.at(&main, "busy"));
    assert_eq!(field(&found, "uri"), [&rules]);
    assert_eq!(client.excerpt(&rules, &found[0]["range"]), "busy");
    for (declarations, count) in [(true, 2), (false, 1)] {
        let params =
            with(client.at(&main, "busy"), "context", json!({"includeDeclaration": declarations}));
        assert_eq!(list(&client.request("textDocument/references", params)).len(), count);
    }
    let links = client.request("textDocument/documentLink", document(&main));
    assert_eq!(field(&links, "target"), [&rules]);

    let range = client.request("textDocument/prepareRename", client.at(&rules, "usy"));
    assert_eq!(client.excerpt(&rules, &range), "busy");
    let params = with(client.at(&rules, "busy"), "newName", json!("works"));
    let edit = client.request("textDocument/rename", params);
    client.apply(&edit);
    assert_eq!(client.text(&rules), "% ∀\nworks(T) ← teaches(_, T).\n");
    assert_eq!(client.text(&main), "#include \"rules.alp\".\n← ¬works(n1).\n");
}

#[test]
fn a_refused_rename_says_why() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "p(a). q(b).");
    let params = with(client.at(&uri, "p("), "newName", json!("q"));
    let error = client.try_request("textDocument/rename", params).unwrap_err();
    assert_eq!(error["message"], "`q` is already in use");
}

#[test]
fn highlights_hover_and_selections() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "#source s.\np(a).\n∀X (p(X) → q(X)).");
    let found = client.request("textDocument/documentHighlight", client.at(&uri, "X) →"));
    assert_eq!(field(&found, "kind"), [3, 2, 2]);

    let text = client.hover(&uri, "p(a");
    assert!(text.contains("`p/1`: stored relation") && text.contains("1 from `s`"), "{text}");

    let params = with(document(&uri), "positions", json!([client.position(&uri, "q(")]));
    let ranges = client.request("textDocument/selectionRange", params);
    assert_eq!(client.excerpt(&uri, &ranges[0]["parent"]["range"]), "q(X)");
}

#[test]
fn symbols_are_nested_or_flat_and_folds_follow_them() {
    let text = "#source s.\np(a).\np(b).\nnever: :- p(c).\n";
    let mut client = Client::start();
    let uri = client.open("a.alp", text);
    let nested = client.request("textDocument/documentSymbol", document(&uri));
    assert_eq!(field(&nested, "name"), ["s", "never"]);
    assert_eq!(field(&nested[0]["children"], "detail"), ["2 facts"]);
    let found = client.request("workspace/symbol", json!({"query": "nvr"}));
    assert_eq!(client.excerpt(&uri, &found[0]["location"]["range"]), "never");
    let folds = client.request("textDocument/foldingRange", document(&uri));
    assert_eq!(
        (field(&folds, "startLine"), field(&folds, "endLine")),
        (vec![&json!(0), &json!(1)], vec![&json!(2); 2])
    );

    let mut plain = Client::with(json!({}));
    let uri = plain.open("a.alp", text);
    let flat = plain.request("textDocument/documentSymbol", document(&uri));
    assert_eq!(field(&flat, "name"), ["s", "p/1", "never"]);
    assert_eq!(flat[1]["containerName"], "s");
}

#[test]
fn semantic_tokens_count_in_the_negotiated_encoding() {
    for (encoding, expected) in [
        ("utf-16", [0, 0, 3, 1, 1, 0, 6, 1, 0, 0, 1, 2, 3, 1, 0]),
        ("utf-8", [0, 0, 4, 1, 1, 0, 9, 1, 0, 0, 1, 4, 4, 1, 0]),
    ] {
        let mut client = Client::with(json!({"general": {"positionEncodings": [encoding]}}));
        let uri = client.open("a.alp", "zoë ← p.\r\n← zoë.");
        let tokens = client.request("textDocument/semanticTokens/full", document(&uri));
        assert_eq!(tokens["data"], json!(expected));
        let line =
            json!({"start": {"line": 1, "character": 0}, "end": {"line": 2, "character": 0}});
        let part = client
            .request("textDocument/semanticTokens/range", with(document(&uri), "range", line));
        assert_eq!(part["data"], json!(expected[10..]));
    }
}

#[test]
fn formatting_keeps_line_ends_and_broken_statements() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "←p(X)∧¬q(X).\r\nr(a,,b).\r\ns(a,b).");
    let params = with(document(&uri), "options", json!({"tabSize": 4, "insertSpaces": true}));
    let line = json!({"start": {"line": 0, "character": 0}, "end": {"line": 1, "character": 0}});
    let edits = client.request("textDocument/rangeFormatting", with(params.clone(), "range", line));
    client.apply_edits(&uri, &edits);
    assert_eq!(client.text(&uri), "← p(X) ∧ ¬q(X).\r\nr(a,,b).\r\ns(a,b).");
    let edits = client.request("textDocument/formatting", params);
    client.apply_edits(&uri, &edits);
    assert_eq!(client.text(&uri), "← p(X) ∧ ¬q(X).\r\nr(a,,b).\r\ns(a, b).\r\n");
}

#[test]
fn code_actions_rewrite_a_constraint() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "c: p(X) -> q(X).\n");
    for (title, expected) in [
        ("Switch to Unicode", "c: p(X) → q(X).\n"),
        ("Replace by its denial form", "c: ← p(X) ∧ ¬q(X).\n"),
    ] {
        let actions = client.actions(&uri, "p(");
        client.apply(&actions.iter().find(|action| action["title"] == title).unwrap()["edit"]);
        assert_eq!(client.text(&uri), expected);
    }
}
