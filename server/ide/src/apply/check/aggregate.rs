//! The value of an aggregate, from the values of its elements.

use alp_syntax::Number;
use alp_syntax::ast::{Aggregate, Operator};
use alp_theory::{Shape, Symbol, Value, Values};

pub(super) fn fold(
    function: Aggregate,
    elements: &[Value],
    values: &mut Values,
) -> Result<Value, String> {
    let number =
        |&value: &Value| if let Shape::Number(it) = values.shape(value) { Some(it) } else { None };
    // Numbers come before symbols.
    let rank = |&value: &Value| match values.shape(value) {
        Shape::Number(number) => Some((Ok(number), value)),
        Shape::Symbol(symbol) if symbol != Symbol::NULL => Some((Err(values.name(symbol)), value)),
        _ => None,
    };
    let extreme = match function {
        Aggregate::Count => return Ok(values.number(Number::integer(elements.len() as i128))),
        Aggregate::Sum => {
            let add = |sum, next| Number::apply(Operator::Add, sum, next);
            let sum = elements.iter().filter_map(number).try_fold(Number::integer(0), add);
            return Ok(values.number(sum.map_err(|fault| fault.to_string())?));
        }
        Aggregate::Min => elements.iter().filter_map(rank).min(),
        Aggregate::Max => elements.iter().filter_map(rank).max(),
    };
    Ok(extreme.map_or(Symbol::NULL.into(), |(_, value)| value))
}
