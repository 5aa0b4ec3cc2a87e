//! Which choice to make next, and which need not be made at all.

use super::evaluate::{Evaluator, Sense};
use super::prove::is_worth_evaluating;
use super::search::{Branches, Search};
use crate::sldnfa::program::goal::{Denial, Formula};
use crate::{Halt, Stop};

/// How many of the oldest choices are compared. Taking old ones keeps the search fair.
const WINDOW: usize = 12;

impl Search<'_> {
    /// The branches of the narrowest choice, or `None` when no choice is left. One branch without
    /// goals means that there are deterministic steps to take first.
    pub(crate) fn choose(&mut self) -> Result<Option<Branches>, Halt> {
        let window = self.store.oldest_choices(WINDOW);
        self.budget.spend(window.len() / 2)?;
        let mut narrowest: Option<(usize, u32, Formula)> = None;
        for slot in window {
            match self.refreshed(&self.store.goal(slot).formula) {
                Some((width, formula))
                    if narrowest.as_ref().is_none_or(|(least, ..)| width < *least) =>
                {
                    narrowest = Some((width, slot, formula))
                }
                Some(_) => {}
                None => self.agenda.extend(self.store.take(slot)),
            }
        }
        if !self.agenda.is_empty() {
            return Ok(Some(vec![vec![]]));
        }
        let Some((_, slot, formula)) = narrowest else { return Ok(None) };
        self.budget.turn_to(formula.cause());
        self.trace = self.store.take(slot).and_then(|goal| goal.trace);
        match formula {
            Formula::Literal(literal, ancestors) if !literal.positive => {
                self.branch_on_literal(&literal, ancestors)
            }
            _ if self.park(&formula)? => Ok(vec![vec![]]),
            Formula::Literal(literal, ancestors) => self.branch_on_literal(&literal, ancestors),
            Formula::Denial(denial) => self.branch_on_denial(denial),
            hypothesis => Ok(vec![vec![hypothesis]]),
        }
        .map(Some)
    }

    /// Sets a goal aside if it holds for all values of the free variables with Δ as it is.
    pub(super) fn park(&mut self, formula: &Formula) -> Result<bool, Stop> {
        let violation = match formula {
            Formula::Literal(literal, _) if literal.relation.is_abducible() => return Ok(false),
            Formula::Literal(literal, _) => Denial::of([literal.negated()]),
            Formula::Denial(denial) => denial.clone(),
            Formula::Hypothesis(_) => return Ok(false),
        };
        if !self.bounds.minimal || !violation.literals.iter().all(is_worth_evaluating) {
            return Ok(false);
        }
        let mut evaluator = Evaluator::new(self.rewriter());
        if evaluator.holds(Sense::Possibly, violation)? != Some(false) {
            return Ok(false);
        }
        let absent = evaluator.absent;
        if self.bounds.abduce && !absent.is_empty() {
            self.store
                .wait(self.goal(formula.clone()), absent.into_iter().map(|atom| (atom, None)));
        }
        Ok(true)
    }

    /// A waiting choice with its width. `None` if the state has changed it since it was queued.
    fn refreshed(&self, formula: &Formula) -> Option<(usize, Formula)> {
        match formula {
            Formula::Literal(literal, ancestors) => {
                let now = self
                    .rewriter()
                    .simplify(Denial { literals: vec![literal.clone()], universals: 0 })?
                    .literals
                    .pop()?;
                Some((self.width(&now), Formula::Literal(now, ancestors.clone())))
            }
            Formula::Hypothesis(_) => None,
            Formula::Denial(denial) => {
                let now = self.rewriter().simplify(denial.clone())?;
                let same = now
                    .literals
                    .iter()
                    .map(|literal| &literal.arguments)
                    .eq(denial.literals.iter().map(|literal| &literal.arguments));
                same.then(|| (now.literals.len(), now.into()))
            }
        }
    }
}
