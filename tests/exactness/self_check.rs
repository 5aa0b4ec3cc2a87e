//! Checks the reference's directed search against trying every set of changes.

use std::collections::BTreeSet;

use alp_theory::Criterion;

use crate::case::{Case, Fact, Formula, Value};
use crate::changes::Changes;
use crate::reference::Reference;
use crate::sample::DATABASES;

const MOST_CHANGES: usize = 3;
const MOST_ATOMS: usize = 24;

#[test]
fn the_search_finds_every_small_minimal_repair() {
    let mut compared = 0;
    for reference in (0..150).map(|seed| DATABASES.get(seed)) {
        let (case, atoms) = (&reference.case, atoms(&reference.case));
        let Some(mut found) = reference.preferred(Criterion::Inclusion) else { continue };
        if atoms.len() <= MOST_ATOMS {
            found
                .retain(|repair| repair.facts().len() <= MOST_CHANGES && repair.fresh_count() <= 1);
            assert_eq!(found, minimal_repairs(&reference, &atoms), "\n{case}");
            compared += usize::from(found.len() > 1);
        }
    }
    assert!(compared >= 30, "only {compared} cases have several repairs");
}

fn minimal_repairs(reference: &Reference, atoms: &[Fact]) -> BTreeSet<Changes> {
    let mut sets = vec![vec![]];
    for &atom in atoms.iter().filter(|&&atom| reference.may_change(atom)) {
        let small = sets.iter().filter(|set| set.len() < MOST_CHANGES);
        sets.extend(small.map(|set| [&set[..], &[atom]].concat()).collect::<Vec<_>>());
    }
    sets.sort_by_key(Vec::len);
    let mut minimal: Vec<Vec<Fact>> = vec![];
    for set in sets {
        let contains = |repair: &Vec<Fact>| repair.iter().all(|fact| set.contains(fact));
        if !minimal.iter().any(contains) && reference.is_repair(&set) {
            minimal.push(set);
        }
    }
    minimal.into_iter().map(Changes::new).collect()
}

/// Every stored atom that a formula may speak of, over the constants and one fresh value.
fn atoms(case: &Case) -> Vec<Fact> {
    let values: Vec<Value> = case.constants.iter().copied().chain([Value::Fresh(0)]).collect();
    let mut formulas: Vec<&Formula> =
        case.constraints.iter().chain(case.rules.iter().map(|rule| &rule.body)).collect();
    let mut atoms = BTreeSet::new();
    while let Some(formula) = formulas.pop() {
        formulas.extend(formula.parts());
        if let Formula::Atom(name, terms) = formula
            && case.rules.iter().all(|rule| rule.name != *name)
        {
            let digit = |code: usize, at| values[code / values.len().pow(at) % values.len()];
            let arity = terms.len() as u32;
            let atom = |code| Fact::new(*name, (0..arity).map(|at| digit(code, at)));
            atoms.extend((0..values.len().pow(arity)).map(atom));
        }
    }
    atoms.into_iter().collect()
}
