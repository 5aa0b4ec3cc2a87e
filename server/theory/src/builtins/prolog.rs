//! The predicates and functions that Prolog programs take for granted.

use std::cmp::Ordering;

use alp_syntax::Number;
use alp_syntax::ast::{Comparison, Operator};
use rustc_hash::FxHashSet;

use super::call::{Call, Failure, integers_between};
use super::{Tests, Written};
use crate::{Symbol, Term, Test};

pub(super) fn member(call: &mut Call<'_>) -> Result<(), Failure> {
    let &[wanted, Some(list)] = call.given else { return Ok(()) };
    let mut seen = FxHashSet::default();
    let mut elements = call.list(list)?.elements;
    elements.retain(|&element| wanted.is_none_or(|it| it == element) && seen.insert(element));
    elements.into_iter().try_for_each(|element| call.emit(&[element, list]))
}

pub(super) fn append(call: &mut Call<'_>) -> Result<(), Failure> {
    match *call.given {
        [Some(front), Some(back), None] => {
            let parts = call.list(front)?;
            if parts.is_proper() {
                let whole = call.prepend(&parts.elements, back)?;
                call.emit(&[front, back, whole])?;
            }
        }
        [front, back, Some(whole)] => {
            let length =
                front.map(|front| call.list(front)).transpose()?.map(|it| it.elements.len());
            let parts = call.list(whole)?;
            for (at, &rest) in parts.rests.iter().enumerate() {
                if length.is_none_or(|length| length == at) && back.is_none_or(|back| back == rest)
                {
                    let front = call.prepend(&parts.elements[..at], Symbol::NIL.into())?;
                    call.emit(&[front, rest, whole])?;
                }
            }
        }
        _ => {}
    }
    Ok(())
}

pub(super) fn length(call: &mut Call<'_>) -> Result<(), Failure> {
    let Some(list) = call.given[0] else { return Ok(()) };
    let parts = call.list(list)?;
    let length = call.interner.number_value(Number::integer(parts.elements.len() as i128));
    if parts.is_proper() { call.emit(&[list, length]) } else { Ok(()) }
}

pub(super) fn between(call: &mut Call<'_>) -> Result<(), Failure> {
    let (&[Some(from), Some(to), wanted], Some(low), Some(high)) =
        (call.given, call.number(0), call.number(1))
    else {
        return Ok(());
    };
    let (low, high) = integers_between(low, high);
    if let Some(wanted) = wanted {
        let within = call
            .number(2)
            .and_then(Number::as_integer)
            .is_some_and(|it| (low..=high).contains(&it));
        return if within { call.emit(&[from, to, wanted]) } else { Ok(()) };
    }
    call.spend(usize::try_from(high.saturating_sub(low).max(0)).unwrap_or(usize::MAX))?;
    (low..=high).try_for_each(|integer| {
        let value = call.interner.number_value(Number::integer(integer));
        call.emit(&[from, to, value])
    })
}

pub(super) fn dif(call: &mut Call<'_>) -> Result<(), Failure> {
    match *call.given {
        [Some(left), Some(right)] if left != right => call.emit(&[left, right]),
        _ => Ok(()),
    }
}

pub(super) fn extreme(call: &mut Call<'_>, wins: Ordering) -> Result<(), Failure> {
    let &[Some(left), Some(right), _] = call.given else { return Ok(()) };
    let values = call.values();
    match values.order(values.shape(left), values.shape(right)) {
        Some(order) => call.emit(&[left, right, if order == wins { left } else { right }]),
        None => Ok(()),
    }
}

pub(super) fn member_as_test(
    Written { arguments, in_constraint, .. }: Written<'_>,
) -> Option<Tests> {
    let (mut elements, mut rest) = (vec![], &arguments[1]);
    while let Term::Compound(Symbol::CONS, pair) = rest
        && let [element, tail] = &pair[..]
    {
        elements.push(element.clone());
        rest = tail;
    }
    let is_written_out = *rest == Term::Symbol(Symbol::NIL) && !elements.is_empty();
    (in_constraint && is_written_out)
        .then(|| vec![(true, Test::InList(arguments[0].clone(), elements))])
}

pub(super) fn between_as_test(
    Written { arguments, values, in_constraint }: Written<'_>,
) -> Option<Tests> {
    let [low, high, subject] = arguments else { return None };
    let is_endless =
        matches!(high, Term::Symbol(name) if matches!(values.name(*name), "inf" | "infinite"));
    if is_endless && matches!(subject, Term::Variable(_) | Term::Number(_)) {
        let [zero, one] = [0, 1].map(|it| Term::Number(Number::integer(it)));
        let fraction = Term::Arithmetic(Operator::Modulo, vec![subject.clone(), one]);
        let is_integer = compare(Comparison::Equal, &fraction, &zero);
        return Some(vec![(true, compare(Comparison::AtLeast, subject, low)), (true, is_integer)]);
    }
    in_constraint.then(|| vec![(true, Test::InRange(subject.clone(), low.clone(), high.clone()))])
}

pub(super) fn dif_as_test(Written { arguments, .. }: Written<'_>) -> Option<Tests> {
    Some(vec![(false, compare(Comparison::Equal, &arguments[0], &arguments[1]))])
}

fn compare(comparison: Comparison, left: &Term, right: &Term) -> Test {
    Test::Compare(comparison, left.clone(), right.clone())
}
