//! The preference criteria, one in each file. Both engines know them only through [`Preference`].

mod cardinality;
mod inclusion;
mod newest;
mod trust;
mod votes;

use alp_syntax::{Number, Timestamp};
use alp_theory::{Criterion, FactId, Program};

/// Under either form, a repair beats every proper superset of itself.
#[derive(Clone, Copy)]
pub(crate) enum Preference {
    /// The lower sum wins. The function prices a retraction, at 1 or more; any other change costs 1.
    Cost(fn(&Program, FactId) -> u64),
    /// At the highest level where two repairs differ, a proper subset wins. The function places a
    /// retraction; any other change is at [`Level::Lowest`].
    Subset(fn(&Program, FactId) -> Level),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Level {
    Lowest,
    Trust(Number),
    Time(Option<Timestamp>),
}

impl Preference {
    /// `None` for the criterion that prefers nothing.
    pub(crate) fn of(criterion: Criterion) -> Option<Preference> {
        match criterion {
            Criterion::Inclusion => Some(inclusion::PREFERENCE),
            Criterion::Cardinality => Some(cardinality::PREFERENCE),
            Criterion::Trust => Some(trust::PREFERENCE),
            Criterion::Newest => Some(newest::PREFERENCE),
            Criterion::Votes => Some(votes::PREFERENCE),
            Criterion::None => None,
        }
    }
}
