//! The relational engine on inputs that are too large for the brute-force reference, and on the
//! shape of its answers: groups, counts, limits and stops.

use std::fmt::Write;
use std::sync::Mutex;

use alp_theory::{FactId, Notation, Program};

use crate::fixture::{program, signed};
use crate::{
    Answer, BigUint, Cache, Control, Engine, Group, Halt, Kept, Progress, Settings, Status, Stop,
    kept, query, repair, violations,
};

const KEY: &str = "p(K, A), p(K, B) -> A = B.\n";

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(String::new(), |text, at| text + &line(at) + "\n")
}

fn settings(program: &Program) -> Settings<'static> {
    Settings {
        criterion: program.criterion,
        limit: Some(20),
        engine: Engine::Relational,
        ..Settings::default()
    }
}

fn solve(text: &str) -> (Program, Answer) {
    let program = program(text);
    let answer = repair(&program, &settings(&program));
    (program, answer)
}

/// Each group on a line, with its options in alphabetical order.
fn shown(text: &str) -> String {
    let (program, answer) = solve(text);
    let option = |option: &crate::Repair| {
        let printer = program.printer(&option.variables, Notation::Ascii);
        option
            .changes()
            .map(|change| signed(change, printer))
            .chain(option.condition_texts(&program, Notation::Ascii))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut out = String::new();
    for group in &answer.groups {
        let mut options: Vec<String> = group.options.iter().map(option).collect();
        options.sort();
        _ = writeln!(
            out,
            "{}{}",
            options.join(" | "),
            if group.complete() { "" } else { " | ..." }
        );
    }
    out
}

fn power(base: u32, exponent: u32) -> Option<BigUint> {
    Some(BigUint::from(base).pow(exponent))
}

fn fact(program: &Program, name: &str, arity: usize, row: u32) -> FactId {
    FactId { predicate: program.find_predicate(name, arity).unwrap(), row }
}

#[test]
fn independent_conflicts_are_not_multiplied_out() {
    let text = KEY.to_owned() + &each(3000, |k| format!("p({k}, a). p({k}, b)."));
    let (database, answer) = solve(&text);
    assert_eq!((answer.groups.len(), answer.count()), (3000, power(2, 3000)));
    assert!(answer.complete());
    assert_eq!(solve(&database.meta_theory()).1.count(), power(2, 3000));
}

#[test]
fn a_key_is_one_class_however_it_is_written() {
    for key in [
        KEY,
        ":- Y \\= X, p(J, Y), p(K, X), K = J.",
        ":- p(K, A), p(K, B), A < B.",
        "p(K, A), p(K, B), K \\= null, A \\= 0, B \\= 0 -> A = B.",
        "v(A, K) :- p(K, A). v(A, K), v(B, K) -> A = B.",
        "#relation p(k, a). #key p: k.",
    ] {
        let (program, answer) =
            solve(&format!("{key}\n{}", each(5000, |n| format!("p(k, {}).", n + 1))));
        assert_eq!(answer.count(), power(5000, 1), "{key}");
        assert_eq!(answer.groups[0].options[19].size(), 4999);
        assert_eq!(violations(&program, 10, &Control::default()).counts, [1], "{key}");
    }
}

#[test]
fn an_order_is_no_key_where_some_values_have_none() {
    assert_eq!(
        shown(":- p(K, A), p(K, B), A < B. p(k, 1). p(k, 2). p(k, null)."),
        "-p(k, 1) | -p(k, 2)\n"
    );
}

#[test]
fn a_forced_change_does_not_tie_its_neighbours_together() {
    let text = "p(I, K, _), p(J, K, _) -> I = J. p(I, _, L), p(J, _, L) -> I = J. :- p(0, _, _).
        p(0, k, l). p(1, k, a). p(2, k, b). p(3, c, l). p(4, d, l).";
    insta::assert_snapshot!(shown(text), @r"
    -p(0, k, l) -p(1, k, a) | -p(0, k, l) -p(2, k, b)
    -p(3, c, l) | -p(4, d, l)
    ");
}

#[test]
fn foreign_keys_do_not_tie_the_conflicts_of_their_targets_together() {
    let text = KEY.to_owned()
        + "link(A, _) -> p(A, _). link(_, B) -> p(B, _).\n"
        + &each(200, |k| format!("p({k}, a). p({k}, b). link({k}, {}).", (k + 1) % 200));
    assert_eq!(solve(&text).1.groups.len(), 200);
}

#[test]
fn an_invented_value_avoids_only_what_it_must() {
    let text = KEY.to_owned()
        + "order(K) -> exists N: p(K, N). :- p(_, null). p(K, vip) -> gold(K). #fixed gold/1.
        order(a). order(b). p(b, null). gold(a).";
    insta::assert_snapshot!(shown(&text), @r"
    +p(a, N) N \= null | -order(a)
    -order(b) -p(b, null) | -p(b, null) +p(b, N) N \= null N \= vip
    ");
}

#[test]
fn interacting_values_give_proved_options_and_no_count() {
    let text = "#prefer cardinality. teaches(X, Y), teaches(X, Z) -> Y = Z.
        teacher(X) -> exists Y: teaches(Y, X). #fixed teacher/1. room(new1).\n"
        .to_owned()
        + &each(100, |n| format!("teacher(n{n}). teaches(c{}, n{n}).", n / 2));
    let (program, answer) = solve(&text);
    assert_eq!((&answer.status, answer.count(), &answer.stop), (&Status::Repairable, None, &None));
    let firsts = || answer.groups.iter().map(|group| &group.options[0]);
    assert_eq!(firsts().map(|option| option.size()).sum::<usize>(), 100);
    let printer = program.printer(&[], Notation::Ascii);
    let courses = firsts().map(|option| printer.term(&option.insert[0].children()[0]));
    let courses: std::collections::HashSet<String> = courses.collect();
    assert!(courses.len() == 50 && !courses.contains("new1"));
}

#[test]
fn a_query_that_ignores_interacting_values_is_exact_under_a_cost() {
    let text = "#prefer cardinality. teaches(X, Y), teaches(X, Z) -> Y = Z.
        teacher(X) -> exists Y: teaches(Y, X). ?- teaches(_, T). teacher(z). teaches(own, z).\n"
        .to_owned()
        + &each(100, |n| format!("teacher(n{n}). teaches(c{}, n{n}).", n / 2));
    let program = program(&text);
    let found =
        query(&program, &program.queries[0], &Settings { limit: None, ..settings(&program) });
    let certain = found.answers.iter().filter(|answer| answer.support.unwrap().certain).count();
    assert_eq!((found.complete, found.answers.len(), certain), (true, 101, 1));
}

#[test]
fn an_invented_foreign_key_borrows_a_value_that_exists() {
    let text = "#prefer cardinality. order(_, C) -> customer(C, _). customer(_, R) -> region(R).
        order(1, ann). order(2, ann). customer(bob, north). region(north).";
    assert_eq!(shown(text), "+customer(ann, north) | ...\n");
    let program = program(&format!("{text} ?- customer(C, R)."));
    let found = query(&program, &program.queries[0], &settings(&program));
    assert_eq!((found.answers.len(), found.complete), (1, false));
    assert_eq!(program.printer(&[], Notation::Ascii).term(&found.answers[0].bindings[0]), "bob");
}

#[test]
fn a_view_does_not_hold_itself_up() {
    let text = "reach(X) :- start(X). reach(Y) :- reach(X), edge(X, Y). must: reach(b).
        #fixed edge/2. edge(a, b). edge(b, c). edge(c, a).";
    assert_eq!(shown(text), "+start(a) | +start(b) | +start(c)\n");
}

#[test]
fn a_long_cascade_is_one_group() {
    let text = "p(X), next(X, Y) -> p(Y). #fixed next/2. p(0).\n".to_owned()
        + &each(3000, |n| format!("next({n}, {}).", n + 1));
    let sizes: Vec<usize> =
        solve(&text).1.groups[0].options.iter().map(|option| option.size()).collect();
    assert_eq!(sizes, [1, 3000]);
}

#[test]
fn independent_diagnoses_are_groups() {
    let text = "#abducible broken/1. #abducible unplugged/1. dark(L) :- broken(L) ; unplugged(L).
        :- lamp(L), not dark(L). lamp(a). lamp(b).";
    insta::assert_snapshot!(shown(text), @r"
    +broken(a) | +unplugged(a)
    +broken(b) | +unplugged(b)
    ");
}

/// A hub that clashes with each of many pairs: either it goes, or one of every pair does.
fn star(pairs: usize) -> String {
    ":- hub, left(X), right(X). hub.\n".to_owned()
        + &each(pairs, |n| format!("left({n}). right({n})."))
}

#[test]
fn cheapest_repairs_are_counted_without_being_listed() {
    // A path of 2n rows has n + 1 smallest covers.
    let text = "#prefer cardinality. :- p(X), p(Y), Y = X + 1.\n".to_owned()
        + &each(60, |n| format!("p({n})."));
    assert_eq!(solve(&text).1.count(), power(31, 1));
    let text = "#prefer cardinality. hub ; spare. :- hub, spare. :- left(X), right(X). :- hub, left(X), right(X).\n".to_owned()
        + &each(40, |n| format!("left({n}). right({n})."));
    assert_eq!(solve(&text).1.count(), power(2, 41));
}

#[test]
fn a_large_group_lists_distinct_minimal_options() {
    let path = ":- p(X), p(Y), Y = X + 1.\n".to_owned() + &each(300, |n| format!("p({n})."));
    let (_, answer) = solve(&path);
    let [group] = &answer.groups[..] else { panic!("{answer:?}") };
    assert_eq!(group.options.iter().collect::<std::collections::HashSet<_>>().len(), 20);
    assert_eq!(group.count, None);
    for option in &group.options {
        let is_kept = |row: u32| row < 300 && option.retract.iter().all(|fact| fact.row != row);
        assert!(
            (0..300).all(|row| is_kept(row) != (is_kept(row.wrapping_sub(1)) || is_kept(row + 1)))
        );
    }
}

#[test]
fn queries_need_no_list_of_repairs() {
    let text =
        star(60) + "?- left(0) ; right(0). ?- hub, left(0), right(0). ?- hub, left(0), left(59).";
    let program = program(&text);
    let holds = |at: usize| {
        let found = query(&program, &program.queries[at], &settings(&program));
        assert!(found.complete);
        found.answers.first().map(|answer| answer.support.unwrap().certain)
    };
    assert_eq!([holds(0), holds(1), holds(2)], [Some(true), None, Some(false)]);
    assert_eq!(
        kept(&program, fact(&program, "left", 1, 59), &settings(&program)),
        Some(Kept::Sometimes)
    );
}

#[test]
fn a_fact_is_kept_always_sometimes_or_never() {
    let program = program(&format!("{KEY} :- p(_, null). p(a, 1). p(b, 1). p(b, 2). p(a, null)."));
    let fates =
        [0, 1, 3].map(|row| kept(&program, fact(&program, "p", 2, row), &settings(&program)));
    assert_eq!(fates, [Kept::Always, Kept::Sometimes, Kept::Never].map(Some));
}

#[test]
fn a_share_multiplies_over_groups() {
    let program =
        program(&format!("{KEY} ?- p(_, a).\n{}", each(10, |k| format!("p({k}, a). p({k}, b)."))));
    let support =
        query(&program, &program.queries[0], &settings(&program)).answers[0].support.unwrap();
    assert_eq!((support.certain, support.share), (false, Some(1023.0 / 1024.0)));
}

#[test]
fn a_hard_group_does_not_hold_up_the_others() {
    let pigeons = "#fixed pigeon/1. #fixed hole/1. pigeon(P) -> exists H: hole(H), sits(P, H).
        sits(P, H), sits(Q, H) -> P = Q. pigeon(14).\n"
        .to_owned()
        + &each(14, |n| format!("pigeon({n}). hole({n})."));
    let program = program(&(pigeons + KEY + &each(50, |k| format!("p({k}, a). p({k}, b)."))));
    let mut settings = settings(&program);
    let control = settings.control.clone();
    let done = Mutex::new(vec![]);
    let cancel_when_only_it_is_left = |progress: Progress<'_>| {
        done.lock().unwrap().push(progress.done);
        if progress.done == 50 {
            control.cancel();
        }
    };
    settings.progress = Some(&cancel_when_only_it_is_left);
    let answer = repair(&program, &settings);
    assert_eq!((&answer.status, &answer.stop), (&Status::Unknown, &Some(Stop::Cancelled)));
    assert_eq!(answer.groups.iter().filter(|group| Group::complete(group)).count(), 50);
    assert_eq!(done.lock().unwrap().len(), 50);
}

#[test]
fn a_cache_gives_the_same_answer_after_the_facts_move() {
    let cache = Cache::default();
    for text in [star(3), format!("left(9). {}", star(3)), star(4)] {
        let (program, fresh) = solve(&text);
        assert_eq!(
            repair(&program, &Settings { cache: Some(&cache), ..settings(&program) }),
            fresh
        );
    }
}

#[test]
fn a_grounding_past_the_limit_names_it() {
    let text = "need -> exists A, B, C, D: wide(A, B, C, D). need. #fixed n/1.
        :- wide(A, _, _, _), n(A). :- wide(_, B, _, _), n(B). :- wide(_, _, C, _), n(C).\n"
        .to_owned()
        + &each(3000, |n| format!("n({n})."));
    let (_, answer) = solve(&text);
    assert_eq!(answer.status, Status::Unknown);
    assert!(
        answer
            .stop
            .unwrap()
            .to_string()
            .starts_with("the grounding is larger than the limit of 12")
    );
}

#[test]
fn an_arithmetic_fault_counts_only_where_the_other_literals_hold() {
    let facts = "p(0). p(5). safe(5, yes).";
    let (program, answer) = solve(&format!("{facts} :- p(X), 10 // X > 1."));
    let Status::Invalid(fault) = answer.status else { panic!("{answer:?}") };
    assert_eq!(fault.message, "division by zero");
    assert_eq!(violations(&program, 1, &Control::default()).halt, Some(Halt::Invalid(fault)));
    assert_eq!(
        shown(&format!(
            "{facts} #fixed safe/2. :- p(X), Y = 10 // X, Y > 1, X - 0 \\= 0, safe(X, _)."
        )),
        "-p(5)\n"
    );
}

#[test]
fn a_violation_through_a_recursive_view_lists_its_facts() {
    let program = program(
        "boss(a, b). boss(b, c). boss(c, a). boss(c, d). :- above(X, X).
        above(X, Y) :- boss(X, Y). above(X, Z) :- above(X, Y), above(Y, Z).",
    );
    let found = violations(&program, 10, &Control::default());
    assert_eq!(found.counts, [1]);
    assert_eq!(found.listed[0].facts, [0, 1, 2].map(|row| fact(&program, "boss", 2, row)));
}

#[test]
fn streamed_violations_are_those_that_are_listed() {
    let program =
        program(&format!("{KEY} :- p(_, a).\n{}", each(5, |k| format!("p({k}, a). p({k}, b)."))));
    let first = |most: usize| {
        let mut streamed = vec![];
        let halt = crate::stream_violations(&program, &Control::default(), &mut |violation| {
            streamed.push(violation);
            streamed.len() < most
        });
        assert_eq!(halt, None);
        streamed
    };
    let listed = violations(&program, usize::MAX, &Control::default()).listed;
    assert_eq!(listed.len(), 10);
    let all = first(99);
    assert!(all.len() == 10 && listed.iter().all(|violation| all.contains(violation)));
    assert_eq!([first(2), first(7)], [&all[..2], &all[..7]]);
}
