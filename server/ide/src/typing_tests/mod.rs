//! Every request of an editor, at every position of every prefix of a text, with live repairs.
//! None may panic, and each place that one gives must lie within its file.

mod requests;
mod typing;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use self::typing::Typist;

/// So many prefixes are typed in a row, by one thread.
const STRETCH: usize = 128;

const EVERY_CONSTRUCT: [&str; 4] = [
    "\u{feff}#source 's' trust -1.\r\ndb(t(n₁,\"é\\\"\")) @ 1. % c\rabducible(p/1). /* x */ #fixed p(_).",
    "c: ∀X, Y (db(t(X,_)) ∧ ¬q([X|Y]) → ∃Z: Z in 1..abs(-Y)).\n?- “a”, not X is 1.",
    "#relation f(a, B). #fd f: a -> B.\nic :- f{a: X, B: y}, X \\= z.",
    "#load f(a) from \"é/f\" table t time u with null = [a], b = 1.\n#include \"a\". #prefer x.",
];

#[test]
fn every_position_of_every_prefix_of_every_construct() {
    let alone = |text: &str| Sample { name: "main.alp".into(), text: text.into(), beside: vec![] };
    type_all(&EVERY_CONSTRUCT.map(alone), Cursor::Everywhere);
}

#[test]
fn the_end_of_every_prefix_of_the_examples() {
    type_all(&examples(), Cursor::AtTheEnd);
}

#[test]
#[ignore = "too slow for a debug build; `tests/run optimised` runs it"]
fn every_position_of_every_prefix_of_the_examples() {
    type_all(&examples(), Cursor::Everywhere);
}

/// A file to type, which is ALP text or data, and the others in its folder.
struct Sample {
    name: PathBuf,
    text: String,
    beside: Vec<(PathBuf, String)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Cursor {
    Everywhere,
    /// And everywhere in the whole text.
    AtTheEnd,
}

fn type_all(samples: &[Sample], cursor: Cursor) {
    let stretches = samples.iter().flat_map(|sample| {
        let starts = (0..=sample.text.len()).step_by(STRETCH);
        starts.map(move |start| (sample, start..start + STRETCH))
    });
    let stretches = Mutex::new(stretches);
    let next = || stretches.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while let Some((sample, ends)) = next() {
                    type_stretch(sample, ends, cursor);
                }
            });
        }
    });
}

fn type_stretch(sample: &Sample, ends: Range<usize>, cursor: Cursor) {
    // The repairs of the whole text are on show at first, so a prefix with an error has stale ones.
    let mut typist = Typist::new(sample);
    for end in ends.filter(|&end| sample.text.is_char_boundary(end)) {
        typist.keep(end);
        let file = typist.file();
        let text = typist.full.text(file);
        let is_everywhere = cursor == Cursor::Everywhere || end == sample.text.len();
        let first = if is_everywhere { 0 } else { text.len() };
        let diagnostics = requests::of_file(&typist, file);
        for offset in (first..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
            requests::at_cursor(&typist, &diagnostics, file, offset as u32);
        }
    }
}

fn examples() -> Vec<Sample> {
    let mut folders = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples")];
    let mut samples = Vec::new();
    while let Some(folder) = folders.pop() {
        let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let (inner, files): (Vec<_>, Vec<_>) = paths.partition(|path| path.is_dir());
        folders.extend(inner);
        let read = |path: &PathBuf| {
            (PathBuf::from(path.file_name().unwrap()), alp_data::read_text(path).unwrap().text)
        };
        let files: Vec<(PathBuf, String)> = files.iter().map(read).collect();
        samples.extend(files.iter().cloned().map(|(name, text)| {
            let beside = files.iter().filter(|(other, _)| *other != name).cloned().collect();
            Sample { name, text, beside }
        }));
    }
    assert!(samples.len() > 5);
    samples
}
