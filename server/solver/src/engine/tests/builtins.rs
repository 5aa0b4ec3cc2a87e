//! The built-ins in rules, constraints and queries.

use alp_theory::{Builtin, Notation, Program};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::fixture::{program, signed};
use crate::{Engine, Repair, Settings, Status, query, repair};

/// The same predicates as a user would write them, under other names.
const WRITTEN: &str = "
    own_member(X, [X|_]). own_member(X, [_|T]) :- own_member(X, T).
    own_append([], L, L) :- true. own_append([H|T], L, [H|R]) :- own_append(T, L, R).
    own_length([], 0) :- true. own_length([_|T], N) :- own_length(T, M), N = M + 1.
    own_between(L, H, X) :- X in L..H. own_dif(A, B) :- A \\= B.";

fn option_text(program: &Program, bindings: &[alp_theory::Term], option: &Repair) -> String {
    let printer = program.printer(&option.variables, Notation::Ascii);
    let changes = option.changes().map(|change| signed(change, printer));
    let parts = bindings.iter().map(|term| printer.term(term)).chain(changes);
    let parts: Vec<String> =
        parts.chain(option.condition_texts(program, Notation::Ascii)).collect();
    if parts.is_empty() { "yes".to_owned() } else { parts.join(" ") }
}

/// The answers to the text's query, or else its repairs multiplied out, in alphabetical order.
pub(super) fn solved(text: &str, engine: Engine) -> String {
    let program = program(text);
    let settings = Settings { criterion: program.criterion, engine, ..Settings::default() };
    let mut lines: Vec<String> = if let Some(asked) = program.queries.first() {
        let found = query(&program, asked, &settings);
        if let Status::Floundered(fault) = found.status {
            return format!("{}: {}", &text[fault.location.span.range()], fault.message);
        }
        assert!(found.complete, "{text}: {found:?}");
        found.answers.iter().map(|it| option_text(&program, &it.bindings, &it.solution)).collect()
    } else {
        let answer = repair(&program, &settings);
        assert!(answer.complete(), "{text}: {answer:?}");
        let mut repairs: Vec<Vec<String>> = vec![vec![]];
        for group in &answer.groups {
            let options = group.options.iter().map(|it| vec![option_text(&program, &[], it)]);
            repairs = options
                .flat_map(|it| repairs.iter().map(move |rest| [&rest[..], &it].concat()))
                .collect();
        }
        repairs.iter().map(|options| options.join(" ")).collect()
    };
    lines.sort();
    lines.join(" | ")
}

/// In a theory, and on both engines in a database.
fn answers(text: &str) -> String {
    let expected = solved(&format!("#abducible unused/0. {text}"), Engine::Automatic);
    for engine in [Engine::Relational, Engine::Sldnfa] {
        assert_eq!(solved(text, engine), expected, "{text} on {engine:?}");
    }
    expected
}

fn abduced(text: &str) -> String {
    solved(&format!("#abducible a/1. #abducible b/2. {text}"), Engine::Automatic)
}

#[test]
fn each_example_holds() {
    for builtin in Builtin::all() {
        assert_eq!(answers(&format!("?- {}.", builtin.example)), "yes", "{}", builtin.name);
    }
}

