//! Literals, denials and goals: what a state is made of (§4.3.1).

use std::rc::Rc;

use alp_syntax::ast::{Comparison, Operator};
use alp_theory::{ConstraintId, Location, PredicateId};

use super::term::{Expr, Variable};

use crate::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    /// Defined by rules. For a stored relation this is the composer's `fact`.
    Holds(PredicateId),
    /// The facts as written: the composer's `db`.
    Stated(PredicateId),
    /// Abducible: a declared one, or the composer's `insert`.
    Added(PredicateId),
    /// Abducible: the composer's `retract`.
    Removed(PredicateId),
    /// A built-in predicate or function.
    Builtin(PredicateId),
    /// An aggregate, on its group and then its result.
    Aggregate(PredicateId),
    /// An aggregate whose elements are being chosen. Two lists follow its result: those that it has,
    /// and those that it is to lack.
    Collect(PredicateId),
    /// Never a goal: it carries terms through the walks that take a literal.
    Tuple,
    /// Every value that the recursive stratum with this number can derive an atom about.
    Range(u32),
    /// A conjunction of tests, named so that it can be negated.
    Condition(u32),
    Compare(Comparison),
    InRange,
    InList,
}

pub(crate) const EQUAL: Relation = Relation::Compare(Comparison::Equal);

/// An atom's identity.
pub(crate) type Key = (Relation, Rc<[Expr]>);

/// What two denials share when they differ only in the numbers of their universals.
pub(crate) type Variant = Vec<(bool, Key)>;

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub(crate) positive: bool,
    pub(crate) relation: Relation,
    pub(crate) arguments: Rc<[Expr]>,
    /// `None` for what the engine adds itself.
    pub(crate) location: Option<Location>,
    /// The constraint that it is unfolded from.
    pub(crate) cause: Option<ConstraintId>,
    /// A test of the optimiser's. Unlike one of the user's, its denial makes no value an integer.
    pub(crate) soft: bool,
    /// How many recursive unfoldings lie above it.
    pub(crate) depth: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Denial {
    pub(crate) literals: Vec<Literal>,
    /// Every universal variable has a lower number.
    pub(crate) universals: u32,
}

#[derive(Clone)]
pub(crate) enum Formula {
    /// A literal to make true, and the recursive goals that it serves to prove.
    Literal(Literal, Option<Rc<Ancestor>>),
    Denial(Denial),
    /// An abducible that is known to differ from every abduced atom.
    Hypothesis(Literal),
}

pub(crate) struct Ancestor {
    pub(crate) atom: Key,
    pub(crate) parent: Option<Rc<Ancestor>>,
}

impl Relation {
    pub(crate) fn is_test(self) -> bool {
        matches!(self, Relation::Compare(_) | Relation::InRange | Relation::InList)
    }

    /// Whether its positive literals hold by resolution, with facts, abduced atoms or rules.
    pub(crate) fn is_atom(self) -> bool {
        !self.is_test()
            && !matches!(self, Relation::Aggregate(_) | Relation::Collect(_) | Relation::Tuple)
    }

    pub(crate) fn is_abducible(self) -> bool {
        matches!(self, Relation::Added(_) | Relation::Removed(_))
    }
}

impl Literal {
    pub(crate) fn new(relation: Relation, arguments: impl IntoIterator<Item = Expr>) -> Literal {
        Literal {
            positive: true,
            relation,
            arguments: arguments.into_iter().collect(),
            location: None,
            cause: None,
            soft: false,
            depth: 0,
        }
    }

    pub(crate) fn equal(left: Expr, right: Expr) -> Literal {
        Literal::new(EQUAL, [left, right])
    }

    pub(crate) fn tuple(terms: impl IntoIterator<Item = Expr>) -> Literal {
        Literal::new(Relation::Tuple, terms)
    }

    /// `X + 0 = X`, which holds for numbers alone.
    pub(crate) fn number_test(value: Expr) -> Literal {
        Literal::equal(Expr::operation(Operator::Add, [value.clone(), Expr::integer(0)]), value)
    }

    /// `X mod 1 = 0`, which holds for integers alone.
    pub(crate) fn integer_test(value: Expr) -> Literal {
        Literal::equal(
            Expr::operation(Operator::Modulo, [value, Expr::integer(1)]),
            Expr::integer(0),
        )
    }

    /// Another atom or test that stands where this one does.
    pub(crate) fn with(
        &self,
        relation: Relation,
        arguments: impl IntoIterator<Item = Expr>,
    ) -> Literal {
        Literal { positive: true, relation, arguments: arguments.into_iter().collect(), ..*self }
    }

    pub(crate) fn negated(&self) -> Literal {
        Literal { positive: !self.positive, ..self.clone() }
    }

    pub(crate) fn fault(&self, message: String) -> Fault {
        Fault { location: self.location.unwrap_or_default(), message }
    }

    pub(crate) fn key(&self) -> Key {
        (self.relation, self.arguments.clone())
    }

    pub(crate) fn is_ground(&self) -> bool {
        self.arguments.iter().all(Expr::is_ground)
    }

