//! Calls of built-in functions and tests. A function becomes an atom whose last argument is a new variable.

use alp_syntax::ast::{self, Comparison, Name, TermKind};
use alp_syntax::{Span, TextEdit, tokens};

use super::resolve::{Resolved, Scope};
use crate::builtins::fault_in_pattern;
use crate::logic::formula::Node;
use crate::{Atom, Builtin, Diagnostic, Failure, Goal, Term, Value};

/// The values that a call on constants may take.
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
        self.apply(builtin, written, term.span)
    }

    /// `#lower(X)` or `X / Y`.
    pub(super) fn function(
        &mut self,
        name: &Name,
        written: &[ast::Term],
        span: Span,
    ) -> Resolved<Term> {
        let builtin = self.find_builtin(name, written, true)?;
        self.apply(builtin, written, span)
    }

    /// `#matches(X, Regex)`.
    pub(super) fn test(&mut self, name: &Name, written: &[ast::Term]) -> Resolved<Atom> {
        let builtin = self.find_builtin(name, written, false)?;
        Ok(Atom {
            arguments: self.arguments(builtin, written)?,
            predicate: self.builder.names.builtin(builtin),
        })
    }

    /// The same, with no arithmetic left in it.
    pub(super) fn evaluated_term(&mut self, term: &ast::Term) -> Resolved<Term> {
        let expression = self.evaluated(term)?;
        Ok(self.without_arithmetic(expression, term.span))
    }

    fn find_builtin(
        &self,
        name: &Name,
        written: &[ast::Term],
        is_function: bool,
    ) -> Resolved<&'static Builtin> {
        let error = |message| Diagnostic::error("built-in", self.file.at(name.span), message);
        let marked = || Builtin::all().iter().filter(|it| !it.has_plain_name());
        let Some(builtin) = marked().find(|it| it.name == name.text) else {
            let distance =
                |it: &&Builtin| strsim::damerau_levenshtein(it.name, &name.text.to_lowercase());
            let error = error(format!("there is no built-in `{}`", name.text));
            let named = || marked().filter(|it| !it.is_operator());
            let is_like = |it: &&Builtin| {
                distance(it) <= 2 || name.text.len() > 3 && it.name.starts_with(&name.text)
            };
            return Err(Some(Box::new(match named().filter(is_like).min_by_key(distance) {
                Some(meant) => {
                    error.with_help(format!("did you mean `{}`?", meant.signature())).with_fix(
                        format!("Change to `{}`", meant.name),
                        vec![TextEdit { span: name.span, text: meant.name.to_owned() }],
                    )
                }
                None => error.with_help(format!(
                    "there are {}",
                    Vec::from_iter(named().map(|it| it.name)).join(", ")
                )),
            })));
        };
        let signature = builtin.signature();
        let message = match (builtin.is_function, is_function) {
            (true, false) => {
                format!("`{}` gives a value, so compare it with something", builtin.name)
            }
            (false, true) => format!("`{}` is a formula, and has no value", builtin.name),
            _ if written.len() == builtin.arity()
                || builtin.is_variadic && written.len() > builtin.arity() =>
            {
                return Ok(builtin);
            }
            _ => format!("`{}` is written `{signature}`", builtin.name),
        };
        Err(Some(Box::new(error(message))))
    }

    fn arguments(&mut self, builtin: &Builtin, written: &[ast::Term]) -> Resolved<Vec<Term>> {
        let arguments: Vec<Term> =
            written.iter().map(|it| self.evaluated_term(it)).collect::<Resolved<_>>()?;
        if let Some(at) = builtin.pattern
            && let Term::Symbol(pattern) = arguments[at]
            && let Some(fault) = fault_in_pattern(self.builder.names.program.values.name(pattern))
        {
            return self.error(
                "built-in",
                written[at].span,
                format!("this is no regular expression: {fault}"),
            );
        }
        Ok(arguments)
    }

    fn apply(
        &mut self,
        builtin: &'static Builtin,
        written: &[ast::Term],
        span: Span,
    ) -> Resolved<Term> {
        let mut arguments = self.arguments(builtin, written)?;
        let more = arguments.split_off(builtin.arity());
        let first = self.call(builtin, arguments, span)?;
        more.into_iter().try_fold(first, |left, right| self.call(builtin, vec![left, right], span))
    }

    /// A call on constants is made at once.
    fn call(
        &mut self,
        builtin: &'static Builtin,
        mut arguments: Vec<Term>,
        span: Span,
    ) -> Resolved<Term> {
        let values = &mut self.builder.names.program.values;
        let given = arguments.iter().map(|term| values.intern(term).map(Some)).chain([Some(None)]);
        if let Some(given) = given.collect::<Option<Vec<Option<Value>>>>() {
            let rows = builtin.evaluate(&given, values, FOLDING);
            match rows.map(|rows| rows.iter().next().and_then(<[Value]>::last).copied()) {
                Ok(Some(result)) => return Ok(values.term(result)),
                Ok(None) => {
                    return self.error(
                        "built-in",
                        span,
                        format!("`{}` has no value for these arguments", builtin.name),
                    );
                }
                Err(Failure::Fault(fault)) => {
                    return self.error("arithmetic", span, fault.to_string());
                }
                Err(Failure::TooLarge) => {}
            }
        }
        let result = self.implicit("Value", span);
        arguments.push(result.clone());
        let atom = Atom { predicate: self.builder.names.builtin(builtin), arguments };
        self.computed.push(Node::Goal(true, Goal::Atom(atom)).at(self.file.at(span)));
        Ok(result)
    }
}

/// A term such as `max(a, b)` or `max(f(X), _)` is the file's own, wherever it stands.
fn as_call(term: &ast::Term) -> Option<(&'static Builtin, &[ast::Term])> {
    let TermKind::Compound(name, arguments) = &term.kind else { return None };
    let builtin =
        Builtin::function(&name.text, arguments.len()).filter(|it| it.has_plain_name())?;
    let is_data = |argument: &ast::Term| match argument.kind {
        TermKind::Wildcard | TermKind::List(..) => true,
        TermKind::Compound(..) => as_call(argument).is_none(),
        _ => false,
    };
    let is_symbol = |it: &ast::Term| matches!(it.kind, TermKind::Symbol(_));
    let is_constant = |it: &ast::Term| is_symbol(it) || matches!(it.kind, TermKind::Number(_));
    let are_symbols = arguments.iter().all(is_constant) && arguments.iter().any(is_symbol);
    (!are_symbols && !arguments.iter().any(is_data)).then_some((builtin, arguments))
}
