//! The grammar accepts what the splitter does, and both notations lower to the same tree.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    alp_fuzz::the_grammar_accepts_what_the_splitter_does(text);
    alp_fuzz::notation_keeps_the_meaning(text);
});
