//! Seeing why, as plain text: the reasons for a repair, its model, and the reason when there is none.

mod causes;
mod derivation;
mod models;
mod undefined;
mod unrepairable;

use std::time::Duration;

use alp_solver::{Control, Group, Repair};
use alp_theory::{ConstraintId, Notation};

use crate::{Project, wording};
pub use models::models;
pub use undefined::undefined;
pub(crate) use undefined::undefined_in_constraints;
pub use unrepairable::{UNREPAIRABLE, unrepairable};

/// What takes longer to find is far too long to read.
const PART_BUDGET: Duration = Duration::from_secs(3);

/// One option of a group: the constraint instances that force each change, and then its derivation.
pub fn why(project: &Project, group: &Group, repair: &Repair, control: &Control) -> String {
    let title = wording::repair(project, repair, &group.constraints, Notation::Unicode, 5);
    let causes = causes::text(project, group, repair, &control.with_timeout(PART_BUDGET));
    let steps = derivation::text(&project.program, repair, &control.with_timeout(PART_BUDGET));
    format!("{title}\n\n{causes}\n{steps}")
}

/// Each constraint as a comment, and under it the statements that can replace it.
pub fn denials(project: &Project) -> String {
    let constraints = project.program.constraints.iter().zip((0..).map(ConstraintId));
    let blocks = constraints.map(|(constraint, id)| {
        let written = project.excerpt(constraint.location).split(['\r', '\n']);
        let comments = written.filter(|line| !line.is_empty()).map(|line| format!("% {line}"));
        let lines = comments.chain(project.program.denial_form(id, Notation::Ascii));
        lines.map(|line| line + "\n").collect::<String>()
    });
    blocks.collect::<Vec<_>>().join("\n")
}
