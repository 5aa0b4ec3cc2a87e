//! Source text in; denial forms, warnings and meta-theories out.

use alp_syntax::{Parse, TextEdit};
use alp_theory::{Builder, ConstraintId, File, FileId, Kind, Notation, Program};
use insta::assert_snapshot;

fn program(text: &str) -> Program {
    let parse = Parse::new(text);
    assert_eq!(parse.errors(), [], "{text}");
    let files = [File { id: FileId(0), parse: &parse }];
    let mut builder = Builder::new(&files);
    builder.add_facts();
    builder.finish()
}

fn denials(text: &str) -> String {
    program(text).denial_form(ConstraintId(0), Notation::Ascii).join("\n")
}

fn diagnostics(text: &str) -> String {
    let lines = program(text).diagnostics.into_iter().map(|found| {
        format!("{} at `{}`: {}", found.code, &text[found.location.span.range()], found.message)
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// The text after each fix of its one diagnostic. Every fix must leave no diagnostic.
fn fixed(text: &str) -> String {
    let [diagnostic] = &program(text).diagnostics[..] else { panic!("{}", diagnostics(text)) };
    let texts: Vec<String> =
        diagnostic.fixes.iter().map(|fix| TextEdit::apply_all(&fix.edits, text)).collect();
    texts.iter().for_each(|text| assert_eq!(diagnostics(text), "", "{text}"));
    texts.join("\n")
}

#[test]
fn the_steps_of_example_9() {
    let steps = program("∀X (teacher(X) → ∃Y teaches(Y, X)).")
        .denial_steps(ConstraintId(0), Notation::Unicode);
    let lines: Vec<String> =
        steps.iter().map(|(reason, lines)| format!("{reason}: {}", lines.join(" "))).collect();
    assert_snapshot!(lines.join("\n"), @"
    Deny that the constraint fails: ← ¬∀X (teacher(X) → ∃Y teaches(Y, X))
    Write each implication as a disjunction: ← ¬∀X (¬teacher(X) ∨ ∃Y teaches(Y, X))
    Write each universal as the absence of a counterexample: ← ¬¬∃X (¬(¬teacher(X) ∨ ∃Y teaches(Y, X)))
    Move the negations inward: ← ∃X (teacher(X) ∧ ¬∃Y teaches(Y, X))
    Drop a denial's own quantifiers, since its variables are universal: ← teacher(X) ∧ ¬∃Y teaches(Y, X)
    Name each subformula that is not a literal: ← teacher(X) ∧ ¬some_teaches(X). some_teaches(X) ← teaches(Y, X).
    ");
}

#[test]
fn an_equivalence_is_expanded_in_a_step_of_its_own() {
    let steps = |text: &str| {
        let steps = program(text).denial_steps(ConstraintId(0), Notation::Ascii);
        let line = |(rule, lines): &(&str, Vec<String>)| format!("{rule}: {}", lines.join(" "));
        steps.iter().map(line).collect::<Vec<_>>().join("\n")
    };
    assert_snapshot!(steps("p <-> q."), @"
    Deny that the constraint fails: :- not (p <-> q)
    Write each equivalence as two implications: :- not ((p -> q), (q -> p))
    Write each implication as a disjunction: :- not ((not p ; q), (not q ; p))
    Move the negations inward: :- p, not q ; q, not p
    Make one denial for each alternative: :- p, not q. :- not p, q.
    ");
    assert!(steps(":- p(X), (exists X: q(X)).").ends_with("universal: :- p(X), q(X2)."));
    let chain = (0..40).fold("p".to_owned(), |inner, i| format!("(q{i} <-> {inner})")) + ".";
    assert_eq!(steps(&chain).lines().count(), 2);
}

#[test]
fn a_range_of_the_same_column_is_offered_before_dom() {
    let guards = |facts: &str| {
        let text =
            format!("{facts} lacks(S, K) :- student(S), not enrolled(S, K). :- lacks(_, _).");
        fixed(&text);
        let titles = program(&text).diagnostics.remove(0).fixes.into_iter().map(|fix| fix.title);
        titles.collect::<Vec<_>>().join(" ").replace("Guard with ", "")
    };
    assert_eq!(
        guards("student(ann). room(r1). course(ai). course(db). enrolled(ann, ai)."),
        "`course(K)` `enrolled(_, K)` `dom(K)`"
    );
    assert_eq!(
        guards("student(ann). course(ai, 3). enrolled(_, C) -> course(C, _)."),
        "`course(K, _)` `dom(K)`"
    );
    assert_eq!(guards("student(ann). kid(bo). enrolled(ann, ai)."), "`enrolled(_, K)` `dom(K)`");
}

#[test]
fn keys_become_one_denial_for_each_other_column() {
    assert_snapshot!(denials("#relation flight(code, departs, gate). #key flight: code."), @r"
    :- flight(Code, Departs1, _), flight(Code, Departs2, _), Departs1 \= Departs2.
    :- flight(Code, _, Gate1), flight(Code, _, Gate2), Gate1 \= Gate2.
    ");
}

#[test]
fn auxiliary_names_avoid_the_users() {
    assert_snapshot!(denials(":- p(X), not q(X, _). some_q(a, b, c)."), @"
    :- p(X), not some_q_2(X).
    some_q_2(X) :- q(X, _).
    ");
}

#[test]
fn variables_of_one_name_are_kept_apart() {
    assert_eq!(denials(":- p(X, X2), (exists X: q(X))."), ":- p(X, X2), q(X3).");
}

#[test]
fn truth_values_vanish() {
    assert_eq!(denials("p(X), true -> false."), ":- p(X).");
    assert_eq!(denials("p(X) -> true."), ":- false.");
}

#[test]
fn the_output_is_linear_in_size() {
    let size = |text: String| denials(&text).len();
    let iffs =
        |n: usize| (0..n).fold("p".to_owned(), |inner, i| format!("(q{i} <-> {inner})")) + ".";
    let ors = |n: usize| {
        format!(":- {}.", (0..n).map(|i| format!("(p{i} ; q{i})")).collect::<Vec<_>>().join(", "))
    };
    assert!(size(iffs(40)) < 3 * size(iffs(20)));
    assert!(size(ors(200)) < 3 * size(ors(100)));
}

#[test]
fn safe_text_has_no_warning() {
    for text in [
        ":- not q(X), p(X).",
        ":- not q(Y), Y = X + 1, p(X).",
        ":- p(X), X = Y + 1, not q(Y).",
        ":- not q(X), X in 1..3.",
        ":- (p(X) ; q(X)), (r(X) ; s(X)), not t(X).",
        "(not p(X), not q(X)) <-> not r(X).",
        "same(X, X). :- same(X, Y), p(X), not q(Y). abducible(p/1).",
        "t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), t(Y, Z). :- t(X, Y), not e(X, Y).",
        "h(no(P)) :- not h(P), false. h(at(X)) :- p(X). h(un(X)) :- not p(X). :- h(at(X)).",
        "unused(X) :- not p(X).",
    ] {
        assert_eq!(diagnostics(text), "", "{text}");
    }
}

#[test]
fn one_cause_gets_one_warning() {
    assert_eq!(
        diagnostics(":- not p(X), not q(X), Y = X + 1."),
        "floundering at `not p(X)`: `X` has no value when `not p(X)` is checked"
    );
    assert_eq!(
        diagnostics("p(X) -> r(X, Y) ; s(Y)."),
        "unsafe-constraint at `r(X, Y)`: `Y` has no range in `r(X, Y)`"
    );
}

#[test]
fn a_variable_must_be_bound_in_every_rule() {
    let text = "a(X) :- p(X). a(X) :- b(X). b(X) :- a(X). b(_) :- r. :- a(X), not q(X).";
    assert_eq!(
        diagnostics(text),
        "floundering at `not q(X)`: `X` has no value when `not q(X)` is checked"
    );
}

#[test]
fn a_warning_links_the_chain_of_rules() {
    let text = "lacks(X) :- not q(X). doubtful(X) :- lacks(X). :- doubtful(X).";
    let chain: Vec<&str> =
        program(text).diagnostics[0].related.iter().map(|(at, _)| &text[at.span.range()]).collect();
    assert_eq!(chain, [":- doubtful(X).", "doubtful(X)", "lacks(X)"]);
}

#[test]
fn every_fix_removes_its_warning() {
    assert_snapshot!(fixed(":- p(X), not r(X, Y)."), @"
    :- p(X), not r(X, _).
    :- p(X), not (exists Y: r(X, Y)).
    :- p(X), dom(Y), not r(X, Y).
    ");
    assert_snapshot!(fixed("p(X) -> r(X, Y)."), @"
    p(X) -> r(X, _).
    p(X) -> (exists Y: r(X, Y)).
    p(X) -> (dom(Y) -> r(X, Y)).
    ");
    assert_eq!(fixed("forall X: p(X)."), "forall X: dom(X) -> p(X).");
    assert_eq!(fixed(":- p(X), Y > X."), ":- p(X), dom(Y), Y > X.");
    assert!(fixed("← retract(X) ∧ ¬db(X,S).").starts_with("← retract(X) ∧ ¬db(X,_).\n"));
    assert!(fixed("city(Paris).").contains("Paris"));
}

#[test]
fn a_variable_with_a_subscript_is_found_wherever_it_stands() {
    assert!(fixed(":- p(X), not r(X, Y₁).").starts_with(":- p(X), not r(X, _).\n"));
    assert_eq!(fixed(":- not p(Y₁), not q(Y1)."), ":- dom(Y₁), not p(Y₁), not q(Y1).");
}

#[test]
fn the_variables_of_an_answer_keep_their_written_order() {
    let query = &program("#relation p(a, b). ?- p{b: B, a: A}.").queries[0];
    assert_eq!(query.clause.names()[..query.answer.len()], ["B", "A"]);
}

#[test]
fn recursion_through_negation_gets_one_warning() {
    assert_eq!(
        diagnostics("p :- not q. q :- not p."),
        "recursion-through-negation at `not q`: `p` depends on its own negation"
    );
}

#[test]
fn fixing_a_view_gets_a_warning() {
    assert_eq!(
        diagnostics("#fixed v/0. v :- p."),
        "declaration at `#fixed v/0.`: this has no effect, because `v` is not a stored relation"
    );
}

#[test]
fn faults_of_meaning_are_errors() {
    for (text, expected) in [
        ("p(1 // 0).", "arithmetic at `1 // 0`: division by zero"),
        (
            ":- p(X), X > a + 1.",
            "arithmetic at `a`: `a` is not a number, so arithmetic on it has no value",
        ),
        ("#prefer best.", "criterion at `best`: `best` is not a criterion"),
        ("#key p: a.", "column at `p`: the columns of `p` have no names"),
        ("#relation p(a). :- p{b: X}.", "column at `b`: `p` has no column `b`"),
        (
            "abducible(p/0). p :- q.",
            "rule-for-abducible at `p :- q.`: `p` is abducible, so no rule may define it",
        ),
        (
            "#source a trust 1. #source a trust 2.",
            "declaration at `#source a trust 2.`: source `a` already has trust 1",
        ),
    ] {
        assert_eq!(diagnostics(text), expected);
    }
}

#[test]
fn a_view_steps_aside_for_the_composer() {
    let meta = program("#no_insert p/1. p(a) @ 3. fact(X) :- p(X). one: :- fact(a).").meta_theory();
    for line in [
        ":- insert(p(_)).",
        "one: :- view_fact(a).",
        "view_fact(X) :- fact(p(X)).",
        "db(p(a)) @ 3.",
    ] {
        assert!(meta.lines().any(|other| other == line), "{line}\n{meta}");
    }
}

#[test]
fn the_declarations_of_other_systems_work() {
    let abducibles = |declaration: &str| {
        let program = program(&format!("{declaration} wet :- valve(a, open), leak."));
        assert_eq!(program.diagnostics, [], "{declaration}");
        let ids =
            program.predicate_ids().filter(|&id| program.predicate(id).kind == Kind::Abducible);
        let names = ids.map(|id| format!("{}/{}", program.name(id), program.predicate(id).arity));
        (names.collect::<Vec<_>>().join(" "), program.constraints.len())
    };
    for declaration in [
        "abducible_predicate(valve). abducible_predicate(leak).",
        "abducible_predicate(valve/2). abducible_predicate(leak/0).",
        ":- abducible(valve(_, _)). :- abducible(leak).",
        ":- abducible(valve/2, leak/0).",
        "abducible(valve). #abducible leak.",
        "abducible([valve/2, leak/0]).",
        "abducibles([valve, leak]).",
        "abds([valve(X, Y), leak]).",
    ] {
        assert_eq!(abducibles(declaration), ("valve/2 leak/0".to_owned(), 0), "{declaration}");
    }
    for own in ["abducible_predicate(valve). may(X) :- abducible_predicate(X).", "abds(valve)."] {
        assert_eq!(abducibles(own).0, "", "{own}");
    }
}

#[test]
fn a_built_in_needs_the_inputs_of_one_mode() {
    let warnings = |body| diagnostics(&format!("#abducible p/1. :- {body}."));
    assert_eq!(warnings("member(X, L), append(F, _, L), length(F, N), p(L), max(X, N) > 1"), "");
    assert_eq!(
        warnings("p(X), member(X, L)"),
        "unsafe-constraint at `member(X, L)`: `L` has no range in `member(X, L)`"
    );
}

#[test]
fn a_function_is_shown_as_it_can_be_written() {
    assert_eq!(
        denials(":- p(A, B), max(A, B) > min(1, 2)."),
        ":- p(A, B), Value is max(A, B), Value > 1."
    );
}

#[test]
fn a_wrong_call_is_an_error_at_its_place() {
    let faults = [
        "#lowr(X) = a",
        "#nothing(X) = a",
        "#lower(X, X) = a",
        "#lower(X)",
        "#matches(X, a) = a",
        "#matches(X, 'a(')",
        "X = 1 / 0",
        "X = #days(a, b)",
        "#length(Y) > X",
    ];
    let lines = faults.map(|body| diagnostics(&format!(":- p(X), {body}.")));
    assert_snapshot!(lines.join("\n"), @r"
    built-in at `#lowr`: there is no built-in `#lowr`
    built-in at `#nothing`: there is no built-in `#nothing`
    built-in at `#lower`: `#lower` is written `#lower(X)`
    built-in at `#lower`: `#lower` gives a value, so compare it with something
    built-in at `#matches`: `#matches` is a formula, and has no value
    built-in at `'a('`: this is no regular expression: unclosed group
    arithmetic at `1 / 0`: division by zero
    built-in at `#days(a, b)`: `#days` has no value for these arguments
    unsafe-constraint at `#length(Y)`: `Y` has no range in `#length(Y)`
    ");
    assert_eq!(fixed(":- p(X), #lowr(X) = a."), ":- p(X), #lower(X) = a.");
}

#[test]
fn an_aggregate_stays_in_the_clause_of_its_literal() {
    assert_eq!(
        denials("bill(B, T) -> T = #sum(A: line(_, B, A))."),
        ":- bill(B, T), Sum = #sum(A: line(_, B, A)), T \\= Sum."
    );
    assert_eq!(
        denials(":- #sum(A: debit(T, A)) > #max(A: credit(T, A)), ledger(T)."),
        ":- Sum = #sum(A: debit(T, A)), Max = #max(A: credit(T, A)), Sum > Max, ledger(T)."
    );
    assert_snapshot!(denials("dept(D) -> #count(emp(_, D, S), S > 9, not away(S, _)) < 3."), @"
    :- dept(D), Count = #count(each_emp(_, D, S)), not Count < 3.
    each_emp(Any, D, S) :- emp(Any, D, S), S > 9, not some_away(S).
    some_away(S) :- away(S, _).
    ");
    let meta = program("c: n(N) -> N = #count(p(_)).").meta_theory();
    assert!(meta.contains("c: :- fact(n(N)), Count = #count(fact(p(_))), N \\= Count."), "{meta}");
}

#[test]
fn a_faulty_aggregate_is_reported() {
    for (text, expected) in [
        ("p(N) :- N = #count(p(_)).", "aggregate at `p(_)`: this `#count` is over a predicate"),
        (":- #sum(A: p(_)) > 1.", "aggregate at `A`: `A` is aggregated, but"),
        (":- #count(p(_) ; q(_)) > 1.", "aggregate at `_`: this `_` is in only one case"),
        (
            "n(C, N) :- N = #count(p(_, C)). :- n(_, 3).",
            "unsafe-constraint at `#count(p(_, C))`: `C` has no range",
        ),
        (":- #count(p(X), Y > X) > 1.", "unsafe-constraint at `Y > X`: `Y` has no range"),
    ] {
        assert!(diagnostics(text).starts_with(expected), "{text}: {}", diagnostics(text));
    }
}
