//! Aggregates in SLDNFA.

use super::builtins::solved;
use crate::fixture::program;
use crate::{Control, Engine, Settings, repair, sldnfa};

#[test]
fn an_aggregate_of_what_cannot_change_is_computed() {
    let facts = "#abducible a/1. l(1, b, 5). l(2, b, 5). l(3, b, null). l(4, c, x). l(5, c, 0.5). g(b). g(c). g(d).";
    for (asked, expected) in [
        ("g(G), N = #count(l(_, G, _))", "b 3 | c 2 | d 0"),
        ("g(G), N = #sum(A: l(_, G, A))", "b 10 | c 0.5 | d 0"),
        ("g(G), N = #min(A: l(_, G, A))", "b 5 | c 0.5 | d null"),
        ("g(G), N = #max(A: l(_, G, A))", "b 5 | c x | d null"),
        ("N = #sum(A: l(_, b, A)) / #count(g(_G), #count(l(_, _G, _)) > 0)", "5"),
    ] {
        assert_eq!(solved(&format!("{facts} ?- {asked}."), Engine::Sldnfa), expected, "{asked}");
    }
}

#[test]
fn repairs_in_both_directions() {
    for (text, expected) in [
        ("p(a). p(b). p(c). :- #count(p(_)) > 1.", "-p(a) -p(b) | -p(a) -p(c) | -p(b) -p(c)"),
        ("p(a). must: #count(p(_)) >= 2.", r"+p(X) X \= a"),
        ("must: #count(p(_)) = 2.", r"+p(X) +p(X2) X \= X2"),
        ("p(a). #no_insert p/1. must: #count(p(_)) = 2.", ""),
        (
            "d(1). d(2). d(3). #fixed d/1. p(X) -> d(X). p(1). must: #sum(X: p(X)) = 5.",
            "-p(1) +p(2) +p(3)",
        ),
        ("#prefer cardinality. p(1). p(4). must: #sum(X: p(X)) = 7.", "+p(2)"),
        ("p(1). p(9). must: #max(X: p(X)) =< 5.", "-p(9)"),
        ("p(1). p(b). must: #max(X: p(X)) = 1.", "-p(b)"),
        ("p(1). p(null). must: #min(X: p(X)) = null.", "-p(1)"),
        ("p(7). must: #min(X: p(X)) = 3.", "+p(3)"),
        (
            "c(x). c(y). e(1, x). e(2, x). e(1, y). c(C) -> #count(e(_, C)) =< 1.",
            "-c(x) | -e(1, x) | -e(2, x)",
        ),
    ] {
        assert_eq!(solved(text, Engine::Sldnfa), expected, "{text}");
    }
}

#[test]
fn a_repair_under_an_aggregate_has_a_derivation() {
    let program = program("p(a). p(b). q(c). :- #count(p(_)) > 1. must: #count(q(_)) > 1.");
    let answer = repair(&program, &Settings { engine: Engine::Sldnfa, ..Settings::default() });
    assert_eq!(answer.groups.len(), 2);
    for option in answer.groups.iter().flat_map(|group| &group.options) {
        let found = sldnfa::derivation(&program, option, &Control::default()).unwrap();
        assert_eq!(found.abduced.len(), 1, "{found:?}");
    }
}
