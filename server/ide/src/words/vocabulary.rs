//! The predicates that a project knows, with the best names that it has for their arguments.

use std::collections::BTreeMap;

use alp_syntax::{Role, TokenKind};
use alp_theory::Kind;

use super::composed::{ComposedFact, composed_facts};
use super::sentence::Sentence;
use crate::Project;
use crate::wording::{indicator, spelt};

/// Suggestions look at so many statements and rows, which keeps them quick at any size.
pub(crate) const MOST_STATEMENTS: usize = 1_000;
pub(crate) const MOST_ROWS: usize = 200_000;

pub(crate) struct Known {
    pub(crate) name: String,
    /// `None` for a relation that stands only inside `db(…)` and its kin.
    pub(crate) kind: Option<Kind>,
    pub(crate) composed: bool,
    pub(crate) has_columns: bool,
    /// Its columns, or else the variables that a statement puts there, or else `_`.
    pub(crate) parameters: Vec<String>,
}

impl Known {
    pub(crate) fn indicator(&self) -> String {
        indicator(&self.name, self.parameters.len())
    }
}

/// In the order of name and arity.
pub(crate) fn vocabulary(
    project: &Project,
    facts: Option<&Project>,
    wanted: impl Fn(&str) -> bool,
) -> Vec<Known> {
    let mut all = Vocabulary::default();
    let program = &project.program;
    let written = program.predicate_ids().filter(|&id| !program.is_generated(id));
    let written = written.map(|id| program.predicate(id));
    for predicate in written.filter(|it| it.kind != Kind::Auxiliary && it.builtin.is_none()) {
        let name = program.values.name(predicate.name);
        if wanted(name) {
            let known = all.entry(name, predicate.arity);
            known.kind = Some(predicate.kind);
            if let Some(columns) = &predicate.columns {
                known.has_columns = true;
                known.parameters = columns.iter().map(|column| spelt(column)).collect();
            }
        }
    }
    if let Some(Project { program, .. }) = facts {
        let mut previous = None;
        for ComposedFact { name, arguments, .. } in composed_facts(program).take(MOST_ROWS) {
            let shape = Some((name, arguments.len()));
            if std::mem::replace(&mut previous, shape) != shape && wanted(program.values.name(name))
            {
                all.entry(program.values.name(name), arguments.len()).composed = true;
            }
        }
    }
    Sentence::all_but_facts(project).take(MOST_STATEMENTS).for_each(|it| all.learn(&it, &wanted));
    all.0.into_values().collect()
}

#[derive(Default)]
struct Vocabulary(BTreeMap<(String, usize), Known>);

impl Vocabulary {
    fn entry(&mut self, name: &str, arity: usize) -> &mut Known {
        self.0.entry((name.to_owned(), arity)).or_insert_with(|| Known {
            name: name.to_owned(),
            kind: None,
            composed: false,
            has_columns: false,
            parameters: vec!["_".to_owned(); arity],
        })
    }

    /// A half-typed atom has the wrong arity, so a statement without its period teaches nothing.
    fn learn(&mut self, sentence: &Sentence<'_>, wanted: impl Fn(&str) -> bool) {
        if sentence.words.last().is_none_or(|word| word.token.kind != TokenKind::Period) {
            return;
        }
        for (index, word) in sentence.words.iter().enumerate() {
            if let Role::Functor(arity) = word.role
                && sentence.is_in_composer(index)
                && wanted(&sentence.name(index))
            {
                self.entry(&sentence.name(index), arity).composed = true;
            } else if word.token.kind == TokenKind::Variable
                && let Some(parent) = word.parent
                && let Role::Predicate(Some(arity)) | Role::Functor(arity) =
                    sentence.words[parent.of].role
                && let Some(known) = self.0.get_mut(&(sentence.name(parent.of).into_owned(), arity))
                // A name that stood twice in a completion would make two arguments equal.
                && !known.parameters.iter().any(|taken| *taken == sentence.name(index))
                && let Some(parameter) = known.parameters.get_mut(parent.position)
                && parameter == "_"
            {
                *parameter = sentence.name(index).into_owned();
            }
        }
    }
}
