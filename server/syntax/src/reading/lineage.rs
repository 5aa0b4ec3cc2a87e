//! Which parse another was edited from, so that their texts need not be compared again.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::Difference;

pub(crate) struct Lineage {
    serial: u64,
    parent: Option<(u64, Difference)>,
}

impl Lineage {
    pub(crate) fn new() -> Lineage {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Lineage { serial: NEXT.fetch_add(1, Ordering::Relaxed), parent: None }
    }

    pub(crate) fn child(&self, difference: Difference) -> Lineage {
        Lineage { parent: Some((self.serial, difference)), ..Lineage::new() }
    }

    /// `None` unless the other is a child of this one.
    pub(crate) fn difference(&self, other: &Lineage) -> Option<Difference> {
        other.parent.filter(|&(parent, _)| parent == self.serial).map(|(_, difference)| difference)
    }
}

/// Parses of one text print alike, however they were made.
impl fmt::Debug for Lineage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Lineage").finish_non_exhaustive()
    }
}
