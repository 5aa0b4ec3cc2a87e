//! What a word names, and the search for every other word that names the same.

use alp_syntax::{Role, Span, TokenKind};
use alp_theory::{Composer, File, FileId, Kind, Location, Predicate};
use memchr::memmem::Finder;

use super::sentence::{Access, Sentence, spans_but_facts};
use super::variables;
use crate::Project;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entity {
    pub(crate) name: String,
    pub(crate) kind: EntityKind,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum EntityKind {
    /// One that stands inside `db(…)` anywhere is `composed`, and terms of its shape name it too.
    Predicate {
        arity: Option<usize>,
        composed: bool,
    },
    /// A constant, or the name of a compound term.
    Functor {
        arity: usize,
    },
    /// Its occurrences, which are all in one statement.
    Variable(Vec<Occurrence>),
    Column {
        relation: String,
    },
    Source,
    Label,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Occurrence {
    pub(crate) location: Location,
    pub(crate) access: Access,
    pub(crate) statement: Span,
}

impl Entity {
    pub(crate) fn at(project: &Project, file: FileId, offset: u32) -> Option<(Entity, Span)> {
        let (sentence, index) = Sentence::at(project, file, offset)?;
        Some((Entity::of(project, &sentence, index)?, sentence.words[index].token.span))
    }

    pub(crate) fn of(project: &Project, sentence: &Sentence<'_>, index: usize) -> Option<Entity> {
        let (word, name) = (sentence.words[index], sentence.name(index).into_owned());
        let composed =
            |arity| sentence.is_in_composer(index) || is_ever_composed(project, &name, arity);
        let kind = match word.role {
            _ if matches!(word.token.kind, TokenKind::UnclosedQuote | TokenKind::CurlyQuoted) => {
                return None;
            }
            Role::Predicate(arity) => {
                let arity = arity.or_else(|| Some(project.relation_with_columns(&name)?.arity));
                EntityKind::Predicate { arity, composed: arity.is_some_and(composed) }
            }
            Role::Functor(arity) if composed(arity) => {
                EntityKind::Predicate { arity: Some(arity), composed: true }
            }
            Role::Functor(arity) => EntityKind::Functor { arity },
            Role::Variable | Role::Binder => {
                let same = variables::same_variable(project, sentence, index);
                EntityKind::Variable(same.into_iter().map(|at| occurrence(sentence, at)).collect())
            }
            Role::Column => {
                EntityKind::Column { relation: sentence.name(word.parent?.of).into_owned() }
            }
            Role::Source => EntityKind::Source,
            Role::Label => EntityKind::Label,
            _ => return None,
        };
        Some(Entity { name, kind })
    }

    /// Every occurrence in the project, file by file. The search goes only as far as it is asked.
    pub(crate) fn occurrences<'a>(
        &'a self,
        project: &'a Project,
    ) -> impl Iterator<Item = Occurrence> {
        project.sources.texts().flat_map(|file| self.among(project, file, file.parse.spans_from(0)))
    }

    /// The same but for those in plain facts, of which there may be millions.
    pub(crate) fn outside_facts<'a>(
        &'a self,
        project: &'a Project,
    ) -> impl Iterator<Item = Occurrence> {
        let files = project.sources.texts();
        files.flat_map(|file| self.among(project, file, spans_but_facts(file.parse).into_iter()))
    }

    /// The occurrences in some statements of a file.
    pub(crate) fn among<'a>(
        &'a self,
        project: &'a Project,
        file: File<'a>,
        statements: impl Iterator<Item = Span>,
    ) -> impl Iterator<Item = Occurrence> {
        let arity_by_name = project.relation_with_columns(&self.name).map(|it| it.arity);
        mentioning(file, &self.name, statements).flat_map(move |sentence| match &self.kind {
            EntityKind::Variable(all) => {
                let here =
                    |it: &&Occurrence| (it.location.file, it.statement) == (file.id, sentence.span);
                all.iter().filter(here).copied().collect()
            }
            _ => (0..sentence.words.len())
                .filter(|&index| self.is_named_by(&sentence, index, arity_by_name))
                .map(|index| occurrence(&sentence, index))
                .collect::<Vec<_>>(),
        })
    }

    fn is_named_by(
        &self,
        sentence: &Sentence<'_>,
        index: usize,
        arity_by_name: Option<usize>,
    ) -> bool {
        let word = sentence.words[index];
        let same_kind = match (&self.kind, word.role) {
            (EntityKind::Predicate { arity, .. }, Role::Predicate(written)) => {
                written.or(arity_by_name).is_none_or(|written| Some(written) == *arity)
            }
            (EntityKind::Predicate { arity, composed }, Role::Functor(written)) => {
                *composed && *arity == Some(written)
            }
            (EntityKind::Functor { arity }, Role::Functor(written)) => *arity == written,
            (EntityKind::Column { relation }, Role::Column) => {
                word.parent.is_some_and(|parent| sentence.name(parent.of) == *relation)
            }
            (EntityKind::Source, Role::Source) | (EntityKind::Label, Role::Label) => true,
            _ => false,
        };
        same_kind && sentence.name(index) == self.name
    }
}

/// A predicate that the user wrote.
pub(crate) fn predicate<'a>(
    project: &'a Project,
    name: &str,
    arity: Option<usize>,
) -> Option<&'a Predicate> {
    let program = &project.program;
    let found = match arity {
        Some(arity) => program.predicate(program.find_predicate(name, arity)?),
        None => project.relation_with_columns(name)?,
    };
    (found.kind != Kind::Auxiliary).then_some(found)
}

fn is_ever_composed(project: &Project, name: &str, arity: usize) -> bool {
    let wraps = |sentence: Sentence<'_>| {
        (0..sentence.words.len()).any(|index| {
            sentence.words[index].role == Role::Functor(arity)
                && sentence.is_in_composer(index)
                && sentence.name(index) == name
        })
    };
    let mut files = project.sources.texts();
    files.any(|file| {
        let parse = file.parse;
        // The plain facts of other predicates wrap nothing, and nor do those of a wrapper's name.
        let may_wrap: Vec<bool> = (parse.signatures().iter())
            .map(|(wrapper, _)| Composer::NAMES.contains(&wrapper.as_str()) && wrapper != name)
            .collect();
        let facts = if may_wrap.contains(&true) { parse.facts() } else { &[] };
        let facts =
            facts.iter().filter(|fact| may_wrap[fact.signature as usize]).map(|fact| fact.span);
        mentioning(file, name, spans_but_facts(parse).into_iter().chain(facts)).any(wraps)
    })
}

/// The statements that may hold a name, found without reading the others' words.
fn mentioning<'a>(
    file: File<'a>,
    name: &'a str,
    statements: impl Iterator<Item = Span>,
) -> impl Iterator<Item = Sentence<'a>> {
    let (text, finder) = (file.parse.text(), Finder::new(name));
    // Escapes, doubled quotes and subscripts (0xE2 begins one) spell a name in other bytes.
    let has_quote = name.contains(['"', '\'']);
    let may_hold = move |span: &Span| {
        let bytes = &text.as_bytes()[span.range()];
        has_quote || finder.find(bytes).is_some() || memchr::memchr2(b'\\', 0xE2, bytes).is_some()
    };
    statements.filter(may_hold).map(move |span| Sentence::new(file.id, text, span))
}

fn occurrence(sentence: &Sentence<'_>, index: usize) -> Occurrence {
    Occurrence {
        location: sentence.location(index),
        access: sentence.access(index),
        statement: sentence.span,
    }
}
