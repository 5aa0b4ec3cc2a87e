//! `#key` and `#fd` as the constraints that they are short for.

use alp_syntax::ast::{Comparison, Name};

use super::resolve::{Resolved, Scope};
use crate::formula::{Formula, Node};
use crate::{Atom, Goal, Location, PredicateId, Term, Test, VariableId};

/// A column's position, and the variable that stands in it.
type Filled = (usize, VariableId);

impl Scope<'_, '_> {
    /// `#fd`, or `#key` when `to` is `None`: one implication for each dependent column.
    pub(super) fn dependency(
        &mut self,
        relation: &Name,
        from: &[Name],
        to: Option<&[Name]>,
        location: Location,
    ) -> Resolved<Formula> {
        let predicate = self.builder.relation_with_columns(self.file, relation)?;
        let places = |names: &[Name]| -> Resolved<Vec<usize>> {
            names.iter().map(|name| self.builder.column(self.file, predicate, name)).collect()
        };
        let (from, to) = (places(from)?, to.map(places).transpose()?);
        let columns = self.builder.names.get_mut(predicate).columns.clone().unwrap_or_default();
        let fill =
            |&place: &usize| (place, self.variable(&variable_name(&columns[place]), relation.span));
        let key: Vec<Filled> = from.iter().map(fill).collect();
        let dependents = to.unwrap_or_else(|| (0..columns.len()).collect());

        let mut parts = vec![];
        for dependent in dependents.into_iter().filter(|place| !from.contains(place)) {
            let name = variable_name(&columns[dependent]);
            let values = [1, 2].map(|side| self.variable(&format!("{name}{side}"), relation.span));
            let rows = values.map(|value| {
                self.partial_row(predicate, &[&key[..], &[(dependent, value)]].concat(), location)
            });
            let both = Node::And(rows.into()).at(location);
            let [left, right] = values.map(Term::Variable);
            let same = Node::Goal(true, Goal::Test(Test::Compare(Comparison::Equal, left, right)));
            parts.push(Node::Implies(Box::new(both), Box::new(same.at(location))).at(location));
        }
        Ok(match parts.len() {
            0 => Node::Truth(true).at(location),
            1 => parts.remove(0),
            _ => Node::And(parts).at(location),
        })
    }

    /// An atom with these variables in these columns, and `_` in the others.
    fn partial_row(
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

fn variable_name(column: &str) -> String {
    let plain = column.starts_with(|c: char| c.is_ascii_lowercase())
        && column.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if plain { column[..1].to_ascii_uppercase() + &column[1..] } else { "Column".to_owned() }
}
