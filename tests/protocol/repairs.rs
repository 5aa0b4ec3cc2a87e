//! The main job: compute repairs, see them in the text, and apply one.

use serde_json::json;

use crate::client::Client;
use crate::editor::{KEYS, TEACHERS, each, list, string};

const MOVE_N3: &str = "retract teaches(c2, n3), insert teaches(Y, n3) where Y ≠ c1, c2";

#[test]
fn example_9_from_the_lens_to_consistent() {
    let mut client = Client::start();
    let uri = client.open("teachers.alp", TEACHERS);
    for place in ["#prefer", "ic1", "ic2"] {
        assert_eq!(client.lenses_at(&uri, place), ["Compute repairs"]);
    }
    client.click(&uri, "Compute repairs");
    client.settle(&uri);
    let top = ["Compute repairs", "4 repairs (cardinality)", "Change criterion"];
    assert_eq!(client.lenses_at(&uri, "#prefer"), top);

    let mut shown = vec![];
    for number in 1..=4 {
        let lenses = client.lenses_at(&uri, "teaches(c2, n2)");
        assert_eq!(lenses[..3], ["Next", "Apply", "Why?"]);
        shown.push(lenses[3].strip_prefix(&format!("Repair {number} of 4: ")).unwrap().to_owned());
        client.click(&uri, "Next");
    }
    assert!(shown.contains(&MOVE_N3.to_owned()), "{shown:?}");

    client.choose(&uri, 0, MOVE_N3);
    let insertion = "insert teaches(Y, n3) where Y ≠ c1, c2";
    assert_eq!(client.hints(&uri), [(4, "retract".to_owned()), (4, insertion.to_owned())]);

    client.click(&uri, "Apply");
    assert_eq!(client.all("workspace/applyEdit").len(), 1);
    let changed: Vec<_> =
        client.text(&uri).lines().zip(TEACHERS.lines()).filter(|(a, b)| a != b).collect();
    assert!(
        matches!(changed[..], [(new, "teaches(c2, n3).")] if new.contains(", n3).")),
        "{changed:?}"
    );
    assert_eq!(client.settle(&uri)["status"], "consistent");
    assert_eq!(client.lenses_at(&uri, "#prefer")[1], "consistent");
    assert_eq!(client.marked(&uri), [""; 0]);
}

#[test]
fn hover_anywhere_on_a_constraint_shows_its_denial_form() {
    let mut client = Client::start();
    let uri = client.open("teachers.alp", TEACHERS);
    for place in ["ic2", "∀", "teacher(X)", "→", "∃", "Y, X"] {
        let hover = client.hover(&uri, place);
        assert!(hover.contains("**Denial form**") && hover.contains("**2.**"), "{place}: {hover}");
        assert!(hover.contains("← teacher(X)"), "{place}: {hover}");
    }
}

#[test]
fn hover_on_a_fact_tells_its_value_its_fate_and_its_sources() {
    let mut client = Client::start();
    let text = "#prefer trust.\np(K, A), p(K, B) -> A = B.\n\
                #source old trust 1.\np(a, 1). p(b, 1). p(c, 1).\n\
                #source new trust 2.\np(a, 2). p(d, 1). p(d, 2). p(c, 1).\n";
    let uri = client.open("a.alp", text);
    client.compute(&uri);
    client.choose(&uri, 1, "retract p(d, 1)");
    for (fact, value, kept) in
        [("a, 1", "⊤", "none"), ("b, 1", "t", "all"), ("d, 1", "⊤", "some"), ("d, 2", "t", "some")]
    {
        let hover = client.hover(&uri, fact);
        assert!(hover.contains(&format!("Value **{value}**")), "{fact}: {hover}");
        assert!(hover.contains(&format!("kept in **{kept}**")), "{fact}: {hover}");
    }
    assert!(client.hover(&uri, "c, 1").contains("Stated by `old` (trust 1), `new` (trust 2)"));
}

#[test]
fn a_fact_that_only_an_unlisted_option_keeps_is_not_called_lost() {
    let mut client = Client::start();
    let facts: String = (0..25).map(|n| format!("p(k, v{n}).\n")).collect();
    let uri = client.open("a.alp", &format!("p(K, A), p(K, B) -> A = B.\n{facts}"));
    assert_eq!(client.compute(&uri)["complete"], false);
    for n in 0..25 {
        let hover = client.hover(&uri, &format!("v{n})"));
        assert!(hover.contains("kept in **some**") || hover.contains("not known"), "{hover}");
    }
}

#[test]
fn each_option_is_a_quick_fix_even_before_repairs_are_computed() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    client.settle(&uri);
    let actions = client.actions(&uri, "room(law, r5)");
    let repairs: Vec<_> =
        actions.iter().filter(|it| string(&it["title"]).starts_with("Repair")).collect();
    assert_eq!(repairs.len(), 3, "{:?}", each(&actions, "/title"));
    let keep_r5 = repairs.iter().find(|it| !string(&it["title"]).contains("r5")).unwrap();
    assert_eq!(keep_r5["kind"], "quickfix");
    client.run(&keep_r5["command"]).unwrap();
    assert_eq!(
        client.text(&uri),
        KEYS.replace("room(law, r4).\n", "").replace("room(law, r6).\n", "")
    );
    assert_eq!(client.settle(&uri)["status"], "idle");
}

#[test]
fn apply_all_is_one_edit() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    assert_eq!(client.compute(&uri)["title"], "6 repairs for 2 conflicts (inclusion)");
    client.click(&uri, "Apply all");
    assert_eq!(client.all("workspace/applyEdit").len(), 1);
    assert_eq!(client.text(&uri).lines().count(), KEYS.lines().count() - 3);
    assert_eq!(client.settle(&uri)["status"], "consistent");
}

