//! A solution as a set of ground ones: atoms with variables, and the constraints on those.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use crate::sldnfa::integers::{Sort, Sorts};
use crate::sldnfa::program::goal::{
    Denial, Key, Literal, Relation, Variant, equalities, place_among,
};

use super::eliminate::eliminate_hidden;
use crate::sldnfa::program::rules::{Rule, Rules};

use crate::sldnfa::program::term::{Expr, Variable, clash, listing_order};

/// Its free variables are numbered from 0. In every instance its atoms are distinct.
#[derive(Clone, Default)]
pub(crate) struct Region {
    pub(crate) atoms: Vec<Literal>,
    /// The values of the query's answer variables.
    pub(crate) answer: Vec<Expr>,
    /// Denials of tests, as in the store.
    pub(crate) constraints: Vec<Denial>,
    pub(crate) variables: Vec<Variable>,
    /// The variables that are integers, though the constraints may allow other values.
    pub(crate) integers: Vec<Variable>,
}

impl Region {
    /// The solution of a solution state, and the variables of the state that it had to keep though
    /// neither an atom nor the answer shows them.
    pub(crate) fn of(
        mut atoms: Vec<Literal>,
        answer: &Literal,
        constraints: Vec<Denial>,
        sorts: &Sorts,
        rules: &Rules<'_>,
    ) -> (Region, Vec<Variable>) {
        // One order for one set, whatever the order of abduction, so that `identity` can tell.
        atoms.sort_by(atom_order);

        let mut seen = vec![];
        for variable in atoms.iter().chain([answer]).flat_map(Literal::variables) {
            place_among(&mut seen, variable);
        }
        let shown = seen.len();
        let constraints =
            eliminate_hidden(constraints, &seen.iter().copied().collect(), sorts, rules);
        let renumber = &mut |variable: Variable| {
            Expr::Variable(if variable.free {
                Variable { id: place_among(&mut seen, variable), ..variable }
            } else {
                variable
            })
        };
        let atoms = atoms
            .iter()
            .map(|atom| Literal { location: None, depth: 0, ..atom.substitute(renumber) })
            .collect();
        let answer = answer.substitute(renumber).arguments.to_vec();
        let mut distinct = FxHashSet::default();
        let constraints = constraints
            .iter()
            .map(|constraint| constraint.substitute(renumber))
            .filter(|constraint| distinct.insert(constraint.variant()))
            .collect();
        let variables: Vec<Variable> =
            seen.iter().zip(0..).map(|(&variable, id)| Variable { id, ..variable }).collect();
        let integers = variables
            .iter()
            .zip(&seen)
            .filter(|(_, old)| sorts.get(old) == Some(&Sort::Integer))
            .map(|(&new, _)| new)
            .collect();
        (Region { atoms, answer, constraints, variables, integers }, seen.split_off(shown))
    }

    /// Whether it has this atom, with any variables in the place of the atom's own.
    /// The region comes from [`Region::of`], so its atoms are in order.
    pub(crate) fn has_atom_like(&self, atom: &Literal) -> bool {
        self.atoms.binary_search_by(|own| atom_order(own, atom)).is_ok()
    }

    /// Denies every Δ that contains an instance of this solution. As a goal it prunes by subset,
    /// and where only some values of a later solution contain this one, E.4 leaves the others.
    pub(crate) fn exclusion(&self, rules: &Rules<'_>) -> Denial {
        self.denial(rules, [])
    }

    /// The same, where the query's answer is this one.
    pub(crate) fn exclusion_with(&self, answer: &[Expr], rules: &Rules<'_>) -> Denial {
        let own: Vec<Expr> =
            self.answer.iter().map(|value| value.substitute(&mut universal)).collect();
        let integers =
            self.integers.iter().map(|&variable| Literal::integer_test(universal(variable)));
        self.denial(rules, equalities(&own, answer).chain(integers))
    }

    pub(crate) fn may_overlap(&self, other: &Region) -> bool {
        let matched = |atom: &Literal, atoms: &[Literal]| {
            atoms.iter().any(|other| {
                other.relation == atom.relation && !clash(&other.arguments, &atom.arguments)
            })
        };
        self.atoms.len() == other.atoms.len()
            && !clash(&self.answer, &other.answer)
            && self.atoms.iter().all(|atom| matched(atom, &other.atoms))
    }

    /// Its answer with the constraints on that alone, which has all its bindings and perhaps more.
    pub(crate) fn answer_alone(&self) -> Region {
        let shown = Literal::tuple(self.answer.iter().cloned()).variables();
        let is_own = |constraint: &&Denial| {
            constraint.variables().iter().all(|it| !it.free || shown.contains(it))
        };
        Region {
            answer: self.answer.clone(),
            constraints: self.constraints.iter().filter(is_own).cloned().collect(),
            variables: self.variables.clone(),
            ..Region::default()
        }
    }

    /// Equal for solutions that are the same as written.
    pub(crate) fn identity(&self) -> (Vec<Key>, Vec<Expr>, Vec<Variant>) {
        (
            self.atoms.iter().map(Literal::key).collect(),
            self.answer.clone(),
            self.constraints.iter().map(Denial::variant).collect(),
        )
    }

    fn denial(&self, rules: &Rules<'_>, more: impl IntoIterator<Item = Literal>) -> Denial {
        let count = self.variables.len() as u32;
        let tests = self.constraints.iter().map(|constraint| match &constraint.literals[..] {
            [test] if test.is_closed() => test.negated().substitute(&mut universal),
            _ => {
                let apart = constraint.substitute(&mut |variable| {
                    universal(Variable {
                        id: variable.id + if variable.free { 0 } else { count },
                        ..variable
                    })
                });
                let body = Denial::of(
                    apart.literals.into_iter().map(|test| Literal { soft: true, ..test }),
                );
                let head: Vec<Expr> = constraint
                    .variables()
                    .into_iter()
                    .filter(|variable| variable.free)
                    .map(universal)
                    .collect();
                Literal::new(rules.condition(Rule { head: head.clone(), body }), head).negated()
            }
        });
        let atoms = self.atoms.iter().map(|atom| atom.substitute(&mut universal));
        Denial::of(atoms.chain(tests).chain(more).map(|literal| Literal {
            soft: true,
            depth: 0,
            ..literal
        }))
    }
}

/// Retractions first, and all variables alike.
fn atom_order(left: &Literal, right: &Literal) -> Ordering {
    let kind = |atom: &Literal| match atom.relation {
        Relation::Removed(id) => Some((false, id)),
        Relation::Added(id) => Some((true, id)),
        _ => None,
    };
    kind(left).cmp(&kind(right)).then_with(|| listing_order(&left.arguments, &right.arguments))
}

fn universal(variable: Variable) -> Expr {
    Expr::Variable(Variable { free: false, ..variable })
}
