//! Hover on a predicate or a variable.

use alp_syntax::ast::{FormulaKind, Statement, StatementKind};
use alp_syntax::{Role, Span, TokenKind, tokens};
use alp_theory::{FileId, Kind, Location, Mode, Predicate, Program, Shape};

use super::entity::{Entity, EntityKind, Occurrence, predicate, wrappers};
use super::navigation::outside_facts;
use super::sentence::{Access, Sentence};
use super::{spelt, variables};
use crate::wording::{number, plural, shorten};
use crate::{Markup, Project};

const MOST_LISTED: usize = 10;
const LONGEST_COMMENT: usize = 2_000;

/// The word at the cursor, and what there is to say of it.
pub fn hover(
    project: &Project,
    facts: Option<&Project>,
    file: FileId,
    offset: u32,
    markdown: bool,
) -> Option<(Span, String)> {
    let (sentence, index) = Sentence::at(project, file, offset)?;
    let word = sentence.words[index];
    let mut markup = Markup::new(markdown);
    match word.role {
        Role::Variable | Role::Binder => {
            let statement = project.sources.parse(file)?.statement_at(sentence.span.start);
            describe_variable(&mut markup, &sentence, index, statement.as_deref());
        }
        Role::Functor(0) if !sentence.is_wrapped(index) => return None,
        _ => {
            let entity = Entity::of(project, &sentence, index)?;
            let EntityKind::Predicate { arity, wrapped } = entity.kind else { return None };
            Subject { project, entity: &entity, arity, wrapped }.describe(&mut markup, facts);
        }
    }
    Some((word.token.span, markup.finish()))
}

/// `None` is a relation that stands only inside `db(…)` and its kin.
pub(super) fn kind_in_words(project: &Project, kind: Option<Kind>) -> &'static str {
    match (kind, project.program.mode) {
        (Some(Kind::Abducible), _) => "abducible predicate",
        (Some(Kind::Defined | Kind::Auxiliary), Mode::Database) => "view",
        (Some(Kind::Defined | Kind::Auxiliary), Mode::Theory) => "defined predicate",
        (Some(Kind::Stored) | None, _) => "stored relation",
    }
}

struct Subject<'a> {
    project: &'a Project,
    entity: &'a Entity,
    arity: Option<usize>,
    wrapped: bool,
}

