//! Completion.

mod builtins;
mod constants;
mod directives;
#[cfg(test)]
mod tests;

use alp_syntax::{Argument, Role, Span, TokenKind, read_name};
use alp_theory::FileId;

use super::matches_typed;
use crate::hover::name::kind_in_words;
use crate::wording::spelt;
use crate::words::cursor::{Cursor, follows_operand};
use crate::words::sentence::Sentence;
use crate::words::vocabulary::{Known, MOST_STATEMENTS, vocabulary};

use crate::Project;

const MOST_ITEMS: usize = 200;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Completions {
    /// The text that an item replaces.
    pub span: Span,
    /// The most fitting first.
    pub items: Vec<Completion>,
    /// More would match, so the list should be asked for again as the word grows.
    pub cut_short: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Completion {
    pub text: String,
    pub kind: CompletionKind,
    pub detail: String,
    /// Placeholders for the arguments that follow the text in brackets.
    pub arguments: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Predicate,
    Constant,
    Variable,
    Column,
    Source,
    Keyword,
    File,
    Folder,
}

pub fn complete(
    project: &Project,
    facts: Option<&Project>,
    file: FileId,
    offset: u32,
) -> Completions {
    let cursor = project.sources.parse(file).and_then(|parse| Cursor::new(parse, file, offset));
    let Some(cursor) = cursor else { return Completions::default() };
    let sentence = cursor.sentence();
    let typed = &project.text(file)[cursor.typed.start as usize..offset as usize];
    let mut completer = Completer {
        project,
        facts,
        cursor: &cursor,
        sentence: &sentence,
        typed,
        list: Completions { span: cursor.typed, ..Completions::default() },
    };
    completer.fill();
    completer.list
}

struct Completer<'a> {
    project: &'a Project,
    facts: Option<&'a Project>,
    cursor: &'a Cursor,
    sentence: &'a Sentence<'a>,
    typed: &'a str,
    list: Completions,
}

impl<'a> Completer<'a> {
    fn fill(&mut self) {
        let words = &self.sentence.words;
        let last = words.len() - 1;
        // These characters open the list within a path, and elsewhere begin no word.
        let before = &self.text()[..self.cursor.typed.start as usize];
        if self.typed.is_empty() && before.ends_with(['"', '/']) {
            return;
        }
        if last == 0 {
            self.directives();
        }
        match words[last].role {
            // Someone who types digits wants that number, and not a name or another number like it.
            _ if self.typed.starts_with(|c: char| c.is_ascii_digit()) => {}
            role @ (Role::Predicate(_) | Role::Functor(_))
                if self.typed.starts_with('#')
                    && words[0].token.kind != TokenKind::Directive
                    && !follows_operand(words) =>
            {
                self.builtins(matches!(role, Role::Predicate(_)));
            }
            _ if self.typed.starts_with('#') => {}
            _ if last > 0 && words[0].token.kind == TokenKind::Directive => {
                self.within_directive(words[last])
            }
            Role::Column => self.columns(words[last].parent),
            _ if follows_operand(words) => self.keywords(&["in", "is", "mod"]),
            _ if last > 0
                && matches!(self.sentence.spelling(last - 1), "forall" | "exists" | "∀" | "∃") =>
            {
                self.variables()
            }
            Role::Predicate(_)
                if words[0].role == Role::Keyword && last == 2 && self.declares() =>
            {
                self.indicators()
            }
            Role::Predicate(_) => {
                self.predicates(|known| known.kind.is_some());
                self.variables();
                self.keywords(&["not", "forall", "exists", "true", "false"]);
                if last == 0 {
                    self.keywords(&["abducible", "defined"]);
                }
                self.builtins(true);
            }
            _ if self.sentence.is_in_composer(last) => {
                self.predicates(|known| known.composed);
                self.variables();
                self.constants(last);
            }
            _ => {
                self.variables();
                self.constants(last);
                // In a fact's own arguments, a word is a constant.
                if words.iter().any(|word| word.role == Role::Infix) {
                    self.builtins(false);
                }
            }
        }
    }

    fn declares(&self) -> bool {
        matches!(self.sentence.spelling(0), "abducible" | "defined")
    }

