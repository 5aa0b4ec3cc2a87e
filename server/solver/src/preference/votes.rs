//! A retraction costs one for each distinct source that states the fact.

use super::Preference;

pub(super) const PREFERENCE: Preference =
    Preference::Cost(|program, fact| program.sources_of(fact).len().max(1) as u64);
