//! Starting, ending, and messages that make no sense.

use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::{KEYS, pigeons};

#[test]
fn exit_ends_the_server_though_its_input_stays_open() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut client = Client::start();
        if shuts_down {
            assert_eq!(client.request("shutdown", Value::Null), Value::Null);
            assert_eq!(
                client.try_request("workspace/symbol", json!({"query": ""})).unwrap_err()["code"],
                -32600
            );
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.exit_status().code(), Some(status));
    }
}

#[test]
fn a_client_that_vanishes_in_mid_message_and_mid_solve_ends_the_server() {
    let mut client = Client::start();
    let uri = client.open("a.alp", &pigeons());
    client.command("alp.compute", &uri, json!({}));
    client.send_bytes(b"Content-Length: 99999999999999\r\n\r\n{\"jsonrpc\"");
    client.input = None;
    assert!(client.exit_status().success());
}

#[test]
fn a_request_before_initialize_is_refused() {
    let mut client = Client::uninitialized();
    assert_eq!(
        client.try_request("workspace/symbol", json!({"query": ""})).unwrap_err()["code"],
        -32002
    );
}

#[test]
fn malformed_messages_are_answered_and_the_server_goes_on() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    let deep = "[".repeat(100_000);
    for (body, code) in
        [("{", -32700), ("", -32700), (&deep, -32700), ("[1]", -32600), ("{}", -32600)]
    {
        client.send_body(body.as_bytes());
        assert_eq!(client.response(&Value::Null).unwrap_err()["code"], code, "{body:.9}");
    }
    client.send(&json!({"id": "x", "method": 7}));
    assert_eq!(client.response(&json!("x")).unwrap_err()["code"], -32600);
    client.send_bytes(b"no header\r\n\r\nContent-Length: many\r\n\r\n\xff\xfe");
    client.send(&json!({"jsonrpc": "2.0", "id": 999, "result": "to nothing"}));
    client.notify("textDocument/didChange", json!({"textDocument": 1}));
    client.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": "file:///never-opened.alp"}}),
    );
    let error = |client: &mut Client, method, params| {
        client.try_request(method, params).unwrap_err()["code"].clone()
    };
    assert_eq!(error(&mut client, "no/such", json!({})), -32601);
    assert_eq!(error(&mut client, "textDocument/hover", json!({})), -32602);
    assert_eq!(
        error(&mut client, "workspace/executeCommand", json!({"command": "alp.no"})),
        -32602
    );
    assert_eq!(
        error(&mut client, "workspace/executeCommand", json!({"command": "alp.compute"})),
        -32803
    );
    assert_eq!(client.compute(&uri)["count"], "6");
}

#[test]
fn half_a_surrogate_pair_loses_no_edit() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "");
    let params = json!({"textDocument": {"uri": uri, "version": 2}, "contentChanges": [{"text": "p('HALF'). :- p(_)."}]});
    let change = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    client.send_body(change.to_string().replace("HALF", "\\ud835").as_bytes());
    assert_eq!(client.compute(&uri)["count"], "1");
}

#[test]
fn opening_a_file_writes_nothing_and_solves_nothing() {
    let mut client = Client::with(json!({}));
    client.write("rooms.csv", "course,room\nart,r1\nart,r2\n");
    let text = "#load room from \"rooms.csv\".\n#load x from \"new.sqlite\" table x.\n#key room: course.\n";
    let uri = client.open("a.alp", text);
    assert_eq!(client.settle(&uri)["status"], "idle");
    client.lenses(&uri);
    client.actions(&uri, "#load x");
    let files: Vec<_> =
        std::fs::read_dir(&client.folder).unwrap().map(|it| it.unwrap().file_name()).collect();
    assert_eq!(files, ["rooms.csv"]);
}