#[test]
fn ground_modes() {
    for (asked, expected) in [
        ("member(X, [2, 1, 2])", "1 | 2"),
        ("member(f(X), [f(a), g(b), f(c)])", "a | c"),
        ("member(X, [1, 2, 3]), not member(X, [2])", "1 | 3"),
        ("member(a, [])", ""),
        ("append([a], [b], L)", "[a, b]"),
        ("append(F, B, [a, b])", "[] [a, b] | [a, b] [] | [a] [b]"),
        ("append([a], B, [a, b])", "[b]"),
        ("append(_, [X], [a, b, c])", "c"),
        ("not append([a], [b], [b, a])", "yes"),
        ("length([a, [b, c]], N)", "2"),
        ("length([a|b], N)", ""),
        ("between(1, 3, X)", "1 | 2 | 3"),
        ("between(0.5, 2.5, X)", "1 | 2"),
        ("between(1, 3, 2.5)", ""),
        ("between(1, 1000000000000, 7), between(1, inf, 7), not between(8, inf, 7)", "yes"),
        ("member(X, [a, b]), member(Y, [a, b]), dif(X, Y)", "a b | b a"),
        ("X is max(3, 8), Y is min(X, 2.5) + 1", "8 3.5"),
        ("member(X, [1, 5, a]), max(X, 2) > 3", "5"),
        ("member(X, [1, 5]), not min(X + 1, max(3, X)) < 5", "5"),
        ("member(D, ['2001-05-17']), L is max(D, '2000-01-01')", "\"2001-05-17\" \"2001-05-17\""),
        ("X = max(1, 2), Y is max(a, b)", "max(1, 2) max(a, b)"),
    ] {
        assert_eq!(answers(&format!("?- {asked}.")), expected, "{asked}");
    }
}

#[test]
fn open_modes() {
    for (text, expected) in [
        ("?- length(L, 2), L = [a|_T], member(b, L).", "[a, b]"),
        ("?- append([1], _B, L), length(L, 2), member(2, L).", "[1, 2]"),
        (
            "?- member(X, L), path(L). path([a]) :- true. path([b|T]) :- T = [a], path(T).",
            "a [a] | a [b, a] | b [b, a]",
        ),
        ("?- a(X), not member(X, [1, c]).", "X +a(X) X \\= 1 X \\= c"),
        ("?- dif(X, Y), b(X, Y), member(X, [1]), member(Y, [1, 2]).", "1 2 +b(1, 2)"),
        (":- a(X), not between(1, 90, X). ?- a(X).", "X +a(X) X in 1..90"),
        (":- b(L, R), max(L, R) > 50. ?- b(90, 95).", ""),
        (":- b(L, R), max(L, R) > 50. ?- b(X, 3), X in 50..60.", "50 +b(50, 3)"),
        (":- b(P, A), b(P, B), dif(A, B). ?- b(k, f), b(k, g).", ""),
        ("?- between(1, 1000000000, X), X * 2 = 8.", "4"),
        (
            ":- member(X, L), a(X), not a(L). ?- a(1).",
            "member(X, L): `L` has no value here, so every possible one would have to be tried",
        ),
    ] {
        assert_eq!(abduced(text), expected, "{text}");
    }
}

#[test]
fn a_file_keeps_the_names_that_it_uses() {
    for (text, expected) in [
        ("member(ann, chess). ?- member(X, Y).", "ann chess"),
        ("length(L, 0) :- L = [_]. ?- length([a], N).", "0"),
        ("#abducible member/2. ?- member(a, [b]).", "+member(a, [b])"),
        ("#abducible a/0. defined(member/2). ?- member(a, [a]).", ""),
        ("#relation between(a, b, c). ?- between(1, 3, 2).", ""),
        ("max(A, B, A) :- B = 2, A = 1. ?- max(1, 2, X), Y is max(X, 2).", "1 2"),
        ("p(max(1, 2)). ?- p(X), X is max(_, _).", "max(1, 2)"),
        ("e(ann). l([a]). #fixed e/1. e(E) -> member(E, staff).", "+member(ann, staff)"),
        (
            "e(ann, t). #fixed e/2. e(E, T) -> member(E, T). ?- member(X, t), not member(X, [1]).",
            "ann",
        ),
        ("r(a1). #fixed r/1. r(R) -> length(R, 5).", "+length(a1, 5)"),
        (
            "r(a, b). #fixed r/2. r(A, B) -> dif(A, B), between(A, B, c).",
            "+dif(a, b) +between(a, b, c)",
        ),
        ("p(a). p(b). :- dif(X, Y), p(X).", ""),
    ] {
        assert_eq!(solved(text, Engine::Automatic), expected, "{text}");
    }
}

