//! Turns the tests on aggregates into *thresholds*, so that their possible values are never listed.
//!
//! - The *elements* of an aggregate are a view `elements(Group…, Value, Own…)`.
//! - An *aggregation* is a view that compares a weighted sum of aggregates with its last column. An
//!   aggregate as written is one too: a single summand that is equal to that column.
//!
//! ```text
//! :- entry(T), D = #sum(A: debit(T, A)), C = #sum(A: credit(T, A)), D > C + 5.
//! :- entry(T), threshold(T, T, 5).          where the threshold is  debits − credits > 5
//! ```
//!
//! A result that is needed in any other way keeps its atom, and a join then tries each of its values.
//!
//! The rules of an aggregation derive nothing. They say which way it leans, for the analyses that
//! follow signs: a positive literal of the elements if more of them can make it true, and a negative
//! one if fewer can.

use std::ops::Range;
use std::rc::Rc;

use alp_syntax::Number;
use alp_syntax::ast::{Aggregate, Comparison, Operator};
use alp_theory::{Location, Shape, Value, Values};

use super::clause::{Clause, ClauseId, Expr, Goal, Literal, RelationId, variables};
use super::schema::{Denial, Kind, Relation, Schema};

/// A test may double its clause, so only so many clauses are made of one.
const MOST_CASES: usize = 64;
const ONE: Number = Number::integer(1);

pub(crate) struct Aggregation {
    pub summands: Vec<Summand>,
    pub comparison: Comparison,
    /// Its last column is always given. Otherwise it is an aggregate as written.
    pub is_threshold: bool,
    pub location: Location,
}

#[derive(Clone)]
pub(crate) struct Summand {
    pub function: Aggregate,
    pub elements: RelationId,
    /// The columns of the aggregation that hold its group.
    pub group: Range<usize>,
    pub factor: Number,
}

impl Aggregation {
    /// The summand, if it is compared with the last column as it is.
    pub(crate) fn single(&self) -> Option<&Summand> {
        if let [only] = &self.summands[..] {
            Some(only).filter(|it| it.factor == ONE)
        } else {
            None
        }
    }
}

impl Summand {
    pub(crate) fn is_extreme(&self) -> bool {
        matches!(self.function, Aggregate::Min | Aggregate::Max)
    }
}

impl Schema {
    pub(crate) fn aggregation(&self, literal: &Literal) -> Option<&Aggregation> {
        self.relations[literal.relation()?].aggregation.as_deref()
    }

    pub(super) fn add_aggregation(&mut self, aggregation: Aggregation) -> RelationId {
        let arity = aggregation.summands.last().map_or(0, |last| last.group.end) + 1;
        let name = self.relations[aggregation.summands[0].elements].name;
        let mut relation = Relation::new(name, arity, Kind::Tested);
        for summand in &aggregation.summands {
            let is_rising = summand.factor > Number::integer(0);
            let signs = match (summand.function, aggregation.comparison) {
                (Aggregate::Count, Comparison::Greater | Comparison::AtLeast) => vec![is_rising],
                (Aggregate::Count, Comparison::Less | Comparison::AtMost) => vec![!is_rising],
                _ => vec![true, false],
            };
            let width = self.relations[summand.elements].arity;
            let columns = summand.group.clone().chain(arity..).take(width);
            let elements = Literal::atom(summand.elements, columns.map(Expr::Variable).collect());
            for positive in signs {
                let location = aggregation.location;
                let body = vec![Literal { positive, location, ..elements.clone() }];
                let names = vec![String::new(); arity + width];
                relation.rules.push(self.add_clause(Clause {
                    head: variables(arity),
                    body,
                    names,
                    location,
                }));
            }
        }
        relation.aggregation = Some(Rc::new(aggregation));
        self.relations.push(relation);
        self.relations.len() - 1
    }
}

