//! Reads a text, and reads it again after an edit.
//!
//! | Module | Job |
//! |---|---|
//! | `reader` | takes each statement in the cheapest way that is exact |
//! | `fact` | scans plain facts without a syntax tree |
//! | `difference`, `lineage` | find what an edit has changed |
//! | `edit`, `shift` | read that part again, and move the rest |

pub(crate) mod difference;
pub(crate) mod edit;
pub(crate) mod fact;
pub(crate) mod lineage;
pub(crate) mod reader;
pub(crate) mod shift;
