//! Source text in, solutions out. The property tests hold this engine to a reference; these pin
//! down what they cannot reach: terms, unbounded integers, fairness and limits.

use alp_syntax::{Constant, Number};
use alp_theory::{ConstraintId, Notation, Program, Term};
use insta::assert_snapshot;

use super::*;
use crate::fixture::{program, signed};
use crate::{Control, Repair};

const TEACHERS: &str = "
    teacher(n1). teacher(n2). teacher(n3). teaches(c1, n1). teaches(c2, n2). teaches(c2, n3).
    teaches(X, Y), teaches(X, Z) -> Y = Z.
    teacher(X) -> exists Y: teaches(Y, X).";

fn run(program: &Program, limit: Option<usize>) -> Outcome {
    let constraints: Vec<ConstraintId> =
        (0..program.constraints.len() as u32).map(ConstraintId).collect();
    let (query, criterion) = (program.queries.first(), program.criterion);
    solve(
        &Task {
            program,
            constraints: &constraints,
            query,
            criterion,
            limit,
            steps: Some(100_000),
            control: &Control::default(),
        },
        &mut Remarks::default(),
    )
}

fn show(program: &Program, Solution { repair, bindings }: &Solution) -> String {
    let printer = program.printer(&repair.variables, Notation::Ascii);
    let mut parts: Vec<String> =
        bindings.iter().map(|term| format!("={}", printer.term(term))).collect();
    parts.extend(repair.changes().map(|change| signed(change, printer)));
    parts.extend(
        (!repair.conditions.is_empty())
            .then(|| format!("where {}", repair.condition_summary(program, Notation::Ascii))),
    );
    if parts.is_empty() { "nothing".to_owned() } else { parts.join(" ") }
}

/// The solutions in order, and then the halt if there is one.
fn solutions(text: &str) -> String {
    let text = text.to_owned();
    let work = move || {
        let program = program(&text);
        let outcome = run(&program, None);
        let group = |solutions: &Vec<Solution>| {
            let mut lines: Vec<String> =
                solutions.iter().map(|solution| show(&program, solution)).collect();
            lines.sort();
            lines.join("\n")
        };
        let mut lines: Vec<String> = outcome.groups.iter().map(group).collect();
        lines.extend(lines.is_empty().then(|| "nothing".to_owned()));
        lines = vec![lines.join("\nand\n")];
        lines.retain(|text| !text.is_empty());
        lines.extend(outcome.halt.map(|halt| match halt {
            Halt::Stopped(stop) => format!("stopped: {stop}"),
            Halt::Floundered(fault) | Halt::Invalid(fault) => {
                format!("{}: {}", &text[fault.location.span.range()], fault.message)
            }
        }));
        lines.join("\n")
    };
    std::thread::Builder::new()
        .stack_size(alp_syntax::limits::STACK_BYTES)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap()
}

