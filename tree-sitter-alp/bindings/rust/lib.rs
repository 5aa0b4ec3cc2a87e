//! The tree-sitter grammar of ALP.

use tree_sitter_language::LanguageFn;

/// The grammar, for `tree_sitter::Parser::set_language`.
// SAFETY: the function is the one that tree-sitter generated in `src/parser.c`.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_alp) };

unsafe extern "C" {
    fn tree_sitter_alp() -> *const ();
}

#[cfg(test)]
mod tests {
    use std::fs;

    #[test]
    fn every_query_fits_the_grammar() {
        let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/queries")).unwrap();
        let paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
        assert!(!paths.is_empty());
        for path in paths {
            let source = fs::read_to_string(&path).unwrap();
            if let Err(error) = tree_sitter::Query::new(&super::LANGUAGE.into(), &source) {
                panic!("{}: {error}", path.display());
            }
        }
    }
}
