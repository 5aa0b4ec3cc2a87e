//! Repairs that follow edits: kept, marked stale or solved again, and never applied to other text.

use serde_json::json;

use crate::client::Client;
use crate::editor::{KEYS, each, list, string};

#[test]
fn an_edit_keeps_the_choices_in_the_other_conflicts() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    client.compute(&uri);
    client.command("alp.choose", &uri, json!({"conflict": 1, "option": 2}));
    let chosen = client.lenses_at(&uri, "room(law, r4)");
    client.replace(&uri, "room(art, r1).", "room(ai, r8). room(ai, r9).\nroom(art, r1).");
    assert_eq!(client.settle(&uri)["conflicts"], 3);
    assert_eq!(client.lenses_at(&uri, "room(law, r4)"), chosen);
}

#[test]
fn layout_and_comments_keep_the_result_and_it_still_applies() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    let before = client.compute(&uri);
    client.choose(&uri, 0, "retract room(art, r2)");
    let apply = client.lens(&uri, "Apply all");
    client.replace(&uri, "% Rooms.", "% Rooms,\n% by course.");
    client.replace(&uri, "room(art, r2)", "room(art,r2)");
    let after = client.command("alp.state", &uri, json!({}));
    assert_eq!(
        (&after["result"], &after["stale"], &after["running"]),
        (&before["result"], &json!(false), &json!(false))
    );
    client.settle(&uri);
    assert_eq!(client.hints(&uri)[0], (4, "retract".to_owned()));
    client.run(&apply).unwrap();
    assert!(
        client.text(&uri).contains("B.\nroom(art, r1).\nroom(bio, r3).\n"),
        "{}",
        client.text(&uri)
    );
}

#[test]
fn half_typed_text_leaves_the_repairs_in_place_but_stale() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    client.compute(&uri);
    let (apply, hints) = (client.lens(&uri, "Apply"), client.hints(&uri));
    client.replace(&uri, "room(art, r1)", "room(new, \nroom(art, r1)");
    assert_eq!(client.settle(&uri)["stale"], true);
    assert!(client.lenses_at(&uri, "% Rooms")[1].starts_with("stale: 6 repairs"));
    let lenses = client.lenses_at(&uri, "room(law, r4)");
    assert!(
        matches!(&lenses[..], [only] if only.starts_with("stale: Repair 1 of 3")),
        "{lenses:?}"
    );
    let moved: Vec<_> =
        hints.iter().map(|(line, _)| (line + 1, "stale: retract".to_owned())).collect();
    assert_eq!(client.hints(&uri), moved);
    assert!(client.run(&apply).unwrap_err().contains("stale"));
    assert!(client.try_command("alp.applyAll", &uri, json!({})).unwrap_err().contains("stale"));

    client.replace(&uri, "room(new, ", "room(new, r0).");
    assert_eq!(client.settle(&uri)["stale"], false);
    assert!(client.run(&apply).unwrap_err().contains("stale"));
    assert_eq!(client.all("workspace/applyEdit").len(), 0);
}

#[test]
fn an_apply_that_an_edit_overtakes_is_refused() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    client.compute(&uri);
    let apply = client.lens(&uri, "Apply");
    client.replace(&uri, "room(art, r1).\n", "");
    assert!(client.run(&apply).unwrap_err().contains("stale"));
}

#[test]
fn repairs_need_not_be_live() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    client.settle(&uri);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"alp": {"liveRepairs": false}}}),
    );
    client.compute(&uri);
    client.replace(&uri, "room(art, r1).\n", "");
    assert_eq!(client.settle(&uri)["stale"], true);
    assert_eq!(client.compute(&uri)["count"], "3");
    client.command("alp.clear", &uri, json!({}));
    assert_eq!(
        (client.settle(&uri)["status"].as_str(), client.hints(&uri).len()),
        (Some("idle"), 0)
    );
}

#[test]
fn repairs_reach_across_included_files_and_their_unsaved_buffers() {
    let mut client = Client::start();
    client.write("facts.alp", "p(k, 1).\n");
    let root =
        client.open("root.alp", "#include \"facts.alp\".\np(K, A), p(K, B) -> A = B.\np(k, 2).\n");
    assert_eq!(client.compute(&root)["count"], "2");
    let facts = client.open("facts.alp", "p(k, 1).\np(k, 3).\n");
    let state = client.settle(&facts);
    assert_eq!((string(&state["root"]), string(&state["count"])), (&*root, "3"));
    assert_eq!(client.marked(&facts), ["violation p(k, 1).", "violation p(k, 3)."]);
    client.close(&facts);
    assert_eq!(client.settle(&root)["count"], "2");
}

#[test]
fn the_include_that_leads_to_a_conflict_has_its_lenses() {
    let mut client = Client::start();
    client.write("middle.alp", "#include \"facts.alp\".\n#include \"root.alp\".\n");
    let facts = client.write("facts.alp", "% Facts.\np(k, 1).\np(k, 2).\n");
    client.write("more.alp", "p(m, 1).\np(m, 2).\n");
    let text = "p(K, A), p(K, B) -> A = B.\n#include \"middle.alp\".\n#include \"more.alp\".\n";
    client.write("root.alp", text);
    let root = client.open("root.alp", text);
    client.compute(&root);
    assert_eq!(
        client.lenses_at(&root, "middle")[..4],
        ["Go to facts.alp:2", "Next", "Apply", "Why?"]
    );
    let at_cursor = json!({"position": client.position(&root, "more")});
    assert_eq!(client.command("alp.conflict", &root, at_cursor)["title"], "p(m, 1), p(m, 2)");
    client.click(&root, "Go to facts.alp");
    let shown = client.all("window/showDocument")[0];
    assert_eq!((string(&shown["uri"]), &shown["selection"]["start"]["line"]), (&*facts, &json!(1)));
}

#[test]
fn lenses_and_hints_stay_bounded_and_follow_the_user() {
    let mut client = Client::start();
    let facts: String = (0..1200).map(|n| format!("p({n}, a). p({n}, b).\n")).collect();
    let uri = client.open("a.alp", &format!("p(K, A), p(K, B) -> A = B.\n{facts}"));
    assert_eq!(
        client.compute(&uri)["title"],
        "about 1.7 × 10^361 repairs for 1,200 conflicts (inclusion)"
    );
    assert!(client.lenses(&uri).len() < 500);
    assert_eq!(client.hints(&uri).len(), 1000);
    assert_eq!(client.lenses_at(&uri, "p(900, a)"), [""; 0]);
    let screen =
        json!({"start": {"line": 880, "character": 0}, "end": {"line": 920, "character": 0}});
    let hints = client
        .request("textDocument/inlayHint", json!({"textDocument": {"uri": uri}, "range": screen}));
    assert_eq!(each(list(&hints), "/label"), ["retract"; 40]);
    assert_eq!(client.lenses_at(&uri, "p(900, a)")[..2], ["Next", "Apply"]);
}