    /// Whether a bracket follows the word that is being typed.
    fn has_arguments(&self) -> bool {
        let rest = &self.text()[self.cursor.typed.end as usize..];
        rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_').starts_with(['(', '{'])
    }

    fn predicates(&mut self, wanted: impl Fn(&Known) -> bool) {
        let has_arguments = self.has_arguments();
        for known in self.known().iter().filter(|known| wanted(known)) {
            let detail =
                format!("{}, {}", known.indicator(), kind_in_words(self.project, known.kind));
            if let Some(item) = self.offer(spelt(&known.name), CompletionKind::Predicate, detail)
                && !has_arguments
            {
                item.arguments = known.parameters.iter().map(|name| as_variable(name)).collect();
            }
        }
    }

    /// Predicates in the form `p/2`.
    fn indicators(&mut self) {
        for known in self.known().iter().filter(|known| known.kind.is_some()) {
            let detail = kind_in_words(self.project, known.kind);
            self.offer(known.indicator(), CompletionKind::Predicate, detail);
        }
    }

    fn known(&self) -> Vec<Known> {
        vocabulary(self.project, self.facts, |name| self.fits(name))
    }

    /// Those that suggestions are drawn from: not the plain facts, nor the one being typed.
    fn other_statements(&self) -> impl Iterator<Item = Sentence<'a>> + use<'a> {
        let typing = (self.sentence.file, self.cursor.statement);
        let statements = Sentence::all_but_facts(self.project).take(MOST_STATEMENTS);
        statements.filter(move |sentence| (sentence.file, sentence.span) != typing)
    }

    fn variables(&mut self) {
        let whole = Sentence::new(self.sentence.file, self.text(), self.cursor.statement);
        let others = whole.words.iter().filter(|word| {
            word.token.kind == TokenKind::Variable
                && word.token.span.start != self.cursor.typed.start
        });
        let names: Vec<String> =
            others.map(|word| word.token.text(whole.text).to_owned()).collect();
        for name in names {
            self.offer(name, CompletionKind::Variable, "");
        }
    }

    /// The columns of the relation that the statement has not named yet.
    fn columns(&mut self, place: Option<Argument>) {
        let Some(place) = place else { return };
        let (sentence, relation) = (self.sentence, self.sentence.name(place.of));
        let predicate = self.project.relation_with_columns(&relation);
        let is_named = |column: &str| {
            sentence.words[..sentence.words.len() - 1].iter().any(|word| {
                word.role == Role::Column
                    && word.parent.is_some_and(|parent| parent.of == place.of)
                    && read_name(word.token.text(sentence.text)) == column
            })
        };
        let columns = predicate.and_then(|predicate| predicate.columns.as_ref());
        for column in columns.into_iter().flatten().filter(|column| !is_named(column)) {
            self.offer(spelt(column), CompletionKind::Column, format!("column of {relation}"));
        }
    }

    fn keywords(&mut self, keywords: &[&str]) {
        let typed = self.typed;
        for &keyword in keywords.iter().filter(|keyword| keyword.starts_with(typed)) {
            self.offer(keyword, CompletionKind::Keyword, "");
        }
    }

    /// Adds an item if it fits what is typed, is new, and has room.
    fn offer(
        &mut self,
        text: impl Into<String>,
        kind: CompletionKind,
        detail: impl Into<String>,
    ) -> Option<&mut Completion> {
        let item = Completion { text: text.into(), kind, detail: detail.into(), arguments: vec![] };
        let same = |other: &Completion| other.text == item.text && other.detail == item.detail;
        if self.list.cut_short || !self.fits(&item.text) || self.list.items.iter().any(same) {
            return None;
        } else if self.list.items.len() == MOST_ITEMS {
            self.list.cut_short = true;
            return None;
        }
        self.list.items.push(item);
        self.list.items.last_mut()
    }

    fn fits(&self, name: &str) -> bool {
        matches_typed(name, self.typed.trim_start_matches(['"', '\'']))
    }

    fn text(&self) -> &str {
        self.project.text(self.sentence.file)
    }
}

/// `sched_dep` as `SchedDep`; `_` where no variable can be made of it.
fn as_variable(parameter: &str) -> String {
    let capitalise = |part: &str| {
        let mut characters = part.chars();
        characters
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(characters)
            .collect::<String>()
    };
    let name: String = parameter.split('_').map(capitalise).collect();
    if name.starts_with(char::is_uppercase) { name } else { "_".into() }
}
