//! A file cut into statements.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::ast::Statement;
use crate::lower::lower;
use crate::reading::lineage::Lineage;
use crate::reading::reader::Reader;
use crate::reading::{edit, fact};
use crate::{Difference, LineIndex, Number, Span, TextEdit};

/// Everything that one version of a text says. Broken input gives a result and errors.
#[derive(Debug)]
pub struct Parse {
    pub(crate) text: String,
    pub(crate) lines: OnceLock<LineIndex>,
    pub(crate) lineage: Lineage,
    pub(crate) statements: Vec<Statement>,
    pub(crate) facts: Vec<PlainFact>,
    pub(crate) signatures: Vec<(String, usize)>,
    pub(crate) errors: Vec<SyntaxError>,
    pub(crate) broken: Vec<Broken>,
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
    pub fn new(text: impl Into<String>) -> Parse {
        let text = text.into();
        let read = Reader::new(&text).finish();
        Parse { text, ..read }
    }

    /// The same as `Parse::new(text)`, but reads only the statements that differ from this text's.
    pub fn edited(&self, text: impl Into<String>) -> Parse {
        let text = text.into();
        let bounds = Difference::whole(&self.text, &text);
        edit::reread(self, text, bounds)
    }

    /// The same, for a caller who knows that the texts agree outside `bounds`.
    pub fn edited_within(&self, text: String, bounds: Difference) -> Parse {
        edit::reread(self, text, bounds)
    }

    /// Where a later text differs from this one. It costs nothing if that was edited from this.
    pub fn difference(&self, later: &Parse) -> Difference {
        let known = self.lineage.difference(&later.lineage);
        known.unwrap_or_else(|| Difference::between(&self.text, &later.text))
    }

    /// Whether both texts are without errors and differ only in layout and comments.
    pub fn same_meaning(&self, other: &Parse) -> bool {
        self.errors.is_empty() && other.errors.is_empty() && edit::same_tokens(self, other)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Made on demand, and then carried over edits.
    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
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
    #[inline]
    pub fn visit_fact<'a>(&'a self, fact: PlainFact, visit: impl FnMut(FactPart<'a>, Span)) {
        fact::visit(&self.text, fact.span.start as usize, visit);
    }

    /// The well-formed statement at an offset, be it a plain fact or not.
    /// Between two statements that touch, it is the later one.
    pub fn statement_at(&self, offset: u32) -> Option<Cow<'_, Statement>> {
        let span =
            self.span_before(offset.saturating_add(1)).filter(|span| span.touches(offset))?;
        match self.statements.binary_search_by_key(&span, |statement| statement.span) {
            Ok(index) => Some(Cow::Borrowed(&self.statements[index])),
            Err(_) => {
                self.facts.binary_search_by_key(&span, |fact| fact.span).ok()?;
                lower(&self.text, span).ok().map(Cow::Owned)
            }
        }
    }

    /// The spans of the statements that have errors, in order.
    pub fn broken(&self) -> impl Iterator<Item = Span> {
        self.broken.iter().map(|broken| broken.span)
    }

    /// The spans of all statements that end at or after an offset, broken ones too, in order.
    /// Only comments and white space lie between them.
    pub fn spans_from(&self, offset: u32) -> impl Iterator<Item = Span> {
        fn from<T>(items: &[T], offset: u32, span: fn(&T) -> Span) -> impl Iterator<Item = Span> {
            items[items.partition_point(|item| span(item).end < offset)..].iter().map(span)
        }
        let facts = from(&self.facts, offset, |fact| fact.span);
        let statements = from(&self.statements, offset, |statement| statement.span);
        merge(facts, merge(statements, from(&self.broken, offset, |broken| broken.span)))
    }

    /// The span of the last statement that starts before an offset, broken or not.
    pub fn span_before(&self, offset: u32) -> Option<Span> {
        fn last<T>(items: &[T], offset: u32, span: fn(&T) -> Span) -> Option<Span> {
            items[..items.partition_point(|item| span(item).start < offset)].last().map(span)
        }
        last(&self.facts, offset, |fact| fact.span)
            .max(last(&self.statements, offset, |statement| statement.span))
            .max(last(&self.broken, offset, |broken| broken.span))
    }

    /// Whether the statement with this span has an error.
    pub fn is_broken(&self, statement: Span) -> bool {
        self.broken.binary_search_by_key(&statement, |broken| broken.span).is_ok()
    }

    pub(crate) fn empty() -> Parse {
        Parse {
            lineage: Lineage::new(),
            text: String::new(),
            lines: OnceLock::new(),
            statements: Vec::new(),
            facts: Vec::new(),
            signatures: Vec::new(),
            errors: Vec::new(),
            broken: Vec::new(),
        }
    }
}

/// A statement with an error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Broken {
    pub(crate) span: Span,
    /// How many bytes past the span were read to decide where it ends.
    pub(crate) lookahead: u32,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span, message: message.into(), fixes: Vec::new() }
    }

    pub(crate) fn with_fix(mut self, title: impl Into<String>, edit: TextEdit) -> SyntaxError {
        self.fixes.push(SyntaxFix { title: title.into(), all_title: None, edits: vec![edit] });
        self
    }
}

fn merge(
    left: impl Iterator<Item = Span>,
    right: impl Iterator<Item = Span>,
) -> impl Iterator<Item = Span> {
    let (mut left, mut right) = (left.peekable(), right.peekable());
    std::iter::from_fn(move || match (left.peek(), right.peek()) {
        (Some(first), Some(second)) if second < first => right.next(),
        (Some(_), _) => left.next(),
        (None, _) => right.next(),
    })
}
