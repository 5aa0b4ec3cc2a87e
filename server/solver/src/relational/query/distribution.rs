//! The values of an aggregate over the preferred repairs, each with its share.
//!
//! The doubtful elements fall into pieces that share no component. The totals of one piece come from
//! its few options, and those of all pieces are combined pair by pair. So a count over a thousand
//! key conflicts is seen to be certain without a formula for each number up to a thousand.

use alp_syntax::ast::Aggregate;
use alp_theory::{Location, Value};
use rustc_hash::FxHashMap;

use super::frequency::{Frequency, RepairCounter, independent};
use super::share::Share;
use super::solutions::Repairs;
use crate::boolean::Var;
use crate::relational::compile::aggregates::Summand;
use crate::relational::compile::clause::{Clause, ClauseId, Row};
use crate::relational::encode::circuit::{Circuit, Formula};
use crate::relational::evaluate::aggregates::{Group, Total, overflow};
use crate::relational::evaluate::database::{Database, Mode};
use crate::relational::evaluate::plan::Entry;
use crate::relational::interrupt::Outcome;

/// The most combinations of options in one piece, and the most values of one group.
const COMBINATIONS: usize = 4096;
const VALUES: usize = 2000;

/// The groups that a query looks at.
#[derive(Default)]
pub(super) struct Distributions {
    shares: FxHashMap<Group, FxHashMap<Value, Option<Share>>>,
    /// Some group has too many values, and was narrowed to its least and its greatest.
    pub has_only_extremes: bool,
}

type Totals = Vec<(Total, Share)>;

/// An element's share of the total, when it holds, and the components that decide that.
struct Element {
    share: Total,
    formula: Formula,
    components: Vec<u32>,
}

impl Distributions {
    /// Narrows each group that the rules meet to the values that it has in the preferred repairs.
    pub(super) fn of(
        database: &mut Database<'_>,
        circuit: &mut Circuit,
        repairs: Repairs<'_>,
        rules: &[ClauseId],
    ) -> Outcome<Distributions> {
        let mut all = Distributions::default();
        let schema = &database.schema;
        let used = schema.reachable(rules.iter().copied());
        let aggregations =
            used.iter().filter(|&&it| schema.relations[it].aggregation.is_some()).count();
        if aggregations == 0 || database.changes.is_empty() {
            return Ok(all);
        }
        // Only then are the other answers simply missing, and none is misjudged.
        let may_cut = aggregations == 1
            && matches!(rules, &[rule] if only_shows_result(database, &schema.clauses[rule]));
        loop {
            database.forget_verdicts();
            database.groups.met = Some(vec![]);
            let joined = rules.iter().try_for_each(|&rule| {
                let plan = database.plan(rule, Entry::Free, Mode::Possible)?;
                database.join(&plan, &[], &mut |_, _| Ok(true)).map(drop)
            });
            let met = database.groups.met.take().unwrap_or_default();
            joined?;
            if met.is_empty() {
                return Ok(all);
            }
            for (summand, group, at) in met {
                let key = (summand.elements, group);
                if !database.groups.narrowed.contains_key(&key) {
                    let found =
                        all.narrow(database, circuit, repairs, (&summand, &key.1, at), may_cut)?;
                    database.groups.narrowed.insert(key, found.map(Into::into));
                }
            }
        }
    }

    /// Of an instance with one narrowed aggregate, if all else in it holds always or never.
    pub(super) fn frequency(
        &self,
        database: &mut Database<'_>,
        counter: &mut RepairCounter<'_>,
        clause: &Clause,
        instance: &[Value],
    ) -> Outcome<Option<Frequency>> {
        for (at, _, literal) in clause.atoms().filter(|_| !self.shares.is_empty()) {
            let Some(aggregation) =
                database.schema.aggregation(literal).filter(|it| !it.is_threshold)
            else {
                continue;
            };
            let elements = aggregation.summands[0].elements;
            let mut group = database.instantiate(&literal.arguments, instance);
            let Some((value, shares)) = group.pop().zip(self.shares.get(&(elements, group))) else {
                continue;
            };
            let mut rest = clause.clone();
            rest.body.remove(at);
            let rest = match counter.circuit.body(database, &rest, instance, None)? {
                Some(formulas) => counter.of(&formulas)?,
                None => Frequency::constant(false),
            };
            return Ok(match shares.get(&value) {
                Some(_) if shares.len() == 1 => Some(rest),
                Some(&share) if !rest.can_fail => {
                    Some(Frequency { can_hold: true, can_fail: true, share })
                }
                Some(_) if rest.can_hold => None,
                _ => Some(Frequency::constant(false)),
            });
        }
        Ok(None)
    }

