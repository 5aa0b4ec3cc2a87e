//! The elements of an aggregate, and its result in terms of theirs.
//!
//! An *element* is a list of its value and the arguments of the aggregated atom, so two bindings
//! with the same value are two elements.

use alp_syntax::Number;
use alp_syntax::ast::{Aggregate, Operator};
use alp_theory::{PredicateId, Symbol, Values};

use super::goal::{EQUAL, Formula, Literal, Relation};
use super::rules::Rules;
use super::term::{Expr, Head, Variable};
use crate::Stop;
use crate::sldnfa::limits::exceeded;

/// Each invented value in a sum doubles its cases.
const INVENTED_IN_A_SUM: usize = 10;

/// A result, and what must hold for it to be the one.
pub(crate) type Case = (Expr, Vec<Formula>);

impl Rules<'_> {
    /// The aggregated atom for a closed group, and the element that it stands for. Their own
    /// variables are universal.
    pub(crate) fn element(
        &self,
        id: PredicateId,
        group: &[Expr],
        call: &Literal,
    ) -> Option<(Literal, Expr)> {
        let rules = self.definition(Relation::Aggregate(id));
        let (rule, (value, formal)) =
            rules.first().and_then(|it| Some((it, it.head.split_last()?)))?;
        let given = &mut |variable: Variable| {
            let at = formal.iter().position(|it| it.as_variable() == Some(variable));
            at.map_or(Expr::Variable(variable), |at| group[at].clone())
        };
        let atom = Literal { cause: call.cause, ..rule.body.literals.first()?.substitute(given) };
        let parts = std::iter::once(value.substitute(given)).chain(atom.arguments.iter().cloned());
        let element = parts.rev().fold(Expr::Symbol(Symbol::NIL), |rest, first| cons(first, rest));
        Some((atom, element))
    }

    /// The results that these elements may have. There is just one if their values are ground, as
    /// they must be for the least and the greatest.
    pub(crate) fn fold(&self, id: PredicateId, elements: &[Expr]) -> Result<Vec<Case>, Stop> {
        let values = || elements.iter().filter_map(value_of).cloned();
        Ok(match self.program.predicate(id).aggregate {
            Some(Aggregate::Count) | None => vec![(Expr::integer(elements.len() as i128), vec![])],
            Some(Aggregate::Sum) => sum(values())?,
            Some(Aggregate::Min) => vec![(extreme(values(), false, &self.program.values), vec![])],
            Some(Aggregate::Max) => vec![(extreme(values(), true, &self.program.values), vec![])],
        })
    }
}

/// The literal that says of an aggregate's true result what the aggregate's own does.
pub(crate) fn equal_to_result(call: &Literal, result: Expr) -> Literal {
    let sides = call.arguments.last().cloned().into_iter().chain([result]);
    Literal { positive: call.positive, ..call.with(EQUAL, sides) }
}

/// What is no number is passed over, and a variable may turn out to be either.
fn sum(values: impl Iterator<Item = Expr>) -> Result<Vec<Case>, Stop> {
    let add = |sum: &Expr, value: &Expr| match (sum, value) {
        (Expr::Number(a), Expr::Number(b))
            if let Ok(sum) = Number::apply(Operator::Add, *a, *b) =>
        {
            Expr::Number(sum)
        }
        _ if sum.as_integer() == Some(0) => value.clone(),
        _ => Expr::operation(Operator::Add, [sum.clone(), value.clone()]),
    };
    let (mut known, mut open) = (Expr::integer(0), vec![]);
    for value in values {
        match value {
            // After an overflow, the sum is the operation that has it.
            Expr::Number(_) if known.as_operation().is_none() => known = add(&known, &value),
            Expr::Variable(_) => open.push(value),
            _ => {}
        }
    }
    if open.len() > INVENTED_IN_A_SUM {
        return Err(exceeded("a sum has more than", INVENTED_IN_A_SUM as u64, "invented values"));
    }
    let mut cases: Vec<Case> = vec![(known, vec![])];
    for value in open {
        let is_number = Literal::number_test(value.clone());
        let split = |(sum, goals): Case| {
            let with = |goal: Formula| goals.iter().cloned().chain([goal]).collect();
            [
                (add(&sum, &value), with(is_number.clone().into())),
                (sum, with(is_number.negated().into())),
            ]
        };
        cases = cases.into_iter().flat_map(split).collect();
    }
    Ok(cases)
}

/// Numbers come before symbols.
fn extreme(values: impl Iterator<Item = Expr>, is_greatest: bool, names: &Values) -> Expr {
    let values: Vec<Expr> = values.collect();
    let ranked = values.iter().filter_map(|value| match value {
        Expr::Number(number) => Some((Ok(*number), value)),
        _ => Some((Err(value.ordered_name(names)?), value)),
    });
    let best =
        if is_greatest { ranked.max_by_key(|it| it.0) } else { ranked.min_by_key(|it| it.0) };
    best.map_or(Expr::Symbol(Symbol::NULL), |(_, value)| value.clone())
}

pub(crate) fn value_of(element: &Expr) -> Option<&Expr> {
    items(element).first()
}

/// Those of its atom.
pub(crate) fn arguments_of(element: &Expr) -> Vec<Expr> {
    let cells = std::iter::successors(Some(element), |cell| items(cell).get(1));
    cells.skip(1).filter_map(value_of).cloned().collect()
}

fn cons(first: Expr, rest: Expr) -> Expr {
    Expr::node(Head::Name(Symbol::CONS), [first, rest])
}

/// Flat, so that it is no deeper for being long. It is never shown.
pub(crate) fn list(items: &[Expr]) -> Expr {
    Expr::node(Head::Name(Symbol::NIL), items.iter().cloned())
}

pub(crate) fn items(list: &Expr) -> &[Expr] {
    if let Expr::Node(node) = list { &node.arguments } else { &[] }
}
