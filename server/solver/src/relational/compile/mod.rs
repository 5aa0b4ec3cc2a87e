//! From a program to clauses over tables.
//!
//! | Module | Job |
//! |---|---|
//! | `clause`, `schema`, `table` | the clauses, the relations with their strata and parts, and the rows |
//! | `standard` | recognises a theory that is just a database in the standard composer |
//! | `translate` | builds all of that from a program |
//! | `unfold` | inlines views until stored atoms bind every variable |
//! | `aggregates` | turns the tests on aggregates into thresholds |

pub(super) mod aggregates;
pub(super) mod clause;
pub(super) mod schema;
pub(super) mod standard;
pub(super) mod table;
pub(super) mod translate;
mod unfold;
