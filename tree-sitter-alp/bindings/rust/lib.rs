//! The tree-sitter grammar of ALP.

use tree_sitter_language::LanguageFn;

/// The grammar, for `tree_sitter::Parser::set_language`.
// SAFETY: the function is the one that tree-sitter generated in `src/parser.c`.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_alp) };

unsafe extern "C" {
    fn tree_sitter_alp() -> *const ();
}
