//! A fact that one source states twice, at the same time.

use alp_theory::{Diagnostic, FactId, Origin, Severity};
use rustc_hash::FxHashMap;

use crate::lints::MOST_FINDINGS;
use crate::{Project, apply, wording};

pub(in crate::lints) fn check(project: &Project) -> Vec<Diagnostic> {
    let program = &project.program;
    let repeated =
        apply::all_facts(program).filter(|&fact| program.occurrences(fact).nth(1).is_some());
    repeated.flat_map(|fact| repeats(project, fact)).take(MOST_FINDINGS).collect()
}

/// Each file counts apart, since another project may include only one of them.
fn repeats(project: &Project, fact: FactId) -> Vec<Diagnostic> {
    let written =
        project.program.occurrences(fact).filter_map(|occurrence| match occurrence.origin {
            Origin::Text(at) => Some((at, occurrence.source, occurrence.time)),
            Origin::Row { .. } => None,
        });
    let mut written: Vec<_> = written.collect();
    written.sort_unstable();
    let mut firsts = FxHashMap::default();
    let repeat = |(at, source, time): (alp_theory::Location, _, _)| {
        let first = *firsts.entry((at.file, source, time)).or_insert(at);
        (first != at).then(|| {
            let message = format!("`{}` is stated already", wording::fact(project, fact, &[]));
            Diagnostic::new(Severity::Hint, "duplicate-fact", at, message)
                .with_related(first, "first stated here")
                .with_fix("Remove this statement", apply::removal(project.text(at.file), at.span))
        })
    };
    written.into_iter().filter_map(repeat).take(MOST_FINDINGS).collect()
}
