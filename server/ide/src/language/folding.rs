//! Folding: long statements, comments, sources and runs of facts.

use std::cmp::Reverse;

use alp_syntax::{LineIndex, Parse, Span, tokens};
use alp_theory::FileId;

use super::symbols::{SymbolKind, document_symbols};
use crate::Project;
use crate::words::sentence::spans_but_facts;

const MOST_FOLDS: usize = 5_000;

/// Lines are counted from 0, and the last is part of the fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first_line: u32,
    pub last_line: u32,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    Source,
}

/// In order, with at most one fold from each line.
pub fn folds(project: &Project, file: FileId) -> Vec<Fold> {
    let Some(parse) = project.sources.parse(file) else { return vec![] };
    let lines = project.lines(file);
    let symbols = document_symbols(project, file);
    let groups = symbols.iter().flat_map(|symbol| [symbol].into_iter().chain(&symbol.children));
    let groups = groups.map(|symbol| match symbol.kind {
        SymbolKind::Source => (symbol.span, FoldKind::Source),
        _ => (symbol.span, FoldKind::Code),
    });
    let statements = spans_but_facts(parse).into_iter().map(|span| (span, FoldKind::Code));
    let comments = comment_blocks(parse, lines).into_iter().map(|span| (span, FoldKind::Comment));
    let fold = |(span, kind): (Span, FoldKind)| Fold {
        first_line: lines.line_of(span.start),
        last_line: lines.line_of(span.end),
        kind,
    };
    let all = groups.chain(statements).chain(comments).map(fold);
    let mut folds: Vec<Fold> =
        all.filter(|it| it.first_line < it.last_line).take(MOST_FOLDS).collect();
    folds.sort_by_key(|fold| (fold.first_line, Reverse(fold.last_line)));
    folds.dedup_by_key(|fold| fold.first_line);
    folds
}

/// Comments between statements, joined where they stand on lines of their own in a row.
fn comment_blocks(parse: &Parse, lines: &LineIndex) -> Vec<Span> {
    let text = parse.text();
    let mut blocks: Vec<Span> = Vec::new();
    let mut start = 0;
    for statement in parse.spans_from(0).chain([Span::new(text.len(), text.len())]) {
        let gap = Span { start, end: statement.start };
        let mut joins = false;
        for comment in (gap.range().len() > 2).then(|| tokens(text, gap)).into_iter().flatten() {
            let line = lines.line_of(comment.span.start);
            match blocks.last_mut() {
                Some(block) if joins && lines.line_of(block.end) + 1 >= line => {
                    block.end = comment.span.end
                }
                _ => blocks.push(comment.span),
            }
            joins = start == 0 || lines.line_of(start) < line;
        }
        start = statement.end;
    }
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn what_spans_lines_folds() {
        let it = Fixture::new(
            "% a\n% b\n#source s.\np(1).\np(2). % c\n% d\n\n/* e\n*/\nh :-\n  p(1).\ng :-\n  p(",
        );
        let found: Vec<_> = folds(&it.project, it.file)
            .iter()
            .map(|it| (it.first_line, it.last_line, it.kind))
            .collect();
        let (code, comment) = (FoldKind::Code, FoldKind::Comment);
        let expected = [
            (0, 1, comment),
            (2, 4, FoldKind::Source),
            (3, 4, code),
            (7, 8, comment),
            (9, 10, code),
            (11, 12, code),
        ];
        assert_eq!(found, expected);
    }
}
