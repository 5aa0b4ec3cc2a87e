//! A solution as a set of ground ones: atoms with variables, and the constraints on those.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::goal::{Denial, Key, Literal, Relation, Variant, equalities, place_among};
use super::integers::{Sort, Sorts};
use super::limits::Budget;
use super::project::project;
use super::rules::{Rule, Rules};
use super::search::{Bounds, Search};
use super::term::{Expr, Variable, clash, listing_order};
use crate::Halt;

/// Its free variables are numbered from 0. In every instance its atoms are distinct.
#[derive(Clone, Default)]
pub(super) struct Region {
    pub(super) atoms: Vec<Literal>,
    /// The values of the query's answer variables.
    pub(super) answer: Vec<Expr>,
    /// Denials of tests, as in the store.
    pub(super) constraints: Vec<Denial>,
    pub(super) variables: Vec<Variable>,
    /// The variables that are integers, though the constraints may allow other values.
    pub(super) integers: Vec<Variable>,
}

impl Region {
    /// The solution of a solution state, and the variables of the state that it had to keep though
    /// neither an atom nor the answer shows them.
    pub(super) fn of(search: &Search<'_>, sorts: &Sorts) -> (Region, Vec<Variable>) {
        let mut atoms: Vec<Literal> = search.store.abduced().skip(search.hidden_atoms).collect();
        // One order for one set, whatever the order of abduction, so that `identity` can tell.
        atoms.sort_by(atom_order);
        let answer = search.store.resolve(&Literal::tuple(search.answer.iter().cloned()));
        let mut seen = vec![];
        for variable in atoms.iter().chain([&answer]).flat_map(Literal::variables) {
            place_among(&mut seen, variable);
        }
        let shown = seen.len();
        let constraints = project(
            search.store.constraints().cloned().collect(),
            &seen.iter().copied().collect(),
            sorts,
            search.rules,
        );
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
    pub(super) fn has_atom_like(&self, atom: &Literal) -> bool {
        self.atoms.binary_search_by(|own| atom_order(own, atom)).is_ok()
    }

    /// A search within this solution's Δ and constraints.
    pub(super) fn enter<'a>(&self, rules: &'a Rules<'a>, budget: &'a Budget<'a>) -> Search<'a> {
        let mut search = Search::new(rules, budget, Bounds::CLOSED);
        self.variables.iter().for_each(|variable| _ = search.store.new_variable(variable.name));
        self.atoms.iter().for_each(|atom| search.store.abduce(atom.clone()));
        self.integers
            .iter()
            .for_each(|&variable| search.push(Literal::integer_test(Expr::Variable(variable))));
        self.constraints.iter().for_each(|constraint| search.push(constraint.clone()));
        search.hidden_atoms = self.atoms.len();
        search
    }

    /// Denies every Δ that contains an instance of this solution. As a goal it prunes by subset,
    /// and where only some values of a later solution contain this one, E.4 leaves the others.
    pub(super) fn exclusion(&self, rules: &Rules<'_>) -> Denial {
        self.denial(rules, [])
    }

    /// Whether each instance is one of the others'. Those have as many atoms, and the same answer.
    pub(super) fn is_covered_by<'r>(
        &self,
        others: impl IntoIterator<Item = &'r Region>,
        rules: &Rules<'_>,
        budget: &Budget<'_>,
    ) -> Result<bool, Halt> {
        let mut looked_at = 0;
        let others: Vec<&Region> = others
            .into_iter()
            .inspect(|_| looked_at += 1)
            .filter(|other| self.may_overlap(other))
            .collect();
        budget.spend(looked_at / 4)?;
        if others.is_empty() {
            return Ok(false);
        }
        let mut search = self.enter(rules, budget);
        for other in others {
            budget.spend(other.atoms.len() + other.constraints.len())?;
            let answer: Vec<Expr> =
                other.answer.iter().map(|value| value.substitute(&mut universal)).collect();
            let integers =
                other.integers.iter().map(|&variable| Literal::integer_test(universal(variable)));
            search.push(other.denial(rules, equalities(&answer, &self.answer).chain(integers)));
        }
        Ok(search.next_within_limits()?.is_none())
    }

    pub(super) fn may_overlap(&self, other: &Region) -> bool {
        let matched = |atom: &Literal, atoms: &[Literal]| {
            atoms.iter().any(|other| {
                other.relation == atom.relation && !clash(&other.arguments, &atom.arguments)
            })
        };
        self.atoms.len() == other.atoms.len()
            && !clash(&self.answer, &other.answer)
            && self.atoms.iter().all(|atom| matched(atom, &other.atoms))
    }

    /// Equal for solutions that are the same as written.
    pub(super) fn identity(&self) -> (Vec<Key>, Vec<Expr>, Vec<Variant>) {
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
