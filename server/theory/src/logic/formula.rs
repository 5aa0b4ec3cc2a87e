//! First-order formulas with every name resolved: the input of the Lloyd-Topor transformation.

use crate::{Goal, Location, VariableId};

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub(crate) node: Node,
    pub(crate) location: Location,
}

/// Each quantifier has variables of its own, so moving one never captures another.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    Truth(bool),
    /// The flag is false for `\=`, which is a negated `=` that the user did not write as one.
    Goal(bool, Goal),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    Forall(Vec<VariableId>, Box<Formula>),
    Exists(Vec<VariableId>, Box<Formula>),
}

impl Node {
    pub(crate) fn at(self, location: Location) -> Formula {
        Formula { node: self, location }
    }
}

impl Formula {
    pub(crate) fn children(&self) -> Vec<&Formula> {
        match &self.node {
            Node::Truth(_) | Node::Goal(..) => vec![],
            Node::Not(inner) | Node::Forall(_, inner) | Node::Exists(_, inner) => vec![inner],
            Node::And(parts) | Node::Or(parts) => parts.iter().collect(),
            Node::Implies(left, right) | Node::Iff(left, right) => vec![left, right],
        }
    }

    pub(crate) fn children_mut(&mut self) -> Vec<&mut Formula> {
        match &mut self.node {
            Node::Truth(_) | Node::Goal(..) => vec![],
            Node::Not(inner) | Node::Forall(_, inner) | Node::Exists(_, inner) => vec![inner],
            Node::And(parts) | Node::Or(parts) => parts.iter_mut().collect(),
            Node::Implies(left, right) | Node::Iff(left, right) => vec![left, right],
        }
    }

    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Formula)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    /// In the order of their first use.
    pub(crate) fn free_variables(&self) -> Vec<VariableId> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut free = vec![];
        self.walk(&mut |formula| match &formula.node {
            Node::Forall(bound, _) | Node::Exists(bound, _) => seen.extend(bound.iter().copied()),
            Node::Goal(_, goal) => goal.each_variable(&mut |variable| {
                if seen.insert(variable) {
                    free.push(variable);
                }
            }),
            _ => {}
        });
        free
    }
}
