//! Follows a statement token by token, to find its period or the first token that cannot belong.
//!
//! tree-sitter's recovery can tell neither what was expected nor where a broken statement ends.
//! This builds nothing and knows no precedence; a property test holds it to the grammar.

use crate::Span;
use crate::ast::{Aggregate, Comparison};
use crate::limits::NESTING;
use crate::symbol::is_reserved;
use crate::token::TokenKind::*;
use crate::token::{Lexer, Token, TokenKind};

pub(super) struct Outline {
    /// The last token that belongs: the period, unless there is a fault.
    pub(super) last: Token,
    /// The token after `last`, and what is wrong with it.
    pub(super) fault: Option<(Token, Fault)>,
    /// The brackets that are open at the fault, outermost first.
    pub(super) open: Vec<Token>,
    pub(super) curly_quotes: Vec<Span>,
    /// Nothing but one atom or one directive was read.
    pub(super) simple: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Expected(&'static str),
    /// The statement is whole but for its period.
    NoPeriod,
    UnknownDirective,
    TooDeep,
}

/// Reads from `first` as if the text ended at `limit`.
pub(super) fn outline(lexer: &mut Lexer<'_>, first: Token, limit: u32) -> Outline {
    let outline =
        Outline { last: first, fault: None, open: vec![], curly_quotes: vec![], simple: true };
    let mut walk = Walk { lexer, next: first, limit, outline };
    let fault = walk.statement().err().map(|fault| (walk.next, fault));
    Outline { fault, ..walk.outline }
}

type Step<T = ()> = Result<T, Fault>;

/// What a stretch of tokens can be read as.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// `p`, `p(a)` or `#f(a)`, perhaps in brackets.
    Either,
    Term,
    Formula,
    List,
}

const COMPARISON: Fault = Fault::Expected("a comparison such as `=`");

struct Walk<'a, 'text> {
    lexer: &'a mut Lexer<'text>,
    next: Token,
    limit: u32,
    outline: Outline,
}

impl Walk<'_, '_> {
    fn statement(&mut self) -> Step {
        if self.next.kind == Directive {
            self.directive()?;
        } else {
            self.clause()?;
        }
        // Nothing past the period is read, so a whole statement does not depend on what follows.
        if self.next.kind != Period {
            return Err(Fault::NoPeriod);
        }
        self.outline.last = self.next;
        Ok(())
    }

    fn clause(&mut self) -> Step {
        let labelled = self.at_name() && self.lexer.after(self.next).kind == Colon;
        if labelled {
            self.bump();
            self.expect(Colon, "`:`")?;
        }
        self.outline.simple = !labelled && self.at_name();
        if !(self.eat(If) || !labelled && self.eat(Query)) {
            self.formula()?;
            if self.outline.simple && self.eat(At) {
                return self.term();
            } else if !self.eat(If) {
                return Ok(());
            }
        }
        self.outline.simple = false;
        self.formula()
    }

    fn directive(&mut self) -> Step {
        let rest: fn(&mut Self) -> Step = match self.next.text(self.lexer.text) {
            "#abducible" | "#defined" | "#fixed" | "#no_insert" | "#no_retract" => Self::predicate,
            "#prefer" => |walk| walk.name("a criterion such as `inclusion`"),
            "#source" => |walk| {
                walk.word("the name of a source")?;
                if walk.eat_word("trust") { walk.term() } else { Ok(()) }
            },
            "#include" => Self::path,
            "#relation" => |walk| {
                walk.name("the name of a relation")?;
                walk.bracketed_columns()
            },
            "#key" | "#unique" | "#required" => Self::key,
            "#references" => |walk| {
                walk.key()?;
                walk.expect(Implies, "`,` or `->`")?;
                walk.key()
            },
            "#type" => |walk| {
                walk.name("the name of a relation")?;
                walk.expect(Colon, "`:`")?;
                walk.separated(|walk| {
                    walk.word("the name of a column")?;
                    walk.word("a type such as `text` or `date`")
                })
            },
            "#fd" => |walk| {
                walk.key()?;
                walk.expect(Implies, "`,` or `->`")?;
                walk.columns()
            },
            "#load" => Self::load,
            _ => return Err(Fault::UnknownDirective),
        };
        self.bump();
        rest(self)
    }

