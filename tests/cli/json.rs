//! The JSON of each command, and the exit status that goes with it.

use serde_json::{Value, json};

use crate::folder::Folder;

const UNREPAIRABLE: &str = "#fixed p/1. #fixed q/1. p(a). p(X) -> q(X). ?- p(X).";

fn repair(text: &str, flags: &str, status: i32) -> Value {
    Folder::with(text).run(&format!("alp repair a.alp --format json {flags}")).exits(status).json()
}

#[test]
fn a_consistent_database_has_one_repair_and_no_groups() {
    let expected = json!({"status": "consistent", "complete": true, "count": "1", "groups": [], "diagnostics": []});
    assert_eq!(repair("p(a). q(a). p(X) -> q(X).", "", 0), expected);
}

#[test]
fn an_option_has_four_lists_of_alp_text() {
    let answer = repair("#include \"examples/teachers.alp\".", "--prefer cardinality", 0);
    assert_eq!(
        (&answer["status"], &answer["count"], &answer["complete"]),
        (&json!("repairable"), &json!("4"), &json!(true))
    );
    let options = answer["groups"][0]["options"].as_array().unwrap();
    let invented = json!({
        "insert": ["teaches(C, n3)"], "retract": ["teaches(c2, n3)"], "assume": [],
        "where": ["C \\= c1", "C \\= c2"],
    });
    assert!(options.contains(&invented), "{answer}");
}

#[test]
fn independent_conflicts_are_counted_and_not_multiplied_out() {
    let facts: String = (0..200).map(|key| format!("r({key}, a). r({key}, b).\n")).collect();
    let answer = repair(&format!("r(K, A), r(K, B) -> A = B.\n{facts}"), "", 0);
    assert_eq!(answer["groups"].as_array().unwrap().len(), 200);
    assert_eq!(answer["count"], (alp_solver::BigUint::from(1u8) << 200u32).to_string());
}

#[test]
fn the_limit_shortens_the_list_and_not_the_count() {
    let facts: String = (0..30).map(|value| format!("r(k, {value}).\n")).collect();
    let text = format!("r(K, A), r(K, B) -> A = B.\n{facts}");
    for (flags, listed) in [("", 20), ("--limit 2", 2), ("--limit 0", 30)] {
        let answer = repair(&text, flags, 0);
        let group = &answer["groups"][0];
        assert_eq!(group["options"].as_array().unwrap().len(), listed);
        assert_eq!((&answer["count"], &group["count"]), (&json!("30"), &json!("30")));
        assert_eq!(
            (&answer["complete"], &group["complete"]),
            (&json!(listed == 30), &json!(listed == 30))
        );
    }
}

#[test]
fn awkward_symbols_stay_text() {
    let answer = repair("p(\"a \\\"b\\\" \\\\ 東京\\n\"). :- p(_).", "", 0);
    let retracted = answer["groups"][0]["options"][0]["retract"][0].as_str().unwrap();
    let again = format!("p(\"a \\\"b\\\" \\\\ 東京\\n\"). must: {retracted}.");
    assert_eq!(repair(&again, "", 0)["status"], "consistent");
}

#[test]
fn no_repair_is_status_1_with_its_reason() {
    let answer = repair(UNREPAIRABLE, "", 1);
    assert_eq!((&answer["status"], &answer["count"]), (&json!("unrepairable"), &json!("0")));
    assert_eq!(answer["diagnostics"][0]["code"], "unrepairable");
    let answer = Folder::with(UNREPAIRABLE).run("alp query a.alp --format json").exits(1).json();
    assert_eq!(answer["status"], "unrepairable");
}

#[test]
fn floundering_is_status_2_and_never_no_repair() {
    let answer = repair("p(a).\n:- not p(X).", "", 2);
    assert_eq!((&answer["status"], &answer["count"]), (&json!("floundered"), &Value::Null));
    let diagnostics = answer["diagnostics"].as_array().unwrap();
    assert_eq!(diagnostics.len(), 1, "{answer}");
    assert_eq!((&diagnostics[0]["line"], &diagnostics[0]["column"]), (&json!(2), &json!(4)));
}

#[test]
fn a_floundering_warning_does_not_prevent_a_solve() {
    let answer = repair("#fixed q/1. :- q(a), not p(X).", "", 0);
    assert_eq!(
        (&answer["status"], &answer["diagnostics"][0]["code"]),
        (&json!("consistent"), &json!("floundering"))
    );
}

#[test]
fn bad_input_of_any_kind_is_json_with_status_2() {
    let folder = Folder::with("p(a). ?- p(X).");
    folder.write("broken.alp", "p(a");
    for (command, list) in [("repair", "groups"), ("query", "queries")] {
        for arguments in [
            "missing.alp",
            "broken.alp",
            "examples",
            "a.alp --prefer none",
            "a.alp --prefer best",
            "a.alp --limit many",
            "a.alp --timeout -1",
            "a.alp --what",
            "",
        ] {
            let answer =
                folder.run(&format!("alp {command} {arguments} --format=json")).exits(2).json();
            assert_eq!((&answer["status"], &answer[list]), (&json!("invalid"), &json!([])));
            assert!(
                answer["message"].is_string() || answer["diagnostics"][0].is_object(),
                "{answer}"
            );
        }
    }
    for arguments in ["missing.alp", "--what a.alp", ""] {
        let answer = folder.run(&format!("alp check {arguments} --format json")).exits(2).json();
        assert!(answer["diagnostics"] == json!([]) && answer["message"].is_string(), "{answer}");
    }
}

