//! Removing and adding facts in ALP text, so that comments and layout stay.

use std::collections::{BTreeMap, BTreeSet};

use alp_syntax::{Span, TextEdit, TokenKind, line_ending, tokens};
use alp_theory::{FactId, FileId, Origin};

use super::intent::NewFact;
use super::{Change, Effects};
use crate::Project;

const BLANKS: [char; 2] = [' ', '\t'];

pub(super) fn edit(
    project: &Project,
    retract: &BTreeSet<FactId>,
    insert: &[&NewFact],
    effects: &mut Effects,
) -> Vec<(FileId, Change)> {
    let mut files: BTreeMap<FileId, BTreeMap<Span, Site>> = BTreeMap::new();
    for occurrence in retract.iter().flat_map(|&fact| project.program.occurrences(fact)) {
        if let Origin::Text(at) = occurrence.origin {
            files.entry(at.file).or_default().entry(at.span).or_default().removed = true;
            effects.on(project, at.file).deleted += 1;
        }
    }
    for NewFact { anchor, text, .. } in insert {
        let sites = files.entry(anchor.statement.file).or_default();
        sites.entry(anchor.statement.span).or_default().added.push(format!("{text}."));
        effects.on(project, anchor.statement.file).added += 1;
    }
    let change = |(file, sites)| (file, Change::Text(edits(project.text(file), sites)));
    files.into_iter().map(change).collect()
}

/// Removes one statement, and its line if nothing else is on it.
pub(crate) fn removal(text: &str, statement: Span) -> Vec<TextEdit> {
    edits(text, BTreeMap::from([(statement, Site { removed: true, added: vec![] })]))
}

/// A statement that goes, or has facts added after it, or both.
#[derive(Default)]
struct Site {
    removed: bool,
    added: Vec<String>,
}

fn edits(text: &str, sites: BTreeMap<Span, Site>) -> Vec<TextEdit> {
    // Neighbours on one line go as one, so that a line that they fill goes too.
    let mut runs: Vec<(Span, Site)> = vec![];
    for (span, site) in sites {
        match runs.last_mut() {
            Some((run, before))
                if before.removed
                    && site.removed
                    && text[run.end as usize..span.start as usize]
                        .chars()
                        .all(|c| BLANKS.contains(&c)) =>
            {
                run.end = span.end;
                before.added.extend(site.added);
            }
            _ => runs.push((span, site)),
        }
    }
    let line_end = line_ending(text);
    let edit = |(span, site): (Span, Site)| {
        let place = Surroundings::of(text, span, line_end);
        if site.removed { place.replace(site.added) } else { place.append(&site.added) }
    };
    runs.into_iter().map(edit).collect()
}

struct Surroundings<'a> {
    text: &'a str,
    span: Span,
    /// The text before and after, without the blanks next to the span.
    before: &'a str,
    after: &'a str,
    line_end: &'a str,
}

impl<'a> Surroundings<'a> {
    fn of(text: &'a str, span: Span, line_end: &'a str) -> Surroundings<'a> {
        let before = text[..span.start as usize].trim_end_matches(BLANKS);
        let after = text[span.end as usize..].trim_start_matches(BLANKS);
        Surroundings { text, span, before, after, line_end }
    }

    fn replace(&self, mut pieces: Vec<String>) -> TextEdit {
        let separator = if self.opens_line() { self.new_line() } else { " ".to_owned() };
        let inside = tokens(self.text, self.span).filter(|token| token.kind == TokenKind::Comment);
        pieces.splice(..0, inside.map(|token| self.text[token.span.range()].to_owned()));
        let mut text = String::new();
        for (index, piece) in pieces.iter().enumerate() {
            let last = index + 1 == pieces.len();
            text.push_str(piece);
            if piece.starts_with('%') && !(last && self.closes_line()) {
                text.push_str(&self.new_line());
            } else if !last {
                text.push_str(&separator);
            }
        }
        let (first_blank, past_blanks) = (self.before.len(), self.text.len() - self.after.len());
        let span = match (self.opens_line(), self.closes_line()) {
            _ if !pieces.is_empty() => self.span,
            (true, true) if self.after.starts_with("\r\n") => {
                Span::new(first_blank, past_blanks + 2)
            }
            (true, true) => Span::new(first_blank, self.text.len().min(past_blanks + 1)),
            (false, true) => Span::new(first_blank, past_blanks),
            (_, false) => Span::new(self.span.start as usize, past_blanks),
        };
        TextEdit { span, text }
    }

    /// On lines of their own, below any comment, unless another statement follows on this line.
    fn append(&self, facts: &[String]) -> TextEdit {
        let (at, separator) = if self.closes_line() || self.after.starts_with('%') {
            let rest = self.after.find(['\r', '\n']).unwrap_or(self.after.len());
            (self.text.len() - self.after.len() + rest, self.new_line())
        } else {
            (self.span.end as usize, " ".to_owned())
        };
        let text = facts.iter().flat_map(|fact| [separator.as_str(), fact]).collect();
        TextEdit { span: Span::new(at, at), text }
    }

    fn opens_line(&self) -> bool {
        self.before.is_empty() || self.before.ends_with(['\r', '\n'])
    }

    fn closes_line(&self) -> bool {
        self.after.is_empty() || self.after.starts_with(['\r', '\n'])
    }

    /// A line end, and this statement's indent.
    fn new_line(&self) -> String {
        let indent = &self.text[self.before.len()..self.span.start as usize];
        format!("{}{}", self.line_end, if self.opens_line() { indent } else { "" })
    }
}
