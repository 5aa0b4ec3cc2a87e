//! Apply changes the row that was meant or nothing, whatever the editor holds and can do.

use serde_json::{Value, json};

use crate::client::{Client, full_capabilities};
use crate::editor::{list, string};

const RULES: &str = "#load p from \"d.csv\".\nno_two: p(2, _) -> false.\n";
const ROWS: &str = "id,n\n1,al\n2,bob\n3,cy\n";

/// A client that loads a table when it is asked to, as our own plugins do.
fn sharing() -> Client {
    let mut capabilities = full_capabilities();
    capabilities["experimental"]["alp"]["open"] = true.into();
    Client::with(capabilities)
}

/// Saves and opens a theory, and computes its repairs.
fn computed(client: &mut Client, text: &str) -> String {
    client.write("a.alp", text);
    let uri = client.open("a.alp", text);
    client.compute(&uri);
    uri
}

fn saved(client: &Client, name: &str) -> String {
    std::fs::read_to_string(client.path(name)).unwrap()
}

fn apply(client: &mut Client, uri: &str) -> Result<Value, String> {
    client.try_command("alp.applyAll", uri, json!({}))
}

fn edits(client: &Client) -> usize {
    client.all("workspace/applyEdit").len()
}

#[test]
fn a_table_that_is_not_shared_gets_no_edit_but_is_written_after_a_question() {
    let mut client = Client::start();
    client.write("d.csv", ROWS);
    let uri = computed(&mut client, RULES);
    client.answer = Some(Ok(Value::Null));
    assert_eq!(apply(&mut client, &uri), Ok(json!({"applied": false})));
    assert_eq!(saved(&client, "d.csv"), ROWS);
    client.answer = None;
    assert_eq!(apply(&mut client, &uri), Ok(json!({"applied": true})));
    assert_eq!((saved(&client, "d.csv"), edits(&client)), (ROWS.replace("2,bob\n", ""), 0));
    assert_eq!(client.settle(&uri)["status"], "consistent");
}

#[test]
fn a_repair_of_an_open_theory_and_an_unshared_table_is_written_whole_or_not_at_all() {
    let mut client = Client::start();
    client.write("d.csv", ROWS);
    let text = format!("{RULES}p(2, own).\n");
    let uri = computed(&mut client, &text);
    client.replace(&uri, "own", "unsaved");
    client.settle(&uri);
    assert!(apply(&mut client, &uri).unwrap_err().contains("nothing was written. Save a.alp"));
    assert_eq!((saved(&client, "a.alp"), saved(&client, "d.csv").as_str()), (text, ROWS));
    client.write("a.alp", client.text(&uri));
    apply(&mut client, &uri).unwrap();
    assert_eq!(
        (saved(&client, "a.alp").as_str(), saved(&client, "d.csv")),
        (RULES, ROWS.replace("2,bob\n", ""))
    );
    assert!(client.told().ends_with("Reload a.alp if the editor has not."), "{}", client.told());
}

#[test]
fn a_client_that_can_share_a_table_is_asked_to_and_gets_an_edit_for_that_version() {
    let mut client = sharing();
    let csv = client.write("d.csv", ROWS);
    let uri = computed(&mut client, RULES);
    apply(&mut client, &uri).unwrap();
    assert_eq!(client.text(&csv), ROWS.replace("2,bob\n", ""));
    assert_eq!(client.told(), "Edited d.csv: 1 row deleted.");
    assert_eq!(saved(&client, "d.csv"), ROWS);
    assert_eq!(client.all("window/showMessageRequest").len(), 0);
}

#[test]
fn unsaved_rows_that_come_to_light_stop_the_edit() {
    let mut client = sharing();
    let csv = client.write("d.csv", ROWS);
    client.unshared.insert(csv.clone(), ROWS.replace("n\n", "n\n0,new\n"));
    let uri = computed(&mut client, RULES);
    assert!(apply(&mut client, &uri).unwrap_err().contains("stale"));
    client.settle(&uri);
    apply(&mut client, &uri).unwrap();
    assert_eq!(client.text(&csv), "id,n\n0,new\n1,al\n3,cy\n");
}

