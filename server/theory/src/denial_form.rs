//! A constraint's denial form, and the steps that lead there, as text.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::formula::{Formula, Node};
use crate::{
    Clause, ConstraintId, Goal, Kind, Literal, Notation, Printer, Program, Rule, VariableId,
};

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
                    rules.extend(&predicate.rules);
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

    /// The steps of the Lloyd-Topor transformation, each as its reason and its result in lines.
    pub fn denial_steps(
        &self,
        constraint: ConstraintId,
        notation: Notation,
    ) -> Vec<(&'static str, Vec<String>)> {
        let written = &self.constraints[constraint.index()];
        let printer = self.printer(&written.variables, notation);
        let arrow = notation.pick(":-", "←");
        let denial = |formula: &Formula| format!("{arrow} {}", printer.formula(formula, 0));
        let start = &written.denied;
        let plain = without_implications(start);
        let inward = negations_inward(&plain, true);
        let first = if written.is_denial {
            "Start from the denial"
        } else {
            "Deny that the constraint fails"
        };
        let mut steps = vec![
            (first, vec![denial(start)]),
            ("Write each implication as a disjunction", vec![denial(&plain)]),
            ("Move the negations inward", vec![denial(&inward)]),
        ];
        if let Node::Exists(variables, body) = &inward.node {
            let text =
                printer.quantified(notation.pick("forall", "∀"), variables, &denial(body), false);
            steps.push(("A denial's own variables are universal", vec![text]));
        }
        steps.dedup_by(|later, earlier| later.1 == earlier.1);
        let form = self.denial_form(constraint, notation);
        let last = match form.iter().filter(|line| line.starts_with(arrow)).count() {
            denials if denials < form.len() => "Name each subformula that is not a literal",
            1 => "Leave the quantifiers implicit",
            _ => "Make one denial for each alternative",
        };
        steps.push((last, form));
        steps
    }
}

/// Rebuilds a formula's top node around changed children.
fn rebuild(formula: &Formula, change: impl Fn(&Formula) -> Formula) -> Node {
    let boxed = |inner: &Formula| Box::new(change(inner));
    match &formula.node {
        Node::Not(inner) => Node::Not(boxed(inner)),
        Node::And(parts) => Node::And(parts.iter().map(&change).collect()),
        Node::Or(parts) => Node::Or(parts.iter().map(&change).collect()),
        Node::Implies(left, right) => Node::Implies(boxed(left), boxed(right)),
        Node::Iff(left, right) => Node::Iff(boxed(left), boxed(right)),
        Node::Forall(variables, inner) => Node::Forall(variables.clone(), boxed(inner)),
        Node::Exists(variables, inner) => Node::Exists(variables.clone(), boxed(inner)),
        leaf => leaf.clone(),
    }
}

fn without_implications(formula: &Formula) -> Formula {
    let node = match rebuild(formula, without_implications) {
        Node::Implies(left, right) => Node::Or(vec![Node::Not(left).at(formula.location), *right]),
        node => node,
    };
    node.at(formula.location)
}

/// A universal stays a negated existential, which is the form that an auxiliary predicate names.
fn negations_inward(formula: &Formula, positive: bool) -> Formula {
    let same = || rebuild(formula, |child| negations_inward(child, positive));
    let exists = |variables: &[VariableId], inner, sign| {
        Node::Exists(variables.to_vec(), Box::new(negations_inward(inner, sign)))
    };
    let negate_if = |negate: bool, node: Node| {
        if negate { Node::Not(Box::new(node.at(formula.location))) } else { node }
    };
    let node = match &formula.node {
        Node::Not(inner) => return negations_inward(inner, !positive),
        Node::Truth(value) => Node::Truth(*value == positive),
        Node::Goal(sign, goal) => Node::Goal(*sign == positive, goal.clone()),
        Node::Exists(variables, inner) => negate_if(!positive, exists(variables, inner, true)),
        Node::Forall(variables, inner) => negate_if(positive, exists(variables, inner, false)),
        Node::And(_) | Node::Or(_) => match same() {
            Node::And(parts) if !positive => Node::Or(parts),
            Node::Or(parts) if !positive => Node::And(parts),
            node => node,
        },
        Node::Implies(..) | Node::Iff(..) => {
            negate_if(!positive, rebuild(formula, |child| negations_inward(child, true)))
        }
    };
    node.at(formula.location)
}

const TIGHTEST: u8 = 4;

impl Printer<'_> {
    /// A formula that binds less tightly than `context` gets brackets.
    fn formula(&self, formula: &Formula, context: u8) -> String {
        let pick = |ascii, unicode| self.notation.pick(ascii, unicode);
        let (strength, separator, inner) = match &formula.node {
            Node::Truth(value) => return value.to_string(),
            Node::Goal(positive, goal) => {
                let text = self.literal(&Literal {
                    positive: *positive,
                    goal: goal.clone(),
                    location: formula.location,
                });
                return if context == TIGHTEST && matches!(goal, Goal::Test(_)) {
                    format!("({text})")
                } else {
                    text
                };
            }
            Node::Not(inner) => {
                return format!("{}{}", pick("not ", "¬"), self.formula(inner, TIGHTEST));
            }
            Node::Forall(variables, inner) | Node::Exists(variables, inner) => {
                if variables.iter().all(|variable| self.variables[variable.index()] == "_") {
                    return self.formula(inner, context);
                }
                let word = if matches!(formula.node, Node::Forall(..)) {
                    pick("forall", "∀")
                } else {
                    pick("exists", "∃")
                };
                let bare = self.notation == Notation::Unicode
                    && matches!(
                        inner.node,
                        Node::Goal(_, Goal::Atom(_)) | Node::Forall(..) | Node::Exists(..)
                    );
                let text = self.quantified(word, variables, &self.formula(inner, 0), bare);
                return if self.notation == Notation::Ascii && context > 0 {
                    format!("({text})")
                } else {
                    text
                };
            }
            Node::And(_) => (3, pick(", ", " ∧ "), 3),
            Node::Or(_) => (2, pick(" ; ", " ∨ "), 2),
            Node::Implies(..) => (1, pick(" -> ", " → "), 2),
            Node::Iff(..) => (1, pick(" <-> ", " ↔ "), 2),
        };
        let parts: Vec<String> =
            formula.children().into_iter().map(|part| self.formula(part, inner)).collect();
        let text = parts.join(separator);
        if strength < context { format!("({text})") } else { text }
    }

    fn quantified(&self, word: &str, variables: &[VariableId], body: &str, bare: bool) -> String {
        let names = variables.iter().map(|variable| self.variables[variable.index()].as_str());
        let names: Vec<&str> = names.filter(|&name| name != "_").collect();
        let each: String = names.iter().map(|name| format!("{word}{name} ")).collect();
        match self.notation {
            _ if names.is_empty() => body.to_owned(),
            Notation::Ascii => format!("{word} {}: {body}", names.join(", ")),
            Notation::Unicode if bare => format!("{each}{body}"),
            Notation::Unicode => format!("{each}({body})"),
        }
    }
}
