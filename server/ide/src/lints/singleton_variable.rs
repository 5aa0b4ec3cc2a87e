//! A named variable that occurs only once.

use alp_syntax::{Role, Word};
use alp_theory::{Diagnostic, Severity};

use super::CAP;
use super::outline::{Outline, Written, is_slip, replace};

const CODE: &str = "singleton-variable";

pub(super) fn check(outline: &Outline<'_>) -> Vec<Diagnostic> {
    let clauses = outline.statements.iter().filter(|written| written.is_clause());
    clauses.flat_map(|written| singletons(outline, written)).take(CAP).collect()
}

fn singletons(outline: &Outline<'_>, written: &Written<'_>) -> Vec<Diagnostic> {
    let (variables, counts): (Vec<&Word>, _) =
        (written.variables().collect(), written.variable_counts());
    let is_single = |word: &Word| counts[&written.name(word)] == 1;
    let singles = variables
        .iter()
        .enumerate()
        .filter(|(_, word)| is_single(word) && !written.spelling(word).starts_with('_'));
    let mut found = vec![];
    for (index, word) in singles.take(CAP) {
        let (name, at) = (written.spelling(word), written.at(word.token.span));
        // Of two lone spellings, the later is taken for the slip.
        let like =
            variables.iter().enumerate().find(|(_, other)| is_slip(name, written.spelling(other)));
        match like {
            Some((other, word)) if other > index && is_single(word) => {}
            Some((_, word)) => {
                let meant = written.spelling(word);
                let message = format!("`{name}` occurs only once; did you mean `{meant}`?");
                let slip = Diagnostic::new(Severity::Information, CODE, at, message);
                found.push(slip.with_fix(format!("Change to `{meant}`"), replace(at.span, meant)));
            }
            None if outline.is_faulty(written.location) => {}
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
