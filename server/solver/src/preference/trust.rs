//! Facts from more trusted sources are the last to go.

use super::{Level, Preference};

pub(super) const PREFERENCE: Preference =
    Preference::Subset(|program, fact| Level::Trust(program.trust_of(fact)));
