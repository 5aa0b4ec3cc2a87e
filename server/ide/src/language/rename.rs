//! Rename. It refuses where the new name would change what the program means.

use alp_syntax::ast::StatementKind;
use alp_syntax::{Role, Span, TextEdit, TokenKind, read_name, tokens};
use alp_theory::{FileId, Origin, Predicate, Program};

use super::formatting::bounded;
use crate::Project;
use crate::wording::spelt;
use crate::words::entity::{Entity, EntityKind, predicate};
use crate::words::sentence::{Access, Sentence};

/// The name at the cursor, or why it cannot be renamed.
pub fn prepare_rename(
    project: &Project,
    facts: Option<&Project>,
    file: FileId,
    offset: u32,
) -> Result<Span, String> {
    target(project, facts, file, offset).map(|(_, span)| span)
}

/// The edits for each file, or why the name cannot be used.
pub fn rename(
    project: &Project,
    facts: Option<&Project>,
    file: FileId,
    offset: u32,
    new_name: &str,
) -> Result<Vec<(FileId, Vec<TextEdit>)>, String> {
    let (entity, _) = target(project, facts, file, offset)?;
    let text = spelling(&entity.kind, new_name.trim())?;
    let renamed = Entity { name: read_name(&text).into_owned(), kind: entity.kind.clone() };
    // A name has one set of columns, whatever its arity.
    let has_columns = |it: &Entity| match it.kind {
        EntityKind::Predicate { .. } => project.relation_with_columns(&it.name).is_some(),
        _ => false,
    };
    if renamed.name != entity.name
        && (is_taken(project, &renamed) || has_columns(&entity) && has_columns(&renamed))
    {
        return Err(format!("`{text}` is already in use"));
    }
    let edits = project.sources.texts().map(|file| {
        let found = entity.among(project, file, file.parse.spans_from(0));
        let edits = found.map(|it| TextEdit { span: it.location.span, text: text.clone() });
        (file.id, bounded(file.parse.text(), edits.collect()))
    });
    Ok(edits.filter(|(_, edits)| !edits.is_empty()).collect())
}

fn target(
    project: &Project,
    facts: Option<&Project>,
    file: FileId,
    offset: u32,
) -> Result<(Entity, Span), String> {
    let (entity, span) =
        Entity::at(project, file, offset).ok_or("there is no name here to rename")?;
    let name = spelt(&entity.name);
    let defines = || entity.occurrences(project).any(|it| it.access != Access::Uses);
    match (entity.name.as_str(), &entity.kind) {
        ("null", EntityKind::Functor { arity: 0 }) => Err("`null` is built in".into()),
        ("_", EntityKind::Variable(_)) => {
            Err("`_` has a quantifier of its own, so a name in its place may mean another thing"
                .into())
        }
        ("dom", EntityKind::Predicate { arity: Some(1), .. }) if !defines() => {
            Err("`dom/1` is built in".into())
        }
        (_, &EntityKind::Predicate { arity: Some(arity), .. })
            if predicate(project, &entity.name, Some(arity))
                .is_some_and(|it| it.builtin.is_some()) =>
        {
            Err(format!("`{name}/{arity}` is built in"))
        }
        _ if comes_from_data(project, facts, &entity) => {
            Err(format!("`{name}` also stands in a loaded file, which a rename does not change"))
        }
        _ => Ok((entity, span)),
    }
}

fn comes_from_data(project: &Project, facts: Option<&Project>, entity: &Entity) -> bool {
    let loads = project.sources.texts().flat_map(|file| file.parse.statements());
    let mut loads = loads.filter_map(|statement| match &statement.kind {
        StatementKind::Load(load) => Some(load),
        _ => None,
    });
    let program = facts.map(|facts| &facts.program);
    match &entity.kind {
        EntityKind::Column { relation } => loads.any(|load| load.relation.text == *relation),
        EntityKind::Functor { arity: 0 } => program.is_some_and(|program| {
            let constant = program.values.find_symbol(&entity.name).map(Into::into);
            loaded_rows(program).any(|(predicate, row)| {
                constant.is_some_and(|constant| predicate.facts.row(row).contains(&constant))
            })
        }),
        EntityKind::Source => {
            let by_column: Vec<&str> = loads
                .filter(|load| load.source.is_some())
                .map(|load| &*load.relation.text)
                .collect();
            program.is_some_and(|program| {
                let mut rows = loaded_rows(program).filter(|(predicate, _)| {
                    by_column.contains(&program.values.name(predicate.name))
                });
                rows.any(|(predicate, row)| {
                    let mut sources = predicate.facts.occurrences(row).filter_map(|it| it.source);
                    sources.any(|source| program.sources[source.index()].name == entity.name)
                })
            })
        }
        _ => false,
    }
}

fn loaded_rows(program: &Program) -> impl Iterator<Item = (&Predicate, u32)> {
    let loaded = program.loads.iter().filter_map(|load| Some(program.predicate(load.predicate?)));
    loaded
        .flat_map(|predicate| (0..predicate.facts.len() as u32).map(move |row| (predicate, row)))
        .filter(|(predicate, row)| {
            predicate.facts.occurrences(*row).any(|it| matches!(it.origin, Origin::Row { .. }))
        })
}

