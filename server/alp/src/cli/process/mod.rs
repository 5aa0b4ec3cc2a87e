//! How a command runs and ends: its `watchdog`, its bound on `memory`, and its `outcome`.

pub(super) mod memory;
pub(super) mod outcome;
pub(super) mod watchdog;
