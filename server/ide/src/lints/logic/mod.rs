//! Statements that say less or more than they seem to.

pub(super) mod chaining_values;
pub(super) mod never_violated;
pub(super) mod rule_for_constraint;
