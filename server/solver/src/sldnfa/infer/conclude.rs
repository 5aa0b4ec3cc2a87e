//! What a state without goals amounts to, once its integer constraints are decided.

use super::search::{Branches, Search};
use crate::sldnfa::integers::{self, Settled};
use crate::sldnfa::program::goal::{Formula, Literal};
use crate::sldnfa::program::term::{Expr, Variable};
use crate::sldnfa::solution::region::Region;
use crate::{Halt, Stop};

pub(super) enum Conclusion {
    Solution(Region),
    /// The branches that its integers still need. None if they have no values.
    Cases(Branches),
}

impl Search<'_> {
    pub(crate) fn settle_integers(&self) -> Result<Settled, Stop> {
        integers::settle(&self.constraints_to_check(), self.rules, self.budget)
    }

    /// The values of the query's answer variables, as a tuple.
    pub(crate) fn resolved_answer(&self) -> Literal {
        self.store.resolve(&Literal::tuple(self.answer.iter().cloned()))
    }

    pub(super) fn conclude(&mut self) -> Result<Conclusion, Halt> {
        let settled = self.settle_integers()?;
        if let Some(presumption) = self.presumption {
            let shown = || {
                self.store
                    .abduced()
                    .chain([self.resolved_answer()])
                    .flat_map(|it| it.variables())
                    .collect()
            };
            presumption.note_settled(
                &self.constraints_to_check(),
                &settled,
                shown,
                self.rules,
                self.budget,
            );
        }
        let solution = match settled {
            Settled::Unsatisfiable { for_good } => {
                self.lacked_a_value |= !for_good;
                return Ok(Conclusion::Cases(vec![]));
            }
            Settled::Forced(values) => {
                return Ok(Conclusion::Cases(vec![
                    values.into_iter().map(|pair| equation(pair).into()).collect(),
                ]));
            }
            Settled::Satisfiable(solution) => solution,
        };
        if let Some((fault, cause)) = self.store.faults.first() {
            self.budget.turn_to(*cause);
            return Err(Halt::Invalid(fault.clone()));
        }
        let mut labelled = solution.entangled.clone();
        if labelled.is_empty() || !self.bounds.abduce {
            let atoms = self.store.abduced().skip(self.hidden_atoms).collect();
            let constraints = self.store.constraints().cloned().collect();
            let (region, hidden) = Region::of(
                atoms,
                &self.resolved_answer(),
                constraints,
                &solution.sorts,
                self.rules,
            );
            labelled = hidden
                .into_iter()
                .filter(|variable| solution.finite.contains(variable))
                .take(1)
                .collect();
            if labelled.is_empty() {
                return Ok(Conclusion::Solution(region));
            }
        }
        // The known values first; then, from the last variable back, the first that differs.
        let known: Vec<Literal> = labelled
            .into_iter()
            .filter_map(|variable| {
                Some(equation((variable, solution.values.get(&variable)?.clone())))
            })
            .collect();
        self.budget.spend(known.len() * known.len() / 16)?;
        let branch = |same: usize| {
            let different = known.get(same).map(Literal::negated);
            known[..same].iter().cloned().chain(different).map(Formula::from).collect()
        };
        Ok(Conclusion::Cases((0..=known.len()).rev().map(branch).collect()))
    }
}

fn equation((variable, value): (Variable, Expr)) -> Literal {
    Literal::equal(Expr::Variable(variable), value)
}
