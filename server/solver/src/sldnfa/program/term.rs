//! Terms as shared trees, and their unification.

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use alp_syntax::Number;
use alp_syntax::ast::Operator;
use alp_theory::{Shape, Symbol, Term, Value, Values, VariableId};
use rustc_hash::FxBuildHasher;

use crate::sldnfa::limits::{TERM_DEPTH, TERM_SIZE};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Variable(Variable),
    Symbol(Symbol),
    /// A symbol that the program does not have.
    Foreign(Rc<str>),
    Number(Number),
    Node(Rc<Node>),
}

/// A free variable belongs to the whole state. Any other is universal in one denial or rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub(crate) free: bool,
    pub(crate) id: u32,
    /// An index into the rules' table of names. It is no part of the variable's identity.
    pub(crate) name: u32,
}

#[derive(Debug)]
pub(crate) struct Node {
    hash: u64,
    /// Without variables, and small enough to be passed over by every walk.
    ground: bool,
    depth: u32,
    size: u32,
    /// Its interned value, once that has been looked up.
    value: OnceCell<Option<Value>>,
    pub(crate) head: Head,
    pub(crate) arguments: Box<[Expr]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Name(Symbol),
    Operator(Operator),
}

/// The values of the free variables.
#[derive(Default)]
pub(crate) struct Bindings {
    pub(crate) values: Vec<Option<Expr>>,
    /// A term outgrew the limits, so nothing computed since can be trusted.
    pub(crate) overgrown: Cell<bool>,
}

/// Trial bindings on top of the state's.
pub(crate) struct Unifier<'a> {
    bindings: &'a Bindings,
    pub(crate) pairs: Vec<(Variable, Expr)>,
}

impl Expr {
    pub(crate) fn node(head: Head, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let arguments: Box<[Expr]> = arguments.into_iter().collect();
        let (mut depth, mut size) = (1, 1u32);
        for argument in &arguments {
            let (below, count) =
                if let Expr::Node(node) = argument { (node.depth, node.size) } else { (0, 1) };
            (depth, size) = (depth.max(below + 1), size.saturating_add(count));
        }
        let ground =
            depth <= TERM_DEPTH && size <= TERM_SIZE && arguments.iter().all(Expr::is_ground);
        Expr::Node(Rc::new(Node {
            hash: FxBuildHasher.hash_one((head, &arguments)),
            ground,
            depth,
            size,
            value: OnceCell::new(),
            head,
            arguments,
        }))
    }

    pub(crate) fn operation(operator: Operator, operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::node(Head::Operator(operator), operands)
    }

    pub(crate) fn integer(value: i128) -> Expr {
        Expr::Number(Number::integer(value))
    }

    pub(super) fn from_value(values: &Values, value: Value) -> Expr {
        match values.shape(value) {
            Shape::Symbol(symbol) => Expr::Symbol(symbol),
            Shape::Number(number) => Expr::Number(number),
            Shape::Compound(name, parts) => Expr::node(
                Head::Name(name),
                parts.iter().map(|&part| Expr::from_value(values, part)),
            ),
        }
    }

    pub(crate) fn from_term(term: &Term, variable: &impl Fn(VariableId) -> Variable) -> Expr {
        let head = match term {
            Term::Variable(id) => return Expr::Variable(variable(*id)),
            Term::Symbol(symbol) => return Expr::Symbol(*symbol),
            Term::Number(number) => return Expr::Number(*number),
            Term::Compound(name, _) => Head::Name(*name),
            Term::Arithmetic(operator, _) => Head::Operator(*operator),
        };
        let mut arguments = Vec::with_capacity(term.children().len());
        for child in term.children() {
            arguments.push(Expr::from_term(child, variable));
        }
        Expr::node(head, arguments)
    }

    /// Foreign symbols serve only as witnesses, and are never part of an answer.
    pub(crate) fn to_term(&self, variable: &mut impl FnMut(Variable) -> VariableId) -> Term {
        match self {
            Expr::Variable(found) => Term::Variable(variable(*found)),
            Expr::Symbol(symbol) => Term::Symbol(*symbol),
            Expr::Foreign(_) => Term::Symbol(Symbol::NULL),
            Expr::Number(number) => Term::Number(*number),
            Expr::Node(node) => {
                let mut children = Vec::with_capacity(node.arguments.len());
                for argument in &node.arguments {
                    children.push(argument.to_term(variable));
                }
                match node.head {
                    Head::Name(name) => Term::Compound(name, children),
                    Head::Operator(operator) => Term::Arithmetic(operator, children),
                }
            }
        }
    }

