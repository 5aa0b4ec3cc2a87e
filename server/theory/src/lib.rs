//! What a text means: names, facts, the Lloyd-Topor transformation, safety and the composer.
//! This crate knows no search.

mod aggregate;
mod build;
mod builtins;
mod clause;
mod composer;
mod criterion;
mod declared;
mod denial_form;
mod diagnostic;
mod kinship;
mod logic;
mod meta;
mod print;
mod program;
mod safety;
mod store;
mod term;

pub use build::{Builder, File, PendingLoad};
pub use builtins::{Builtin, CallFault, Failure, Rows, integers_between};
pub use clause::{Atom, Clause, Denial, Goal, Literal, Rule, Test, Variable};
pub use composer::Composer;
pub use criterion::Criterion;
pub use declared::{Declared, TypedColumn};
pub use diagnostic::{Diagnostic, FileId, Fix, Location, Severity};
pub use kinship::{Family, Kinship, Position};
pub use print::{Notation, Printer};
pub use program::{
    Constraint, ConstraintId, Kind, Load, LoadId, Mode, Predicate, PredicateId, Program, Query,
    Source, SourceId,
};
pub use store::facts::{FactId, Occurrence, Origin, Relation};
pub use store::values::{Interner, Shape, Symbol, Value, Values};
pub use term::{Term, VariableId};
