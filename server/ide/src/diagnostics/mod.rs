//! All that is wrong with a project, from the cheapest check to the dearest.

mod bearing;
pub mod pages;
pub(crate) mod violations;

use alp_solver::Control;
use alp_syntax::{SyntaxError, TextEdit};
use alp_theory::{Diagnostic, FileId, Fix, Location, Severity};

pub use self::bearing::{is_misreading, merge, misreadings, with_answer};
pub use self::violations::{VIOLATION, floundered, invalid};
use crate::Project;

/// How many violations of each constraint are shown unless the user says otherwise.
pub const VIOLATION_CAP: usize = 100;

/// How many violations of each constraint an editor looks through for those that it shows.
pub(crate) const VIOLATIONS_SOUGHT: usize = 100_000;

/// Every diagnostic, in the order of the text. `control` bounds the search for violations.
pub fn all(project: &Project, cap: usize, control: &Control) -> Vec<Diagnostic> {
    near(project, None, cap, control)
}

/// The same, but the violations of the facts at an edit are marked even past the cap.
pub fn near(
    project: &Project,
    edit: Option<Location>,
    cap: usize,
    control: &Control,
) -> Vec<Diagnostic> {
    let mut found = without_violations(project);
    if can_check(project) {
        found.extend(violations::check(project, edit, cap, control));
        found.sort_by_key(|diagnostic| diagnostic.location);
    }
    found
}

/// Faults and lints, in the order of the text.
pub fn without_violations(project: &Project) -> Vec<Diagnostic> {
    let mut found = faults(project);
    found.extend(lints(project));
    found.sort_by_key(|diagnostic| diagnostic.location);
    found
}

/// Faults of syntax, of files and of meaning. With an error among them, nothing may be solved.
pub fn faults(project: &Project) -> Vec<Diagnostic> {
    let syntax = project
        .sources
        .texts()
        .flat_map(|file| file.parse.errors().iter().map(move |error| syntax_error(file.id, error)));
    let others = project
        .sources
        .diagnostics()
        .iter()
        .chain(project.tables.diagnostics())
        .chain(&project.program.diagnostics);
    let mut found: Vec<Diagnostic> =
        syntax.chain(others.map(|fault| crate::lints::with_fix(project, fault.clone()))).collect();
    found.sort_by_key(|diagnostic| diagnostic.location);
    found
}

pub fn lints(project: &Project) -> Vec<Diagnostic> {
    [&crate::lints::check(project), project.tables.hints()].concat()
}

pub fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}

/// Whether violations can be looked for. A faulty statement spoils only itself, but without the
/// facts of a whole file most of what was found would be false.
fn can_check(project: &Project) -> bool {
    !has_error(project.sources.diagnostics()) && !has_error(project.tables.diagnostics())
}

/// For each kind of syntax error that a file has more than once, the fix for all of them.
pub fn fixes_for_all(project: &Project, file: FileId) -> Vec<Fix> {
    let errors = project.sources.parse(file).map_or(&[][..], |parse| parse.errors());
    let mut kinds: Vec<(&str, usize, Vec<TextEdit>)> = vec![];
    for fix in errors.iter().flat_map(|error| &error.fixes) {
        let Some(title) = fix.all_title else { continue };
        match kinds.iter_mut().find(|(known, ..)| *known == title) {
            Some((_, count, edits)) => {
                *count += 1;
                edits.extend_from_slice(&fix.edits);
            }
            None => kinds.push((title, 1, fix.edits.clone())),
        }
    }
    let repeated = kinds.into_iter().filter(|&(_, count, _)| count > 1);
    repeated.map(|(title, _, edits)| Fix { title: title.to_owned(), file, edits }).collect()
}

fn syntax_error(file: FileId, error: &SyntaxError) -> Diagnostic {
    let bare = Diagnostic::error("syntax", Location { file, span: error.span }, &error.message);
    error.fixes.iter().fold(bare, |so_far, fix| so_far.with_fix(&fix.title, fix.edits.clone()))
}
