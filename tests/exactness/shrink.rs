//! Makes a failing case small enough to read.

use crate::case::{Case, Formula};

/// The smallest case that can be reached by single cuts that each still fail.
pub(crate) fn shrink(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    while let Some(smaller) = cuts(&case).into_iter().find(&fails) {
        case = smaller;
    }
    case
}

fn cuts(case: &Case) -> Vec<Case> {
    let mut cuts = vec![];
    let mut cut = |change: &dyn Fn(&mut Case)| {
        let mut smaller = case.clone();
        change(&mut smaller);
        cuts.push(smaller);
    };
    (0..case.queries.len()).for_each(|at| cut(&|case| _ = case.queries.remove(at)));
    (0..case.constraints.len()).for_each(|at| cut(&|case| _ = case.constraints.remove(at)));
    (0..case.rules.len()).for_each(|at| cut(&|case| _ = case.rules.remove(at)));
    (0..case.statements.len()).for_each(|at| cut(&|case| _ = case.statements.remove(at)));
    (0..case.restrictions.len()).for_each(|at| cut(&|case| _ = case.restrictions.remove(at)));
    for (at, statement) in case.statements.iter().enumerate() {
        if statement.source.is_some() {
            cut(&|case| case.statements[at].source = None);
        }
        if statement.time.is_some() {
            cut(&|case| case.statements[at].time = None);
        }
    }
    for (at, constraint) in case.constraints.iter().enumerate() {
        simpler(constraint).iter().for_each(|new| cut(&|case| case.constraints[at] = new.clone()));
    }
    for (at, query) in case.queries.iter().enumerate() {
        simpler(query).iter().for_each(|new| cut(&|case| case.queries[at] = new.clone()));
    }
    cuts
}

/// Cuts keep every variable's quantifier and range, on which the reference depends.
fn simpler(formula: &Formula) -> Vec<Formula> {
    let boxed = |part: &Formula| simpler(part).into_iter().map(Box::new);
    let pairs = |left: &Formula, right: &Formula| -> Vec<(Box<Formula>, Box<Formula>)> {
        let lefts = boxed(left).map(|new| (new, Box::new(right.clone())));
        lefts.chain(boxed(right).map(|new| (Box::new(left.clone()), new))).collect()
    };
    let lists = |parts: &[Formula]| -> Vec<Vec<Formula>> {
        let mut lists = vec![];
        for (at, part) in parts.iter().enumerate() {
            let with = |new: &[Formula]| [&parts[..at], new, &parts[at + 1..]].concat();
            if at > 0 && !matches!(part, Formula::InRange(..)) {
                lists.push(with(&[]));
            }
            lists.extend(simpler(part).into_iter().map(|new| with(&[new])));
        }
        lists
    };
    let mut simpler: Vec<Formula> = match formula {
        Formula::Not(part) => boxed(part).map(Formula::Not).collect(),
        Formula::And(parts) => lists(parts).into_iter().map(Formula::And).collect(),
        Formula::Or(parts) => lists(parts).into_iter().map(Formula::Or).collect(),
        Formula::Implies(left, right) => pairs(left, right)
            .into_iter()
            .map(|(left, right)| Formula::Implies(left, right))
            .collect(),
        Formula::Iff(left, right) => {
            pairs(left, right).into_iter().map(|(left, right)| Formula::Iff(left, right)).collect()
        }
        Formula::Forall(variable, part) => {
            boxed(part).map(|new| Formula::Forall(*variable, new)).collect()
        }
        Formula::Exists(variable, part) => {
            boxed(part).map(|new| Formula::Exists(*variable, new)).collect()
        }
        _ => vec![],
    };
    if matches!(formula, Formula::Or(_) | Formula::Iff(..)) {
        simpler.splice(0..0, formula.parts().into_iter().cloned());
    }
    simpler
}