    /// The values in order, or `None` if the options are not all known, or too many.
    fn narrow(
        &mut self,
        database: &mut Database<'_>,
        circuit: &mut Circuit,
        repairs: Repairs<'_>,
        (summand, group, at): (&Summand, &Row, Location),
        may_cut: bool,
    ) -> Outcome<Option<Vec<Value>>> {
        let tally = database.tally(summand, group, at)?;
        let mut elements = vec![];
        for (share, row) in &tally.doubtful {
            let formula = circuit.truth(database, summand.elements, row.clone())?;
            let inputs = circuit.inputs(formula).into_iter();
            let components =
                inputs.filter_map(|change| Some(repairs.locate(change).ok()?.0)).collect();
            elements.push(Element { share: *share, formula, components });
        }
        let (mut totals, mut is_cut) = (vec![(tally.certain, Share::new(1, 1))], false);
        for piece in independent(elements, |element| element.components.clone()) {
            let Some(more) = totals_of(database, circuit, repairs, (summand, at), &piece)? else {
                return Ok(None);
            };
            database.take_steps(16 * (totals.len() * more.len()) as u64)?;
            let mut combined = vec![];
            for (&(left, first), &(right, second)) in
                totals.iter().flat_map(|it| more.iter().map(move |other| (it, other)))
            {
                let total =
                    left.with(right, summand.function, &database.values).map_err(overflow(at))?;
                combined.push((total, first.times(second)));
            }
            totals = merged(combined, database);
            is_cut |= totals.len() > VALUES;
            if is_cut && (!may_cut || summand.is_extreme()) {
                return Ok(None);
            } else if is_cut {
                totals.drain(1..totals.len() - 1);
            }
        }
        self.has_only_extremes |= is_cut;
        let shares: Vec<_> = totals
            .into_iter()
            .map(|(it, share)| (database.total_value(it), (!is_cut).then_some(share)))
            .collect();
        self.shares.insert((summand.elements, group.clone()), shares.iter().copied().collect());
        Ok(Some(shares.into_iter().map(|(value, _)| value).collect()))
    }
}

/// Whether a rule gives one answer for each value of its aggregate, and does nothing else with it.
fn only_shows_result(database: &Database<'_>, rule: &Clause) -> bool {
    let mut aggregates = rule
        .body
        .iter()
        .filter(|it| database.schema.aggregation(it).is_some_and(|it| !it.is_threshold));
    let result = aggregates.next().and_then(|literal| literal.arguments.last()?.variable());
    let uses = |result| {
        rule.body.iter().flat_map(|it| &it.arguments).filter(|it| it.mentions(result)).count()
    };
    rule.shows_every_variable()
        && aggregates.next().is_none()
        && result.is_some_and(|it| uses(it) == 1)
}

/// The totals of a piece, by going through the options of its components.
fn totals_of(
    database: &mut Database<'_>,
    circuit: &Circuit,
    repairs: Repairs<'_>,
    (summand, at): (&Summand, Location),
    piece: &[Element],
) -> Outcome<Option<Totals>> {
    let mut components: Vec<u32> =
        piece.iter().flat_map(|element| element.components.clone()).collect();
    components.sort_unstable();
    components.dedup();
    let solved: Vec<_> = components.iter().map(|&it| &repairs.solved[it as usize]).collect();
    let count = solved.iter().fold(1usize, |count, it| count.saturating_mul(it.options.len()));
    if count > COMBINATIONS || !solved.iter().all(|it| it.is_exhaustive()) {
        return Ok(None);
    }
    let mut totals = vec![];
    for combination in 0..count {
        let made = |change: Var| match repairs.locate(change) {
            Ok((component, var)) => {
                let at = components.partition_point(|&it| it < component);
                let before: usize = solved[..at].iter().map(|it| it.options.len()).product();
                solved[at].options.makes(combination / before % solved[at].options.len(), var)
            }
            Err(made) => made,
        };
        database.take_steps(8 * piece.len() as u64)?;
        let mut holding = piece.iter().filter(|element| circuit.evaluate(element.formula, &made));
        let total = holding.try_fold(Total::of_nothing(summand), |total, it| {
            total.with(it.share, summand.function, &database.values)
        });
        totals.push((total.map_err(overflow(at))?, Share::new(1, count)));
    }
    Ok(Some(merged(totals, database)))
}

/// In order, and each once.
fn merged(mut totals: Totals, database: &Database<'_>) -> Totals {
    totals.sort_by(|left, right| left.0.rank(right.0, Aggregate::Max, &database.values));
    totals.dedup_by(|later, first| {
        let is_same = later.0 == first.0;
        if is_same {
            first.1 = first.1.plus(later.1);
        }
        is_same
    });
    totals
}
