//! `#count(F)` and its kin. Each becomes a variable, and an atom that gives it its value.

use alp_syntax::ast::{self, Aggregate, FormulaKind, TermKind};
use alp_syntax::{Number, Span};
use rustc_hash::FxHashSet;

use super::resolve::{Resolved, Scope};
use crate::logic::formula::{Formula, Node};
use crate::{Atom, Diagnostic, Goal, Kind, Term, VariableId};

/// The aggregates of one statement.
#[derive(Default)]
pub(super) struct Aggregates {
    /// The free variables that stand outside all of them.
    outer: FxHashSet<String>,
    /// The atoms for those of the current literal, each with its result.
    pub(super) pending: Vec<(VariableId, Formula)>,
    /// The head and the body of the rule of each.
    pub(super) rules: Vec<(Atom, Formula)>,
}

impl Aggregates {
    pub(super) fn of(statement: &ast::Statement) -> Aggregates {
        let mut names = Names::default();
        if let ast::StatementKind::Rule { head: atom, .. } | ast::StatementKind::Fact { atom, .. } =
            &statement.kind
        {
            atom.terms().into_iter().for_each(|term| names.term(term));
        }
        statement.formula().into_iter().for_each(|formula| names.formula(formula));
        let outer = names.found.iter().filter(|_| names.has_aggregate).map(|it| it.0.to_owned());
        Aggregates { outer: outer.collect(), ..Aggregates::default() }
    }
}

impl Scope<'_, '_> {
    pub(super) fn aggregate(
        &mut self,
        function: Aggregate,
        value: Option<&ast::Term>,
        body: &ast::Formula,
        span: Span,
    ) -> Resolved<Term> {
        let own = self.own_names(value, body)?;
        let first_own = self.variables.len();
        for (name, span) in &own {
            let variable = self.variable(name, *span);
            self.visible.entry(name.clone()).or_default().push(variable);
        }
        let outside = (std::mem::take(&mut self.implicit), std::mem::take(&mut self.computed));
        let pending = std::mem::take(&mut self.aggregates.pending);
        let mut parts = vec![];
        let body = self.with_sign(true, |scope| scope.formula(body))?;
        self.count_wildcards(body, &mut parts)?;
        let value =
            value.map_or(Ok(Term::Number(Number::integer(1))), |it| self.evaluated_term(it))?;
        let inner = std::mem::replace(&mut self.aggregates.pending, pending);
        let (implicit, computed) = outside;
        let counted = std::mem::replace(&mut self.implicit, implicit);
        parts.extend(inner.iter().map(|(_, atom)| atom.clone()));
        parts.append(&mut std::mem::replace(&mut self.computed, computed));

        let location = self.file.at(span);
        let body = if parts.len() == 1 { parts.remove(0) } else { Node::And(parts).at(location) };
        let mut group = body.free_variables();
        value.each_variable(&mut |variable| {
            group.extend((!group.contains(&variable)).then_some(variable))
        });
        // A name from outside may be met here for the first time, so it is known by its name.
        let is_outer = |variable: &VariableId| {
            let name = &self.variables[variable.index()].name;
            let is_named =
                self.visible.get(name).is_some_and(|scopes| scopes.last() == Some(variable));
            variable.index() < first_own || (is_named && own.iter().all(|(its, _)| its != name))
        };
        group.retain(|variable| is_outer(variable) && !counted.contains(variable));
        for (name, _) in &own {
            self.visible.entry(name.clone()).or_default().pop();
        }

        let names = &mut self.builder.names;
        let name = format!("{} {}", function.name(), names.program.predicates.len());
        let predicate = names.predicate(&name, group.len() + 1);
        (names.get_mut(predicate).kind, names.get_mut(predicate).aggregate) =
            (Kind::Auxiliary, Some(function));
        let with = |last| Atom {
            predicate,
            arguments: group.iter().copied().map(Term::Variable).chain([last]).collect(),
        };
        let spelling = &function.name()[1..];
        let result = self.variable(&(spelling[..1].to_uppercase() + &spelling[1..]), span);
        self.aggregates.rules.push((with(value), body));
        let call = Node::Goal(true, Goal::Atom(with(Term::Variable(result))));
        self.aggregates.pending.push((result, call.at(location)));
        Ok(Term::Variable(result))
    }