impl Subject<'_> {
    fn describe(&self, markup: &mut Markup, facts: Option<&Project>) {
        let name = spelt(&self.entity.name);
        let found = predicate(&self.project.program, &self.entity.name, self.arity);
        let uses: Vec<Occurrence> = outside_facts(self.entity, self.project).take(1_000).collect();
        markup.code(&self.arity.map_or(name.clone(), |arity| format!("{name}/{arity}")));
        if name == "dom"
            && found.is_some_and(|it| it.arity == 1)
            && self.first_writing(&uses).is_none()
        {
            markup.text(": built in; holds for every constant in a fact");
        } else if found.is_some() || self.wrapped {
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
            self.count_facts(
                markup,
                &facts.program,
                found.is_none_or(|it| it.kind == Kind::Stored),
            );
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
            let own = |(name, _): &(String, usize)| self.wrapped || *name == self.entity.name;
            let own: Vec<bool> = file.parse.signatures().iter().map(own).collect();
            let facts = file.parse.facts().iter().filter(|fact| own[fact.signature as usize]);
            self.entity.among(self.project, file, facts.map(|fact| fact.span)).find(writes)
        });
        first_fact.or_else(|| uses.iter().copied().find(writes))
    }

    fn count_facts(&self, markup: &mut Markup, program: &Program, even_none: bool) {
        let mut tally = Tally { total: 0, by_source: vec![(0, 0); program.sources.len() + 1] };
        if let Some(own) = predicate(program, &self.entity.name, self.arity) {
            (0..own.facts.len() as u32).for_each(|row| tally.add(own, row));
        }
        let name = program.values.find_symbol(&self.entity.name);
        for wrapper in wrappers(program).filter(|_| self.wrapped) {
            for (row, values) in (0..).zip(wrapper.facts.rows()) {
                let (held, arity) = match program.values.shape(values[0]) {
                    Shape::Compound(held, arguments) => (held, arguments.len()),
                    Shape::Symbol(held) => (held, 0),
                    Shape::Number(_) => continue,
                };
                if (Some(held), Some(arity)) == (name, self.arity) {
                    tally.add(wrapper, row);
                }
            }
        }
        if tally.total > 0 || even_none {
            tally.write(markup, program);
        }
    }

    fn list_constraints(&self, markup: &mut Markup, uses: &[Occurrence]) {
        let places = uses.iter().map(|it| Location { span: it.statement, ..it.location });
        let places: rustc_hash::FxHashSet<Location> = places.collect();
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

fn describe_variable(
    markup: &mut Markup,
    sentence: &Sentence<'_>,
    index: usize,
    statement: Option<&Statement>,
) {
    let (token, name) = (sentence.words[index].token, sentence.name(index));
    markup.code(token.text(sentence.text)).text(": ");
    if token.kind == TokenKind::Wildcard {
        markup.text("any value; in a formula it is quantified existentially right around its atom");
        return;
    }
    let Some(statement) = statement else {
        markup.text("variable");
        return;
    };
    let in_head = matches!(&statement.kind, StatementKind::Rule { head, .. }
        if (0..sentence.words.len()).any(|at| sentence.words[at].token.span.end <= head.span.end && sentence.name(at) == name));
    let quantifier = variables::quantifier(statement, &name, token.span);
    markup.text(match (quantifier.map(|it| &it.kind), &statement.kind) {
        (Some(FormulaKind::Forall(..)), _) => "universal, by its quantifier",
        (Some(_), _) => "existential, by its quantifier",
        (None, StatementKind::Rule { .. }) if in_head => "universal over the rule",
        (None, StatementKind::Rule { .. }) => "existential in the body, as it is not in the head",
        (None, StatementKind::Query(_)) => "existential; an answer gives its value",
        (None, _) => "universal over the statement, as it has no quantifier",
    });
    if let Some(quantifier) = quantifier {
        markup.text(" in ").code(&one_line(&sentence.text[quantifier.span.range()]));
    }
    let binders = variables::binders(statement, &name, token.span);
    for (position, binder) in binders.iter().take(MOST_LISTED).enumerate() {
        if position == 0 {
            markup.paragraph().text("Bound by ")
        } else {
            markup.text(", ")
        };
        markup.code(&one_line(&sentence.text[binder.range()]));
    }
    if binders.is_empty() && statement.formula().is_some() {
        let rest = if in_head { "; the caller must." } else { "." };
        markup.paragraph().text("Nothing here binds it").text(rest);
    }
}

fn one_line(code: &str) -> String {
    shorten(&code.split_whitespace().take(100).collect::<Vec<_>>().join(" "), 100)
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    fn shown(text: &str) -> String {
        let it = Fixture::new(text);
        let found = hover(&it.project, Some(&it.facts), it.file, it.offset, false);
        found.map_or(String::new(), |(_, text)| text.replace("\n\n", " | "))
    }

    #[test]
    fn a_stored_relation() {
        let text =
            "% Not this.\n\n% Who teaches\n% what.\n#relation t(course, who). #no_insert t/2.
            t(c0, n0). #source a. t(c1, n1). t(c1, n1). #source b. t(c1, n1). $0t(c2, n2).
            one: t(C, A),\n t(C, B) -> A = B. :- other.";
        let expected = "t/2: stored relation, no insertions | Who teaches what. | Columns: course, who \
            | 3 facts: 2 from b, 1 from a, 1 with no source | Used by 1 constraint:\n\
            - one: t(C, A), t(C, B) -> A = B.";
        assert_eq!(shown(text), expected);
    }

    #[test]
    fn other_kinds_of_predicate() {
        assert_eq!(
            shown("q(a). % q\n/* Above. */\np(X) :- q(X). p(X) :- $0p(X)."),
            "p/1: view, 2 clauses, recursive | Above."
        );
        assert_eq!(shown("abducible($0p/1)."), "p/1: abducible predicate");
        assert_eq!(
            shown("abducible(insert/1).\n% Staff.\ndb(t(a)). db(u(a)). :- db($0t(b))."),
            "t/1: stored relation | Staff. | 1 fact | Used by 1 constraint:\n- :- db(t(b))."
        );
        assert_eq!(shown("?- $0dom(X)."), "dom/1: built in; holds for every constant in a fact");
        assert_eq!(shown("p($0a, f(b))."), "");
    }

    #[test]
    fn a_variable_has_a_quantifier_and_binders() {
        for (text, expected) in [
            (
                "p(X), not r(X), X > 1 -> q($0X).",
                "X: universal over the statement, as it has no quantifier | Bound by p(X)",
            ),
            ("p(Y) -> ∃Y q($0Y).", "Y: existential, by its quantifier in ∃Y q(Y) | Bound by q(Y)"),
            (
                "forall $0X: q(X) :- r.",
                "X: universal, by its quantifier in forall X: q(X) | Nothing here binds it.",
            ),
            (
                "h($0X) :- not q(X).",
                "X: universal over the rule | Nothing here binds it; the caller must.",
            ),
            (
                "h :- q(X), $0Y = X + 1.",
                "Y: existential in the body, as it is not in the head | Bound by Y = X + 1",
            ),
            ("h :- q($0X", "X: variable"),
        ] {
            assert_eq!(shown(text), expected);
        }
    }
}
