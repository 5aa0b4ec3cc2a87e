//! A long solve: it blocks nothing, can be stopped, and then never passes for an answer.

use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::{KEYS, pigeons, string};

fn progress(client: &Client, kind: &str) -> Option<Value> {
    client.all("$/progress").into_iter().find(|it| it["value"]["kind"] == kind).cloned()
}

#[test]
fn hover_and_diagnostics_answer_while_a_solve_runs() {
    let mut client = Client::start();
    let uri = client.open("a.alp", &pigeons());
    client.click(&uri, "Compute repairs");
    assert!(client.hover(&uri, "housed").contains("Denial form"));
    let other = client.open("b.alp", KEYS);
    assert_eq!(client.marked(&other).len(), 5);
    client.replace(&uri, "pigeon(0).", "pigeon(0). % the odd one");
    let lenses = client.lenses_at(&uri, "#fixed");
    assert!(lenses[0] == "Cancel" && lenses[1].starts_with("Solving…"), "{lenses:?}");
    client.click(&uri, "Cancel");
    let state = client.settle(&uri);
    assert_eq!(
        (string(&state["status"]), string(&state["title"])),
        ("unknown", "stopped; nothing proved")
    );
    client.until(|client| progress(client, "end"));
}

#[test]
fn easy_conflicts_show_while_a_hard_one_runs_and_outlast_a_cancel() {
    let mut client = Client::start();
    let uri = client.open("a.alp", &(pigeons() + KEYS));
    client.command("alp.compute", &uri, json!({}));
    let state = client.state_when(&uri, |state| state["conflicts"] == 2);
    assert_eq!(state["title"], "Solving… 2 of 3 conflicts");
    assert!(client.lenses_at(&uri, "room(art, r1)")[3].starts_with("Repair 1 of 2"));
    client.until(|client| progress(client, "report"));
    let token = progress(&client, "begin").unwrap()["token"].clone();
    client.notify("window/workDoneProgress/cancel", json!({"token": token}));
    assert_eq!(client.settle(&uri)["title"], "stopped; 2 conflicts solved");
    assert!(client.lenses_at(&uri, "room(art, r1)")[3].starts_with("Repair 1 of 2"));
}

#[test]
fn a_timeout_says_so() {
    let mut client = Client::with(json!({}));
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"alp": {"solveSeconds": 0.05}}}),
    );
    let uri = client.open("a.alp", &pigeons());
    let state = client.compute(&uri);
    assert_eq!(state["title"], "stopped: the time ran out; nothing proved");
    assert_eq!((&state["count"], &state["complete"]), (&Value::Null, &json!(false)));
}

#[test]
fn an_edit_replaces_the_solve_that_it_overtakes() {
    let mut client = Client::start();
    let uri = client.open("a.alp", &pigeons());
    client.command("alp.compute", &uri, json!({}));
    client.replace(&uri, "housed: pigeon(P) -> exists H: hole(H), sits(P, H).", "");
    assert_eq!(client.settle(&uri)["status"], "consistent");
}

#[test]
fn a_request_can_be_cancelled() {
    let mut client = Client::start();
    let uri = client.open("a.alp", &pigeons());
    client.settle(&uri);
    let position = client.position(&uri, "pigeon(0)");
    let range = json!({"start": position, "end": position});
    let params =
        json!({"textDocument": {"uri": uri}, "range": range, "context": {"diagnostics": []}});
    let request = json!({"jsonrpc": "2.0", "id": "slow", "method": "textDocument/codeAction", "params": params});
    client.send(&request);
    client.notify("$/cancelRequest", json!({"id": "slow"}));
    assert_eq!(client.response(&json!("slow")).unwrap_err()["code"], -32800);
    assert!(client.hover(&uri, "alone").contains("Denial form"));
}
