//! Calls of built-ins. One on ground values is evaluated, and any other is unfolded by its rules.

use std::borrow::Cow;

use alp_theory::{Builtin, Interner, Symbol, Value, Values};

use super::goal::{Literal, Relation};
use super::rules::Rules;
use super::term::{Expr, Head};
use crate::Stop;
use crate::sldnfa::limits::{Budget, CALL};

/// How much is known of a call's arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Readiness {
    /// It can be evaluated, or its rules are sure to end: `member(X, [A, B])`.
    Finite,
    /// It needs a free variable, so it waits, and is unfolded last: `member(a, [b|Free])`.
    Open,
    /// It needs a universal variable, or it is open and has no rules.
    Stuck,
}

impl Rules<'_> {
    pub(crate) fn builtin(&self, relation: Relation) -> Option<&'static Builtin> {
        let Relation::Builtin(id) = relation else { return None };
        self.program.predicate(id).builtin
    }

    /// `None` for a literal that is no call.
    pub(crate) fn readiness(&self, literal: &Literal) -> Option<Readiness> {
        let (builtin, arguments) = (self.builtin(literal.relation)?, &literal.arguments);
        let is_closed = |at: usize| !arguments[at].has_variable(&mut |variable| !variable.free);
        Some(
            if builtin.is_ready(|at| arguments[at].is_ground())
                || builtin.ends_with.iter().any(|&at| has_an_end(&arguments[at]))
            {
                Readiness::Finite
            } else if builtin.is_ready(is_closed) && !builtin.rules().is_empty() {
                Readiness::Open
            } else {
                Readiness::Stuck
            },
        )
    }

    /// Whether unfolding it could go on for ever.
    pub(crate) fn may_recur(&self, literal: &Literal) -> bool {
        self.is_recursive(literal.relation)
            || self.readiness(literal).is_some_and(|it| it != Readiness::Finite)
    }

    pub(crate) fn is_stuck(&self, literal: &Literal) -> bool {
        self.readiness(literal) == Some(Readiness::Stuck)
    }

    /// The arguments of each way in which a call holds. `None` if its rules have to say, because
    /// its inputs are not ground or the ways are too many.
    pub(crate) fn evaluate_call(
        &self,
        literal: &Literal,
        budget: &Budget<'_>,
    ) -> Result<Option<Vec<Vec<Expr>>>, Stop> {
        let Some(builtin) = self.builtin(literal.relation) else { return Ok(None) };
        let mut values =
            self.computed.take().map_or(Cow::Borrowed(&self.program.values), Cow::Owned);
        let rows = self.rows_of(builtin, literal, &mut values, budget);
        if let Cow::Owned(values) = values {
            self.computed.set(Some(values));
        }
        rows
    }

    fn rows_of(
        &self,
        builtin: &Builtin,
        literal: &Literal,
        values: &mut Cow<'_, Values>,
        budget: &Budget<'_>,
    ) -> Result<Option<Vec<Vec<Expr>>>, Stop> {
        let mut value =
            |expr: &Expr| expr.is_ground().then(|| intern(expr, &self.program.values, values))?;
        let given: Vec<Option<Value>> = literal.arguments.iter().map(&mut value).collect();
        let is_ready = builtin.is_ready(|at| given[at].is_some());
        let Some(Ok(rows)) = is_ready.then(|| builtin.evaluate(&given, values, CALL)) else {
            budget.spend(if is_ready { CALL / 64 } else { 0 })?;
            return if builtin.rules().is_empty() { Err(unevaluable(builtin)) } else { Ok(None) };
        };
        budget.spend(rows.work / 8)?;
        let arguments = |row: &[Value]| {
            let cells = literal.arguments.iter().zip(&given).zip(row);
            let argument = |((written, given), &value): ((&Expr, &Option<Value>), &Value)| {
                if given.is_some() { written.clone() } else { Expr::from_value(values, value) }
            };
            cells.map(argument).collect()
        };
        Ok(Some(rows.iter().map(arguments).collect()))
    }
}

pub(crate) fn unevaluable(builtin: &Builtin) -> Stop {
    Stop::Limit(format!(
        "`{}` is limited to values that are known, and to {CALL} of them",
        builtin.name
    ))
}

/// Whether a term is anything but a variable, or a list that ends in one.
fn has_an_end(mut expr: &Expr) -> bool {
    while let Expr::Node(node) = expr
        && !expr.is_ground()
        && let (Head::Name(Symbol::CONS), [_, rest]) = (node.head, &node.arguments[..])
    {
        expr = rest;
    }
    expr.as_variable().is_none()
}

/// `values` extend those that are `stated`, in which a term remembers its place.
fn intern(expr: &Expr, stated: &Values, values: &mut impl Interner) -> Option<Value> {
    expr.find(stated).or_else(|| match expr {
        Expr::Number(number) => Some(values.number_value(*number)),
        Expr::Foreign(name) => Some(stated.text(name).into()),
        Expr::Node(node) if let Head::Name(name) = node.head => {
            let mut parts = Vec::with_capacity(node.arguments.len());
            for argument in &node.arguments {
                parts.push(intern(argument, stated, values)?);
            }
            Some(values.compound_value(name, &parts))
        }
        _ => None,
    })
}
