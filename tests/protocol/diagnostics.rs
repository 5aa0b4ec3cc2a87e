//! Diagnostics as one types: where they stand, what they link to, and their fixes.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::json;

use crate::client::{Client, full_capabilities};
use crate::editor::{KEYS, TEACHERS, each, list, string};

#[test]
fn a_floundering_warning_comes_and_goes_with_its_fix() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "teacher(n1). teaches(c1, n1).\n");
    client.edit(&uri, 0..0, ":- teacher(T), not teaches(Y, T).\n");
    assert_eq!(client.marked(&uri), ["floundering not teaches(Y, T)"]);
    let actions = client.actions(&uri, "not");
    client.apply(&actions[0]["edit"]);
    assert_eq!(client.marked(&uri), [""; 0]);
}

#[test]
fn one_action_adds_every_missing_period() {
    let mut client = Client::start();
    let uri = client.open("a.alp", "p(a)\np(b)\np(c)\n");
    assert_eq!(client.marked(&uri).len(), 3);
    let start = client.diagnostics(&uri)[0]["range"].clone();
    let params = json!({"textDocument": {"uri": uri}, "range": start, "context": {"diagnostics": [], "only": ["quickfix"]}});
    let actions = client.request("textDocument/codeAction", params);
    assert_eq!(list(&actions).len(), 2, "{actions}");
    client.apply(&actions[1]["edit"]);
    assert_eq!(client.text(&uri), "p(a).\np(b).\np(c).\n");
}

#[test]
fn a_violation_links_to_the_other_facts_and_the_constraint() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    let first = client.diagnostics(&uri)[0].clone();
    assert_eq!(
        first["message"],
        "`room(art, r1)` violates `one_room` together with `room(art, r2)`"
    );
    let related = list(&first["relatedInformation"]).iter();
    let linked: Vec<&str> =
        related.map(|it| client.excerpt(&uri, &it["location"]["range"])).collect();
    assert_eq!(linked, ["room(art, r2).", "one_room: room(C, A), room(C, B) -> A = B."]);
}

#[test]
fn a_broken_statement_hides_no_violation_elsewhere() {
    let mut client = Client::start();
    let uri = client.open("a.alp", KEYS);
    client.diagnostics(&uri);
    client.replace(&uri, "room(bio, r3).", "room(bio,\n");
    client.diagnostics(&uri);
    for published in client.all("textDocument/publishDiagnostics") {
        let codes = each(list(&published["diagnostics"]), "/code");
        assert_eq!(codes.iter().filter(|&&code| code == "violation").count(), 5, "{codes:?}");
    }
}

#[test]
fn only_a_missing_file_stops_the_search_for_violations() {
    let mut client = Client::start();
    let text = "#relation f(code, gate). #key f: code. f(a, 1). f(a, 2).";
    for (fault, code, violations) in [
        (":- f{cde: b}.", "column", 2),
        ("f(X, 3).", "fact-with-variable", 2),
        ("#prefer trsut.", "criterion", 2),
        ("f(b, 1) @ noon.", "timestamp", 2),
        ("#include \"more.alp\".", "include", 0),
        ("#load g from \"g.csv\".", "load", 0),
    ] {
        let uri = client.open(&format!("{code}.alp"), &format!("{text}\n{fault}"));
        let marked = client.marked(&uri);
        let count = |code| marked.iter().filter(|mark| mark.starts_with(code)).count();
        assert_eq!((count(code), count("violation")), (1, violations), "{marked:?}");
    }
}

#[test]
fn violations_are_capped_but_the_one_being_typed_is_marked() {
    let mut client = Client::start();
    client.settings = json!({"violationLimit": 2});
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    client.until(|client| (client.all("workspace/configuration").len() == 2).then_some(()));
    let uri = client.open("a.alp", "no: :- p(_).\np(1). p(2). p(3). p(4). p(5).\n");
    client.settle(&uri);
    assert_eq!(
        client.marked(&uri),
        ["violation no: :- p(_).", "violation p(1).", "violation p(2)."]
    );
    assert_eq!(
        client.diagnostics(&uri)[0]["message"],
        "`no` is violated 5 times; 3 of these are not marked"
    );
    client.replace(&uri, "p(5)", "p(6)");
    assert_eq!(client.marked(&uri)[3], "violation p(6).");
}

#[test]
fn a_check_that_runs_out_of_time_says_so() {
    let mut client = Client::start();
    client.settings = json!({"checkSeconds": 0.05});
    client.until(|client| client.all("workspace/configuration").first().map(drop));
    let facts: String = (0..3000).map(|n| format!("n({n}). ")).collect();
    let uri =
        client.open("a.alp", &format!(":- n(A), n(B), n(C), n(D), A * B + C * D = -1.\n{facts}"));
    assert!(client.marked(&uri)[0].starts_with("unchecked"));
}

