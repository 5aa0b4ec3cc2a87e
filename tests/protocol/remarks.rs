//! What is said with an answer and after an Apply, and where.

use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::{KEYS, list, pigeons, string};

#[test]
fn only_the_culprit_says_that_it_floundered_or_has_no_repair() {
    let mut client = Client::start();
    for (name, culprit, verdict) in [
        ("a.alp", "bad: enrolled(S, ai).", "floundered: "),
        ("b.alp", "idle(C) :- not enrolled(ann, C).\nbad: :- idle(C).", "floundered: "),
        ("c.alp", "#fixed enrolled/2.\nbad: :- enrolled(ann, _).", "no repair exists"),
    ] {
        let uri = client
            .open(name, &format!("enrolled(ann, ai).\nfine: :- enrolled(bo, _).\n{culprit}\n"));
        client.compute(&uri);
        assert!(client.lenses_at(&uri, "bad:")[1].starts_with(verdict), "{name}");
        assert_eq!(client.lenses_at(&uri, "fine:"), ["Compute repairs"], "{name}");
        client.replace(&uri, "enrolled(ann, ai).", "enrolled(ann, ai.");
        assert!(
            client.lenses_at(&uri, "bad:")[1].starts_with(&format!("stale: {verdict}")),
            "{name}"
        );
        assert_eq!(client.lenses_at(&uri, "fine:"), ["Compute repairs"], "{name}");
    }
}

#[test]
fn only_the_culprit_says_that_the_search_stopped() {
    let mut client = Client::start();
    let uri = client.open("a.alp", &(pigeons() + KEYS + "fine: :- room(gym, _).\n"));
    client.command("alp.compute", &uri, json!({}));
    client.state_when(&uri, |state| state["conflicts"] == 2);
    client.click(&uri, "Cancel");
    client.settle(&uri);
    assert!(client.lenses_at(&uri, "housed")[1].starts_with("stopped"));
    assert_eq!(client.lenses_at(&uri, "one_room"), ["Compute repairs", "in 2 conflicts"]);
    assert_eq!(client.lenses_at(&uri, "fine"), ["Compute repairs"]);
}

#[test]
fn a_misreading_comes_with_the_answer_and_apply_asks_first() {
    let mut client = Client::start();
    let text =
        "% Rules.\n#fixed master/2.\nmaster(a, b, c).\n:- master(a, _, _).\n?- master(X, _, _).\n";
    let uri = client.open("a.alp", text);
    client.command("alp.runQuery", &uri, json!({}));
    let state = client.compute(&uri);
    let remark = string(&list(&state["remarks"])[0]);
    assert!(remark.starts_with("warning: ") && remark.contains("master"), "{remark}");
    for place in ["% Rules", "?-"] {
        assert_eq!(client.lenses_at(&uri, place).pop().unwrap(), format!("⚠ {remark}"));
    }
    for kind in ["repairs", "answers"] {
        assert!(
            string(&client.command("alp.document", &uri, json!({"kind": kind}))["text"])
                .contains(remark)
        );
    }
    client.answer = Some(Ok(Value::Null));
    assert_eq!(client.command("alp.apply", &uri, json!({})), json!({"applied": false}));
    assert!(string(&client.all("window/showMessageRequest")[0]["message"]).contains("master"));
    assert_eq!(client.text(&uri), text);
    client.answer = None;
    client.command("alp.apply", &uri, json!({}));
    assert_eq!(client.text(&uri), text.replace("master(a, b, c).\n", ""));
}

#[test]
fn a_caveat_comes_with_the_answer() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "#abducible level/1.\n?- level(X), X > 1, X < 2.\n");
    client.command("alp.runQuery", &uri, json!({}));
    client.settle(&uri);
    let remark = client.lenses_at(&uri, "?-").pop().unwrap();
    assert!(remark.starts_with("⚠ note: ") && remark.contains("integer"), "{remark}");
}

#[test]
fn apply_ends_with_what_it_did_and_names_what_was_arbitrary() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    client.compute(&uri);
    client.choose(&uri, 0, "r1");
    client.click(&uri, "Apply all");
    let tie = "the first of several equally good options was taken in 1 conflict";
    assert_eq!(client.told(), format!("Edited a.alp: 3 facts deleted; {tie}."));

    let sales = "id,buyer,note\n1,al,x\n";
    client.write("sale.csv", sales);
    let csv = client.open("sale.csv", sales);
    let rules = "#load sale from \"sale.csv\".\n#fixed line/1. #fixed buyer/1.\nline(7). buyer(al). buyer(bo).\n\
                 line(S) -> sale(S, _, _).\nsale(_, B, _) -> buyer(B).\n";
    let uri = client.open("b.alp", rules);
    client.compute(&uri);
    client.click(&uri, "Apply");
    let told = client.told();
    assert!(told.starts_with("Edited sale.csv: 1 row added; 1 placeholder to fill in: "), "{told}");
    let buyer = if client.text(&csv).contains("\n7,al,") { "al" } else { "bo" };
    assert!(
        told.contains(&format!("; chosen arbitrarily: {buyer} as buyer of sale(7, ")),
        "{told}"
    );
}
