//! The least cost, by relaxing unsatisfiable cores (the OLL algorithm).
//!
//! A *core* is a set of weighted variables of which every solution sets one. To *charge* it takes its
//! least weight off each member, into the lower bound. To *relax* it adds a variable of that weight
//! which is true when two members are, and later one for three, and so on.
//!
//! ```text
//! a ∨ b,  b ∨ c       each weighs 1
//! the core {a, b} makes the bound 1, and leaves the weights on c and on "both a and b"
//! b alone sets neither of those, so it is a cheapest solution
//! ```
//!
//! Throughout, a solution costs a fixed lower bound plus the weights of its true variables. So
//! once a solution sets none of them, the cheapest solutions are exactly those that set none.

use rustc_hash::FxHashMap;

use super::problem::{Clauses, Floor, Lit, Member, Problem, Var, blocks};
use super::sat::{Pause, Sat};

/// Later rounds on one class gain little, and each costs as much as the first.
const CLASS_ROUNDS: usize = 32;
const TRIMS: usize = 3;
/// The most inputs times outputs of a floor's totalizer, which is about its number of clauses.
const LARGEST_SUM: usize = 4_000_000;

/// Leaves the solver with only the cheapest solutions.
pub(super) fn keep_cheapest(sat: &mut Sat, problem: &Problem) -> Result<(), Pause> {
    let mut search = Search {
        sat,
        weights: problem.roles.iter().map(|role| role.cost()).collect(),
        sums: vec![],
        outputs: FxHashMap::default(),
        cores: vec![],
    };
    for floor in &problem.floors {
        search.sat.check()?;
        search.count_together(floor);
    }
    for (at, class) in problem.classes.iter().enumerate() {
        search.sat.check_now_and_then(at)?;
        search.bound_class(class);
    }
    for clause in problem.clauses.iter() {
        if clause.iter().all(|lit| lit.is_positive() && search.weights[lit.var() as usize] > 0) {
            search.charge(clause.iter().map(|lit| lit.var()).collect());
        }
    }
    search.run()
}

struct Search<'a> {
    sat: &'a mut Sat,
    weights: Vec<u64>,
    sums: Vec<Sum>,
    /// For a variable that means "at least so many inputs of this sum", the sum and the number.
    /// Its weight also stands for that of each higher number.
    outputs: FxHashMap<Var, (usize, usize)>,
    /// Cores that are paid for, with their weights, and not yet relaxed.
    cores: Vec<(Vec<Var>, u64)>,
}

/// A totalizer that is built only as far as it is asked.
struct Sum {
    inputs: usize,
    /// The variable at `n` is implied by more than `n` true inputs.
    outputs: Vec<Var>,
    halves: Option<Box<[Sum; 2]>>,
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Pause> {
        let mut threshold = self.weights.iter().copied().max().unwrap_or(0).max(1);
        loop {
            let heavy = (0..).zip(&self.weights).filter(|&(_, &weight)| weight >= threshold);
            let assumptions: Vec<Lit> = heavy.map(|(var, _)| Lit::negative(var)).collect();
            if !self.sat.solve(&assumptions)? {
                let core = self.trimmed_core()?;
                if core.is_empty() {
                    self.sat.clause(&[]);
                    return Ok(());
                }
                self.charge(core);
            } else if !self.cores.is_empty() {
                for (at, (core, weight)) in std::mem::take(&mut self.cores).into_iter().enumerate()
                {
                    self.sat.check_now_and_then(at)?;
                    self.relax(&core, weight);
                }
            } else if let Some(&next) =
                self.weights.iter().filter(|&&w| 0 < w && w < threshold).max()
            {
                threshold = next.min(threshold.div_ceil(2));
            } else {
                assumptions.iter().for_each(|&lit| self.sat.clause(&[lit]));
                return Ok(());
            }
        }
    }

    fn trimmed_core(&mut self) -> Result<Vec<Var>, Pause> {
        let mut core = self.sat.core();
        for _ in 0..TRIMS {
            let assumptions: Vec<Lit> = core.iter().map(|&var| Lit::negative(var)).collect();
            if core.len() <= 2 || self.sat.solve(&assumptions)? {
                break;
            }
            core = self.sat.core();
            if core.len() == assumptions.len() {
                break;
            }
        }
        Ok(core)
    }

