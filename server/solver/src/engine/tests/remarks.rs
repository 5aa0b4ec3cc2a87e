//! What is said beside an answer: culprits, caveats and declined parts.

use alp_theory::{ConstraintId, Location};

use crate::fixture::program;
use crate::{
    CaveatKind, Control, Engine, Remarks, Settings, query_with_remarks, repair_with_remarks,
};

/// Those of the text's query, or else of its repair.
fn remarks(text: &str, engine: Engine, control: Control) -> Remarks {
    let program = program(text);
    let settings = Settings {
        criterion: program.criterion,
        engine,
        control,
        limit: Some(20),
        ..Settings::default()
    };
    let solve = || match program.queries.first() {
        Some(query) => query_with_remarks(&program, query, &settings, &mut |_| {}).1,
        None => repair_with_remarks(&program, &settings).1,
    };
    let thread = std::thread::Builder::new().stack_size(alp_syntax::limits::STACK_BYTES);
    std::thread::scope(|scope| thread.spawn_scoped(scope, solve).unwrap().join().unwrap())
}

fn excerpt(text: &str, location: Location) -> &str {
    &text[location.span.range()]
}

/// The places of the caveats of one kind.
fn caveats(text: &str, kind: CaveatKind) -> Vec<&str> {
    let found = remarks(text, Engine::Automatic, Control::default()).caveats;
    found.iter().filter(|it| it.kind == kind).map(|it| excerpt(text, it.location)).collect()
}

#[test]
fn a_halt_names_only_its_culprit() {
    const INNOCENT: &str = "e(a, 1). e(a, 2). e(b, 0). key: e(S, A), e(S, B) -> A = B.";
    for guilty in [
        "everyone: e(S, 1).",
        "idle(S) :- not e(S, _). :- idle(S).",
        ":- e(_, N), 1 // N > 5.",
        "inverse(I) :- e(_, N), I = 1 // N. :- inverse(7).",
    ] {
        for engine in [Engine::Automatic, Engine::Sldnfa] {
            let text = format!("{INNOCENT} {guilty} last: :- e(c, _).");
            let found = remarks(&text, engine, Control::default());
            assert_eq!(found.culprits, [ConstraintId(1)], "{guilty} on {engine:?}");
        }
    }
    assert_eq!(remarks(INNOCENT, Engine::Automatic, Control::default()), Remarks::default());
}

#[test]
fn of_two_callers_of_a_rule_only_the_unsafe_one_is_blamed() {
    let text = "s(a). idle(S) :- not e(S). :- s(S), idle(S). :- idle(S), not s(S).";
    assert_eq!(remarks(text, Engine::Automatic, Control::default()).culprits, [ConstraintId(1)]);
}

#[test]
fn a_stop_names_the_constraint_that_took_the_work() {
    let text = "#no_retract p/1. p(0). q(1). :- q(X), p(X), X < 0. p(X) -> p(X + 1). :- q(2).";
    for engine in [Engine::Relational, Engine::Sldnfa] {
        let found = remarks(text, engine, Control::default().with_checks(200));
        assert!(found.culprits.contains(&ConstraintId(1)), "{found:?}");
        assert!(!found.culprits.contains(&ConstraintId(2)), "{found:?}");
    }
    let text = "#abducible a/1. must: a(z). a(X) -> a(f(X, X)). :- a(y).";
    let found = remarks(text, Engine::Sldnfa, Control::default());
    assert_eq!(found.culprits, [ConstraintId(1)]);
}

#[test]
fn a_query_that_flounders_blames_no_constraint() {
    let text = "#abducible a/1. :- a(z). all :- forall X: a(X). ?- all.";
    assert_eq!(remarks(text, Engine::Automatic, Control::default()).culprits, []);
}

#[test]
fn a_declined_part_has_a_reason_and_a_place() {
    let text = ":- q(1). p(a). p(X) -> exists Y: r(f(X, Y)).";
    let [declined] = &remarks(text, Engine::Automatic, Control::default()).declined[..] else {
        panic!()
    };
    assert_eq!(declined.constraints, [ConstraintId(1)]);
    assert_eq!(declined.reason, "an invented value stands inside a term");
    assert_eq!(excerpt(text, declined.location.unwrap()), "r(f(X, Y))");
}

#[test]
fn an_answer_that_rests_on_integers_says_so() {
    for (text, place) in [
        ("#abducible r/1. mild :- r(T), T > 37.2, T < 37.9. ?- mild.", "T > 37.2"),
        ("#abducible r/1. ?- r(T), T > 2, T < 3.", "T > 2"),
        ("#abducible r/1. ?- r(T), T > 2, T < 4.", "T > 2"),
        ("#abducible r/1. ?- r(T), 2 * T = 5.", "2 * T = 5"),
        ("must: exists T: r(T), T > 0, T < 1.", "T > 0"),
        ("must: exists T: r(T), T >= 5.", "T >= 5"),
        ("must: exists T: r(T), T > 0. :- r(T), T in 1..9. :- r(T), T > 9.", "T > 0"),
        ("#abducible r/1. :- r(T), T > 5. :- r(T), T =< 5. ?- r(_).", "T > 5"),
        ("#abducible r/1. ?- r(X), X in 0..5, X < _H, _H < 3.", "X < _H"),
        ("p(a). ?- X > 2, X < 3.", "X > 2"),
    ] {
        assert_eq!(caveats(text, CaveatKind::Integers), [place], "{text}");
    }
}

#[test]
fn an_answer_that_no_decimal_would_change_has_no_caveat() {
    for text in [
        "#abducible r/1. ?- r(T), T > 37.2, T < 37.9, T = 37.5.",
        "#abducible r/2. ?- r(X, Y), X > 0, X < Y, Y < X.",
        "#abducible r/2. ?- r(X, Y), X in 1..9, Y = X + 1, Y > 4.",
        "#abducible r/2. ?- r(X, Y), X in 1..9, Y = 2 * X, Y > 4.5.",
        "#abducible r/1. ?- r(X), X >= 3, X =< 3.",
        "#abducible r/1. ?- r(X), X mod 2 = 0.",
        "#abducible r/1. ?- r(X), X in 1..3, _H > X.",
        "#abducible r/1. q(1). q(5). ?- X > 2, X < 3, q(X), r(X).",
        "#abducible r/1. n(0, 0). n(N, S) :- N > 0, M is N - 1, n(M, R), S is R + N. ?- n(9, S).",
        "#abducible queen/2. placed(R) <- C in 1..4, queen(R, C). <- R in 1..4, not placed(R).
         <- queen(R, A), queen(S, B), R < S, (A = B ; R + A = S + B ; R - A = S - B). ?- true.",
    ] {
        assert_eq!(caveats(text, CaveatKind::Integers), [""; 0], "{text}");
    }
}

#[test]
fn hidden_answers_are_announced_only_where_there_are_some() {
    const GUESTS: &str = "#abducible invited/1. guest(uma). guest(W) :- invited(W).";
    for (more, hidden) in [
        ("?- guest(W).", true),
        ("#prefer cardinality. ?- guest(W), W in [uma, ada].", true),
        ("#prefer none. ?- guest(W).", false),
        ("?- guest(ada).", false),
        ("?- invited(W).", false),
        (":- invited(W), W \\= uma. ?- guest(W).", false),
        ("?- invited(W) ; invited(W), invited(bob).", false),
    ] {
        let text = format!("{GUESTS} {more}");
        assert_eq!(caveats(&text, CaveatKind::OtherBindings).len(), usize::from(hidden), "{more}");
    }
}
