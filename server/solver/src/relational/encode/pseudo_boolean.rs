//! "These weights add up to at least so much" as gates, of a size that is polynomial in the input.
//!
//! A *decision diagram* has a gate for each input and each amount that may still be needed there:
//!
//! ```text
//! 3a + 2b + 2c ≥ 4      need(a, 4) = need(b, 4) ∨ a ∧ need(b, 1)
//! ```
//!
//! It propagates fully, and for a count it is the sequential counter. Where the amounts are too many,
//! binary adders take its place, which are small and propagate less.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::circuit::{Circuit, Formula};
use crate::relational::evaluate::database::Database;
use crate::relational::interrupt::Outcome;

/// The most gates in a diagram: in all, and for each bit of the weights where those differ.
const LARGEST_DIAGRAM: usize = 200_000;
const GATES_PER_BIT: usize = 16;

/// Positive weights, the greatest first.
type Inputs = Vec<(i128, Formula)>;

/// What has been built over some inputs, which the next amount can use again. Gates are evaluated
/// by stratum, so two strata share none.
#[derive(Default)]
pub(super) struct Encodings(FxHashMap<(usize, Inputs), Encoding>);

#[derive(Default)]
struct Encoding {
    gates: FxHashMap<(usize, i128), Formula>,
    /// The bits of the sum, the lowest first.
    bits: Vec<Formula>,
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
        let mut encoding = self.encodings.0.remove(&key).unwrap_or_default();
        let before = self.size();
        let formula = match self.diagram(&key.1, need, &mut encoding, stratum) {
            Some(formula) => formula,
            None => self.compare_with_sum(&key.1, need, &mut encoding, stratum),
        };
        self.encodings.0.insert(key, encoding);
        database.spend_cells(4 * (self.size() - before)).map(|()| formula)
    }

    fn diagram(
        &mut self,
        inputs: &Inputs,
        need: i128,
        encoding: &mut Encoding,
        stratum: usize,
    ) -> Option<Formula> {
        let bits: usize = inputs.iter().map(|input| input.0.ilog2() as usize + 1).sum();
        let is_uniform = inputs[0].0 == inputs[inputs.len() - 1].0;
        let mut budget =
            if is_uniform { LARGEST_DIAGRAM } else { LARGEST_DIAGRAM.min(GATES_PER_BIT * bits) };
        let mut rests = vec![0; inputs.len() + 1];
        (0..inputs.len()).rev().for_each(|at| rests[at] = rests[at + 1] + inputs[at].0);
        let known = |gates: &FxHashMap<(usize, i128), Formula>, at: usize, need: i128| match need {
            ..=0 => Some(Formula::Constant(true)),
            _ if need > rests[at] => Some(Formula::Constant(false)),
            _ => gates.get(&(at, need)).copied(),
        };
        let mut levels: Vec<BTreeSet<i128>> = vec![];
        let mut next = BTreeSet::from([need]);
        for (at, &(weight, _)) in inputs.iter().enumerate() {
            next.retain(|&need| known(&encoding.gates, at, need).is_none());
            budget = budget.checked_sub(next.len())?;
            let after = next.iter().flat_map(|&need| [need, need - weight]).collect();
            levels.push(std::mem::replace(&mut next, after));
        }
        for (at, needs) in levels.into_iter().enumerate().rev() {
            let (weight, input) = inputs[at];
            for need in needs {
                let (without, with) = (
                    known(&encoding.gates, at + 1, need)?,
                    known(&encoding.gates, at + 1, need - weight)?,
                );
                let gate = self.either(vec![vec![without], vec![input, with]], stratum);
                encoding.gates.insert((at, need), gate);
            }
        }
        known(&encoding.gates, 0, need)
    }

    fn compare_with_sum(
        &mut self,
        inputs: &Inputs,
        need: i128,
        encoding: &mut Encoding,
        stratum: usize,
    ) -> Formula {
        if encoding.bits.is_empty() {
            encoding.bits = self.add_up(inputs, stratum);
        }
        (0..).zip(&encoding.bits).fold(Formula::Constant(true), |lower, (place, &bit)| {
            let is_set = place < i128::BITS && need >> place & 1 == 1;
            self.either(
                if is_set { vec![vec![bit, lower]] } else { vec![vec![bit], vec![lower]] },
                stratum,
            )
        })
    }

    /// Full adders take three bits of one place, and give one back and a carry to the next.
    fn add_up(&mut self, inputs: &Inputs, stratum: usize) -> Vec<Formula> {
        let mut bits = vec![];
        let mut column = VecDeque::new();
        while bits.len() as u32 <= inputs[0].0.ilog2() || !column.is_empty() {
            let place = bits.len() as u32;
            column.extend(
                inputs
                    .iter()
                    .filter(|it| place < i128::BITS && it.0 >> place & 1 == 1)
                    .map(|it| it.1),
            );
            let mut carries = VecDeque::new();
            while column.len() > 1 {
                let [a, b, c] =
                    [(); 3].map(|()| column.pop_front().unwrap_or(Formula::Constant(false)));
                let odd = vec![vec![a, !b, !c], vec![!a, b, !c], vec![!a, !b, c], vec![a, b, c]];
                column.push_back(self.either(odd, stratum));
                carries.push_back(self.either(vec![vec![a, b], vec![a, c], vec![b, c]], stratum));
            }
            bits.push(column.pop_front().unwrap_or(Formula::Constant(false)));
            column = carries;
        }
        bits
    }
}
