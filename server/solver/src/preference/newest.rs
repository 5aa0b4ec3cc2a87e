//! Later facts are the last to go, and a fact without a timestamp is the oldest.

use super::{Level, Preference};

pub(super) const PREFERENCE: Preference =
    Preference::Subset(|program, fact| Level::Time(program.time_of(fact)));
