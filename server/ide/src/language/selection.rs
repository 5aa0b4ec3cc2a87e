//! Selection ranges: ever larger parts of the text around a cursor.

use alp_syntax::ast::{Formula, Statement, StatementKind, Term};
use alp_syntax::{Span, tokens};
use alp_theory::FileId;

use crate::Project;

/// From the smallest to the whole file, each within the next.
pub fn selection_ranges(project: &Project, file: FileId, offset: u32) -> Vec<Span> {
    let mut spans = vec![Span::new(0, project.text(file).len())];
    if let Some(parse) = project.sources.parse(file)
        && let Some(statement) = parse.span_before(offset + 1).filter(|span| span.touches(offset))
    {
        spans.push(statement);
        token_and_brackets(parse.text(), statement, offset, &mut spans);
        if let Some(statement) = parse.statement_at(offset) {
            statement_parts(&statement, &mut spans);
        }
    }
    spans.retain(|span| span.touches(offset));
    spans.sort_by_key(|span| span.range().len());
    let mut nested: Vec<Span> = Vec::new();
    for span in spans {
        if nested.last().is_none_or(|&inner| inner != span && span.cover(inner) == span) {
            nested.push(span);
        }
    }
    nested
}

/// These need no tree, so a broken statement has them too.
fn token_and_brackets(text: &str, statement: Span, offset: u32, spans: &mut Vec<Span>) {
    let mut open = Vec::new();
    for token in tokens(text, statement) {
        if token.kind.opens() {
            open.push(token.span);
        } else if token.kind.closes() {
            let inside = open
                .pop()
                .map(|opener| (opener, Span { start: opener.end, end: token.span.start }));
            if let Some((opener, inside)) = inside.filter(|(_, inside)| inside.touches(offset)) {
                spans.extend([inside, opener.cover(token.span)]);
            }
        } else if token.kind.ends_operand() {
            spans.push(token.span);
        }
    }
}

fn statement_parts(statement: &Statement, spans: &mut Vec<Span>) {
    if let StatementKind::Fact { atom, .. } | StatementKind::Rule { head: atom, .. } =
        &statement.kind
    {
        spans.push(atom.span);
        atom.terms().into_iter().for_each(|term| term_parts(term, spans));
    }
    statement.formula().into_iter().for_each(|formula| formula_parts(formula, spans));
}

fn formula_parts(formula: &Formula, spans: &mut Vec<Span>) {
    spans.push(formula.span);
    formula.parts().into_iter().for_each(|part| formula_parts(part, spans));
    formula.terms().into_iter().for_each(|term| term_parts(term, spans));
}

fn term_parts(term: &Term, spans: &mut Vec<Span>) {
    spans.push(term.span);
    term.parts().into_iter().for_each(|part| term_parts(part, spans));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn shown(text: &str) -> String {
        let it = Fixture::new(text);
        let spans = selection_ranges(&it.project, it.file, it.offset);
        spans.into_iter().map(|span| it.text(span)).collect::<Vec<_>>().join(" | ")
    }

    #[test]
    fn the_selection_follows_precedence() {
        let expected = "X | X + 1 | a, X + 1 | (a, X + 1) | p(a, X + 1) | p(a, X + 1), q \
            | p(a, X + 1), q -> r | p(a, X + 1), q -> r. | s. p(a, X + 1), q -> r.";
        assert_eq!(shown("s. p(a, $0X + 1), q -> r."), expected);
    }

    #[test]
    fn a_broken_statement_has_its_brackets() {
        assert_eq!(shown("h :- p(a$0, b),"), "a | a, b | (a, b) | h :- p(a, b),");
    }
}
