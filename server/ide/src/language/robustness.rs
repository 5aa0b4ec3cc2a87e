//! Every feature at every position of every prefix of a text gives places that lie within it.

use std::path::Path;

use alp_syntax::{Span, TextEdit};

use super::*;
use crate::{Memory, Project, Sources};

const EVERY_CONSTRUCT: [&str; 4] = [
    "\u{feff}#source 's' trust -1.\r\ndb(t(n₁,\"é\\\"\")) @ 1. % c\rabducible(p/1). /* x */ #fixed p(_).",
    "c: ∀X, Y (db(t(X,_)) ∧ ¬q([X|Y]) → ∃Z: Z in 1..abs(-Y)).\n?- “a”, not X is 1.",
    "#relation f(a, B). #fd f: a -> B.\nic :- f{a: X, B: y}, X \\= z.",
    "#load f(a) from \"é/f\" table t time u with null = [a], b = 1.\n#include \"a\". #prefer x.",
];

fn ask_everything(project: &Project, offsets: impl Iterator<Item = u32>) {
    let (file, facts) = (Sources::ROOT, Some(project));
    let text = project.text(file);
    let whole = Span::new(0, text.len());
    let mut spans: Vec<Span> =
        semantic_tokens(project, file, whole).iter().map(|it| it.span).collect();
    spans.extend(links(project, file).iter().map(|link| link.0));
    spans.extend(document_symbols(project, file).iter().flat_map(|it| [it.span, it.focus]));
    spans.extend(workspace_symbols(project, "").iter().map(|it| it.1.focus));
    assert!(folds(project, file).iter().all(|it| it.last_line < project.lines(file).line_count()));
    TextEdit::apply_all(&format(project, file, whole), text);
    for offset in offsets {
        spans.push(complete(project, facts, file, offset).span);
        spans.extend(hover(project, facts, file, offset, true).map(|it| it.0));
        let found = [definition(project, file, offset), references(project, file, offset, true)];
        spans.extend(found.iter().flatten().map(|location| location.span));
        spans.extend(highlights(project, file, offset).iter().map(|it| it.location.span));
        spans.extend(selection_ranges(project, file, offset));
        spans.extend(prepare_rename(project, facts, file, offset));
        if let Some(help) = signature_help(project, facts, file, offset) {
            assert!(help.active_signature < help.signatures.len());
        }
        let renamed = rename(project, facts, file, offset, "new").unwrap_or_default();
        let fixes = actions(project, file, Span { start: offset, end: offset });
        for edits in renamed.iter().map(|it| &it.1).chain(fixes.iter().map(|fix| &fix.edits)) {
            TextEdit::apply_all(edits, text);
        }
    }
    assert!(spans.iter().all(|span| text.get(span.range()).is_some()), "{text:?}");
}

fn boundaries(text: &str) -> impl Iterator<Item = usize> {
    (0..=text.len()).filter(|&offset| text.is_char_boundary(offset))
}

/// `reach` is how many bytes before the end of a prefix the cursor goes.
fn try_prefixes(text: &str, reach: usize) {
    for end in boundaries(text) {
        let memory = Memory::default().with("main.alp", &text[..end]);
        let project = Project::open(Path::new("main.alp"), &memory).unwrap();
        let read = project.text(Sources::ROOT);
        let reach = if end == text.len() { usize::MAX } else { reach };
        ask_everything(
            &project,
            boundaries(read).filter(|at| read.len() - at <= reach).map(|at| at as u32),
        );
    }
}

fn examples() -> Vec<String> {
    let mut folders = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples")];
    let mut texts = Vec::new();
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "alp") {
                texts.push(std::fs::read_to_string(path).unwrap());
            }
        }
    }
    assert!(!texts.is_empty());
    texts
}

#[test]
fn every_position_of_every_prefix_of_every_construct() {
    EVERY_CONSTRUCT.iter().for_each(|text| try_prefixes(text, usize::MAX));
}

#[test]
fn the_end_of_every_prefix_of_the_examples() {
    examples().iter().for_each(|text| try_prefixes(text, 0));
}

#[test]
#[ignore = "takes minutes in a debug build; run it with --release"]
fn every_position_of_every_prefix_of_the_examples() {
    examples().iter().for_each(|text| try_prefixes(text, usize::MAX));
}
