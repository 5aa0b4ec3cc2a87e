//! "These weights add up to at least so much" as gates, of a size that is polynomial in the input.
//!
//! A *decision diagram* has a gate for each input and each amount that may still be needed there:
//!
//! ```text
//! 3a + 2b + 2c ≥ 4      need(a, 4) = need(b, 4) ∨ a ∧ need(b, 1)
//! ```
//!
//! It propagates fully, and for a count it is the sequential counter. Where the amounts are too many,
//! a *watchdog* takes its place: a sorting network counts each binary place of the weights, and every
//! second output carries to the next. It sees at once when the amount is out of reach.
//!
//! Neither lets a SAT solver prove that the amount takes so many changes, so each gate is given that
//! number as a [`crate::boolean::Floor`].

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::circuit::{Circuit, Formula};
use crate::boolean::Var;
use crate::relational::evaluate::database::Database;
use crate::relational::interrupt::Outcome;

/// The most gates in a diagram: in all, and for each bit of the weights where those differ.
const LARGEST_DIAGRAM: usize = 200_000;
const GATES_PER_BIT: usize = 16;

/// Positive weights, the greatest first.
type Inputs = Vec<(i128, Formula)>;

/// The gates of a diagram, by input and amount.
type Diagram = FxHashMap<(usize, i128), Formula>;

#[derive(Default)]
pub(super) struct Encodings {
    /// For the next amount over the same inputs. Gates are evaluated by stratum, so two share none.
    diagrams: FxHashMap<(usize, Inputs), Diagram>,
    floors: FxHashMap<(u32, bool), (Vec<Var>, usize)>,
}

impl Encodings {
    /// Some changes, and how many of them it takes to give a gate this value.
    pub(super) fn floor(&self, gate: u32, value: bool) -> Option<&(Vec<Var>, usize)> {
        self.floors.get(&(gate, value))
    }

    /// At best, each input that is no change holds for nothing, and the heaviest changes are made.
    fn add_floor(
        &mut self,
        formula: Formula,
        inputs: impl Iterator<Item = (i128, Formula)>,
        mut need: i128,
    ) {
        let mut weights: BTreeMap<Var, i128> = BTreeMap::new();
        for (weight, input) in inputs {
            match input {
                Formula::Change(lit) if lit.is_positive() => {
                    *weights.entry(lit.var()).or_default() += weight;
                }
                _ => need -= weight,
            }
        }
        let mut changes = Vec::from_iter(weights.keys().copied());
        changes.sort_by_key(|change| std::cmp::Reverse(weights[change]));
        let needed = changes.iter().take_while(|change| {
            let is_short = need > 0;
            need -= weights[change];
            is_short
        });
        let least = needed.count();
        if let (Formula::Gate(gate, value), 2..) = (formula, least) {
            self.floors.entry((gate, value)).or_insert((changes, least));
        }
    }
}

impl Circuit {
    /// The weights may have any sign. Their magnitudes and `need` must add up to an `i128`.
    pub(super) fn at_least(
        &mut self,
        database: &mut Database<'_>,
        terms: &[(i128, Formula)],
        mut need: i128,
        stratum: usize,
    ) -> Outcome<Formula> {
        let mut inputs = Inputs::new();
        for &(weight, formula) in terms {
            match formula {
                Formula::Constant(holds) => need -= weight * i128::from(holds),
                _ if weight < 0 => {
                    need -= weight;
                    inputs.push((-weight, !formula));
                }
                _ => inputs.extend((weight > 0).then_some((weight, formula))),
            }
        }
        database.take_steps(4 * terms.len() as u64)?;
        inputs.sort_by_key(|input| std::cmp::Reverse(input.0));
        let total: i128 = inputs.iter().map(|input| input.0).sum();
        let lightest = inputs.last().map_or(0, |input| input.0);
        let formulas = inputs.iter().map(|input| input.1);
        if need <= 0 || need > total {
            return Ok(Formula::Constant(need <= 0));
        } else if need <= lightest {
            return Ok(self.either(formulas.map(|it| vec![it]).collect(), stratum));
        } else if need > total - lightest {
            return Ok(self.either(vec![formulas.collect()], stratum));
        }
        let key = (stratum, inputs);
        let (inputs, before) = (&key.1, self.size());
        let mut gates = self.encodings.diagrams.remove(&key).unwrap_or_default();
        let formula = match self.diagram(inputs, need, &mut gates, stratum) {
            Some(formula) => formula,
            None => self.watchdog(database, inputs, need, stratum)?,
        };
        let negated = inputs.iter().map(|&(weight, input)| (weight, !input));
        self.encodings.add_floor(formula, inputs.iter().copied(), need);
        self.encodings.add_floor(!formula, negated, total - need + 1);
        self.encodings.diagrams.insert(key, gates);
        database.spend_cells(4 * (self.size() - before)).map(|()| formula)
    }