#[test]
fn a_double_click_applies_once() {
    let mut client = Client::with(json!({}));
    let uri = client.open("a.alp", KEYS);
    client.compute(&uri);
    let apply = client.lens(&uri, "Apply all");
    let first = client.begin("workspace/executeCommand", apply.clone());
    let second = client.begin("workspace/executeCommand", apply);
    assert!(client.response(&first).is_ok() && client.response(&second).is_err());
    assert_eq!(client.all("workspace/applyEdit").len(), 1);
}

#[test]
fn a_lens_switches_the_criterion_until_the_file_names_another() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "#prefer inclusion.\na. b. c.\n:- a, b.\n:- a, c.\n");
    assert_eq!(client.compute(&uri)["title"], "2 repairs (inclusion)");
    client.click(&uri, "Change criterion");
    assert_eq!(client.settle(&uri)["title"], "1 repair (cardinality)");
    client.replace(&uri, "inclusion", "newest");
    assert_eq!(client.settle(&uri)["title"], "2 repairs (newest)");
    assert!(client.try_command("alp.setCriterion", &uri, json!({"criterion": "none"})).is_err());
}

#[test]
fn when_no_repair_exists_the_culprits_are_marked() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "#fixed p/1.\np(a).\nq(b).\nnever: :- p(a).\nfine: :- q(c).\n");
    assert_eq!(client.compute(&uri)["title"], "no repair exists");
    let marked = client.marked(&uri);
    assert!(marked.contains(&"unrepairable never: :- p(a).".to_owned()), "{marked:?}");
    assert!(!marked.iter().any(|it| it.contains("fine")), "{marked:?}");
    client.replace(&uri, "#fixed p/1.", "");
    assert_eq!(client.marked(&uri), ["violation p(a)."]);
}

#[test]
fn floundering_and_errors_never_look_like_an_answer() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "abducible(q/1).\np(a).\n:- not q(X).\n");
    let state = client.compute(&uri);
    assert!(string(&state["title"]).starts_with("floundered: "), "{state}");
    assert_eq!(client.marked(&uri).len(), 1);
    let broken = client.open("b.alp", "p(a).\np(b\n");
    let state = client.compute(&broken);
    assert!(state["status"] == "invalid" && string(&state["title"]).contains("b.alp:2"), "{state}");
}

#[test]
fn a_query_shows_its_answers_and_follows_edits() {
    let mut client = Client::start();
    let uri = client.open("a.alp", &format!("{KEYS}?- room(bio, R).\n?- room(art, R).\n"));
    client.click(&uri, "Run query");
    client.settle(&uri);
    assert_eq!(client.lenses_at(&uri, "?- room(bio"), ["Run query", "1 answer: R = r3 (certain)"]);
    assert_eq!(client.lenses_at(&uri, "?- room(art"), ["Run query"]);
    client.replace(&uri, "room(law, r6)", "room(bio, r6)");
    client.settle(&uri);
    let answers = client.lenses_at(&uri, "?- room(bio").remove(1);
    let mut listed: Vec<&str> = answers.strip_prefix("2 answers: ").unwrap().split("; ").collect();
    listed.sort_unstable();
    assert_eq!(listed, ["R = r3 (possible, 50%)", "R = r6 (possible, 50%)"]);
    client.replace(&uri, "room(law, r5).", "room(law,");
    assert_eq!(client.lenses_at(&uri, "?- room(bio")[1], format!("stale: {answers}"));
}

#[test]
fn a_theory_shows_its_assumptions_and_apply_writes_them_down() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "abducible(rain/0).\nwet :- rain.\nseen: wet.\n?- wet.\n");
    client.command("alp.runQuery", &uri, json!({}));
    client.compute(&uri);
    assert_eq!(client.lenses_at(&uri, "?-")[1], "1 answer: yes if we assume rain");
    client.lens(&uri, "Repair 1 of 1: assume rain");
    client.click(&uri, "Apply");
    assert_eq!(client.settle(&uri)["status"], "consistent");
}

#[test]
fn a_composer_with_sources_marks_every_statement_of_a_retracted_fact() {
    let mut client = Client::start();
    let text = "abducible(retract/1).\nfact(X) :- db(X, _), not retract(X).\n:- fact(p(a)).\n\
                db(p(a), one).\ndb(p(b), one).\ndb(p(a), two).\n";
    let uri = client.open("a.alp", text);
    client.compute(&uri);
    assert_eq!(client.hints(&uri), [3, 5].map(|line| (line, "retract".to_owned())));
    assert!(client.hover(&uri, "two").contains("kept in **none**"));
    assert!(client.hover(&uri, "b), one").contains("kept in **all**"));
}

#[test]
fn every_lens_arrives_resolved_and_runs_a_command_of_the_server() {
    let mut client = Client::start();
    let uri = client.open("a.alp", &format!("{KEYS}?- room(bio, R).\n"));
    client.command("alp.runQuery", &uri, json!({}));
    client.compute(&uri);
    let offered = client.capabilities["executeCommandProvider"]["commands"].clone();
    for index in 0..client.lenses(&uri).len() {
        let command = client.lenses(&uri)[index]["command"].clone();
        assert!(list(&offered).contains(&command["command"]), "{command}");
        if !string(&command["title"]).starts_with("Apply") {
            client.run(&command).unwrap();
            client.settle(&uri);
        }
    }
    let documents: Vec<_> = client.all("alp/document").into_iter().cloned().collect();
    for name in ["a.repairs.txt", "a.why.txt", "a.diff", "a.answers.txt"] {
        assert!(each(&documents, "/name").contains(&name), "{name}");
    }
}
