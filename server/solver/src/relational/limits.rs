//! Bounds on time and memory, each with the message that names it.

use alp_syntax::limits::LIST_LENGTH;
use alp_theory::Builtin;

use crate::Stop;

/// Rows looked at while grounding, with a test counted as a few, besides [`STEPS_PER_FACT`] for each fact.
pub(super) const STEPS: u64 = 500_000_000;
pub(super) const STEPS_PER_FACT: u64 = 100;
/// Values and literals kept while grounding, besides [`CELLS_PER_FACT`] for each fact.
pub(super) const CELLS: usize = 12_000_000;
pub(super) const CELLS_PER_FACT: usize = 10;
/// What a new number, a new term or a remembered verdict counts for.
pub(super) const CELLS_PER_ENTRY: usize = 4;
/// Atoms being joined at once, through all the views that are open.
pub(super) const DEPTH: u32 = 4000;
/// Values read or made by one call of a built-in.
pub(super) const CALL: usize = 4_000_000;
/// Answers listed for one query.
const ANSWERS: usize = 3_000_000;

pub(super) fn too_many_steps(limit: u64) -> Stop {
    Stop::Limit(format!("joining the facts takes more than the limit of {limit} steps"))
}

pub(super) fn too_many_cells(limit: usize) -> Stop {
    Stop::Limit(format!("the grounding is larger than the limit of {limit} values"))
}

pub(super) fn too_large_a_call(builtin: &Builtin) -> Stop {
    Stop::Limit(format!(
        "a call of `{}` exceeds the limit of {CALL} values, or of {LIST_LENGTH} elements in a list",
        builtin.name
    ))
}

pub(super) fn too_deep() -> Stop {
    Stop::Limit(format!("views and joins are nested deeper than the limit of {DEPTH} atoms"))
}

pub(super) fn check_answers(listed: usize) -> Result<(), Stop> {
    if listed < ANSWERS {
        return Ok(());
    }
    Err(Stop::Limit(format!("the query has more answers than the limit of {ANSWERS} to list")))
}

pub(crate) fn no_repair_to_list() -> Stop {
    let advice =
        "`#no_insert` on its relation, or a foreign key to a fixed one, makes the repairs finite";
    Stop::Limit(format!("the best repairs may need invented values under an aggregate; {advice}"))
}

pub(crate) fn only_extremes() -> Stop {
    Stop::Limit(
        "the aggregate has too many values to list, so only its least and its greatest are".into(),
    )
}