    /// The interned value of a ground term, if it has one.
    pub(crate) fn find(&self, values: &Values) -> Option<Value> {
        match self {
            Expr::Symbol(symbol) => Some((*symbol).into()),
            Expr::Number(number) => values.find_number(*number),
            Expr::Node(node) => *node.value.get_or_init(|| {
                let Head::Name(name) = node.head else { return None };
                let mut parts = Vec::with_capacity(node.arguments.len());
                for argument in &node.arguments {
                    parts.push(argument.find(values)?);
                }
                values.find_compound(name, &parts)
            }),
            Expr::Variable(_) | Expr::Foreign(_) => None,
        }
    }

    pub(crate) fn is_ground(&self) -> bool {
        match self {
            Expr::Variable(_) => false,
            Expr::Node(node) => node.ground,
            _ => true,
        }
    }

    /// The parts that a walk has to visit.
    pub(crate) fn open_size(&self) -> usize {
        match self {
            Expr::Node(node) if !node.ground => node.size as usize,
            _ => 1,
        }
    }

    pub(crate) fn as_variable(&self) -> Option<Variable> {
        if let Expr::Variable(variable) = self { Some(*variable) } else { None }
    }

    pub(crate) fn as_integer(&self) -> Option<i128> {
        if let Expr::Number(number) = self { number.as_integer() } else { None }
    }

    pub(crate) fn as_operation(&self) -> Option<(Operator, &[Expr])> {
        match self {
            Expr::Node(node) if let Head::Operator(operator) = node.head => {
                Some((operator, &node.arguments))
            }
            _ => None,
        }
    }

    /// The text of a symbol that has an order.
    pub(crate) fn ordered_name<'a>(&'a self, values: &'a Values) -> Option<&'a str> {
        match self {
            Expr::Symbol(symbol) if *symbol != Symbol::NULL => Some(values.name(*symbol)),
            Expr::Foreign(name) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn has_variable(&self, test: &mut impl FnMut(Variable) -> bool) -> bool {
        match self {
            Expr::Variable(variable) => test(*variable),
            Expr::Node(node) if !node.ground => {
                node.arguments.iter().any(|argument| argument.has_variable(test))
            }
            _ => false,
        }
    }

    pub(crate) fn substitute(&self, replace: &mut impl FnMut(Variable) -> Expr) -> Expr {
        match self {
            Expr::Variable(variable) => replace(*variable),
            Expr::Node(node) if !node.ground => {
                let mut arguments = Vec::with_capacity(node.arguments.len());
                for argument in &node.arguments {
                    arguments.push(argument.substitute(replace));
                }
                Expr::node(node.head, arguments)
            }
            _ => self.clone(),
        }
    }

    /// A quick test that two terms cannot unify. It may miss a clash through a repeated variable.
    pub(super) fn clashes(&self, other: &Expr) -> bool {
        match (self, other) {
            (Expr::Variable(_), _) | (_, Expr::Variable(_)) => false,
            (Expr::Node(left), Expr::Node(right)) if !(left.ground && right.ground) => {
                left.head != right.head
                    || left.arguments.len() != right.arguments.len()
                    || clash(&left.arguments, &right.arguments)
            }
            _ => self != other,
        }
    }

    /// An order for listing, in which all variables are alike and come last.
    pub(crate) fn listing_order(&self, other: &Expr) -> Ordering {
        let rank = |expr: &Expr| match expr {
            Expr::Number(number) => (0, Some(*number), None),
            Expr::Symbol(symbol) => (1, None, Some(*symbol)),
            Expr::Node(node) => {
                (2, None, if let Head::Name(name) = node.head { Some(name) } else { None })
            }
            Expr::Foreign(_) | Expr::Variable(_) => (3, None, None),
        };
        rank(self).cmp(&rank(other)).then_with(|| match (self, other) {
            (Expr::Node(left), Expr::Node(right)) => {
                listing_order(&left.arguments, &right.arguments)
            }
            _ => Ordering::Equal,
        })
    }
}

pub(crate) fn clash(left: &[Expr], right: &[Expr]) -> bool {
    left.iter().zip(right).any(|(left, right)| left.clashes(right))
}

pub(crate) fn listing_order(left: &[Expr], right: &[Expr]) -> Ordering {
    let mut orders = left.iter().zip(right).map(|(left, right)| left.listing_order(right));
    orders.find(|order| order.is_ne()).unwrap_or(left.len().cmp(&right.len()))
}

impl Bindings {
    pub(crate) fn unifier(&self) -> Unifier<'_> {
        Unifier { bindings: self, pairs: vec![] }
    }
}

impl Unifier<'_> {
    /// Martelli and Montanari's algorithm, with the occurs check. Of two variables it binds the
    /// universal one, or else the younger.
    pub(crate) fn unify(&mut self, left: &Expr, right: &Expr) -> bool {
        let mut pending = vec![];
        let mut next = Some((left.clone(), right.clone()));
        let mut budget = TERM_SIZE;
        while let Some((left, right)) = next.take().or_else(|| pending.pop()) {
            let (variable, value) = match (self.walk(&left), self.walk(&right)) {
                (left, right) if left == right => continue,
                (Expr::Variable(a), Expr::Variable(b)) if (!b.free, b.id) > (!a.free, a.id) => {
                    (*b, Expr::Variable(*a))
                }
                (Expr::Variable(variable), value) | (value, Expr::Variable(variable)) => {
                    (*variable, self.resolve(value))
                }
                (Expr::Node(a), Expr::Node(b))
                    if a.head == b.head
                        && a.arguments.len() == b.arguments.len()
                        && !(a.ground && b.ground) =>
                {
                    pending
                        .extend(a.arguments.iter().cloned().zip(b.arguments.iter().cloned()).rev());
                    if self.spend(&mut budget, 0) {
                        continue;
                    }
                    return false;
                }
                _ => return false,
            };
            if value.has_variable(&mut |other| other == variable) {
                return false;
            }
            self.pairs.push((variable, value));
        }
        true
    }

