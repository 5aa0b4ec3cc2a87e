//! Fewer and plainer solutions with the same instances. The search distinguishes cases that turn
//! out alike, such as `p(a)` and `p(Y)` with `Y \= a`.
//!
//! No solution of a list is covered by the others. Each change here is made whole or not at all,
//! so that holds after a halt too.

use crate::Halt;
use crate::sldnfa::limits::Budget;
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::solution::region::Region;

/// Adds a solution that the list does not cover, in place of those that it makes needless.
pub(crate) fn add(
    regions: &mut Vec<Region>,
    new: Region,
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<(), Halt> {
    let needless =
        if new.variables.is_empty() && regions.iter().all(|other| other.variables.is_empty()) {
            vec![]
        } else {
            needless_beside(regions, &new, vec![], rules, budget)?
        };
    needless.into_iter().for_each(|at| _ = regions.remove(at));
    regions.push(new);
    Ok(())
}

/// Widens each solution as far as the list allows, the most general first.
pub(crate) fn tidy(
    regions: &mut Vec<Region>,
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<(), Halt> {
    if regions.iter().all(|region| region.variables.is_empty()) {
        return Ok(());
    }
    regions.sort_by_key(|region| (region.atoms.len(), std::cmp::Reverse(region.variables.len())));
    let mut at = 0;
    while at < regions.len() {
        if let Some(wide) = widened(regions, at, rules, budget)? {
            let needless = needless_beside(regions, &wide, vec![at], rules, budget)?;
            regions[at] = wide;
            for other in needless.into_iter().skip(1) {
                regions.remove(other);
                at -= usize::from(other < at);
            }
        }
        at += 1;
    }
    Ok(())
}

/// Adds to `gone` the places of the solutions that the others cover once `new` is among them, last first.
fn needless_beside(
    regions: &[Region],
    new: &Region,
    mut gone: Vec<usize>,
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<Vec<usize>, Halt> {
    budget.spend(regions.len() / 4)?;
    for (at, region) in regions.iter().enumerate().rev() {
        if !gone.contains(&at) && region.may_overlap(new) {
            let others = regions
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != at && !gone.contains(other));
            if region.is_covered_by(
                [new].into_iter().chain(others.map(|(_, other)| other)),
                rules,
                budget,
            )? {
                gone.push(at);
            }
        }
    }
    Ok(gone)
}

/// A solution without each constraint that it does not need to lie within the list, if it has any such.
fn widened(
    regions: &[Region],
    at: usize,
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<Option<Region>, Halt> {
    let mut region = regions[at].clone();
    let alone = region.constraints.is_empty()
        || regions.iter().filter(|other| region.may_overlap(other)).count() == 1;
    for place in (0..region.constraints.len()).rev() {
        let excludes_a_value = matches!(&region.constraints[place].literals[..], [test] if test.is_equation() && test.arguments[1].is_ground());
        if alone && excludes_a_value {
            continue;
        }
        let mut wider = region.clone();
        wider.constraints.remove(place);
        if wider.is_covered_by(regions, rules, budget)? {
            region = wider;
        }
    }
    Ok((region.constraints.len() < regions[at].constraints.len()).then_some(region))
}
