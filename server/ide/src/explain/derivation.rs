//! A derivation as numbered steps with the store, in the manner of §4.4.

use alp_solver::sldnfa::{Derivation, derivation};
use alp_solver::{Control, Repair};
use alp_theory::Program;

use crate::wording;

const MOST_STEPS: usize = 2000;

const LEGEND: &str = "\
The rules: D unfolds a defined atom, N a negation, A an abducible and E an equality.
The store: Δ holds what is abduced, Δ* the denials that wait on it, and E the conditions.
";

pub(super) fn text(program: &Program, repair: &Repair, control: &Control) -> String {
    match derivation(program, repair, control) {
        Ok(derivation) => {
            format!("Derivation\n\n{}\n{}\n{LEGEND}", steps(&derivation), store(&derivation))
        }
        Err(stop) => format!("The derivation is not shown, since its search stopped: {stop}.\n"),
    }
}

fn steps(derivation: &Derivation) -> String {
    let shown = &derivation.steps[..derivation.steps.len().min(MOST_STEPS)];
    let width = shown.len().to_string().len() + 2;
    let indent = " ".repeat(width + 2);
    let mut text = String::new();
    for (index, step) in shown.iter().enumerate() {
        text += &format!("{:>width$}. by {}:  {}\n", index + 1, step.rule, step.goal);
        if !step.next.is_empty() {
            text += &format!("{indent}⇒ {}\n", step.next.join(",  "));
        } else if step.stored.is_empty() {
            text += &format!("{indent}⇒ nothing is left to do\n");
        }
        for (part, entry) in &step.stored {
            text += &format!("{indent}{part} gains {entry}\n");
        }
    }
    match derivation.steps.len() - shown.len() {
        0 => text,
        rest => format!("{text}  and {}\n", wording::plural(rest, "more step")),
    }
}

fn store(derivation: &Derivation) -> String {
    format!(
        "No goal is left, and the store is\n  Δ  = {{{}}}\n  Δ* = {}\n  E  = {{{}}}\n",
        derivation.abduced.join(", "),
        wording::plural(derivation.suspended, "denial"),
        derivation.conditions.join(", ")
    )
}
