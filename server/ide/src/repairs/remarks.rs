//! What is said beside an answer: the warnings that bear on it, and the rules that it rests on.

use alp_solver::{Remarks, Status};
use alp_theory::{ConstraintId, Diagnostic, Severity};

use crate::{Project, wording};

/// One line each, the gravest first. They hold no places, so no edit of the layout outdates them.
pub(super) fn lines(remarks: &Remarks, warnings: &[Diagnostic], has_stopped: bool) -> Vec<String> {
    let of =
        |severity| warnings.iter().filter(move |it| it.severity == severity).map(|it| &it.message);
    let declined = remarks.declined.iter().filter(|_| has_stopped);
    let slow = declined.map(wording::declined);
    let notes = remarks.caveats.iter().map(|it| it.message.clone()).chain(slow);
    let notes = notes.chain(of(Severity::Information).cloned()).map(|note| format!("note: {note}"));
    let mut lines: Vec<String> =
        of(Severity::Warning).map(|it| format!("warning: {it}")).chain(notes).collect();
    lines.dedup();
    lines
}

/// `floundered: …`, with the constraint at fault, since the words stand far from it.
pub(super) fn fault(
    project: &Project,
    status: &Status,
    culprits: &[ConstraintId],
) -> Option<String> {
    let (verb, fault) = match status {
        Status::Floundered(fault) => ("floundered", fault),
        Status::Invalid(fault) => ("failed", fault),
        _ => return None,
    };
    let culprit =
        culprits.first().map(|&id| format!(" (in `{}`)", wording::constraint(project, id)));
    Some(format!("{verb}: {}{}", fault.message, culprit.unwrap_or_default()))
}
