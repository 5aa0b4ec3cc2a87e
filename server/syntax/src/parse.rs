//! A file cut into statements.

use std::borrow::Cow;
use std::sync::Arc;

use crate::ast::Statement;
use crate::{Number, Span, TextEdit};

/// Everything that one version of a text says. Broken input gives a result and errors.
#[derive(Debug)]
pub struct Parse {
    text: Arc<str>,
    statements: Vec<Statement>,
    facts: Vec<PlainFact>,
    signatures: Vec<(String, usize)>,
    errors: Vec<SyntaxError>,
}

/// A ground fact that the scanner read, with no syntax tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlainFact {
    /// From the name to the period.
    pub span: Span,
    /// An index into [`Parse::signatures`].
    pub signature: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant<'a> {
    Symbol(Cow<'a, str>),
    Number(Number),
}

/// A piece of a plain fact. Arguments come in postfix order, and the timestamp last.
#[derive(Clone, Debug, PartialEq)]
pub enum FactPart<'a> {
    Constant(Constant<'a>),
    /// Builds a term of this name from the last so many terms.
    Compound(Cow<'a, str>, usize),
    Time(Constant<'a>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub fixes: Vec<SyntaxFix>,
}

/// A fix for one error. Fixes that share `all_title` may be applied together under that title.
#[derive(Clone, Debug, PartialEq)]
pub struct SyntaxFix {
    pub title: String,
    pub all_title: Option<&'static str>,
    pub edits: Vec<TextEdit>,
}

impl Parse {
    pub fn new(_text: impl Into<Arc<str>>) -> Parse {
        todo!()
    }

    /// The same as `Parse::new(text)`, but reads only the statements that differ from this text's.
    pub fn edited(&self, text: impl Into<Arc<str>>) -> Parse {
        Parse::new(text)
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// Every well-formed statement that is not a plain fact, in order.
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    /// The plain facts, in order.
    pub fn facts(&self) -> &[PlainFact] {
        &self.facts
    }

    /// The distinct names and arities of the plain facts.
    pub fn signatures(&self) -> &[(String, usize)] {
        &self.signatures
    }

    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// Visits the arguments and the timestamp of a plain fact, each with its span.
    /// The span of a compound term is that of its name.
    pub fn visit_fact<'a>(&'a self, _fact: PlainFact, _visit: impl FnMut(FactPart<'a>, Span)) {
        todo!()
    }

    /// The well-formed statement at an offset, be it a plain fact or not.
    pub fn statement_at(&self, _offset: u32) -> Option<Cow<'_, Statement>> {
        todo!()
    }
}
