//! The depth-first walk over the derivations (§4.3.3): deterministic steps first, and a choice only
//! when none is left.

use std::collections::VecDeque;
use std::rc::Rc;

use alp_theory::{ConstraintId, FactId, Program, Query};
use rustc_hash::FxHashSet;

use super::conclude::Conclusion;
use super::guide::Guide;
use super::rewrite::Rewriter;
use super::store::{Mark, Store};
use super::trace::{Goal, Trace};
use crate::sldnfa::integers::{self, Presumption};
use crate::sldnfa::limits::{Budget, DEPTH, GOALS, TERM_DEPTH, exceeded};
use crate::sldnfa::program::goal::{Denial, Formula, Literal};
use crate::sldnfa::program::rules::{Rule, Rules};
use crate::sldnfa::program::term::Expr;
use crate::sldnfa::solution::region::Region;
use crate::{Halt, Stop};

/// Which branches to follow.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    /// The highest cost of a solution.
    pub(crate) cost: Option<u64>,
    /// The cost of a retraction, where it is not 1.
    pub(crate) price: Option<fn(&Program, FactId) -> u64>,
    pub(crate) depth: u32,
    /// Whether atoms may be abduced at all.
    pub(crate) abduce: bool,
    /// Whether only solutions that could be minimal are wanted.
    pub(crate) minimal: bool,
}

/// Refuses a set of retractions, and with it all its supersets.
pub(crate) type Admit<'a> = Rc<dyn Fn(&[FactId]) -> bool + 'a>;

/// Whether the state is still consistent after a step.
pub(super) type Consistency = Result<bool, Halt>;

/// The goals of each branch.
pub(super) type Branches = Vec<Vec<Formula>>;

pub(crate) struct Search<'a> {
    pub(crate) rules: &'a Rules<'a>,
    pub(crate) budget: &'a Budget<'a>,
    pub(crate) bounds: Bounds,
    pub(crate) admit: Option<Admit<'a>>,
    pub(crate) store: Store,
    /// The query's answer variables.
    pub(crate) answer: Vec<Expr>,
    /// How many of the first abduced atoms a solution leaves out.
    pub(crate) hidden_atoms: usize,
    /// A branch failed that a symbol or a decimal, in place of an invented integer, might have saved.
    pub(crate) lacked_a_value: bool,
    /// Gives up once this many steps are spent.
    pub(crate) pause_at: Option<u64>,
    /// The least cost among the branches that the cost bound has cut.
    pub(crate) next_cost: Option<u64>,
    /// The steps spent when the depth bound first cut a branch.
    pub(crate) cut_at: Option<u64>,
    /// The constraint of that branch.
    cut_by: Option<ConstraintId>,
    /// Set where the solutions are those of the answer, and not of a search on the side.
    pub(crate) presumption: Option<&'a Presumption>,
    /// Set when a derivation is recorded.
    pub(crate) guide: Option<&'a Guide<'a>>,
    /// The latest step on the selected goal.
    pub(crate) trace: Option<Rc<Trace>>,
    /// Whether E has a new order or range since its last check.
    pub(super) integers_unchecked: bool,
    pub(super) agenda: VecDeque<Goal>,
    choices: Vec<Choice>,
    /// A choice with several branches has been made.
    branched: bool,
    /// The state is the solution that was returned last, so the walk resumes by backtracking.
    solved: bool,
}

struct Choice {
    mark: Mark,
    branches: std::vec::IntoIter<Vec<Formula>>,
    trace: Option<Rc<Trace>>,
}

/// After its first cut, a walk gets this many steps for each doubling of the depth bound. Without
/// that, a finite but wide tree would be searched in full at every depth that is too small for it.
const STEPS_AFTER_CUT: u64 = 20_000;

impl Bounds {
    /// A search within a given Δ.
    pub(crate) const CLOSED: Bounds =
        Bounds { cost: None, price: None, depth: DEPTH, abduce: false, minimal: true };
}

impl<'a> Search<'a> {
    pub(crate) fn new(rules: &'a Rules<'a>, budget: &'a Budget<'a>, bounds: Bounds) -> Self {
        Search {
            rules,
            budget,
            bounds,
            store: Store::default(),
            answer: vec![],
            admit: None,
            hidden_atoms: 0,
            lacked_a_value: false,
            pause_at: None,
            next_cost: None,
            cut_at: None,
            cut_by: None,
            presumption: None,
            guide: None,
            trace: None,
            integers_unchecked: false,
            agenda: VecDeque::new(),
            choices: vec![],
            branched: false,
            solved: false,
        }
    }

