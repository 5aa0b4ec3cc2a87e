//! Aggregates in a program, and as text.
//!
//! An aggregate is an auxiliary predicate `agg(Group…, Result)` that is marked with its function.
//! It is a total function of the group, and only ever stands positively. Its one rule is no rule to
//! be resolved: it says what is aggregated.
//!
//! ```text
//! bill(B, T) -> T = #sum(A: line(_, B, A)).
//! :- bill(B, T), agg(B, Sum), T \= Sum.
//! agg(B, A) :- line(_, B, A).      each binding of the rule's variables is an *element*, with value A
//! ```
//!
//! A sum passes over what is no number. The least and the greatest pass over `null` and structures,
//! and take numbers to come before symbols.

use alp_syntax::ast::Aggregate;

use crate::{Atom, PredicateId, Printer, Program, Rule, Term, VariableId};

impl Program {
    /// The function and the rule, if the predicate stands for an aggregate.
    pub fn aggregate(&self, id: PredicateId) -> Option<(Aggregate, &Rule)> {
        let predicate = self.predicate(id);
        Some((predicate.aggregate?, predicate.rules.first()?))
    }
}

impl Printer<'_> {
    /// `Sum = #sum(A: line(_, B, A))`, with the inner atom as `write` has it.
    pub(crate) fn aggregate(
        &self,
        call: &Atom,
        write: impl Fn(&Atom, &[String]) -> String,
    ) -> Option<String> {
        let (function, rule) = self.program.aggregate(call.predicate)?;
        let ((result, group), (value, formal)) =
            (call.arguments.split_last()?, rule.head.arguments.split_last()?);
        let mut names = self.variables.to_vec();
        let own = |variable: VariableId| {
            Term::Variable(VariableId(self.variables.len() as u32 + variable.0))
        };
        for variable in &rule.clause.variables {
            let mut spellings = std::iter::once(variable.name.clone())
                .chain((2..).map(|n| format!("{}{n}", variable.name)));
            names.extend(spellings.find(|name| name == "_" || !names.contains(name)));
        }
        let rename = |term: &Term| {
            term.substitute(&mut |variable| match formal
                .iter()
                .position(|it| *it == Term::Variable(variable))
            {
                Some(at) => group[at].clone(),
                None => own(variable),
            })
        };
        let inner = rule.clause.body.first()?.atom()?;
        let inner = Atom {
            predicate: inner.predicate,
            arguments: inner.arguments.iter().map(rename).collect(),
        };
        let value = match function {
            Aggregate::Count => String::new(),
            _ => format!("{}: ", self.program.printer(&names, self.notation).term(&rename(value))),
        };
        Some(format!(
            "{} = {}({value}{})",
            self.term(result),
            function.name(),
            write(&inner, &names)
        ))
    }
}
