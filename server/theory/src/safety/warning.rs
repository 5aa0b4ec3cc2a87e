//! A finding in the user's terms.

use super::fixes::Site;
use super::{Finding, is_computed, ranges};
use crate::logic::lloyd_topor::Wordings;
use crate::{Atom, Diagnostic, File, Program, Variable};

/// If `is_ranged`, the program's predicates are offered as ranges.
pub(super) fn describe(
    finding: &Finding<'_>,
    program: &Program,
    is_ranged: bool,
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
    let (code, message) = match wording.negation {
        Some(_) => ("floundering", format!("{subject} {has} no value when `{checked}` is checked")),
        None => ("unsafe-constraint", format!("{subject} {has} no range in `{checked}`")),
    };
    let mut warning = Diagnostic::warning(code, location, message)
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
    let guards = |(&variable, name): (_, &&str)| {
        if is_ranged { ranges::guards(program, files, clause, variable, name) } else { vec![] }
    };
    let ranges = finding.unbound.iter().zip(&names).map(guards).collect();
    let span = literal.location.span;
    let is_term = literal.atom().is_some_and(|atom| is_computed(program, atom));
    let site = Site { file, span, is_term, asserted: wording.asserted, names, ranges };
    let statement = file.parse.statement_at(clause.location.span.start + 1)?;
    // A built-in needs its inputs under a quantifier too.
    let is_relation = |atom: &Atom| program.predicate(atom.predicate).builtin.is_none();
    let denies_atom = !literal.positive && literal.atom().is_some_and(is_relation);
    let local = denies_atom.then(|| site.local_uses(&statement)).flatten();
    Some(site.with_fixes(warning, local.as_deref()))
}

/// The text on one line, and short enough for a message.
pub(super) fn excerpt(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
