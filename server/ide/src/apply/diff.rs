//! A plan as a unified diff. It is made from the edits, so its cost follows the changes.

use std::fmt::Write;
use std::ops::Range;

use alp_syntax::{Span, TextEdit};

use super::{Change, Plan, file_name};
use crate::Project;
use alp_syntax::LineIndex;

const CONTEXT: u32 = 3;

impl Plan {
    /// A database has no lines, so its changes are shown as SQL.
    pub fn diff(&self, project: &Project) -> String {
        let mut out = String::new();
        for (file, change) in &self.changes {
            let name = file_name(project, *file);
            match change {
                Change::Text(edits) => {
                    _ = write!(out, "--- {name}\n+++ {name}\n");
                    Lines { text: project.text(*file), index: project.lines(*file) }
                        .diff(edits, &mut out);
                }
                Change::Database(database) => {
                    _ = write!(out, "In {name}:\n{}", alp_data::transaction(database.statements()));
                }
            }
        }
        out
    }
}

struct Lines<'a> {
    text: &'a str,
    index: &'a LineIndex,
}

/// Some whole lines, and the text that replaces them.
struct Block {
    lines: Range<u32>,
    new: String,
}

impl Lines<'_> {
    fn diff(&self, edits: &[TextEdit], out: &mut String) {
        let count = self.index.line_of(self.text.len().saturating_sub(1) as u32) + 1;
        let mut growth = 0;
        let blocks = self.blocks(edits);
        for hunk in blocks.chunk_by(|one, next| next.lines.start <= one.lines.end + 2 * CONTEXT) {
            let first = hunk[0].lines.start.saturating_sub(CONTEXT);
            let end = count.min(hunk[hunk.len() - 1].lines.end + CONTEXT);
            let (mut body, mut done, mut new_count) = (String::new(), first, 0);
            for Block { lines, new } in hunk {
                new_count += mark(&mut body, ' ', self.slice(done..lines.start));
                mark(&mut body, '-', self.slice(lines.clone()));
                new_count += mark(&mut body, '+', new);
                done = lines.end;
            }
            new_count += mark(&mut body, ' ', self.slice(done..end.max(done)));
            let (old_count, start) = (i64::from(end - first), i64::from(first));
            let new_start = start + growth + i64::from(new_count > 0);
            _ = write!(out, "@@ -{},{old_count} +{new_start},{new_count} @@\n{body}", start + 1);
            growth += new_count - old_count;
        }
    }

    fn blocks(&self, edits: &[TextEdit]) -> Vec<Block> {
        let mut groups: Vec<(Range<u32>, Vec<&TextEdit>)> = vec![];
        for edit in edits {
            let (first, last) =
                (self.index.line_of(edit.span.start), self.index.line_of(edit.span.end));
            let whole = self.start(last) == edit.span.end as usize
                && self.start(first) == edit.span.start as usize
                && (edit.text.is_empty() || edit.text.ends_with(['\r', '\n']));
            let end = last + u32::from(!whole);
            match groups.last_mut() {
                Some((lines, group)) if first <= lines.end => {
                    lines.end = lines.end.max(end);
                    group.push(edit);
                }
                _ => groups.push((first..end, vec![edit])),
            }
        }
        groups.into_iter().map(|(lines, edits)| self.block(lines, &edits)).collect()
    }

    /// A first line that only has others added after it is no part of the change.
    fn block(&self, mut lines: Range<u32>, edits: &[&TextEdit]) -> Block {
        let whole = Span::new(self.start(lines.start), self.start(lines.end));
        let mut new = TextEdit::apply_within(edits.iter().copied(), self.text, whole);
        let first = self.slice(lines.start..lines.end.min(lines.start + 1));
        if first.ends_with(['\r', '\n']) && new.starts_with(first) {
            new.drain(..first.len());
            lines.start += 1;
        }
        Block { lines, new }
    }

    fn start(&self, line: u32) -> usize {
        self.index.line_span(self.text, line).start as usize
    }

    fn slice(&self, lines: Range<u32>) -> &str {
        &self.text[self.start(lines.start)..self.start(lines.end)]
    }
}

/// Appends each line behind a sign, and counts them.
fn mark(out: &mut String, sign: char, text: &str) -> i64 {
    let index = LineIndex::new(text);
    let spans = (0..index.line_count()).map(|line| index.line_span(text, line).range());
    let mut count = 0;
    for span in spans.filter(|span| span.start < text.len()) {
        let ending = match &text[span.end..] {
            "" => "\n\\ No newline at end of file\n",
            rest if rest.starts_with("\r\n") => "\r\n",
            _ => "\n",
        };
        _ = write!(out, "{sign}{}{ending}", &text[span]);
        count += 1;
    }
    count
}
