//! The second pass: facts, rules, constraints and queries become clauses.

use alp_syntax::ast::{self, Name, StatementKind};
use alp_syntax::{Constant, Span, TextEdit, Timestamp, write_symbol};

use super::Builder;
use super::aggregates::Aggregates;
use super::resolve::{Resolved, Scope};
use super::table_rules::generates;
use crate::logic::formula::{Formula, Node};
use crate::logic::lloyd_topor::{Transformation, Wordings};
use crate::{
    Atom, Constraint, ConstraintId, Denial, Diagnostic, Kind, Location, Mode, Query, Term,
    Variable, VariableId,
};

/// A statement with its names resolved.
pub(super) enum Logic {
    /// Also a fact with a variable in it, which is an error if its predicate is stored.
    Rule(Atom, Formula),
    Constraint {
        label: Option<String>,
        formula: Formula,
        is_denial: bool,
    },
    Query(String, Formula),
}

impl Builder<'_> {
    /// Resolves every statement before it transforms any, so that no auxiliary name can clash.
    pub(super) fn read_logic(&mut self) -> Wordings {
        let mut resolved = vec![];
        let (late, early): (Vec<_>, Vec<_>) =
            self.statements().enumerate().partition(|(_, (_, statement))| generates(statement));
        for (index, (file, statement)) in early.into_iter().chain(late) {
            let mut scope = Scope::new(self, file);
            scope.aggregates = Aggregates::of(statement);
            scope.sign = !matches!(statement.kind, StatementKind::Constraint { .. });
            let logic = scope.statement(statement);
            let (variables, aggregates) = (scope.variables, scope.aggregates.rules);
            for (head, body) in aggregates.into_iter().filter(|_| logic.is_ok()) {
                resolved.push((
                    index,
                    Logic::Rule(head, body),
                    variables.clone(),
                    file.at(statement.span),
                ));
            }
            match logic {
                Ok(logic) => resolved
                    .extend(logic.map(|logic| (index, logic, variables, file.at(statement.span)))),
                Err(error) => self.names.program.diagnostics.extend(error.map(|error| *error)),
            }
        }
        self.bind_builtins(resolved.iter_mut().map(|(_, logic, ..)| logic).collect());
        let program = &mut self.names.program;
        if program.mode == Mode::Theory {
            let stored =
                program.predicates.iter_mut().filter(|predicate| predicate.kind == Kind::Stored);
            stored.for_each(|predicate| predicate.kind = Kind::Defined);
        }
        self.report_idle_restrictions();
        let mut wordings = Wordings::default();
        resolved.sort_by_key(|(index, ..)| *index);
        for (_, logic, variables, location) in resolved {
            self.transform(logic, &variables, location, &mut wordings);
        }
        wordings
    }

    fn transform(
        &mut self,
        logic: Logic,
        variables: &[Variable],
        location: Location,
        wordings: &mut Wordings,
    ) {
        if let Logic::Rule(head, _) = &logic {
            let name = self.names.program.name(head.predicate).to_owned();
            match self.names.get_mut(head.predicate).kind {
                Kind::Abducible => return self.report(rule_for_abducible(&name, location)),
                Kind::Stored => return self.report(fact_with_variable(&name, variables, location)),
                _ => {}
            }
        }
        let mut transformation =
            Transformation::new(&mut self.names, wordings, variables, location);
        match logic {
            Logic::Rule(head, body) => transformation.rules(&head, &body),
            Logic::Constraint { label, formula, is_denial } => {
                let clauses = transformation.denials(&formula, is_denial);
                let program = &mut self.names.program;
                let constraint = ConstraintId(program.constraints.len() as u32);
                program
                    .denials
                    .extend(clauses.into_iter().map(|clause| Denial { constraint, clause }));
                let denied = if is_denial { formula } else { negated_closure(formula) };
                let variables = variables.iter().map(|variable| variable.name.clone()).collect();
                program.constraints.push(Constraint {
                    label,
                    location,
                    denied,
                    is_denial,
                    variables,
                });
            }
            Logic::Query(text, formula) => {
                let mut shown = formula.free_variables();
                shown.retain(|variable| !variables[variable.index()].name.starts_with('_'));
                // As written, which for named columns is not the order of the arguments.
                shown.sort_unstable();
                let clause = transformation.query(&shown, &formula);
                let answer = (0..shown.len() as u32).map(VariableId).collect();
                self.names.program.queries.push(Query { text, location, answer, clause });
            }
        }
    }
}

