//! Text past a limit gets one error that names it, and text up to the limit is read.

use alp_syntax::limits::{ERRORS, LIST_LENGTH, LITERALS, NESTING, STACK_BYTES};
use alp_syntax::{Parse, TextEdit};

fn messages(text: String) -> Vec<String> {
    let read = move || {
        let parse = Parse::new(format!("{text}\nlast."));
        assert_eq!(parse.signatures().last(), Some(&("last".to_owned(), 0)));
        parse.errors().iter().map(|error| error.message.clone()).collect()
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(read).unwrap().join().unwrap()
}

fn nested(times: usize) -> [String; 9] {
    let around =
        |open: &str, close: &str| format!("{}a{}", open.repeat(times), close.repeat(times));
    [
        format!("p({}).", around("f(", ")")),
        format!("p({}).", around("[", "]")),
        format!("?- {}.", around("(", ")")),
        format!("?- {}.", around("not ", "")),
        format!("?- {}.", around("∀X ", "")),
        format!("?- {}.", around("a <-> ", "")),
        format!("?- {}.", around("a -> ", "")),
        format!("p({}).", around("1+", "")),
        format!("p({}).", around("- ", "")),
    ]
}

#[test]
fn nesting() {
    for text in nested(NESTING - 1) {
        assert_eq!(messages(text), [""; 0]);
    }
    for text in nested(100_000) {
        assert_eq!(messages(text), ["this nests deeper than the limit of 200 levels"]);
    }
}

#[test]
fn a_statement_that_is_cut_where_it_gets_too_deep_has_the_error() {
    let text = format!("?- {}\n(a ; b).", "(".repeat(NESTING));
    crate::invariants::statements_cover_the_text(&text);
    assert_eq!(messages(text), ["this nests deeper than the limit of 200 levels"]);
}

#[test]
fn lists() {
    let list = |length: usize, last: &str| format!("[{}{last}]", "1,".repeat(length - 1));
    let too_long = ["this list is past the limit of 10000 elements"];
    assert_eq!(messages(format!("p({}).", list(LIST_LENGTH, "1"))), [""; 0]);
    assert_eq!(messages(format!("p({}).", list(100_000, "1"))), too_long);
    assert_eq!(messages(format!("p({}).", list(6_000, &list(6_000, "1")))), too_long);
}

#[test]
fn a_flat_chain_is_limited_by_its_length_and_is_no_nesting() {
    let chain = |pairs: usize| format!(":- {}a, b.", "a, b ; ".repeat(pairs - 1));
    assert_eq!(messages(chain(LITERALS / 2)), [""; 0]);
    assert_eq!(
        messages(chain(20_000)),
        ["this statement is past the limit of 5000 atoms and comparisons"]
    );
}

#[test]
fn numbers_and_statements() {
    assert!(messages(format!("p({}).", "9".repeat(39)))[0].contains("limit of 38 digits"));
    let long = format!(":- p({}).", "a".repeat(5 << 20));
    assert_eq!(messages(long), ["this statement is past the limit of 4 MiB"]);
}

#[test]
fn errors_are_counted_past_the_limit_and_still_fixed() {
    let text = "p(a)\n".repeat(ERRORS + 500);
    let parse = Parse::new(&*text);
    assert_eq!(parse.errors().len(), ERRORS + 1);
    assert!(parse.errors()[ERRORS].message.starts_with("500 more syntax errors"));
    let edits: Vec<_> =
        parse.errors().iter().flat_map(|error| error.fixes[0].edits.clone()).collect();
    assert_eq!(TextEdit::apply_all(&edits, &text), "p(a).\n".repeat(ERRORS + 500));
}
