//! The derivations of §4.3, and the walk over them.
//!
//! | Module | Job |
//! |---|---|
//! | `store`, `trace` | the state (Δ, Δ*, E), and the steps that led to a goal |
//! | `rewrite` | E.2, E.3 and resolution, which change no state |
//! | `evaluate` | whether a conjunction holds if nothing more is abduced |
//! | `search` | the depth-first walk |
//! | `prove`, `deny`, `aggregate` | the rules for a goal, for a denial and for an aggregate |
//! | `choose`, `conclude` | the next choice, and the solution when none is left |
//! | `guide` | steers the walk to one known repair |
//!
//! The last four rows are one recursion: each adds methods to `Search`.

mod aggregate;
mod choose;
mod conclude;
mod deny;
mod evaluate;
pub(super) mod guide;
mod prove;
mod rewrite;
pub(super) mod search;
pub(super) mod store;
pub(super) mod trace;