#[test]
fn line_ends_that_an_editor_may_miscount_or_change_are_left_to_no_editor() {
    let lone = ["id,n\n1,\"x\ry\"\n2,bob\n3,cy\n", "id,n\r1,al\r2,bob\r3,cy\r"];
    let cases = lone.into_iter().flat_map(|rows| [(rows, false), (rows, true)]);
    for (rows, is_open) in cases.chain([("id,n\r\n1,al\n2,bob\n3,cy\r\n", false)]) {
        let mut client = sharing();
        client.write("d.csv", rows);
        if is_open {
            client.open("d.csv", rows);
        }
        let uri = computed(&mut client, RULES);
        apply(&mut client, &uri).unwrap();
        let rest = rows.replace("2,bob\n", "").replace("2,bob\r", "");
        assert_eq!((saved(&client, "d.csv"), edits(&client)), (rest, 0), "{rows:?}");
    }
}

#[test]
fn a_buffer_that_was_edited_past_a_lone_cr_is_not_trusted() {
    let mut client = Client::start();
    let rows = "id,n\n1,\"x\ry\"\n2,bob\n";
    client.write("d.csv", rows);
    let csv = client.open("d.csv", rows);
    client.replace(&csv, "\r", "");
    let uri = computed(&mut client, RULES);
    assert!(apply(&mut client, &uri).unwrap_err().contains("Save d.csv"));
    assert_eq!((saved(&client, "d.csv").as_str(), edits(&client)), (rows, 0));
}

#[cfg(unix)]
#[test]
fn a_table_behind_a_link_is_edited_in_its_buffer_unless_two_buffers_disagree() {
    let mut client = Client::start();
    client.write("real.csv", ROWS);
    std::os::unix::fs::symlink("real.csv", client.path("d.csv")).unwrap();
    let real = client.open("real.csv", &ROWS.replace("n\n", "n\n0,new\n"));
    let link = client.open("d.csv", ROWS);
    let uri = computed(&mut client, RULES);
    assert!(apply(&mut client, &uri).is_err());
    assert_eq!((saved(&client, "d.csv").as_str(), edits(&client)), (ROWS, 0));
    client.close(&link);
    apply(&mut client, &uri).unwrap();
    assert_eq!(client.text(&real), "id,n\n0,new\n1,al\n3,cy\n");
}

#[test]
fn in_an_editor_that_cannot_ask_the_question_becomes_a_code_action() {
    let mut client = Client::with(json!({}));
    client.answer = Some(Err(json!({"code": -32601, "message": "Method not found"})));
    client.write("d.csv", ROWS);
    let uri = computed(&mut client, RULES);
    let refusal = apply(&mut client, &uri).unwrap_err();
    assert!(refusal.contains("code action") && client.told() == refusal, "{refusal}");
    assert_eq!(saved(&client, "d.csv"), ROWS);
    let is_confirm = |action: &Value| string(&action["title"]).starts_with("Confirm: Write");
    let confirm = client.actions(&uri, "no_two").into_iter().find(is_confirm).unwrap();
    client.run(&confirm).unwrap();
    assert_eq!(saved(&client, "d.csv"), ROWS.replace("2,bob\n", ""));
    client.settle(&uri);
    assert!(
        client.run(&confirm).is_err() && !client.actions(&uri, "no_two").iter().any(is_confirm)
    );
}

#[test]
fn after_an_edit_to_an_included_file_that_is_not_open_the_server_waits_for_the_save() {
    let mut client = Client::start();
    let facts = client.write("facts.alp", "p(1).\np(2).\n");
    let uri = computed(&mut client, "#include \"facts.alp\".\n:- p(_).\n");
    client.command("alp.apply", &uri, json!({"conflict": 0}));
    let changes = list(&client.all("workspace/applyEdit")[0]["edit"]["documentChanges"]);
    assert_eq!(changes[0]["textDocument"]["uri"], facts);
    assert_eq!(client.settle(&uri)["stale"], true);
    let refusal = client.try_command("alp.apply", &uri, json!({"conflict": 1})).unwrap_err();
    assert!(refusal.starts_with("Save facts.alp"), "{refusal}");
    client.write("facts.alp", "p(2).\n");
    assert_eq!(client.state_when(&uri, |state| state["stale"] == false)["conflicts"], 1);
}
