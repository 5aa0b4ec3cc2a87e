//! Each page's examples, and the texts at the edge of each lint.

use std::path::Path;

use alp_syntax::TextEdit;
use alp_theory::{Diagnostic, Severity};

use super::{PAGES, check};
use crate::{Disk, Memory, Project, Sources, diagnostics};

fn findings(text: &str) -> Vec<Diagnostic> {
    findings_of(&Project::open(Path::new("a.alp"), &Memory::default().with("a.alp", text)).unwrap())
}

fn findings_of(project: &Project) -> Vec<Diagnostic> {
    [diagnostics::faults(project), check(project)].concat()
}

/// Each as its severity's initial, its code and the marked text.
fn marks(text: &str) -> Vec<String> {
    let mark = |found: &Diagnostic| {
        let severity = format!("{:?}", found.severity);
        format!("{} {} {}", &severity[..1], found.code, &text[found.location.span.range()])
    };
    findings(text).iter().map(mark).collect()
}

fn example<'a>(page: &'a str, heading: &str) -> &'a str {
    let section = page.split_once(heading).unwrap().1;
    section.split_once("```prolog\n").unwrap().1.split_once("```").unwrap().0
}

#[test]
fn each_page_shows_its_lint_and_the_fix_gives_its_right_example() {
    let index = include_str!("../../../../docs/lints.md");
    for &(code, page) in PAGES {
        assert!(page.starts_with(&format!("# {code}\n")), "{code}");
        assert!(index.contains(&format!("(lints/{code}.md)")), "{code}");
        let (wrong, right) = (example(page, "## Wrong"), example(page, "## Right"));
        let folder = tempfile::tempdir().unwrap();
        if let Some((_, table)) = page.split_once("```csv ") {
            let (name, rows) = table.split_once("```").unwrap().0.split_once('\n').unwrap();
            std::fs::write(folder.path().join(name), rows).unwrap();
        }
        let findings = |text: &str| {
            std::fs::write(folder.path().join("a.alp"), text).unwrap();
            findings_of(&Project::open(&folder.path().join("a.alp"), &Disk).unwrap())
        };
        let found = findings(wrong);
        assert!(!found.is_empty() && found.iter().all(|one| one.code == code), "{code}: {found:?}");
        assert_eq!(findings(right), [], "{code}");
        match found[0].fixes.first() {
            Some(fix) => assert_eq!(TextEdit::apply_all(&fix.edits, wrong), right, "{code}"),
            None => assert_eq!(code, "never-violated"),
        }
    }
}

#[test]
fn the_examples_raise_no_alarm() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    let mut pending = vec![folder];
    let mut checked = 0;
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "alp") {
            assert_eq!(check(&Project::open(&path, &Disk).unwrap()), [], "{}", path.display());
            checked += 1;
        }
    }
    assert!(checked > 5);
}

#[test]
fn texts_that_are_meant_raise_no_alarm() {
    for text in [
        "staff(ada). staff(X) -> badge(X). :- badge(X), staff(X), X = bob.",
        "employee(ada). employee(X) -> employed(X).",
        "level1(a). level1(X) -> level2(X). :- level2(b).",
        "approved(a). seen(a). seen(X) -> unapproved(X) ; approved(X).",
        "p(a). p(a, b). :- p(X), p(X, _).",
        "owns(ada, car) ; owns(bob, car).",
        "p(x). q(x). p(x) -> q(x).",
        "p(a). p(X) -> exists Y: q(X, Y).",
        "p(a, b). :- p(X, _Other), X = b. ?- p(X, Y).",
        "reach(a). edge(a, b). reach(Y) :- reach(X), edge(X, Y).",
        "defined(q/1). q(a). p(b). q(X) :- p(X).",
        "age(a, 3). age(b, null). :- age(_, A), A \\= unknown, A > 100.",
        "#source a. p(1). #source b. p(1). p(1) @ 2.",
        "n(1). n(X), X < 9 -> n(X + 1).",
        "#fixed person/1. person(a). person(X) -> exists Y: parent(X, Y), person(Y).",
        "teaches(C, A), teaches(C, B) -> A = B.",
        "v(\"1.2.10\"). :- v(A), v(B), A < B.",
        "p(1). :- p(X), X >= 3, X =< 3.",
        "m(a). m(M) -> exists B: p(M, B), forall N: p(N, B) -> N = M.",
        "t(\"09:50\"). t(\"10:05\"). :- t(A), t(B), A < B.",
        "n(1). :- n(X), X = 2000 - 10 - 5 ; n(10-3).",
        "p(a). q(a). r(X) :- p(X), (forall Y: q(Y) -> p(Y) ; Y = X).",
        "p(a). q(a). r(X) :- p(X), (q(X) -> (X = a ; X = b)).",
        "p(a). p(X) -> q(X) ; r(X).",
        "p(sum(1)). p(2). :- p(X), X = sum(_).",
        "p(a). wrap(Y, X) :- p(Y), X = box(Y).",
        "t(1, null). t(2, 5). t(_, A), A \\= null -> A >= 0.",
        "t(1, null). t(2, 5). :- t(_, null). t(_, A) -> A >= 0.",
        "t(1, null). t(2, 5). t(I, A), t(J, A) -> I = J.",
        "#abducible a/1. ?- member(X, [1]), append([], [X], L), length(L, N), between(1, N, Y), dif(X, Y), a(Y).",
        "p(a, 1). p(X, N) -> member(X, [a, b]), between(1, 9, N).",
        "p(a). :- p(A), p(B), dif(A, B).",
        "employee(ada). employee(E) -> exists T: member(E, T).",
        "#relation dif(a, b). p(a, b). p(A, B) -> dif(A, B).",
        "b(1, 5). l(x, 1, 5). b(B, T) -> T = #sum(A: l(_, B, A)), #count(l(_, B, _)) > 0.",
        "#relation t(a, b). t(1, x). #type t: a integer. #unique t: a. #required t: b. #relation u(c). #references t: b -> u: c.",
        "p(a). p(X) -> #matches(#lower(X), \"[a-z]+\"), #length(X) / 2 < 9.",
        "o(\"2031-03-01\"). :- o(A), o(B), #days(A, B) > 3, A < #add_days(B, 9).",
        "table(a). :- table(b).",
        "p(a). p(X) -> exists Y: matches(X, Y). #no_retract matches/2.",
        "abducible_predicate(v). :- abducible(w(_)). :- v(X), w(X).",
    ] {
        assert_eq!(marks(text), [""; 0], "{text}");
    }
}

