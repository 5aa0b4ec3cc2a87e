//! Snapshots of the text for people.

use insta::assert_snapshot;

use crate::folder::Folder;

#[test]
fn repairs_and_answers() {
    assert_snapshot!(Folder::new().transcript(&[
        "alp repair examples/teachers.alp",
        "alp repair examples/gates.alp --prefer inclusion --limit 2",
        "alp query examples/managers.alp",
        "alp query examples/teachers.alp -q 'teaches(Course, n3)'",
        "alp repair examples/circuit.alp",
        "alp query examples/planning.alp -q 'holds(hot, 3)'",
        "alp query examples/planning.alp -q 'holds(tea, 2)'",
    ]));
}

#[test]
fn many_conflicts_open_with_a_summary() {
    let keys: String = (0..1200).map(|key| format!("r({key}, a). r({key}, b).\n")).collect();
    let folder = Folder::with(format!(
        "key: r(K, A), r(K, B) -> A = B.\np(X) -> q(X).\np(1). p(2).\n{keys}"
    ));
    assert_snapshot!(folder.transcript(&["alp repair a.alp | head -n 9"]));
}

#[test]
fn diagnostics_have_excerpts() {
    let folder =
        Folder::with("teacher(ada).\nteaches(c1, ada).\n:- teacher(T), not teaches(Y, T).\n");
    folder.write("broken.alp", "p(a)\rq(b).\r");
    folder.write("fine.alp", "p(a).\n");
    assert_snapshot!(folder.transcript(&[
        "alp check a.alp",
        "alp repair a.alp",
        "alp repair broken.alp",
        "alp check examples/teachers.alp",
        "alp check fine.alp",
        "alp repair fine.alp",
    ]));
}

#[test]
fn bad_input_names_its_cause() {
    assert_snapshot!(Folder::with("p(a).").transcript(&[
        "alp repair missing.alp",
        "alp repair a.alp --prefer none",
        "alp query a.alp",
        "alp query a.alp -q 'p(X'",
        "alp show models examples/queens.alp",
        "alp show derivation examples/teachers.alp --conflict 2",
        "alp show derivation examples/teachers.alp --option 5",
        "mkdir empty; alp check empty",
    ]));
}

#[test]
fn a_query_warns_of_what_nothing_defines() {
    let rules = "list([a]).\nhas(X) :- list(L), holder(X, L).\nidle :- unused.\n";
    let folder = Folder::with(rules);
    folder.write("theory.alp", format!("{rules}#abducible rain/0.\n"));
    assert_snapshot!(folder.transcript(&[
        "alp query a.alp -q 'has(X)'",
        "alp query a.alp -q 'lists(X)'",
        "alp query a.alp -q 'list(X, Y)'",
        "alp query theory.alp -q 'has(X)'",
    ]));
    let run = folder.run("alp query a.alp -q 'has(X)'").exits(0);
    assert_eq!(run.stdout, "?- has(X).\n  no\n");
    let answer = folder.run("alp query a.alp -q 'has(X)' --format json").exits(0).json();
    assert_eq!(answer["diagnostics"][0]["code"], "unknown-predicate");
}

#[test]
fn a_query_does_not_warn_of_what_is_empty_on_purpose() {
    for text in [
        "defined(q/1).",
        "#relation q(name).",
        "p(a). p(X) -> q(X).",
        "#abducible q/1.",
        "#abducible rain/0. defined(q/1).",
        "q(X) :- dom(X).",
    ] {
        let run = Folder::with(text).run("alp query a.alp -q 'q(X)'").exits(0);
        assert_eq!(run.stderr, "", "{text}");
    }
}

#[test]
fn an_invented_constant_is_explained_once() {
    let teachers: String =
        (0..100).map(|n| format!("teacher(n{n}). teaches(c{}, n{n}).\n", n / 2)).collect();
    let folder = Folder::with(format!(
        "#prefer cardinality. #fixed teacher/1.\n{teachers}\
         teaches(C, A), teaches(C, B) -> A = B. teacher(T) -> teaches(_, T).\n"
    ));
    let listed = folder.run("alp repair a.alp").exits(0).stdout;
    assert!(listed.contains("insert  teaches(new1, "), "{listed:.2000}");
    assert_eq!(listed.matches("invented values that occur nowhere in the data").count(), 1);
    let written = folder.run("alp repair a.alp --pick first --in-place").exits(0).stdout;
    assert!(written.contains("placeholders to fill in: new"), "{written}");
}

#[test]
fn colour_is_for_terminals_unless_forced() {
    let folder = Folder::new();
    for command in ["alp repair examples/teachers.alp", "alp check examples/teachers.alp"] {
        assert!(!folder.run(command).stdout.contains('\x1b'));
        assert!(folder.run(&format!("CLICOLOR_FORCE=1 {command}")).stdout.contains('\x1b'));
        folder.run(&format!("CLICOLOR_FORCE=1 {command} --format json")).json();
    }
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    let folder = Folder::new();
    for command in ["", "check", "repair", "query", "show", "fmt", "completions"] {
        assert!(
            folder
                .run(&format!("alp {command} --help"))
                .exits(0)
                .stdout
                .contains("Examples:\n  alp ")
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(folder.run(&format!("alp completions {shell}")).exits(0).stdout.contains("prefer"));
    }
    assert!(folder.run("alp").exits(2).stderr.contains("Usage"));
}
