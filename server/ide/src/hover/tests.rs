//! What a hover says of a ground atom, against what the repairs do to it.

use alp_solver::Settings;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::Sources;
use crate::repairs::tests::{choose, solved, solved_within};

/// The hover at the last place that has this text.
fn hover(repairs: &Repairs, needle: &str) -> String {
    let (project, file) = (repairs.project(), Sources::ROOT);
    let offset = project.text(file).rfind(needle).unwrap();
    let cursor = Location { file, span: Span::new(offset, offset) };
    let found = statement(project, Some(project), Some(repairs), cursor, true);
    found.map_or(String::new(), |(_, text)| text)
}

/// The value, and in which repairs the atom is kept or inserted.
fn verdict(repairs: &Repairs, needle: &str) -> String {
    let text = hover(repairs, needle);
    let first = text.lines().next().filter(|line| line.starts_with("Value")).unwrap_or("");
    first.split("**").skip(1).step_by(2).collect::<Vec<_>>().join(", ")
}

#[test]
fn the_model_of_example_4() {
    let mut repairs = solved("p. r. p -> q. ?- s. ?- p, q, r.");
    choose(&mut repairs, "insert q");
    let verdicts = |repairs: &Repairs| ["p", "q", "r", "s"].map(|atom| verdict(repairs, atom));
    assert_eq!(verdicts(&repairs), ["t, some", "⊤, some", "t, all", "f, none"]);
    choose(&mut repairs, "retract p");
    assert_eq!(verdicts(&repairs), ["⊤, some", "f, some", "t, all", "f, none"]);
}

#[test]
fn an_invented_value_may_make_an_atom_inserted() {
    let mut repairs = solved(
        "#no_retract t/2. t(c1, ada). t(C, A), t(C, B) -> A = B. must: exists C: t(C, bob).
         ?- t(c1, bob), t(c2, bob), t(c3, bob), t(c2, cy).",
    );
    let atoms = ["t(c1, bob)", "t(c2, bob)", "t(c3, bob)", "t(c2, cy)"];
    let verdicts = |repairs: &Repairs| atoms.map(|atom| verdict(repairs, atom));
    assert_eq!(verdicts(&repairs), ["f, none", "⊤ or f, some", "⊤ or f, some", "f, none"]);
    assert!(repairs.set_values(0, &[("C".to_owned(), "c2".to_owned())].into()).valid);
    assert_eq!(verdicts(&repairs), ["f, none", "⊤, some", "f, some", "f, none"]);
}

#[test]
fn only_a_ground_atom_of_a_stored_relation_has_a_value() {
    let repairs = solved("#source s. p(a). v(X) :- p(X). :- p(b), v(c), p(Y), p(1 + 1). ?- p(a).");
    assert_eq!(["v(c)", "p(Y)", "p(1"].map(|atom| verdict(&repairs, atom)), [""; 3]);
    assert!(hover(&repairs, "p(a)").ends_with("Stated by `s` (trust 0)"));
    let in_denial = hover(&repairs, "p(b)");
    assert!(in_denial.starts_with("Value **f**") && in_denial.contains("Denial form"));
    assert_eq!(verdict(&solved("#abducible a/0. b. :- not a. ?- a, b."), "a, b"), "");
}

#[test]
fn a_fact_in_two_conflicts_is_judged_by_the_one_that_changes_it() {
    let mut repairs =
        solved("p(a). q(a). r(a). :- p(_). :- p(X), q(X). :- p(X), r(X). :- q(X), r(X).");
    choose(&mut repairs, "retract r(a)");
    let verdicts = ["p(a)", "q(a)", "r(a)"].map(|atom| verdict(&repairs, atom));
    assert_eq!(verdicts, ["⊤, none", "t, some", "⊤, some"]);
}

#[test]
fn a_denial_in_its_form_has_no_steps() {
    let repairs = solved("a: :- p(X), not q(X). b: :- p(X), (q(X) ; r(X)).");
    assert_eq!(hover(&repairs, "a:"), "**Denial form**\n\n```alp\n:- p(X), not q(X).\n```");
    assert!(hover(&repairs, "b:").contains("**2.**"));
}

const ATOMS: usize = 5;

/// The sets of changed atoms that are minimal, found by trying every set. A set is a bit mask.
fn minimal_changes(stated: u32, denials: &[Vec<(usize, bool)>]) -> Vec<u32> {
    let mends = |changes: &u32| {
        let holds = |&(atom, sign): &(usize, bool)| ((stated ^ changes) >> atom & 1 == 1) == sign;
        !denials.iter().any(|denial| denial.iter().all(holds))
    };
    let all: Vec<u32> = (0..1 << ATOMS).filter(mends).collect();
    let is_minimal = |&set: &u32| !all.iter().any(|&other| other != set && other & set == other);
    all.iter().copied().filter(is_minimal).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn a_hover_agrees_with_brute_force(
        stated in 0u32..1 << ATOMS,
        denials in prop::collection::vec(
            prop::collection::vec((0..ATOMS, prop::bool::weighted(0.75)), 1..4),
            1..7,
        ),
        limit in prop::option::of(1usize..3),
    ) {
        let is_stated = |atom: usize| stated >> atom & 1 == 1;
        let literal = |&(atom, sign): &(usize, bool)| {
            format!("{}p({atom})", if sign { "" } else { "not " })
        };
        let facts = (0..ATOMS).filter(|&atom| is_stated(atom)).map(|atom| format!("p({atom}).\n"));
        let bodies = denials.iter().map(|it| it.iter().map(literal).collect::<Vec<_>>().join(", "));
        let queries = (0..ATOMS).map(|atom| format!("?- p({atom}).\n"));
        let text: String =
            facts.chain(bodies.map(|body| format!(":- {body}.\n"))).chain(queries).collect();
        let repairs = solved_within(&text, Settings { limit, ..Settings::default() });
        let preferred = minimal_changes(stated, &denials);
        let titles: String = repairs.conflicts().map(|at| repairs.option_title(at, 0)).collect();
        for atom in 0..ATOMS {
            let name = format!("p({atom})");
            let found = verdict(&repairs, &name);
            if preferred.is_empty() {
                prop_assert_eq!(found, "");
                continue;
            }
            let value = match (titles.contains(&name), is_stated(atom)) {
                (true, _) => "⊤",
                (false, true) => "t",
                (false, false) => "f",
            };
            let holding = preferred.iter().filter(|&set| (stated ^ set) >> atom & 1 == 1).count();
            let share = match holding {
                0 => "none",
                all if all == preferred.len() => "all",
                _ => "some",
            };
            let is_left_open = found == value && !repairs.answer.complete();
            prop_assert!(is_left_open || found == format!("{value}, {share}"), "{name}: {found}\n{text}");
        }
    }
}
