//! The invariants on random texts.

use alp_syntax::ast::{Arguments, StatementKind, TermKind};
use alp_syntax::{Parse, write_symbol};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{invariants, texts};

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() }
}

/// Errors that lowering finds in a statement that fits the grammar.
fn fits_the_grammar(message: &str) -> bool {
    let signs = [
        "declaration",
        "timestamp",
        "without `|`",
        "after `trust`",
        "only once",
        "p(_, _)",
        "65535",
    ];
    signs.iter().any(|sign| message.contains(sign))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_splitter_and_the_grammar_accept_the_same(
        texts in prop::collection::vec(prop_oneof![texts::statement(), texts::slipped_statement()], 8)
    ) {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_alp::LANGUAGE.into()).unwrap();
        for text in texts {
            let accepted = !parser.parse(&text, None).unwrap().root_node().has_error();
            let parse = Parse::new(&*text);
            let sound = parse.errors().iter().all(|error| fits_the_grammar(&error.message));
            // Where no arrow fits, tree-sitter reads `:-` as `:` and `-`; the splitter wants a space.
            let split_arrow = parse.errors().iter().any(|error| &text[error.span.range()] == ":-");
            prop_assert!(sound == accepted || accepted && split_arrow, "{} {:?}", text, parse.errors());
            invariants::the_grammar_accepts_what_the_splitter_does(&text);
        }
    }

    #[test]
    fn the_scanner_agrees_with_the_grammar(versions in texts::versions()) {
        versions.iter().for_each(|text| invariants::scanner_agrees_with_the_grammar(text));
    }

    #[test]
    fn statements_cover_the_text(versions in texts::versions()) {
        versions.iter().for_each(|text| invariants::statements_cover_the_text(text));
    }

    #[test]
    fn edited_equals_new(versions in texts::versions()) {
        for pair in versions.windows(2) {
            invariants::edited_equals_new(&pair[0], &pair[1]);
            invariants::edited_equals_new(&pair[1], &pair[0]);
        }
    }

    #[test]
    fn formatting_keeps_everything_and_settles(versions in texts::versions()) {
        versions.iter().for_each(|text| invariants::formatting_keeps_everything_and_settles(text));
    }

    #[test]
    fn notation_keeps_the_meaning(text in texts::file()) {
        invariants::notation_keeps_the_meaning(&text);
    }

    #[test]
    fn a_written_symbol_reads_back(
        symbol in prop_oneof![
            any::<String>(),
            "(?s).{0,4}",
            r"\p{L}[\p{L}\p{M}\p{N}]{0,2}",
            r#"[a-zA-Z_0-9₁'"\\%. \x00\r\n\u{2028}]{0,4}"#,
            "not|forall|exists|in|is|mod|true|false|null|abs",
        ]
    ) {
        let mut written = String::new();
        write_symbol(&mut written, &symbol);
        let parse = Parse::new(format!("{written}({written}, 1)."));
        let statement = parse.statement_at(0).unwrap();
        let StatementKind::Fact { atom, .. } = &statement.kind else { panic!("{statement:?}") };
        let Arguments::Positional(arguments) = &atom.arguments else { panic!("{atom:?}") };
        prop_assert_eq!(&atom.name.text, &symbol);
        prop_assert_eq!(&arguments[0].kind, &TermKind::Symbol(symbol));
        prop_assert_eq!(parse.facts().len(), 1);
        prop_assert!(!written.contains(char::is_control));
    }
}
