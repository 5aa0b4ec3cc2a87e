//! Stopping a computation from outside, and the reasons why one ends early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::time::{Duration, Instant};

use crate::Fault;

/// Clones share one cancellation flag.
#[derive(Clone, Debug, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    checks_left: Option<Arc<AtomicI64>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Cancelled,
    Timeout,
    /// A sentence that names the limit and its value.
    Limit(String),
}

/// Why a computation gave no full result.
#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    Stopped(Stop),
    Floundered(Fault),
    /// Arithmetic overflowed, or divided by zero.
    Invalid(Fault),
}

impl Control {
    /// The same control, but one that also ends when this much time has passed.
    pub fn with_timeout(&self, timeout: Duration) -> Control {
        let deadline = Instant::now().checked_add(timeout).into_iter().chain(self.deadline).min();
        Control { deadline, ..self.clone() }
    }

    /// A timeout in work and not in time, so it falls at the same point on any machine.
    pub fn with_checks(&self, checks: u32) -> Control {
        Control { checks_left: Some(Arc::new(AtomicI64::new(checks.into()))), ..self.clone() }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Reads the clock, so a tight loop calls it every few hundred rounds.
    pub fn check(&self) -> Result<(), Stop> {
        let is_spent = |left: &AtomicI64| left.fetch_sub(1, Ordering::Relaxed) <= 0;
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Stop::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.checks_left.as_deref().is_some_and(is_spent)
        {
            Err(Stop::Timeout)
        } else {
            Ok(())
        }
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stopped(stop)
    }
}

impl std::fmt::Display for Stop {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Stop::Cancelled => "cancelled",
            Stop::Timeout => "the time ran out",
            Stop::Limit(limit) => limit,
        })
    }
}