#[test]
fn mistakes_are_found_once_each() {
    for (text, expected) in [
        ("teacher(a). p(a). p(X) -> techer(X).", "W unknown-predicate techer"),
        ("teacher(a). #fixed teachre/1.", "W unknown-predicate teachre"),
        ("teacher(a). techer(b). :- teacher(c).", "I unknown-predicate techer"),
        ("#abducible a/0. :- a, gone.", "I unknown-predicate gone"),
        (
            "#abducible insert/1. fact(X) :- db(X) ; insert(X). db(room(a)). :- fact(rooom(a)).",
            "W unknown-predicate rooom",
        ),
        ("p(a, b). p(c). :- p(X, X).", "W wrong-arity p"),
        ("p(a). q(a). :- p(Teacher), q(Techer).", "I singleton-variable Techer"),
        ("p(a). :- p(X), not p(Y), X = a.", "W floundering not p(Y)"),
        ("p(a, b). p(X, Y), p(X, Z) -> Y = Z, X \\= y.", "W lowercase-variable y"),
        ("p(a). q(a). q(X) :- p(X). ?- q(X).", "I rule-for-constraint q(X)"),
        ("age(a, 3). age(b, old). :- age(_, A), A > 100.", "I mixed-comparison A > 100"),
        ("age(a, 3). :- age(_, \"3\").", "W mixed-comparison age(_, \"3\")"),
        ("zip(a, \"02134\"). :- zip(_, Z), Z = 2134.", "W mixed-comparison Z = 2134"),
        ("p(1). :- p(X), X > 5, X < 3.", "W never-violated :- p(X), X > 5, X < 3."),
        ("p(a). p(X) -> p(X).", "W never-violated p(X) -> p(X)."),
        ("p(a, b). p(X, _) -> p(X, _).", "W never-violated p(X, _) -> p(X, _)."),
        ("p(a). :- p(X), banned(X).", "I never-violated :- p(X), banned(X)."),
        ("p(a). #fixed ledger/2.", "W unknown-predicate ledger"),
        ("p(a, b). #fixed p.", "W wrong-arity p"),
        ("p(a). p(X) -> number(X).", "W unknown-predicate number"),
        ("p(a). :- p(X), length(X) > 3.", "W unknown-function length"),
        ("p(a). :- p(X), L = size(X), L > 3.", "W unknown-function size"),
        ("p(a, 1). p(X, N) -> N = weight(X).", "W unknown-function weight"),
        ("p(a). q(a). p(X) -> q(lower(X)).", "W unknown-function lower"),
        ("p(2). root(R) :- p(X), R is sqrt(X).", "W unknown-function sqrt"),
        ("p(\"12 kg\"). v(X) :- p(X). :- v(X), X * 2 > 9.", "W text-arithmetic X * 2 > 9"),
        ("p(3). p(many). :- p(X), X * 2 > 9.", "I text-arithmetic X * 2 > 9"),
        ("born(ada, 2001 - 05 - 17).", "W unquoted-date 2001 - 05 - 17"),
        ("born(ada, 17-5-2001).", "W unquoted-date 17-5-2001"),
        ("phone(ada, 555-0100).", "W unquoted-date 555-0100"),
        ("t(\"11:30 AM\"). t(\"01:30 PM\"). :- t(A), t(B), A < B.", "W date-order A < B"),
        ("t(\"2024-9-1\"). :- t(A), A < \"2024-10-01\".", "W date-order A < \"2024-10-01\""),
        ("t(null). t(open). t(S) -> S in [open, done].", "W empty-cell S"),
        ("p(a). q(a). r(X) :- p(X), (q(X) -> X = a).", "I if-then-else q(X) -> X = a"),
        ("p(a). :- p(X), #length(lower(X)) > 3.", "W unknown-function lower"),
        ("p(a). :- p(X), X = #lower(Y), Y \\= b.", "W unsafe-constraint #lower(Y)"),
        ("p(a). :- p(X), not #matches(Y, X).", "W floundering not #matches(Y, X)"),
        ("q(a, 1). :- #count(q(C, _)) > 3, C \\= a.", "W unsafe-constraint #count(q(C, _))"),
        ("p(a, b). p(X, L) -> member(X, L).", "I unknown-predicate member"),
        ("p(\"12 kg\"). :- #sum(W: p(W)) > 9.", "W text-arithmetic W"),
        ("p(3). p(many). :- #sum(W: p(W)) > 9.", "I text-arithmetic W"),
        ("p(\"12 kg\"). :- p(W), W / 2 > 9.", "W text-arithmetic W / 2"),
        ("n(a). n(X) -> n(#concat(X, a)).", "I chaining-values n(X) -> n(#concat(X, a))."),
        ("p(a). :- consult(other).", "W prolog-directive :- consult(other)."),
        ("n(1). n(X) -> n(X + 1).", "I chaining-values n(X) -> n(X + 1)."),
        (
            "e(a, d). e(_, D) -> d(D, _). d(_, M) -> p(M). p(M) -> e(M, c). e(M, _) -> d(M, _).",
            "I chaining-values e(M, _) -> d(M, _).",
        ),
    ] {
        assert_eq!(marks(text), [expected], "{text}");
    }
}

