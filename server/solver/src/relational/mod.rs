//! The relational engine, whose cost follows the conflicts rather than the data.
//!
//! Each stage uses only those above it.
//!
//! | Module | Job |
//! |---|---|
//! | `limits`, `interrupt` | when the engine stops, or declines a part |
//! | `compile/` | the program as clauses over tables |
//! | `evaluate/` | joins and views |
//! | `ground/` | the violations, and every change that could matter |
//! | `encode/` | those as a problem for [`crate::boolean`] |
//! | `decode/` | its variables as changes, and its components as groups |
//! | `reduce` | runs all of the above |
//! | `groups`, `query/`, `violations` | the repairs, the answers to a query, and what the data breaks |

mod compile;
mod decode;
mod encode;
mod evaluate;
mod ground;
mod groups;
mod interrupt;
mod limits;
mod query;
mod reduce;
#[cfg(test)]
mod tests;
mod violations;

pub(crate) use compile::standard::StandardComposer;
pub(crate) use limits::{no_repair_to_list, only_extremes};
pub(crate) use reduce::{DeclinedPart, Reduced, reduce};
pub(crate) use violations::{each_violation, violations};
