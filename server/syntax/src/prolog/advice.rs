//! Better words for a syntax error that is good Prolog. A fix is offered only if it keeps the meaning.

use super::declares_abducibles;
use crate::token::TokenKind::*;
use crate::{Role, Span, SyntaxError, SyntaxFix, TextEdit, Word, line_ending, words};

/// What to say of a Prolog directive such as `:- use_module(library(lists)).`
pub struct Directive {
    pub advice: String,
    /// The program means the same without it.
    pub is_needless: bool,
}

/// `None` unless the statement is `:-` and then the name of a well-known directive.
pub fn directive(text: &str, statement: Span) -> Option<Directive> {
    let mut tokens = crate::tokens(text, statement).filter(|token| token.kind != Comment);
    tokens.next().filter(|token| token.kind == If)?;
    let name = tokens.next()?.text(text);
    let is_library = tokens.nth(1).is_some_and(|token| token.text(text) == "library");
    let (reason, is_needless) = match name {
        "dynamic" => ("a predicate may be without clauses, and no goal asserts any", true),
        "discontiguous" | "multifile" => ("the rules of a predicate may stand anywhere", true),
        "table" => ("loops over cyclic data are always detected", true),
        "module" => ("all the files of a program share their names", true),
        "set_prolog_flag" | "style_check" => ("it has no flags", true),
        "use_module" | "ensure_loaded" if is_library => {
            ("integer constraints, and list predicates such as `member/2`, are built in", true)
        }
        "use_module" | "ensure_loaded" | "consult" | "include" => {
            ("another file is read with `#include \"other.alp\".`", false)
        }
        "initialization" => ("a goal is run as a query, after `?-`", false),
        "op" => ("an operator's terms are written with its name first, as in `likes(a, b)`", false),
        _ => return None,
    };
    Some(Directive { advice: format!("ALP has no `:- {name}`: {reason}"), is_needless })
}

/// The error to show in place of `error`, which is the first of this broken statement.
pub(crate) fn advise(text: &str, statement: Span, error: &SyntaxError) -> Option<SyntaxError> {
    if let Some(Directive { advice, is_needless }) = directive(text, statement) {
        let error = SyntaxError::new(statement, advice);
        let removal = TextEdit { span: statement, text: String::new() };
        return Some(if is_needless { error.with_fix("Remove it", removal) } else { error });
    }
    let mut words = words(text, statement);
    words.retain(|word| word.token.kind != Comment);
    cut(text, &words, error)
        .or_else(|| declaration(text, &words))
        .or_else(|| classical_negation(text, &words))
}

fn cut(text: &str, words: &[Word], error: &SyntaxError) -> Option<SyntaxError> {
    let at = words.iter().position(|word| word.token.span == error.span)?;
    let ends_goal = |word: &Word| matches!(word.token.kind, Comma | Period | Or | CloseParen);
    let message = "ALP has no cut: every rule that applies is used, with all its answers. \
                   To keep a later rule from applying, add to it the negation of the goals before `!`";
    (words[at].token.text(text) == "!" && words.get(at + 1).is_none_or(ends_goal))
        .then(|| SyntaxError::new(error.span, message))
}

/// `abducibles p/1, q/2.`, `:- abducible p/1.`, or a list after a directive that takes one predicate.
fn declaration(text: &str, words: &[Word]) -> Option<SyntaxError> {
    let whole = words.first()?.token.span.cover(words.last()?.token.span);
    let (keyword, rest) = words[usize::from(words[0].token.kind == If)..].split_first()?;
    let ours = match keyword.token.text(text) {
        ours @ ("#abducible" | "#defined" | "#fixed" | "#no_insert" | "#no_retract") => ours,
        theirs if declares_abducibles(theirs) => "#abducible",
        _ => return None,
    };
    let mut statements = vec![];
    for item in rest.chunks(4) {
        let kinds: Vec<_> = item.iter().map(|word| word.token.kind).collect();
        let [Name | Quoted, Slash, Number, Comma | Period] = kinds[..] else { return None };
        let [name, arity] = [0, 2].map(|at| item[at].token.text(text));
        arity.parse::<u16>().ok()?;
        statements.push(format!("{ours} {name}/{arity}."));
    }
    let first = statements.first().filter(|_| rest[rest.len() - 1].token.kind == Period)?;
    let error =
        SyntaxError::new(whole, format!("declare each predicate by itself, as in `{first}`"));
    let edit = TextEdit { span: whole, text: statements.join(line_ending(text)) };
    Some(error.with_fix(format!("Write `{ours}` for each"), edit))
}

/// `-p(X)` becomes a predicate of its own that excludes `p(X)`, which is what it means.
fn classical_negation(text: &str, words: &[Word]) -> Option<SyntaxError> {
    let negations: Vec<(usize, usize)> =
        (0..words.len()).filter_map(|at| Some((at, negated_arity(words, at)?))).collect();
    let name = |at: usize| words[at + 1].token.text(text);
    let span = |at: usize| words[at].token.span.cover(words[at + 1].token.span);
    let mut edits = vec![];
    let mut denials: Vec<String> = vec![];
    for &(at, arity) in &negations {
        let variables: Vec<String> = (1..=arity).map(|index| format!("X{index}")).collect();
        let arguments =
            if arity == 0 { String::new() } else { format!("({})", variables.join(", ")) };
        let denial = format!(":- {0}{arguments}, neg_{0}{arguments}.", name(at));
        edits.push(TextEdit { span: span(at), text: format!("neg_{}", name(at)) });
        if !denials.contains(&denial) {
            denials.push(denial);
        }
    }
    let &(first, _) = negations.first()?;
    let message = format!(
        "ALP has no classical negation, and `not` only says that something is not known. \
         Make `-{0}` a predicate `neg_{0}`, with the denial `{1}`",
        name(first),
        denials[0]
    );
    let end = words[words.len() - 1].token.span.end;
    edits
        .push(TextEdit { span: Span { start: end, end }, text: format!(" {}", denials.join(" ")) });
    let title = format!("Write `neg_{}`, and deny that both hold", name(first));
    let fixes = vec![SyntaxFix { title, all_title: None, edits }];
    Some(SyntaxError { fixes, ..SyntaxError::new(span(first), message) })
}

/// Of the atom after a minus sign, where the two are a whole literal.
fn negated_arity(words: &[Word], at: usize) -> Option<usize> {
    let (sign, name) = (words[at], words.get(at + 1)?);
    let starts_literal = at == 0
        || words[at - 1].role == Role::Prefix
        || matches!(
            words[at - 1].token.kind,
            Comma | And | Or | Implies | Iff | If | Query | Colon | OpenParen
        );
    if sign.token.kind != Minus
        || sign.parent.is_some()
        || name.token.kind != Name
        || !starts_literal
    {
        return None;
    }
    let Role::Functor(arity) = name.role else { return None };
    let mut depth = 0;
    let after = words[at + 2..].iter().find(|word| {
        let is_outside = depth == 0 && word.token.kind != OpenParen;
        depth += i32::from(word.token.kind.opens()) - i32::from(word.token.kind.closes());
        is_outside
    })?;
    matches!(after.token.kind, Comma | And | Or | Implies | Iff | If | Period | CloseParen)
        .then_some(arity)
}
