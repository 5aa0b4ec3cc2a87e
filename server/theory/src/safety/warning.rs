//! A finding in the user's terms, with its quick fixes.

use alp_syntax::ast::{self, Arguments, FormulaKind, StatementKind, TermKind};
use alp_syntax::{Span, TextEdit};

use super::Finding;
use crate::lloyd_topor::Wordings;
use crate::{Diagnostic, File, Goal, Variable};

pub(super) fn describe(
    finding: &Finding<'_>,
    files: &[File<'_>],
    wordings: &Wordings,
) -> Option<Diagnostic> {
    let Finding { clause, literal, .. } = finding;
    let file = *files.iter().find(|file| file.id == literal.location.file)?;
    let wording = wordings.get(&(literal.location, literal.positive))?;
    let variables: Vec<&Variable> =
        finding.unbound.iter().map(|variable| &clause.variables[variable.index()]).collect();
    let names: Vec<&str> =
        variables.iter().map(|variable| file.text(variable.location.span)).collect();
    let subject = names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(" and ");
    let has = if names.len() == 1 { "has" } else { "have" };
    let location = wording.negation.unwrap_or(literal.location);
    let checked = excerpt(file.text(location.span));
    let mut warning = match wording.negation {
        Some(_) => Diagnostic::warning(
            "floundering",
            location,
            format!("{subject} {has} no value when `{checked}` is checked"),
        ),
        None => Diagnostic::warning(
            "unsafe-constraint",
            location,
            format!("{subject} {has} no range in `{checked}`"),
        ),
    }
    .with_label(format!("would have to be tried for every possible {subject}"));
    if let [start, calls @ ..] = &finding.chain[..]
        && !calls.is_empty()
    {
        warning = warning.with_related(*start, "a derivation starts here");
        for &call in calls {
            let text = files
                .iter()
                .find(|file| file.id == call.file)
                .map_or("", |file| file.text(call.span));
            warning = warning.with_related(call, format!("and goes through `{}`", excerpt(text)));
        }
    }
    let site = Site { file, span: literal.location.span, asserted: wording.asserted, names };
    let statement = file.parse.statement_at(clause.location.span.start + 1)?;
    let local = if literal.positive || !matches!(literal.goal, Goal::Atom(_)) {
        None
    } else {
        site.local_uses(&statement)
    };
    Some(site.with_fixes(warning, local.as_deref()))
}

/// The text of the literal, which the fixes rewrite.
struct Site<'a> {
    file: File<'a>,
    span: Span,
    asserted: bool,
    names: Vec<&'a str>,
}

