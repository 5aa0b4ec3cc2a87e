//! The bounds that end an endless search, and the count of work against them.

use std::cell::{Cell, RefCell};

use alp_theory::ConstraintId;

use crate::blame::Blame;
use crate::{Control, Halt, Stop};

/// Inference steps in one solve.
pub(super) const STEPS: u64 = 6_000_000;
/// Goals that one state may hold.
pub(super) const GOALS: usize = 1_000_000;
/// Nested unfoldings of recursive predicates.
pub(super) const DEPTH: u32 = 16_384;
/// Values read or made by one call of a built-in, past which its rules are used instead.
pub(super) const CALL: usize = 200_000;
/// A list is as deep as it is long.
pub(super) const TERM_DEPTH: u32 = 12_000;
pub(super) const TERM_SIZE: u32 = 1_000_000;

pub(super) struct Budget<'a> {
    control: &'a Control,
    limit: u64,
    spent: Cell<u64>,
    blame: RefCell<Blame>,
}

impl<'a> Budget<'a> {
    pub(super) fn new(control: &'a Control, limit: u64) -> Self {
        Budget { control, limit, spent: Cell::new(0), blame: RefCell::default() }
    }

    /// For a search on the side, which ends with this one's control.
    pub(super) fn another(&self, limit: u64) -> Budget<'a> {
        Budget::new(self.control, limit)
    }

    /// Books the steps from now on to a constraint.
    pub(super) fn turn_to(&self, constraint: Option<ConstraintId>) {
        self.blame.borrow_mut().turn_to(constraint, self.spent());
    }

    /// Steps and time run out on whoever took most of them. Any other halt strikes where it arises.
    pub(super) fn culprits(&self, halt: &Halt) -> Vec<ConstraintId> {
        let mut blame = self.blame.borrow_mut();
        if self.spent() > self.limit
            || matches!(halt, Halt::Stopped(Stop::Cancelled | Stop::Timeout))
        {
            blame.busiest(self.spent())
        } else {
            Vec::from_iter(blame.current())
        }
    }

    pub(super) fn limit(&self) -> u64 {
        self.limit
    }

    pub(super) fn renew(&self) {
        self.spent.set(0);
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent.get()
    }

    pub(super) fn spend(&self, steps: usize) -> Result<(), Stop> {
        let before = self.spent.replace(self.spent.get() + steps as u64);
        if self.spent.get() > self.limit {
            return Err(exceeded("the search took more than", self.limit, "steps"));
        }
        if before / 64 == self.spent.get() / 64 { Ok(()) } else { self.control.check() }
    }
}

pub(super) fn exceeded(what: &str, limit: u64, unit: &str) -> Stop {
    Stop::Limit(format!("{what} the limit of {limit} {unit}"))
}