    pub(crate) fn push(&mut self, formula: impl Into<Formula>) {
        self.agenda.push_back(self.goal(formula));
    }

    /// Makes goals of a query's literals.
    pub(crate) fn ask(&mut self, query: &Query) {
        let Rule { head, mut body } = self.rules.query(query);
        body.literals.push(Literal::tuple(head));
        let mut goals = self.assume(&body, &mut Denial::default());
        self.answer = goals.pop().map_or(vec![], |head| head.arguments.to_vec());
        goals.into_iter().for_each(|goal| self.push(goal));
    }

    /// A goal that the latest step has made.
    pub(super) fn goal(&self, formula: impl Into<Formula>) -> Goal {
        Goal { formula: formula.into(), trace: self.trace.clone() }
    }

    /// Before any choice.
    pub(crate) fn take_deterministic_steps(&mut self) -> Consistency {
        let consistent = self.propagate()?;
        self.check_limits()?;
        if self.cut_at.is_some() { Err(self.too_deep().into()) } else { Ok(consistent) }
    }

    pub(crate) fn restart(&mut self, mark: Mark, bounds: Bounds) {
        self.store.undo(mark);
        let (store, answer) = (std::mem::take(&mut self.store), std::mem::take(&mut self.answer));
        *self = Search {
            store,
            answer,
            hidden_atoms: self.hidden_atoms,
            lacked_a_value: self.lacked_a_value,
            presumption: self.presumption,
            ..Search::new(self.rules, self.budget, bounds)
        };
    }

    /// Goes on to the next solution state. `None` is final only without a cut or a pause.
    pub(crate) fn next(&mut self) -> Result<Option<Region>, Halt> {
        let mut alive = !std::mem::take(&mut self.solved);
        loop {
            self.check_limits()?;
            let patience = STEPS_AFTER_CUT * u64::from(self.bounds.depth.ilog2());
            let deadline =
                self.cut_at.map(|spent| spent + patience).into_iter().chain(self.pause_at).min();
            if deadline.is_some_and(|deadline| self.budget.spent() > deadline)
                || !(alive || self.backtrack())
            {
                return Ok(None);
            }
            alive = self.propagate()? && self.is_promising()?;
            if !alive {
                continue;
            }
            let branches = match self.choose()? {
                Some(branches) => branches,
                None => match self.conclude()? {
                    Conclusion::Solution(region) => {
                        self.check_limits()?;
                        self.solved = true;
                        return Ok(Some(region));
                    }
                    Conclusion::Cases(branches) => branches,
                },
            };
            self.branched |= branches.len() > 1;
            if let [only] = &branches[..] {
                only.iter().for_each(|formula| self.push(formula.clone()));
            } else {
                self.choices.push(Choice {
                    mark: self.store.mark(),
                    branches: branches.into_iter(),
                    trace: self.trace.clone(),
                });
                alive = false;
            }
        }
    }

    /// The next solution state of a search that must not be cut short.
    pub(crate) fn next_within_limits(&mut self) -> Result<Option<Region>, Halt> {
        match self.next()? {
            None if self.cut_at.is_some() => Err(self.too_deep().into()),
            found => Ok(found),
        }
    }

