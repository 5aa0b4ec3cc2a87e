//! A constraint's denial form as text, and the steps that lead there.

mod print;
mod steps;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::{Clause, ConstraintId, Kind, Literal, Notation, Program, Rule};

impl Program {
    /// A constraint's denials and then their auxiliary rules, each a statement that can replace it.
    pub fn denial_form(&self, constraint: ConstraintId, notation: Notation) -> Vec<String> {
        let denials = self.denials_of(constraint).iter();
        let clauses: Vec<&Clause> = denials.map(|denial| &denial.clause).collect();
        let arrow = notation.pick(":-", "←");
        let body = |clause: &Clause| self.printer(&clause.names(), notation).body(&clause.body);
        let mut lines: Vec<String> =
            clauses.iter().map(|clause| format!("{arrow} {}.", body(clause))).collect();
        if lines.is_empty() {
            lines.push(format!("{arrow} false."));
        }
        let mut rules: Vec<&Rule> = vec![];
        let mut pending = VecDeque::from(clauses);
        let mut seen = FxHashSet::default();
        while let Some(clause) = pending.pop_front() {
            for atom in clause.body.iter().filter_map(Literal::atom) {
                let predicate = self.predicate(atom.predicate);
                if predicate.kind == Kind::Auxiliary && seen.insert(atom.predicate) {
                    if predicate.rules.is_empty() {
                        lines.push(format!(
                            "defined({}/{}).",
                            self.name(atom.predicate),
                            predicate.arity
                        ));
                    }
                    rules.extend(predicate.rules.iter().filter(|_| predicate.aggregate.is_none()));
                    pending.extend(predicate.rules.iter().map(|rule| &rule.clause));
                }
            }
        }
        for rule in rules {
            let head = self.printer(&rule.clause.names(), notation).atom(&rule.head);
            lines.push(format!("{head} {arrow} {}.", body(&rule.clause)));
        }
        lines
    }
}
