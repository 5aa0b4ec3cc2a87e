//! First-order formulas as ALP text.

use crate::logic::formula::{Formula, Node};
use crate::{Goal, Literal, Notation, Printer, VariableId};

const TIGHTEST: u8 = 4;

impl Printer<'_> {
    /// A formula that binds less tightly than `context` gets brackets.
    pub(super) fn formula(&self, formula: &Formula, context: u8) -> String {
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
            Notation::Ascii => format!("{word} {}: {body}", names.join(", ")),
            Notation::Unicode if bare => format!("{each}{body}"),
            Notation::Unicode => format!("{each}({body})"),
        }
    }
}
