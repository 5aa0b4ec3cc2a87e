//! Each fix of a mistake is applied, and the file must then give the answer that was meant.

use alp::{Options, Project, Severity, Status};
use alp_syntax::TextEdit;

/// The result after each fix of the first diagnostic with this code. `table` is `t.csv`.
#[track_caller]
fn follow(code: &str, text: &str, table: &str, expected: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), table).unwrap();
    let open = |text: &str| {
        std::fs::write(folder.path().join("a.alp"), text).unwrap();
        Project::open(folder.path().join("a.alp")).unwrap()
    };
    let found = open(text).check_in_detail(&Options::default());
    let fixes =
        &found.iter().find(|it| it.code == code).unwrap_or_else(|| panic!("{found:?}")).fixes;
    let results = fixes.iter().map(|fix| {
        let fixed = TextEdit::apply_all(&fix.edits, text);
        let project = open(&fixed);
        let warnings =
            project.warnings_in_detail().iter().filter(|it| it.severity <= Severity::Warning);
        match warnings.count() {
            0 => result(&project),
            _ if project.warnings_in_detail().iter().all(|it| it.code == code) => {
                "more to fix".into()
            }
            _ => panic!("{fixed}\n{:?}", project.warnings_in_detail()),
        }
    });
    assert_eq!(results.collect::<Vec<_>>(), expected, "{text}");
}

/// The answers to the queries, or if there are none, the options of each conflict.
fn result(project: &Project) -> String {
    let join = |mut parts: Vec<String>, separator| {
        parts.sort();
        parts.join(separator)
    };
    let Ok(queries) = project.queries(&Options::default()) else {
        let repairs = project.repair(&Options::default()).unwrap();
        let option = |it: &alp::Changes| {
            let inserted = it.insert.iter().map(|atom| format!("+{atom}"));
            join(it.retract.iter().map(|atom| format!("-{atom}")).chain(inserted).collect(), " ")
        };
        let conflict = |it: &alp::Conflict| join(it.options.iter().map(option).collect(), " | ");
        return match repairs.status() {
            Status::Repairable => join(repairs.conflicts().iter().map(conflict).collect(), " & "),
            other => format!("{other:?}"),
        };
    };
    let answer = |it: &alp::Answer| {
        let values = it.bindings.iter().map(|(_, value)| value.clone());
        let assumed = it.changes.assume.iter().map(|atom| format!("if {atom}"));
        format!("({})", values.chain(assumed).collect::<Vec<_>>().join(" "))
    };
    let query = |it: &alp::Answers| {
        assert!(it.is_complete, "{it:?}");
        if it.answers.is_empty() {
            "no".into()
        } else {
            join(it.answers.iter().map(answer).collect(), "")
        }
    };
    queries.iter().map(query).collect::<Vec<_>>().join(", ")
}

#[test]
fn an_if_then_else_gives_prologs_answers() {
    let fee =
        "fee(A, F) :- (A < 12 -> F = 0 ; F = 9). ?- fee(4, F). ?- fee(30, 9). ?- fee(30, 777).";
    follow("if-then-else", fee, "", &["(0), (), no", "(0)(9), (), ()"]);
    let sign = "n(-2). n(0). n(5).\nsign(X, S) :- n(X), ( X < 0 -> S = minus % low\n ; X = 0 -> S = zero ; S = plus ).
        ?- sign(X, S).";
    follow("if-then-else", sign, "", &["(-2 minus)(0 zero)(5 plus)"]);
    let lookup = "t(a, 1). k(a). k(b). get(K, V) :- k(K), (t(K, V) -> true ; V = none ; false). ?- get(K, V).";
    follow("if-then-else", lookup, "", &["(a 1)(b none)"]);
    let local =
        "t(a, 1). k(a). k(b). ?- k(K), (t(K, _N), _N > 0 -> R = yes ; _N = 0, R = no ; false).";
    follow("if-then-else", local, "", &["(a yes)(b no)"]);
    let without_else = "k(a). k(b). t(a). r(K) :- k(K), (t(K) -> true). ?- r(K).";
    follow("if-then-else", without_else, "", &["(a)"]);
}

#[test]
fn what_prolog_and_answer_sets_say_keeps_its_meaning() {
    let late = "#abducible late/1. #abducible snow/1. late(X) :- snow(X). ?- late(bus).";
    follow("rule-for-abducible", late, "", &["(if late_anyway(bus))(if snow(bus))"]);
    let drink = "tea :- not coffee. coffee :- not tea. ?- tea. ?- coffee. ?- tea, coffee.";
    follow("recursion-through-negation", drink, "", &["(if not_coffee), (), no"]);
    let sides =
        "n(1). in(X) :- n(X), not out(X). out(X) :- n(X), not in(X). ?- in(1). ?- in(1), out(1).";
    follow("recursion-through-negation", sides, "", &["(if not_out(1)), no"]);
    follow("syntax", ":- dynamic item/1.\nitem(a). ?- item(X).", "", &["(a)"]);
    follow("prolog-directive", ":- use_module(library(lists)). item(a). ?- item(X).", "", &["(a)"]);
    follow("syntax", "lit(hall). -lit(hall).", "", &["-lit(hall) | -neg_lit(hall)"]);
    follow("syntax", "abducibles a/0, b/0. ?- a, b.", "", &["(if a if b)"]);
    follow("fact-with-variable", "like(X, X). ?- like(a, a).", "", &["()", "more to fix"]);
}

#[test]
fn a_date_keeps_its_digits() {
    let born = "born(ada, 2001-05-17). born(bob, 1999-12-01). ?- born(_, D).";
    follow("unquoted-date", born, "", &["more to fix", "(\"1999-12-01\")(\"2001-05-17\")"]);
}

#[test]
fn a_row_with_an_empty_cell_stays() {
    let load = |rest: &str| format!("#load t from \"t.csv\". {rest}");
    let ages = "id,age\n1,34\n2,\n3,-4\n";
    follow("empty-cell", &load("t{age: A} -> A >= 0."), ages, &["-t(3, -4)"]);
    follow("empty-cell", &load("not t(_, A) ; A in 0..120."), ages, &["-t(3, -4)"]);
    follow(
        "empty-cell",
        &load("t{parent: P} -> t{id: P}."),
        "id,parent\n1,\n2,1\n",
        &["Consistent"],
    );
    let badges = "id,badge\n1,b7\n2,\n3,\n4,b7\n";
    for key in ["#fd t: badge -> id.", "t(I, B), t(J, B) -> I = J."] {
        follow("empty-cell", &load(key), badges, &["-t(1, b7) | -t(4, b7)"]);
    }
}

#[test]
fn a_variable_gets_the_range_of_its_column() {
    let school = "student(ann). course(ai). course(db). enrolled(ann, ai). #no_retract student/1.
        #fixed course/1. lacks(S, C) :- student(S), not enrolled(S, C). :- lacks(_, _). #no_retract enrolled/2.";
    let nonsense = "+enrolled(ann, ann) & +enrolled(ann, db)";
    follow("floundering", school, "", &["+enrolled(ann, db)", "Consistent", nonsense]);
}

#[test]
fn a_directive_finds_its_table() {
    let text = "#load t from \"t.csv\". #fixed t. sale(zz). sale(R) -> t{code: R}.";
    follow("wrong-arity", text, "code,name\nn,north\n", &["-sale(zz)"]);
}
