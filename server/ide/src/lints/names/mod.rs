//! Names that are misspelt, or name nothing. `spelling` tells a slip from a difference.

pub(super) mod function_fixes;
pub(super) mod lowercase_variable;
pub(super) mod misspelt_word;
mod shadowed_builtin;
pub(super) mod singleton_variable;
mod spelling;
pub(super) mod unknown_function;
pub(super) mod unknown_predicate;