    pub(crate) fn resolve(&self, expr: &Expr) -> Expr {
        self.resolve_within(expr, &mut { TERM_SIZE }, 0)
    }

    pub(crate) fn resolve_all(&self, exprs: &Rc<[Expr]>) -> Rc<[Expr]> {
        if exprs.iter().all(Expr::is_ground) {
            exprs.clone()
        } else {
            exprs.iter().map(|expr| self.resolve(expr)).collect()
        }
    }

    fn resolve_within(&self, expr: &Expr, budget: &mut u32, depth: u32) -> Expr {
        match self.walk(expr) {
            Expr::Node(node) if !node.ground => {
                if !self.spend(budget, depth + node.depth) {
                    return Expr::Symbol(Symbol::NULL);
                }
                let mut arguments = Vec::with_capacity(node.arguments.len());
                for argument in &node.arguments {
                    arguments.push(self.resolve_within(argument, budget, depth + 1));
                }
                let resolved = Expr::node(node.head, arguments);
                if matches!(&resolved, Expr::Node(node) if node.size > TERM_SIZE) {
                    self.bindings.overgrown.set(true);
                }
                resolved
            }
            other => other.clone(),
        }
    }

    fn spend(&self, budget: &mut u32, depth: u32) -> bool {
        *budget = budget.saturating_sub(1);
        let within = *budget > 0 && depth <= TERM_DEPTH;
        self.bindings.overgrown.set(self.bindings.overgrown.get() || !within);
        within
    }

    fn walk<'e>(&'e self, mut expr: &'e Expr) -> &'e Expr {
        while let Expr::Variable(variable) = expr {
            let settled = variable
                .free
                .then(|| self.bindings.values[variable.id as usize].as_ref())
                .flatten();
            match settled.or_else(|| {
                self.pairs.iter().find(|(bound, _)| bound == variable).map(|(_, value)| value)
            }) {
                Some(value) => expr = value,
                None => break,
            }
        }
        expr
    }
}

impl PartialEq for Variable {
    fn eq(&self, other: &Variable) -> bool {
        (self.free, self.id) == (other.free, other.id)
    }
}

impl Eq for Variable {}

impl Hash for Variable {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.free, self.id).hash(state);
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.hash == other.hash && self.head == other.head && self.arguments == other.arguments
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}
