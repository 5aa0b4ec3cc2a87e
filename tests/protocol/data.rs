//! Loaded tables in the editor: their violations, their changes, and Apply on their rows.

use serde_json::json;

use crate::client::Client;
use crate::editor::{each, list, string};

const RULES: &str = "#load room from \"rooms.csv\".\n#key room: course.\n";
const ROOMS: &str = "course,room\nart,r1\nart,r2\nlaw,r4\nlaw,r5\n";

#[test]
fn violations_in_rows_show_on_the_load_and_the_constraint_with_links() {
    let mut client = Client::start();
    let csv = client.write("rooms.csv", ROOMS);
    let uri = client.open("a.alp", RULES);
    assert_eq!(
        client.marked(&uri),
        RULES.lines().map(|line| format!("violation {line}")).collect::<Vec<_>>()
    );
    for diagnostic in client.diagnostics(&uri) {
        let links = list(&diagnostic["relatedInformation"]).iter().map(|it| &it["location"]);
        let rows: Vec<_> =
            links.filter(|it| it["uri"] == csv).map(|it| &it["range"]["start"]["line"]).collect();
        assert_eq!(rows, [1, 2, 3, 4]);
    }
    assert!(client.hover(&uri, "#load").contains("4 rows"));
}

#[test]
fn a_changed_file_is_reloaded_with_or_without_word_from_the_client() {
    let mut client = Client::start();
    let csv = client.write("rooms.csv", ROOMS);
    let uri = client.open("a.alp", RULES);
    assert_eq!(client.compute(&uri)["conflicts"], 2);
    assert_eq!(
        client.all("client/registerCapability")[0]["registrations"][0]["method"],
        "workspace/didChangeWatchedFiles"
    );

    // Neither its size nor its time gives this change away.
    let file = std::fs::File::options().write(true).open(client.path("rooms.csv")).unwrap();
    let modified = file.metadata().unwrap().modified().unwrap();
    client.write("rooms.csv", ROOMS.replace("art,r2", "bio,r2"));
    file.set_modified(modified).unwrap();
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": csv, "type": 2}]}));
    assert_eq!(client.settle(&uri)["conflicts"], 1);

    client.write("rooms.csv", "course,room\nart,r1\n");
    client.state_when(&uri, |state| state["status"] == "consistent");
}

#[test]
fn apply_edits_an_open_table() {
    let mut client = Client::start();
    client.write("rooms.csv", "course,room\n");
    let (csv, uri) = (client.open("rooms.csv", ROOMS), client.open("a.alp", RULES));
    assert_eq!(client.compute(&uri)["dataFiles"], json!([csv]));
    client.choose(&uri, 1, "r4");
    let marks = client.command("alp.marks", &csv, json!({}));
    assert_eq!(client.excerpt(&csv, &marks["retract"][1]["range"]).trim_end(), "law,r4");
    assert_eq!(client.hints(&uri), [(0, "retract 2 facts".to_owned())]);
    assert_eq!(client.command("alp.marks", &uri, json!({}))["loads"][0]["text"], "retract 2 facts");
    client.command("alp.apply", &csv, json!({"position": client.position(&csv, "law,r5")}));
    assert_eq!(client.text(&csv), ROOMS.replace("law,r4\n", ""));
    assert_eq!(client.settle(&uri)["conflicts"], 1);
}

#[test]
fn apply_notices_a_file_that_has_only_just_changed() {
    let mut client = Client::start();
    client.write("rooms.csv", ROOMS);
    let uri = client.open("a.alp", RULES);
    client.compute(&uri);
    let apply = client.lens(&uri, "Apply all");
    client.write("rooms.csv", ROOMS.replace("room\n", "room\nbio,r3\n"));
    assert!(client.run(&apply).unwrap_err().contains("stale"));
}

#[test]
fn a_file_that_an_editor_might_misread_is_written_only_after_a_question() {
    let mut client = Client::start();
    client.write("rooms.csv", b"course,room\ncaf\xe9,r1\ncaf\xe9,r2\n");
    client.write("a.alp", RULES);
    let uri = client.open("a.alp", RULES);
    client.compute(&uri);
    client.choose(&uri, 0, "r2");
    client.click(&uri, "Apply");
    assert!(string(&client.all("window/showMessageRequest")[0]["message"]).contains("rooms.csv"));
    assert_eq!(std::fs::read(client.path("rooms.csv")).unwrap(), b"course,room\ncaf\xe9,r1\n");
    assert_eq!(client.settle(&uri)["status"], "consistent");
}

#[test]
fn many_conflicts_on_one_load_show_one_at_a_time() {
    let mut client = Client::start();
    client.write("rooms.csv", format!("{ROOMS}bio,r7\nbio,r8\n"));
    let uri = client.open("a.alp", &format!("% Rooms.\n{RULES}"));
    client.compute(&uri);
    for (number, course) in [(1, "art"), (2, "law"), (3, "bio"), (1, "art")] {
        let lenses = client.lenses_at(&uri, "#load");
        assert!(
            lenses[0] == format!("Conflict {number} of 3 ›") && lenses[4].contains(course),
            "{lenses:?}"
        );
        client.click(&uri, "Conflict");
    }
    let actions = client.actions(&uri, "#load");
    assert!(each(&actions, "/title")[0].contains("law"), "{actions:?}");
}
