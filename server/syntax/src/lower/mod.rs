//! Turns tree-sitter's tree of one statement into a [`Statement`].

mod directive;
mod formula;
mod term;

use std::cell::{Cell, RefCell};

use tree_sitter::{Node, Parser, Tree};

use crate::ast::{Arguments, Atom, Formula, FormulaKind, Name, Statement, StatementKind};
use crate::limits::NESTING;
use crate::split::too_deep;
use crate::symbol::{read_name, unquote};
use crate::{Span, SyntaxError, TextEdit, prolog};

/// Reads the one statement that fills a span.
pub(crate) fn lower(text: &str, span: Span) -> Lowered<Statement> {
    let source = &text[span.range()];
    let tree = syntax_tree(source);
    let root = tree.root_node();
    match children(root)[..] {
        [node] if !root.has_error() => {
            let lowering = Lowering { source, offset: span.start as usize, ..Lowering::default() };
            let statement = Statement { kind: lowering.statement(node)?, span };
            match lowering.first_signature.get() {
                Some(signature) if prolog::abducibles(&statement).is_none() => {
                    let message = "expected a term; `p/1` stands only in a declaration";
                    Err(SyntaxError::new(signature, message))
                }
                _ => Ok(statement),
            }
        }
        _ => Err(SyntaxError::new(span, "expected a statement, found characters that fit none")),
    }
}

pub(crate) fn syntax_tree(source: &str) -> Tree {
    thread_local! {
        static PARSER: RefCell<Parser> = {
            let mut parser = Parser::new();
            parser.set_language(&tree_sitter_alp::LANGUAGE.into()).expect("the versions match");
            RefCell::new(parser)
        };
    }
    PARSER.with_borrow_mut(|parser| parser.parse(source, None)).expect("nothing cancels a parse")
}

type Lowered<T> = Result<T, SyntaxError>;

#[derive(Default)]
struct Lowering<'a> {
    source: &'a str,
    /// Where `source` starts in the file.
    offset: usize,
    /// How many have been read so far.
    literals: Cell<usize>,
    variables: Cell<usize>,
    /// The first `p/2` that stands where a term would.
    first_signature: Cell<Option<Span>>,
}

/// How far down a node is, in the two measures that the limits bound.
#[derive(Clone, Copy, Default)]
struct Depth {
    levels: usize,
    /// The list elements on the way, since each is one level once a list is made of pairs.
    elements: usize,
}

impl Lowering<'_> {
    fn statement(&self, node: Node<'_>) -> Lowered<StatementKind> {
        match node.kind() {
            "fact" => self.fact(node),
            "query" => {
                Ok(StatementKind::Query(self.formula(field(node, "body"), Depth::default())?))
            }
            "rule" | "denial" | "constraint" => self.clause(node),
            _ => self.directive(node),
        }
    }

    fn fact(&self, node: Node<'_>) -> Lowered<StatementKind> {
        let (atom, time) = (field(node, "atom"), node.child_by_field_name("time"));
        if time.is_none()
            && let Some(declaration) = self.declaration(atom)?
        {
            return Ok(declaration);
        }
        let formula = self.formula(atom, Depth::default())?;
        match (formula.kind, time) {
            (FormulaKind::Atom(atom), time) => {
                let time = time.map(|time| self.term(time, Depth::default())).transpose()?;
                Ok(StatementKind::Fact { atom, time })
            }
            (_, Some(time)) => Err(self.error(time, "only a fact can have a timestamp")),
            (kind, None) => {
                Ok(StatementKind::Constraint { label: None, formula: Formula { kind, ..formula } })
            }
        }
    }

    fn clause(&self, node: Node<'_>) -> Lowered<StatementKind> {
        let label = node.child_by_field_name("label");
        let label = label.map(|label| self.name(field(label, "name"))).transpose()?;
        let part = |name| {
            node.child_by_field_name(name)
                .map(|part| self.formula(part, Depth::default()))
                .transpose()
        };
        Ok(match (part("head")?, part("body")?) {
            (Some(formula), None) => StatementKind::Constraint { label, formula },
            (None, Some(body)) => StatementKind::Denial { label, body },
            (Some(head), Some(body)) if denies(&head) => StatementKind::Denial { label, body },
            (Some(Formula { kind: FormulaKind::Atom(head), .. }), Some(body))
                if node.kind() == "rule" =>
            {
                StatementKind::Rule { head, body }
            }
            (Some(head), Some(body)) => {
                let span = self.span(field(node, "head")).cover(self.span(field(node, "body")));
                let kind = FormulaKind::Implies(Box::new(body), Box::new(head));
                StatementKind::Constraint { label, formula: Formula { kind, span } }
            }
            (None, None) => unreachable!("the grammar gives a clause a head or a body"),
        })
    }

    fn name(&self, node: Node<'_>) -> Lowered<Name> {
        let (spelling, span) = (self.text(node), self.span(node));
        if !spelling.starts_with(['"', '\'']) {
            return Ok(Name { text: read_name(spelling).into_owned(), span });
        }
        let text = unquote(spelling).map_err(|escape| {
            let start = span.start as usize;
            let message =
                r#"expected one of the escapes `\\`, `\"`, `\'`, `\n`, `\r`, `\t` and `\u{…}`"#;
            let doubled = TextEdit { span, text: spelling.replace('\\', "\\\\") };
            SyntaxError::new(Span::new(start + escape.start, start + escape.end), message)
                .with_fix("Double the backslashes", doubled)
        })?;
        Ok(Name { text: text.into_owned(), span })
    }

    fn names(&self, list: Node<'_>) -> Lowered<Vec<Name>> {
        children(list).into_iter().map(|name| self.name(name)).collect()
    }

    fn deeper(&self, node: Node<'_>, depth: Depth) -> Lowered<Depth> {
        if depth.levels > NESTING {
            let span = self.span(node);
            let first = self.text(node).chars().next().map_or(0, char::len_utf8);
            return Err(too_deep(Span { end: span.start + first as u32, ..span }));
        }
        Ok(Depth { levels: depth.levels + 1, ..depth })
    }

    fn count(&self, node: Node<'_>, count: &Cell<usize>, limit: usize, what: &str) -> Lowered<()> {
        if count.replace(count.get() + 1) < limit {
            return Ok(());
        }
        Err(self.error(node, format!("this statement is past the limit of {limit} {what}")))
    }

    fn error(&self, node: Node<'_>, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.span(node), message)
    }

    fn span(&self, node: Node<'_>) -> Span {
        Span::new(self.offset + node.start_byte(), self.offset + node.end_byte())
    }

    fn text(&self, node: Node<'_>) -> &str {
        &self.source[node.byte_range()]
    }
}

/// Whether a head is `false` or `ic`.
fn denies(head: &Formula) -> bool {
    match &head.kind {
        FormulaKind::Truth(truth) => !truth,
        FormulaKind::Atom(Atom { name, arguments: Arguments::Positional(arguments), .. }) => {
            name.text == "ic" && arguments.is_empty()
        }
        _ => false,
    }
}

fn field<'tree>(node: Node<'tree>, name: &str) -> Node<'tree> {
    node.child_by_field_name(name).expect("a tree without errors has every required field")
}

/// The named children, without comments.
fn children(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk()).filter(|child| !child.is_extra()).collect()
}

fn without_brackets(mut node: Node<'_>) -> Node<'_> {
    while matches!(node.kind(), "parenthesized_formula" | "parenthesized_term") {
        node = children(node)[0];
    }
    node
}
