//! Statements cover any text, and an edit reads as the new text does. `$` marks the edit.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    alp_fuzz::statements_cover_the_text(text);
    if let [start, old, new, end] = text.splitn(4, '$').collect::<Vec<_>>()[..] {
        alp_fuzz::edited_equals_new(&[start, old, end].concat(), &[start, new, end].concat());
    }
});
