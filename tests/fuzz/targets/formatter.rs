//! Formatting keeps tokens and meaning, and is idempotent.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| alp_fuzz::formatting_keeps_everything_and_settles(text));
