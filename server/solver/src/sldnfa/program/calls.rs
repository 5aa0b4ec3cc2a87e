//! Calls of built-ins. One on ground values is evaluated, and any other is unfolded by its rules.

use std::borrow::Cow;

use alp_theory::{Builtin, CallFault, Failure, Interner, Symbol, Value, Values};

use super::goal::{Literal, Relation};
use super::rules::Rules;
use super::term::{Expr, Head};
use crate::Stop;
use crate::sldnfa::limits::{Budget, CALL, exceeded};

/// The arguments of each way in which a call holds.
type Ways = Vec<Vec<Expr>>;

/// How much is known of a call's arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Readiness {
    /// It can be evaluated, or its rules are sure to end: `member(X, [A, B])`.
    Finite,
    /// It needs a free variable, so it waits, and is unfolded last: `member(a, [b|Free])`.
    Open,
    /// It needs a universal variable, has a fault, or is open and has no rules.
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
        Some(if self.call_fault(literal).is_some() {
            Readiness::Stuck
        } else if builtin.is_ready(|at| arguments[at].is_ground())
            || builtin.ends_with.iter().any(|&at| has_an_end(&arguments[at]))
        {
            Readiness::Finite
        } else if builtin.is_ready(is_closed) && !builtin.rules().is_empty() {
            Readiness::Open
        } else {
            Readiness::Stuck
        })
    }

    /// Whether unfolding it could go on for ever.
    pub(crate) fn may_recur(&self, literal: &Literal) -> bool {
        self.is_recursive(literal.relation)
            || self.readiness(literal).is_some_and(|it| it != Readiness::Finite)
    }

    pub(crate) fn is_stuck(&self, literal: &Literal) -> bool {
        self.readiness(literal) == Some(Readiness::Stuck)
    }

    /// The fault of a call whose inputs are ground.
    pub(crate) fn call_fault(&self, literal: &Literal) -> Option<CallFault> {
        match self.run(self.builtin(literal.relation).filter(|it| it.may_fault)?, literal)? {
            Err(Failure::Fault(fault)) => Some(fault),
            _ => None,
        }
    }

    /// `None` if the call's rules have to say, because its inputs are not ground or the ways are too many.
    pub(crate) fn evaluate_call(
        &self,
        literal: &Literal,
        budget: &Budget<'_>,
    ) -> Result<Option<Ways>, Stop> {
        let Some(builtin) = self.builtin(literal.relation) else { return Ok(None) };
        match self.run(builtin, literal) {
            Some(Ok((rows, work))) => budget.spend(work / 8).map(|()| Some(rows)),
            None if builtin.rules().is_empty() => Err(unevaluable(builtin)),
            None => Ok(None),
            Some(Err(_)) if builtin.rules().is_empty() => Err(exceeded(
                &format!("a call of `{}` exceeds", builtin.name),
                CALL as u64,
                "values",
            )),
            Some(Err(_)) => budget.spend(CALL / 64).map(|()| None),
        }
    }

    /// The rows of a call and the work that they took, if it is ready.
    fn run(&self, builtin: &Builtin, literal: &Literal) -> Option<Result<(Ways, usize), Failure>> {
        let stated = &self.program.values;
        let mut values = self.computed.take().map_or(Cow::Borrowed(stated), Cow::Owned);
        let value = |expr: &Expr| expr.is_ground().then(|| intern(expr, stated, &mut values))?;
        let given: Vec<Option<Value>> = literal.arguments.iter().map(value).collect();
        let rows = builtin
            .is_ready(|at| given[at].is_some())
            .then(|| builtin.evaluate(&given, &mut values, CALL));
        let arguments = |row: &[Value]| {
            let argument = |at: usize| match given[at] {
                Some(_) => literal.arguments[at].clone(),
                None => Expr::from_value(&values, row[at]),
            };
            (0..row.len()).map(argument).collect()
        };
        let rows =
            rows.map(|rows| rows.map(|rows| (rows.iter().map(arguments).collect(), rows.work)));
        if let Cow::Owned(values) = values {
            self.computed.set(Some(values));
        }
        rows
    }
}

pub(crate) fn unevaluable(builtin: &Builtin) -> Stop {
    Stop::Limit(format!(
        "`{}` is limited to values that are known, and meets an invented one",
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
