//! Oversized and endless input, under a 2 GB cap: a message that names the limit, or an answer.
//! `cargo test --release --test cli limits` runs the endless ones too.

use serde_json::Value;

use crate::folder::Folder;

const DEEP: usize = 100_000;

fn capped(folder: &Folder, command: &str) -> (Option<i32>, Value) {
    let run = folder.run(&format!("ulimit -v 2000000; alp {command} a.alp --format json"));
    (run.status, run.json())
}

/// `repair` gives this status, `check` ends in order too, and a message has these words.
#[track_caller]
fn refused_in(folder: &Folder, status: i32, words: &str) {
    let (found, answer) = capped(folder, "repair");
    let text = answer.to_string();
    assert!(found == Some(status) && text.contains(words), "{found:?} {text:.2000}");
    assert!(answer["complete"] == false && answer["status"] != "unrepairable");
    assert!(matches!(capped(folder, "check").0, Some(0..=2)));
}

#[track_caller]
fn refused(text: impl AsRef<[u8]>, status: i32, words: &str) {
    refused_in(&Folder::with(text), status, words);
}

#[track_caller]
fn answered(text: &str) -> Value {
    let (status, answer) = capped(&Folder::with(text), "repair --limit 1");
    assert_eq!(status, Some(0), "{:.2000}", answer.to_string());
    answer
}

#[test]
fn deep_terms() {
    refused(format!("p({}a{}).", "f(".repeat(DEEP), ")".repeat(DEEP)), 2, "limit");
    refused(format!("p({}a{}).", "[".repeat(DEEP), "]".repeat(DEEP)), 2, "limit");
    refused(format!(":- p(X), X = 1{}.", " + 1".repeat(DEEP)), 2, "limit");
}

#[test]
fn deep_formulas() {
    refused(format!(":- {}p.", "not ".repeat(DEEP)), 2, "limit");
    refused(format!(":- {}p{}.", "not (".repeat(DEEP), ")".repeat(DEEP)), 2, "limit");
    refused(format!("must: p{}.", " <-> p".repeat(DEEP)), 2, "limit");
}

#[test]
fn a_chain_of_equivalences_within_the_limit() {
    let atoms: Vec<String> = (0..61).map(|index| format!("p{index}")).collect();
    let answer = answered(&format!("#prefer cardinality. must: {}.", atoms.join(" <-> ")));
    assert_eq!(answer["groups"][0]["options"][0]["insert"].as_array().unwrap().len(), 1);
}

#[test]
fn a_denial_of_200_disjunctions() {
    let facts: String = (0..200).map(|index| format!("p{index}. ")).collect();
    let parts: Vec<String> = (0..200).map(|index| format!("(p{index} ; q{index})")).collect();
    let answer = answered(&format!("{facts}\n:- {}.", parts.join(", ")));
    assert_eq!(answer["groups"][0]["options"][0]["retract"].as_array().unwrap().len(), 1);
}

#[test]
fn a_long_conjunction() {
    refused(format!("p. :- p{}.", ", p".repeat(DEEP)), 2, "limit of 5000 atoms");
    assert_eq!(answered(&format!("p. :- p{}.", ", p".repeat(1_000)))["count"], "1");
}

#[test]
fn many_constraints_that_share_nothing() {
    let text: String = (0..20_000).map(|index| format!("p{index}. :- p{index}.\n")).collect();
    assert_eq!(answered(&text)["groups"].as_array().unwrap().len(), 20_000);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow without an optimised build")]
fn a_long_chain_of_views() {
    let rules: String = (0..20_000).map(|n| format!("p{}(X) :- p{n}(X).\n", n + 1)).collect();
    let answer = answered(&format!("p0(a). :- p20000(X).\n{rules}"));
    assert_eq!(answer["groups"][0]["options"][0]["retract"][0], "p0(a)");
}

#[test]
fn a_wide_atom() {
    let text = |width| format!("p(a{}). :- p(_{}).", ", a".repeat(width), ", _".repeat(width));
    refused(text(DEEP), 2, "limit of 10000 uses of variables");
    assert_eq!(answered(&text(2_000))["count"], "1");
}

#[test]
fn a_long_list() {
    refused(format!("p([a{}]).", ", a".repeat(DEEP)), 2, "limit");
    let answer = answered(&format!("p([a{}]). :- p(_).", ", a".repeat(9_000)));
    assert_eq!(answer["count"], "1");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "reaching the limit takes an optimised build")]
