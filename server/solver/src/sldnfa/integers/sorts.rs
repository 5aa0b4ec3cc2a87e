//! Which kind of value each constrained variable must have.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::sldnfa::program::goal::{Denial, EQUAL, Literal, Relation};
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::program::term::{Expr, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    /// Ordered against other variables only. Integers stand in for such values.
    Ordered,
    Integer,
    Symbol,
    /// Computed from invented integers and decimals, so not always an integer itself.
    Decimal,
}

/// A variable that has no sort can take a new value, for which every test fails.
pub(crate) type Sorts = FxHashMap<Variable, Sort>;

/// The sorts when every variable is invented. `None` if one would need two.
pub(super) fn in_the_end(constraints: &[&Denial], rules: &Rules<'_>) -> Option<Sorts> {
    let mut sorts = demanded(constraints, rules)?;
    let tests = constraints.iter().flat_map(|constraint| &constraint.literals);
    let orders: Vec<&Literal> =
        tests.filter(|test| !(test.is_equation() || test.positive && test.soft)).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for test in &orders {
            if is_numeric(test)
                || test.has_variable(|variable| sorts.get(&variable) == Some(&Sort::Integer))
                    && !has_symbol(test, rules)
            {
                for variable in test.variables() {
                    if matches!(sorts.get(&variable), None | Some(Sort::Ordered)) {
                        sorts.insert(variable, Sort::Integer);
                        changed = true;
                    }
                }
            }
        }
    }
    sorts.extend(decimals(constraints).into_keys().map(|variable| (variable, Sort::Decimal)));
    Some(sorts)
}

/// Whether some variable is an integer only because it is invented: no test that must hold says so.
pub(super) fn has_presumed_integers(
    constraints: &[&Denial],
    sorts: &Sorts,
    rules: &Rules<'_>,
) -> bool {
    let demanded = demanded(constraints, rules).unwrap_or_default();
    sorts.iter().any(|(variable, &sort)| {
        sort == Sort::Integer && (rules.has_decimals() || demanded.get(variable) != Some(&sort))
    })
}

/// Each variable that an equality computes from a decimal, with its value in terms of the others.
pub(super) fn decimals(constraints: &[&Denial]) -> FxHashMap<Variable, Expr> {
    let tests = || constraints.iter().filter_map(|constraint| constraint.demanded());
    let ranged: FxHashSet<&Expr> = tests()
        .filter(|test| !matches!(test.relation, Relation::Compare(_)))
        .map(|test| &test.arguments[0])
        .collect();
    let mut values: FxHashMap<Variable, Expr> = FxHashMap::default();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        let equalities = tests().filter(|test| test.relation == EQUAL);
        for (side, other) in equalities.flat_map(|test| {
            [(&test.arguments[0], &test.arguments[1]), (&test.arguments[1], &test.arguments[0])]
        }) {
            let Some(variable) = side
                .as_variable()
                .filter(|variable| !values.contains_key(variable) && !ranged.contains(side))
            else {
                continue;
            };
            let value = other
                .substitute(&mut |part| values.get(&part).cloned().unwrap_or(Expr::Variable(part)));
            if has_decimal(&value) && !value.has_variable(&mut |part| part == variable) {
                let replace =
                    &mut |part| if part == variable { value.clone() } else { Expr::Variable(part) };
                values.values_mut().for_each(|earlier| *earlier = earlier.substitute(replace));
                values.insert(variable, value);
                changed = true;
            }
        }
    }
    values
}

pub(super) fn has_decimal(expr: &Expr) -> bool {
    match expr.as_operation() {
        Some((_, operands)) => operands.iter().any(has_decimal),
        None => matches!(expr, Expr::Number(number) if number.as_integer().is_none()),
    }
}

/// The variables whose demanded tests can be read as tests on integers whatever they are bound to
/// later, and those of them that are sure to be integers.
pub(super) fn while_searching(
    constraints: &[&Denial],
    rules: &Rules<'_>,
) -> Option<(Sorts, FxHashSet<Variable>)> {
    let mut sorts = demanded(constraints, rules)?;
    if sorts.values().any(|&sort| sort == Sort::Integer) && rules.has_decimals() {
        let tests = constraints.iter().filter_map(|constraint| constraint.demanded());
        let ranged: FxHashSet<Variable> = tests
            .filter(|test| !matches!(test.relation, Relation::Compare(_)))
            .filter_map(|test| test.arguments[0].as_variable())
            .collect();
        sorts.retain(|variable, sort| *sort != Sort::Integer || ranged.contains(variable));
    }
    sorts.retain(|_, sort| *sort != Sort::Symbol);
    let sure = sorts
        .iter()
        .filter(|(_, sort)| **sort == Sort::Integer)
        .map(|(&variable, _)| variable)
        .collect();
    Some((sorts, sure))
}

/// A test that must hold gives all its variables one sort.
pub(super) fn demanded(constraints: &[&Denial], rules: &Rules<'_>) -> Option<Sorts> {
    let tests: Vec<(&Literal, Vec<Variable>)> = constraints
        .iter()
        .filter_map(|constraint| constraint.demanded())
        .map(|test| (test, test.variables()))
        .collect();
    let mut sorts = Sorts::default();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (test, variables) in &tests {
            let has = |sort| variables.iter().any(|variable| sorts.get(variable) == Some(&sort));
            let sort = match (
                is_numeric(test) || has(Sort::Integer),
                has_symbol(test, rules) || has(Sort::Symbol),
            ) {
                (true, true) => return None,
                (true, false) => Sort::Integer,
                (false, true) => Sort::Symbol,
                (false, false) => Sort::Ordered,
            };
            variables
                .iter()
                .for_each(|&variable| changed |= sorts.insert(variable, sort) != Some(sort));
        }
    }
    Some(sorts)
}

pub(super) fn is_numeric(test: &Literal) -> bool {
    let against_a_number = test.relation != EQUAL
        && test.arguments.iter().any(|argument| matches!(argument, Expr::Number(_)));
    against_a_number || test.has_arithmetic() || test.relation == Relation::InRange
}

fn has_symbol(test: &Literal, rules: &Rules<'_>) -> bool {
    test.arguments.iter().any(|argument| argument.ordered_name(&rules.program.values).is_some())
}