#[test]
fn a_database_is_repaired_under_built_ins() {
    for (text, expected) in [
        ("t(1, [a, x]). t(2, [b]). :- t(_, L), member(x, L).", "-t(1, [a, x])"),
        ("t(1, [a]). t(2, []). t(_, L) -> length(L, 1).", "-t(2, [])"),
        ("t([a]). #fixed t/1. t(L), member(X, L) -> seen(X).", "+seen(a)"),
        ("p(k, 1). p(k, 2). :- p(K, A), p(K, B), dif(A, B).", "-p(k, 1) | -p(k, 2)"),
        ("p(3). p(30). p(X) -> between(1, 10, X).", "-p(30)"),
        ("l(90, 95). l(1, 2). l(L, R) -> max(L, R) =< 50.", "-l(90, 95)"),
    ] {
        for engine in [Engine::Relational, Engine::Sldnfa] {
            assert_eq!(solved(text, engine), expected, "{text}");
            assert_eq!(solved(&program(text).meta_theory(), engine), expected, "meta of {text}");
        }
    }
}

#[test]
fn functions_of_values_from_the_data() {
    for (value, call, expected) in [
        ("null", "#concat(a, #upper(X), b)", "null"),
        ("null", "X / 0", "null"),
        ("12.50", "#concat(X, '', #length(X))", "\"12.54\""),
        ("'Straße'", "#upper(X)", "\"STRASSE\""),
        ("f(a)", "#lower(X)", ""),
        ("añob", "#substring(X, 0, 3)", "añ"),
        ("'a1b22'", "#replace(X, '([0-9]+)', '<${1}>')", "\"a<1>b<22>\""),
        ("2", "X / 3", "0.6666666666666667"),
        ("-0.1", "X / 0.8 * 2", "-0.25"),
        ("a", "X / 2", ""),
        ("1250", "#round(X, -2)", "1300"),
        ("-0.5", "#round(X, 0) + #round(X, 99) + #round(X, -99)", "-1.5"),
        ("'2023-12-31T23:59'", "#days(X, '2024-01-01 00:00')", "1"),
        ("'2024-05-01T12:00:00.5+02:00'", "#seconds('2024-05-01T10:00Z', X)", "0.5"),
        ("'09:50'", "#seconds('2024-05-01', X)", ""),
        ("'2024-03-01 09:50'", "#add_days(X, -1)", "\"2024-02-29 09:50\""),
        ("'2023-02-29'", "#add_days(X, 1)", ""),
        ("'01/02/2024'", "#days(X, X)", ""),
    ] {
        let text = format!("v({value}). f(Y) :- v(X), Y = {call}. ?- f(Y).");
        assert_eq!(answers(&text), expected, "{call} of {value}");
    }
    assert_eq!(answers("v(ab). v(abc). v(null). ?- v(X), #matches(X, 'a|ab|[ln-u]+')."), "ab");
    assert_eq!(answers("v(7). f(Y) :- Y > 3, Y < 4, Y = X / 2, v(X). ?- f(Y)."), "3.5");
}

#[test]
fn a_fault_in_a_call_counts_only_where_the_other_literals_hold() {
    for engine in [Engine::Relational, Engine::Sldnfa] {
        for (constraint, message) in [
            (":- v(X), 1 / X > 5.", "division by zero"),
            ("v(X) -> 1 / X < 5.", "division by zero"),
            (":- r(R), #matches(a, R).", "a pattern from the data is no regular expression"),
        ] {
            let program =
                program(&format!("#fixed v/1. #fixed r/1. v(0). v(2). r('('). {constraint}"));
            let status = repair(&program, &Settings { engine, ..Settings::default() }).status;
            assert!(
                matches!(&status, Status::Invalid(it) if it.message == message),
                "{constraint}: {status:?}"
            );
        }
        assert_eq!(solved("v(0). v(2). :- v(X), 1 / X > 0, X \\= 0.", engine), "-v(2)");
        assert_eq!(solved("v(0). v(2). v(X), X \\= 0 -> 1 / X < 0.", engine), "-v(2)");
    }
}