    fn predicate(&mut self) -> Step {
        self.name("a predicate such as `p/2`")?;
        match self.next.kind {
            Slash => self.arity(),
            OpenParen => self.arguments(),
            OpenBrace => self.named_arguments(),
            _ => Ok(()),
        }
    }

    fn arity(&mut self) -> Step {
        self.bump();
        self.expect(Number, "the number of arguments")
    }

    fn key(&mut self) -> Step {
        self.name("the name of a relation")?;
        self.expect(Colon, "`:`")?;
        self.columns()
    }

    fn load(&mut self) -> Step {
        self.name("the name of a relation")?;
        if self.next.kind == OpenParen {
            self.bracketed_columns()?;
        }
        if !self.eat_word("from") {
            return Err(Fault::Expected("`from`"));
        }
        self.path()?;
        while self.eat_word("table") || self.eat_word("source") || self.eat_word("time") {
            self.word("a name")?;
        }
        if !self.eat_word("with") {
            return Ok(());
        }
        self.separated(|walk| {
            walk.name("the name of an option")?;
            if walk.next.kind != Compare(Comparison::Equal)
                || walk.next.text(walk.lexer.text) != "="
            {
                return Err(Fault::Expected("`=`"));
            }
            walk.bump();
            walk.term()
        })
    }

    fn path(&mut self) -> Step {
        if self.eat(CurlyQuoted) { Ok(()) } else { self.expect(Quoted, "a path in quotes") }
    }

    fn bracketed_columns(&mut self) -> Step {
        if self.next.kind != OpenParen {
            return Err(Fault::Expected("`(` and the names of the columns"));
        }
        self.bracketed(CloseParen, "`,` or `)`", Self::columns)
    }

    fn columns(&mut self) -> Step {
        self.separated(|walk| walk.word("the name of a column"))
    }

    fn formula(&mut self) -> Step {
        match self.formula_or_term()? {
            Shape::Either | Shape::Formula => Ok(()),
            Shape::Term | Shape::List => Err(COMPARISON),
        }
    }

    fn formula_or_term(&mut self) -> Step<Shape> {
        let mut alone = true;
        loop {
            alone &= !self.prefixes()?;
            let shape = self.literal()?;
            alone &= !matches!(self.next.kind, Comma | And | Or | Implies | Iff);
            if alone {
                return Ok(shape);
            }
            self.outline.simple = false;
            if matches!(shape, Shape::Term | Shape::List) {
                return Err(COMPARISON);
            } else if ![Comma, And, Or, Implies, Iff].into_iter().any(|kind| self.eat(kind)) {
                return Ok(Shape::Formula);
            }
        }
    }

    /// Reads negations and quantifiers, and tells whether there were any.
    fn prefixes(&mut self) -> Step<bool> {
        let start = self.next;
        loop {
            if self.eat(Quantifier) || self.eat_word("forall") || self.eat_word("exists") {
                self.separated(|walk| walk.expect(Variable, "a variable"))?;
                self.eat(Colon);
            } else if !(self.eat(Not) || self.eat_word("not")) {
                return Ok(self.next != start);
            }
        }
    }

    fn literal(&mut self) -> Step<Shape> {
        let shape = if self.next.kind == OpenParen {
            match self.bracketed(CloseParen, "`,` or `)`", Self::formula_or_term)? {
                Shape::List => Shape::Term,
                shape => shape,
            }
        } else if self.at_name() && self.lexer.after(self.next).kind == OpenBrace {
            self.bump();
            self.named_arguments()?;
            Shape::Formula
        } else {
            self.operand("a formula")?
        };
        if shape == Shape::Formula {
            return Ok(shape);
        }
        let shape = self.arithmetic(shape)?;
        if matches!(self.next.kind, Compare(_)) || self.at_word("is") {
            self.bump();
            self.term()?;
        } else if self.eat_word("in") {
            let first = self.operand("a range such as `1..8`, or a list")?;
            if self.arithmetic(first)? != Shape::List || self.next.kind == Range {
                self.expect(Range, "`..`")?;
                self.term()?;
            }
        } else {
            return Ok(shape);
        }
        self.outline.simple = false;
        Ok(Shape::Formula)
    }

    fn term(&mut self) -> Step {
        let first = self.operand("a term")?;
        self.arithmetic(first).map(drop)
    }

    fn arithmetic(&mut self, mut shape: Shape) -> Step<Shape> {
        while self.eat(Arithmetic) || self.eat(Minus) || self.eat(Slash) || self.eat_word("mod") {
            self.operand("a term")?;
            shape = Shape::Term;
        }
        Ok(shape)
    }

