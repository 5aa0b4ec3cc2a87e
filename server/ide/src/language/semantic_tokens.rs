//! Semantic tokens: what a grammar alone cannot tell about a name.

use alp_syntax::{Role, Span, TokenKind};
use alp_theory::{FileId, Kind};
use rustc_hash::FxHashMap;

use crate::Project;
use crate::words::entity::predicate;
use crate::words::sentence::{Access, Sentence, spans_but_facts};

/// Of the plain facts and of the other statements, each. An editor asks for the visible part anew.
const MOST_STATEMENTS: usize = 5_000;
const MOST_TOKENS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub span: Span,
    pub class: TokenClass,
    pub defines: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Stored,
    Defined,
    Abducible,
    Constant,
    Variable,
    Column,
    Source,
    Label,
}

/// The names in the statements that reach into a part of a file, in order.
pub fn semantic_tokens(project: &Project, file: FileId, part: Span) -> Vec<SemanticToken> {
    let Some(parse) = project.sources.parse(file) else { return vec![] };
    let facts = &parse.facts()[parse.facts().partition_point(|fact| fact.span.end <= part.start)..];
    let others = spans_but_facts(parse).into_iter().filter(|span| span.end > part.start);
    let mut spans: Vec<Span> = facts.iter().map(|fact| fact.span).take(MOST_STATEMENTS).collect();
    spans.extend(others.take(MOST_STATEMENTS));
    spans.retain(|span| span.start < part.end);
    spans.sort();

    let mut kinds = FxHashMap::default();
    let mut tokens = Vec::new();
    for sentence in spans.into_iter().map(|span| Sentence::new(file, parse.text(), span)) {
        for (index, word) in sentence.words.iter().enumerate() {
            let class = match word.role {
                Role::Predicate(arity) => {
                    let name = sentence.name(index);
                    let find = || predicate(project, &name, arity).map(|it| it.kind);
                    match *kinds.entry((name.clone(), arity)).or_insert_with(find) {
                        Some(Kind::Abducible) => TokenClass::Abducible,
                        Some(Kind::Defined) => TokenClass::Defined,
                        _ => TokenClass::Stored,
                    }
                }
                Role::Functor(_) if sentence.is_in_composer(index) => TokenClass::Stored,
                Role::Functor(0) if word.token.kind == TokenKind::Name => TokenClass::Constant,
                Role::Variable | Role::Binder => TokenClass::Variable,
                Role::Column => TokenClass::Column,
                Role::Source => TokenClass::Source,
                Role::Label => TokenClass::Label,
                _ => continue,
            };
            if tokens.len() < MOST_TOKENS {
                let defines = sentence.access(index) == Access::Defines;
                tokens.push(SemanticToken { span: word.token.span, class, defines });
            }
        }
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn shown(text: &str) -> String {
        let it = Fixture::new(text);
        let show = |token: SemanticToken| {
            format!(
                "{}:{:?}{}",
                it.text(token.span),
                token.class,
                if token.defines { "!" } else { "" }
            )
        };
        let tokens = semantic_tokens(&it.project, it.file, Span::new(0, text.len()));
        tokens.into_iter().map(show).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_three_kinds_of_predicate_differ() {
        assert_eq!(
            shown("#source s. p(a). v(X) :- p(X). c: :- v(1), p("),
            "s:Source! p:Stored a:Constant v:Defined! X:Variable p:Stored X:Variable c:Label! v:Defined p:Stored"
        );
        assert_eq!(
            shown("abducible(insert/1). db(t(1)). :- insert(_)."),
            "insert:Abducible! db:Defined t:Stored insert:Abducible _:Variable"
        );
    }

    #[test]
    fn a_large_file_is_bounded_and_any_part_can_be_had() {
        let it = Fixture::new(&format!("{}:- p.", "p.\n".repeat(20_000)));
        let count = |start| semantic_tokens(&it.project, it.file, Span::new(start, 70_000)).len();
        assert_eq!((count(0), count(59_970)), (MOST_STATEMENTS + 1, 11));
    }
}