#[test]
fn a_function_of_an_invented_value_stops_the_search() {
    for text in [
        "?- a(X), #length(X) = 3.",
        ":- a(X), #lower(X) = x. ?- a(_).",
        "?- a(X), not #matches(X, x).",
    ] {
        let program = program(&format!("#abducible a/1. {text}"));
        let found = query(&program, &program.queries[0], &Settings::default());
        assert_eq!((found.status, found.answers.len()), (Status::Unknown, 0), "{text}");
        assert!(found.stop.unwrap().to_string().ends_with("meets an invented one"), "{text}");
    }
}

/// With every pair tried, these would use up the checks many times over.
#[test]
fn an_equation_between_functions_is_an_indexed_join() {
    let rows: String = (0..3000).map(|n| format!("u({n}, 'Ab{n}'). w('aB{}').", n + 1)).collect();
    for (constraint, violations) in [
        ("u(I, A), u(J, B), #lower(A) = #lower(B) -> I = J.", 1),
        (
            "u(I, A), u(J, B), #substring(#upper(A), 1, 2) = #substring(#upper(B), 1, 2) -> I = J.",
            1,
        ),
        ("#fixed w/1. u(_, A) -> exists B: w(B), #lower(#trim(B)) = #lower(A).", 1),
        (":- u(I, A), w(B), #upper(A) = #upper(B), I < 5.", 4),
    ] {
        let program = program(&format!("{rows} u(x, ab7). {constraint}"));
        let control = crate::Control::default().with_checks(500);
        let found = crate::violations(&program, 0, &control);
        assert_eq!((found.counts, found.halt), (vec![violations], None), "{constraint}");
    }
}

fn list() -> impl Strategy<Value = String> {
    let element = prop::sample::select(vec!["1", "2", "a", "[]", "[1]"]);
    prop::collection::vec(element, 0..4).prop_map(|elements| format!("[{}]", elements.join(", ")))
}

/// A goal on the lists `K` and `L` and the value `X`, with `@` before each built-in.
fn goal() -> impl Strategy<Value = String> {
    let goals = vec![
        "@member(X, L)",
        "@member(K, L)",
        "@member(_E, K), @member(_E, L)",
        "@member(X, [a, K])",
        "@append(K, _, L)",
        "@append(_, [X|_], L)",
        "@append(K, L, _M), @length(_M, 3)",
        "@append(_F, _B, L), @append(_B, _F, K)",
        "@length(L, X)",
        "@length(K, _N), @between(_N, 2, X)",
        "@length(L, _N), @between(1, _N, _I), @member(_I, K)",
        "@member(_Y, K), @dif(X, _Y)",
    ];
    (prop::sample::select(goals), any::<bool>()).prop_map(|(goal, denied)| {
        let locals = "exists _E, _M, _F, _B, _N, _I, _Y";
        format!("{}({locals}: {goal})", if denied { "not " } else { "" })
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 100, ..Config::default() })]
    #[test]
    fn built_ins_agree_with_written_rules(lists in [list(), list(), list()], goals in [goal(), goal()]) {
        let ([first, second, third], [one, two]) = (lists, goals);
        let text = format!(
            "l({first}). l({second}). l({third}). v(1). v(2). v(a). in_view(K, L, X) :- {one}.
             ?- l(K), l(L), v(X), in_view(K, L, X), {two}."
        );
        let written = format!("#abducible unused/0. {WRITTEN} {}", text.replace('@', "own_"));
        prop_assert_eq!(answers(&text.replace('@', "")), solved(&written, Engine::Sldnfa));
    }
}
