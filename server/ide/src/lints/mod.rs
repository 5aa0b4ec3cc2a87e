//! Text that is legal but seldom meant. Each lint has a file here and a page in `docs/lints`.
//!
//! A lint is a warning only where the text is almost surely a mistake, since a warning fails
//! `alp check`.

mod chaining_values;
mod duplicate_fact;
mod lowercase_variable;
mod misspelt_word;
mod mixed_comparison;
mod never_violated;
mod rule_for_constraint;
mod silence;
mod singleton_variable;
mod spelling;
mod survey;
mod unknown_predicate;

use alp_theory::Diagnostic;

use self::survey::Survey;
use crate::Project;

/// How many findings of one lint are shown.
const MOST_FINDINGS: usize = 100;

macro_rules! pages {
    ($($code:literal),* $(,)?) => {
        &[$(($code, include_str!(concat!("../../../../docs/lints/", $code, ".md")))),*]
    };
}

/// Each code and its page, in Markdown. The pages stand in the manual, where diagnostics link to them.
const PAGES: &[(&str, &str)] = pages![
    "unknown-predicate",
    "wrong-arity",
    "singleton-variable",
    "fact-with-variable",
    "lowercase-variable",
    "rule-for-abducible",
    "rule-for-constraint",
    "mixed-comparison",
    "date-order",
    "duplicate-fact",
    "never-violated",
    "chaining-values",
];

pub(crate) fn page(code: &str) -> Option<&'static str> {
    PAGES.iter().find(|(known, _)| *known == code).map(|(_, page)| *page)
}

/// A fault of meaning, with a fix if it has a likely one.
pub(crate) fn with_fix(project: &Project, fault: Diagnostic) -> Diagnostic {
    match fault.code {
        "rule-for-abducible" => {
            rule_for_constraint::with_constraint_fix(project, fault.location, fault)
        }
        "column" => misspelt_word::with_column_fix(project, fault),
        "criterion" => misspelt_word::with_criterion_fix(project, fault),
        _ => fault,
    }
}

/// The findings that no comment silences. On an outline, those that need no facts.
pub fn check(project: &Project) -> Vec<Diagnostic> {
    let survey = Survey::of(project);
    let mut found = unknown_predicate::check(&survey);
    let unviolated = never_violated::check(&survey, &found);
    let mut add = |more: Vec<Diagnostic>| found.extend(more.into_iter().take(MOST_FINDINGS));
    add(unviolated);
    add(singleton_variable::check(&survey));
    add(rule_for_constraint::check(&survey));
    add(chaining_values::check(project));
    add(mixed_comparison::check(project));
    if project.has_facts() {
        add(unknown_predicate::check_composed(&survey));
        add(lowercase_variable::check(&survey));
        add(duplicate_fact::check(project));
    }
    silence::apply(project, &mut found);
    found.sort_by_key(|diagnostic| diagnostic.location);
    found
}

#[cfg(test)]
mod tests;
