//! Hover on a predicate: its kind, comment, columns, facts and constraints.

use alp_syntax::{Span, tokens};
use alp_theory::{FileId, Kind, Location, Predicate, Program};
use rustc_hash::FxHashSet;

use super::name::{MOST_LISTED, kind_in_words, one_line};
use crate::wording::{number, plural, shorten, spelt};
use crate::words::composed::composed_facts;
use crate::words::entity::{Entity, Occurrence, predicate};
use crate::words::sentence::Access;
use crate::{Markup, Project};

const LONGEST_COMMENT: usize = 2_000;
const MOST_USES: usize = 10_000;

pub(super) struct Subject<'a> {
    pub(super) project: &'a Project,
    pub(super) entity: &'a Entity,
    pub(super) arity: Option<usize>,
    pub(super) composed: bool,
}

impl Subject<'_> {
    pub(super) fn describe(&self, markup: &mut Markup, facts: Option<&Project>) {
        let name = spelt(&self.entity.name);
        let found = predicate(self.project, &self.entity.name, self.arity);
        let uses: Vec<Occurrence> =
            self.entity.outside_facts(self.project).take(MOST_USES).collect();
        markup.code(&self.arity.map_or(name.clone(), |arity| format!("{name}/{arity}")));
        if name == "dom"
            && found.is_some_and(|it| it.arity == 1)
            && self.first_writing(&uses).is_none()
        {
            markup.text(": built in; holds for every constant in a fact");
        } else if found.is_some() || self.composed {
            markup.text(": ").text(kind_in_words(self.project, found.map(|it| it.kind)));
            markup.text(&found.map_or(String::new(), traits));
        }
        if let Some(comment) = self.comment(&uses) {
            markup.paragraph().text(&shorten(&comment, LONGEST_COMMENT));
        }
        if let Some(columns) = found.and_then(|it| it.columns.as_ref()) {
            markup.paragraph().text("Columns: ").code(&columns.join(", "));
        }
        if let Some(facts) = facts {
            self.count_facts(markup, facts, found.is_none_or(|it| it.kind == Kind::Stored));
        }
        self.list_constraints(markup, &uses);
    }

    /// The comment above its first definition that has one, or else above its first fact.
    fn comment(&self, uses: &[Occurrence]) -> Option<String> {
        let above = |it: &Occurrence| comment_above(self.project, it.location.file, it.statement);
        let mut definitions = uses.iter().filter(|it| it.access == Access::Defines);
        definitions.find_map(above).or_else(|| above(&self.first_writing(uses)?))
    }

    fn first_writing(&self, uses: &[Occurrence]) -> Option<Occurrence> {
        let writes = |it: &Occurrence| it.access != Access::Uses;
        let mut files = self.project.sources.texts();
        let first_fact = files.find_map(|file| {
            let own = |(name, _): &(String, usize)| self.composed || *name == self.entity.name;
            let own: Vec<bool> = file.parse.signatures().iter().map(own).collect();
            let facts = file.parse.facts().iter().filter(|fact| own[fact.signature as usize]);
            self.entity.among(self.project, file, facts.map(|fact| fact.span)).find(writes)
        });
        first_fact.or_else(|| uses.iter().copied().find(writes))
    }

    fn count_facts(&self, markup: &mut Markup, facts: &Project, even_none: bool) {
        let program = &facts.program;
        let mut tally = Tally { total: 0, by_source: vec![(0, 0); program.sources.len() + 1] };
        if let Some(own) = predicate(facts, &self.entity.name, self.arity) {
            (0..own.facts.len() as u32).for_each(|row| tally.add(own, row));
        }
        if self.composed {
            let own = (program.values.find_symbol(&self.entity.name), self.arity);
            let composed = composed_facts(program);
            for fact in composed.filter(|it| (Some(it.name), Some(it.arguments.len())) == own) {
                tally.add(program.predicate(fact.id.predicate), fact.id.row);
            }
        }
        if tally.total > 0 || even_none {
            tally.write(markup, program);
        }
    }

    fn list_constraints(&self, markup: &mut Markup, uses: &[Occurrence]) {
        let places = uses.iter().map(|it| Location { span: it.statement, ..it.location });
        let places: FxHashSet<Location> = places.collect();
        let constraints = self.project.program.constraints.iter();
        let using: Vec<_> = constraints.filter(|it| places.contains(&it.location)).collect();
        if !using.is_empty() {
            markup.paragraph().text(&format!("Used by {}:", plural(using.len(), "constraint")));
        }
        for constraint in using.iter().take(MOST_LISTED) {
            markup.item().code(&one_line(self.project.excerpt(constraint.location)));
        }
        if using.len() > MOST_LISTED {
            markup.item().text(&format!("and {} more", number(using.len() - MOST_LISTED)));
        }
    }
}