    fn diagram(
        &mut self,
        inputs: &Inputs,
        need: i128,
        gates: &mut Diagram,
        stratum: usize,
    ) -> Option<Formula> {
        let bits: usize = inputs.iter().map(|input| input.0.ilog2() as usize + 1).sum();
        let is_uniform = inputs[0].0 == inputs[inputs.len() - 1].0;
        let mut budget =
            if is_uniform { LARGEST_DIAGRAM } else { LARGEST_DIAGRAM.min(GATES_PER_BIT * bits) };
        let mut rests = vec![0; inputs.len() + 1];
        (0..inputs.len()).rev().for_each(|at| rests[at] = rests[at + 1] + inputs[at].0);
        let known = |gates: &Diagram, at: usize, need: i128| match need {
            ..=0 => Some(Formula::Constant(true)),
            _ if need > rests[at] => Some(Formula::Constant(false)),
            _ => gates.get(&(at, need)).copied(),
        };
        let mut levels: Vec<BTreeSet<i128>> = vec![];
        let mut next = BTreeSet::from([need]);
        for (at, &(weight, _)) in inputs.iter().enumerate() {
            next.retain(|&need| known(gates, at, need).is_none());
            budget = budget.checked_sub(next.len())?;
            let after = next.iter().flat_map(|&need| [need, need - weight]).collect();
            levels.push(std::mem::replace(&mut next, after));
        }
        for (at, needs) in levels.into_iter().enumerate().rev() {
            let (weight, input) = inputs[at];
            for need in needs {
                let (without, with) =
                    (known(gates, at + 1, need)?, known(gates, at + 1, need - weight)?);
                let gate = self.either(vec![vec![without], vec![input, with]], stratum);
                gates.insert((at, need), gate);
            }
        }
        known(gates, 0, need)
    }

    /// A constant is added that makes the amount a multiple of the highest place, so that one output
    /// of the last network decides.
    fn watchdog(
        &mut self,
        database: &mut Database<'_>,
        inputs: &Inputs,
        need: i128,
        stratum: usize,
    ) -> Outcome<Formula> {
        let highest = inputs[0].0.ilog2();
        let multiple = (need + (1 << highest) - 1) >> highest;
        let tare = (multiple << highest) - need;
        let mut count: Vec<Formula> = vec![];
        for place in 0..=highest {
            let is_set = |weight: i128| weight >> place & 1 == 1;
            let bits = inputs.iter().filter(|input| is_set(input.0)).map(|input| input.1);
            let bits: Vec<Formula> =
                bits.chain(is_set(tare).then_some(Formula::Constant(true))).collect();
            // What the network will need is spent first, so that a huge one is never built.
            let depth = bits.len().max(2).ilog2() as usize;
            database.spend_cells(bits.len() * depth * depth)?;
            let carries: Vec<Formula> = count.iter().copied().skip(1).step_by(2).collect();
            let sorted = self.sorted(&bits, stratum);
            count = self.merged(&sorted, &carries, stratum);
        }
        Ok(count.get(multiple as usize - 1).copied().unwrap_or(Formula::Constant(false)))
    }

    /// The output at `n` holds when more than `n` of the inputs do.
    fn sorted(&mut self, inputs: &[Formula], stratum: usize) -> Vec<Formula> {
        if inputs.len() <= 1 {
            return inputs.to_vec();
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let (left, right) = (self.sorted(left, stratum), self.sorted(right, stratum));
        self.merged(&left, &right, stratum)
    }

    /// Batcher's merge: the even and the odd places by themselves, and then each pair of neighbours.
    fn merged(&mut self, left: &[Formula], right: &[Formula], stratum: usize) -> Vec<Formula> {
        match (left, right) {
            ([], only) | (only, []) => return only.to_vec(),
            (&[left], &[right]) => return self.ordered(left, right, stratum).into(),
            _ => {}
        }
        let [even, odd] = [0, 1].map(|start| {
            let half = |all: &[Formula]| Vec::from_iter(all.iter().copied().skip(start).step_by(2));
            self.merged(&half(left), &half(right), stratum)
        });
        let mut merged = vec![even[0]];
        for at in 0..odd.len().max(even.len() - 1) {
            match (odd.get(at), even.get(at + 1)) {
                (Some(&odd), Some(&even)) => merged.extend(self.ordered(odd, even, stratum)),
                (odd, even) => merged.extend(odd.or(even)),
            }
        }
        merged
    }

    fn ordered(&mut self, left: Formula, right: Formula, stratum: usize) -> [Formula; 2] {
        [vec![vec![left], vec![right]], vec![vec![left, right]]].map(|it| self.either(it, stratum))
    }
}
