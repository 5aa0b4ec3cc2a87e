//! Hover on a predicate, a built-in or a variable.

use alp_syntax::{Role, Span};
use alp_theory::{FileId, Kind, Mode};

use super::predicate::Subject;
use super::{builtin, variable};
use crate::wording::shorten;
use crate::words::entity::{Entity, EntityKind};
use crate::words::sentence::Sentence;
use crate::{Markup, Project};

pub(super) const MOST_LISTED: usize = 10;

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
    if let Some(entry) = builtin::entry(project, &sentence, index) {
        builtin::describe(&mut markup, &entry);
        return Some((word.token.span, markup.finish()));
    }
    match word.role {
        Role::Variable | Role::Binder => {
            let statement = project.sources.parse(file)?.statement_at(sentence.span.start);
            variable::describe(&mut markup, &sentence, index, statement.as_deref());
        }
        Role::Functor(0) if !sentence.is_in_composer(index) => return None,
        _ => {
            let entity = Entity::of(project, &sentence, index)?;
            let EntityKind::Predicate { arity, composed } = entity.kind else { return None };
            Subject { project, entity: &entity, arity, composed }.describe(&mut markup, facts);
        }
    }
    Some((word.token.span, markup.finish()))
}

/// `None` is a relation that stands only inside `db(…)` and its kin.
pub(crate) fn kind_in_words(project: &Project, kind: Option<Kind>) -> &'static str {
    match (kind, project.program.mode) {
        (Some(Kind::Abducible), _) => "abducible predicate",
        (Some(Kind::Defined | Kind::Auxiliary), Mode::Database) => "view",
        (Some(Kind::Defined | Kind::Auxiliary), Mode::Theory) => "defined predicate",
        (Some(Kind::Stored) | None, _) => "stored relation",
    }
}

pub(super) fn one_line(code: &str) -> String {
    shorten(&code.split_whitespace().take(100).collect::<Vec<_>>().join(" "), 100)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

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
    fn a_built_in_is_described_unless_the_name_is_the_files_own() {
        assert_eq!(
            shown("p(a). :- p(X), #lo$0wer(X) = b."),
            "#lower(X): built-in function | X in lower case. | #lower('Zoë') = zoë"
        );
        for (text, start) in [
            (":- $0#sum(A: p(A)) > 3.", "#sum(X: Formula): aggregate | The sum of X"),
            (":- p(X), not $0#matches(X, a).", "#matches(X, Regex): built-in predicate"),
            ("?- $0member(X, [a]).", "member(X, List): built-in predicate"),
            ("member(a, b). ?- $0member(X, Y).", "member/2: stored relation"),
            (":- p(A, B), $0max(A, B) > 3.", "max(A, B): built-in function"),
            (
                "#relation t(a). $0#unique t: a.",
                "#unique relation: column, ...: directive | No two",
            ),
            (
                "#relation t(a). #unique $0t: a. #type t: a date. t(1).",
                "t/1: stored relation | Columns: a | 1 fact |",
            ),
        ] {
            assert!(shown(text).starts_with(start), "{text}: {}", shown(text));
        }
        assert_eq!(shown(":- p(A, B), q($0max(A, B)), max(A, B) > 3."), "");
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
