//! Written formulas as resolved ones: variables get their scopes, and names their predicates.

use alp_syntax::ast::{self, Arguments, Comparison, FormulaKind, TermKind};
use alp_syntax::{Number, Span};
use rustc_hash::FxHashMap;

use super::aggregates::Aggregates;
use super::{Builder, File};
use crate::logic::formula::{Formula, Node};
use crate::{Atom, Diagnostic, Goal, Location, Symbol, Term, Test, Variable, VariableId};

/// The error is `None` when its cause has been reported elsewhere.
pub(super) type Resolved<T> = Result<T, Option<Box<Diagnostic>>>;

/// The variables of one statement.
pub(super) struct Scope<'b, 'a> {
    pub(super) builder: &'b mut Builder<'a>,
    pub(super) file: File<'a>,
    pub(super) variables: Vec<Variable>,
    pub(super) visible: FxHashMap<String, Vec<VariableId>>,
    /// The wildcards and computed values of the current atom, which are existential around it.
    pub(super) implicit: Vec<VariableId>,
    /// The equations and calls that give those computed values.
    pub(super) computed: Vec<Formula>,
    pub(super) aggregates: Aggregates,
    /// Whether the formula at hand will stand positively in its clause.
    pub(super) sign: bool,
}

impl<'b, 'a> Scope<'b, 'a> {
    pub(super) fn new(builder: &'b mut Builder<'a>, file: File<'a>) -> Self {
        Scope {
            builder,
            file,
            variables: vec![],
            visible: FxHashMap::default(),
            implicit: vec![],
            computed: vec![],
            aggregates: Aggregates::default(),
            sign: true,
        }
    }

    pub(super) fn formula(&mut self, formula: &ast::Formula) -> Resolved<Formula> {
        let location = self.file.at(formula.span);
        let node = match &formula.kind {
            FormulaKind::Truth(value) => Node::Truth(*value),
            FormulaKind::Atom(atom) => {
                let atom = self.atom(atom)?;
                self.goal(true, Goal::Atom(atom), location)
            }
            FormulaKind::Compare(comparison, left, right) => {
                let side = if self.evaluates(*comparison, left, right) {
                    Self::evaluated
                } else {
                    Self::expression
                };
                let positive = *comparison != Comparison::Different;
                let comparison = if positive { *comparison } else { Comparison::Equal };
                let test = Test::Compare(comparison, side(self, left)?, side(self, right)?);
                self.goal(positive, Goal::Test(test), location)
            }
            FormulaKind::InRange(term, low, high) => {
                let [term, low, high] = [term, low, high].map(|it| self.evaluated_term(it));
                let test = Test::InRange(term?, low?, high?);
                self.goal(true, Goal::Test(test), location)
            }
            FormulaKind::InList(term, list) => {
                let test = Test::InList(self.term(term)?, self.terms(list)?);
                self.goal(true, Goal::Test(test), location)
            }
            FormulaKind::Call(name, arguments) => {
                let atom = self.test(name, arguments)?;
                self.goal(true, Goal::Atom(atom), location)
            }
            FormulaKind::Not(inner) => {
                Node::Not(self.with_sign(!self.sign, |scope| scope.boxed(inner))?)
            }
            FormulaKind::And(parts) => Node::And(self.formulas(parts)?),
            FormulaKind::Or(parts) => Node::Or(self.formulas(parts)?),
            FormulaKind::Implies(left, right) => Node::Implies(
                self.with_sign(!self.sign, |scope| scope.boxed(left))?,
                self.boxed(right)?,
            ),
            FormulaKind::Iff(left, right) => Node::Iff(self.boxed(left)?, self.boxed(right)?),
            FormulaKind::Forall(names, inner) => {
                self.with_sign(false, |scope| scope.quantified(Node::Forall, names, inner))?
            }
            FormulaKind::Exists(names, inner) => {
                self.with_sign(true, |scope| scope.quantified(Node::Exists, names, inner))?
            }
        };
        Ok(self.under_aggregates(node.at(location)))
    }

