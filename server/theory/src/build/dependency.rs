//! `#key` and `#fd` as the constraints that they are short for.

use alp_syntax::Span;
use alp_syntax::ast::{Comparison, Name};

use super::resolve::{Resolved, Scope};
use crate::declared::KeyOrigin;
use crate::logic::formula::{Formula, Node};
use crate::{Atom, Goal, Location, PredicateId, Term, Test, VariableId};

/// A column's position, and the variable that stands in it.
pub(super) type Filled = (usize, VariableId);

impl Scope<'_, '_> {
    /// `#fd`, or `#key` when `to` is `None`: one implication for each dependent column.
    pub(super) fn dependency(
        &mut self,
        relation: &Name,
        from: &[Name],
        to: Option<&[Name]>,
        location: Location,
    ) -> Resolved<Formula> {
        let (predicate, key) = self.cells(relation, from)?;
        let places = |names: &[Name]| -> Resolved<Vec<usize>> {
            names.iter().map(|name| self.builder.column(self.file, predicate, name)).collect()
        };
        let to = to.map(places).transpose()?;
        if to.is_none() {
            self.declare_key(predicate, &key, KeyOrigin::Key);
        }
        Ok(all(self.agreements(predicate, &key, to, &[], location, relation.span), location))
    }

    /// For each dependent column, or else every other one: two rows with this key agree on it,
    /// provided that the conditions hold.
    pub(super) fn agreements(
        &mut self,
        predicate: PredicateId,
        key: &[Filled],
        dependents: Option<Vec<usize>>,
        conditions: &[Formula],
        location: Location,
        relation: Span,
    ) -> Vec<Formula> {
        let columns = self.builder.names.get_mut(predicate).columns.clone().unwrap_or_default();
        let dependents = dependents.unwrap_or_else(|| (0..columns.len()).collect());
        let mut parts = vec![];
        for dependent in dependents.into_iter().filter(|&at| key.iter().all(|cell| cell.0 != at)) {
            let name = variable_name(&columns[dependent]);
            let values = [1, 2].map(|side| self.variable(&format!("{name}{side}"), relation));
            let rows = values.map(|value| {
                self.partial_row(predicate, &[key, &[(dependent, value)]].concat(), location)
            });
            let both = Node::And([&rows, conditions].concat()).at(location);
            let [left, right] = values.map(Term::Variable);
            let same = Node::Goal(true, Goal::Test(Test::Compare(Comparison::Equal, left, right)));
            parts.push(Node::Implies(Box::new(both), Box::new(same.at(location))).at(location));
        }
        parts
    }

    /// An atom with these variables in these columns, and `_` in the others.
    pub(super) fn partial_row(
        &mut self,
        predicate: PredicateId,
        filled: &[Filled],
        location: Location,
    ) -> Formula {
        let (mut arguments, mut wildcards) = (vec![], vec![]);
        for place in 0..self.builder.names.get_mut(predicate).arity {
            let variable = match filled.iter().find(|(column, _)| *column == place) {
                Some(&(_, variable)) => variable,
                None => {
                    let wildcard = self.variable("_", location.span);
                    wildcards.push(wildcard);
                    wildcard
                }
            };
            arguments.push(Term::Variable(variable));
        }
        let atom = Node::Goal(true, Goal::Atom(Atom { predicate, arguments }));
        Node::Exists(wildcards, Box::new(atom.at(location))).at(location)
    }
}

pub(super) fn all(mut parts: Vec<Formula>, location: Location) -> Formula {
    match parts.len() {
        0 => Node::Truth(true).at(location),
        1 => parts.remove(0),
        _ => Node::And(parts).at(location),
    }
}

pub(super) fn variable_name(column: &str) -> String {
    let plain = column.starts_with(|c: char| c.is_ascii_lowercase())
        && column.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if plain { column[..1].to_ascii_uppercase() + &column[1..] } else { "Column".to_owned() }
}
