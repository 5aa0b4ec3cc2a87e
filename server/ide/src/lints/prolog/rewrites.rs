//! Fixes that say in ALP what a Prolog or answer set program means by a statement that is a fault here.

use std::borrow::Cow;

use alp_syntax::ast::{Atom, Formula, FormulaKind, Statement, StatementKind};
use alp_syntax::{Span, TextEdit, line_ending};
use alp_theory::{Diagnostic, Location, Mode};

use crate::lints::survey::below;
use crate::{Project, wording};

/// A predicate that has rules and may also be assumed becomes defined, with one more rule that
/// calls a new abducible.
pub(in crate::lints) fn split_abducible(project: &Project, fault: Diagnostic) -> Diagnostic {
    let rewrite = || {
        let statement = statement_at(project, fault.location)?;
        let (StatementKind::Rule { head, .. } | StatementKind::Fact { atom: head, .. }) =
            &statement.kind
        else {
            return None;
        };
        let (name, arity) = (head.name.text.as_str(), head.terms().len());
        let declares = |other: &&Statement| match &other.kind {
            StatementKind::Abducible(it) => it.name.text == name && [0, arity].contains(&it.arity),
            _ => alp_syntax::prolog::abducibles(other)
                .is_some_and(|it| matches!(it.predicates[..], [(its, _)] if its == name)),
        };
        let declaration =
            project.sources.parse(fault.location.file)?.statements().iter().find(declares)?;
        let new = fresh(project, &format!("{name}_anyway"));
        let arguments = variables(arity);
        let rule = format!("{}{arguments} :- {new}{arguments}.", wording::spelt(name));
        let line_end = line_ending(project.text(fault.location.file));
        let text = format!("#abducible {new}/{arity}.{line_end}{rule}");
        Some((new, rule, TextEdit { span: declaration.span, text }))
    };
    match rewrite() {
        Some((new, rule, edit)) => fault
            .with_help(format!("to let it follow from its rules or be assumed, make `{new}` the abducible and add `{rule}`"))
            .with_fix(format!("Keep the rule, and assume `{new}` instead"), vec![edit]),
        None => fault,
    }
}

/// The negation in a loop becomes an assumption that holds exactly when the negation would. The
/// solutions are then the stable models.
pub(in crate::lints) fn assume_negation(project: &Project, fault: Diagnostic) -> Diagnostic {
    let program = &project.program;
    // An abducible would turn a database into a theory, in which no constraint is repaired.
    if program.mode == Mode::Database && !program.constraints.is_empty() {
        return fault;
    }
    let rewrite = || {
        let statement = statement_at(project, fault.location)?;
        let StatementKind::Rule { body, .. } = &statement.kind else { return None };
        let literals = if let FormulaKind::And(_) = body.kind { body.parts() } else { vec![body] };
        let atom = negated_atom(literals.into_iter().find(|it| it.span == fault.location.span)?)?;
        let text = |span: Span| &project.text(fault.location.file)[span.range()];
        let arguments = text(Span { start: atom.name.span.end, end: atom.span.end });
        if arguments.contains(['{', '_']) {
            return None;
        }
        let new = fresh(project, &format!("not_{}", atom.name.text));
        let added = [
            format!("#abducible {new}/{}.", atom.terms().len()),
            format!(":- {new}{arguments}, {}.", text(atom.span)),
            format!("{} -> {new}{arguments}.", text(body.span)),
        ];
        let rule = Location { span: statement.span, ..fault.location };
        let line_end = line_ending(project.text(rule.file));
        let assumed = TextEdit { span: fault.location.span, text: format!("{new}{arguments}") };
        Some((new, vec![assumed, below(project, rule, &added.join(line_end))]))
    };
    let Some((new, edits)) = rewrite() else { return fault };
    let help = format!(
        "{}; if the loop is meant as a choice, as under stable models, make the negation an abducible `{new}`",
        fault.help.as_deref().unwrap_or_default()
    );
    fault.with_help(help).with_fix(format!("Make it a choice: assume `{new}`"), edits)
}

/// `same(X, X).` is a rule without a body, which a database takes only for a defined predicate.
pub(in crate::lints) fn define_open_fact(project: &Project, mut fault: Diagnostic) -> Diagnostic {
    let Some(statement) = statement_at(project, fault.location) else { return fault };
    let StatementKind::Fact { atom, .. } = &statement.kind else { return fault };
    let (whole, variable) = (project.text(fault.location.file), project.excerpt(fault.location));
    let declaration =
        format!("defined({}).", wording::indicator(&atom.name.text, atom.terms().len()));
    let before = Span { end: statement.span.start, ..statement.span };
    let edit = TextEdit { span: before, text: format!("{declaration}{}", line_ending(whole)) };
    let uses = alp_syntax::tokens(whole, atom.span).filter(|it| it.text(whole) == variable).count();
    let is_meant =
        variable != "_" && (uses > 1 || variable.chars().count() == 1 || variable.starts_with('_'));
    fault = fault.with_fix(format!("Let it hold of every value: add `{declaration}`"), vec![edit]);
    if is_meant {
        fault.fixes.reverse();
        fault = fault
            .with_help(format!("to let it hold of every value, as in Prolog, add `{declaration}`"));
    }
    fault
}

fn statement_at(project: &Project, at: Location) -> Option<Cow<'_, Statement>> {
    project.sources.parse(at.file)?.statement_at(at.span.start)
}

fn negated_atom(literal: &Formula) -> Option<&Atom> {
    let FormulaKind::Not(inner) = &literal.kind else { return None };
    if let FormulaKind::Atom(atom) = &inner.kind { Some(atom) } else { None }
}

/// A name that the files do not use, as ALP text.
fn fresh(project: &Project, stem: &str) -> String {
    let mut names =
        std::iter::once(stem.to_owned()).chain((2..).map(|count| format!("{stem}_{count}")));
    let is_free = |name: &String| project.program.values.find_symbol(name).is_none();
    wording::spelt(&names.find(is_free).unwrap_or_default())
}

fn variables(arity: usize) -> String {
    match arity {
        0 => String::new(),
        1 => "(X)".to_owned(),
        _ => format!("({})", (1..=arity).map(|at| format!("X{at}")).collect::<Vec<_>>().join(", ")),
    }
}
