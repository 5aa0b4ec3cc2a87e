//! A problem in the incremental SAT solver, with its least-model reading of recursion.

use std::cell::Cell;

use batsat::{Callbacks, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::{Clauses, Lit, Member, Problem, Role, Var, blocks};
use crate::lists::Lists;
use crate::{Control, Stop};

/// Why a search has no answer yet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pause {
    /// It has made as many decisions as it was allowed.
    Budget,
    Stopped(Stop),
}

pub(crate) struct Sat {
    solver: Solver<Watch>,
    founded: FxHashSet<Var>,
    /// The clauses that say what founded variables demand, each with that variable first.
    demands: Lists<Lit>,
    buffer: Vec<batsat::Lit>,
}

struct Watch {
    control: Control,
    decisions: Cell<u64>,
    budget: u64,
}

impl Sat {
    pub(super) fn new(problem: &Problem, control: &Control, budget: u64) -> Result<Sat, Pause> {
        let watch = Watch { control: control.clone(), decisions: Cell::new(0), budget };
        let mut sat = Sat {
            solver: Solver::new(SolverOpts::default(), watch),
            founded: FxHashSet::default(),
            demands: Lists::default(),
            buffer: vec![],
        };
        for (at, &role) in problem.roles.iter().enumerate() {
            sat.check_now_and_then(at)?;
            sat.variable(role);
        }
        for (at, clause) in problem.clauses.iter().enumerate() {
            sat.check_now_and_then(at)?;
            sat.clause(clause);
        }
        for (at, class) in problem.classes.iter().enumerate() {
            sat.check_now_and_then(at)?;
            sat.class(class);
        }
        Ok(sat)
    }

    /// Allows this many more decisions.
    pub(super) fn allow(&mut self, decisions: u64) {
        let watch = self.solver.cb_mut();
        watch.budget = watch.decisions.get().saturating_add(decisions);
    }

    /// A variable that the solver never guesses. Its clauses may only imply it, or use it to
    /// forbid something, so that it can be read as false wherever it is not implied.
    pub(super) fn consequence(&mut self) -> Var {
        self.solver.new_var(lbool::FALSE, false).idx()
    }

    pub(super) fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Pause> {
        let assumptions: Vec<batsat::Lit> = assumptions.iter().map(|&lit| native(lit)).collect();
        loop {
            self.solver.cb().control.check().map_err(Pause::Stopped)?;
            let result = self.solver.solve_limited(&assumptions);
            if result == lbool::FALSE {
                return Ok(false);
            } else if result != lbool::TRUE {
                return Err(self
                    .solver
                    .cb()
                    .control
                    .check()
                    .map_or_else(Pause::Stopped, |()| Pause::Budget));
            } else if !self.forbid_unfounded_circle() {
                return Ok(true);
            }
        }
    }

    /// The value in the last model.
    pub(super) fn holds(&self, lit: Lit) -> bool {
        let value = self.solver.value_var(batsat::Var::unsafe_from_idx(lit.var()));
        (value == lbool::TRUE) == lit.is_positive()
    }

    /// The variables of some assumptions that cannot hold together, after a failed search.
    pub(super) fn core(&self) -> Vec<Var> {
        self.solver.unsat_core().iter().map(|lit| lit.var().idx()).collect()
    }

    pub(super) fn check_now_and_then(&self, round: usize) -> Result<(), Pause> {
        if round % 1024 < 1023 { Ok(()) } else { self.check() }
    }

    pub(super) fn check(&self) -> Result<(), Pause> {
        self.solver.cb().control.check().map_err(Pause::Stopped)
    }

    /// A ladder, which is linear in the size of the class.
    fn class(&mut self, class: &[Member]) {
        let mut earlier: Option<Var> = None;
        for block in blocks(class) {
            let so_far = self.consequence();
            for member in block {
                self.clause(&[member.absent, Lit::positive(so_far)]);
                if let Some(earlier) = earlier {
                    self.clause(&[member.absent, Lit::negative(earlier)]);
                }
            }
            if let Some(earlier) = earlier.replace(so_far) {
                self.clause(&[Lit::negative(earlier), Lit::positive(so_far)]);
            }
        }
    }

