//! Edits and refusals for repairs that are written out here, so that wrong ones can be tried too.

use std::path::Path;

use alp_solver::{Answer, Control, Group, Repair, Status};
use alp_syntax::TextEdit;
use alp_theory::{FactId, Term};

use super::{Choice, Picks, Plan, insertion_place, plan};
use crate::{Memory, Project};

/// The root `a.alp`, beside `t.csv`. A few more symbols are made known, for repairs to insert.
fn project(text: &str, table: &str) -> Project {
    let files = Memory::default().with("a.alp", text).with("t.csv", table);
    let mut project = Project::open(Path::new("a.alp"), &files).unwrap();
    assert!(!crate::diagnostics::has_error(&crate::diagnostics::faults(&project)));
    for name in ["new", "12", "=1+1", "x, \"y\""] {
        project.program.values.symbol(name);
    }
    project
}

/// From changes such as `-p(a)` and `+q/a/b`.
fn repair(project: &Project, changes: &[&str]) -> Repair {
    let program = &project.program;
    let mut repair = Repair::default();
    for change in changes {
        if let Some(atom) = change.strip_prefix('+') {
            let mut symbols = atom.split('/').map(|name| program.values.find_symbol(name).unwrap());
            let name = symbols.next().unwrap();
            repair.insert.push(Term::named(name, symbols.map(Term::Symbol).collect()));
            continue;
        }
        let is_meant = |&fact: &FactId| crate::wording::fact(project, fact, &[]) == change[1..];
        repair.retract.push(super::all_facts(program).find(is_meant).unwrap());
    }
    repair
}

/// Applies the only option of the first group.
fn try_plan(project: &Project, groups: &[&[&str]]) -> Result<Plan, String> {
    let group =
        |changes: &&[&str]| Group { options: vec![repair(project, changes)], ..Group::default() };
    let answer = Answer {
        status: Status::Repairable,
        groups: groups.iter().map(group).collect(),
        stop: None,
    };
    let picks = Picks { answer: &answer, choices: &[Choice::default()], constraints: None };
    plan(project, &picks, &Control::default())
}

/// The changed files one after the other, or the refusal.
fn applied(text: &str, table: &str, changes: &[&str]) -> String {
    let project = project(text, table);
    let edited =
        |(file, edits): &(_, Vec<TextEdit>)| TextEdit::apply_all(edits, project.text(*file));
    match try_plan(&project, &[changes]) {
        Ok(plan) => plan.text_edits().unwrap().iter().map(edited).collect(),
        Err(refusal) => refusal,
    }
}

#[test]
fn a_fact_goes_from_every_place_and_comments_stay() {
    for (before, after) in [
        ("p(a).\r\n  p(b).\r\np(c).\r\n", "p(a).\r\np(c).\r\n"),
        ("p(a). p(b). p(c).\np(b).  p(b).\np(c). p(b).\n", "p(a). p(c).\np(c).\n"),
        ("% why\n  p(b). % doubtful\n#source s.\np('b') @ 3.", "% why\n  % doubtful\n#source s.\n"),
        ("p(b /* or c */). p(a).\np(% see\n  b). p(c).\n", "/* or c */ p(a).\n% see\n p(c).\n"),
        ("p(b).\rp(a).\r", "p(a).\r"),
    ] {
        assert_eq!(applied(before, "", &["-p(b)"]), after);
    }
}

#[test]
fn a_new_fact_joins_its_like() {
    for (before, changes, after) in [
        ("  p(a). % one\r\nq(a).\r\n", &["+p/new"][..], "  p(a). % one\r\n  p(new).\r\nq(a).\r\n"),
        ("p(a). q(a).", &["+p/new"], "p(a). p(new). q(a)."),
        ("p(a).\np(b).\np(c).\n", &["-p(b)", "+p/new"], "p(a).\np(new).\np(c).\n"),
        ("p(a).\n\np(X) -> q(X).\n", &["+q/a"], "p(a).\nq(a).\n\np(X) -> q(X).\n"),
        ("must: p.", &["+p"], "must: p.\np."),
        ("p(a).\n", &["+p/x, \"y\""], "p(a).\np(\"x, \\\"y\\\"\").\n"),
    ] {
        assert_eq!(applied(before, "", changes), after);
    }
    let project = project("p(a). q(a). p(b). q(b).", "");
    let repair = repair(&project, &["+p/new"]);
    assert_eq!(insertion_place(&project, &repair, &repair.insert[0]).span.range(), 17..17);
}

