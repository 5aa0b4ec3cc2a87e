//! The values that an aggregate can have, given the candidate changes.
//!
//! The *tally* of a group is the total of its certain elements, and a list of the doubtful ones.

use std::cmp::Ordering;
use std::rc::Rc;

use alp_syntax::ast::{Aggregate, Comparison, Operator};
use alp_syntax::{ArithmeticError, Number};
use alp_theory::{Interner, Location, Shape, Symbol, Test, Value, Values};
use rustc_hash::{FxHashMap, FxHashSet};

use super::database::{Database, Mode};
use super::join::DEAR;
use super::plan::Entry;
use crate::boolean::Var;
use crate::relational::compile::aggregates::{Aggregation, Summand};
use crate::relational::compile::clause::{RelationId, Row};
use crate::relational::interrupt::{Interrupt, Outcome};
use crate::{Fault, Halt};

/// A query weighs a group with fewer doubtful elements as it weighs any other formula.
const MANY_DOUBTS: usize = 5;

/// The view of some elements, and the values of its group columns.
pub(crate) type Group = (RelationId, Row);

#[derive(Default)]
pub(crate) struct Groups {
    /// The groups that may gain elements which are no candidates, each with its chains of stand-ins.
    pub open: FxHashMap<Group, Vec<usize>>,
    pub chains: Vec<Vec<Var>>,
    /// For a query, the values that a group has in the preferred repairs, if they could be found.
    pub narrowed: FxHashMap<Group, Option<Rc<[Value]>>>,
    /// While a query looks for the groups to narrow, those that it has met.
    pub met: Option<Vec<(Summand, Row, Location)>>,
    /// Those that were dear to make, since the last candidate came.
    pub(super) tallies: FxHashMap<Group, Rc<Tally>>,
    sources: FxHashMap<RelationId, Sources>,
}

/// What is known of a view of elements from its rules alone.
#[derive(Clone)]
struct Sources {
    relations: Rc<[RelationId]>,
    may_repeat: bool,
}

pub(crate) struct Tally {
    pub certain: Total,
    /// The rows of the elements, each with its share of the total.
    pub doubtful: Vec<(Total, Row)>,
}

/// An aggregate over some of the elements.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Total {
    Number(Number),
    /// `null` while there is no element.
    Extreme(Value),
}

impl Total {
    pub(crate) fn of_nothing(summand: &Summand) -> Total {
        if summand.is_extreme() {
            Total::Extreme(Symbol::NULL.into())
        } else {
            Total::Number(Number::integer(0))
        }
    }

    /// `None` for an element that is passed over.
    pub(crate) fn of(function: Aggregate, value: Value, values: &Values) -> Option<Total> {
        match (function, values.shape(value)) {
            (Aggregate::Count, _) => Some(Total::Number(Number::integer(1))),
            (Aggregate::Sum, Shape::Number(number)) => Some(Total::Number(number)),
            (Aggregate::Sum, _) | (_, Shape::Symbol(Symbol::NULL) | Shape::Compound(..)) => None,
            _ => Some(Total::Extreme(value)),
        }
    }

    pub(crate) fn with(
        self,
        other: Total,
        function: Aggregate,
        values: &Values,
    ) -> Result<Total, ArithmeticError> {
        Ok(match (self, other) {
            (Total::Number(left), Total::Number(right)) => {
                Total::Number(Number::apply(Operator::Add, left, right)?)
            }
            _ => std::cmp::max_by(self, other, |left, right| left.rank(*right, function, values)),
        })
    }

    /// For a least or a greatest value, the greater is the one that wins.
    pub(crate) fn rank(self, other: Total, function: Aggregate, values: &Values) -> Ordering {
        let key = |total| match total {
            Total::Number(number) => Some(Ok(number)),
            Total::Extreme(value) => match values.shape(value) {
                Shape::Number(number) => Some(Ok(number)),
                Shape::Symbol(symbol) if symbol != Symbol::NULL => Some(Err(values.name(symbol))),
                _ => None,
            },
        };
        match (key(self), key(other)) {
            (Some(left), Some(right)) if function == Aggregate::Min => right.cmp(&left),
            (left, right) => left.cmp(&right),
        }
    }

    pub(crate) fn number(self) -> Number {
        if let Total::Number(number) = self { number } else { Number::integer(0) }
    }
}

