//! In how many of the preferred repairs a formula holds.
//!
//! A preferred repair is one solution of each component, in any combination. So a formula is taken
//! apart into *pieces* that share no component, and their frequencies multiply. A piece that stays
//! connected is weighed by supposing each option of one component in turn, if the options are all
//! known. If not, the SAT solver says whether it can hold and can fail, and it has no share.
//!
//! ```text
//! p(k, a). p(k, b). p(l, a). p(l, b).      one key, and so two components
//! ?- p(_, a).   is "p(k, a) is kept, or p(l, a) is", two pieces of 1/2 each
//! it fails in 1/2 × 1/2 of the repairs, so its share is 3/4
//! ```

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::possibility::PossibilityCheck;
use super::share::Share;
use super::solutions::Repairs;
use crate::boolean::{Fate, Lit, Pause, Var};
use crate::relational::encode::circuit::{Circuit, Conjunction, Formula};
use crate::{Control, Stop};

/// The work that weighing one piece of a formula may take.
const BUDGET: usize = 300_000;
/// The solvers that are kept for later answers.
const CHECKS: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Frequency {
    pub can_hold: bool,
    pub can_fail: bool,
    pub share: Option<Share>,
}

pub(super) struct RepairCounter<'a> {
    pub circuit: Circuit,
    repairs: Repairs<'a>,
    control: &'a Control,
    /// The options that are being supposed, by component.
    chosen: FxHashMap<u32, usize>,
    budget: usize,
    /// By open variable, how often its change is made, once it is known.
    made: Vec<Option<Frequency>>,
    checks: FxHashMap<Vec<u32>, PossibilityCheck>,
}

/// A formula, with the open variables that it depends on and their components.
#[derive(Clone)]
struct Open {
    formula: Formula,
    inputs: Vec<(u32, Var)>,
}

impl Open {
    fn components(&self) -> impl Iterator<Item = u32> {
        self.inputs.iter().map(|input| input.0)
    }
}

impl Frequency {
    pub(super) fn constant(truth: bool) -> Frequency {
        Frequency { can_hold: truth, can_fail: !truth, share: Some(Share::new(truth.into(), 1)) }
    }

    fn negated(self) -> Frequency {
        Frequency {
            can_hold: self.can_fail,
            can_fail: self.can_hold,
            share: self.share.map(Share::rest),
        }
    }

    /// With an independent one.
    fn and(self, other: Frequency) -> Frequency {
        if !self.can_hold || !other.can_hold {
            return Frequency::constant(false);
        }
        let share = self.share.zip(other.share).map(|(left, right)| left.times(right));
        Frequency { can_hold: true, can_fail: self.can_fail || other.can_fail, share }
    }
}

