//! A goal, and the recorded steps that led to it.

use std::rc::Rc;

use crate::sldnfa::program::goal::Formula;

#[derive(Clone)]
pub(super) struct Goal {
    pub(super) formula: Formula,
    /// The step that made it, when a derivation is recorded.
    pub(super) trace: Option<Rc<Trace>>,
}

/// A recorded step. Those that lead nowhere are freed as soon as their goals are.
pub(crate) struct Trace {
    pub(crate) order: u64,
    /// `None` where two lines of steps meet.
    pub(crate) step: Option<(&'static str, Formula)>,
    pub(crate) stored: Option<&'static str>,
    /// A choice lies above it, so its goal is an assumption of this branch and not a constraint.
    pub(super) assumed: bool,
    pub(crate) parents: [Option<Rc<Trace>>; 2],
}

/// A line of steps is as long as the derivation, so freeing it by recursion could overflow the stack.
impl Drop for Trace {
    fn drop(&mut self) {
        let take_parents =
            |trace: &mut Trace| std::mem::take(&mut trace.parents).into_iter().flatten();
        let mut pending: Vec<Rc<Trace>> = take_parents(self).collect();
        while let Some(trace) = pending.pop() {
            if let Some(mut unshared) = Rc::into_inner(trace) {
                pending.extend(take_parents(&mut unshared));
            }
        }
    }
}
