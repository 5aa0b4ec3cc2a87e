//! Habits from Prolog and from answer set programming, and what says the same in ALP.

pub(super) mod directive;
pub(super) mod if_then_else;
pub(super) mod rewrites;
