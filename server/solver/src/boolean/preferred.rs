//! The preferred solutions of any problem, one at a time, from the SAT solver.
//!
//! Under a cost, `cores` leaves only the cheapest solutions, and each is forbidden once it is found.
//! Under a subset order, a model is *shrunk* level by level, the highest first, until the solver finds
//! none with fewer changes. Then all that it beats is forbidden.
//!
//! ```text
//! a ∨ b,  b ∨ c       the model {a, b} shrinks to {b}, which adds the clause ¬b
//!                     the next is {a, c}, which adds ¬a ∨ ¬c, and no model is left
//! ```
//!
//! Only what a returned solution equals or beats is ever forbidden, so every other preferred one
//! remains. And whatever beats a remaining model remains too, so shrinking ends in a preferred one.

use super::cores::keep_cheapest;
use super::problem::{Clauses, Lit, Order, Problem, Var};
use super::sat::{Pause, Sat};
use crate::Control;

pub(crate) struct Preferred {
    sat: Sat,
    order: Order,
    /// The changes of each level, the highest level first.
    levels: Vec<Vec<Var>>,
}

impl Preferred {
    /// The budget counts the solver's decisions.
    pub(crate) fn new(
        problem: &Problem,
        control: &Control,
        budget: u64,
    ) -> Result<Preferred, Pause> {
        let mut sat = Sat::new(problem, control, budget)?;
        if problem.order == Order::Cost {
            keep_cheapest(&mut sat, problem)?;
        }
        Ok(Preferred { sat, order: problem.order, levels: problem.levels() })
    }

    /// For clauses that rule out no preferred solution.
    pub(crate) fn clauses(&mut self) -> &mut impl Clauses {
        &mut self.sat
    }

    pub(super) fn allow(&mut self, decisions: u64) {
        self.sat.allow(decisions);
    }

    /// The changes, in order, of a preferred solution that was not returned before. It need not
    /// meet the assumptions, but `None` means that no further one does.
    pub(crate) fn next(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<Var>>, Pause> {
        if !self.sat.solve(assumptions)? {
            return Ok(None);
        }
        let mut made = self.changes_made();
        match self.order {
            Order::Cost => self.forbid_all_of(made.iter().flatten(), None),
            Order::Subset => {
                made = self.minimise(made)?;
                self.forbid_worse_at_a_higher_level(&made);
            }
        }
        let mut changes = made.concat();
        changes.sort_unstable();
        Ok(Some(changes))
    }

    /// By level, in the last model.
    fn changes_made(&self) -> Vec<Vec<Var>> {
        let made = |level: &Vec<Var>| {
            level.iter().copied().filter(|&var| self.sat.holds(Lit::positive(var))).collect()
        };
        self.levels.iter().map(made).collect()
    }

    /// Drops changes level by level, and leaves the result and its supersets forbidden.
    fn minimise(&mut self, mut made: Vec<Vec<Var>>) -> Result<Vec<Vec<Var>>, Pause> {
        let mut settled: Vec<Lit> = vec![];
        for level in 0..self.levels.len() {
            let above = settled.len();
            let last = level + 1 == self.levels.len();
            loop {
                settled.truncate(above);
                settled.extend(not_made(&self.levels[level], &made[level]).map(Lit::negative));
                let smaller = if last {
                    self.forbid_all_of(made.iter().flatten(), None);
                    !made[level].is_empty() && self.sat.solve(&settled)?
                } else {
                    !made[level].is_empty() && self.solve_without_one_of(&made[level], &settled)?
                };
                if !smaller {
                    break;
                }
                made = self.changes_made();
            }
        }
        if self.levels.is_empty() {
            self.sat.clause(&[]);
        }
        Ok(made)
    }

    fn solve_without_one_of(&mut self, changes: &[Var], settled: &[Lit]) -> Result<bool, Pause> {
        let switch = Lit::positive(self.sat.consequence());
        self.forbid_all_of(changes, Some(!switch));
        let result = self.sat.solve(&[settled, &[switch]].concat());
        self.sat.clause(&[!switch]);
        result
    }

    /// Whatever has all of these changes down to some level, and another at that level, is worse.
    fn forbid_worse_at_a_higher_level(&mut self, made: &[Vec<Var>]) {
        let mut covers_above = None;
        for (level, made) in made.iter().enumerate().take(made.len().saturating_sub(1)) {
            let covers = Lit::positive(self.sat.consequence());
            self.forbid_all_of(made.iter().chain(&covers_above), Some(covers));
            for other in not_made(&self.levels[level], made) {
                self.sat.clause(&[!covers, Lit::negative(other)]);
            }
            covers_above = Some(covers.var());
        }
    }

    fn forbid_all_of<'a>(&mut self, vars: impl IntoIterator<Item = &'a Var>, unless: Option<Lit>) {
        let clause: Vec<Lit> = vars.into_iter().map(|&v| Lit::negative(v)).chain(unless).collect();
        self.sat.clause(&clause);
    }
}

fn not_made<'a>(level: &'a [Var], made: &'a [Var]) -> impl Iterator<Item = Var> + 'a {
    let mut made = made.iter().peekable();
    level.iter().filter(move |var| made.next_if_eq(var).is_none()).copied()
}
