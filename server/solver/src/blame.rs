//! Which constraint an engine is at work on, and how many steps each has taken.

use alp_theory::ConstraintId;
use rustc_hash::FxHashMap;

/// A constraint is a culprit of a stop if no other took this many times its steps.
const OUTWEIGHED: u64 = 4;

/// `None` stands for the work that belongs to no one constraint.
#[derive(Default)]
pub(crate) struct Blame {
    current: Option<ConstraintId>,
    since: u64,
    steps: FxHashMap<Option<ConstraintId>, u64>,
}

impl Blame {
    /// Starts at the step count `now`.
    pub(crate) fn new(now: u64) -> Blame {
        Blame { since: now, ..Blame::default() }
    }

    #[inline]
    pub(crate) fn turn_to(&mut self, constraint: Option<ConstraintId>, now: u64) {
        if constraint != self.current {
            self.book(now);
            self.current = constraint;
        }
    }

    /// The culprit of a fault.
    pub(crate) fn current(&self) -> Option<ConstraintId> {
        self.current
    }

    /// The culprits of a stop, which may fall on a cheap constraint after a dear one.
    pub(crate) fn busiest(&mut self, now: u64) -> Vec<ConstraintId> {
        self.book(now);
        let most = self.steps.values().copied().max().unwrap_or(0);
        let busy = self.steps.iter().filter(|&(_, &steps)| steps > most / OUTWEIGHED);
        busy.filter_map(|(&constraint, _)| constraint).collect()
    }

    fn book(&mut self, now: u64) {
        let since = std::mem::replace(&mut self.since, now);
        *self.steps.entry(self.current).or_default() += now.saturating_sub(since);
    }
}
