//! A Prolog directive such as `:- use_module(library(lists)).`, which ALP reads as a denial.

use alp_syntax::ast::{FormulaKind, StatementKind};
use alp_syntax::prolog::{self, Directive};
use alp_theory::Diagnostic;

use crate::lints::survey::{Survey, Written, replace};

pub(in crate::lints) fn check(survey: &Survey<'_>) -> Vec<Diagnostic> {
    let finding = |written: &Written<'_>| {
        let Directive { advice, is_needless } = of(survey, written)?;
        let message = format!("this is read as a denial, and does nothing. {advice}");
        let warning = Diagnostic::warning("prolog-directive", written.location, message);
        let removal = replace(written.location.span, "");
        Some(if is_needless { warning.with_fix("Remove it", removal) } else { warning })
    };
    survey.statements.iter().filter_map(finding).collect()
}

/// `None` for a denial of the file's own predicate, such as `table/1`.
pub(in crate::lints) fn of(survey: &Survey<'_>, written: &Written<'_>) -> Option<Directive> {
    let StatementKind::Denial { body, .. } = written.kind else { return None };
    let FormulaKind::Atom(atom) = &body.kind else { return None };
    let directive = prolog::directive(written.text, written.location.span)?;
    let program = &survey.project.program;
    let arity = atom.terms().len();
    let predicate = program.predicate(program.find_predicate(&atom.name.text, arity)?);
    let is_own = survey.stated.contains(&(atom.name.text.as_str().into(), arity))
        || predicate.kind == alp_theory::Kind::Abducible
        || !predicate.rules.is_empty()
        || written.variables().next().is_some();
    (!is_own).then_some(directive)
}