/// Rewrites every denial and rule. The schema must be analysed again.
pub(super) fn make_thresholds(schema: &mut Schema, values: &Values) {
    for denial in std::mem::take(&mut schema.denials) {
        for clause in cases(schema, values, denial.clause, Head::Shown) {
            let Clause { head, body, .. } = &mut schema.clauses[clause];
            let occurs =
                |expr: &Expr| expr.variable().is_none_or(|it| body.iter().any(|l| mentions(l, it)));
            let shown = denial.names.iter().cloned().zip(head.drain(..)).filter(|it| occurs(&it.1));
            let names;
            (names, *head) = shown.unzip();
            schema.denials.push(Denial { clause, names, ..denial });
        }
    }
    for view in 0..schema.relations.len() {
        let relation = &schema.relations[view];
        if relation.aggregation.is_none() {
            let (head, rules) = (Head::Given(schema.given_columns(view)), relation.rules.clone());
            schema.relations[view].rules =
                rules.into_iter().flat_map(|it| cases(schema, values, it, head)).collect();
        }
    }
}

#[derive(Clone, Copy)]
enum Head {
    /// A denial's, which may do without a variable.
    Shown,
    /// A rule's, with so many columns that its caller gives.
    Given(usize),
}

fn cases(schema: &mut Schema, values: &Values, id: ClauseId, head: Head) -> Vec<ClauseId> {
    if schema.clauses[id].body.iter().all(|literal| schema.aggregation(literal).is_none()) {
        return vec![id];
    }
    let (mut pending, mut done) =
        (vec![with_own_results(schema, schema.clauses[id].clone())], vec![]);
    while let Some(mut clause) = pending.pop() {
        let results = results(schema, values, &clause, head);
        let is_test = |literal: &Literal| {
            literal.relation().is_none() && results.iter().any(|it| mentions(literal, it.0))
        };
        match clause
            .body
            .iter()
            .position(is_test)
            .filter(|_| done.len() + pending.len() < MOST_CASES)
        {
            Some(at) => pending.extend(match without_abs(values, &clause, at, &results) {
                Some(both) => both,
                None => with_threshold(schema, values, clause, at, &results),
            }),
            None => {
                let is_idle = |&&(result, _): &&(usize, usize)| {
                    clause.body.iter().filter(|it| mentions(it, result)).count() == 1
                };
                let idle: Vec<usize> = results.iter().filter(is_idle).map(|it| it.1).collect();
                idle.into_iter().rev().for_each(|at| _ = clause.body.remove(at));
                done.push(schema.add_clause(clause));
            }
        }
    }
    done
}

fn mentions(literal: &Literal, variable: usize) -> bool {
    literal.arguments.iter().any(|expr| expr.mentions(variable))
}

fn result_of(schema: &Schema, literal: &Literal) -> Option<usize> {
    schema.aggregation(literal).filter(|it| !it.is_threshold)?;
    literal.arguments.last()?.variable()
}

fn test(positive: bool, comparison: Comparison, sides: [Expr; 2], location: Location) -> Literal {
    Literal { positive, goal: Goal::Compare(comparison), arguments: sides.into(), location }
}

fn new_variable(clause: &mut Clause) -> Expr {
    clause.names.push(String::new());
    Expr::Variable(clause.variables() - 1)
}

/// Unfolding gives two aggregates that are equal one result. This brings the equation back.
fn with_own_results(schema: &Schema, mut clause: Clause) -> Clause {
    for at in 0..clause.body.len() {
        let Some(shared) = result_of(schema, &clause.body[at]) else { continue };
        let is_additive =
            |it: &Literal| schema.aggregation(it).is_some_and(|it| !it.summands[0].is_extreme());
        let is_twin = |it: &Literal| result_of(schema, it) == Some(shared) && is_additive(it);
        if is_additive(&clause.body[at]) && clause.body[..at].iter().any(is_twin) {
            let (own, location) = (new_variable(&mut clause), clause.body[at].location);
            clause.body[at].arguments.pop();
            clause.body[at].arguments.push(own.clone());
            clause.body.push(test(
                true,
                Comparison::Equal,
                [Expr::Variable(shared), own],
                location,
            ));
        }
    }
    clause
}

/// Each a variable and the place of its atom, in the order of those places.
type Results = [(usize, usize)];