impl Site<'_> {
    /// `local` holds the uses of the variables when they are free and used here alone.
    fn with_fixes(&self, mut warning: Diagnostic, local: Option<&[Span]>) -> Diagnostic {
        let text = self.file.text(self.span);
        let unicode = text.starts_with(['¬', '∃', '∀']);
        let guards = self
            .names
            .iter()
            .map(|name| format!("dom({name})"))
            .collect::<Vec<_>>()
            .join(if unicode { " ∧ " } else { ", " });
        warning.help = Some(format!(
            "a positive atom gives a variable its values; `{guards}` ranges over the constants in the facts"
        ));
        if let Some(uses) = local {
            if uses.len() == self.names.len() {
                let edits: Vec<TextEdit> =
                    uses.iter().map(|&span| TextEdit { span, text: "_".to_owned() }).collect();
                let relative = edits.iter().map(|edit| TextEdit {
                    span: Span {
                        start: edit.span.start - self.span.start,
                        end: edit.span.end - self.span.start,
                    },
                    text: edit.text.clone(),
                });
                let rewritten = excerpt(&TextEdit::apply_all(&relative.collect::<Vec<_>>(), text));
                let meaning = if self.asserted { "there is no such" } else { "there is some such" };
                warning.help = Some(format!(
                    "to say that {meaning} {}, write `{rewritten}`",
                    self.names.join(" and ")
                ));
                warning = warning.with_fix(format!("Write `{rewritten}`"), edits);
            }
            let denied = ["not", "\\+", "¬"]
                .iter()
                .find_map(|word| text.strip_prefix(word))
                .filter(|_| self.asserted);
            let (negation, inner) = denied
                .map_or(("", text), |inner| text.split_at(text.len() - inner.trim_start().len()));
            if self.asserted != negation.is_empty() {
                let exists =
                    format!("{}{}", if unicode { "∃" } else { "exists " }, self.names.join(", "));
                warning = warning.with_fix(
                    format!("Quantify with `{exists}`"),
                    self.replace(format!("{negation}({exists}: {inner})")),
                );
            }
        }
        if self.names.contains(&"_") {
            return warning;
        }
        warning.with_fix(
            format!("Guard with `{guards}`"),
            self.replace(self.guarded(&guards, unicode)),
        )
    }

    fn guarded(&self, guards: &str, unicode: bool) -> String {
        let whole = self.file.parse.text();
        let (before, after) = (
            whole[..self.span.start as usize].trim_end(),
            whole[self.span.end as usize..].trim_start(),
        );
        let (joint, bare) = match (self.asserted, unicode) {
            (true, _) => (
                if unicode { " ∧ " } else { ", " },
                before.ends_with([',', '∧', '&', '(', ';', '∨', '-', '←', ':']),
            ),
            (false, _) => (
                if unicode { " → " } else { " -> " },
                before.ends_with(':') && after.starts_with('.'),
            ),
        };
        let text = format!("{guards}{joint}{}", self.file.text(self.span));
        if bare { text } else { format!("({text})") }
    }

    fn replace(&self, text: String) -> Vec<TextEdit> {
        vec![TextEdit { span: self.span, text }]
    }

    fn local_uses(&self, statement: &ast::Statement) -> Option<Vec<Span>> {
        let mut uses = Uses { names: &self.names, spans: vec![] };
        match &statement.kind {
            StatementKind::Rule { head, body } => {
                uses.atom(head);
                uses.formula(body);
            }
            StatementKind::Denial { body: formula, .. }
            | StatementKind::Constraint { formula, .. }
            | StatementKind::Query(formula) => uses.formula(formula),
            _ => return None,
        }
        uses.spans.iter().all(|span| self.span.cover(*span) == self.span).then_some(uses.spans)
    }
}

/// Collects the places where some variable names are written, quantifiers included.
struct Uses<'a> {
    names: &'a [&'a str],
    spans: Vec<Span>,
}

impl Uses<'_> {
    fn formula(&mut self, formula: &ast::Formula) {
        match &formula.kind {
            FormulaKind::Truth(_) => {}
            FormulaKind::Atom(atom) => self.atom(atom),
            FormulaKind::Compare(_, left, right) => self.terms([left, right]),
            FormulaKind::InRange(term, low, high) => self.terms([term, low, high]),
            FormulaKind::InList(term, list) => self.terms(list.iter().chain([term])),
            FormulaKind::Not(inner) => self.formula(inner),
            FormulaKind::And(parts) | FormulaKind::Or(parts) => {
                parts.iter().for_each(|part| self.formula(part))
            }
            FormulaKind::Implies(left, right) | FormulaKind::Iff(left, right) => {
                self.formula(left);
                self.formula(right);
            }
            FormulaKind::Forall(names, inner) | FormulaKind::Exists(names, inner) => {
                self.spans.extend(
                    names
                        .iter()
                        .filter(|name| self.names.contains(&name.text.as_str()))
                        .map(|name| name.span),
                );
                self.formula(inner);
            }
        }
    }

    fn atom(&mut self, atom: &ast::Atom) {
        match &atom.arguments {
            Arguments::Positional(terms) => self.terms(terms),
            Arguments::Named(named) => self.terms(named.iter().map(|(_, term)| term)),
        }
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t ast::Term>) {
        let mut pending: Vec<&ast::Term> = terms.into_iter().collect();
        while let Some(term) = pending.pop() {
            match &term.kind {
                TermKind::Variable(name) if self.names.contains(&name.as_str()) => {
                    self.spans.push(term.span)
                }
                TermKind::Compound(_, parts) | TermKind::Arithmetic(_, parts) => {
                    pending.extend(parts)
                }
                TermKind::List(elements, tail) => {
                    pending.extend(elements.iter().chain(tail.as_deref()))
                }
                _ => {}
            }
        }
    }
}

/// The text on one line, and short enough for a message.
fn excerpt(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
