//! Seeing why: the reasons for a repair, its model, and the reason when there is none.

use alp_solver::{Answer, Control, Group, Repair};
use alp_theory::Diagnostic;

use crate::Project;

pub fn why(_project: &Project, _group: &Group, _repair: &Repair, _control: &Control) -> String {
    todo!()
}

pub fn models(_project: &Project, _answer: &Answer, _limit: Option<usize>) -> String {
    todo!()
}

pub fn denials(_project: &Project) -> String {
    todo!()
}

pub fn unrepairable(_project: &Project, _control: &Control) -> Vec<Diagnostic> {
    todo!()
}
