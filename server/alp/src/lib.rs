//! Database repair and abduction, from Rust: open an `.alp` file, then check it, repair it, query
//! it, or write a repair back. The `alp` command is built on this.
//!
//! ```
//! use alp::{Options, Project};
//!
//! let project = Project::from_text(
//!     "#prefer trust.
//!      #source registry trust 10. teaches(logic, ada).
//!      #source website trust 5.   teaches(logic, bob).
//!      one_teacher: teaches(C, A), teaches(C, B) -> A = B.",
//! );
//! assert_eq!(project.check(&Options::default())[0].code, "violation");
//!
//! let repairs = project.repair(&Options::default())?;
//! let conflicts = repairs.conflicts();
//! assert_eq!(conflicts[0].constraints, ["one_teacher"]);
//! assert_eq!(conflicts[0].options[0].retract, ["teaches(logic, bob)"]);
//! # Ok::<(), alp::Error>(())
//! ```
//!
//! This crate is the surface for users. A few methods hand out the types of the crates below it,
//! for callers that need the speed or the detail; each says so.

mod library;

pub use alp_ide::apply::{Effects, FileEffect, Recovery};
pub use alp_solver::{BigUint, Control, Engine, Progress, Status, Stop};
pub use alp_theory::{Criterion, Severity};
pub use library::choices::{Choices, Given, Pick};
pub use library::diagnostic::{Diagnostic, Place, Related};
pub use library::error::Error;
pub use library::project::{Options, Project};
pub use library::queries::{Answer, Answers, Range, Solved};
pub use library::repairs::{Changes, Conflict, Repairs};
pub use library::writing::Plan;
