//! Hover on a built-in, an aggregate or a directive about columns.

use alp_syntax::{Role, TokenKind};
use alp_theory::{Builtin, Literal};

use crate::words::builtins::Entry;
use crate::words::sentence::Sentence;
use crate::{Markup, Project};

/// `None` also where the name is the file's own.
pub(super) fn entry(project: &Project, sentence: &Sentence<'_>, index: usize) -> Option<Entry> {
    let (word, name, program) = (sentence.words[index], sentence.name(index), &project.program);
    match (word.token.kind, word.role) {
        (TokenKind::Function, _) => Entry::named(sentence.spelling(index)),
        (TokenKind::Directive, _) => Entry::directive(sentence.spelling(index)),
        (_, Role::Predicate(Some(arity))) => {
            program.predicate(program.find_predicate(&name, arity)?).builtin.map(Entry::builtin)
        }
        // `max(A, B)` is a call only where it is evaluated, and then it has an atom of its own.
        (_, Role::Functor(arity)) => {
            let function = Builtin::function(&name, arity)?;
            let is_call = |literal: &Literal| {
                let at = literal.location;
                (at.file, at.span.start) == (sentence.file, word.token.span.start)
                    && literal.atom().and_then(|it| program.predicate(it.predicate).builtin)
                        == Some(function)
            };
            let rules = program.predicates.iter().flat_map(|it| &it.rules).map(|it| &it.clause);
            let denials = program.denials.iter().map(|it| &it.clause);
            let clauses = rules.chain(denials).chain(program.queries.iter().map(|it| &it.clause));
            clauses.flat_map(|it| &it.body).any(is_call).then(|| Entry::builtin(function))
        }
        _ => None,
    }
}

pub(super) fn describe(markup: &mut Markup, entry: &Entry) {
    markup.code(&entry.usage).text(": ").text(entry.kind).paragraph();
    for (index, part) in entry.documentation.split('`').enumerate() {
        if index % 2 == 0 {
            markup.text(part);
        } else {
            markup.code(part);
        }
    }
    markup.block(entry.example);
}
