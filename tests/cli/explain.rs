//! `alp show`, and the reason given when no repair exists.

use insta::assert_snapshot;

use crate::folder::Folder;

/// The models, without their numbers and in a fixed order.
fn models(text: &str) -> Vec<String> {
    let run = Folder::with(text).run("alp show models a.alp").exits(0);
    let lines = run.stdout.lines().filter_map(|line| line.strip_prefix('M')?.split_once(" = "));
    let mut models: Vec<String> = lines.map(|(_, model)| model.to_owned()).collect();
    models.sort();
    models
}

/// The lines that are marked as unable to hold together.
fn core(text: &str) -> Vec<u64> {
    let answer = Folder::with(text).run("alp repair a.alp --format json").exits(1).json();
    let diagnostics = answer["diagnostics"].as_array().unwrap();
    assert!(
        diagnostics.iter().all(|it| it["help"].as_str().unwrap().starts_with("each")),
        "{answer}"
    );
    let mut lines: Vec<u64> = diagnostics.iter().map(|it| it["line"].as_u64().unwrap()).collect();
    lines.sort();
    lines
}

#[test]
fn the_models_of_example_6() {
    assert_eq!(
        models("p(a). p(b). q(a). q(c). forall X: p(X) -> q(X)."),
        [
            "{p(a):t, p(b):t, p(c):f, q(a):t, q(b):⊤, q(c):t}",
            "{p(a):t, p(b):⊤, p(c):f, q(a):t, q(b):f, q(c):t}"
        ]
    );
}

#[test]
fn the_models_of_example_7() {
    assert_eq!(models("p. r. p -> q."), ["{p:t, q:⊤, r:t}", "{p:⊤, q:f, r:t}"]);
}

#[test]
fn a_model_combines_all_conflicts() {
    assert_eq!(models("a. b. c. :- a, b. :- c."), ["{a:t, b:⊤, c:⊤}", "{a:⊤, b:t, c:⊤}"]);
    assert_eq!(models("a. b -> a."), ["{a:t, b:f}"]);
}

#[test]
fn a_model_lists_every_atom_of_a_small_base() {
    assert_eq!(models("e(a, b)."), ["{e(a, a):f, e(a, b):t, e(b, a):f, e(b, b):f}"]);
    assert_eq!(models("e(a, b, c)."), ["{e(a, b, c):t}"]);
    let wide = format!("e(a{})", ", a".repeat(100_000));
    assert!(models(&format!("{wide}.")) == [format!("{{{wide}:t}}")]);
}

#[test]
fn a_change_may_be_forced_by_another_change() {
    let folder = Folder::with(
        "#fixed staff/1.\nstaff(ada). guest(ada). staff(bob). guest(bob).\n\
         badged: staff(X) -> badge(X).\nexclusive: :- badge(X), guest(X).\n",
    );
    assert_snapshot!(folder.transcript(&["alp show derivation a.alp"]));
}

#[test]
fn the_denials_and_the_derivation_of_example_9() {
    assert_snapshot!(Folder::new().transcript(&[
        "alp show denials examples/teachers.alp",
        "alp show derivation examples/teachers.alp --option 2",
        "alp show models examples/teachers.alp --limit 2",
    ]));
}

#[test]
fn the_meta_theory_runs_and_gives_the_same_count() {
    let run = Folder::new()
        .run("alp show meta examples/teachers.alp > meta.alp && alp repair meta.alp --format json");
    assert_eq!(run.exits(0).json()["count"], "4");
    let run = Folder::new().run("alp show meta examples/teachers.alp --prefer inclusion");
    assert!(run.stdout.contains("#prefer inclusion"), "{run:?}");
}

#[test]
fn the_core_leaves_out_what_plays_no_part() {
    let text = "#fixed p/1.\n#no_insert q/1.\n#fixed r/1.\np(a).\np(b).\nr(a).\nq(b).\n\
                p(X) -> q(X).\nr(X) -> s(X).\n";
    assert_eq!(core(text), [2, 4, 8]);
    assert_eq!(core("must: a.\nb -> c.\na -> d.\n:- d.\n"), [1, 3, 4]);
    assert_eq!(
        core("#no_retract r/2.\nr(k, a).\nr(j, a).\nr(k, b).\nr(K, A), r(K, B) -> A = B.\n"),
        [2, 4, 5]
    );
    assert_eq!(core("#abducible a/0.\n#abducible b/0.\nmust: a.\nalso: b.\n:- a.\n"), [3, 5]);
}

#[test]
fn the_core_is_one_excerpt() {
    let folder = Folder::with("#fixed p/1.\n#no_insert q/1.\np(a).\nlinked: p(X) -> q(X).\n");
    assert_snapshot!(folder.transcript(&["alp repair a.alp"]));
}