impl Scope<'_, '_> {
    fn statement(&mut self, statement: &ast::Statement) -> Resolved<Option<Logic>> {
        let location = self.file.at(statement.span);
        let constraint = |label: &Option<Name>, formula, is_denial| {
            let label = label.as_ref().map(|label| label.text.clone());
            Logic::Constraint { label, formula, is_denial }
        };
        Ok(Some(match &statement.kind {
            StatementKind::Fact { atom, time } => return self.fact(atom, time.as_ref(), location),
            StatementKind::Rule { head, body } => {
                let (head, mut parts) = self.head(head)?;
                self.builder.declared.insert(head.predicate);
                let kind = &mut self.builder.names.get_mut(head.predicate).kind;
                if *kind == Kind::Stored {
                    *kind = Kind::Defined;
                }
                let body = self.formula(body)?;
                if parts.is_empty() {
                    return Ok(Some(Logic::Rule(head, body)));
                }
                parts.insert(0, body);
                Logic::Rule(head, Node::And(parts).at(location))
            }
            StatementKind::Denial { label, body } => constraint(label, self.formula(body)?, true),
            StatementKind::Constraint { label, formula } => {
                constraint(label, self.formula(formula)?, false)
            }
            StatementKind::Key { relation, columns } => {
                constraint(&None, self.dependency(relation, columns, None, location)?, false)
            }
            StatementKind::Dependency { relation, from, to } => {
                constraint(&None, self.dependency(relation, from, Some(to), location)?, false)
            }
            StatementKind::Unique { relation, columns } => {
                constraint(&None, self.unique(relation, columns, location)?, false)
            }
            StatementKind::Required { relation, columns } => {
                constraint(&None, self.required(relation, columns, location)?, false)
            }
            StatementKind::References { relation, from, target, to } => {
                constraint(&None, self.references((relation, from), (target, to), location)?, false)
            }
            StatementKind::Type { relation, columns } => {
                constraint(&None, self.types(relation, columns, location)?, false)
            }
            StatementKind::Query(formula) => {
                Logic::Query(self.file.text(formula.span).to_owned(), self.formula(formula)?)
            }
            _ => return Ok(None),
        }))
    }

    fn fact(
        &mut self,
        atom: &ast::Atom,
        time: Option<&ast::Term>,
        location: Location,
    ) -> Resolved<Option<Logic>> {
        let (head, computed) = self.head(atom)?;
        self.builder.declared.insert(head.predicate);
        let values = &mut self.builder.names.program.values;
        let Some(row) =
            head.arguments.iter().map(|term| values.intern(term)).collect::<Option<Vec<_>>>()
        else {
            return Ok(Some(Logic::Rule(head, Node::And(computed).at(location))));
        };
        let time = time.map(|time| self.time(time)).transpose()?;
        self.builder.add_fact(head.predicate, &row, location, time);
        Ok(None)
    }

    fn time(&mut self, time: &ast::Term) -> Resolved<Timestamp> {
        let constant = match (self.term(time)?, &time.kind) {
            (Term::Number(number), ast::TermKind::Number(_)) => Constant::Number(number),
            (_, ast::TermKind::Symbol(text)) => Constant::Symbol(text.into()),
            _ => {
                let message = "a timestamp is a number, or a date in quotes such as \"2024-05-01\"";
                return self.error("timestamp", time.span, message.to_owned());
            }
        };
        self.builder.timestamp(&constant, self.file.at(time.span)).ok_or(None)
    }
}

/// `not forall X, Y: F`, over the free variables of `F`.
fn negated_closure(formula: Formula) -> Formula {
    let (location, mut variables) = (formula.location, formula.free_variables());
    let mut body = formula;
    while let Node::Forall(more, inner) = body.node {
        variables.extend(more);
        body = *inner;
    }
    let closed = if variables.is_empty() {
        body
    } else {
        Node::Forall(variables, Box::new(body)).at(location)
    };
    Node::Not(Box::new(closed)).at(location)
}

fn rule_for_abducible(name: &str, location: Location) -> Diagnostic {
    Diagnostic::error(
        "rule-for-abducible",
        location,
        format!("`{name}` is abducible, so no rule may define it"),
    )
    .with_help(format!(
        "to let it follow from a rule or be assumed, declare a new abducible, and add a rule that derives `{name}` from it"
    ))
}

fn fact_with_variable(name: &str, variables: &[Variable], location: Location) -> Diagnostic {
    let variable =
        variables.iter().find(|variable| variable.location.span.end <= location.span.end);
    let (written, at) =
        variable.map_or(("_", location), |variable| (variable.name.as_str(), variable.location));
    let message = format!(
        "a fact of the stored relation `{name}` must be ground, but `{written}` is a variable"
    );
    let error = Diagnostic::error("fact-with-variable", at, message);
    let Span { start, end } = at.span;
    if written == "_" || (end - start) as usize != written.len() {
        return error.with_help("give every column a value; `null` stands for a missing one");
    }
    let mut quoted = String::new();
    write_symbol(&mut quoted, written);
    let help = format!(
        "a name that starts with a capital is a variable; for the symbol, write `{quoted}`"
    );
    error.with_help(help).with_fix(
        format!("Write the symbol {quoted}"),
        vec![TextEdit { span: at.span, text: quoted }],
    )
}
