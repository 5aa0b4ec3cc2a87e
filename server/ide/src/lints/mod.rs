//! Text that is legal but seldom meant. Each lint has a file and a page in `docs/lints`.
//!
//! The files are grouped as `names`, `values`, `logic` and `prolog`. All share one `survey` of the
//! statements, `tree` finds the syntax behind a literal, and `silence` reads the comments that turn
//! a lint off.
//!
//! A lint is a warning only where the text is almost surely a mistake, since a warning fails
//! `alp check`.

mod logic;
mod names;
mod prolog;
mod silence;
mod survey;
mod tree;
mod values;

use alp_theory::{Diagnostic, Severity};

use self::logic::{chaining_values, never_violated, rule_for_constraint};
use self::names::{
    function_fixes, lowercase_variable, misspelt_word, singleton_variable, unknown_function,
    unknown_predicate,
};
use self::prolog::{directive, if_then_else, rewrites};
use self::survey::Survey;
use self::values::columns::Columns;
use self::values::{
    date_order, duplicate_fact, empty_cell, mixed_comparison, repeated_row, text_arithmetic,
    unquoted_date,
};
use crate::Project;
use crate::init::unchecked;

/// How many findings of one lint are shown.
const MOST_FINDINGS: usize = 100;

macro_rules! pages {
    ($($code:literal),* $(,)?) => {
        &[$(($code, include_str!(concat!("../../", env!("ALP_MANUAL"), "/lints/", $code, ".md")))),*]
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
    "unknown-function",
    "text-arithmetic",
    "unquoted-date",
    "empty-cell",
    "repeated-row",
    "if-then-else",
    "prolog-directive",
];

pub(crate) fn page(code: &str) -> Option<&'static str> {
    PAGES.iter().find(|(known, _)| *known == code).map(|(_, page)| *page)
}

/// A fault of meaning, with a fix if it has a likely one.
pub(crate) fn with_fix(project: &Project, fault: Diagnostic) -> Diagnostic {
    match fault.code {
        "rule-for-abducible" => rewrites::split_abducible(project, fault),
        "recursion-through-negation" => rewrites::assume_negation(project, fault),
        "fact-with-variable" => rewrites::define_open_fact(project, fault),
        "arithmetic" => function_fixes::for_operand(project, fault),
        "column" => misspelt_word::with_column_fix(project, fault),
        "criterion" => misspelt_word::with_criterion_fix(project, fault),
        _ => fault,
    }
}

/// The findings that no comment silences. On an outline, those that need no facts.
pub fn check(project: &Project) -> Vec<Diagnostic> {
    find(project, Severity::Hint)
}

/// Only those that are at least this grave. The lints that give none such are not run.
pub(crate) fn find(project: &Project, least: Severity) -> Vec<Diagnostic> {
    let survey = Survey::of(project);
    let columns = Columns::of(project);
    let mut found = unknown_predicate::check(&survey);
    found.extend(directive::check(&survey).into_iter().take(MOST_FINDINGS));
    let unviolated = never_violated::check(&survey, &found);
    let mut add = |more: Vec<Diagnostic>| found.extend(more.into_iter().take(MOST_FINDINGS));
    add(unviolated);
    add(rule_for_constraint::check(&survey));
    add(if_then_else::check(&survey));
    add(unquoted_date::check(project));
    add(unknown_function::check(&columns));
    add(mixed_comparison::check(&columns));
    add(date_order::check(&columns));
    if project.has_facts() {
        add(unknown_predicate::check_composed(&survey));
        add(lowercase_variable::check(&survey));
        add(text_arithmetic::check(&columns));
        add(empty_cell::check(&columns));
        add(repeated_row::check(&survey));
        add(unchecked::check(project));
    }
    if least > Severity::Warning {
        add(singleton_variable::check(&survey));
        add(chaining_values::check(project));
        if project.has_facts() {
            add(duplicate_fact::check(project));
        }
    }
    // It is only a note, but it qualifies every answer.
    found.retain(|finding| finding.severity <= least || finding.code == unchecked::CODE);
    silence::apply(project, &mut found);
    found.sort_by_key(|diagnostic| diagnostic.location);
    found
}

#[cfg(test)]
mod tests;
