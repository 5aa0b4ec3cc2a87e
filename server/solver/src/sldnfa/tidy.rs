//! Fewer and plainer solutions with the same instances. The search distinguishes cases that turn
//! out alike, such as `p(a)` and `p(Y)` with `Y \= a`.

use super::limits::Budget;
use super::region::Region;
use super::rules::Rules;
use crate::Halt;

/// Every step keeps the union of the instances, so a halt leaves the list right but less tidy.
pub(super) fn tidy(
    regions: &mut Vec<Region>,
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<(), Halt> {
    if regions.iter().all(|region| region.variables.is_empty()) {
        return Ok(());
    }
    drop_covered(regions, rules, budget)?;
    // The most general first, since widening one may make others needless.
    let mut at = 0;
    regions.sort_by_key(|region| (region.atoms.len(), std::cmp::Reverse(region.variables.len())));
    while at < regions.len() {
        if widen(regions, at, rules, budget)? {
            let wide = regions[at].clone();
            for other in (at + 1..regions.len()).rev() {
                if regions[other].is_covered_by([&wide], rules, budget)? {
                    regions.remove(other);
                }
            }
        }
        at += 1;
    }
    drop_covered(regions, rules, budget)
}

fn drop_covered(
    regions: &mut Vec<Region>,
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<(), Halt> {
    for at in (0..regions.len()).rev() {
        let others = regions[..at].iter().chain(&regions[at + 1..]);
        if regions[at].is_covered_by(others, rules, budget)? {
            regions.remove(at);
        }
    }
    Ok(())
}

/// Drops each constraint without which the solution still lies within the list.
fn widen(
    regions: &mut [Region],
    at: usize,
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<bool, Halt> {
    let alone = regions.iter().filter(|other| regions[at].may_overlap(other)).count() == 1;
    let before = regions[at].constraints.len();
    for place in (0..before).rev() {
        let region = &regions[at];
        let excludes_a_value = matches!(&region.constraints[place].literals[..], [test] if test.is_equation() && test.arguments[1].is_ground());
        if alone && excludes_a_value {
            continue;
        }
        let mut wider = region.clone();
        wider.constraints.remove(place);
        if wider.is_covered_by(regions.iter(), rules, budget)? {
            regions[at] = wider;
        }
    }
    Ok(regions[at].constraints.len() < before)
}