/// The typed name as a token of the right kind. Constants and sources are quoted if they must be.
fn spelling(kind: &EntityKind, typed: &str) -> Result<String, String> {
    let whole = Span::new(0, typed.len());
    let token = tokens(typed, whole).next().filter(|token| token.span == whole);
    match (kind, token.map(|token| token.kind)) {
        _ if typed.is_empty() => Err("the new name is empty".into()),
        (EntityKind::Variable(_), Some(TokenKind::Variable)) => Ok(typed.into()),
        (EntityKind::Variable(_), _) => Err(format!(
            "`{typed}` is not a variable, which is one word that starts with a capital"
        )),
        (_, Some(TokenKind::Name | TokenKind::Quoted)) => Ok(spelt(&read_name(typed))),
        (EntityKind::Source | EntityKind::Column { .. }, Some(TokenKind::Variable)) => {
            Ok(typed.into())
        }
        (EntityKind::Functor { arity: 0 } | EntityKind::Source, _) => Ok(spelt(typed)),
        _ => Err(format!("`{typed}` is not a name: start it in lower case, or put it in quotes")),
    }
}

fn is_taken(project: &Project, renamed: &Entity) -> bool {
    let name = renamed.name.as_str();
    match &renamed.kind {
        EntityKind::Variable(occurrences) => occurrences.first().is_some_and(|first| {
            let file = first.location.file;
            let sentence = Sentence::new(file, project.text(file), first.statement);
            (0..sentence.words.len()).any(|index| {
                matches!(sentence.words[index].role, Role::Variable | Role::Binder)
                    && sentence.name(index) == name
            })
        }),
        // Making two constants one is how a misspelling is mended.
        EntityKind::Functor { arity: 0 } => name == "null",
        EntityKind::Functor { arity: 1 } if name == "abs" => true,
        EntityKind::Predicate { arity: Some(0), .. } if matches!(name, "true" | "false" | "ic") => {
            true
        }
        EntityKind::Predicate { arity: Some(1), composed }
            if matches!(name, "abducible" | "defined" | "dom") || *composed && name == "abs" =>
        {
            true
        }
        EntityKind::Predicate { .. } | EntityKind::Functor { .. } => {
            renamed.occurrences(project).next().is_some()
        }
        _ => renamed.outside_facts(project).next().is_some(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn renamed(text: &str, new_name: &str) -> String {
        let it = Fixture::new(text);
        rename(&it.project, Some(&it.facts), it.file, it.offset, new_name)
            .map_or_else(|why| why, |edits| it.edited(edits))
    }

    #[test]
    fn every_kind_of_name() {
        for (text, new_name, expected) in [
            (
                "#include 'b'. db($0t(a)). % t\n%- b\n:- fact(t(_)).",
                "u",
                "#include 'b'. db(u(a)). % t\n%- b\n:- fact(u(_)).",
            ),
            ("p($0X) -> q(X), ∃X r(X).", "Y", "p(Y) -> q(Y), ∃X r(X)."),
            ("p($0ny). q('ny', ny(1)).", "New York", "p(\"New York\"). q(\"New York\", ny(1))."),
            ("#source $0a. a(a). #source a.", "Web", "#source Web. a(a). #source Web."),
            ("$0c: :- c.", "never", "never: :- c."),
            ("#relation f($0a). :- f{a: a}.", "b", "#relation f(b). :- f{b: a}."),
            ("$0p(a). :- p(X", "not", "\"not\"(a). :- \"not\"(X"),
        ] {
            assert_eq!(renamed(text, new_name), expected);
        }
    }

    #[test]
    fn a_change_of_meaning_is_refused() {
        let loaded = "also stands in a loaded file, which a rename does not change";
        let data = "#load p from 'p.csv' source s.\n%- p.csv\na,s\nx,web\n";
        for (text, new_name, why) in [
            ("$0p(a). q(b).", "q", "`q` is already in use"),
            ("$0p(a).", "abducible", "`abducible` is already in use"),
            ("p($0X) -> exists Y: q(X, Y).", "Y", "`Y` is already in use"),
            ("#source $0a. #source b.", "b", "`b` is already in use"),
            (
                "p($0X) -> q.",
                "x",
                "`x` is not a variable, which is one word that starts with a capital",
            ),
            ("$0p(a).", "P", "`P` is not a name: start it in lower case, or put it in quotes"),
            ("?- $0member(a, [a]).", "m", "`member/2` is built in"),
            (":- $0dom(_).", "d", "`dom/1` is built in"),
            (
                "p(X) -> q(X, $0_).",
                "Y",
                "`_` has a quantifier of its own, so a name in its place may mean another thing",
            ),
            ("p($0a).", "null", "`null` is already in use"),
            ("#relation $0f(a). #relation g(a, b).", "g", "`g` is already in use"),
            ("p(1$0).", "a", "there is no name here to rename"),
            (&format!(":- p($0x). {data}"), "y", &format!("`x` {loaded}")),
            (&format!("#key p: $0a. {data}"), "b", &format!("`a` {loaded}")),
            (&format!("#source $0web trust 1. {data}"), "b", &format!("`web` {loaded}")),
        ] {
            assert_eq!(renamed(text, new_name), why);
        }
    }
}