#[test]
fn a_composer_keeps_its_facts_under_db() {
    let rules = "#abducible insert/1. #abducible retract/1.\n\
                 fact(X) :- db(X), not retract(X) ; insert(X).\nfact(p(X)) -> fact(q(X)).\n";
    let text = format!("{rules}db(q(b)).\ndb(p(a)).\n");
    assert_eq!(applied(&text, "", &["+q/a"]), format!("{rules}db(q(b)).\ndb(q(a)).\ndb(p(a)).\n"));
    assert_eq!(applied(&text, "", &["-p(a)"]), format!("{rules}db(q(b)).\n"));
    assert!(applied(&text, "", &["-q(b)"]).contains("still violated"));
}

#[test]
fn the_check_refuses_a_wrong_repair() {
    for (text, right, wrong) in [
        (
            "p(a, 1). p(a, 2). p(a, 3). p(K, A), p(K, B) -> A = B.",
            &["-p(a, 1)", "-p(a, 2)"][..],
            &["-p(a, 1)"][..],
        ),
        ("p(a). r(a). p(X) -> q(X). :- q(X), r(X).", &["+q/a", "-r(a)"], &["+q/a"]),
        (
            "p(a). q(a, b). q(b, b). p(X) -> q(X, _). :- q(a, b).",
            &["-q(a, b)", "-p(a)"],
            &["-q(a, b)"],
        ),
        (
            "e(a, b). e(b, a). e(b, c). t(X, Y) :- e(X, Y) ; t(X, Z), t(Z, Y). :- t(X, X).",
            &["-e(b, a)"],
            &["-e(b, c)"],
        ),
        ("n(1). n(2). n(4). n(X), X in 2..9 -> n(X - 1).", &["-n(4)"], &["-n(1)"]),
        ("p(a). p(b). q(a). free(X) :- not q(X). :- p(X), free(X).", &["+q/b"], &["-q(a)"]),
        ("p(f(a, [1, 2])). p(g). :- p(f(_, [_|T])), T \\= [].", &["-p(f(a, [1, 2]))"], &["-p(g)"]),
        ("p(a). q(b). forall X: dom(X) -> p(X).", &["+p/b"], &["+p/new", "-p(a)"]),
    ] {
        let project = project(text, "");
        assert_eq!(try_plan(&project, &[right]).err(), None, "{text}");
        assert!(try_plan(&project, &[wrong]).unwrap_err().contains("still violated"), "{text}");
    }
}

#[test]
fn what_cannot_be_evaluated_is_not_passed() {
    assert!(applied("p(a). p(b). :- not p(X).", "", &["-p(a)"]).contains("cannot be checked"));
}

#[test]
fn one_conflict_is_mended_while_others_stay() {
    let project = project("p(a, 1). p(a, 2). p(b, 1). p(b, 2). p(K, A), p(K, B) -> A = B.", "");
    let edits = try_plan(&project, &[&["-p(a, 1)"], &["-p(b, 1)"]]).unwrap().text_edits().unwrap();
    assert_eq!(edits[0].1.len(), 1);
    assert!(try_plan(&project, &[&["-p(b, 2)"], &["-p(b, 1)"]]).is_err());
}

#[test]
fn a_long_chain_needs_no_stack() {
    let chain: String = (0..20_000).map(|n| format!("e({n}, {}).\n", n + 1)).collect();
    let project =
        project(&format!("{chain}t(X, Y) :- e(X, Y) ; e(X, Z), t(Z, Y). :- t(0, 20000)."), "");
    assert!(try_plan(&project, &[&["-e(19999, 20000)"]]).is_ok());
    assert!(try_plan(&project, &[&[]]).unwrap_err().contains("still violated"));
}