#[test]
fn a_rule_becomes_a_constraint_with_the_same_body() {
    let text = "p(a, a). q(b).\nq(X) ← exists Y: p(X, Y) % why\n.";
    let fixed = TextEdit::apply_all(&findings(text)[0].fixes[0].edits, text);
    assert_eq!(fixed, "p(a, a). q(b).\n(exists Y: p(X, Y) % why\n) → q(X).");
}

#[test]
fn a_slip_in_a_column_a_criterion_or_an_arity_has_a_fix() {
    for (wrong, right) in [
        (":- f{cod: a}.", Some(":- f{code: a}.")),
        ("#key f: gaet.", Some("#key f: gate.")),
        ("#prefer trsut.", Some("#prefer trust.")),
        ("#fixed f/3.", Some("#fixed f/2.")),
        ("#fixed f.", Some("#fixed f/2.")),
        ("#no_insert f(_, _, _).", Some("#no_insert f/2.")),
        ("#key f: colour.", None),
        (":- f{gate: a, gate: b}.", None),
    ] {
        let declared = |text| format!("#relation f(code, gate). {text}");
        let found = findings(&declared(wrong));
        let fixed =
            found[0].fixes.first().map(|it| TextEdit::apply_all(&it.edits, &declared(wrong)));
        assert_eq!(fixed, right.map(declared));
    }
}

#[test]
fn no_fix_for_an_unbound_input_breaks_the_text_or_leaves_it_unbound() {
    let titles = |text| {
        let fixes = findings(text).into_iter().flat_map(|found| found.fixes);
        fixes.map(|fix| fix.title).collect::<Vec<_>>()
    };
    assert_eq!(titles("p(a). :- p(X), X = #lower(Y)."), [""; 0]);
    assert_eq!(titles("p(a). :- p(X), not #matches(Y, a), X = b."), ["Guard with `dom(Y)`"]);
}

#[test]
fn a_comment_silences_its_statement_only() {
    let text = "p(a, b).\n% alp: allow(wrong-arity, singleton-variable)\n:- p(a,\n A).\n\
                :- p(a, B). % alp: allow(singleton-variable)\n\
                :- p(a, C). % alp: allow(duplicate-fact)\n:- p(a, D).";
    assert_eq!(marks(text), ["H singleton-variable C", "H singleton-variable D"]);
    assert_eq!(marks(&format!("{text}\n% alp: allow-file(singleton-variable)")), [""; 0]);
}

#[test]
fn an_outline_has_the_findings_that_need_no_facts() {
    let files = Memory::default().with("a.alp", "room(a). room(a). :- room(X), rooom(X).");
    let sources = Sources::read(Path::new("a.alp"), &files).unwrap();
    let codes = |project| check(&project).iter().map(|found| found.code).collect::<Vec<_>>();
    assert_eq!(codes(Project::outline(sources.clone(), &files)), ["unknown-predicate"]);
    assert_eq!(codes(Project::new(sources, &files)), ["duplicate-fact", "unknown-predicate"]);
}

#[test]
fn findings_are_capped_and_style_is_no_warning() {
    let found = findings(&"p(a).\n".repeat(1000));
    assert_eq!(found.len(), super::MOST_FINDINGS);
    assert!(found.iter().all(|one| one.severity == Severity::Hint));
}
