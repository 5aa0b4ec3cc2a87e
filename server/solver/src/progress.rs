//! Tells the caller about each group as it is solved.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Group;

/// The total may fall, as groups turn out to need no change.
pub struct Progress<'a> {
    pub done: usize,
    pub total: usize,
    pub group: &'a Group,
}

pub(crate) struct Tally<'a> {
    progress: Option<&'a (dyn Fn(Progress<'_>) + Sync)>,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl<'a> Tally<'a> {
    pub(crate) fn new(
        progress: Option<&'a (dyn Fn(Progress<'_>) + Sync)>,
        total: usize,
    ) -> Tally<'a> {
        Tally { progress, done: AtomicUsize::new(0), total: AtomicUsize::new(total) }
    }

    /// `None` says that an expected group will not come. One without an option is not done.
    pub(crate) fn report(&self, group: Option<&Group>) {
        match (group, self.progress) {
            (None, _) => _ = self.total.fetch_sub(1, Ordering::Relaxed),
            (Some(group), Some(progress)) if !group.options.is_empty() => {
                let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
                progress(Progress { done, total: self.total.load(Ordering::Relaxed), group });
            }
            _ => {}
        }
    }
}
