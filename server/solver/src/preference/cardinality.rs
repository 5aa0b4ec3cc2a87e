//! A repair is better when it has fewer changes.

use super::Preference;

pub(super) const PREFERENCE: Preference = Preference::Cost(|_, _| 1);
