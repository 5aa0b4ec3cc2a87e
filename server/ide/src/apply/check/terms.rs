//! Terms and tests under bindings, which only ever hold ground values.

use alp_syntax::Number;
use alp_syntax::ast::{Comparison, Operator};
use alp_theory::{Shape, Term, Test, Value, Values};

/// By variable.
pub(super) type Bindings = [Option<Value>];

/// `None` for arithmetic on something that is no number. Every variable must be bound.
pub(super) fn value(
    values: &mut Values,
    term: &Term,
    bindings: &Bindings,
) -> Result<Option<Value>, String> {
    Ok(match term {
        Term::Variable(variable) => bindings[variable.index()],
        Term::Symbol(symbol) => Some((*symbol).into()),
        Term::Compound(name, arguments) => {
            all(values, arguments, bindings)?.map(|arguments| values.compound(*name, &arguments))
        }
        Term::Number(_) | Term::Arithmetic(..) => {
            number(values, term, bindings)?.map(|number| values.number(number))
        }
    })
}

pub(super) fn all(
    values: &mut Values,
    terms: &[Term],
    bindings: &Bindings,
) -> Result<Option<Vec<Value>>, String> {
    terms.iter().map(|term| value(values, term, bindings)).collect()
}

pub(super) fn number(
    values: &Values,
    term: &Term,
    bindings: &Bindings,
) -> Result<Option<Number>, String> {
    match term {
        Term::Number(number) => Ok(Some(*number)),
        Term::Variable(variable) => {
            Ok(bindings[variable.index()].and_then(|v| as_number(values, v)))
        }
        Term::Arithmetic(operator, operands) => {
            let left = number(values, &operands[0], bindings)?;
            let right =
                operands.get(1).map_or(Ok(left), |right| number(values, right, bindings))?;
            left.zip(right).map(|(left, right)| apply(*operator, left, right)).transpose()
        }
        Term::Symbol(_) | Term::Compound(..) => Ok(None),
    }
}

/// Binds the term's open variables so that it equals the value. After a failure, some may be bound.
pub(super) fn matches(values: &Values, term: &Term, value: Value, bindings: &mut Bindings) -> bool {
    match (term, values.shape(value)) {
        (Term::Variable(variable), _) => *bindings[variable.index()].get_or_insert(value) == value,
        (Term::Symbol(symbol), Shape::Symbol(other)) => *symbol == other,
        (Term::Number(number), Shape::Number(other)) => *number == other,
        (Term::Compound(name, terms), Shape::Compound(other, row)) => {
            *name == other && match_all(values, terms, row, bindings)
        }
        _ => false,
    }
}

pub(super) fn match_all(
    values: &Values,
    terms: &[Term],
    row: &[Value],
    bindings: &mut Bindings,
) -> bool {
    terms.len() == row.len()
        && terms.iter().zip(row).all(|(term, &value)| matches(values, term, value, bindings))
}

/// Every variable must be bound.
pub(super) fn passes(
    values: &mut Values,
    test: &Test,
    bindings: &Bindings,
) -> Result<bool, String> {
    match test {
        Test::Compare(comparison, left, right) => {
            let sides = value(values, left, bindings)?.zip(value(values, right, bindings)?);
            Ok(sides.is_some_and(|(left, right)| match comparison {
                Comparison::Equal => left == right,
                Comparison::Different => left != right,
                _ => (values.order(values.shape(left), values.shape(right)))
                    .is_some_and(|order| Test::accepts(*comparison, order)),
            }))
        }
        Test::InRange(term, low, high) => {
            let number = |term| number(values, term, bindings);
            let (Some(term), Some(low), Some(high)) = (number(term)?, number(low)?, number(high)?)
            else {
                return Ok(false);
            };
            Ok(term.as_integer().is_some() && low <= term && term <= high)
        }
        Test::InList(term, list) => {
            let wanted = value(values, term, bindings)?;
            Ok(wanted
                .zip(all(values, list, bindings)?)
                .is_some_and(|(one, list)| list.contains(&one)))
        }
    }
}

fn as_number(values: &Values, value: Value) -> Option<Number> {
    match values.shape(value) {
        Shape::Number(number) => Some(number),
        _ => None,
    }
}

fn apply(operator: Operator, left: Number, right: Number) -> Result<Number, String> {
    Number::apply(operator, left, right).map_err(|error| error.to_string())
}