    /// Moves the weight of a floor's changes onto "at least one", "at least two" and so on, which
    /// cost as much in every solution. The floor then sets those without any search.
    fn count_together(&mut self, floor: &Floor) {
        let (mut changes, mut least) = (floor.changes.clone(), floor.least);
        loop {
            let before = changes.len();
            changes.retain(|&var| self.weights[var as usize] > 0);
            least = least.saturating_sub(before - changes.len()).min(changes.len());
            if least < 2 || changes.len() * least > LARGEST_SUM {
                return;
            }
            let weight = self.take_least_weight(&changes);
            let at = self.sums.len();
            self.sums.push(Sum::new(&changes));
            self.weigh_output(at, least + 1, weight);
            for index in 0..least {
                let output = self.sums[at].outputs[index];
                let unless = floor.condition.map(Lit::negative);
                self.sat.clause(&Vec::from_iter(unless.into_iter().chain([Lit::positive(output)])));
                self.add_weight(output, weight);
            }
        }
    }

    /// Of one row from each block, all but one must go.
    fn bound_class(&mut self, class: &[Member]) {
        for _ in 0..CLASS_ROUNDS {
            let weight = |&var: &Var| self.weights[var as usize];
            let heaviest = blocks(class).filter_map(|block| {
                let rows = block.iter().filter(|member| member.absent.is_positive());
                rows.map(|member| member.absent.var()).max_by_key(weight)
            });
            let rows: Vec<Var> = heaviest.filter(|var| weight(var) > 0).collect();
            if rows.len() < 2 {
                break;
            }
            let weight = self.take_least_weight(&rows);
            let all = self.sat.consequence();
            let kept = rows.iter().map(|&var| Lit::negative(var));
            self.sat.clause(&kept.chain([Lit::positive(all)]).collect::<Vec<Lit>>());
            self.add_weight(all, weight);
        }
    }

    fn charge(&mut self, core: Vec<Var>) {
        let weight = self.take_least_weight(&core);
        self.cores.push((core, weight));
    }

    fn take_least_weight(&mut self, vars: &[Var]) -> u64 {
        let least = vars.iter().map(|&var| self.weights[var as usize]).min().unwrap_or(0);
        vars.iter().for_each(|&var| self.weights[var as usize] -= least);
        least
    }

    /// One member of the core is paid for; each further one costs its weight again.
    fn relax(&mut self, core: &[Var], weight: u64) {
        for var in core {
            if let Some(&(sum, at_least)) = self.outputs.get(var) {
                self.weigh_output(sum, at_least + 1, weight);
            }
        }
        if core.len() > 1 {
            self.sums.push(Sum::new(core));
            self.weigh_output(self.sums.len() - 1, 2, weight);
        }
    }

    fn weigh_output(&mut self, sum: usize, at_least: usize, weight: u64) {
        self.sums[sum].extend(at_least, self.sat);
        if let Some(&var) = self.sums[sum].outputs.get(at_least - 1) {
            self.outputs.insert(var, (sum, at_least));
            self.add_weight(var, weight);
        }
    }

    fn add_weight(&mut self, var: Var, weight: u64) {
        self.weights.resize(self.weights.len().max(var as usize + 1), 0);
        self.weights[var as usize] += weight;
    }
}

impl Sum {
    fn new(inputs: &[Var]) -> Sum {
        if let &[input] = inputs {
            return Sum { inputs: 1, outputs: vec![input], halves: None };
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let halves = Some(Box::new([Sum::new(left), Sum::new(right)]));
        Sum { inputs: inputs.len(), outputs: vec![], halves }
    }

    fn extend(&mut self, outputs: usize, sat: &mut Sat) {
        let Some([left, right]) = self.halves.as_deref_mut() else { return };
        left.extend(outputs, sat);
        right.extend(outputs, sat);
        for total in self.outputs.len() + 1..=outputs.min(self.inputs) {
            let output = sat.consequence();
            self.outputs.push(output);
            for from_left in total.saturating_sub(right.inputs)..=total.min(left.inputs) {
                let mut clause = vec![Lit::positive(output)];
                for (half, count) in [(&*left, from_left), (&*right, total - from_left)] {
                    clause.extend(count.checked_sub(1).map(|at| Lit::negative(half.outputs[at])));
                }
                sat.clause(&clause);
            }
        }
    }
}