pub(crate) fn overflow(location: Location) -> impl Fn(ArithmeticError) -> Box<Interrupt> {
    move |error| {
        Box::new(Interrupt::Halt(Halt::Invalid(Fault { location, message: error.to_string() })))
    }
}

impl Database<'_> {
    pub(crate) fn tally(
        &mut self,
        summand: &Summand,
        group: &[Value],
        at: Location,
    ) -> Outcome<Rc<Tally>> {
        let (view, function) = (summand.elements, summand.function);
        if !self.groups.tallies.is_empty()
            && let Some(known) = self.groups.tallies.get(&(view, Row::from_slice(group)))
        {
            return Ok(known.clone());
        }
        let (start, Sources { relations, may_repeat }) = (self.steps, self.sources(view));
        let has_doubts = relations.iter().any(|&relation| self.has_candidates(relation));
        let mut tally = Tally { certain: Total::of_nothing(summand), doubtful: vec![] };
        let mut seen = FxHashSet::default();
        for rule in 0..self.schema.relations[view].rules.len() {
            let plan = self.plan(
                self.schema.relations[view].rules[rule],
                Entry::Group(group.len()),
                Mode::Possible,
            )?;
            self.join(&plan, group, &mut |this, frame| {
                let value = this.value(&plan.clause.head[group.len()], frame);
                let Some(share) = Total::of(function, value, &this.values) else { return Ok(true) };
                if may_repeat || has_doubts {
                    let element = this.evaluate(&plan.clause.head, frame);
                    if may_repeat && !seen.insert(element.clone()) {
                        return Ok(true);
                    } else if has_doubts && !this.holds(view, &element, Mode::Certain)? {
                        tally.doubtful.push((share, element));
                        return Ok(true);
                    }
                }
                tally.certain =
                    tally.certain.with(share, function, &this.values).map_err(overflow(at))?;
                Ok(true)
            })?;
        }
        let tally = Rc::new(tally);
        if self.steps - start > 4 * DEAR {
            self.groups.tallies.insert((view, Row::from_slice(group)), tally.clone());
        }
        Ok(tally)
    }

    /// Whether a row of an aggregation holds, if no choice among the candidates changes that.
    pub(crate) fn verdict(
        &mut self,
        aggregation: &Aggregation,
        row: &[Value],
    ) -> Outcome<Option<bool>> {
        let (bound, at) = (row[row.len() - 1], aggregation.location);
        let is_open = |it: &Summand| self.is_open(it, &row[it.group.clone()]);
        let is_additive = !aggregation.summands[0].is_extreme();
        let number =
            if let Shape::Number(number) = self.values.shape(bound) { Some(number) } else { None };
        if is_additive && number.is_none() {
            return Ok(Some(false));
        } else if aggregation.summands.iter().any(is_open) {
            return Ok(None);
        }
        if let Some(summand) = aggregation.single()
            && (!is_additive || !self.groups.narrowed.is_empty() || self.groups.met.is_some())
        {
            let group = &row[summand.group.clone()];
            let tally = self.tally(summand, group, at)?;
            let known = match self.narrowed(summand, group, &tally, at) {
                Some(values) if values.is_empty() => return Ok(None),
                None if !is_additive => Some(self.totals(summand, &tally, at)?.into()),
                known => known,
            };
            if let Some(values) = known {
                let accepted = values
                    .iter()
                    .filter(|&&it| self.accepts(aggregation.comparison, it, bound))
                    .count();
                return Ok((accepted == 0 || accepted == values.len()).then_some(accepted > 0));
            }
        }
        let [low, high] =
            self.extent(aggregation, row)?.map(|end| number.map(|bound| end.cmp(&bound)));
        let accepts = |order: Option<Ordering>| {
            order.is_some_and(|it| Test::accepts(aggregation.comparison, it))
        };
        let is_settled = low == high
            || (aggregation.comparison != Comparison::Equal && accepts(low) == accepts(high));
        Ok(is_settled.then_some(accepts(low)))
    }

    /// The values that an aggregate may have for a group, or in the certain mode the one that it has.
    pub(super) fn values_of(
        &mut self,
        aggregation: &Aggregation,
        group: &[Value],
        mode: Mode,
    ) -> Outcome<Rc<[Value]>> {
        let (summand, at) = (&aggregation.summands[0], aggregation.location);
        let tally = self.tally(summand, group, at)?;
        if mode == Mode::Certain && (!tally.doubtful.is_empty() || self.is_open(summand, group)) {
            return Ok(Rc::default());
        }
        match self.narrowed(summand, group, &tally, at) {
            Some(values) => Ok(values),
            None => Ok(self.totals(summand, &tally, at)?.into()),
        }
    }

    pub(crate) fn accepts(&self, comparison: Comparison, value: Value, bound: Value) -> bool {
        let order = self.values.order(self.values.shape(value), self.values.shape(bound));
        if comparison == Comparison::Equal {
            value == bound
        } else {
            order.is_some_and(|it| Test::accepts(comparison, it))
        }
    }

    pub(crate) fn total_value(&mut self, total: Total) -> Value {
        match total {
            Total::Number(number) => self.values.number_value(number),
            Total::Extreme(value) => value,
        }
    }

    fn is_open(&self, summand: &Summand, group: &[Value]) -> bool {
        !self.groups.open.is_empty()
            && self.groups.open.contains_key(&(summand.elements, Row::from_slice(group)))
    }

    /// Empty for a group that the query is yet to narrow.
    fn narrowed(
        &mut self,
        summand: &Summand,
        group: &[Value],
        tally: &Tally,
        at: Location,
    ) -> Option<Rc<[Value]>> {
        if tally.doubtful.len() < MANY_DOUBTS {
            return None;
        } else if let Some(known) =
            self.groups.narrowed.get(&(summand.elements, Row::from_slice(group)))
        {
            return known.clone();
        }
        self.groups.met.as_mut()?.push((summand.clone(), Row::from_slice(group), at));
        Some(Rc::default())
    }

    /// The least and the greatest that the weighted sum can be.
    fn extent(&mut self, aggregation: &Aggregation, row: &[Value]) -> Outcome<[Number; 2]> {
        let apply = |operator, left, right| {
            Number::apply(operator, left, right).map_err(overflow(aggregation.location))
        };
        let mut ends = [Number::integer(0); 2];
        for summand in &aggregation.summands {
            let tally = self.tally(summand, &row[summand.group.clone()], aggregation.location)?;
            let certain = apply(Operator::Multiply, summand.factor, tally.certain.number())?;
            ends =
                [apply(Operator::Add, ends[0], certain)?, apply(Operator::Add, ends[1], certain)?];
            self.take_steps(tally.doubtful.len() as u64)?;
            for (share, _) in &tally.doubtful {
                let share = apply(Operator::Multiply, summand.factor, share.number())?;
                let end = &mut ends[usize::from(share > Number::integer(0))];
                *end = apply(Operator::Add, *end, share)?;
            }
        }
        Ok(ends)
    }

    /// Over every choice of the doubtful elements, in order.
    fn totals(&mut self, summand: &Summand, tally: &Tally, at: Location) -> Outcome<Vec<Value>> {
        let mut totals = vec![tally.certain];
        let mut seen = FxHashSet::default();
        seen.extend(tally.doubtful.first().map(|_| tally.certain));
        for &(share, _) in &tally.doubtful {
            let grown = match summand.function {
                Aggregate::Count => totals.len() - 1..totals.len(),
                Aggregate::Sum => 0..totals.len(),
                Aggregate::Min | Aggregate::Max => 0..1,
            };
            self.take_steps(8 * grown.len() as u64)?;
            for index in grown {
                let total = totals[index]
                    .with(share, summand.function, &self.values)
                    .map_err(overflow(at))?;
                if seen.insert(total) {
                    totals.push(total);
                    self.spend_cells(if summand.function == Aggregate::Sum { 16 } else { 0 })?;
                }
            }
        }
        totals.sort_by(|left, right| left.rank(*right, Aggregate::Max, &self.values));
        Ok(totals.into_iter().map(|total| self.total_value(total)).collect())
    }

    fn sources(&mut self, view: RelationId) -> Sources {
        let schema = &self.schema;
        let sources = self.groups.sources.entry(view).or_insert_with(|| {
            let rules = &schema.relations[view].rules;
            let mut relations = schema.reachable(rules.iter().copied());
            relations.retain(|&relation| schema.relations[relation].can_change());
            let may_repeat =
                rules.len() > 1 || !schema.rules(view).all(|rule| rule.shows_every_variable());
            Sources { relations: relations.into(), may_repeat }
        });
        sources.clone()
    }
}
