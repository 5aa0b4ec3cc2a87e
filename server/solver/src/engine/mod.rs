//! The entry points, which choose an engine for each part of a program.
//!
//! | Module | Job |
//! |---|---|
//! | `repairs`, `queries` | the entry points |
//! | `dispatch` | which engine takes which part |
//! | `abduction` | puts a part, or a theory's query, to SLDNFA |
//! | `ranges` | the least and the greatest value of an aggregate in a query |
//! | `enumeration` | answers a query by going through the repairs one by one |

mod abduction;
mod dispatch;
mod enumeration;
mod queries;
mod ranges;
mod repairs;
#[cfg(test)]
mod tests;

use std::time::Instant;

use alp_theory::{Mode, Program};

pub use self::queries::{collect_query, kept, query, query_with_remarks, stream_query};
pub use self::repairs::{repair, repair_with_remarks};
use crate::relational::{self, StandardComposer};
use crate::{Control, Halt, Violation, Violations};

/// The instances of the constraints that the data breaks as it stands, at most `cap` of each listed.
/// A theory has them only if it is a database inside the composer of §4.2.
pub fn violations(program: &Program, cap: usize, control: &Control) -> Violations {
    if !has_data(program) {
        return Violations { counts: vec![0; program.constraints.len()], ..Violations::default() };
    }
    let start = Instant::now();
    let found = relational::violations(program, None, cap, control);
    let violations: usize = found.counts.iter().sum();
    tracing::info!(violations, halted = found.halt.is_some(), time = ?start.elapsed(), "checked");
    found
}

/// All the violations, one constraint after another with the keys first, until `emit` says `false`.
/// Gives the reason why the check ended early, if there is another.
pub fn stream_violations(
    program: &Program,
    control: &Control,
    emit: &mut dyn FnMut(Violation) -> bool,
) -> Option<Halt> {
    let visit = &mut |_, describe: &mut dyn FnMut() -> Violation| emit(describe());
    has_data(program).then(|| relational::each_violation(program, None, control, visit))?
}

fn has_data(program: &Program) -> bool {
    program.mode == Mode::Database || StandardComposer::recognise(program).is_some()
}
