//! What each token of a statement is for. It needs no tree, so it works on half-typed text too.

use crate::ast::Aggregate;
use crate::prolog::declares_abducibles;
use crate::symbol::is_reserved;
use crate::token::TokenKind::*;
use crate::{Span, Token, read_name, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub token: Token,
    pub role: Role,
    pub parent: Option<Argument>,
}

/// The place of a word among the arguments or columns of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Argument {
    /// The index of the name among the statement's words.
    pub of: usize,
    pub position: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The arity is unknown where columns go by name, and in `abducible_predicate(p)`.
    Predicate(Option<usize>),
    /// The name of a term, and its arity: 0 for a constant.
    Functor(usize),
    Variable,
    /// A variable right after its quantifier.
    Binder,
    Label,
    Column,
    Source,
    Criterion,
    Path,
    Table,
    Option,
    /// A directive, a word within one, a built-in such as `#lower`, or `abducible`, `defined`, `ic`, `true`, `false` or `abs`.
    Keyword,
    /// A negation, a quantifier or a sign.
    Prefix,
    /// A connective, or an operator between two terms.
    Infix,
    /// Punctuation, numbers and comments.
    Other,
}

/// The words of the statement in a span.
pub fn words(text: &str, statement: Span) -> Vec<Word> {
    let word = |token| Word { token, role: Role::Other, parent: None };
    let words = tokens(text, statement).map(word).collect();
    let mut reading =
        Reading { text, words, frames: vec![], previous: None, atom: None, in_term: false };
    let directive = reading.words.first().filter(|word| word.token.kind == Directive);
    match directive.map(|word| word.token.text(text)) {
        Some(directive) => reading.directive(directive),
        None => reading.clause(),
    }
    reading.words
}

struct Reading<'a> {
    text: &'a str,
    words: Vec<Word>,
    frames: Vec<Frame>,
    /// The last word that is not a comment.
    previous: Option<usize>,
    /// The name that is a predicate unless an operator follows its arguments.
    atom: Option<usize>,
    /// The current literal has shown itself to be a comparison.
    in_term: bool,
}

/// An open bracket.
#[derive(Default)]
struct Frame {
    place: Option<Argument>,
    holds_terms: bool,
    by_name: bool,
    /// It is an aggregate's, and its value is still being read.
    before_colon: bool,
    is_aggregate: bool,
}

