//! The same search, on a repair that is known already.
//!
//! | Module | Job |
//! |---|---|
//! | `query` | the answers to a query after it |
//! | `derivation` | the steps that lead to it |
//! | `witness` | values for its variables |

pub(super) mod derivation;
pub(super) mod query;
pub(super) mod witness;
