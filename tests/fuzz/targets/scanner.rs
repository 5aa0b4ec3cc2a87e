//! The fact scanner agrees with the grammar.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| alp_fuzz::scanner_agrees_with_the_grammar(text));
