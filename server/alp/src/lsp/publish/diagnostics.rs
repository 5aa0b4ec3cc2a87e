//! Which diagnostics of a session stand at the present moment.

use alp_theory::Diagnostic;

use crate::lsp::state::session::Session;

/// Until the check of the present version is done, what the last one found stays in its place,
/// except where the text has been edited.
pub(crate) fn current(session: &Session) -> Vec<Diagnostic> {
    let version = &session.version;
    let mut found = match &session.checked {
        Some(checked) if checked.version == version.serial => checked.diagnostics.clone(),
        Some(checked) if session.check.is_some() => {
            let late = checked.late.iter().map(|&index| &checked.diagnostics[index]);
            let moved = late.filter_map(|diagnostic| checked.relocation.map_diagnostic(diagnostic));
            version.diagnostics.iter().cloned().chain(moved).collect()
        }
        _ => version.diagnostics.clone(),
    };
    if let Some(shown) = session.shown.as_ref().filter(|_| shows_findings(session)) {
        for finding in shown.findings.iter().filter_map(|it| shown.repairs.drift.map_diagnostic(it))
        {
            let is_same = |known: &Diagnostic| {
                (known.code, known.location) == (finding.code, finding.location)
            };
            if !found.iter().any(is_same) {
                found.push(finding);
            }
        }
    }
    found.sort_by_key(|diagnostic| diagnostic.location);
    found
}

/// The findings of a stale solve stay only for the moment in which the next is expected.
pub(crate) fn shows_findings(session: &Session) -> bool {
    session.shown.as_ref().is_some_and(|shown| {
        !shown.findings.is_empty() && (!shown.repairs.stale || session.settles_at().is_some())
    })
}