#[test]
fn a_diagnostic_links_to_a_page_that_the_server_has() {
    let mut client = Client::start();
    let uri = client.open(
        "a.alp",
        &format!(
            "{KEYS}room(bio, r3).\n:- room(C, _), not room(D, C).\n#include \"no.alp\".\np(\n"
        ),
    );
    let mut diagnostics = client.diagnostics(&uri);
    client.replace(&uri, "#include \"no.alp\".", "");
    diagnostics.extend(client.diagnostics(&uri));
    let mut codes = each(&diagnostics, "/code");
    codes.sort_unstable();
    codes.dedup();
    assert!(codes.len() >= 5, "{codes:?}");
    for diagnostic in &diagnostics {
        let code = string(&diagnostic["code"]);
        assert_eq!(diagnostic["codeDescription"]["href"], format!("alp:/diagnostics/{code}.md"));
        let page =
            client.command("alp.document", &uri, json!({"kind": "diagnostic", "code": code}));
        assert!(string(&page["text"]).lines().next().unwrap().contains(code), "{page}");
    }
}

#[test]
fn diagnostics_are_cleared_on_close() {
    let mut client = Client::start();
    let included = client.write("b.alp", "q(\n");
    let uri = client.open("a.alp", "#include \"b.alp\".\np(\n");
    client.diagnostics(&uri);
    assert_eq!(list(&client.published(&included).unwrap()["diagnostics"]).len(), 1);
    client.close(&uri);
    for uri in [uri, included] {
        client
            .until(|client| list(&client.published(&uri)?["diagnostics"]).is_empty().then_some(()));
    }
}

#[test]
fn bad_includes_name_their_cause_and_cycles_are_harmless() {
    let mut client = Client::start();
    std::fs::create_dir(client.path("folder")).unwrap();
    client.write("binary.alp", [0, 159, 0, 1, 2, 0, 0, 7, 0xff, 0]);
    client.write("loop.alp", "#include \"a.alp\". #include \"./loop.alp\".");
    (0..70).for_each(|n| {
        drop(client.write(&format!("{n}.alp"), format!("#include \"{}.alp\".", n + 1)))
    });
    let names = ["missing.alp", "folder", "binary.alp", "loop.alp", "0.alp"];
    let uri = client.open("a.alp", &names.map(|name| format!("#include \"{name}\".\n")).concat());
    let diagnostics = client.diagnostics(&uri);
    assert_eq!(each(&diagnostics, "/code"), ["include"; 3]);
    for (message, name) in each(&diagnostics, "/message").iter().zip(names) {
        assert!(message.starts_with(&format!("cannot read `{name}`: ")), "{message}");
    }
    let deep = &client.published(&client.uri("63.alp")).unwrap()["diagnostics"][0];
    assert!(string(&deep["message"]).contains("include depth limit of 64"));

    client.write("missing.alp", "");
    client.until(|client| (list(&client.published(&uri)?["diagnostics"]).len() == 2).then_some(()));
}

#[test]
fn columns_follow_the_negotiated_encoding_and_only_real_line_ends_count() {
    for (offered, column) in [("utf-8", 16), ("utf-16", 11), ("utf-32", 10), ("ebcdic", 11)] {
        let mut capabilities = full_capabilities();
        capabilities["general"] = json!({"positionEncodings": [offered]});
        let mut client = Client::with(capabilities);
        let uri = client.open("a.alp", ":- p(b).\r\n% \u{c} \u{2028} \u{85}\rp('∀𝒜é'). p(a).\n");
        client.replace(&uri, "p(a)", "p(b)");
        let diagnostics = client.diagnostics(&uri);
        assert_eq!(
            diagnostics[0]["range"]["start"],
            json!({"line": 2, "character": column}),
            "{offered}"
        );
    }
}

/// The edits are sent without a pause, so this also holds the server to their order.
#[test]
fn random_edits_end_in_the_diagnostics_of_a_fresh_open() {
    let pieces = [
        "",
        ".",
        "\n",
        "\r",
        "\r\n",
        "(",
        ")",
        "'",
        "%",
        "/*",
        "*/",
        "not ",
        "X",
        ", ",
        "∀",
        "𝒜",
        "\u{2028}",
        "teaches(c1, n2).",
        ":- teacher(T), not teaches(Y, T).",
        "#fixed teaches/2.",
        "teacher(n9).",
    ];
    let edit = (any::<prop::sample::Index>(), 0..6usize, prop::sample::select(pieces.to_vec()));
    let config = Config {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let client = std::cell::RefCell::new(Client::start());
    let result = TestRunner::new(config).run(
        &prop::collection::vec((edit, any::<bool>()), 1..12),
        |edits| {
            let client = &mut *client.borrow_mut();
            let uri = client.open("a.alp", TEACHERS);
            for ((place, length, piece), pause) in edits {
                let text = client.text(&uri);
                let whole = |at| {
                    let at = text.floor_char_boundary(at);
                    at - usize::from(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
                };
                let start = place.index(text.len() + 1);
                client.edit(&uri, whole(start)..whole(start + length), piece);
                if pause {
                    client.settle(&uri);
                }
            }
            let (edited, text) = (client.diagnostics(&uri), client.text(&uri).to_owned());
            client.close(&uri);
            client.until(|client| client.published(&uri)?.get("version").is_none().then_some(()));
            client.open("a.alp", &text);
            prop_assert_eq!(edited, client.diagnostics(&uri));
            client.close(&uri);
            Ok(())
        },
    );
    result.unwrap();
}
