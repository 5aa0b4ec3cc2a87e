//! The truth of comparisons, as far as their terms already settle it.

use alp_syntax::ast::{Comparison, Operator};
use alp_syntax::{ArithmeticError, Number};
use alp_theory::{Test, Values};

use super::goal::{EQUAL, Literal, Relation};
use super::term::{Expr, Variable};

/// Of a test, whatever its sign. `None` while it depends on a variable.
pub(crate) fn decide(test: &Literal, values: &Values) -> Result<Option<bool>, ArithmeticError> {
    let arguments = &test.arguments[..];
    let may_be_number = |expr: &Expr| {
        matches!(expr, Expr::Variable(_) | Expr::Number(_)) || expr.as_operation().is_some()
    };
    Ok(match (test.relation, arguments) {
        (Relation::Compare(comparison), [left, right]) => {
            if test.has_arithmetic() && !(may_be_number(left) && may_be_number(right)) {
                return Ok(Some(false));
            }
            match (evaluate(left), evaluate(right)) {
                (Ok(None), _) | (_, Ok(None)) => Some(false),
                (left, right) => left?
                    .zip(right?)
                    .and_then(|(left, right)| compare(comparison, &left, &right, values)),
            }
        }
        (Relation::InRange, _) if !arguments.iter().all(may_be_number) => Some(false),
        (Relation::InRange, [Expr::Number(value), ..]) if value.as_integer().is_none() => {
            Some(false)
        }
        (Relation::InRange, [Expr::Number(value), Expr::Number(low), Expr::Number(high)]) => {
            Some(low <= value && value <= high)
        }
        (Relation::InList, [value, list @ ..]) if list.contains(value) => Some(true),
        (Relation::InList, [value, list @ ..])
            if list.iter().all(|element| element.clashes(value)) =>
        {
            Some(false)
        }
        _ => None,
    })
}

/// The term with its ground arithmetic done. `None` when an operand is not a number.
pub(crate) fn evaluate(expr: &Expr) -> Result<Option<Expr>, ArithmeticError> {
    let Some((operator, written)) = expr.as_operation() else { return Ok(Some(expr.clone())) };
    let mut operands = vec![];
    for operand in written {
        match evaluate(operand)? {
            Some(operand)
                if matches!(operand, Expr::Number(_) | Expr::Variable(_))
                    || operand.as_operation().is_some() =>
            {
                operands.push(operand)
            }
            _ => return Ok(None),
        }
    }
    match &operands[..] {
        [Expr::Number(only)] => Number::apply(operator, *only, *only).map(Expr::Number),
        [Expr::Number(left), Expr::Number(right)] => {
            Number::apply(operator, *left, *right).map(Expr::Number)
        }
        [_, divisor]
            if matches!(operator, Operator::Divide | Operator::Modulo)
                && divisor.as_integer() == Some(0) =>
        {
            Err(ArithmeticError::DivisionByZero)
        }
        _ => Ok(Expr::operation(operator, operands)),
    }
    .map(Some)
}

/// Solves a comparison for a variable that it holds once, under `+` and `-` alone. Gives the other
/// side, and whether the variable stands on the right of the comparison then.
pub(crate) fn isolate(test: &Literal, variable: Variable) -> Option<(Expr, bool)> {
    let holds = |expr: &Expr| expr.has_variable(&mut |other| other == variable);
    let ([left, right], Relation::Compare(_)) = (&test.arguments[..], test.relation) else {
        return None;
    };
    if test.variables().into_iter().filter(|&other| other == variable).count() != 1 {
        return None;
    }
    let (mut side, mut other, mut flipped) =
        if holds(left) { (left, right.clone(), false) } else { (right, left.clone(), true) };
    while side.as_variable().is_none() {
        let subtract = |from: &Expr, amount: &Expr| {
            Expr::operation(Operator::Subtract, [from.clone(), amount.clone()])
        };
        (side, other, flipped) = match side.as_operation()? {
            (Operator::Add, [a, b]) if holds(a) => (a, subtract(&other, b), flipped),
            (Operator::Add, [a, b]) => (b, subtract(&other, a), flipped),
            (Operator::Subtract, [a, b]) if holds(a) => {
                (a, Expr::operation(Operator::Add, [other, b.clone()]), flipped)
            }
            (Operator::Subtract, [a, b]) => (b, subtract(a, &other), !flipped),
            (Operator::Negate, [a]) => (a, Expr::operation(Operator::Negate, [other]), !flipped),
            _ => return None,
        };
    }
    Some((other, flipped))
}

/// An equality with its arithmetic done, and solved for its unknown where it has just one.
pub(crate) fn solve_equality(test: &Literal) -> Option<Literal> {
    let variables = test.variables();
    let universals: Vec<Variable> =
        variables.iter().copied().filter(|variable| !variable.free).collect();
    let unknown = match (&universals[..], &variables[..]) {
        ([only], _) | ([], [only]) => Some(*only),
        _ => None,
    };
    let (left, right) = match unknown.and_then(|unknown| Some((unknown, isolate(test, unknown)?.0)))
    {
        Some((unknown, value)) => (Expr::Variable(unknown), value),
        None => (test.arguments[0].clone(), test.arguments[1].clone()),
    };
    Some(test.with(EQUAL, [evaluate(&left).ok()??, evaluate(&right).ok()??]))
}

fn compare(comparison: Comparison, left: &Expr, right: &Expr, values: &Values) -> Option<bool> {
    let open = |expr: &Expr| expr.as_variable().is_some() || expr.as_operation().is_some();
    if comparison == Comparison::Equal {
        let plain = left.as_operation().is_none() && right.as_operation().is_none();
        return if !plain {
            None
        } else if left == right {
            Some(true)
        } else {
            left.clashes(right).then_some(false)
        };
    }
    let ordered = |expr: &Expr| {
        open(expr) || matches!(expr, Expr::Number(_)) || expr.ordered_name(values).is_some()
    };
    let order = match (left, right) {
        _ if !ordered(left) || !ordered(right) => None,
        _ if left == right && matches!(comparison, Comparison::Less | Comparison::Greater) => None,
        _ if open(left) || open(right) => return None,
        (Expr::Number(left), Expr::Number(right)) => Some(left.cmp(right)),
        _ => left
            .ordered_name(values)
            .zip(right.ordered_name(values))
            .map(|(left, right)| left.cmp(right)),
    };
    Some(order.is_some_and(|order| Test::accepts(comparison, order)))
}
