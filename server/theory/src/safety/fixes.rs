//! The quick fixes for a variable without a value: `_`, a quantifier, or a guard.

use alp_syntax::ast::{Formula, FormulaKind, Statement, StatementKind, Term, TermKind};
use alp_syntax::{Span, TextEdit, read_name};

use super::warning::excerpt;
use crate::{Diagnostic, File};

const MOST_GUARDS: usize = 3;

/// The text of the literal, which the fixes rewrite.
pub(super) struct Site<'a> {
    pub(super) file: File<'a>,
    pub(super) span: Span,
    /// The text is a function or an aggregate, beside which no guard can stand.
    pub(super) is_term: bool,
    /// The literal says that this text holds, and not that it fails.
    pub(super) asserted: bool,
    /// The variables without a value, as they are spelt.
    pub(super) names: Vec<&'a str>,
    /// For each of them, the atoms that could give it values, the likeliest first.
    pub(super) ranges: Vec<Vec<String>>,
}

impl Site<'_> {
    /// `local` is the result of [`Site::local_uses`], if the literal denies an atom.
    pub(super) fn with_fixes(&self, warning: Diagnostic, local: Option<&[Span]>) -> Diagnostic {
        let guards = self.guards();
        let meaning = match &guards[..] {
            [likeliest, _, ..] => format!("`{likeliest}` would"),
            _ => format!("`{}` ranges over the constants in the facts", guards.concat()),
        };
        let mut warning =
            warning.with_help(format!("a positive atom gives a variable its values; {meaning}"));
        if let Some(uses) = local {
            warning = self.with_quantifier(self.with_wildcards(warning, uses));
        }
        if self.is_term || self.names.contains(&"_") {
            return warning;
        }
        guards.iter().fold(warning, |warning, guard| {
            warning.with_fix(format!("Guard with `{guard}`"), self.replace(self.guarded(guard)))
        })
    }

    /// Conjunctions that give every variable a range. The last has only `dom/1`.
    fn guards(&self) -> Vec<String> {
        let choices = self.ranges.iter().map(Vec::len).max().unwrap_or(0).min(MOST_GUARDS);
        let guard = |choice: usize| {
            let atom = |(name, ranges): (&&str, &Vec<String>)| {
                let range = ranges.get(choice).or(ranges.first()).filter(|_| choice < choices);
                range.cloned().unwrap_or_else(|| format!("dom({name})"))
            };
            let atoms: Vec<String> = self.names.iter().zip(&self.ranges).map(atom).collect();
            atoms.join(self.pick(", ", " ∧ "))
        };
        (0..=choices).map(guard).collect()
    }

    /// Where the variables are written, if they are free and used in this literal alone.
    pub(super) fn local_uses(&self, statement: &Statement) -> Option<Vec<Span>> {
        let mut uses = vec![];
        if let StatementKind::Rule { head, .. } = &statement.kind {
            self.uses_in_terms(head.terms(), &mut uses);
        }
        self.uses_in_formula(statement.formula()?, &mut uses);
        uses.iter().all(|span| self.span.cover(*span) == self.span).then_some(uses)
    }

    /// Two uses of one variable would become two variables.
    fn with_wildcards(&self, warning: Diagnostic, uses: &[Span]) -> Diagnostic {
        if uses.len() != self.names.len() {
            return warning;
        }
        let edits: Vec<TextEdit> =
            uses.iter().map(|&span| TextEdit { span, text: "_".to_owned() }).collect();
        let rewritten = excerpt(&TextEdit::apply_within(&edits, self.file.parse.text(), self.span));
        let meaning = if self.asserted { "there is no such" } else { "there is some such" };
        let names = self.names.join(" and ");
        warning
            .with_help(format!("to say that {meaning} {names}, write `{rewritten}`"))
            .with_fix(format!("Write `{rewritten}`"), edits)
    }

    fn with_quantifier(&self, warning: Diagnostic) -> Diagnostic {
        let text = self.file.text(self.span);
        let atom = match ["not", "\\+", "¬"].iter().find_map(|word| text.strip_prefix(word)) {
            _ if !self.asserted => text,
            Some(atom) => atom.trim_start(),
            None => return warning,
        };
        let negation = &text[..text.len() - atom.len()];
        let exists = format!("{}{}", self.pick("exists ", "∃"), self.names.join(", "));
        let edits = self.replace(format!("{negation}({exists}: {atom})"));
        warning.with_fix(format!("Quantify with `{exists}`"), edits)
    }

    fn guarded(&self, guards: &str) -> String {
        let whole = self.file.parse.text();
        let before = whole[..self.span.start as usize].trim_end();
        let after = whole[self.span.end as usize..].trim_start();
        let (joint, bare) = if self.asserted {
            (
                self.pick(", ", " ∧ "),
                before.ends_with([',', '∧', '&', '(', ';', '∨', '-', '←', ':']),
            )
        } else {
            (self.pick(" -> ", " → "), before.ends_with(':') && after.starts_with('.'))
        };
        let text = format!("{guards}{joint}{}", self.file.text(self.span));
        if bare { text } else { format!("({text})") }
    }

    fn replace(&self, text: String) -> Vec<TextEdit> {
        vec![TextEdit { span: self.span, text }]
    }

    /// The spelling that matches the literal's own.
    fn pick(&self, ascii: &'static str, unicode: &'static str) -> &'static str {
        if self.file.text(self.span).starts_with(['¬', '∃', '∀']) { unicode } else { ascii }
    }

    fn uses_in_formula(&self, formula: &Formula, uses: &mut Vec<Span>) {
        if let FormulaKind::Forall(names, _) | FormulaKind::Exists(names, _) = &formula.kind {
            uses.extend(
                names.iter().filter(|name| self.is_meant(&name.text)).map(|name| name.span),
            );
        }
        self.uses_in_terms(formula.terms(), uses);
        formula.parts().into_iter().for_each(|part| self.uses_in_formula(part, uses));
    }

    fn uses_in_terms(&self, mut pending: Vec<&Term>, uses: &mut Vec<Span>) {
        while let Some(term) = pending.pop() {
            match &term.kind {
                TermKind::Variable(name) if self.is_meant(name) => uses.push(term.span),
                _ => pending.extend(term.parts()),
            }
        }
    }

    fn is_meant(&self, variable: &str) -> bool {
        self.names.iter().any(|name| read_name(name) == variable)
    }
}