    /// If the last model has founded variables that only hold each other up, adds the clause
    /// that one of them needs support from outside.
    fn forbid_unfounded_circle(&mut self) -> bool {
        let unmet = self.unmet_demands();
        if unmet.is_empty() {
            return false;
        }
        let circle = self.variable(Role::Helper);
        let mut support = vec![Lit::negative(circle)];
        let mut members = FxHashSet::default();
        for demand in unmet {
            let (head, ways) = self.demands.get(demand).split_at(1);
            if members.insert(head[0]) {
                support.extend(ways.iter().filter(|&&lit| !self.holds(lit)));
                self.add(&[head[0], Lit::positive(circle)]);
            }
        }
        self.add(&support);
        true
    }

    /// The demands of true variables that are left when all that can be derived is derived.
    fn unmet_demands(&self) -> Vec<u32> {
        let head = |demand: u32| self.demands.get(demand)[0].var();
        let mut unmet = vec![false; self.demands.len()];
        let mut missing: FxHashMap<Var, u32> = FxHashMap::default();
        let mut waiting: FxHashMap<Var, Vec<u32>> = FxHashMap::default();
        for (demand, literals) in (0..).zip(self.demands.iter()) {
            let ways = || literals[1..].iter().filter(|&&lit| self.holds(lit));
            if !self.holds(literals[0]) && ways().all(|lit| self.founded.contains(&lit.var())) {
                unmet[demand as usize] = true;
                *missing.entry(head(demand)).or_default() += 1;
                ways().for_each(|lit| waiting.entry(lit.var()).or_default().push(demand));
            }
        }
        let mut derived: Vec<Var> =
            waiting.keys().copied().filter(|var| !missing.contains_key(var)).collect();
        while let Some(var) = derived.pop() {
            for demand in waiting.remove(&var).unwrap_or_default() {
                if std::mem::take(&mut unmet[demand as usize]) {
                    let left =
                        missing.entry(head(demand)).and_modify(|left| *left -= 1).or_default();
                    derived.extend((*left == 0).then(|| head(demand)));
                }
            }
        }
        (0..unmet.len() as u32).filter(|&demand| unmet[demand as usize]).collect()
    }

    fn add(&mut self, clause: &[Lit]) {
        self.buffer.clear();
        self.buffer.extend(clause.iter().map(|&lit| native(lit)));
        self.solver.add_clause_reuse(&mut self.buffer);
    }
}

impl Clauses for Sat {
    /// Guesses are always "no change", so a first model is nearly minimal.
    fn variable(&mut self, role: Role) -> Var {
        let var = self.solver.new_var(lbool::FALSE, true).idx();
        if role == Role::Founded {
            self.founded.insert(var);
        }
        var
    }

    fn clause(&mut self, clause: &[Lit]) {
        let is_head = |lit: &&Lit| !lit.is_positive() && self.founded.contains(&lit.var());
        if let Some(&head) = clause.iter().find(is_head) {
            let ways = clause.iter().copied().filter(|&lit| lit != head);
            self.demands.push(std::iter::once(head).chain(ways));
        }
        self.add(clause);
    }
}

impl Callbacks for Watch {
    fn stop(&self) -> bool {
        let decisions = self.decisions.get() + 1;
        // Standing still makes the next call stop too, which the solver relies on.
        let stop = decisions > self.budget
            || (decisions.is_multiple_of(64) && self.control.check().is_err());
        self.decisions.set(decisions - u64::from(stop));
        stop
    }
}

fn native(lit: Lit) -> batsat::Lit {
    batsat::Lit::new(batsat::Var::unsafe_from_idx(lit.var()), lit.is_positive())
}