#[test]
fn rows_go_and_come_and_the_others_keep_their_bytes() {
    let load = "#load p(name, room) from \"t.csv\".";
    let table =
        "Staff\r\n\r\nRoom; Name ;Note\r\n1; \"a\" ;\"x\r\ny\"\r\n2;b;\r\n2;\"b\";again\r\n\r\n";
    assert_eq!(
        applied(load, table, &["-p(b, 2)", "+p/=1+1/x, \"y\""]),
        "Staff\r\n\r\nRoom; Name ;Note\r\n1; \"a\" ;\"x\r\ny\"\r\n\"x, \"\"y\"\"\";'=1+1;\r\n\r\n"
    );
    assert_eq!(applied(load, "name,room\na,1", &["+p/new/null"]), "name,room\na,1\nnew,\n");
    assert_eq!(
        applied(load, "name,room\na,1", &["+p/null/null", "-p(a, 1)"]),
        "name,room\nnull,\n"
    );
    let swapped = "#relation p(room, name). #load p from \"t.csv\".";
    assert_eq!(applied(swapped, "name,room\na,b\n", &["+p/new/a"]), "name,room\na,b\na,new\n");
}

#[test]
fn a_fact_that_no_row_can_state_is_written_beside_the_load() {
    let load = "#load p from \"t.csv\".";
    assert_eq!(applied(load, "n\n1\n", &["+p/12"]), format!("{load}\np(\"12\")."));
    let loads = "#load p(a) from \"t.csv\".\n#load q(b) from \"t.csv\".";
    assert_eq!(applied(loads, "a,b\n1,2\n", &["+q/new"]), format!("{loads}\nq(new)."));
}

const FLIGHTS: &str = "flight,gate,time,src\nf1,a,9,x\nf1,b,9,y\nf1,b,8,z\n";

fn flights(options: &str, keys: &str) -> String {
    format!(
        "#load gate(flight, gate) from \"t.csv\" source src{options}.\n\
         #load time(flight, time) from \"t.csv\" source src{options}.\n{keys}"
    )
}

#[test]
fn a_row_with_other_facts_takes_the_kept_value() {
    let text = flights("", "#key gate: flight. #key time: flight.");
    assert_eq!(
        applied(&text, FLIGHTS, &["-gate(f1, b)", "-time(f1, 8)"]),
        "flight,gate,time,src\nf1,a,9,x\nf1,a,9,y\n"
    );
}

#[test]
fn or_has_its_cell_emptied_if_that_states_nothing() {
    assert_eq!(
        applied(&flights(" with empty = skip", ""), FLIGHTS, &["-gate(f1, a)"]),
        "flight,gate,time,src\nf1,,9,x\nf1,b,9,y\nf1,b,8,z\n"
    );
}

#[test]
fn or_goes_if_other_rows_state_its_other_facts() {
    let text = "#load works(name, team) from \"t.csv\". #load team(team, floor) from \"t.csv\".";
    let table = "name,team,floor\nann,a,1\nbob,a,1\ncy,b,2\n";
    assert_eq!(applied(text, table, &["-works(bob, a)"]), "name,team,floor\nann,a,1\ncy,b,2\n");
    assert!(applied(text, table, &["-works(cy, b)"]).starts_with(
        "t.csv:4: `works(cy, b)` cannot be retracted, because its row also states `team(b, 2)`"
    ));
}

#[test]
fn a_diff_has_the_changed_lines_in_their_context() {
    let facts: String = (1..=12).map(|n| format!("p({n}).\n")).collect();
    let project = project(&format!("{facts}q(a)."), "");
    assert_eq!(
        try_plan(&project, &[&["-p(2)", "+q/new"]]).unwrap().diff(&project),
        "--- a.alp\n+++ a.alp\n@@ -1,5 +1,4 @@\n p(1).\n-p(2).\n p(3).\n p(4).\n p(5).\n\
         @@ -10,4 +9,5 @@\n p(10).\n p(11).\n p(12).\n-q(a).\n\\ No newline at end of file\n\
         +q(a).\n+q(new).\n\\ No newline at end of file\n"
    );
}
