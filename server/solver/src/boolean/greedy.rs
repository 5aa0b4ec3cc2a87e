//! Subset-preferred solutions of a monotone problem, in linear time each: keep every row that can
//! still be kept, the highest level first.

use std::cmp::Reverse;

use super::problem::{Lit, Order, Place, Problem, Var, places};
use crate::lists::Lists;
use crate::{Control, Stop};

/// How many tries may repeat an option, for each option that is asked for.
const TRIES: usize = 4;

pub(crate) struct Greedy {
    places: Lists<Place>,
    /// The variables of each level, the highest level first and the largest rows first in each.
    levels: Vec<Vec<Var>>,
    start: Kept,
}

#[derive(Clone)]
struct Kept {
    /// By clause, how many of its changes may yet be made.
    clauses: Vec<u32>,
    /// By class, the block that has a kept row.
    classes: Vec<Option<u32>>,
}

impl Greedy {
    /// `None` for a problem of another kind.
    pub(crate) fn new(problem: &Problem) -> Option<Greedy> {
        if problem.order != Order::Subset || !problem.is_monotone() {
            return None;
        }
        let mut levels = problem.levels();
        for level in &mut levels {
            level.sort_by_key(|&var| Reverse(problem.role(var).cost()));
        }
        Some(Greedy {
            places: places(problem),
            levels,
            start: Kept {
                clauses: problem.clauses.iter().map(|clause| clause.len() as u32).collect(),
                classes: vec![None; problem.classes.len()],
            },
        })
    }

    /// Up to `count` different options. There may be others even when fewer are found.
    pub(super) fn options(&self, count: usize, control: &Control) -> Result<Vec<Vec<Var>>, Stop> {
        let (first, spared) = self.run(&[]);
        let mut options = vec![first];
        for &var in spared.iter().rev().take(count.saturating_mul(TRIES)) {
            if options.len() >= count {
                break;
            }
            control.check()?;
            let option = self.option_keeping(&[var]);
            if !options.contains(&option) {
                options.push(option);
            }
        }
        Ok(options)
    }

    /// An option that keeps these rows, given in order, as far as their levels let it.
    pub(crate) fn option_keeping(&self, favoured: &[Var]) -> Vec<Var> {
        self.run(favoured).0
    }

    /// Whether some option is sure to keep all these rows, which are distinct.
    pub(crate) fn surely_keeps_together(&self, rows: &[Var]) -> bool {
        let mut places: Vec<Place> = rows
            .iter()
            .flat_map(|&row| self.places.get(Lit::positive(row).code()))
            .copied()
            .collect();
        places.sort_unstable();
        let together = |left: &Place, right: &Place| match (left, right) {
            (Place::Class(left, _), Place::Class(right, _)) => left == right,
            _ => left == right,
        };
        self.levels.len() == 1
            && places.chunk_by(together).all(|run| match run[0] {
                Place::Clause(clause) => (run.len() as u32) < self.start.clauses[clause as usize],
                Place::Class(..) => run.first() == run.last(),
            })
    }

    /// Rows that cannot all be kept with this one.
    pub(crate) fn rivals(&self, row: Var, problem: &Problem) -> Vec<Var> {
        match self.places.get(Lit::positive(row).code())[0] {
            Place::Clause(at) => problem
                .clauses
                .get(at)
                .iter()
                .map(|lit| lit.var())
                .filter(|&other| other != row)
                .collect(),
            Place::Class(at, block) => {
                let others = problem.classes.get(at).iter().filter(|member| member.block != block);
                others.take(1).map(|member| member.absent.var()).collect()
            }
        }
    }

    /// An option, and those of its changes that an earlier turn in their level would have spared.
    fn run(&self, favoured: &[Var]) -> (Vec<Var>, Vec<Var>) {
        let mut kept = self.start.clone();
        let (mut changes, mut spared) = (vec![], vec![]);
        for level in &self.levels {
            let (mut free, doomed): (Vec<Var>, Vec<Var>) =
                level.iter().partition(|&&var| self.can_keep(var, &kept));
            changes.extend(doomed);
            if !favoured.is_empty() {
                let (first, rest): (Vec<Var>, Vec<Var>) =
                    free.iter().partition(|var| favoured.binary_search(var).is_ok());
                free = [first, rest].concat();
            }
            for var in free {
                if self.can_keep(var, &kept) {
                    self.keep(var, &mut kept);
                } else {
                    changes.push(var);
                    spared.push(var);
                }
            }
        }
        changes.sort_unstable();
        (changes, spared)
    }

    fn can_keep(&self, var: Var, kept: &Kept) -> bool {
        self.places.get(Lit::positive(var).code()).iter().all(|&place| match place {
            Place::Clause(clause) => kept.clauses[clause as usize] > 1,
            Place::Class(class, block) => kept.classes[class as usize].is_none_or(|b| b == block),
        })
    }

    fn keep(&self, var: Var, kept: &mut Kept) {
        for &place in self.places.get(Lit::positive(var).code()) {
            match place {
                Place::Clause(clause) => kept.clauses[clause as usize] -= 1,
                Place::Class(class, block) => kept.classes[class as usize] = Some(block),
            }
        }
    }
}
