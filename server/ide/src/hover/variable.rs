//! Hover on a variable: its quantifier, and what binds it.

use alp_syntax::ast::{FormulaKind, Statement, StatementKind};
use alp_syntax::{TokenKind, read_name, tokens};

use super::name::{MOST_LISTED, one_line};
use crate::Markup;
use crate::words::sentence::Sentence;
use crate::words::variables;

/// A broken statement has no tree, and so little can be said.
pub(super) fn describe(
    markup: &mut Markup,
    sentence: &Sentence<'_>,
    index: usize,
    statement: Option<&Statement>,
) {
    let (token, name) = (sentence.words[index].token, sentence.name(index));
    markup.code(token.text(sentence.text)).text(": ");
    if token.kind == TokenKind::Wildcard {
        markup.text("any value; in a formula it is quantified existentially right around its atom");
        return;
    }
    let Some(statement) = statement else {
        markup.text("variable");
        return;
    };
    let in_head = match &statement.kind {
        StatementKind::Rule { head, .. } => tokens(sentence.text, head.span)
            .any(|it| it.kind == TokenKind::Variable && read_name(it.text(sentence.text)) == name),
        _ => false,
    };
    let quantifier = variables::quantifier(statement, &name, token.span);
    markup.text(match (quantifier.map(|it| &it.kind), &statement.kind) {
        (Some(FormulaKind::Forall(..)), _) => "universal, by its quantifier",
        (Some(_), _) => "existential, by its quantifier",
        (None, StatementKind::Rule { .. }) if in_head => "universal over the rule",
        (None, StatementKind::Rule { .. }) => "existential in the body, as it is not in the head",
        (None, StatementKind::Query(_)) => "existential; an answer gives its value",
        (None, _) => "universal over the statement, as it has no quantifier",
    });
    if let Some(quantifier) = quantifier {
        markup.text(" in ").code(&one_line(&sentence.text[quantifier.span.range()]));
    }
    let binders = variables::binders(statement, &name, token.span);
    for (position, binder) in binders.iter().take(MOST_LISTED).enumerate() {
        if position == 0 {
            markup.paragraph().text("Bound by ")
        } else {
            markup.text(", ")
        };
        markup.code(&one_line(&sentence.text[binder.range()]));
    }
    if binders.is_empty() && statement.formula().is_some() {
        let rest = if in_head { "; the caller must." } else { "." };
        markup.paragraph().text("Nothing here binds it").text(rest);
    }
}
