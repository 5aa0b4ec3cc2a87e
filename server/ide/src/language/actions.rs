//! Code actions that rewrite text and keep its meaning: the denial form, and the notation.

use alp_syntax::ast::{Statement, StatementKind};
use alp_syntax::{Parse, Span, TextEdit, TokenKind, line_ending, to_ascii, to_unicode, tokens};
use alp_theory::{FileId, Fix, Location, Severity};

use super::formatting::bounded;
use crate::Project;
use crate::wording::spelt;

/// Actions are asked for at every move of the cursor, so their work has a bound.
const MOST_STATEMENTS: usize = 5_000;

type Switch = fn(&str, Span) -> Vec<TextEdit>;

pub fn actions(project: &Project, file: FileId, selection: Span) -> Vec<Fix> {
    let Some(parse) = project.sources.parse(file) else { return vec![] };
    let mut actions = Vec::new();
    let mut offer = |title: String, edits| actions.push(Fix { title, file, edits });
    let statement = parse.statement_at(selection.start);
    if let Some(edit) = statement.and_then(|statement| denial_form(project, file, &statement)) {
        offer("Replace by its denial form".into(), vec![edit]);
    }
    let selected =
        || parse.spans_from(selection.start).take_while(|span| span.start <= selection.end);
    for (notation, switch) in [("ASCII", to_ascii as Switch), ("Unicode", to_unicode)] {
        let Some(edits) = switched(parse, selected(), switch) else { continue };
        // Of a plain fact, only a subscript can change.
        let text = parse.text();
        let facts = if text.is_ascii() { &[] } else { parse.facts() };
        let facts =
            facts.iter().map(|fact| fact.span).filter(|span| !text[span.range()].is_ascii());
        let everywhere =
            switched(parse, parse.statements().iter().map(|it| it.span).chain(facts), switch);
        let everywhere = everywhere.filter(|everywhere| *everywhere != edits);
        offer(format!("Switch to {notation}"), edits);
        if let Some(edits) = everywhere {
            offer(format!("Switch the whole file to {notation}"), edits);
        }
    }
    actions
}

/// `None` if nothing would change, or if the statements are too many.
fn switched(
    parse: &Parse,
    statements: impl Iterator<Item = Span>,
    switch: Switch,
) -> Option<Vec<TextEdit>> {
    let mut spans: Vec<Span> = statements.take(MOST_STATEMENTS + 1).collect();
    if spans.len() > MOST_STATEMENTS {
        return None;
    }
    spans.sort();
    let sound = spans.into_iter().filter(|&span| !parse.is_broken(span));
    let edits: Vec<TextEdit> = sound.flat_map(|span| switch(parse.text(), span)).collect();
    (!edits.is_empty()).then(|| bounded(parse.text(), edits))
}

fn denial_form(project: &Project, file: FileId, statement: &Statement) -> Option<TextEdit> {
    let (program, text, span) = (&project.program, project.text(file), statement.span);
    let id = project.constraint_at(Location { file, span })?;
    let faulty = program.diagnostics.iter().any(|it| {
        it.severity == Severity::Error
            && it.location.file == file
            && span.touches(it.location.span.start)
    });
    let notation = project.notation_of(id);
    let mut lines = program.denial_form(id, notation);
    let is_one_already = matches!(statement.kind, StatementKind::Denial { .. }) && lines.len() == 1;
    if faulty || is_one_already {
        return None;
    }
    if let Some(label) = &program.constraints[id.index()].label {
        let taken =
            |name: &String| program.constraints.iter().any(|it| it.label.as_ref() == Some(name));
        let numbered = (2..).map(|number| format!("{label}_{number}")).filter(|name| !taken(name));
        let denials = lines.iter_mut().filter(|line| line.starts_with(notation.pick(":-", "←")));
        for (line, name) in denials.zip([label.clone()].into_iter().chain(numbered)) {
            *line = format!("{}: {line}", spelt(&name));
        }
    }
    let comments = tokens(text, span).filter(|token| token.kind == TokenKind::Comment);
    let lines: Vec<&str> =
        comments.map(|it| it.text(text)).chain(lines.iter().map(String::as_str)).collect();
    Some(TextEdit { span, text: lines.join(line_ending(text)) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn applied(text: &str, title: &str) -> Option<String> {
        let it = Fixture::new(text);
        let all = actions(&it.project, it.file, Span { start: it.offset, end: it.offset });
        let fix = all.into_iter().find(|fix| fix.title == title)?;
        let result = it.edited(vec![(fix.file, fix.edits)]);
        assert_eq!(Parse::new(&*result).errors(), []);
        Some(result)
    }

    #[test]
    fn a_constraint_becomes_its_denials() {
        let denials = |text| applied(text, "Replace by its denial form");
        assert_eq!(denials("a. p(X) $0→ q(X). b.").unwrap(), "a. ← p(X) ∧ ¬q(X). b.");
        assert_eq!(
            denials("c: $0p(X) -> % why\r\n q(X), r(X).").unwrap(),
            "% why\r\nc: :- p(X), not q(X).\r\nc_2: :- p(X), not r(X)."
        );
        assert_eq!(denials(":- $0p(X), not q(X)."), None);
        assert_eq!(denials("h(X) :- $0p(X)."), None);
        assert_eq!(denials("#key $0unknown: a."), None);
    }

    #[test]
    fn notation_switches_here_or_everywhere() {
        let text = "p(n₁). $0← p(X) ∧ ¬q(X). a → b.";
        assert_eq!(applied(text, "Switch to ASCII").unwrap(), "p(n₁). :- p(X), not q(X). a → b.");
        let ascii = applied(text, "Switch the whole file to ASCII").unwrap();
        assert_eq!(ascii, "p(n1). :- p(X), not q(X). a -> b.");
        assert_eq!(applied(text, "Switch to Unicode"), None);
        assert_eq!(applied("$0a -> b.", "Switch to Unicode").unwrap(), "a → b.");
    }
}
