//! The truth of an aggregation as a formula over its doubtful elements.
//!
//! In an open group, a stand-in has whatever effect helps. So the formula that is demanded to make
//! the aggregation true differs from the one that is demanded to make it false: see
//! [`Circuit::two_faced`].

use alp_syntax::ast::{Aggregate, Comparison, Operator};
use alp_syntax::{ArithmeticError, Number};
use alp_theory::{Shape, Value};

use super::circuit::{Circuit, Formula};
use crate::boolean::{Lit, Var};
use crate::relational::compile::aggregates::{Aggregation, Summand};
use crate::relational::compile::clause::Row;
use crate::relational::evaluate::aggregates::{Total, overflow};
use crate::relational::evaluate::database::Database;
use crate::relational::ground::stand_ins::is_invented;
use crate::relational::interrupt::Outcome;

const TRUE: Formula = Formula::Constant(true);

/// A weighted sum of formulas and its bound, both as integers.
struct Linear {
    terms: Vec<(i128, Formula)>,
    /// The same without the examples.
    uninvented: Vec<(i128, Formula)>,
    bound: i128,
    /// The weight of one more element in a count.
    unit: i128,
}

impl Circuit {
    pub(super) fn aggregation(
        &mut self,
        database: &mut Database<'_>,
        aggregation: &Aggregation,
        row: &[Value],
        stratum: usize,
    ) -> Outcome<Formula> {
        if let Some(verdict) = database.verdict(aggregation, row)? {
            return Ok(Formula::Constant(verdict));
        }
        let open = |it: &Summand| {
            database.groups.open.get(&(it.elements, Row::from_slice(&row[it.group.clone()])))
        };
        let chains = aggregation.summands.iter().filter_map(open).flatten();
        let chains: Vec<Vec<Var>> =
            chains.map(|&chain| database.groups.chains[chain].clone()).collect();
        let stand_in =
            self.either(chains.iter().map(|chain| vec![made(chain[0])]).collect(), stratum);
        if aggregation.summands[0].is_extreme() {
            return self.extreme(database, aggregation, row, stand_in, stratum);
        }
        let linear = self.linear(database, aggregation, row)?;
        let count =
            aggregation.single().filter(|it| it.function == Aggregate::Count && !chains.is_empty());
        let mut at_least = |need: i128| {
            let exact = self.at_least(database, &linear.terms, need, stratum)?;
            let Some(count) = count else { return Ok(exact) };
            let helped = match &chains[..] {
                [chain] if is_row_per_element(database, count) => {
                    self.with_chain(database, &linear, need, chain, stratum)?
                }
                _ => stand_in,
            };
            Outcome::Ok(self.two_faced(
                vec![vec![exact], vec![helped]],
                vec![vec![!exact]],
                stratum,
            ))
        };
        let (reached, passed) = (linear.bound, linear.bound + 1);
        let holds = match aggregation.comparison {
            Comparison::AtLeast => vec![at_least(reached)?],
            Comparison::Greater => vec![at_least(passed)?],
            Comparison::Less => vec![!at_least(reached)?],
            Comparison::AtMost => vec![!at_least(passed)?],
            Comparison::Equal | Comparison::Different => {
                vec![at_least(reached)?, !at_least(passed)?]
            }
        };
        let holds = self.either(vec![holds], stratum);
        Ok(if count.is_some() || chains.is_empty() {
            holds
        } else {
            self.two_faced(
                vec![vec![holds], vec![stand_in]],
                vec![vec![!holds], vec![stand_in]],
                stratum,
            )
        })
    }

    /// Each stand-in counts as one element if those before it are made, and the last as any number.
    /// They take the place of the examples, or each mixture of the two would be an option.
    fn with_chain(
        &mut self,
        database: &mut Database<'_>,
        linear: &Linear,
        need: i128,
        chain: &[Var],
        stratum: usize,
    ) -> Outcome<Formula> {
        let (mut terms, mut so_far) = (linear.uninvented.clone(), TRUE);
        for &stand_in in chain {
            so_far = self.either(vec![vec![so_far, made(stand_in)]], stratum);
            terms.push((linear.unit, so_far));
        }
        let enough = self.at_least(database, &terms, need, stratum)?;
        Ok(self.either(vec![vec![enough], vec![so_far]], stratum))
    }

