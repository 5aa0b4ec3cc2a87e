//! The warnings that must come with an answer, and those among them that stop a write.

use alp_theory::{Diagnostic, Severity};

use crate::{Project, explain, lints, tables};

/// The codes of the warnings that say that the file is not read as it was meant: a directive or an
/// atom names nothing, or a comparison can never mean what it says.
const MISREADINGS: [&str; 11] = [
    tables::COLUMN_TYPE,
    "date-order",
    "declaration",
    "if-then-else",
    "lowercase-variable",
    "mixed-comparison",
    "text-arithmetic",
    "unknown-function",
    "unknown-predicate",
    "unquoted-date",
    "wrong-arity",
];

/// Every error and warning but the violations, and the notes on how tables were read.
/// With an error among them, nothing may be solved.
pub fn with_answer(project: &Project) -> Vec<Diagnostic> {
    let mut found = super::faults(project);
    found.retain(|fault| fault.severity <= Severity::Warning || fault.code == tables::CODE);
    if !super::has_error(&found) {
        found.extend(lints::find(project, Severity::Warning));
        merge(&mut found, explain::undefined_in_constraints(project));
    }
    found
}

/// Adds the diagnostics that are not there yet, and keeps the order of the text.
pub fn merge(found: &mut Vec<Diagnostic>, more: Vec<Diagnostic>) {
    found.extend(more);
    found.sort_by_key(|diagnostic| (diagnostic.location, diagnostic.code));
    found.dedup_by(|one, other| one.location == other.location && one.message == other.message);
}

/// Whether a repair that comes with this diagnostic is written only if the user insists.
pub fn is_misreading(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity <= Severity::Warning && MISREADINGS.contains(&diagnostic.code)
}

/// The warnings for which [`is_misreading`] holds.
pub fn misreadings(project: &Project) -> Vec<Diagnostic> {
    with_answer(project).into_iter().filter(is_misreading).collect()
}