    /// Puts a literal under the aggregates in it. Each has exactly one value, so either quantifier
    /// says the same; this is the one that leaves their atoms in the same clause as the literal.
    pub(super) fn under_aggregates(&mut self, literal: Formula) -> Formula {
        let (results, mut atoms): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.aggregates.pending).into_iter().unzip();
        let location = literal.location;
        let node = if results.is_empty() {
            return literal;
        } else if self.sign {
            atoms.push(literal);
            Node::Exists(results, Box::new(Node::And(atoms).at(location)))
        } else {
            let given =
                if atoms.len() == 1 { atoms.remove(0) } else { Node::And(atoms).at(location) };
            Node::Forall(
                results,
                Box::new(Node::Implies(Box::new(given), Box::new(literal)).at(location)),
            )
        };
        node.at(location)
    }

    fn own_names(
        &self,
        value: Option<&ast::Term>,
        body: &ast::Formula,
    ) -> Resolved<Vec<(String, Span)>> {
        let (mut in_body, mut in_value) = (Names::default(), Names::default());
        in_body.formula(body);
        value.into_iter().for_each(|term| in_value.term(term));
        let is_own = |(name, _): &&(&str, Span)| {
            !self.aggregates.outer.contains(*name)
                && self.visible.get(*name).is_none_or(Vec::is_empty)
        };
        let is_loose = |(name, _): &&(&str, Span)| in_body.found.iter().all(|it| it.0 != *name);
        let wildcard = in_value.wildcard.map(|span| ("_", span));
        if let Some((name, span)) =
            in_value.found.iter().filter(is_own).find(is_loose).or(wildcard.as_ref())
        {
            let message =
                format!("`{name}` is aggregated, but the formula after `:` gives it no value");
            return self.error("aggregate", *span, message);
        }
        let mut seen = FxHashSet::default();
        let own = in_body.found.iter().filter(is_own).filter(|(name, _)| seen.insert(*name));
        Ok(own.map(|&(name, span)| (name.to_owned(), span)).collect())
    }

    /// The conjuncts, with the wildcards of their atoms set free: each binding of one is an element.
    fn count_wildcards(&mut self, formula: Formula, parts: &mut Vec<Formula>) -> Resolved<()> {
        match formula.node {
            Node::And(inner) => {
                inner.into_iter().try_for_each(|part| self.count_wildcards(part, parts))
            }
            Node::Exists(_, inner) if inner.location == formula.location => {
                self.count_wildcards(*inner, parts)
            }
            _ => match self.wildcard_in_a_case(&formula, false) {
                Some(variable) => {
                    let at = self.variables[variable.index()].location;
                    let message =
                        "this `_` is in only one case of `;`, so its values cannot be counted";
                    let help = "give it one name in every case, or add two aggregates";
                    Err(Some(Box::new(Diagnostic::error("aggregate", at, message).with_help(help))))
                }
                None => {
                    parts.push(formula);
                    Ok(())
                }
            },
        }
    }

    fn wildcard_in_a_case(&self, formula: &Formula, in_case: bool) -> Option<VariableId> {
        let within = |parts: &[Formula], in_case| {
            parts.iter().find_map(|it| self.wildcard_in_a_case(it, in_case))
        };
        match &formula.node {
            Node::Or(cases) => within(cases, true),
            Node::And(parts) => within(parts, in_case),
            Node::Exists(variables, _) if in_case => {
                variables.iter().copied().find(|it| self.variables[it.index()].name == "_")
            }
            _ => None,
        }
    }
}

/// The free variables of some text, but not those within its aggregates.
#[derive(Default)]
struct Names<'a> {
    found: Vec<(&'a str, Span)>,
    wildcard: Option<Span>,
    has_aggregate: bool,
}

impl<'a> Names<'a> {
    fn formula(&mut self, formula: &'a ast::Formula) {
        let before = self.found.len();
        formula.terms().into_iter().for_each(|term| self.term(term));
        formula.parts().into_iter().for_each(|part| self.formula(part));
        if let FormulaKind::Forall(bound, _) | FormulaKind::Exists(bound, _) = &formula.kind {
            let inside = self.found.split_off(before).into_iter();
            self.found.extend(inside.filter(|(name, _)| bound.iter().all(|it| it.text != *name)));
        }
    }

    fn term(&mut self, term: &'a ast::Term) {
        match &term.kind {
            TermKind::Variable(name) => self.found.push((name, term.span)),
            TermKind::Wildcard => self.wildcard = Some(term.span),
            TermKind::Aggregate(..) => self.has_aggregate = true,
            _ => term.parts().into_iter().for_each(|part| self.term(part)),
        }
    }
}
