//! The steps that turn a conjunction into others without changing the state: E.2, E.3 and
//! resolution. They serve denials, goals and the evaluator alike.

use alp_theory::{FactId, integers_between};

use super::store::Store;
use crate::Stop;
use crate::sldnfa::limits::{Budget, GOALS, exceeded};
use crate::sldnfa::program::arithmetic::{decide, solve_equality};
use crate::sldnfa::program::calls::Readiness;
use crate::sldnfa::program::goal::{Denial, EQUAL, Literal, Relation, equalities};
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::program::term::{Expr, Unifier, Variable, clash};

#[derive(Clone, Copy)]
pub(crate) struct Rewriter<'a> {
    pub(crate) rules: &'a Rules<'a>,
    pub(crate) store: &'a Store,
    pub(crate) budget: &'a Budget<'a>,
}

impl Rewriter<'_> {
    /// E.2 and E.3: solves the equalities, and drops the literals that are settled as true. What
    /// is left of the equalities are equations on free variables, which come first and are applied
    /// to the rest. `None` when the conjunction cannot hold.
    pub(super) fn simplify(&self, denial: Denial) -> Option<Denial> {
        let mut unifier = self.store.bindings.unifier();
        let mut rest = denial.literals;
        let soft = rest.iter().all(|literal| literal.soft);
        while solve_equalities(&mut unifier, &mut rest)? {}
        let equations = unifier.pairs.iter().filter(|(variable, _)| variable.free);
        let equations = equations.map(|(variable, value)| Literal {
            soft,
            ..Literal::equal(Expr::Variable(*variable), unifier.resolve(value))
        });
        let others = rest.into_iter().map(|literal| Literal {
            arguments: unifier.resolve_all(&literal.arguments),
            ..literal
        });
        let mut literals: Vec<Literal> = vec![];
        for mut literal in equations.chain(others) {
            match self.truth(&mut literal) {
                Some(truth) if truth == literal.positive => {}
                Some(_) => return None,
                None => match literals.iter().rev().take(16).find(|other| {
                    other.relation == literal.relation && other.arguments == literal.arguments
                }) {
                    Some(twin) if twin.positive != literal.positive => return None,
                    Some(_) => {}
                    None => literals.push(literal),
                },
            }
        }
        Some(Denial { literals, universals: denial.universals })
    }

    /// One conjunction for each way in which the positive literal at `at` can hold.
    pub(super) fn resolvents(&self, denial: &Denial, at: usize) -> Result<Vec<Denial>, Stop> {
        let literal = &denial.literals[at];
        let arguments = &literal.arguments;
        let matching = |terms: &[Expr]| denial.replace(at, equalities(arguments, terms));
        let afford = |count: usize| match count.saturating_mul(denial.literals.len()) {
            size if size > 4 * GOALS => {
                Err(exceeded("one step would exceed", GOALS as u64, "goals"))
            }
            size => self.budget.spend(count + size / 8),
        };
        Ok(match (literal.relation, &arguments[..]) {
            (Relation::Stated(predicate), _) => {
                let rows = self.rules.rows(predicate, arguments);
                afford(rows.len())?;
                let rows = rows.into_iter().map(|row| self.rules.cells(FactId { predicate, row }));
                rows.filter(|cells| !clash(arguments, cells))
                    .map(|cells| matching(&cells))
                    .collect()
            }
            (Relation::Added(_) | Relation::Removed(_), _) => {
                let atoms = self.store.abduced_like(literal);
                afford(atoms.len())?;
                atoms.iter().map(|atom| matching(&atom.arguments)).collect()
            }
            (Relation::InList, [_, list @ ..]) => {
                afford(list.len())?;
                list.chunks(1).map(matching).collect()
            }
            (Relation::InRange, [_, Expr::Number(low), Expr::Number(high)]) => {
                let (low, high) = integers_between(*low, *high);
                afford(usize::try_from(high.saturating_sub(low).max(0)).unwrap_or(usize::MAX))?;
                (low..=high).map(|value| matching(&[Expr::integer(value)])).collect()
            }
            (Relation::Builtin(_), _)
                if let Some(rows) = self.rules.evaluate_call(literal, self.budget)? =>
            {
                afford(rows.len())?;
                rows.iter().map(|row| matching(row)).collect()
            }
            (relation, _) => {
                let rules = self.rules.definition(relation);
                afford(rules.len())?;
                let depth = literal.depth + u32::from(self.rules.may_recur(literal));
                let shift = &mut |variable: Variable| {
                    Expr::Variable(Variable { id: variable.id + denial.universals, ..variable })
                };
                let fitting = rules.iter().filter(|rule| !clash(arguments, &rule.head));
                fitting
                    .map(|rule| {
                        let head: Vec<Expr> =
                            rule.head.iter().map(|term| term.substitute(shift)).collect();
                        let body = rule.body.literals.iter().map(|part| Literal {
                            depth,
                            location: part.location.or(literal.location),
                            cause: literal.cause,
                            ..part.substitute(shift)
                        });
                        let resolvent =
                            denial.replace(at, equalities(arguments, &head).chain(body));
                        Denial { universals: denial.universals + rule.body.universals, ..resolvent }
                    })
                    .collect()
            }
        })
    }

    /// How soon to resolve on a literal of a simplified conjunction, lowest first. `None` for one
    /// that yields no values.
    pub(crate) fn rank(&self, literal: &Literal) -> Option<u8> {
        let selective = literal.is_closed()
            || !crate::sldnfa::program::index::leaves(&literal.arguments).is_empty();
        match (literal.relation, &literal.arguments[..]) {
            _ if !literal.positive => None,
            (Relation::Added(_) | Relation::Removed(_), _) => Some(0),
            (Relation::Stated(_), _) => Some(if selective { 1 } else { 3 }),
            (Relation::InList, _) => Some(5),
            (Relation::InRange, [Expr::Variable(variable), Expr::Number(_), Expr::Number(_)])
                if !variable.free =>
            {
                Some(7)
            }
            (relation, _) if !relation.is_atom() => None,
            (Relation::Range(_), _) => Some(6),
            (Relation::Builtin(_), _) => match self.rules.readiness(literal)? {
                Readiness::Finite => Some(7),
                Readiness::Open => Some(10),
                Readiness::Stuck => None,
            },
            (relation, _) if self.rules.is_recursive(relation) => {
                Some(if selective { 8 } else { 9 })
            }
            _ => Some(if selective { 2 } else { 4 }),
        }
    }

    /// The aggregate to take next, if no literal but a recursive one could be resolved on first.
    pub(super) fn next_aggregate(&self, denial: &Denial) -> Option<usize> {
        let at = denial.literals.iter().position(Literal::is_ready_aggregate)?;
        let can_wait = |it: &Literal| self.rank(it).is_none() || self.rules.may_recur(it);
        denial.literals.iter().all(can_wait).then_some(at)
    }

    /// Gives each universal of a recursive atom its range, so that the atom becomes closed.
    pub(crate) fn ranged(&self, denial: &Denial, at: usize) -> Option<Denial> {
        let literal = &denial.literals[at];
        let range = self.rules.range(literal.relation)?;
        let open = literal
            .arguments
            .iter()
            .find(|argument| argument.has_variable(&mut |variable| !variable.free))?;
        Some(denial.replace(at, [literal.with(range, [open.clone()]), literal.clone()]))
    }

    /// The truth of a literal's atom, where the state settles it for good.
    fn truth(&self, literal: &mut Literal) -> Option<bool> {
        if literal.relation.is_test() {
            if let Ok(Some(truth)) = decide(literal, &self.rules.program.values) {
                return Some(truth);
            }
            if !literal.positive && literal.relation == EQUAL && !literal.has_arithmetic() {
                let mut unifier = self.store.bindings.unifier();
                if !unifier.unify(&literal.arguments[0], &literal.arguments[1]) {
                    return Some(false);
                }
                if let [(variable, value)] = &unifier.pairs[..] {
                    literal.arguments = [Expr::Variable(*variable), value.clone()].into();
                }
            }
        }
        match literal.relation {
            Relation::Stated(id) if literal.is_ground() => {
                Some(self.rules.row(id, &literal.arguments).is_some())
            }
            // A stop here comes again with the next step.
            Relation::Builtin(_) if literal.is_ground() => self
                .rules
                .evaluate_call(literal, self.budget)
                .ok()
                .flatten()
                .map(|rows| !rows.is_empty()),
            Relation::Holds(id) if self.rules.analysis.of(id).needs.is_none() => Some(false),
            _ if !literal.is_closed() => None,
            _ if let Some(truth) = self.store.truth(literal) => Some(truth),
            relation if relation.is_abducible() => self
                .store
                .abduced_like(literal)
                .iter()
                .any(|atom| atom.arguments == literal.arguments)
                .then_some(true),
            _ => None,
        }
    }
}

/// One round of unifying the equalities among the literals. Says whether another may help.
fn solve_equalities(unifier: &mut Unifier<'_>, literals: &mut Vec<Literal>) -> Option<bool> {
    let (before, mut failed, mut computed) = (unifier.pairs.len(), false, false);
    literals.retain_mut(|literal| {
        if failed || !literal.positive || literal.relation != EQUAL {
            return true;
        }
        if literal.has_arithmetic() {
            literal.arguments = unifier.resolve_all(&literal.arguments);
            if let Some(solved) = solve_equality(literal) {
                *literal = solved;
            }
            if literal.has_arithmetic() {
                computed = true;
                return true;
            }
        }
        failed = !unifier.unify(&literal.arguments[0], &literal.arguments[1]);
        false
    });
    (!failed).then_some(computed && unifier.pairs.len() > before)
}
