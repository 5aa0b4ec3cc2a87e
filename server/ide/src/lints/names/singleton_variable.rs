//! A named variable that occurs only once.

use std::cell::OnceCell;

use alp_syntax::{Role, Word};
use alp_theory::{Diagnostic, Severity};

use super::spelling::Spelling;
use crate::lints::MOST_FINDINGS;
use crate::lints::survey::{Survey, Written, replace};

const CODE: &str = "singleton-variable";

pub(in crate::lints) fn check(survey: &Survey<'_>) -> Vec<Diagnostic> {
    let clauses = survey.statements.iter().filter(|written| written.is_clause());
    clauses.flat_map(|written| singletons(survey, written)).take(MOST_FINDINGS).collect()
}

fn singletons(survey: &Survey<'_>, written: &Written<'_>) -> Vec<Diagnostic> {
    let variables: Vec<&Word> = written.variables().collect();
    let counts = written.variable_counts();
    let is_single = |word: &Word| counts[&written.name(word)] == 1;
    let singles = variables
        .iter()
        .enumerate()
        .filter(|(_, word)| is_single(word) && !written.spelling(word).starts_with('_'));
    let spellings = OnceCell::new();
    let mut found = vec![];
    for (index, word) in singles.take(MOST_FINDINGS) {
        let (name, at) = (written.spelling(word), written.at(word.token.span));
        // Of two lone spellings, the later is taken for the slip.
        let spellings = spellings.get_or_init(|| {
            variables.iter().map(|word| Spelling::new(written.spelling(word))).collect::<Vec<_>>()
        });
        let like = spellings.iter().position(|other| spellings[index].is_slip_for(other));
        match like.map(|other| (other, variables[other])) {
            Some((other, word)) if other > index && is_single(word) => {}
            Some((_, word)) => {
                let meant = written.spelling(word);
                let message = format!("`{name}` occurs only once; did you mean `{meant}`?");
                let slip = Diagnostic::new(Severity::Information, CODE, at, message);
                found.push(slip.with_fix(format!("Change to `{meant}`"), replace(at.span, meant)));
            }
            None if survey.is_faulty(written.location) => {}
            None if word.role == Role::Binder => {
                found.push(Diagnostic::new(
                    Severity::Hint,
                    CODE,
                    at,
                    format!("`{name}` is quantified but never used"),
                ));
            }
            None => {
                let lone =
                    Diagnostic::new(Severity::Hint, CODE, at, format!("`{name}` occurs only once"));
                found.push(lone.with_fix("Write `_`", replace(at.span, "_")));
            }
        }
    }
    found
}