/// The results that stand only in tests which a threshold can make.
fn results(schema: &Schema, values: &Values, clause: &Clause, head: Head) -> Vec<(usize, usize)> {
    let mut results: Vec<(usize, usize)> = clause
        .body
        .iter()
        .enumerate()
        .filter_map(|(at, it)| Some((result_of(schema, it)?, at)))
        .collect();
    let mut bound = vec![false; clause.variables()];
    if let Head::Given(given) = head {
        clause.head[..given].iter().for_each(|expr| expr.bind_variables(&mut bound));
    }
    for literal in clause.body.iter().filter(|it| it.positive && schema.aggregation(it).is_none()) {
        let has_result = results.iter().any(|it| mentions(literal, it.0));
        if literal.relation().is_some() || !has_result {
            literal.arguments.iter().for_each(|expr| expr.bind_variables(&mut bound));
        }
    }
    let is_shown =
        |result| matches!(head, Head::Given(_)) && clause.head.iter().any(|it| it.mentions(result));
    results.retain(|&(result, _)| !bound[result] && !is_shown(result));
    loop {
        let is_known = |variable| bound[variable] || results.iter().any(|it| it.0 == variable);
        let fits = |literal: &Literal| {
            let is_additive = |it: &(usize, usize)| {
                !mentions(literal, it.0)
                    || schema
                        .aggregation(&clause.body[it.1])
                        .is_some_and(|it| !it.summands[0].is_extreme())
            };
            matches!(literal.goal, Goal::Compare(_))
                && literal.all_variables(&is_known)
                && (bare(literal, &results).is_some()
                    || results.iter().all(is_additive)
                        && literal.arguments.iter().all(|it| is_linear(values, it, &results)))
        };
        let is_misused = |&(result, own): &(usize, usize)| {
            clause
                .body
                .iter()
                .enumerate()
                .any(|(at, it)| at != own && mentions(it, result) && !fits(it))
        };
        let Some(misused) = results.iter().position(is_misused) else { return results };
        results.remove(misused);
    }
}

fn has_result(expr: &Expr, results: &Results) -> bool {
    results.iter().any(|it| expr.mentions(it.0))
}

/// The side of a test that is just a result, if the other has none.
fn bare(literal: &Literal, results: &Results) -> Option<usize> {
    let sides = &literal.arguments;
    (0..2).find(|&at| {
        sides[at].variable().is_some()
            && has_result(&sides[at], results)
            && !has_result(&sides[1 - at], results)
    })
}

fn constant(values: &Values, expr: &Expr) -> Option<Number> {
    if let Shape::Number(number) = values.shape(expr.value()?) { Some(number) } else { None }
}

/// But for `abs`, which is linear in each of two cases.
fn is_linear(values: &Values, expr: &Expr, results: &Results) -> bool {
    fn without_abs(expr: &Expr) -> Expr {
        match expr {
            Expr::Arithmetic(Operator::Abs, operand) => without_abs(&operand[0]),
            Expr::Arithmetic(operator, operands) => {
                Expr::Arithmetic(*operator, operands.iter().map(without_abs).collect())
            }
            other => other.clone(),
        }
    }
    linear(values, &without_abs(expr), results, ONE, &mut vec![]).is_some()
}

/// Adds each result to `factors`, and returns what is left, unless that is nothing.
fn linear(
    values: &Values,
    expr: &Expr,
    results: &Results,
    factor: Number,
    factors: &mut Vec<(usize, Number)>,
) -> Option<Option<Expr>> {
    let times = |other| Number::apply(Operator::Multiply, factor, other).ok();
    let negated = times(Number::integer(-1))?;
    let mut part = |expr, factor| linear(values, expr, results, factor, factors);
    let apply = |operator, operands: &[Expr]| Some(Expr::Arithmetic(operator, operands.to_vec()));
    Some(match expr {
        _ if !has_result(expr, results) => Some(expr.clone()),
        &Expr::Variable(result) => {
            factors.push((result, factor));
            None
        }
        Expr::Arithmetic(Operator::Negate, operand) => {
            part(&operand[0], negated)?.and_then(|it| apply(Operator::Negate, &[it]))
        }
        Expr::Arithmetic(operator @ (Operator::Add | Operator::Subtract), sides) => {
            let is_sum = *operator == Operator::Add;
            match (
                part(&sides[0], factor)?,
                part(&sides[1], if is_sum { factor } else { negated })?,
            ) {
                (Some(left), Some(right)) => apply(*operator, &[left, right]),
                (None, Some(right)) if !is_sum => apply(Operator::Negate, &[right]),
                (left, right) => left.or(right),
            }
        }
        Expr::Arithmetic(Operator::Multiply, sides) => {
            let (at, number) = (0..2).find_map(|at| Some((at, constant(values, &sides[at])?)))?;
            part(&sides[1 - at], times(number)?)?
                .and_then(|it| apply(Operator::Multiply, &[sides[at].clone(), it]))
        }
        _ => return None,
    })
}

