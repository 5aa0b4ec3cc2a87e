//! Whether any preferred solution makes one of some changes.

use std::collections::BTreeMap;

use super::preferred::Preferred;
use super::problem::{Clauses, Lit, Problem, Role, Var};
use super::sat::Pause;
use super::simplify::Fate;
use super::split::Components;
use crate::{Control, Stop};

/// The work for one component, after which the answer is "perhaps".
const DECISIONS: u64 = 200_000;
const SOLUTIONS: usize = 200;

/// It errs towards yes. The changes are numbered as they were before `simplify`.
pub(crate) fn is_sometimes_made(
    changes: &[Var],
    fates: &[Fate],
    components: &Components,
    control: &Control,
) -> Result<bool, Stop> {
    let mut by_component: BTreeMap<u32, Vec<Var>> = BTreeMap::new();
    for &change in changes {
        match fates[change as usize] {
            Fate::Fixed(true) => return Ok(true),
            Fate::Fixed(false) => {}
            Fate::Open(var) => {
                let (component, var) = components.home(var);
                by_component.entry(component).or_default().push(var);
            }
        }
    }
    for (component, vars) in by_component {
        match makes_one(&components.problem(component), &vars, control) {
            Ok(false) => {}
            Ok(true) | Err(Pause::Budget) => return Ok(true),
            Err(Pause::Stopped(stop)) => return Err(stop),
        }
    }
    Ok(false)
}

fn makes_one(problem: &Problem, vars: &[Var], control: &Control) -> Result<bool, Pause> {
    let mut preferred = Preferred::new(problem, control, DECISIONS)?;
    let asked = Lit::positive(preferred.clauses().variable(Role::Helper));
    let any: Vec<Lit> = vars.iter().map(|&var| Lit::positive(var)).chain([!asked]).collect();
    preferred.clauses().clause(&any);
    for _ in 0..SOLUTIONS {
        match preferred.next(&[asked])? {
            None => return Ok(false),
            Some(made) if vars.iter().any(|var| made.binary_search(var).is_ok()) => break,
            Some(_) => {}
        }
    }
    Ok(true)
}
