//! One statement as words with roles, whether it is sound or broken.

use std::borrow::Cow;

use alp_syntax::{Parse, Role, Span, TokenKind, Word, read_name, words};
use alp_theory::{Composer, File, FileId, Location};

use crate::Project;

pub(crate) struct Sentence<'a> {
    pub(crate) file: FileId,
    pub(crate) text: &'a str,
    pub(crate) span: Span,
    pub(crate) words: Vec<Word>,
}

/// What a statement does with a name in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// A declaration, the head of a rule, a quantifier, a label or a `#source`.
    Defines,
    /// The predicate of a fact.
    States,
    Uses,
}

impl<'a> Sentence<'a> {
    pub(crate) fn new(file: FileId, text: &'a str, span: Span) -> Sentence<'a> {
        Sentence { file, text, span, words: words(text, span) }
    }

    /// The statement at a cursor, and the index of the name or variable that the cursor touches.
    pub(crate) fn at(
        project: &'a Project,
        file: FileId,
        offset: u32,
    ) -> Option<(Sentence<'a>, usize)> {
        let parse = project.sources.parse(file)?;
        let sentence = Sentence::new(file, parse.text(), parse.span_before(offset + 1)?);
        let index = sentence.words.iter().rposition(|word| {
            word.token.span.touches(offset)
                && !matches!(word.role, Role::Other | Role::Prefix | Role::Infix)
        })?;
        Some((sentence, index))
    }

    /// Every statement of the project but the plain facts, in order within each file.
    pub(crate) fn all_but_facts(project: &'a Project) -> impl Iterator<Item = Sentence<'a>> {
        project.sources.texts().flat_map(|File { id, parse }| {
            spans_but_facts(parse)
                .into_iter()
                .map(move |span| Sentence::new(id, parse.text(), span))
        })
    }

    pub(crate) fn spelling(&self, index: usize) -> &'a str {
        self.words[index].token.text(self.text)
    }

    pub(crate) fn name(&self, index: usize) -> Cow<'a, str> {
        read_name(self.spelling(index))
    }

    pub(crate) fn location(&self, index: usize) -> Location {
        Location { file: self.file, span: self.words[index].token.span }
    }

    /// Whether the word is the `teaches` of `db(teaches(C, T))`.
    pub(crate) fn is_in_composer(&self, index: usize) -> bool {
        matches!(self.words[index].role, Role::Functor(_))
            && self.words[index].parent.is_some_and(|parent| {
                parent.position == 0
                    && matches!(self.words[parent.of].role, Role::Predicate(_))
                    && Composer::NAMES.contains(&&*self.name(parent.of))
            })
    }

    pub(crate) fn access(&self, index: usize) -> Access {
        let word = self.words[index];
        let connective =
            || self.words.iter().find(|word| word.role == Role::Infix && word.parent.is_none());
        let heads =
            index == 0 || self.is_in_composer(index) && word.parent.is_some_and(|it| it.of == 0);
        match (word.role, self.spelling(0)) {
            (Role::Binder | Role::Label | Role::Source, _) => Access::Defines,
            (Role::Predicate(_) | Role::Column, "#relation" | "#load") => Access::Defines,
            (Role::Predicate(_), "#abducible" | "#defined" | "abducible" | "defined")
                if self.words[0].role == Role::Keyword =>
            {
                Access::Defines
            }
            (Role::Predicate(_) | Role::Functor(_), _) if heads => {
                match connective().map(|word| word.token.kind) {
                    None | Some(TokenKind::At) => Access::States,
                    Some(TokenKind::If) if index == 0 => Access::Defines,
                    _ => Access::Uses,
                }
            }
            _ => Access::Uses,
        }
    }
}

pub(crate) fn spans_but_facts(parse: &Parse) -> Vec<Span> {
    let sound = parse.statements().iter().map(|statement| statement.span);
    let mut spans: Vec<Span> = sound.chain(parse.broken()).collect();
    spans.sort();
    spans
}
