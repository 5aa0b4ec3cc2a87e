//! Bounds on the shape of a text, which let every later pass recurse freely.

/// How deep terms and formulas may nest.
pub const NESTING: usize = 200;
/// How many elements a list may have.
pub const LIST_LENGTH: usize = 10_000;
/// How large one file may be, in bytes.
pub const FILE_BYTES: usize = 1 << 30;
/// The stack that a thread needs to walk any term within these limits.
pub const STACK_BYTES: usize = 32 << 20;
