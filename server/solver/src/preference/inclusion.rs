//! A repair is better when its changes are a proper subset.

use super::{Level, Preference};

pub(super) const PREFERENCE: Preference = Preference::Subset(|_, _| Level::Lowest);
