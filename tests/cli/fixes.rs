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

#[test]
fn a_function_gets_its_mark() {
    for (call, value) in [
        ("lower(X)", "\" ab \""),
        ("ucase(trim(X))", "\"AB\""),
        ("length(X)", "4"),
        ("concat(a, N, b)", "\"a2.5b\""),
        ("substring(X, 3, 1)", "b"),
        ("replace(X, \"[ A]\", \"\")", "b"),
        ("distance(X, b)", "3"),
        ("round(N)", "3"),
        ("(round((N)))", "3"),
        ("days(D, \"2031-03-04\")", "3"),
        ("seconds(D, D)", "0"),
        ("add_days(D, 1)", "\"2031-03-02\""),
    ] {
        let text =
            format!("t(1, \" Ab \", 2.5, \"2031-03-01\"). :- t(_, X, N, D), {call} = {value}.");
        follow("unknown-function", &text, "", &["-t(1, \" Ab \", 2.5, \"2031-03-01\")"]);
    }
    let twins = "u(\"Al\"). u(al). u(bo). :- u(A), u(B), A \\= B, lower(A) = lower(B).";
    follow("unknown-function", twins, "", &["-u(\"Al\") | -u(al)"]);
    follow("unknown-function", "u(\"a.b\"). :- u(A), replace(A, \".\", \"\") = ab.", "", &[]);
    follow("arithmetic", "u(abc). ?- u(A), N = length(A) + 1.", "", &["(abc 4)"]);
    follow("unknown-function", "u([a]). :- u(L), length(L) > 3.", "", &[]);
    let zip = "z(a1). z(bb). z(Z) -> matches(Z, \"[a-z][0-9]\").";
    follow("unknown-predicate", zip, "", &["-z(bb)"]);
}

#[test]
fn a_sum_or_a_maximum_is_computed() {
    let lines = |query: &str| format!("l(a, 2). l(b, 2). l(c, 5). {query}");
    follow("unknown-function", &lines("?- T = sum(A, l(_, A))."), "", &["(9)"]);
    follow("unknown-function", &lines("?- T = max(A, l(_, A))."), "", &["(5)"]);
    follow("unknown-function", &lines("?- N = count(l(_, 2))."), "", &["(2)"]);
    follow("unknown-function", &lines("?- l(a, A), M=max(A, 3)."), "", &["(2 3)"]);
    let bills = "#fixed l/2. b(a, 2). b(c, 4). b(B, T) -> T = sum(A, l(B, A)).";
    follow("unknown-function", &lines(bills), "", &["-b(c, 4)"]);
    follow("unknown-function", &lines("?- l(_, A), sum(A) > 3."), "", &[]);
}

#[test]
fn a_test_is_no_empty_relation() {
    follow("unknown-predicate", "e(a, a). e(a, b). e(A, B) -> dif(A, B).", "", &["-e(a, a)"]);
    let range = "r(1, 5, 3). r(1, 5, 7). r(L, H, X) -> between(L, H, X).";
    follow("unknown-predicate", range, "", &["-r(1, 5, 7)"]);
}

#[test]
fn dates_are_subtracted_and_added_to() {
    let late = |test: &str| {
        format!("#load t from \"t.csv\".\nlate(I) :- t(I, A, B), {test}.\n?- late(I).")
    };
    let iso = "id,a,b\n1,2031-03-01,2031-07-20\n2,2031-03-01,2031-03-02\n";
    let us = "id,a,b\n1,3/14/2031,7/20/2031\n2,3/14/2031,3/15/2031\n";
    for test in [
        "B - A > 30",
        "2 * (B - A) > 60",
        "(B) - (A) > (30)",
        "A + 20 + 10 < \"2031-05-01\", I = 1",
    ] {
        follow("text-arithmetic", &late(test), iso, &["(1)"]);
        follow("text-arithmetic", &late(test), us, &["(1)"]);
    }
    follow("text-arithmetic", &late("B - 30 > A"), iso, &["(1)"]);
    follow("text-arithmetic", &late("#days(A, B) > 30"), us, &["(1)"]);
    let times = "id,a,b\n1,9:50,10:05\n2,9:50,9:51\n";
    follow("text-arithmetic", &late("B - A > 60"), times, &["(1)"]);
    let stamps = "id,a,b\n1,2031-03-01 09:00,2031-03-01 10:00\n";
    follow("text-arithmetic", &late("B - A > 30"), stamps, &["no", "(1)"]);
}

#[test]
fn dates_and_times_get_their_order() {
    let early =
        |test: &str| format!("#load t from \"t.csv\".\ne(I) :- t(I, A, B), {test}.\n?- e(I).");
    let us = "id,a,b\n1,12/28/2030,1/15/2031\n2,2/14/2031,12/30/2030\n";
    follow("date-order", &early("A < B"), us, &["(1)"]);
    follow("date-order", &early("A < \"1/31/2031\""), us, &["(1)"]);
    let iso = "id,a,b\n1,2031-03-01,x\n";
    follow("date-order", &early("A < \"02/04/2031\""), iso, &["(1)", "no"]);
    let times = "id,a,b\n1,9:50,10:05\n2,10:00,9:51\n";
    follow("date-order", &early("A < B"), times, &["(1)"]);
    follow("date-order", &early("A =< \"10:00\""), times, &["(1)(2)"]);
}

#[test]
fn a_key_becomes_sqls() {
    let key = "#load t from \"t.csv\". #key t: badge.";
    follow("empty-cell", key, "id,badge\n1,b7\n2,\n3,\n4,b7\n", &["-t(1, b7) | -t(4, b7)"]);
    follow("repeated-row", key, "id,badge\n1,b7\n1,b7\n", &["-copy_of_t(1, b7)", "Consistent"]);
}