#[test]
fn example_9_has_four_smallest_repairs() {
    assert_snapshot!(solutions(&format!("#prefer cardinality. {TEACHERS}")), @r"
    -teacher(n2) -teaches(c2, n2)
    -teacher(n3) -teaches(c2, n3)
    -teaches(c2, n2) +teaches(Y, n2) where Y \= c1, c2
    -teaches(c2, n3) +teaches(Y, n3) where Y \= c1, c2
    ");
}

#[test]
fn a_dominated_instance_becomes_a_side_condition() {
    assert_snapshot!(solutions("exists Y: owns(ada, Y). owns(ada, car) ; owns(bob, car)."), @r"
    +owns(ada, Y) +owns(bob, car) where Y \= car
    +owns(ada, car)
    ");
}

#[test]
fn cases_that_turn_out_alike_are_one_option() {
    assert_eq!(solutions("a: p(a) ; (exists Y: p(Y))."), "+p(Y)");
    assert_eq!(solutions("exists X, Y: p(X), q(Y), (X = Y ; X \\= Y)."), "+p(X) +q(Y)");
}

#[test]
fn two_invented_rows_may_be_one_or_differ() {
    let text = "exists X, Y: p(X, Y), q(X). exists Z, W: p(Z, W), r(W). :- p(X, Y), q(X), r(Y).";
    assert_eq!(solutions(text), r"+p(X, Y) +p(Z, W) +q(X) +r(W) where X \= Z and Y \= W");
}

#[test]
fn independent_conflicts_are_not_multiplied_out() {
    let text = "abducible(at/2). late(a). late(b). forced: at(c, 1). :- late(P), not early(P).
        early(P) :- at(P, T), T in 0..3. early(P) :- at(P, 9).";
    assert_snapshot!(solutions(text), @"
    +at(c, 1)
    and
    +at(a, 9)
    +at(a, T) where T in 0..3
    and
    +at(b, 9)
    +at(b, T) where T in 0..3
    ");
    assert!(!solutions(&format!("{text} :- at(a, T), at(b, T).")).contains("and\n+at(b"));
}

#[test]
fn a_group_names_the_constraints_that_demand_it() {
    let program =
        program("abducible(a/1). :- a(z). v(X) :- a(X). x: v(x). y: v(y) ; v(w). w: v(1) ; v(2).");
    let mut causes = run(&program, None).causes;
    causes.iter_mut().for_each(Vec::dedup);
    assert_eq!(causes, [1, 2, 3].map(|id| [ConstraintId(id)]));
}

#[test]
fn a_repair_that_two_branches_reach_is_listed_once() {
    let text = "q(b). q(a). p(b). r(b, a). u(A) :- q(A), (z ; q(a)).
        v(A) :- dom(A), (forall B: u(B) -> p(A)). v(A) :- r(B, A), v(B).
        u(A), u(B) -> A = B. v(A), v(B) -> A = B.";
    assert_eq!(solutions(text).matches("-q(b) -p(b)").count(), 1);
}

#[test]
fn a_pair_can_be_excluded_as_a_whole() {
    assert_eq!(solutions("exists X, Y: p(X, Y). :- p(a, b)."), r"+p(X, Y) where (X \= a ; Y \= b)");
    assert_eq!(solutions("exists X: p(X). :- p(f(_))."), r"+p(X) where X \= f(_)");
}

#[test]
fn invented_integers_have_ranges() {
    assert_eq!(
        solutions("exists X: p(X), X > 2, X < 7, X \\= 4."),
        r"+p(X) where X in 3..6 and X \= 4"
    );
    assert_eq!(solutions("exists X: p(X). :- p(X), X > 5."), "+p(X) where X =< 5");
    assert_eq!(solutions("exists X: p(X), 2 * X = 6."), "+p(3)");
    assert_eq!(solutions("exists X, H: p(X), X < H, H < 3."), "+p(X) where X =< 1");
    assert_eq!(
        solutions("exists X: p(X). p(X) -> q(X + 1)."),
        "+p(X) +q(Value) where Value = X + 1"
    );
}

#[test]
fn a_value_computed_from_a_decimal_need_not_be_an_integer() {
    assert_eq!(solutions("exists Q: q(Q), Q > 0. :- q(Q), T = Q * 2.5, T > 3."), "+q(1)");
    assert_eq!(
        solutions("exists Q: q(Q), Q > 0. :- q(Q), T = Q * 2.5, U = T + 1, U > 7."),
        "+q(Q) where Q in 1..2"
    );
    assert_eq!(solutions("exists X: X in 1..3, p(X + 0.5), X \\= 2."), "+p(1.5)\n+p(3.5)");
    assert_eq!(solutions("exists X, Y: p(X), X in 1..3, Y = X * 0.5, Y in 0..9."), "+p(2)");
    let program = program("exists Q: Q > 0, total(Q * 2.5), z(Q).");
    let values = witnesses(&program, &run(&program, None).groups[0][0].repair, &[], &|_| false);
    assert_eq!(
        values,
        Ok(["2.5", "1"].map(|text| Constant::Number(Number::parse(text).unwrap())).to_vec())
    );
}

#[test]
fn another_conflict_may_supply_a_value_that_no_integer_could_be() {
    assert_eq!(solutions("exists X: q(X), not X > 0, not X =< 0. q(a) ; r."), "+q(a)");
}

#[test]
fn unbounded_integers_are_decided() {
    for impossible in [
        "X < Y, Y < X",
        "2 * X = 2 * Y + 1",
        "X < Y, Y < X + 1",
        "X =< Y, Y =< X, X \\= Y",
        "X mod 2 = 1, X = 4 * Y",
        "abs(X) < 0, Y = X",
    ] {
        assert_eq!(solutions(&format!("exists X, Y: p(X, Y), {impossible}.")), "", "{impossible}");
    }
    assert_eq!(solutions("exists X, Y: p(X, Y), X * Y = 35, X in 2..6, Y in 2..9."), "+p(5, 7)");
}

#[test]
fn a_fact_may_give_a_compared_variable_any_value() {
    assert_eq!(
        solutions("#fixed q/1. q(2.5). q(9). exists X: X > 2, X < 3, q(X), p(X)."),
        "+p(2.5)"
    );
    assert_eq!(solutions("exists X: p(X), X > a, X < b."), "+p(X) where X > a and X < b");
    assert_eq!(solutions("exists X: p(X), X > b, X < a."), "");
}

#[test]
fn a_range_may_end_at_an_invented_value() {
    let text = "abducible(n/1). a: exists N: n(N), N in 0..5. :- n(N), X in 1..N, not ok(X). ok(1). ok(2).";
    assert_eq!(solutions(text), "+n(0)\n+n(1)\n+n(2)");
}

#[test]
fn ranges_that_do_not_meet_are_no_puzzle() {
    assert_eq!(
        solutions("#abducible w/1. ?- w(X), w(Y), X in 0..50, Y in 100..200."),
        "=X =Y +w(X) +w(Y) where X in 0..50 and Y in 100..200"
    );
}

#[test]
fn a_puzzle_is_answered_with_values() {
    let program = program(
        "#abducible queen/2. #prefer none. placed(R) <- C in 1..6, queen(R, C). <- R in 1..6, not placed(R).
        <- queen(R, A), queen(S, B), R < S, (A = B ; R + A = S + B ; R - A = S - B).",
    );
    let outcome = run(&program, None);
    assert!(
        outcome.complete
            && outcome.groups[0].iter().all(|solution| solution.repair.variables.is_empty())
    );
    assert_eq!(outcome.groups[0].len(), 4);
}

#[test]
fn lists_and_recursion() {
    let member = "abducible(a/1). member(X, [X|_]). member(X, [_|T]) :- member(X, T).";
    assert_eq!(
        solutions(&format!("{member} ?- member(X, [1, 2, 3]), not member(X, [2]), a(X).")),
        "=1 +a(1)\n=3 +a(3)"
    );
    let long: Vec<String> = (0..300).map(|n| n.to_string()).collect();
    assert_eq!(
        solutions(&format!("{member} :- member(X, [{}]), X > 298, not a(X).", long.join(", "))),
        "+a(299)"
    );
}

#[test]
fn recursion_over_a_cycle_ends() {
    for step in ["e(X, Y), t(Y, Z)", "t(X, Y), e(Y, Z)", "t(X, Y), t(Y, Z)"] {
        let rules = format!(
            "e(a, b). e(b, c). e(c, a). #no_insert e/2. t(X, Y) :- e(X, Y). t(X, Z) :- {step}."
        );
        assert_eq!(solutions(&format!("{rules} :- t(X, X).")), "-e(a, b)\n-e(b, c)\n-e(c, a)");
        assert_eq!(solutions(&format!("{rules} a: t(a, d).")), "");
    }
}

#[test]
fn an_endless_branch_hides_no_answer() {
    assert_eq!(solutions("abducible(a/0). p :- p. p :- a. must: p."), "+a");
    assert_eq!(solutions("abducible(a/0). p :- up(0). p :- a. up(N) :- up(N + 1). must: p."), "+a");
    assert_eq!(
        solutions(
            "abducible(a/1). #prefer cardinality. p(X) :- a(X), p(s(X)). p(X) :- a(X). must: p(z)."
        ),
        "+a(z)"
    );
    assert!(solutions("abducible(a/0). #prefer none. p(X) :- p(f(X)). p(X) :- p(g(X)). p(g(g(z))) :- a. must: p(z).").starts_with("+a\nstopped"));
}

#[test]
fn an_endless_search_names_its_limit() {
    for text in [
        "p(z). #no_retract p/1. p(X) -> p(s(X)).",
        "p(0). #no_retract p/1. p(X) -> exists Y: p(Y), Y > X.",
        "abducible(a/0). n(0). n(X + 1) :- n(X). :- n(X), X < 0.",
        "abducible(a/0). p :- not p. must: p.",
        "abducible(a/1). must: a(z). a(X) -> a(f(X, X)).",
    ] {
        let result = solutions(text);
        assert!(result.starts_with("stopped") && result.contains("limit"), "{text}: {result}");
    }
}

#[test]
fn faults_are_reported_at_their_literal() {
    assert_eq!(
        solutions("p(a). :- p(X), not r(X, Y)."),
        "not r(X, Y): `Y` has no value here, so every possible one would have to be tried"
    );
    assert_eq!(solutions("p(0). :- p(X), 1 // X > 0."), "1 // X > 0: division by zero");
    assert_eq!(solutions("p(0). :- 1 // X > 0, p(X), X \\= 0."), "nothing");
}

#[test]
fn witnesses_meet_the_conditions() {
    let program = program("exists X, Y, N: p(X, Y, N), X \\= Y, X \\= a, N > 4.");
    let repair = &run(&program, None).groups[0][0].repair;
    let symbol = |name: &'static str| Constant::Symbol(name.into());
    let values = witnesses(&program, repair, &[], &|name| name == "new_x");
    assert_eq!(
        values,
        Ok(vec![symbol("new_x_2"), symbol("new_y"), Constant::Number(Number::integer(5))])
    );
    assert_eq!(
        witnesses(&program, repair, &[Some(symbol("a"))], &|_| false),
        Err("the values must satisfy X ≠ a".to_owned())
    );
}

#[test]
fn answers_after_a_repair_with_a_variable() {
    let program = program("q(a). exists Y: p(Y). :- p(b). ?- p(X) ; q(X).");
    let repair = Repair {
        insert: vec![Term::Compound(
            program.values.find_symbol("p").unwrap(),
            vec![Term::Variable(alp_theory::VariableId(0))],
        )],
        variables: vec!["Y".to_owned()],
        ..Repair::default()
    };
    let answers =
        answers_after(&program, &repair, &program.queries[0], &Control::default()).unwrap();
    let mut lines: Vec<String> = answers
        .iter()
        .map(|(answer, holds)| format!("{} {holds:?}", show(&program, answer)))
        .collect();
    lines.sort();
    assert_eq!(lines, ["=Y Sometimes", "=a Always"]);
}

#[test]
fn the_derivation_of_section_4_4() {
    let program = program(&format!("#prefer cardinality. {TEACHERS}"));
    let outcome = run(&program, None);
    let wanted = outcome.groups[0]
        .iter()
        .find(|solution| show(&program, solution).contains("+teaches(Y, n3)"))
        .unwrap();
    let found = derivation(&program, &wanted.repair, &Control::default()).unwrap();
    assert_eq!(found.abduced, ["retract(teaches(c2, n3))", "insert(teaches(Y, n3))"]);
    assert_eq!(found.conditions, ["Y ≠ c1", "Y ≠ c2"]);
    let steps: Vec<String> =
        found.steps.iter().map(|step| format!("{}: {}", step.rule, step.goal)).collect();
    assert_snapshot!(steps.join("\n"));
}

#[test]
fn a_derivation_leaves_other_conflicts_out() {
    let program =
        program("p(a). p(b). r(c). #fixed s/1. s(d). p(X) -> q(X). :- r(c). s(X) -> t(X).");
    let q = Term::Compound(
        program.values.find_symbol("q").unwrap(),
        vec![Term::Symbol(program.values.find_symbol("b").unwrap())],
    );
    let found =
        derivation(&program, &Repair { insert: vec![q], ..Repair::default() }, &Control::default())
            .unwrap();
    assert_eq!(found.abduced, ["insert(q(b))"]);
    assert!(
        found
            .steps
            .iter()
            .all(|step| !["(a)", "(c)", "(d)"].iter().any(|other| step.goal.contains(other))),
        "{found:?}"
    );
}

#[test]
fn a_long_derivation_needs_no_deep_stack() {
    let work = || {
        let program = program("p(X), X < 2000 -> p(X + 1). #no_retract p/1. p(0).");
        let p = program.values.find_symbol("p").unwrap();
        let atom = |n| Term::Compound(p, vec![Term::Number(Number::integer(n))]);
        let repair = Repair { insert: (1..=2000).map(atom).collect(), ..Repair::default() };
        derivation(&program, &repair, &Control::default()).unwrap().abduced.len()
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap();
    assert_eq!(thread.join().unwrap(), 2000);
}