    fn linear(
        &mut self,
        database: &mut Database<'_>,
        aggregation: &Aggregation,
        row: &[Value],
    ) -> Outcome<Linear> {
        let fault = overflow(aggregation.location);
        let mut terms = vec![];
        for summand in &aggregation.summands {
            let weight = |total: Total| {
                Number::apply(Operator::Multiply, summand.factor, total.number()).map_err(&fault)
            };
            let tally =
                database.tally(summand, &row[summand.group.clone()], aggregation.location)?;
            terms.push((weight(tally.certain)?, TRUE, false));
            for (share, element) in &tally.doubtful {
                let is_example = !database.groups.open.is_empty()
                    && is_invented(database, &element[summand.group.len()..]);
                terms.push((
                    weight(*share)?,
                    self.atom(database, summand.elements, element.clone())?,
                    is_example,
                ));
            }
        }
        let Shape::Number(bound) = database.values.shape(row[row.len() - 1]) else {
            unreachable!("it has no verdict")
        };
        let numbers = || terms.iter().map(|term| term.0).chain([bound, Number::integer(1)]);
        let unit = numbers().map(|number| number.as_fraction().1).max().unwrap_or(1);
        let scaled =
            |number: Number| number.as_fraction().0.checked_mul(unit / number.as_fraction().1);
        // The margin leaves room for the stand-ins, and for moving weights across.
        let magnitude =
            numbers().try_fold(unit, |sum, number| sum.checked_add(scaled(number)?.checked_abs()?));
        magnitude
            .and_then(|it| it.checked_mul(1 << 12))
            .ok_or(ArithmeticError::Overflow)
            .map_err(&fault)?;
        let integers = |with_examples: bool| {
            let kept = terms.iter().filter(|term| with_examples || !term.2);
            kept.filter_map(|term| Some((scaled(term.0)?, term.1))).collect()
        };
        Ok(Linear {
            terms: integers(true),
            uninvented: integers(false),
            bound: scaled(bound).unwrap_or(0),
            unit,
        })
    }

    /// A value is the result if it is there, and none that beats it is.
    fn extreme(
        &mut self,
        database: &mut Database<'_>,
        aggregation: &Aggregation,
        row: &[Value],
        stand_in: Formula,
        stratum: usize,
    ) -> Outcome<Formula> {
        let (summand, comparison, bound) =
            (&aggregation.summands[0], aggregation.comparison, row[row.len() - 1]);
        let tally = database.tally(summand, &row[summand.group.clone()], aggregation.location)?;
        let mut elements = vec![(tally.certain, TRUE)];
        for (share, element) in &tally.doubtful {
            elements.push((*share, self.atom(database, summand.elements, element.clone())?));
        }
        let rank = |left: Total, right: Total| left.rank(right, summand.function, &database.values);
        elements.sort_by(|left, right| rank(left.0, right.0));
        let accepts = |total: Total| matches!(total, Total::Extreme(value) if database.accepts(comparison, value, bound));
        // From the weakest up, each run of like verdicts overrules those before it if it has an element.
        let mut holds = Formula::Constant(accepts(Total::of_nothing(summand)));
        for run in elements.chunk_by(|left, right| accepts(left.0) == accepts(right.0)) {
            let any = self.either(run.iter().map(|element| vec![element.1]).collect(), stratum);
            let cases = if accepts(run[0].0) {
                vec![vec![any], vec![holds]]
            } else {
                vec![vec![!any, holds]]
            };
            holds = self.either(cases, stratum);
        }
        if stand_in == Formula::Constant(false) {
            return Ok(holds);
        }
        let wants_more = matches!(
            (summand.function, comparison),
            (Aggregate::Max, Comparison::Greater | Comparison::AtLeast)
                | (Aggregate::Min, Comparison::Less | Comparison::AtMost)
        );
        // A new element cannot take the place of one that is already past the bound.
        let past = elements
            .iter()
            .filter(|it| !accepts(it.0) && rank(it.0, Total::Extreme(bound)).is_ge());
        let unbeaten =
            past.filter(|_| !wants_more).map(|element| !element.1).chain([stand_in]).collect();
        let spoilt = if wants_more { Formula::Constant(false) } else { stand_in };
        Ok(self.two_faced(vec![vec![holds], unbeaten], vec![vec![!holds], vec![spoilt]], stratum))
    }
}

fn made(change: Var) -> Formula {
    Formula::Change(Lit::positive(change))
}

/// Whether one new row is at most one new element.
fn is_row_per_element(database: &Database<'_>, summand: &Summand) -> bool {
    let mut rules = database.schema.rules(summand.elements);
    let (Some(rule), None) = (rules.next(), rules.next()) else { return false };
    let mut helpable = rule.atoms().filter(|atom| database.schema.can_be_helped(atom.2));
    let (Some((_, _, atom)), None) = (helpable.next(), helpable.next()) else { return false };
    let in_atom = |variable| {
        atom.arguments
            .iter()
            .chain(&rule.head[..summand.group.len()])
            .any(|it| it.mentions(variable))
    };
    atom.positive && rule.head.iter().all(|expr| expr.all_variables(&in_atom))
}
