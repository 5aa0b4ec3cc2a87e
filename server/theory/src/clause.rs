//! Rules and denials as conjunctions of literals: what the Lloyd-Topor transformation produces.
//!
//! In a [`crate::Program`], arithmetic stands only as a whole side of a [`Test::Compare`], and
//! its operands are variables, numbers or more arithmetic. An operand that is not a number makes
//! the comparison false. The order of literals means nothing.

use std::cmp::Ordering;

use alp_syntax::ast::Comparison;

use crate::{ConstraintId, Location, PredicateId, Term, VariableId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub predicate: PredicateId,
    pub arguments: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// Never `Different`: that is a negated `Equal`. A negated order is not the opposite order,
    /// because some values have none.
    Compare(Comparison, Term, Term),
    /// The first is an integer between the other two.
    InRange(Term, Term, Term),
    InList(Term, Vec<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Atom(Atom),
    Test(Test),
}

/// `not p(X, _)` becomes a negated auxiliary atom, so a negation hides no variable of its own.
#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    pub positive: bool,
    pub goal: Goal,
    /// The text that it comes from, with its `not` if one is written.
    pub location: Location,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// As the user wrote it; `_` for a wildcard.
    pub name: String,
    /// Its quantifier, or else its first use.
    pub location: Location,
}

/// Some of `variables` may not occur in the clause.
#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    pub variables: Vec<Variable>,
    pub body: Vec<Literal>,
    /// The statement that it comes from.
    pub location: Location,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub head: Atom,
    pub clause: Clause,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Denial {
    pub constraint: ConstraintId,
    pub clause: Clause,
}

impl Test {
    /// Whether two values in this order pass the comparison.
    pub fn accepts(comparison: Comparison, order: Ordering) -> bool {
        match comparison {
            Comparison::Equal => order.is_eq(),
            Comparison::Different => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        }
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Test::Compare(_, left, right) => vec![left, right],
            Test::InRange(term, low, high) => vec![term, low, high],
            Test::InList(term, list) => std::iter::once(term).chain(list).collect(),
        }
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Test {
        match self {
            Test::Compare(comparison, left, right) => {
                Test::Compare(*comparison, change(left), change(right))
            }
            Test::InRange(term, low, high) => {
                Test::InRange(change(term), change(low), change(high))
            }
            Test::InList(term, list) => {
                Test::InList(change(term), list.iter().map(change).collect())
            }
        }
    }
}

impl Goal {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Goal::Atom(atom) => atom.arguments.iter().collect(),
            Goal::Test(test) => test.terms(),
        }
    }

    pub fn each_variable(&self, visit: &mut impl FnMut(VariableId)) {
        self.terms().into_iter().for_each(|term| term.each_variable(visit));
    }
}

impl Literal {
    pub fn atom(&self) -> Option<&Atom> {
        match &self.goal {
            Goal::Atom(atom) => Some(atom),
            Goal::Test(_) => None,
        }
    }
}

impl Clause {
    pub fn names(&self) -> Vec<String> {
        self.variables.iter().map(|variable| variable.name.clone()).collect()
    }
}
