//! Calls of built-in functions. Each becomes an atom whose last argument is a new variable.

use alp_syntax::ast::{self, Comparison, TermKind};
use alp_syntax::{Span, tokens};

use super::resolve::{Resolved, Scope};
use crate::formula::Node;
use crate::{Atom, Builtin, Goal, Term, Value};

/// The values that a call on constants may take, which is made at once.
const FOLDING: usize = 100_000;

impl Scope<'_, '_> {
    /// Whether a comparison is about values. After a plain `=`, `max(A, B)` is a compound term.
    pub(super) fn evaluates(
        &self,
        comparison: Comparison,
        left: &ast::Term,
        right: &ast::Term,
    ) -> bool {
        let (text, between) =
            (self.file.parse.text(), Span { start: left.span.end, end: right.span.start });
        !matches!(comparison, Comparison::Equal | Comparison::Different)
            || [left, right].iter().any(|side| matches!(side.kind, TermKind::Arithmetic(..)))
            || tokens(text, between).any(|token| matches!(token.text(text), "is" | "#="))
    }

    /// An expression in a place where functions are evaluated.
    pub(super) fn evaluated(&mut self, term: &ast::Term) -> Resolved<Term> {
        let Some((builtin, written)) = as_call(term) else { return self.expression(term) };
        let arguments = written.iter().map(|argument| self.evaluated_term(argument));
        let mut arguments: Vec<Term> = arguments.collect::<Resolved<_>>()?;
        if let Some(constant) = self.fold(builtin, &arguments) {
            return Ok(constant);
        }
        let result = self.implicit("Value", term.span);
        arguments.push(result.clone());
        let atom = Atom { predicate: self.builder.names.function(builtin), arguments };
        self.computed.push(Node::Goal(true, Goal::Atom(atom)).at(self.file.at(term.span)));
        Ok(result)
    }

    /// The same, with no arithmetic left in it.
    pub(super) fn evaluated_term(&mut self, term: &ast::Term) -> Resolved<Term> {
        let expression = self.evaluated(term)?;
        Ok(self.without_arithmetic(expression, term.span))
    }

    fn fold(&mut self, builtin: &Builtin, arguments: &[Term]) -> Option<Term> {
        let values = &mut self.builder.names.program.values;
        let given = arguments.iter().map(|term| values.intern(term).map(Some)).chain([Some(None)]);
        let given: Vec<Option<Value>> = given.collect::<Option<_>>()?;
        let rows = builtin.evaluate(&given, values, FOLDING).ok()?;
        let result = *rows.iter().next()?.last()?;
        Some(values.term(result))
    }
}

/// A term such as `max(a, b)` or `max(f(X), _)` is the file's own, wherever it stands.
fn as_call(term: &ast::Term) -> Option<(&'static Builtin, &[ast::Term])> {
    let TermKind::Compound(name, arguments) = &term.kind else { return None };
    let builtin = Builtin::function(&name.text, arguments.len())?;
    let is_data = |argument: &ast::Term| match argument.kind {
        TermKind::Wildcard | TermKind::List(..) => true,
        TermKind::Compound(..) => as_call(argument).is_none(),
        _ => false,
    };
    let are_symbols = arguments.iter().all(|it| matches!(it.kind, TermKind::Symbol(_)));
    (!are_symbols && !arguments.iter().any(is_data)).then_some((builtin, arguments))
}