    pub(crate) fn rewriter(&self) -> Rewriter<'_> {
        Rewriter { rules: self.rules, store: &self.store, budget: self.budget }
    }

    /// Recursion over a finite range ends by itself once the cost is bounded.
    pub(super) fn may_unfold(&mut self, atom: &Literal) -> bool {
        let bounded = self.bounds.cost.is_some() || !self.bounds.abduce;
        (bounded && self.rules.range(atom.relation).is_some()) || self.is_within_depth(atom)
    }

    pub(super) fn is_within_depth(&mut self, literal: &Literal) -> bool {
        let within = literal.depth < self.bounds.depth;
        if !within && self.cut_at.is_none() {
            (self.cut_at, self.cut_by) = (Some(self.budget.spent()), literal.cause);
        }
        within
    }

    /// The stop for a cut that no greater depth may undo.
    pub(crate) fn too_deep(&self) -> Stop {
        self.budget.turn_to(self.cut_by);
        exceeded("the search went deeper than", DEPTH.into(), "nested rules")
    }

    /// What happens before the first choice is forced, so it needs no bound. Running it to its end
    /// saves one round of deepening for each forced change.
    pub(super) fn may_afford(&mut self, more: usize) -> bool {
        let cost = self.store.abduced().len() + more;
        !self.branched || self.is_within_cost(cost as u64)
    }

    fn is_within_cost(&mut self, cost: u64) -> bool {
        let within = self.bounds.cost.is_none_or(|bound| cost <= bound);
        if !within {
            self.next_cost = Some(self.next_cost.map_or(cost, |least| least.min(cost)));
        }
        within
    }

    fn propagate(&mut self) -> Consistency {
        while let Some(goal) = self.agenda.pop_front() {
            self.check_limits()?;
            self.trace = goal.trace;
            self.budget.turn_to(goal.formula.cause());
            let consistent = match goal.formula {
                Formula::Literal(literal, ancestors) => self.prove(&literal, ancestors)?,
                Formula::Denial(denial) => self.deny(denial)?,
                Formula::Hypothesis(atom) => self.a1_abduce(&self.store.resolve(&atom))?,
            };
            if !consistent {
                return Ok(false);
            }
        }
        if !std::mem::take(&mut self.integers_unchecked) {
            return Ok(true);
        }
        let constraints = self.constraints_to_check();
        let may_hold = integers::may_hold(&constraints, self.rules, self.budget)?;
        if let Some(presumption) = self.presumption.filter(|_| !may_hold) {
            presumption.note_pruned(&constraints, self.rules, self.budget);
        }
        Ok(may_hold)
    }

    /// E without the bindings. The work on it is booked to the constraint of its latest entry.
    pub(super) fn constraints_to_check(&self) -> Vec<&Denial> {
        let constraints: Vec<&Denial> = self.store.constraints().collect();
        self.budget.turn_to(constraints.iter().rev().find_map(|constraint| constraint.cause()));
        constraints
    }

    /// The optimiser's test on the fly (§4.3.4).
    fn is_promising(&mut self) -> Consistency {
        if self.bounds.cost.is_none() {
            return Ok(true);
        }
        let mut cost = self.store.abduced().len() as u64;
        if self.bounds.price.is_some() || self.admit.is_some() {
            self.budget.spend(cost as usize / 4)?;
            let retracted: Vec<FactId> =
                self.store.abduced().filter_map(|atom| self.rules.retracted(&atom)).collect();
            if self.admit.as_ref().is_some_and(|admit| !admit(&retracted)) {
                return Ok(false);
            }
            cost += self.bounds.price.map_or(0, |price| {
                retracted.iter().map(|&fact| price(self.rules.program, fact) - 1).sum()
            });
        }
        let more = self.disjoint_violations()?;
        Ok(self.is_within_cost(cost + more))
    }

    /// A lower bound on the atoms still to abduce: violations that no one atom can mend two of.
    fn disjoint_violations(&self) -> Result<u64, Stop> {
        let mut used = FxHashSet::default();
        let mut count = 0;
        for denial in self.store.violations().take(256) {
            let missing = |literal: &Literal| {
                !literal.positive
                    && literal.relation.is_abducible()
                    && literal.is_ground()
                    && !used.contains(&literal.key())
                    && self.store.abduced_like(literal).is_empty()
            };
            if denial.literals.iter().all(missing) {
                self.budget.spend(1)?;
                used.extend(denial.literals.iter().map(Literal::key));
                count += 1;
            }
        }
        Ok(count)
    }

    fn backtrack(&mut self) -> bool {
        self.agenda.clear();
        while let Some(choice) = self.choices.last_mut() {
            if let Some(branch) = choice.branches.next() {
                self.store.undo(choice.mark);
                self.trace = choice.trace.clone();
                branch.into_iter().for_each(|formula| self.push(formula));
                return true;
            }
            self.choices.pop();
        }
        false
    }

    fn check_limits(&self) -> Result<(), Stop> {
        if self.store.bindings.overgrown.get() {
            return Err(exceeded(
                "a term grew past",
                TERM_DEPTH.into(),
                "levels, or of a million parts",
            ));
        }
        if self.store.goal_count() + self.agenda.len() > GOALS {
            return Err(exceeded("the search needs more than", GOALS as u64, "goals at once"));
        }
        self.budget.spend(1)
    }
}
