//! Bounds on the shape of a text, which let every later pass recurse freely.

/// How deep terms and formulas may nest.
pub const NESTING: usize = 200;
/// How many elements a list may have.
pub const LIST_LENGTH: usize = 10_000;
/// How many atoms and comparisons one statement may have.
pub const LITERALS: usize = 5_000;
/// How many variables one statement may have, with each use counted.
pub const VARIABLES: usize = 10_000;
/// How large one file may be, in bytes.
pub const FILE_BYTES: usize = 1 << 30;
/// The stack that a thread needs to walk any term within these limits.
pub const STACK_BYTES: usize = 32 << 20;
/// How large one statement other than a plain fact may be, in bytes.
pub const STATEMENT_BYTES: usize = 4 << 20;
/// How many syntax errors one file lists. One more counts the rest.
pub const ERRORS: usize = 1_000;
