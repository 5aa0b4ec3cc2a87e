//! Bounds on what is listed, each with the message that names it.

use crate::Stop;

/// Options listed for one group, and changes listed in all.
pub(super) const OPTIONS: usize = 10_000;
const CHANGES: usize = 20_000_000;

pub(super) fn too_many_options() -> Stop {
    Stop::Limit(format!("a group has more options than the limit of {OPTIONS} to list"))
}

pub(crate) fn check_changes(listed: usize) -> Result<(), Stop> {
    if listed <= CHANGES {
        return Ok(());
    }
    Err(Stop::Limit(format!("the options have more changes than the limit of {CHANGES} to list")))
}
