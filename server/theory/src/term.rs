//! Terms as trees, for clauses and answers. Stored facts hold interned [`crate::Value`]s.

use alp_syntax::Number;
use alp_syntax::ast::Operator;

use crate::Symbol;

/// An index into the variables of the clause or answer that holds the term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub u32);

/// A list is built from [`Symbol::CONS`] and [`Symbol::NIL`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Variable(VariableId),
    Symbol(Symbol),
    Number(Number),
    Compound(Symbol, Vec<Term>),
    Arithmetic(Operator, Vec<Term>),
}

impl VariableId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Term {
    /// `name(arguments)`, or the bare name when there are none.
    pub fn named(name: Symbol, arguments: Vec<Term>) -> Term {
        if arguments.is_empty() { Term::Symbol(name) } else { Term::Compound(name, arguments) }
    }

    pub fn children(&self) -> &[Term] {
        match self {
            Term::Compound(_, children) | Term::Arithmetic(_, children) => children,
            _ => &[],
        }
    }

    pub fn each_variable(&self, visit: &mut impl FnMut(VariableId)) {
        match self {
            Term::Variable(variable) => visit(*variable),
            _ => self.children().iter().for_each(|child| child.each_variable(visit)),
        }
    }

    /// The constants in it that come from [`crate::Values::invented`].
    pub fn invented(&self) -> Vec<Symbol> {
        match self {
            Term::Symbol(symbol) if symbol.is_invented() => vec![*symbol],
            _ => self.children().iter().flat_map(Term::invented).collect(),
        }
    }

    /// Whether this term, or one inside it, passes the test.
    pub fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub fn is_ground(&self) -> bool {
        !self.any(&|term| matches!(term, Term::Variable(_)))
    }

    pub fn substitute(&self, replace: &mut impl FnMut(VariableId) -> Term) -> Term {
        let mut all = |terms: &[Term]| terms.iter().map(|term| term.substitute(replace)).collect();
        match self {
            Term::Compound(name, arguments) => Term::Compound(*name, all(arguments)),
            Term::Arithmetic(operator, operands) => Term::Arithmetic(*operator, all(operands)),
            Term::Variable(variable) => replace(*variable),
            constant => constant.clone(),
        }
    }
}