    pub(super) fn with_sign<T>(&mut self, sign: bool, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.sign, sign);
        let resolved = resolve(self);
        self.sign = outer;
        resolved
    }

    pub(super) fn atom(&mut self, atom: &ast::Atom) -> Resolved<Atom> {
        let named = match &atom.arguments {
            Arguments::Positional(terms) => {
                let predicate = self.builder.names.predicate(&atom.name.text, terms.len());
                return Ok(Atom { predicate, arguments: self.terms(terms)? });
            }
            Arguments::Named(named) => named,
        };
        let predicate = self.builder.relation_with_columns(self.file, &atom.name)?;
        let mut arguments = vec![None; self.builder.names.get_mut(predicate).arity];
        for (column, term) in named {
            let place = self.builder.column(self.file, predicate, column)?;
            if arguments[place].replace(self.term(term)?).is_some() {
                return self.error(
                    "column",
                    column.span,
                    format!("column `{}` is given twice", column.text),
                );
            }
        }
        let arguments =
            arguments.into_iter().map(|term| term.unwrap_or_else(|| self.implicit("_", atom.span)));
        Ok(Atom { predicate, arguments: arguments.collect() })
    }

    /// A rule's head, and the equations that its arithmetic adds to the body.
    pub(super) fn head(&mut self, atom: &ast::Atom) -> Resolved<(Atom, Vec<Formula>)> {
        let head = self.atom(atom)?;
        self.implicit.clear();
        self.computed.extend(self.aggregates.pending.drain(..).map(|(_, atom)| atom));
        Ok((head, std::mem::take(&mut self.computed)))
    }

    pub(super) fn variable(&mut self, name: &str, span: Span) -> VariableId {
        self.variables.push(Variable { name: name.to_owned(), location: self.file.at(span) });
        VariableId(self.variables.len() as u32 - 1)
    }

    pub(super) fn error<T>(&self, code: &'static str, span: Span, message: String) -> Resolved<T> {
        Err(Some(Box::new(Diagnostic::error(code, self.file.at(span), message))))
    }

    fn formulas(&mut self, formulas: &[ast::Formula]) -> Resolved<Vec<Formula>> {
        formulas.iter().map(|formula| self.formula(formula)).collect()
    }

    fn boxed(&mut self, formula: &ast::Formula) -> Resolved<Box<Formula>> {
        self.formula(formula).map(Box::new)
    }

    fn quantified(
        &mut self,
        node: fn(Vec<VariableId>, Box<Formula>) -> Node,
        names: &[ast::Name],
        inner: &ast::Formula,
    ) -> Resolved<Node> {
        let variables: Vec<VariableId> =
            names.iter().map(|name| self.variable(&name.text, name.span)).collect();
        for (name, &variable) in names.iter().zip(&variables) {
            self.visible.entry(name.text.clone()).or_default().push(variable);
        }
        let inner = self.boxed(inner)?;
        for name in names {
            self.visible.entry(name.text.clone()).or_default().pop();
        }
        Ok(node(variables, inner))
    }

    /// Quantifies a goal's implicit variables right around it. The negation of `\=` stays outside.
    fn goal(&mut self, positive: bool, goal: Goal, location: Location) -> Node {
        if self.implicit.is_empty() {
            return Node::Goal(positive, goal);
        }
        let mut parts = std::mem::take(&mut self.computed);
        let goal = Node::Goal(true, goal).at(location);
        let body = if parts.is_empty() {
            goal
        } else {
            parts.push(goal);
            Node::And(parts).at(location)
        };
        let exists = Node::Exists(std::mem::take(&mut self.implicit), Box::new(body));
        if positive { exists } else { Node::Not(Box::new(exists.at(location))) }
    }

    pub(super) fn implicit(&mut self, name: &str, span: Span) -> Term {
        let variable = self.variable(name, span);
        self.implicit.push(variable);
        Term::Variable(variable)
    }

    fn terms(&mut self, terms: &[ast::Term]) -> Resolved<Vec<Term>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    /// A term with no arithmetic in it: each computed value becomes a variable.
    pub(super) fn term(&mut self, term: &ast::Term) -> Resolved<Term> {
        let expression = self.expression(term)?;
        Ok(self.without_arithmetic(expression, term.span))
    }

    pub(super) fn without_arithmetic(&mut self, expression: Term, span: Span) -> Term {
        if !matches!(expression, Term::Arithmetic(..)) {
            return expression;
        }
        let value = self.implicit("Value", span);
        let equation = Goal::Test(Test::Compare(Comparison::Equal, value.clone(), expression));
        self.computed.push(Node::Goal(true, equation).at(self.file.at(span)));
        value
    }

    pub(super) fn expression(&mut self, term: &ast::Term) -> Resolved<Term> {
        Ok(match &term.kind {
            TermKind::Variable(name) => {
                Term::Variable(match self.visible.get(name).and_then(|scopes| scopes.last()) {
                    Some(&variable) => variable,
                    None => {
                        let free = self.variable(name, term.span);
                        self.visible.insert(name.clone(), vec![free]);
                        free
                    }
                })
            }
            TermKind::Call(name, arguments) => self.function(name, arguments, term.span)?,
            TermKind::Aggregate(function, value, body) => {
                self.aggregate(*function, value.as_deref(), body, term.span)?
            }
            TermKind::Wildcard => self.implicit("_", term.span),
            TermKind::Symbol(name) => Term::Symbol(self.builder.names.program.values.symbol(name)),
            TermKind::Number(number) => Term::Number(*number),
            TermKind::Compound(name, arguments) => Term::named(
                self.builder.names.program.values.symbol(&name.text),
                self.terms(arguments)?,
            ),
            TermKind::List(elements, tail) => {
                let elements = self.terms(elements)?;
                let end =
                    tail.as_ref().map_or(Ok(Term::Symbol(Symbol::NIL)), |tail| self.term(tail))?;
                elements
                    .into_iter()
                    .rev()
                    .fold(end, |rest, element| Term::Compound(Symbol::CONS, vec![element, rest]))
            }
            TermKind::Arithmetic(operator, operands) => {
                self.arithmetic(*operator, operands, term.span)?
            }
        })
    }

    fn arithmetic(
        &mut self,
        operator: ast::Operator,
        written: &[ast::Term],
        span: Span,
    ) -> Resolved<Term> {
        let mut operands = vec![];
        for operand in written {
            match self.evaluated(operand)? {
                Term::Symbol(_) | Term::Compound(..) => {
                    let text = self.file.text(operand.span);
                    return self.error(
                        "arithmetic",
                        operand.span,
                        format!("`{text}` is not a number, so arithmetic on it has no value"),
                    );
                }
                term => operands.push(term),
            }
        }
        let (Some(Term::Number(left)), Some(Term::Number(right))) =
            (operands.first(), operands.last())
        else {
            return Ok(Term::Arithmetic(operator, operands));
        };
        Number::apply(operator, *left, *right)
            .map(Term::Number)
            .or_else(|fault| self.error("arithmetic", span, fault.to_string()))
    }
}