impl Reading<'_> {
    fn clause(&mut self) {
        self.read_from(0);
        for word in &mut self.words {
            if word.role == Role::Functor(1) && read_name(word.token.text(self.text)) == "abs" {
                word.role = Role::Keyword;
            }
        }
        let first = usize::from(self.words.first().is_some_and(|word| word.token.kind == If));
        let Some(keyword) = self.words.get(first) else { return };
        let name = read_name(keyword.token.text(self.text));
        let declares = keyword.role == Role::Predicate(Some(1))
            && (declares_abducibles(&name) || first == 0 && name == "defined")
            && self.words[first..].iter().all(|word| word.role != Role::Infix);
        if !declares {
            return;
        }
        self.words[first].role = Role::Keyword;
        for index in first + 1..self.words.len() {
            let word = self.words[index];
            if word.token.kind.is_name() && word.parent.is_none_or(|parent| parent.of == first) {
                self.words[index].parent = None;
                self.declare(index);
                if self.words[index].role == Role::Predicate(Some(0))
                    && self.next(index).is_some_and(|next| self.words[next].token.kind != Slash)
                    && name != "defined"
                {
                    self.words[index].role = Role::Predicate(None);
                }
            }
        }
    }

    fn directive(&mut self, directive: &str) {
        self.words[0].role = Role::Keyword;
        let Some(first) = self.next(0) else { return };
        let role = match directive {
            "#prefer" => Role::Criterion,
            "#source" => Role::Source,
            "#include" => Role::Path,
            "#relation" | "#key" | "#fd" | "#load" | "#unique" | "#required" | "#references"
            | "#type" => Role::Predicate(None),
            _ => {
                self.read_from(first);
                return self.declare(first);
            }
        };
        let mut expected = Some(role);
        let (mut relation, mut position) = (first, 0);
        for index in first..self.words.len() {
            let (token, word) = (self.words[index].token, &mut self.words[index]);
            match (token.kind, expected) {
                (Name | Quoted | CurlyQuoted | UnclosedQuote | Variable, Some(role)) => {
                    word.role = role;
                    if role == Role::Column {
                        word.parent = Some(Argument { of: relation, position });
                        position += 1;
                    } else if role == Role::Predicate(None) {
                        (relation, position) = (index, 0);
                    }
                    expected = None;
                }
                (Name | Quoted | Variable, None) if directive == "#type" => {
                    word.role = Role::Keyword
                }
                (Name, None) => {
                    word.role = Role::Keyword;
                    expected = match token.text(self.text) {
                        "from" => Some(Role::Path),
                        "table" => Some(Role::Table),
                        "source" | "time" => Some(Role::Column),
                        "with" | "trust" => return self.options(index),
                        _ => None,
                    };
                }
                (OpenParen | Colon | Comma, _) => expected = Some(Role::Column),
                (Implies, _) if directive == "#references" => {
                    (word.role, expected) = (Role::Infix, Some(Role::Predicate(None)));
                }
                (Implies, _) => (word.role, expected) = (Role::Infix, Some(Role::Column)),
                (CloseParen, _) if self.words[first].role == Role::Predicate(None) => {
                    self.words[first].role = Role::Predicate(Some(position));
                    expected = None;
                }
                _ => {}
            }
        }
    }

    /// What follows `with` or `trust`.
    fn options(&mut self, keyword: usize) {
        self.read_from(keyword + 1);
        let mut option = None;
        let mut depth = 0;
        let mut starts = self.words[keyword].token.text(self.text) == "with";
        for (index, word) in self.words.iter_mut().enumerate().skip(keyword + 1) {
            let kind = word.token.kind;
            depth += i32::from(kind.opens()) - i32::from(kind.closes());
            if kind == Comma && depth == 0 {
                (word.role, starts) = (Role::Other, true);
            } else if kind.is_name() && word.role != Role::Infix {
                word.role = if starts { Role::Option } else { Role::Keyword };
                word.parent = option.filter(|_| !starts).map(|of| Argument { of, position: 0 });
                option = if starts { Some(index) } else { option };
                starts = false;
            }
        }
    }

    /// Marks the name in `p/2` or `p(_, _)`.
    fn declare(&mut self, name: usize) {
        let (Role::Functor(arity) | Role::Predicate(Some(arity))) = self.words[name].role else {
            return;
        };
        let slash = self.next(name).filter(|&next| self.words[next].token.kind == Slash);
        let written = |slash| self.words[self.next(slash)?].token.text(self.text).parse().ok();
        self.words[name].role = Role::Predicate(slash.map_or(Some(arity), written));
    }

    fn read_from(&mut self, start: usize) {
        for index in start..self.words.len() {
            if self.words[index].token.kind != Comment {
                self.words[index].parent = self.frames.last().and_then(|frame| frame.place);
                self.words[index].role = self.role(index);
                self.previous = Some(index);
            }
        }
    }

    fn role(&mut self, index: usize) -> Role {
        let token = self.words[index].token;
        let previous = self.previous.map(|previous| self.words[previous]);
        let after_operand = previous.is_some_and(|word| {
            word.token.kind.ends_operand()
                && !matches!(word.role, Role::Prefix | Role::Infix | Role::Binder)
        });
        let by_name = self.frames.last().is_some_and(|frame| frame.by_name)
            && previous.is_some_and(|word| matches!(word.token.kind, OpenBrace | Comma));
        match token.kind {
            Name | Quoted | CurlyQuoted | UnclosedQuote | Variable if by_name => Role::Column,
            Name if after_operand && matches!(token.text(self.text), "in" | "is" | "mod") => {
                self.operator()
            }
            Name | Quoted | CurlyQuoted | UnclosedQuote => self.name(index),
            Variable if self.binds(index) => Role::Binder,
            Variable | Wildcard => Role::Variable,
            Minus if !after_operand => {
                self.operator();
                Role::Prefix
            }
            Compare(_) | Arithmetic | Minus => self.operator(),
            // After a name, it stands in `p/2`.
            Slash if previous.is_some_and(|word| !word.token.kind.is_name()) => self.operator(),
            Function => Role::Keyword,
            Colon if self.frames.last().is_some_and(|frame| frame.before_colon) => {
                self.frames.last_mut().into_iter().for_each(|frame| frame.before_colon = false);
                self.in_term = false;
                Role::Other
            }
            At => {
                self.in_term = true;
                Role::Infix
            }
            Not | Quantifier => Role::Prefix,
            Comma if self.holds_terms() => {
                self.next_argument();
                Role::Other
            }
            Comma if previous.is_some_and(|word| word.role == Role::Binder) => Role::Other,
            Comma | And | Or | Implies | Iff | If | Query => {
                (self.atom, self.in_term) = (None, false);
                Role::Infix
            }
            OpenParen | OpenBracket | OpenBrace => {
                self.open(token, after_operand);
                Role::Other
            }
            CloseParen | CloseBracket | CloseBrace => {
                if self.frames.pop().is_some_and(|frame| frame.is_aggregate) {
                    (self.atom, self.in_term) = (None, true);
                }
                Role::Other
            }
            _ => Role::Other,
        }
    }

    fn name(&mut self, index: usize) -> Role {
        let spelling = self.words[index].token.text(self.text);
        let next = self.next(index).map(|next| self.words[next].token.kind);
        if self.in_term || self.holds_terms() {
            return Role::Functor(0);
        } else if is_reserved(spelling) && self.words[0].token.kind != Directive {
            return Role::Prefix;
        } else if index == 0 && next == Some(Colon) {
            return Role::Label;
        }
        self.atom = Some(index);
        let heads = self.previous.is_none_or(|previous| self.words[previous].token.kind == Colon);
        match (&*read_name(spelling), next) {
            (_, Some(OpenBrace)) => Role::Predicate(None),
            (_, Some(OpenParen | Slash)) => Role::Predicate(Some(0)),
            ("true" | "false", _) => Role::Keyword,
            ("ic", Some(If)) if heads => Role::Keyword,
            _ => Role::Predicate(Some(0)),
        }
    }

    /// An operator on terms shows that what stood before it was a term.
    fn operator(&mut self) -> Role {
        if !self.holds_terms() {
            self.in_term = true;
            if let Some(atom) = self.atom.take() {
                let role = &mut self.words[atom].role;
                *role =
                    Role::Functor(if let Role::Predicate(Some(arity)) = *role { arity } else { 0 });
            }
        }
        Role::Infix
    }

    fn binds(&self, index: usize) -> bool {
        let mut before = self.words[..index].iter().rev().filter(|word| word.token.kind != Comment);
        match before.next() {
            Some(word) if word.token.kind == Comma => {
                before.next().is_some_and(|word| word.role == Role::Binder)
            }
            Some(word) => {
                word.role == Role::Prefix
                    && matches!(word.token.text(self.text), "forall" | "exists" | "∀" | "∃")
            }
            None => false,
        }
    }

    fn open(&mut self, bracket: Token, after_operand: bool) {
        let previous = self.previous.map(|at| self.words[at].token);
        if let Some(aggregate) = previous.and_then(|it| Aggregate::from_name(it.text(self.text))) {
            let before_colon = aggregate != Aggregate::Count;
            (self.atom, self.in_term) = (None, before_colon);
            let frame = Frame { before_colon, is_aggregate: true, ..Frame::default() };
            return self.frames.push(frame);
        }
        let is_named =
            previous.is_some_and(|it| it.kind == Function || after_operand && it.kind.is_name());
        let owner = self.previous.filter(|_| is_named && bracket.kind != OpenBracket);
        let holds_terms =
            owner.is_some() || bracket.kind != OpenParen || self.in_term || self.holds_terms();
        let place = owner.map(|of| Argument { of, position: 0 });
        let by_name = bracket.kind == OpenBrace;
        self.frames.push(Frame { place, holds_terms, by_name, ..Frame::default() });
        self.count_arguments();
    }

    fn next_argument(&mut self) {
        if let Some(Frame { place: Some(place), .. }) = self.frames.last_mut() {
            place.position += 1;
        }
        self.count_arguments();
    }

    fn count_arguments(&mut self) {
        if let Some(Frame { place: Some(place), .. }) = self.frames.last()
            && let Role::Predicate(Some(arity)) | Role::Functor(arity) =
                &mut self.words[place.of].role
        {
            *arity = place.position + 1;
        }
    }

    fn holds_terms(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.holds_terms)
    }

    fn next(&self, index: usize) -> Option<usize> {
        (index + 1..self.words.len()).find(|&next| self.words[next].token.kind != Comment)
    }
}