fn endless_recursion() {
    refused("#abducible a/0. p(g) :- a. p(X) :- p(f(X)). must: p(z).", 3, "limit");
    refused("n(0). n(Y) :- n(X), Y = X + 1. :- n(X), X < 0.", 3, "limit");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "reaching the limit takes an optimised build")]
fn an_endless_chain_of_invented_values() {
    let text = "#no_retract n/1. n(0). n(X) -> exists Y: n(Y), Y > X.";
    refused(text, 3, "limit");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "reaching the limit takes an optimised build")]
fn a_four_way_cross_product() {
    let facts: String = (0..3000).map(|index| format!("p({index}).\n")).collect();
    refused(format!("{facts}p(A), p(B), p(C), p(D) -> q(A, B, C, D)."), 3, "limit");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "reaching the limit takes an optimised build")]
fn a_small_database_whose_grounding_has_no_end() {
    let answer = answered("p(1). :- p(X), X > 2. p(X) -> p(X + 1).");
    assert_eq!(answer["groups"][0]["options"][0]["retract"][0], "p(1)");
}

#[test]
fn overflow_and_division_by_zero() {
    let huge = "9".repeat(38);
    refused(format!("p({huge}). :- p(X), X * X < 0."), 2, "overflow");
    refused(format!("p({huge}{huge})."), 2, "digits");
    refused("p(0). :- p(X), 1 // X = 2.", 2, "by zero");
    refused("p(0). :- p(X), 1 mod X = 2.", 2, "by zero");
}

#[test]
fn an_include_cycle_counts_each_file_once() {
    let folder = Folder::with("#include \"b.alp\". p.");
    folder.write("b.alp", "#include \"a.alp\". #include \"./b.alp\". :- p.");
    assert_eq!(capped(&folder, "repair").1["count"], "1");
}

#[test]
fn a_deep_chain_of_includes() {
    let folder = Folder::with("#include \"0.alp\".");
    (0..200)
        .for_each(|at| folder.write(format!("{at}.alp"), format!("#include \"{}.alp\".", at + 1)));
    refused_in(&folder, 2, "include depth limit");
}

#[test]
fn a_folder_or_a_pipe_named_as_a_file() {
    for directive in ["#load p from", "#include"] {
        refused(format!("{directive} \"examples\"."), 2, "directory");
        let folder = Folder::with(format!("{directive} \"pipe\"."));
        folder.run("mkfifo pipe").exits(0);
        refused_in(&folder, 2, "device");
    }
}

#[test]
fn binary_files() {
    let bytes: Vec<u8> =
        (0..100_000u32).map(|index| (index.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    refused(&bytes, 2, "binary");
    let folder = Folder::with("#load p from \"p.csv\".");
    folder.write("p.csv", &bytes);
    refused_in(&folder, 2, "binary");
}

#[test]
fn a_file_that_is_too_large() {
    let folder = Folder::new();
    folder.run("dd if=examples/teachers.alp of=a.alp bs=1048576 seek=2048").exits(0);
    refused_in(&folder, 2, "file size limit");
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory() {
    let folder = Folder::new();
    folder.run("dd if=examples/teachers.alp of=a.alp bs=1048576 seek=900").exits(0);
    let answer = folder.run("ulimit -v 600000; alp repair a.alp --format json").exits(3).json();
    assert!(answer["stopped"].as_str().unwrap().contains("memory limit"), "{answer}");
}
