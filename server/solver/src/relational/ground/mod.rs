//! The instances of the constraints that a preferred repair has to heed, and the changes it may make.
//!
//! | Module | Job |
//! |---|---|
//! | `keys`, `classes` | recognise keys, and sort their rows into classes instead of pairs |
//! | `usage` | what the constraints can tell about an invented value |
//! | `invention` | proposes the insertions that have invented values |
//! | `ranges`, `stand_ins` | the same for the rows that an aggregate demands |
//! | `closure` | grounds outward from the violations, with the argument that nothing is missed |

pub(super) mod classes;
pub(super) mod closure;
pub(super) mod invention;
pub(super) mod keys;
mod ranges;
pub(super) mod stand_ins;
pub(super) mod usage;
