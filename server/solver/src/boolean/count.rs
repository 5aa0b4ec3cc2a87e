//! The number of cheapest solutions, for a group that has too many to list: branch on one
//! variable, simplify, and multiply over the components that are left.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::problem::{Clauses, Lit, Problem, Role, Var, places};
use super::simplify::{Fate, simplify};
use super::split::Components;
use crate::Control;

const DEPTH: usize = 500;

/// `None` when the problems on the way add up to more than the budget.
pub(super) fn count_cheapest(
    problem: &Problem,
    budget: usize,
    control: &Control,
) -> Option<BigUint> {
    let mut counter = Counter { control, budget, known: FxHashMap::default() };
    counter.connected(problem, 0).map(|cheapest| cheapest.count)
}

struct Counter<'a> {
    control: &'a Control,
    budget: usize,
    known: FxHashMap<Problem, Cheapest>,
}

#[derive(Clone)]
struct Cheapest {
    cost: u64,
    count: BigUint,
}

const IMPOSSIBLE: Cheapest = Cheapest { cost: u64::MAX, count: BigUint::ZERO };

impl Counter<'_> {
    fn connected(&mut self, problem: &Problem, depth: usize) -> Option<Cheapest> {
        if let Some(known) = self.known.get(problem) {
            return Some(known.clone());
        }
        self.budget = self.budget.checked_sub(problem.size()).filter(|_| depth < DEPTH)?;
        if problem.roles.contains(&Role::Founded) {
            return None;
        }
        // Helpers alone that simplification cannot settle would be counted more than once.
        let var = busiest_change(problem)?;
        let made = self.assuming(problem, Lit::positive(var), depth)?;
        let spared = self.assuming(problem, Lit::negative(var), depth)?;
        let cheapest = match made.cost.cmp(&spared.cost) {
            std::cmp::Ordering::Less => made,
            std::cmp::Ordering::Greater => spared,
            std::cmp::Ordering::Equal => Cheapest { count: made.count + spared.count, ..made },
        };
        self.known.insert(problem.clone(), cheapest.clone());
        Some(cheapest)
    }

    fn assuming(&mut self, problem: &Problem, lit: Lit, depth: usize) -> Option<Cheapest> {
        let mut narrowed = problem.clone();
        narrowed.clause(&[lit]);
        let Some((smaller, fates)) = simplify(&narrowed, self.control).ok()? else {
            return Some(IMPOSSIBLE);
        };
        let forced = problem.roles.iter().zip(fates).filter(|(_, fate)| *fate == Fate::Fixed(true));
        let mut total =
            Cheapest { cost: forced.map(|(role, _)| role.cost()).sum(), count: 1u32.into() };
        let components = Components::new(smaller);
        for component in 0..components.len() as u32 {
            let cheapest = self.connected(&components.problem(component), depth + 1)?;
            total.cost = total.cost.saturating_add(cheapest.cost);
            total.count *= cheapest.count;
        }
        Some(total)
    }
}

/// Among equals the one in the middle, which is the likeliest to cut a chain in half.
fn busiest_change(problem: &Problem) -> Option<Var> {
    let places = places(problem);
    let uses = |lit: Lit| places.get(lit.code()).len();
    let middle = problem.roles.len() as Var / 2;
    problem.vars().filter(|&var| problem.role(var).is_change()).max_by_key(|&var| {
        (
            uses(Lit::positive(var)) + uses(Lit::negative(var)),
            std::cmp::Reverse(var.abs_diff(middle)),
        )
    })
}
