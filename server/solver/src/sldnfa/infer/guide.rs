//! Steers a search to one repair and records its steps, for `derivation` to write out.

use std::cell::Cell;
use std::rc::Rc;

use super::evaluate::{Evaluator, Sense};
use super::search::Search;
use super::trace::Trace;
use crate::Stop;
use crate::sldnfa::program::goal::{Denial, Formula, Literal};
use crate::sldnfa::program::term::{Expr, Variable};

/// Steers a search to one repair.
pub(crate) struct Guide<'a> {
    /// A state whose Δ is the repair.
    target: Search<'a>,
    steps: Cell<u64>,
}

impl<'a> Guide<'a> {
    pub(crate) fn new(target: Search<'a>) -> Self {
        Guide { target, steps: Cell::new(0) }
    }

    /// Whether the repair has an atom like this one.
    pub(super) fn allows(&self, atom: &Literal) -> bool {
        !self
            .target
            .store
            .abduced_like(
                &atom.substitute(&mut |variable| {
                    Expr::Variable(Variable { free: false, ..variable })
                }),
            )
            .is_empty()
    }

    /// Whether a failure comes from the constraints alone, and so belongs to another conflict.
    pub(super) fn is_unbroken_by(&self, trace: &Option<Rc<Trace>>) -> bool {
        trace.as_ref().is_none_or(|trace| !trace.assumed)
    }

    fn next_order(&self) -> u64 {
        self.steps.replace(self.steps.get() + 1)
    }
}

impl Search<'_> {
    pub(super) fn note(&mut self, rule: &'static str, goal: impl FnOnce() -> Formula) {
        self.record(rule, goal, None);
    }

    pub(super) fn note_stored(
        &mut self,
        rule: &'static str,
        part: &'static str,
        goal: impl FnOnce() -> Formula,
    ) {
        self.record(rule, goal, Some(part));
        self.store.landmarks.extend(self.trace.clone());
    }

    /// Of the many denials in Δ*, those that a choice puts there are worth showing for themselves.
    pub(super) fn note_suspended(&mut self, denial: &Denial) {
        self.record("A.2", || denial.clone().into(), Some("Δ*"));
        self.store.landmarks.extend(self.trace.clone().filter(|trace| {
            trace.assumed && denial.literals.len() == 1 && denial.literals[0].is_ground()
        }));
    }

    /// The trace of a goal that the latest step and an earlier one make together.
    pub(super) fn joint_trace(&self, other: Option<&Rc<Trace>>) -> Option<Rc<Trace>> {
        let parents = [Some(self.trace.clone()?), other.cloned()];
        Some(Rc::new(Trace {
            order: self.guide?.next_order(),
            step: None,
            stored: None,
            assumed: true,
            parents,
        }))
    }

    /// Whether a ground instance of a constraint stays violated after the repair that is derived.
    pub(super) fn is_another_conflict(
        &self,
        violation: impl FnOnce() -> Denial,
    ) -> Result<bool, Stop> {
        let Some(guide) = self.guide else { return Ok(false) };
        let violation = violation();
        // N.2 on a lone negation has one branch, so by itself it assumes nothing.
        let is_forced = |trace: &Trace| {
            matches!(&trace.step, Some(("N.2", Formula::Denial(denial))) if denial.literals.len() == 1)
                && guide.is_unbroken_by(&trace.parents[0])
        };
        let is_choice = |trace: &Trace| trace.assumed && !is_forced(trace);
        if self.trace.as_deref().is_some_and(is_choice)
            || violation.variables().iter().any(|variable| variable.free)
        {
            return Ok(false);
        }
        Ok(Evaluator::new(guide.target.rewriter()).holds(Sense::Surely, violation)? == Some(true))
    }

    fn record(
        &mut self,
        rule: &'static str,
        goal: impl FnOnce() -> Formula,
        stored: Option<&'static str>,
    ) {
        let Some(guide) = self.guide else { return };
        let (step, parent) = (Some((rule, goal())), self.trace.take());
        let assumed = !guide.is_unbroken_by(&parent) || matches!(step, Some(("N.2" | "E.4", _)));
        self.trace = Some(Rc::new(Trace {
            order: guide.next_order(),
            step,
            stored,
            assumed,
            parents: [parent, None],
        }));
    }
}
