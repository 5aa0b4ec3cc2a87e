//! Values that do not behave as the text assumes. `columns` knows what each column holds.

pub(super) mod columns;
mod date_arithmetic;
pub(super) mod date_order;
pub(super) mod duplicate_fact;
pub(super) mod empty_cell;
pub(super) mod mixed_comparison;
pub(super) mod repeated_row;
pub(super) mod text_arithmetic;
pub(super) mod unquoted_date;
