//! The fix for a column or a criterion that is an error, and looks like a slip for one that exists.

use alp_syntax::{Role, read_name, words};
use alp_theory::{Criterion, Diagnostic, Location};

use super::spelling::Spelling;
use crate::lints::survey::replace;
use crate::{Project, wording};

pub(in crate::lints) fn with_criterion_fix(project: &Project, fault: Diagnostic) -> Diagnostic {
    with_likely(project, fault, &Criterion::ALL.map(Criterion::name))
}

pub(in crate::lints) fn with_column_fix(project: &Project, fault: Diagnostic) -> Diagnostic {
    let columns = columns_at(project, fault.location).unwrap_or_default();
    with_likely(project, fault, &columns)
}

fn with_likely(project: &Project, fault: Diagnostic, names: &[&str]) -> Diagnostic {
    let (written, span) = (read_name(project.excerpt(fault.location)), fault.location.span);
    let slip = Spelling::new(&written);
    match names.iter().find(|name| slip.is_slip_for(&Spelling::new(name))) {
        Some(meant) if !names.contains(&&*written) => {
            let spelling = wording::spelt(meant);
            fault.with_fix(format!("Change to `{spelling}`"), replace(span, spelling))
        }
        _ => fault,
    }
}

/// Those of the relation whose column is named at a place.
fn columns_at(project: &Project, at: Location) -> Option<Vec<&str>> {
    let parse = project.sources.parse(at.file)?;
    let words = words(parse.text(), parse.span_before(at.span.start + 1)?);
    let column =
        words.iter().find(|word| word.token.span == at.span && word.role == Role::Column)?;
    let relation = read_name(words[column.parent?.of].token.text(parse.text()));
    let columns = project.relation_with_columns(&relation)?.columns.as_ref()?;
    Some(columns.iter().map(String::as_str).collect())
}
