//! The calls of one recursion, their answers so far, and the rules that wait for more.

use std::rc::Rc;

use alp_theory::{PredicateId, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::Steps;

/// A predicate, and those of its arguments that are given.
pub(super) type Call = (PredicateId, Box<[Option<Value>]>);

/// What one run of some steps yields.
#[derive(Default)]
pub(super) struct Yield {
    pub(super) one_is_enough: bool,
    pub(super) answers: Vec<Vec<Value>>,
    pub(super) waiting: Vec<(Call, Paused)>,
}

/// A rule that has reached a recursive call.
pub(super) struct Paused {
    pub(super) steps: Rc<Steps>,
    pub(super) at: usize,
    pub(super) bindings: Vec<Option<Value>>,
}

/// The calls of one recursion that are not finished.
#[derive(Default)]
pub(super) struct Recursion {
    pub(super) calls: Vec<Open>,
    numbers: FxHashMap<Call, usize>,
    /// Each with the call that it answers.
    pub(super) paused: Vec<(Paused, usize)>,
    pub(super) tasks: Vec<Task>,
    pub(super) size: usize,
}

pub(super) struct Open {
    pub(super) call: Call,
    pub(super) answers: FxHashSet<Rc<[Value]>>,
    listeners: Vec<usize>,
}

pub(super) enum Task {
    Start(usize),
    Resume(usize, Rc<[Value]>),
}

impl Recursion {
    pub(super) fn number(&mut self, call: Call) -> usize {
        *self.numbers.entry(call).or_insert_with_key(|call| {
            self.calls.push(Open {
                call: call.clone(),
                answers: FxHashSet::default(),
                listeners: vec![],
            });
            self.tasks.push(Task::Start(self.calls.len() - 1));
            self.size += 2;
            self.calls.len() - 1
        })
    }

    /// Every listener gets every answer once, whichever of the two came first.
    pub(super) fn absorb(&mut self, number: usize, out: Yield) {
        let Open { answers, listeners, .. } = &mut self.calls[number];
        for answer in out.answers.into_iter().map(Rc::<[Value]>::from) {
            if answers.insert(answer.clone()) {
                self.size += 1;
                self.tasks
                    .extend(listeners.iter().map(|&paused| Task::Resume(paused, answer.clone())));
            }
        }
        for (call, paused) in out.waiting {
            let (callee, listener) = (self.number(call), self.paused.len());
            self.paused.push((paused, number));
            self.size += 1;
            let callee = &mut self.calls[callee];
            callee.listeners.push(listener);
            self.tasks
                .extend(callee.answers.iter().map(|answer| Task::Resume(listener, answer.clone())));
        }
    }
}