fn zero(values: &Values) -> Expr {
    let zero: Option<Value> = values.find_number(Number::integer(0));
    Expr::Value(zero.expect("small integers need no table"))
}

/// `abs(E)` is `-E` where `E < 0`, and `E` elsewhere.
fn without_abs(
    values: &Values,
    clause: &Clause,
    at: usize,
    results: &Results,
) -> Option<Vec<Clause>> {
    fn first<'e>(exprs: &'e mut [Expr], results: &Results) -> Option<&'e mut Expr> {
        exprs.iter_mut().filter(|it| has_result(it, results)).find_map(|expr| match expr {
            Expr::Arithmetic(Operator::Abs, _) => Some(expr),
            Expr::Arithmetic(_, operands) => first(operands, results),
            _ => None,
        })
    }
    let case = |is_negative: bool| {
        let mut clause = clause.clone();
        let abs = first(&mut clause.body[at].arguments, results)?;
        let inner = abs.children()[0].clone();
        *abs = if is_negative {
            Expr::Arithmetic(Operator::Negate, vec![inner.clone()])
        } else {
            inner.clone()
        };
        clause.body.push(test(
            is_negative,
            Comparison::Less,
            [inner, zero(values)],
            clause.body[at].location,
        ));
        Some(clause)
    };
    [true, false].into_iter().map(case).collect()
}

fn with_threshold(
    schema: &mut Schema,
    values: &Values,
    mut clause: Clause,
    at: usize,
    results: &Results,
) -> Vec<Clause> {
    let Literal { positive, goal: Goal::Compare(mut comparison), arguments: sides, location } =
        clause.body[at].clone()
    else {
        unreachable!("a result stands only in comparisons")
    };
    let mut factors = vec![];
    let bound = if let Some(side) = bare(&clause.body[at], results) {
        factors.extend(sides[side].variable().map(|result| (result, ONE)));
        comparison = if side == 0 { comparison } else { mirrored(comparison) };
        sides[1 - side].clone()
    } else {
        let mut rest = |side: usize, sign| {
            linear(values, &sides[side], results, Number::integer(sign), &mut factors)
                .flatten()
                .unwrap_or(zero(values))
        };
        Expr::Arithmetic(Operator::Subtract, vec![rest(1, -1), rest(0, 1)])
    };
    let (mut summands, mut arguments) = (vec![], vec![]);
    for (result, factor) in factors {
        let Some(atom) = results.iter().find(|it| it.0 == result).map(|it| &clause.body[it.1])
        else {
            continue;
        };
        let start = arguments.len();
        arguments.extend_from_slice(&atom.arguments[..atom.arguments.len() - 1]);
        let summand = schema.aggregation(atom).map(|it| it.summands[0].clone());
        summands.extend(summand.map(|it| Summand { group: start..arguments.len(), factor, ..it }));
    }
    let mut cases = vec![];
    if !bound.is_arithmetic() {
        arguments.push(bound);
    } else {
        // Arithmetic on what is no number makes the test false, and so its negation true.
        if !positive {
            let mut valueless = clause.clone();
            valueless.body[at] =
                test(false, Comparison::Equal, [bound.clone(), bound.clone()], location);
            cases.push(valueless);
        }
        let variable = new_variable(&mut clause);
        arguments.push(variable.clone());
        clause.body.push(test(true, Comparison::Equal, [variable, bound], location));
    }
    let threshold =
        schema.add_aggregation(Aggregation { summands, comparison, is_threshold: true, location });
    clause.body[at] = Literal { positive, goal: Goal::Atom(threshold), arguments, location };
    cases.push(clause);
    cases
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::Greater => Comparison::Less,
        Comparison::AtLeast => Comparison::AtMost,
        symmetric => symmetric,
    }
}