/// Distinct facts, in all and by source.
struct Tally {
    total: usize,
    /// The count, and the total when it last grew. The last entry is for facts with no source.
    by_source: Vec<(usize, usize)>,
}

impl Tally {
    fn add(&mut self, predicate: &Predicate, row: u32) {
        self.total += 1;
        let unsourced = self.by_source.len() - 1;
        for occurrence in predicate.facts.occurrences(row) {
            let (count, last) =
                &mut self.by_source[occurrence.source.map_or(unsourced, |it| it.index())];
            *count += usize::from(std::mem::replace(last, self.total) != self.total);
        }
    }

    fn write(&self, markup: &mut Markup, program: &Program) {
        markup.paragraph().text(&plural(self.total, "fact"));
        let counts = self.by_source.iter().map(|&(count, _)| count);
        let mut sourced: Vec<_> =
            counts.zip(&program.sources).filter(|(count, _)| *count > 0).collect();
        sourced.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
        for (index, (count, source)) in sourced.iter().take(MOST_LISTED).enumerate() {
            let separator = if index == 0 { ":" } else { "," };
            markup.text(&format!("{separator} {} from ", number(*count))).code(&source.name);
        }
        if sourced.len() > MOST_LISTED {
            markup.text(&format!(", and {}", plural(sourced.len() - MOST_LISTED, "more source")));
        }
        let (unsourced, _) = self.by_source[program.sources.len()];
        if unsourced > 0 && !sourced.is_empty() {
            markup.text(&format!(", {} with no source", number(unsourced)));
        }
    }
}

fn traits(predicate: &Predicate) -> String {
    let restricted = !predicate.restrictions.is_empty();
    let traits = [
        (!predicate.rules.is_empty()).then(|| plural(predicate.rules.len(), "clause")),
        predicate.recursive.then(|| "recursive".into()),
        (restricted && !predicate.may_insert).then(|| "no insertions".into()),
        (restricted && !predicate.may_retract && predicate.kind == Kind::Stored)
            .then(|| "no retractions".into()),
    ];
    traits.into_iter().flatten().map(|it: String| format!(", {it}")).collect()
}

/// The comments that end on the line above a statement, with no blank line or code among them.
fn comment_above(project: &Project, file: FileId, statement: Span) -> Option<String> {
    let (parse, lines) = (project.sources.parse(file)?, project.lines(file));
    let previous = parse.span_before(statement.start);
    let gap = Span { start: previous.map_or(0, |span| span.end), end: statement.start };
    let comments: Vec<_> = tokens(parse.text(), gap).collect();
    let mut below = lines.line_of(statement.start);
    let mut parts = Vec::new();
    for comment in comments.iter().rev() {
        let (first, last) = (lines.line_of(comment.span.start), lines.line_of(comment.span.end));
        if last + 1 < below || previous.is_some_and(|span| lines.line_of(span.end) == first) {
            break;
        }
        below = first;
        let inside = comment.text(parse.text()).trim_start_matches("/*").trim_end_matches("*/");
        let inside =
            inside.lines().rev().map(|line| line.trim().trim_start_matches(['%', '*']).trim());
        parts.extend(inside.filter(|line| !line.is_empty() && !line.starts_with("alp:")));
    }
    parts.reverse();
    (!parts.is_empty()).then(|| parts.join(" "))
}