    fn operand(&mut self, wanted: &'static str) -> Step<Shape> {
        let mut negative = false;
        while self.eat(Minus) {
            negative = true;
        }
        let shape = match self.next.kind {
            Variable | Wildcard | Number => {
                self.bump();
                Shape::Term
            }
            OpenParen => self.bracketed(CloseParen, "`)`", Self::term).map(|()| Shape::Term)?,
            Function => self.call()?,
            OpenBracket => self.list().map(|()| Shape::List)?,
            _ => {
                self.name(if negative { "a term" } else { wanted })?;
                if self.next.kind == OpenParen {
                    self.arguments()?;
                }
                Shape::Either
            }
        };
        Ok(if negative { Shape::Term } else { shape })
    }

    fn arguments(&mut self) -> Step {
        self.bracketed(CloseParen, "`,` or `)`", |walk| walk.separated(Self::term_or_signature))
    }

    fn term_or_signature(&mut self) -> Step {
        if self.next.kind.is_name() && self.lexer.after(self.next).kind == Slash {
            self.bump();
            return self.arity();
        }
        self.term()
    }

    fn call(&mut self) -> Step<Shape> {
        let aggregate = Aggregate::from_name(self.next.text(self.lexer.text));
        self.bump();
        self.bracketed(CloseParen, "`,` or `)`", |walk| match aggregate {
            None => walk.separated(Self::term).map(|()| Shape::Either),
            Some(aggregate) => {
                if aggregate != Aggregate::Count {
                    walk.term()?;
                    walk.expect(Colon, "`:` and a formula, as in `#sum(X: p(X))`")?;
                }
                walk.formula().map(|()| Shape::Term)
            }
        })
    }

    fn named_arguments(&mut self) -> Step {
        self.bracketed(CloseBrace, "`,` or `}`", |walk| {
            walk.separated(|walk| {
                walk.word("the name of a column")?;
                walk.expect(Colon, "`:`")?;
                walk.term()
            })
        })
    }

    fn list(&mut self) -> Step {
        self.bracketed(CloseBracket, "`,` or `]`", |walk| {
            if walk.next.kind == CloseBracket {
                return Ok(());
            }
            walk.separated(Self::term_or_signature)?;
            if walk.eat(Bar) { walk.term() } else { Ok(()) }
        })
    }

    fn bracketed<T>(
        &mut self,
        closer: TokenKind,
        wanted: &'static str,
        inside: impl FnOnce(&mut Self) -> Step<T>,
    ) -> Step<T> {
        if self.outline.open.len() == NESTING {
            return Err(Fault::TooDeep);
        }
        self.outline.open.push(self.next);
        self.bump();
        let result = inside(self)?;
        self.expect(closer, wanted)?;
        self.outline.open.pop();
        Ok(result)
    }

    fn separated(&mut self, item: impl Fn(&mut Self) -> Step) -> Step {
        item(self)?;
        while self.eat(Comma) {
            item(self)?;
        }
        Ok(())
    }

    fn word(&mut self, wanted: &'static str) -> Step {
        if self.eat(Variable) { Ok(()) } else { self.name(wanted) }
    }

    fn name(&mut self, wanted: &'static str) -> Step {
        if self.eat(Quoted) || self.eat(CurlyQuoted) { Ok(()) } else { self.expect(Name, wanted) }
    }

    /// Whether the next token can name a predicate or a label.
    fn at_name(&self) -> bool {
        self.next.kind.is_name() && !is_reserved(self.next.text(self.lexer.text))
    }

    fn at_word(&self, word: &str) -> bool {
        self.next.kind == Name && self.next.text(self.lexer.text) == word
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word) && self.eat(Name)
    }

    fn expect(&mut self, kind: TokenKind, wanted: &'static str) -> Step {
        if self.eat(kind) { Ok(()) } else { Err(Fault::Expected(wanted)) }
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.next.kind == kind;
        if found {
            self.bump();
        }
        found
    }

    fn bump(&mut self) {
        if self.next.kind == CurlyQuoted {
            self.outline.curly_quotes.push(self.next.span);
        }
        self.outline.last = self.next;
        self.next = self.lexer.after(self.next);
        if self.next.span.start >= self.limit {
            self.next.kind = End;
        }
    }
}