#[test]
fn a_query_in_a_database_gives_certainty_and_share() {
    let folder = Folder::with("p(a). p(b). q(a).\np(X) -> q(X).\n?- p(X).");
    let answer = folder.run("alp query a.alp --format json").exits(0).json();
    let expected = json!([{"query": "p(X)", "complete": true, "answers": [
        {"bindings": {"X": "a"}, "holds": "certain", "share": 1.0},
        {"bindings": {"X": "b"}, "holds": "possible", "share": 0.5},
    ]}]);
    assert_eq!(answer["queries"], expected);
    for formula in ["q(c)", "q(c).", "?- q(c)."] {
        let answer =
            folder.run(&format!("alp query a.alp -q '{formula}' --format json")).exits(0).json();
        assert_eq!(answer["queries"], json!([{"query": "q(c)", "complete": true, "answers": []}]));
    }
}

#[test]
fn a_certain_answer_is_not_lost_in_one_that_shows_an_invented_value() {
    let folder = Folder::with("s(c, b). s(A, b) -> exists B: s(B, A). ?- X = a ; s(Y, _).");
    let answer = folder.run("alp query a.alp --prefer trust --format json").exits(3).json();
    let answers = answer["queries"][0]["answers"].as_array().unwrap();
    for (variable, value) in [("X", "a"), ("Y", "c")] {
        let found = answers.iter().find(|it| it["bindings"][variable] == value);
        assert_eq!(found.map(|it| &it["holds"]), Some(&json!("certain")), "{answer}");
    }
}

#[test]
fn an_answer_that_is_certain_for_some_of_its_values_is_not_called_possible() {
    // It is certain for every `X` but `c`.
    let folder = Folder::with("must: exists Y: s(c, Y). ?- not s(X, a).");
    let answer = folder.run("alp query a.alp --format json").exits(3).json();
    let query = &answer["queries"][0];
    assert_eq!((&query["complete"], &query["answers"]), (&json!(false), &json!([])), "{answer}");
}

#[test]
fn a_query_on_the_command_line_cannot_add_statements() {
    let answer =
        Folder::with("p(a).").run("alp query a.alp -q 'p(X). p(b)' --format json").exits(2).json();
    assert_eq!(answer["status"], "invalid");
}

#[test]
fn a_query_in_a_theory_gives_what_must_be_assumed() {
    let folder = Folder::with("#abducible rained/1. wet(lawn) :- rained(today).");
    let answer = folder.run("alp query a.alp -q 'wet(X)' --format json").exits(0).json();
    let expected = json!([{"bindings": {"X": "lawn"}, "insert": [], "retract": [], "assume": ["rained(today)"], "where": []}]);
    assert_eq!(answer["queries"][0]["answers"], expected);
    let answer = folder.run("alp query a.alp -q 'wet(shed)' --format json").exits(0).json();
    assert_eq!(answer["queries"][0]["answers"], json!([]));
}

#[test]
fn check_counts_lines_and_characters_from_1() {
    let folder = Folder::with("q(a).\r\np('é'). :- p(X), not q(X).");
    let report = folder.run("alp check a.alp --format json").exits(1).json();
    let found = &report["diagnostics"][0];
    let fields = ["file", "line", "column", "severity", "code"].map(|field| &found[field]);
    assert_eq!(json!(fields), json!(["a.alp", 2, 1, "warning", "violation"]));
    assert_eq!(
        (&found["related"][0]["line"], &found["related"][0]["column"]),
        (&json!(2), &json!(9))
    );
}

#[test]
fn check_searches_folders_and_reports_an_included_file_once() {
    let folder = Folder::new();
    folder.write("set/one.alp", "#include \"deep/two.alp\".");
    folder.write("set/deep/two.alp", "p(a");
    folder.write("set/.hidden/three.alp", "p(a");
    folder.write("set/notes.txt", "p(a");
    let report = folder.run("alp check set set/one.alp --format json").exits(1).json();
    assert_eq!((&report["files"], report["diagnostics"].as_array().unwrap().len()), (&json!(2), 1));
    assert_eq!(report["diagnostics"][0]["file"], "set/deep/two.alp");
}

#[test]
fn a_style_lint_does_not_fail_a_check() {
    let report = Folder::with("p(a). p(a).").run("alp check a.alp --format json").exits(0).json();
    assert_eq!(report["diagnostics"].as_array().unwrap().len(), 1);
}

#[test]
fn an_answer_that_holds_for_only_some_values_of_an_option_has_no_share() {
    for condition in ["X in 1..1000", "X > 0"] {
        let folder = Folder::with(format!("c: exists X: p(X), {condition}. ?- p(1). ?- not p(1)."));
        let found = folder.run("alp query a.alp --format json").exits(0).json();
        for index in 0..2 {
            let answer = &found["queries"][index]["answers"][0];
            assert_eq!((&answer["holds"], &answer["share"]), (&json!("possible"), &Value::Null));
        }
    }
}

#[test]
fn overlapping_answers_of_a_variable_without_a_range_are_withheld() {
    let folder = Folder::with("p(a). p(b). p(X), p(Y) -> X = Y. ?- not p(X).");
    let query = &folder.run("alp query a.alp --format json").exits(3).json()["queries"][0];
    assert_eq!((&query["complete"], &query["answers"]), (&json!(false), &json!([])));
}
