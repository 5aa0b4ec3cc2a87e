//! The commands behind the repair explorer.

use serde_json::json;

use crate::client::Client;
use crate::editor::{KEYS, TEACHERS, each, list, string};

const SOURCES: &str = "\
one_room: room(C, A), room(C, B) -> A = B.
no_cellar: :- room(_, cellar).
#source office trust 9.
room(art, r1). room(bio, r3).
room(law, r4).
#source web trust 2.
room(art, r2).
room(law, r5). room(law, r6).
#source rumour.
room(gym, cellar).
";

#[test]
fn the_list_is_paged_and_filtered() {
    let mut client = Client::start();
    let uri = client.open("a.alp", SOURCES);
    client.compute(&uri);
    let mut listed = |arguments| {
        let page = client.command("alp.conflicts", &uri, arguments);
        json!([
            page["total"],
            list(&page["conflicts"]).iter().map(|it| &it["conflict"]).collect::<Vec<_>>()
        ])
    };
    assert_eq!(listed(json!({})), json!([3, [0, 1, 2]]));
    assert_eq!(listed(json!({"offset": 1, "limit": 1})), json!([3, [1]]));
    assert_eq!(listed(json!({"constraint": 1})), json!([1, [2]]));
    assert_eq!(listed(json!({"source": "web", "offset": 1})), json!([2, [1]]));
    assert_eq!(listed(json!({"source": "web", "constraint": 1})), json!([0, []]));
}

#[test]
fn the_summary_counts_each_sources_retractions() {
    let mut client = Client::start();
    let uri = client.open("a.alp", &format!("#prefer trust.\n{SOURCES}"));
    client.compute(&uri);
    let summary = client.command("alp.summary", &uri, json!({}));
    let sources = json!([
        {"name": "office", "trust": "9", "facts": 3, "retracted": 0, "conflicts": 2},
        {"name": "web", "trust": "2", "facts": 3, "retracted": 3, "conflicts": 2},
        {"name": "rumour", "trust": "0", "facts": 1, "retracted": 1, "conflicts": 1},
    ]);
    assert_eq!((&summary["sources"], &summary["retracted"]), (&sources, &json!(4)));
    assert_eq!(summary["constraints"][0], json!({"id": 0, "name": "one_room", "conflicts": 2}));
}

#[test]
fn a_conflict_has_its_graph_and_counts_what_it_leaves_out() {
    let mut client = Client::start();
    let uri = client.open("a.alp", SOURCES);
    client.compute(&uri);
    let detail = client.command(
        "alp.conflict",
        &uri,
        json!({"position": client.position(&uri, "room(law, r5)")}),
    );
    let facts = list(&detail["facts"]);
    assert_eq!(each(facts, "/text"), ["room(law, r4)", "room(law, r5)", "room(law, r6)"]);
    assert_eq!(each(facts, "/sources/0"), ["office", "web", "web"]);
    assert_eq!(client.excerpt(&uri, &facts[2]["location"]["range"]), "room(law, r6).");
    assert_eq!(
        (list(&detail["violations"]).len(), &detail["violations"][0]["facts"]),
        (1, &json!([0, 1, 2]))
    );
    assert!(list(&detail["options"]).iter().all(|it| list(&it["retract"]).len() == 2));

    let cut = client.command("alp.conflict", &uri, json!({"conflict": 1, "limit": 2}));
    assert_eq!(
        (&cut["omittedFacts"], &cut["violations"][0]["omittedFacts"]),
        (&json!(1), &json!(1))
    );
    assert!(client.try_command("alp.conflict", &uri, json!({"conflict": 3})).is_err());
}

#[test]
fn stepping_through_conflicts_starts_at_the_cursor_and_wraps() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    client.compute(&uri);
    for (command, from, to) in [
        ("alp.nextConflict", "% Rooms", 0),
        ("alp.nextConflict", "room(art, r1)", 1),
        ("alp.nextConflict", "room(law, r6)", 0),
        ("alp.previousConflict", "room(bio, r3)", 0),
        ("alp.previousConflict", "% Rooms", 1),
    ] {
        let entry = client.command(command, &uri, json!({"position": client.position(&uri, from)}));
        assert_eq!(entry["conflict"], to, "{command} from {from}");
    }
}

#[test]
fn invented_values_are_checked_previewed_and_applied() {
    let mut client = Client::start();
    let uri = client.open("a.alp", TEACHERS);
    client.compute(&uri);
    client.choose(&uri, 0, "retract teaches(c2, n3), insert teaches(Y, n3)");
    let refused = client.command("alp.setValues", &uri, json!({"values": {"Y": "c1"}}));
    assert!(
        refused["valid"] == false && string(&refused["errors"]["Y"]).contains("c1"),
        "{refused}"
    );
    assert!(client.try_command("alp.apply", &uri, json!({"values": {"Y": "c2"}})).is_err());

    let accepted = client.command("alp.setValues", &uri, json!({"values": {"Y": "Logic 101"}}));
    let fact = format!("teaches({}, n3)", string(&accepted["values"]["Y"]));
    assert!(fact.contains("Logic 101"));
    assert_eq!(client.command("alp.marks", &uri, json!({}))["insert"][0]["text"], fact);
    let preview = client.command("alp.preview", &uri, json!({"all": true}));
    assert!(
        string(&preview["diff"]).contains(&format!("-teaches(c2, n3).\n+{fact}.")),
        "{preview}"
    );
    assert_eq!((string(&preview["files"][0]["before"]), client.text(&uri)), (TEACHERS, TEACHERS));
    client.command("alp.applyAll", &uri, json!({}));
    assert_eq!(client.text(&uri), preview["files"][0]["after"]);
}

#[test]
fn the_documents_are_those_of_the_command_line() {
    let mut client = Client::start();
    let uri = client.open("a.alp", TEACHERS);
    client.compute(&uri);
    let mut text = |kind: &str| {
        string(&client.command("alp.document", &uri, json!({"kind": kind}))["text"]).to_owned()
    };
    assert!(text("derivation").contains("A.1"));
    assert!(text("models").contains('⊤'));
    assert!(text("denials").contains("ic2"));
    let meta = text("meta");
    let meta = client.open("meta.alp", &meta);
    assert_eq!(client.compute(&meta)["count"], "4");
}
