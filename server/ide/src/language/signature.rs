//! Signature help: the predicate, built-in or directive whose arguments are being typed.

use alp_syntax::ast::Aggregate;
use alp_syntax::{Argument, Role, TokenKind, Word};
use alp_theory::FileId;

use crate::Project;
use crate::wording::spelt;
use crate::words::builtins::Entry;
use crate::words::cursor::Cursor;
use crate::words::sentence::Sentence;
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
        return directive_help(&sentence);
    }
    let is_own = |name: &str| !vocabulary(project, facts, |it| it == name).is_empty();
    if let Some(help) = builtin_help(&sentence, is_own) {
        return Some(help);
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

fn directive_help(sentence: &Sentence<'_>) -> Option<SignatureHelp> {
    let entry = Entry::directive(sentence.spelling(0))?;
    let is_past_arrow = sentence.words.iter().any(|word| word.token.kind == TokenKind::Implies);
    let active = match sentence.words.last()?.role {
        Role::Predicate(_) => 0,
        Role::Keyword if entry.name == "#type" => 2,
        _ => 1,
    };
    Some(entry_help(&entry, active + 2 * usize::from(is_past_arrow)))
}

/// For the innermost built-in around the cursor, unless one of the file's own atoms is nearer.
fn builtin_help(sentence: &Sentence<'_>, is_own: impl Fn(&str) -> bool) -> Option<SignatureHelp> {
    let words = &sentence.words;
    let is_call = |&index: &usize| match words[index].role {
        Role::Predicate(_) => true,
        Role::Functor(_) if words[index].parent.is_some() => sentence.is_in_composer(index),
        _ => Entry::named(sentence.spelling(index)).is_some(),
    };
    let index = open_brackets(words).filter_map(|bracket| bracket.checked_sub(1)).find(is_call)?;
    let name = sentence.spelling(index);
    let entry = Entry::named(name).filter(|_| !is_own(name))?;
    let inside = &words[index + 1..];
    let active = if Aggregate::from_name(name).is_some() {
        let has_colon = inside.iter().any(|word| word.token.kind == TokenKind::Colon);
        usize::from(has_colon).min(entry.parameters.len() - 1)
    } else {
        let position = enclosing_places(words).find(|place| place.of == index)?.position;
        if entry.is_variadic { position.min(entry.parameters.len() - 1) } else { position }
    };
    Some(entry_help(&entry, active))
}

fn entry_help(entry: &Entry, active_parameter: usize) -> SignatureHelp {
    let mut end = entry.name.len();
    let place = |parameter: &&str| {
        let start = end + entry.usage[end..].find(parameter)?;
        end = start + parameter.len();
        Some(start..end)
    };
    let parameters = entry.parameters.iter().filter_map(place).collect();
    let signatures = vec![Signature { label: entry.usage.clone(), parameters }];
    SignatureHelp { signatures, active_signature: 0, active_parameter }
}

/// The indices of the brackets that are open at the last word, innermost first.
fn open_brackets(words: &[Word]) -> impl Iterator<Item = usize> {
    let mut closed = 0;
    (0..words.len()).rev().filter(move |&index| {
        let kind = words[index].token.kind;
        let is_open = kind.opens() && closed == 0;
        closed += usize::from(kind.closes());
        closed -= usize::from(kind.opens() && !is_open);
        is_open
    })
}

/// The places of the last word and of each bracket that is open there, innermost first.
fn enclosing_places(words: &[Word]) -> impl Iterator<Item = Argument> {
    let open = open_brackets(words).map(|index| &words[index]);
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
    fn built_ins_aggregates_and_directives() {
        for (text, expected) in [
            (":- p(#substring(X, $0", "#substring(X, From, Count) at From"),
            (":- X = #concat(a, #lower(B), c, $0", "#concat(X, Y, ...) at Y"),
            ("?- member(X, [a, $0", "member(X, List) at List"),
            ("#relation member(who, club).\n?- member(X, $0", "member(who, club) at club"),
            ("?- X is max(1, $0", "max(A, B) at B"),
            (":- T = #sum($0", "#sum(X: Formula) at X"),
            (":- T = #sum(A: p(A), $0", "#sum(X: Formula) at Formula"),
            ("#relation f(code, gate).\n:- #count(f(_, $0", "f(code, gate) at gate"),
            ("#type t: a date, b $0", "#type relation: column type, ... at type"),
            ("#required $0", "#required relation: column, ... at relation"),
            ("#unique t: a, $0", "#unique relation: column, ... at column"),
            (
                "#references t: a -> u: $0",
                "#references relation: column, ... -> target: key, ... at key",
            ),
        ] {
            assert_eq!(help(text), expected, "{text}");
        }
    }

    #[test]
    fn the_arity_follows_the_cursor() {
        assert_eq!(help("p(X) :- p(X, Y).\n?- p($0"), "p(X) at X");
        assert_eq!(help("p(X) :- p(X, Y).\n?- p(a, $0"), "p(X, Y) at Y");
        assert_eq!(help("p(X) :- p(X, Y).\n?- p(a) $0"), "");
    }
}
