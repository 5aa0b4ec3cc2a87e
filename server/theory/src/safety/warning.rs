//! A finding in the user's terms.

use super::fixes::Site;
use super::{Finding, ranges};
use crate::lloyd_topor::Wordings;
use crate::{Diagnostic, File, Program, Variable};

/// With the program, its predicates are offered as ranges.
pub(super) fn describe(
    finding: &Finding<'_>,
    program: Option<&Program>,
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
        program.map_or(vec![], |program| ranges::guards(program, files, clause, variable, name))
    };
    let ranges = finding.unbound.iter().zip(&names).map(guards).collect();
    let span = literal.location.span;
    let site = Site { file, span, asserted: wording.asserted, names, ranges };
    let statement = file.parse.statement_at(clause.location.span.start + 1)?;
    let denies_atom = !literal.positive && literal.atom().is_some();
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
