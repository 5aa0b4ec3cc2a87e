//! Lowers terms.

use tree_sitter::Node;

use super::{Depth, Lowered, Lowering, children, field, without_brackets};
use crate::Number;
use crate::ast::{Aggregate, Name, Operator, Signature, Term, TermKind};
use crate::limits::{LIST_LENGTH, VARIABLES};

impl Lowering<'_> {
    pub(super) fn term(&self, node: Node<'_>, depth: Depth) -> Lowered<Term> {
        let node = without_brackets(node);
        let depth = self.deeper(node, depth)?;
        if matches!(node.kind(), "variable" | "wildcard") {
            self.count(node, &self.variables, VARIABLES, "uses of variables")?;
        }
        let kind = match node.kind() {
            "variable" => TermKind::Variable(self.name(node)?.text),
            "wildcard" => TermKind::Wildcard,
            "symbol" => TermKind::Symbol(self.name(node)?.text),
            "number" => TermKind::Number(self.number(node, "")?),
            "compound" => self.compound(node, depth)?,
            "call" => self.call(node, depth, TermKind::Call)?,
            "aggregate" => self.aggregate(node, depth)?,
            "list" => self.list(node, depth)?,
            "arithmetic" => self.arithmetic(node, depth)?,
            "negative" => match field(node, "operand") {
                digits if digits.kind() == "number" => TermKind::Number(self.number(digits, "-")?),
                operand => TermKind::Arithmetic(Operator::Negate, vec![self.term(operand, depth)?]),
            },
            _ => {
                self.first_signature.set(self.first_signature.get().or(Some(self.span(node))));
                let Signature { name, arity } = self.signature(node)?;
                let open = Term { kind: TermKind::Wildcard, span: self.span(field(node, "arity")) };
                self.variables.set(self.variables.get() + arity);
                self.count(node, &self.variables, VARIABLES, "uses of variables")?;
                TermKind::Compound(name, vec![open; arity])
            }
        };
        Ok(Term { kind, span: self.span(node) })
    }

    pub(super) fn arguments(&self, list: Node<'_>, depth: Depth) -> Lowered<Vec<Term>> {
        children(list).into_iter().map(|argument| self.term(argument, depth)).collect()
    }

    pub(super) fn call<T>(
        &self,
        node: Node<'_>,
        depth: Depth,
        make: fn(Name, Vec<Term>) -> T,
    ) -> Lowered<T> {
        let arguments = children(node).into_iter().skip(1).map(|it| self.term(it, depth));
        Ok(make(self.name(field(node, "function"))?, arguments.collect::<Lowered<_>>()?))
    }

    fn aggregate(&self, node: Node<'_>, depth: Depth) -> Lowered<TermKind> {
        let function =
            Aggregate::from_name(field(node, "function").kind()).unwrap_or(Aggregate::Count);
        let value = node.child_by_field_name("value").map(|it| self.term(it, depth)).transpose()?;
        let body = self.formula(field(node, "body"), depth)?;
        Ok(TermKind::Aggregate(function, value.map(Box::new), Box::new(body)))
    }

    fn number(&self, digits: Node<'_>, sign: &str) -> Lowered<Number> {
        let message = "this number is past the limit of 38 digits; in quotes it would be a symbol";
        Number::parse(&format!("{sign}{}", self.text(digits)))
            .ok_or_else(|| self.error(digits, message))
    }

    fn compound(&self, node: Node<'_>, depth: Depth) -> Lowered<TermKind> {
        let name = self.name(field(node, "name"))?;
        let arguments = self.arguments(field(node, "arguments"), depth)?;
        Ok(match (name.text.as_str(), arguments.len()) {
            ("abs", 1) => TermKind::Arithmetic(Operator::Abs, arguments),
            _ => TermKind::Compound(name, arguments),
        })
    }

    fn list(&self, node: Node<'_>, mut depth: Depth) -> Lowered<TermKind> {
        let tail = node.child_by_field_name("tail");
        let mut elements = Vec::new();
        for element in children(node).into_iter().filter(|&child| Some(child) != tail) {
            depth.elements += 1;
            if depth.elements > LIST_LENGTH {
                let message = format!("this list is past the limit of {LIST_LENGTH} elements");
                return Err(self.error(element, message));
            }
            elements.push(self.term(element, depth)?);
        }
        let tail = tail.map(|tail| self.term(tail, depth).map(Box::new)).transpose()?;
        Ok(TermKind::List(elements, tail))
    }

    fn arithmetic(&self, node: Node<'_>, depth: Depth) -> Lowered<TermKind> {
        let side = |name| self.term(field(node, name), depth);
        let (operator, operands) = (field(node, "operator"), vec![side("left")?, side("right")?]);
        let operator = match operator.kind() {
            "+" => Operator::Add,
            "-" => Operator::Subtract,
            "*" => Operator::Multiply,
            "//" => Operator::Divide,
            "/" => return Ok(TermKind::Call(self.name(operator)?, operands)),
            _ => Operator::Modulo,
        };
        Ok(TermKind::Arithmetic(operator, operands))
    }
}
