//! The inference rules for a positive goal: D.1, N.1, A.1 and E.1 of §4.3.1.

use std::rc::Rc;

use super::evaluate::{Evaluator, Sense};
use super::search::{Branches, Consistency, Search};
use super::store::Queue;
use super::trace::Goal;
use crate::sldnfa::limits::CALL;
use crate::sldnfa::program::arithmetic::decide;
use crate::sldnfa::program::goal::{Ancestor, Denial, Formula, Literal, Relation, equalities};
use crate::sldnfa::program::term::{Expr, Variable, clash};
use crate::{Halt, Stop};

/// How far up to look for a goal's twin among ancestors that have variables.
const ANCESTORS: usize = 32;

impl Search<'_> {
    /// Takes the step if it is deterministic, and leaves a choice for later otherwise.
    pub(crate) fn prove(
        &mut self,
        literal: &Literal,
        ancestors: Option<Rc<Ancestor>>,
    ) -> Consistency {
        let Some(mut simplified) =
            self.rewriter().simplify(Denial { literals: vec![literal.clone()], universals: 0 })
        else {
            return Ok(
                self.is_another_conflict(|| Denial::of([self.store.resolve(literal).negated()]))?
            );
        };
        let Some(literal) = simplified.literals.pop_if(|literal| !literal.is_equation()) else {
            return Ok(self.e1_unify(&simplified.literals));
        };
        self.budget.spend(literal.arguments.iter().map(Expr::open_size).sum::<usize>() / 8)?;
        if let Some(truth) = self.constant_truth(&literal)? {
            return Ok(truth == literal.positive);
        }
        if self.is_another_conflict(|| Denial::of([literal.negated()]))? {
            return Ok(true);
        }
        let queue = match literal.relation {
            relation if !literal.positive && (relation.is_test() || literal.is_ground()) => {
                return self.n1_deny(&literal);
            }
            _ if !literal.positive => Queue::Hypotheses,
            Relation::InList if !is_integer_set(&literal) => Queue::Values,
            relation if relation.is_test() => return Ok(self.e1_constrain(literal)),
            relation if relation.is_abducible() => {
                if literal.is_ground() && self.store.abduced_like(&literal).is_empty() {
                    return self.a1_abduce(&literal);
                }
                Queue::Hypotheses
            }
            Relation::Aggregate(_) => return Ok(self.prove_aggregate(literal).map(|()| true)?),
            Relation::Collect(_) => Queue::Aggregates,
            Relation::Builtin(_) if self.rules.may_recur(&literal) => {
                self.store.enqueue_until_bound(
                    Queue::Calls,
                    self.goal(literal.clone()),
                    literal.variables(),
                );
                return Ok(true);
            }
            Relation::Builtin(_)
                if self.rewriter().resolvents(&Denial::of([literal.clone()]), 0)?.len() > 1 =>
            {
                Queue::Values
            }
            Relation::Builtin(_) => return self.d1_without_choice(&literal, ancestors),
            _ if self.park(&literal.clone().into())? => return Ok(true),
            relation if self.rules.range(relation).is_some() => Queue::FiniteRecursion,
            relation if self.rules.is_recursive(relation) => Queue::Recursion,
            relation if self.rules.invents(relation) => Queue::Violations,
            _ if self.width(&literal) > 1 => {
                if literal.is_ground() {
                    Queue::Violations
                } else {
                    Queue::Values
                }
            }
            _ => return self.d1_without_choice(&literal, ancestors),
        };
        self.store.enqueue(queue, self.goal(Formula::Literal(literal, ancestors)));
        Ok(true)
    }

    fn d1_without_choice(
        &mut self,
        literal: &Literal,
        ancestors: Option<Rc<Ancestor>>,
    ) -> Consistency {
        let Some(goals) = self.d1_resolve(literal, ancestors)?.pop() else { return Ok(false) };
        goals.into_iter().for_each(|goal| self.push(goal));
        Ok(true)
    }

    /// The ways to make a resolved literal true.
    pub(super) fn branch_on_literal(
        &mut self,
        literal: &Literal,
        ancestors: Option<Rc<Ancestor>>,
    ) -> Result<Branches, Halt> {
        if !literal.positive {
            Ok(without_choice(self.n1_deny(literal)?))
        } else if literal.relation.is_abducible() {
            self.a1_select(literal)
        } else if let Relation::Aggregate(id) | Relation::Collect(id) = literal.relation {
            Ok(self.collect(id, literal)?)
        } else if let Some(fault) = self.fault(literal) {
            Err(Halt::Invalid(fault))
        } else {
            Ok(self.d1_resolve(literal, ancestors)?)
        }
    }

    /// An upper bound on the branches of a resolved literal.
    pub(super) fn width(&self, literal: &Literal) -> usize {
        match literal.relation {
            _ if !literal.positive => 1,
            Relation::Stated(id) => self.rules.rows(id, &literal.arguments).len(),
            Relation::InList => literal.arguments.len() - 1,
            Relation::Builtin(_) => CALL,
            // One aggregate is finished before the next is begun.
            Relation::Collect(_) => 2,
            Relation::Aggregate(_) => 3,
            relation if relation.is_abducible() => self.store.abduced_like(literal).len() + 1,
            relation => self
                .rules
                .definition(relation)
                .iter()
                .filter(|rule| !clash(&rule.head, &literal.arguments))
                .count(),
        }
    }

    /// The literals of a conjunction as goals. Its universals become free, in `also` too.
    pub(crate) fn assume(&mut self, conjunction: &Denial, also: &mut Denial) -> Vec<Literal> {
        let mut freed: Vec<(Variable, Expr)> = vec![];
        for variable in conjunction.variables() {
            if !variable.free && freed.iter().all(|(other, _)| *other != variable) {
                freed.push((variable, self.store.new_variable(variable.name)));
            }
        }
        let replace = &mut |variable| {
            freed
                .iter()
                .find(|(other, _)| *other == variable)
                .map_or(Expr::Variable(variable), |(_, free)| free.clone())
        };
        *also = also.substitute(replace);
        conjunction.substitute(replace).literals
    }

    /// The truth of a ground atom that no repair changes, where evaluation can tell.
    pub(super) fn constant_truth(&self, literal: &Literal) -> Result<Option<bool>, Stop> {
        if !matches!(literal.relation, Relation::Holds(id) if self.rules.analysis.of(id).constant)
            || !literal.is_ground()
            || !is_worth_evaluating(literal)
        {
            return Ok(None);
        }
        let mut evaluator = Evaluator::new(self.rewriter());
        let truth = evaluator
            .holds(Sense::Surely, Denial::of([Literal { positive: true, ..literal.clone() }]))?;
        Ok(truth.filter(|&truth| truth || !evaluator.senses_may_differ))
    }

    /// The last branch of A.1: `a(t)` joins Δ, and each `← a(s) ∧ R` in Δ* becomes `← s = t ∧ R`.
    pub(super) fn a1_abduce(&mut self, atom: &Literal) -> Consistency {
        let allowed = self.bounds.abduce && self.guide.is_none_or(|guide| guide.allows(atom));
        if !allowed
            || !self.may_afford(1)
            || !(self.bounds.cost.is_some() || self.is_within_depth(atom))
        {
            return Ok(false);
        }
        self.note_stored("A.1", "Δ", || atom.clone().into());
        self.store.abduce(atom.clone());
        let (waiting, looked_at) = self.store.waiting_for(atom);
        self.budget.spend(looked_at / 16)?;
        for entry in waiting {
            match (entry.place, self.store.goal(entry.slot)) {
                (Some(at), Goal { formula: Formula::Denial(denial), trace }) => {
                    let mut woken = denial
                        .replace(at, equalities(&denial.literals[at].arguments, &atom.arguments));
                    // Without a cost bound, depth is what cuts an endless chain of abductions.
                    for literal in woken.literals.iter_mut().filter(|_| self.bounds.cost.is_none())
                    {
                        literal.depth = literal.depth.max(atom.depth + 1);
                    }
                    let trace = self.joint_trace(trace.as_ref());
                    self.agenda.push_back(Goal { formula: woken.into(), trace });
                }
                _ => self.agenda.extend(self.store.take(entry.slot)),
            }
        }
        Ok(true)
    }

    /// D.1: `p(t)` becomes `t = s ∧ B` for one of the rules `p(s) ← B`.
    fn d1_resolve(
        &mut self,
        literal: &Literal,
        mut ancestors: Option<Rc<Ancestor>>,
    ) -> Result<Branches, Stop> {
        self.note("D.1", || literal.clone().into());
        let mut distinct: Vec<Formula> = vec![];
        if let Relation::Holds(id) = literal.relation
            && self.rules.is_recursive(literal.relation)
        {
            let Some(denials) = self.differ_from(ancestors.as_deref(), literal)? else {
                return Ok(vec![]);
            };
            distinct = denials;
            let needs = self.rules.analysis.of(id).needs.iter().flatten();
            let missing =
                needs.filter(|&&needed| !self.store.has_abduced(Relation::Added(needed))).count();
            if !self.may_afford(missing) || !self.may_unfold(literal) {
                return Ok(vec![]);
            }
            ancestors = Some(Rc::new(Ancestor { atom: literal.key(), parent: ancestors }));
        } else if self.rules.may_recur(literal) && !self.is_within_depth(literal) {
            return Ok(vec![]);
        }
        let mut branches = vec![];
        for resolvent in self.rewriter().resolvents(&Denial::of([literal.clone()]), 0)? {
            let Some(body) = self.rewriter().simplify(resolvent) else { continue };
            let goals = self
                .assume(&body, &mut Denial::default())
                .into_iter()
                .map(|goal| Formula::Literal(goal, ancestors.clone()));
            branches.push(goals.chain(distinct.iter().cloned()).collect());
        }
        if matches!(literal.relation, Relation::Holds(_))
            && !self.rules.is_recursive(literal.relation)
        {
            self.store.settle(literal, true);
        }
        Ok(branches)
    }

    /// A shortest proof never needs an atom to prove itself, so a goal differs from its ancestors.
    /// Gives the denials that say so over a finite range, or `None` if it is one of them already.
    fn differ_from(
        &self,
        parent: Option<&Ancestor>,
        goal: &Literal,
    ) -> Result<Option<Vec<Formula>>, Stop> {
        self.budget.spend(goal.depth as usize / 256)?;
        let finite = self.rules.range(goal.relation).is_some();
        let line = std::iter::successors(parent, |ancestor| ancestor.parent.as_deref());
        let mut denials = vec![];
        for (distance, Ancestor { atom: (relation, arguments), .. }) in line.enumerate() {
            let looked_at = finite || distance < ANCESTORS || arguments.iter().all(Expr::is_ground);
            if *relation != goal.relation || !looked_at || clash(arguments, &goal.arguments) {
                continue;
            }
            if self.store.bindings.unifier().resolve_all(arguments) == goal.arguments {
                return Ok(None);
            }
            if finite {
                denials.push(Denial::of(equalities(arguments, &goal.arguments)).into());
            }
        }
        Ok(Some(denials))
    }

    /// N.1: `¬p(t)` becomes `← p(t)`.
    fn n1_deny(&mut self, literal: &Literal) -> Consistency {
        self.note("N.1", || literal.clone().into());
        self.push(Denial::of([literal.negated()]));
        Ok(true)
    }

    /// A.1: `a(t)` is one of the atoms in Δ, or else a new one that differs from them all.
    fn a1_select(&mut self, literal: &Literal) -> Result<Branches, Halt> {
        let twins = self.store.abduced_like(literal);
        let conjunctions =
            twins.iter().map(|twin| Denial::of(equalities(&literal.arguments, &twin.arguments)));
        let same: Vec<Denial> =
            conjunctions.filter_map(|equal| self.rewriter().simplify(equal)).collect();
        if same.is_empty() {
            return Ok(without_choice(self.a1_abduce(literal)?));
        }
        self.budget.spend(same.len())?;
        self.note("A.1", || literal.clone().into());
        let mut branches: Branches = same
            .iter()
            .map(|equal| equal.literals.iter().cloned().map(Formula::from).collect())
            .collect();
        if self.bounds.abduce && self.may_afford(1) {
            branches.push(
                same.into_iter()
                    .map(Formula::from)
                    .chain([Formula::Hypothesis(literal.clone())])
                    .collect(),
            );
        }
        Ok(branches)
    }

    /// E.1: `s = t` joins E. The equations are in solved form, so they become bindings.
    fn e1_unify(&mut self, equations: &[Literal]) -> bool {
        for equation in equations {
            if let [Expr::Variable(variable), value] = &equation.arguments[..] {
                self.note_stored("E.1", "E", || equation.clone().into());
                let woken = self.store.bind(*variable, value.clone());
                self.agenda.extend(woken);
            }
        }
        true
    }

    /// E.1 for an order, a range or an equality with arithmetic.
    fn e1_constrain(&mut self, test: Literal) -> bool {
        match decide(&test, &self.rules.program.values) {
            Err(fault) => self.store.faults.push((test.fault(fault.to_string()), test.cause)),
            Ok(_) => {
                self.note_stored("E.1", "E", || test.clone().into());
                self.integers_unchecked = true;
                self.store.constrain(Denial::of([test.negated()]), self.trace.clone());
            }
        }
        true
    }
}

/// A recursion that is too deep for the evaluator would be so again at each of its next levels.
pub(super) fn is_worth_evaluating(literal: &Literal) -> bool {
    literal.depth < 8 || literal.depth.is_multiple_of(128)
}

/// The branches of a step that is taken already: one with no goals, or none if it failed.
fn without_choice(consistent: bool) -> Branches {
    if consistent { vec![vec![]] } else { vec![] }
}

fn is_integer_set(test: &Literal) -> bool {
    test.arguments[1..].iter().all(|element| element.as_integer().is_some())
}
