//! Lowers formulas.

use tree_sitter::Node;

use super::{Depth, Lowered, Lowering, children, field, without_brackets};
use crate::ast::{Arguments, Atom, Comparison, Formula, FormulaKind, TermKind};
use crate::limits::LITERALS;
use crate::{Span, Token, TokenKind, tokens};

impl Lowering<'_> {
    pub(super) fn formula(&self, node: Node<'_>, depth: Depth) -> Lowered<Formula> {
        let node = without_brackets(node);
        let depth = self.deeper(node, depth)?;
        if matches!(node.kind(), "atom" | "call" | "comparison" | "membership") {
            self.count(node, &self.literals, LITERALS, "atoms and comparisons")?;
        }
        let part = |name| self.formula(field(node, name), depth).map(Box::new);
        let kind = match node.kind() {
            "atom" => self.atom(node, depth)?,
            "call" => self.call(node, depth, FormulaKind::Call)?,
            "comparison" => self.comparison(node, depth)?,
            "membership" => self.membership(node, depth)?,
            "negation" => FormulaKind::Not(part("operand")?),
            "conjunction" => FormulaKind::And(self.chain(node, depth)?),
            "disjunction" => FormulaKind::Or(self.chain(node, depth)?),
            "implication" => FormulaKind::Implies(part("left")?, part("right")?),
            "equivalence" => FormulaKind::Iff(part("left")?, part("right")?),
            _ => {
                let variables = self.names(field(node, "variables"))?;
                match field(node, "quantifier").kind() {
                    "forall" | "∀" => FormulaKind::Forall(variables, part("body")?),
                    _ => FormulaKind::Exists(variables, part("body")?),
                }
            }
        };
        Ok(Formula { kind, span: self.span(node) })
    }

    /// A chain leans left in the tree and may be long, so its spine is walked in a loop.
    fn chain(&self, node: Node<'_>, depth: Depth) -> Lowered<Vec<Formula>> {
        let mut operands = Vec::new();
        let mut spine = node;
        while spine.kind_id() == node.kind_id() {
            operands.push(field(spine, "right"));
            spine = field(spine, "left");
        }
        operands.push(spine);
        operands.into_iter().rev().map(|operand| self.formula(operand, depth)).collect()
    }

    fn atom(&self, node: Node<'_>, depth: Depth) -> Lowered<FormulaKind> {
        let name = self.name(field(node, "name"))?;
        let named =
            |pair| Ok((self.name(field(pair, "column"))?, self.term(field(pair, "value"), depth)?));
        let arguments = match node.child_by_field_name("arguments") {
            None if name.text == "true" => return Ok(FormulaKind::Truth(true)),
            None if name.text == "false" => return Ok(FormulaKind::Truth(false)),
            None => Arguments::Positional(Vec::new()),
            Some(list) if list.kind() == "arguments" => {
                Arguments::Positional(self.arguments(list, depth)?)
            }
            Some(list) => {
                Arguments::Named(children(list).into_iter().map(named).collect::<Lowered<_>>()?)
            }
        };
        Ok(FormulaKind::Atom(Atom { name, arguments, span: self.span(node) }))
    }

    fn comparison(&self, node: Node<'_>, depth: Depth) -> Lowered<FormulaKind> {
        let operator = field(node, "operator").kind();
        let comparison = match tokens(operator, Span::new(0, operator.len())).next() {
            Some(Token { kind: TokenKind::Compare(comparison), .. }) => comparison,
            // The word `is`.
            _ => Comparison::Equal,
        };
        let side = |name| self.term(field(node, name), depth);
        Ok(FormulaKind::Compare(comparison, side("left")?, side("right")?))
    }

    fn membership(&self, node: Node<'_>, depth: Depth) -> Lowered<FormulaKind> {
        let (element, set) = (self.term(field(node, "element"), depth)?, field(node, "set"));
        if set.kind() == "range" {
            let bound = |name| self.term(field(set, name), depth);
            return Ok(FormulaKind::InRange(element, bound("low")?, bound("high")?));
        }
        match self.term(set, depth)?.kind {
            TermKind::List(elements, None) => Ok(FormulaKind::InList(element, elements)),
            _ => Err(self.error(set, "expected a list without `|` after `in`")),
        }
    }
}