impl<'a> RepairCounter<'a> {
    pub(crate) fn new(
        circuit: Circuit,
        repairs: Repairs<'a>,
        control: &'a Control,
    ) -> RepairCounter<'a> {
        RepairCounter {
            circuit,
            repairs,
            control,
            chosen: FxHashMap::default(),
            budget: 0,
            made: vec![None; repairs.components.variables()],
            checks: FxHashMap::default(),
        }
    }

    pub(crate) fn of(&mut self, formulas: &[Formula]) -> Result<Frequency, Stop> {
        let frequency = match self.of_lone_changes(formulas) {
            Ok(None) => self.of_any(&[formulas.to_vec()]),
            Ok(Some(frequency)) => Ok(frequency),
            Err(pause) => Err(pause),
        };
        match frequency {
            Ok(frequency) if frequency.can_hold && frequency.can_fail => Ok(frequency),
            Ok(frequency) => Ok(Frequency::constant(frequency.can_hold)),
            Err(Pause::Stopped(stop)) => Err(stop),
            Err(Pause::Budget) => unreachable!("only suppositions have a budget"),
        }
    }

    /// The usual case: changes of different components, each of which is weighed only once.
    fn of_lone_changes(&mut self, formulas: &[Formula]) -> Result<Option<Frequency>, Pause> {
        let mut all = Frequency::constant(true);
        let mut components = smallvec::SmallVec::<[u32; 4]>::new();
        for &formula in formulas {
            let Formula::Change(lit) = formula else { return Ok(None) };
            let var = match self.repairs.fates[lit.var() as usize] {
                Fate::Fixed(made) if made == lit.is_positive() => continue,
                Fate::Fixed(_) => return Ok(Some(Frequency::constant(false))),
                Fate::Open(var) => var,
            };
            let component = self.repairs.components.home(var).0;
            if components.contains(&component) {
                return Ok(None);
            }
            components.push(component);
            let made = match self.made[var as usize] {
                Some(known) => known,
                None => self.of_change(lit.var())?,
            };
            self.made[var as usize] = Some(made);
            all = all.and(if lit.is_positive() { made } else { made.negated() });
        }
        Ok(Some(all))
    }

    fn of_change(&mut self, change: Var) -> Result<Frequency, Pause> {
        let located = self.repairs.locate(change).ok();
        let solved =
            located.map(|(component, var)| (&self.repairs.solved[component as usize], var));
        let Some((solved, var)) = solved.filter(|(solved, _)| solved.is_exhaustive()) else {
            return self.of_any(&[vec![Formula::Change(Lit::positive(change))]]);
        };
        let (making, all) = (solved.options.count_making(var), solved.options.len());
        Ok(Frequency {
            can_hold: making > 0,
            can_fail: making < all,
            share: Some(Share::new(making, all)),
        })
    }

    fn of_any(&mut self, cases: &[Conjunction]) -> Result<Frequency, Pause> {
        let mut open_cases = vec![];
        for case in cases {
            match self.open(case)? {
                Some(open) if open.is_empty() => return Ok(Frequency::constant(true)),
                open => open_cases.extend(open),
            }
        }
        let mut none = Frequency::constant(true);
        for mut piece in
            independent(open_cases, |case| case.iter().flat_map(Open::components).collect())
        {
            let frequency = if piece.len() == 1 {
                self.of_all(piece.remove(0))?
            } else {
                self.of_connected(piece)?
            };
            none = none.and(frequency.negated());
            if !none.can_hold {
                break;
            }
        }
        Ok(none.negated())
    }

    fn of_all(&mut self, case: Vec<Open>) -> Result<Frequency, Pause> {
        let mut all = Frequency::constant(true);
        for piece in independent(case, |open| open.components().collect()) {
            all = all.and(match piece[..] {
                [Open { formula: Formula::Gate(gate, positive), .. }]
                    if !self.circuit.is_recursive(gate) =>
                {
                    let cases: Vec<Conjunction> =
                        self.circuit.cases(gate).map(<[Formula]>::to_vec).collect();
                    let frequency = self.of_any(&cases)?;
                    if positive { frequency } else { frequency.negated() }
                }
                _ => self.of_connected(vec![piece])?,
            });
            if !all.can_hold {
                break;
            }
        }
        Ok(all)
    }

    /// The formulas of a case whose values are not yet settled, or `None` if one is false.
    fn open(&mut self, case: &[Formula]) -> Result<Option<Vec<Open>>, Pause> {
        let mut open = vec![];
        for &formula in case {
            let all = self.circuit.inputs(formula);
            self.spend(all.len())?;
            let located = all.into_iter().filter_map(|change| self.repairs.locate(change).ok());
            let inputs: Vec<(u32, Var)> =
                located.filter(|input| !self.chosen.contains_key(&input.0)).collect();
            let made = |change: Var| match self.repairs.locate(change) {
                Ok((component, var)) => self.repairs.solved[component as usize]
                    .options
                    .makes(self.chosen[&component], var),
                Err(made) => made,
            };
            if !inputs.is_empty() {
                open.push(Open { formula, inputs });
            } else if !self.circuit.evaluate(formula, &made) {
                return Ok(None);
            }
        }
        Ok(Some(open))
    }

    fn spend(&mut self, work: usize) -> Result<(), Pause> {
        if !self.chosen.is_empty() {
            self.budget = self.budget.checked_sub(work).ok_or(Pause::Budget)?;
        }
        Ok(())
    }

    fn of_connected(&mut self, piece: Vec<Vec<Open>>) -> Result<Frequency, Pause> {
        let cases: Vec<Conjunction> =
            piece.iter().map(|case| case.iter().map(|open| open.formula).collect()).collect();
        let mut inputs: Vec<(u32, Var)> =
            piece.into_iter().flatten().flat_map(|open| open.inputs).collect();
        inputs.sort_unstable();
        let by_component = || inputs.chunk_by(|left, right| left.0 == right.0);
        let outermost = self.chosen.is_empty();
        if by_component().all(|inputs| self.repairs.solved[inputs[0].0 as usize].is_exhaustive())
            && let Some(busiest) = by_component().max_by_key(|inputs| inputs.len())
        {
            if outermost {
                self.budget = BUDGET;
            }
            match self.by_cases(&cases, busiest) {
                Err(Pause::Budget) if outermost => self.chosen.clear(),
                result => return result,
            }
        }
        self.by_solver(cases, by_component().map(|inputs| inputs[0].0).collect())
    }

    /// Supposes each option of one component in turn. Those that agree on the inputs count as one.
    fn by_cases(
        &mut self,
        cases: &[Conjunction],
        inputs: &[(u32, Var)],
    ) -> Result<Frequency, Pause> {
        let component = inputs[0].0;
        let options = &self.repairs.solved[component as usize].options;
        let mut vars: Vec<Var> = inputs.iter().map(|input| input.1).collect();
        vars.dedup();
        let mut total =
            Frequency { can_hold: false, can_fail: false, share: Some(Share::new(0, 1)) };
        for (option, count) in options.distinct_on(&vars) {
            self.chosen.insert(component, option);
            let frequency = self.of_any(cases)?;
            total.can_hold |= frequency.can_hold;
            total.can_fail |= frequency.can_fail;
            total.share = total
                .share
                .zip(frequency.share)
                .map(|(sum, share)| sum.plus(share.times(Share::new(count, options.len()))));
        }
        self.chosen.remove(&component);
        Ok(total)
    }

    fn by_solver(
        &mut self,
        cases: Vec<Conjunction>,
        components: Vec<u32>,
    ) -> Result<Frequency, Pause> {
        if self.checks.len() >= CHECKS && !self.checks.contains_key(&components) {
            self.checks.clear();
        }
        let check = self
            .checks
            .entry(components)
            .or_insert_with_key(|key| PossibilityCheck::new(self.repairs, key));
        let formula = self.circuit.any(cases);
        let mut sometimes =
            |formula| check.sometimes(&self.circuit, formula, self.repairs, self.control);
        let can_hold = sometimes(formula)?;
        let can_fail = !can_hold || sometimes(!formula)?;
        Ok(if can_hold && can_fail {
            Frequency { can_hold, can_fail, share: None }
        } else {
            Frequency::constant(can_hold)
        })
    }
}

/// Sorts the items into pieces that share no component.
pub(super) fn independent<T>(items: Vec<T>, components: impl Fn(&T) -> Vec<u32>) -> Vec<Vec<T>> {
    if items.len() == 1 {
        return vec![items];
    }
    let mut sets = UnionFind::new(items.len());
    let mut first_users: FxHashMap<u32, usize> = FxHashMap::default();
    for (at, item) in items.iter().enumerate() {
        for component in components(item) {
            sets.union(at, *first_users.entry(component).or_insert(at));
        }
    }
    let mut pieces: Vec<Vec<T>> = items.iter().map(|_| vec![]).collect();
    for (at, item) in items.into_iter().enumerate() {
        pieces[sets.find_mut(at)].push(item);
    }
    pieces.retain(|piece| !piece.is_empty());
    pieces
}
