//! Clauses over relations and interned values: the form that the engine evaluates.

use alp_syntax::ast::{Comparison, Operator};
use alp_theory::{Builtin, Location, Symbol, Value};

pub(crate) type RelationId = usize;
pub(crate) type ClauseId = usize;
pub(crate) type Row = smallvec::SmallVec<[Value; 6]>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clause {
    /// A rule's arguments, a query's answer, or the variables that the user named in a denial.
    pub head: Vec<Expr>,
    pub body: Vec<Literal>,
    /// Of the variables, some of which may not occur.
    pub names: Vec<String>,
    /// The statement that it comes from.
    pub location: Location,
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub positive: bool,
    pub goal: Goal,
    pub arguments: Vec<Expr>,
    pub location: Location,
}

/// As [`alp_theory::Test`], with the tested term as the first argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Atom(RelationId),
    Compare(Comparison),
    InRange,
    InList,
    Builtin(&'static Builtin),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Variable(usize),
    Value(Value),
    Compound(Symbol, Vec<Expr>),
    Arithmetic(Operator, Vec<Expr>),
}

impl Clause {
    pub(crate) fn variables(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn map(&self, change: &impl Fn(usize) -> Expr) -> Clause {
        Clause {
            head: self.head.iter().map(|expr| expr.map(change)).collect(),
            body: self.body.iter().map(|literal| literal.map(change)).collect(),
            names: self.names.clone(),
            location: self.location,
        }
    }

    /// The calls of functions that follow from the known variables alone, each after those that it
    /// needs. Their results become known.
    pub(crate) fn functions_of(&self, known: &mut [bool]) -> Vec<&Literal> {
        let mut calls: Vec<&Literal> = vec![];
        let mut left: Vec<&Literal> =
            self.body.iter().filter(|it| it.as_function().is_some()).collect();
        let is_ready = |call: &Literal, known: &[bool]| {
            call.as_function()
                .is_some_and(|(inputs, _)| inputs.iter().all(|it| it.all_variables(&|v| known[v])))
        };
        while let Some(at) = left.iter().position(|call| is_ready(call, known)) {
            let call = left.remove(at);
            call.arguments.iter().for_each(|expr| expr.bind_variables(known));
            calls.push(call);
        }
        calls
    }

    /// Whether two instances always have two heads.
    pub(crate) fn shows_every_variable(&self) -> bool {
        let shown = |variable: usize| self.head.contains(&Expr::Variable(variable));
        self.body
            .iter()
            .all(|literal| literal.all_variables(&shown) && literal.goal != Goal::InList)
    }

    /// Each atom, with its place in the body and its relation.
    pub(crate) fn atoms(&self) -> impl Iterator<Item = (usize, RelationId, &Literal)> {
        let atoms = self.body.iter().enumerate();
        atoms.filter_map(|(at, literal)| Some((at, literal.relation()?, literal)))
    }
}

impl Literal {
    /// A positive atom that the engine adds, and that no message points to.
    pub(crate) fn atom(relation: RelationId, arguments: Vec<Expr>) -> Literal {
        Literal {
            positive: true,
            goal: Goal::Atom(relation),
            arguments,
            location: Location::default(),
        }
    }

    pub(crate) fn relation(&self) -> Option<RelationId> {
        if let Goal::Atom(relation) = self.goal { Some(relation) } else { None }
    }

    /// The arguments and the result of a function that has one for them or none, and never a fault.
    pub(crate) fn as_function(&self) -> Option<(&[Expr], &Expr)> {
        let is_safe = matches!(self.goal, Goal::Builtin(it) if it.is_function) && !self.may_fault();
        let (result, inputs) = self.arguments.split_last().filter(|_| self.positive && is_safe)?;
        Some((inputs, result))
    }

    pub(crate) fn is_equation(&self) -> bool {
        self.goal == Goal::Compare(Comparison::Equal)
    }

    pub(crate) fn may_fault(&self) -> bool {
        let is_written = |expr: &Expr| expr.value().is_some();
        self.has_arithmetic()
            || matches!(self.goal, Goal::Builtin(it) if it.may_fault_on(&self.arguments, is_written))
    }

    pub(crate) fn has_arithmetic(&self) -> bool {
        self.arguments.iter().any(Expr::is_arithmetic)
    }

    pub(crate) fn all_variables(&self, test: &impl Fn(usize) -> bool) -> bool {
        self.arguments.iter().all(|expr| expr.all_variables(test))
    }

    pub(crate) fn map(&self, change: &impl Fn(usize) -> Expr) -> Literal {
        Literal { arguments: self.arguments.iter().map(|expr| expr.map(change)).collect(), ..*self }
    }
}

/// Wherever they are written.
impl PartialEq for Literal {
    fn eq(&self, other: &Literal) -> bool {
        let mirrored = || self.is_equation() && self.arguments.iter().rev().eq(&other.arguments);
        (self.positive, self.goal) == (other.positive, other.goal)
            && (self.arguments == other.arguments || mirrored())
    }
}

impl Expr {
    pub(crate) fn variable(&self) -> Option<usize> {
        if let Expr::Variable(variable) = *self { Some(variable) } else { None }
    }

    pub(crate) fn value(&self) -> Option<Value> {
        if let Expr::Value(value) = *self { Some(value) } else { None }
    }

    pub(crate) fn is_arithmetic(&self) -> bool {
        matches!(self, Expr::Arithmetic(..))
    }

    pub(crate) fn children(&self) -> &[Expr] {
        match self {
            Expr::Compound(_, children) | Expr::Arithmetic(_, children) => children,
            _ => &[],
        }
    }

    pub(crate) fn all_variables(&self, test: &impl Fn(usize) -> bool) -> bool {
        match self {
            Expr::Variable(variable) => test(*variable),
            _ => self.children().iter().all(|child| child.all_variables(test)),
        }
    }

    pub(crate) fn mentions(&self, variable: usize) -> bool {
        !self.all_variables(&|other| other != variable)
    }

    pub(crate) fn bind_variables(&self, bound: &mut [bool]) {
        match self {
            Expr::Variable(variable) => bound[*variable] = true,
            _ => self.children().iter().for_each(|child| child.bind_variables(bound)),
        }
    }

    pub(crate) fn size(&self) -> usize {
        1 + self.children().iter().map(Expr::size).sum::<usize>()
    }

    pub(crate) fn map(&self, change: &impl Fn(usize) -> Expr) -> Expr {
        let all = |children: &[Expr]| children.iter().map(|child| child.map(change)).collect();
        match self {
            Expr::Variable(variable) => change(*variable),
            Expr::Value(value) => Expr::Value(*value),
            Expr::Compound(name, arguments) => Expr::Compound(*name, all(arguments)),
            Expr::Arithmetic(operator, operands) => Expr::Arithmetic(*operator, all(operands)),
        }
    }
}

pub(crate) fn variables(count: usize) -> Vec<Expr> {
    (0..count).map(Expr::Variable).collect()
}

pub(crate) fn are_distinct_variables(exprs: &[Expr]) -> bool {
    (0..exprs.len()).all(|at| exprs[at].variable().is_some() && !exprs[..at].contains(&exprs[at]))
}
