//! The constraint store of §4.3.4: orders, ranges and arithmetic over invented values.
//!
//! A variable that a fact may still bind can become a decimal or a symbol. So while the search
//! runs, only what holds of every value is checked. In a solution state the variables that are
//! left are invented, and those in arithmetic or in an order against a number are integers.
//!
//! | Module | Job |
//! |---|---|
//! | `sorts` | which variables are integers, symbols or decimals |
//! | `linear`, `domain` | linear forms, and sets of integers |
//! | `omega` | solves linear inequalities, bounded or not |
//! | `solve` | propagation and labelling, on top of that |
//! | `translate` | the constraints as a system for `solve` |
//! | `presumption` | notices when a decimal or a symbol would have served |

mod domain;
mod linear;
mod omega;
mod presumption;
mod solve;
mod sorts;
mod translate;

use alp_syntax::ast::Comparison;
use rustc_hash::{FxHashMap, FxHashSet};
pub(super) use sorts::{Sort, Sorts};

pub(super) use self::presumption::Presumption;
use self::translate::Translation;
use crate::Stop;
use crate::sldnfa::limits::Budget;
use crate::sldnfa::program::arithmetic::evaluate;
use crate::sldnfa::program::goal::{Denial, Literal, Relation};
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::program::term::{Expr, Variable};

pub(crate) enum Settled {
    /// `for_good` is false if a value that is not invented might still satisfy the constraints.
    Unsatisfiable {
        for_good: bool,
    },
    /// These variables can have only these values.
    Forced(Vec<(Variable, Expr)>),
    Satisfiable(Box<Solution>),
}

#[derive(Default)]
pub(crate) struct Solution {
    pub(super) sorts: Sorts,
    /// One assignment that satisfies the constraints.
    pub(super) values: FxHashMap<Variable, Expr>,
    /// The variables with few enough values to try them all.
    pub(super) finite: FxHashSet<Variable>,
    /// Those of them that form a puzzle, whose answer is values and not the conditions on them.
    pub(super) entangled: Vec<Variable>,
}

/// A variable with more values than this keeps its conditions in the answer.
const PUZZLE_VALUES: u128 = 64;
const FINITE_VALUES: u128 = 4096;

/// False only if no values at all satisfy the constraints. It propagates, and does not search.
pub(super) fn may_hold(
    constraints: &[&Denial],
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<bool, Stop> {
    budget.spend(constraints.len() / 16)?;
    let Some((sorts, sure)) = sorts::while_searching(constraints, rules) else {
        return Ok(false);
    };
    if sorts.is_empty() {
        return Ok(true);
    }
    budget.spend(constraints.len())?;
    let usable = |constraint: &&Denial| {
        constraint.variables().iter().all(|variable| {
            sure.contains(variable)
                || (constraint.demanded().is_some() && sorts.contains_key(variable))
        })
    };
    let usable: Vec<&Denial> = constraints.iter().copied().filter(usable).collect();
    Translation::new(&usable, &sorts, rules)?.system.may_hold(budget)
}

/// Decides the constraints of a state that has no goal left.
pub(super) fn settle(
    constraints: &[&Denial],
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<Settled, Stop> {
    budget.spend(constraints.len())?;
    let Some(sorts) = sorts::in_the_end(constraints, rules) else {
        return Ok(Settled::Unsatisfiable { for_good: true });
    };
    if sorts.is_empty() {
        return Ok(Settled::Satisfiable(Box::default()));
    }
    let translation = Translation::new(constraints, &sorts, rules)?;
    let Some((domains, model)) = translation.system.solve(budget)? else {
        return Ok(Settled::Unsatisfiable {
            for_good: !sorts::has_presumed_integers(constraints, &sorts, rules),
        });
    };
    let variables = || translation.variables.iter().copied().enumerate();
    let mut values: FxHashMap<Variable, Expr> = variables()
        .filter_map(|(at, variable)| Some((variable, translation.value(variable, model[at])?)))
        .collect();
    for (&variable, value) in &translation.decimals {
        let ground = value
            .substitute(&mut |part| values.get(&part).cloned().unwrap_or(Expr::Variable(part)));
        values.extend(evaluate(&ground).ok().flatten().map(|value| (variable, value)));
    }
    let within = |most: u128| {
        let domains = &domains;
        variables().filter(move |&(at, _)| domains[at].size() <= most)
    };
    let forced: Vec<(Variable, Expr)> = within(1)
        .filter_map(|(_, variable)| Some((variable, values.get(&variable)?.clone())))
        .collect();
    if !forced.is_empty() {
        return Ok(Settled::Forced(forced));
    }
    let tangled = translation.system.entangled();
    let entangled = within(PUZZLE_VALUES.max(2 * translation.variables.len() as u128))
        .filter(|&(at, _)| tangled[at])
        .map(|(_, variable)| variable)
        .collect();
    let finite = within(FINITE_VALUES).map(|(_, variable)| variable).collect();
    Ok(Settled::Satisfiable(Box::new(Solution { sorts: sorts.clone(), values, finite, entangled })))
}

/// Constraints on one integer alone, as its range and the values that it lacks.
pub(super) fn summarise(
    constraints: Vec<Denial>,
    variable: Variable,
    rules: &Rules<'_>,
) -> Vec<Denial> {
    let sorts = Sorts::from_iter([(variable, Sort::Integer)]);
    let domain = Translation::new(&constraints.iter().collect::<Vec<_>>(), &sorts, rules)
        .ok()
        .and_then(|translation| translation.system.only_domain());
    let Some(domain) = domain else { return constraints };
    let test = |relation, values: &[i128]| {
        Literal::new(
            relation,
            [Expr::Variable(variable)].into_iter().chain(values.iter().copied().map(Expr::integer)),
        )
    };
    let range = match (domain.low(), domain.high()) {
        (Some(low), Some(high)) => Some(test(Relation::InRange, &[low, high])),
        (Some(low), None) => Some(test(Relation::Compare(Comparison::AtLeast), &[low])),
        (None, Some(high)) => Some(test(Relation::Compare(Comparison::AtMost), &[high])),
        (None, None) => None,
    };
    let gaps = domain.gaps().map(|(low, high)| {
        if low == high {
            test(crate::sldnfa::program::goal::EQUAL, &[low])
        } else {
            test(Relation::InRange, &[low, high])
        }
    });
    range.iter().map(Literal::negated).chain(gaps).map(|test| Denial::of([test])).collect()
}
