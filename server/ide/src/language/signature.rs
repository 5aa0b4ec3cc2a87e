//! Signature help: the predicate whose arguments are being typed.

use alp_syntax::{Argument, Role, TokenKind, Word};
use alp_theory::FileId;

use crate::Project;
use crate::wording::spelt;
use crate::words::cursor::Cursor;
use crate::words::vocabulary::vocabulary;

#[derive(Clone, Debug, PartialEq)]
pub struct SignatureHelp {
    /// One for each arity of the name.
    pub signatures: Vec<Signature>,
    pub active_signature: usize,
    pub active_parameter: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub label: String,
    /// The bytes of the label that each parameter takes.
    pub parameters: Vec<std::ops::Range<usize>>,
}

pub fn signature_help(
    project: &Project,
    facts: Option<&Project>,
    file: FileId,
    offset: u32,
) -> Option<SignatureHelp> {
    let cursor = Cursor::new(project.sources.parse(file)?, file, offset)?;
    let sentence = cursor.sentence();
    if sentence.words[0].token.kind == TokenKind::Directive {
        return None;
    }
    // Inside a plain compound term, the help is for the atom around it.
    let place = enclosing_places(&sentence.words).find(|it| {
        matches!(sentence.words[it.of].role, Role::Predicate(_)) || sentence.is_in_composer(it.of)
    })?;
    let name = sentence.name(place.of);
    let by_name = sentence.words[place.of].role == Role::Predicate(None);
    let mut known = vocabulary(project, facts, |it| it == name);
    known.retain(|it| !it.parameters.is_empty() && (it.has_columns || !by_name));
    let active_parameter = if by_name {
        let is_column = |&index: &usize| {
            sentence.words[index].role == Role::Column
                && sentence.words[index].parent == Some(place)
        };
        let column = spelt(&sentence.name((0..sentence.words.len()).rfind(is_column)?));
        let columns = &known.first()?.parameters;
        columns.iter().position(|it| *it == column).unwrap_or(columns.len())
    } else {
        place.position
    };
    let fitting = known.iter().position(|it| it.parameters.len() > active_parameter);
    let active_signature = fitting.or(known.len().checked_sub(1))?;
    let signatures = known.iter().map(|it| signature(&name, &it.parameters)).collect();
    Some(SignatureHelp { signatures, active_signature, active_parameter })
}

/// The places of the last word and of each bracket that is open there, innermost first.
fn enclosing_places(words: &[Word]) -> impl Iterator<Item = Argument> {
    let mut closed = 0;
    let open = words.iter().rev().filter(move |word| {
        let is_open = word.token.kind.opens() && closed == 0;
        closed += usize::from(word.token.kind.closes());
        closed -= usize::from(word.token.kind.opens() && !is_open);
        is_open
    });
    words.last().into_iter().chain(open).filter_map(|word| word.parent)
}

fn signature(name: &str, parameters: &[String]) -> Signature {
    let mut label = spelt(name);
    let mut ranges = Vec::new();
    for parameter in parameters {
        label += if ranges.is_empty() { "(" } else { ", " };
        ranges.push(label.len()..label.len() + parameter.len());
        label += parameter;
    }
    Signature { label: label + ")", parameters: ranges }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn help(text: &str) -> String {
        let it = Fixture::new(text);
        let Some(help) = signature_help(&it.project, Some(&it.facts), it.file, it.offset) else {
            return String::new();
        };
        let Signature { label, parameters } = &help.signatures[help.active_signature];
        let active =
            parameters.get(help.active_parameter).map_or("", |range| &label[range.clone()]);
        format!("{label} at {active}")
    }

    #[test]
    fn parameters_are_columns_or_the_users_variables() {
        assert_eq!(help("#relation f(code, gate).\n:- f(C, $0"), "f(code, gate) at gate");
        assert_eq!(help("#relation f(code, gate).\n:- f{gate: $0}."), "f(code, gate) at gate");
        assert_eq!(help("h(Who, f(1)) :- p(Who).\n:- h(g(a, [1, $0"), "h(Who, _) at Who");
        assert_eq!(help(":- fact(t(C, T)).\ndb(t(c1,$0"), "t(C, T) at T");
    }

    #[test]
    fn the_arity_follows_the_cursor() {
        assert_eq!(help("p(X) :- p(X, Y).\n?- p($0"), "p(X) at X");
        assert_eq!(help("p(X) :- p(X, Y).\n?- p(a, $0"), "p(X, Y) at Y");
        assert_eq!(help("p(X) :- p(X, Y).\n?- p(a) $0"), "");
    }
}
