//! The tree-sitter grammar of ALP.