    /// Without universal variables.
    pub(crate) fn is_closed(&self) -> bool {
        !self.has_variable(|variable| !variable.free)
    }

    /// Whether it is an aggregate whose group has no universal variables.
    pub(crate) fn is_ready_aggregate(&self) -> bool {
        let is_closed = |group: &[Expr]| !group.iter().any(|it| it.has_variable(&mut |v| !v.free));
        matches!(self.relation, Relation::Aggregate(_))
            && self.arguments.split_last().is_some_and(|(_, group)| is_closed(group))
    }

    pub(crate) fn has_arithmetic(&self) -> bool {
        self.arguments.iter().any(|argument| argument.as_operation().is_some())
    }

    /// An equality of plain terms. In a simplified denial its left side is a free variable.
    pub(crate) fn is_equation(&self) -> bool {
        self.positive && self.relation == EQUAL && !self.has_arithmetic()
    }

    pub(crate) fn has_variable(&self, mut test: impl FnMut(Variable) -> bool) -> bool {
        self.arguments.iter().any(|argument| argument.has_variable(&mut test))
    }

    /// Each occurrence, in order.
    pub(crate) fn variables(&self) -> Vec<Variable> {
        let mut variables = vec![];
        self.has_variable(|variable| {
            variables.push(variable);
            false
        });
        variables
    }

    pub(crate) fn substitute(&self, replace: &mut impl FnMut(Variable) -> Expr) -> Literal {
        if self.is_ground() {
            return self.clone();
        }
        Literal {
            arguments: self.arguments.iter().map(|argument| argument.substitute(replace)).collect(),
            ..*self
        }
    }
}

impl Denial {
    pub(crate) fn of(literals: impl IntoIterator<Item = Literal>) -> Denial {
        let literals: Vec<Literal> = literals.into_iter().collect();
        let universals =
            literals.iter().flat_map(Literal::variables).filter(|variable| !variable.free);
        Denial {
            universals: universals.map(|variable| variable.id + 1).max().unwrap_or(0),
            literals,
        }
    }

    /// The denial with these literals in place of the one at `at`.
    pub(crate) fn replace(&self, at: usize, literals: impl IntoIterator<Item = Literal>) -> Denial {
        let (before, after) = (&self.literals[..at], &self.literals[at + 1..]);
        let literals = before.iter().cloned().chain(literals).chain(after.iter().cloned());
        Denial { literals: literals.collect(), universals: self.universals }
    }

    pub(crate) fn variables(&self) -> Vec<Variable> {
        self.literals.iter().flat_map(Literal::variables).collect()
    }

    pub(crate) fn substitute(&self, replace: &mut impl FnMut(Variable) -> Expr) -> Denial {
        Denial {
            literals: self.literals.iter().map(|literal| literal.substitute(replace)).collect(),
            universals: self.universals,
        }
    }

    pub(crate) fn cause(&self) -> Option<ConstraintId> {
        self.literals.iter().find_map(|literal| literal.cause)
    }

    /// The steps that simplifying it counts for.
    pub(crate) fn effort(&self) -> usize {
        let size: usize = self
            .literals
            .iter()
            .flat_map(|literal| literal.arguments.iter())
            .map(Expr::open_size)
            .sum();
        size / 8 + self.literals.len().pow(2).min(size * 16) / 32
    }

    pub(crate) fn variant(&self) -> Variant {
        let mut seen = vec![];
        let renamed = self.substitute(&mut |variable| {
            Expr::Variable(if variable.free {
                variable
            } else {
                Variable { id: place_among(&mut seen, variable), ..variable }
            })
        });
        renamed.literals.iter().map(|literal| (literal.positive, literal.key())).collect()
    }

    /// For a constraint of the store: the test that must hold, if it is the denial of a negation.
    pub(crate) fn demanded(&self) -> Option<&Literal> {
        if let [literal] = &self.literals[..] {
            (!literal.positive).then_some(literal)
        } else {
            None
        }
    }
}

impl Formula {
    /// The constraint that it is unfolded from.
    pub(crate) fn cause(&self) -> Option<ConstraintId> {
        match self {
            Formula::Literal(literal, _) | Formula::Hypothesis(literal) => literal.cause,
            Formula::Denial(denial) => denial.cause(),
        }
    }
}

impl From<Literal> for Formula {
    fn from(literal: Literal) -> Formula {
        Formula::Literal(literal, None)
    }
}

impl From<Denial> for Formula {
    fn from(denial: Denial) -> Formula {
        Formula::Denial(denial)
    }
}

/// The place of a variable in `seen`, to which it is added if it is new.
pub(crate) fn place_among(seen: &mut Vec<Variable>, variable: Variable) -> u32 {
    seen.iter().position(|&other| other == variable).unwrap_or_else(|| {
        seen.push(variable);
        seen.len() - 1
    }) as u32
}

pub(crate) fn equalities<'a>(
    left: &'a [Expr],
    right: &'a [Expr],
) -> impl Iterator<Item = Literal> + 'a {
    left.iter().zip(right).map(|(left, right)| Literal::equal(left.clone(), right.clone()))
}
