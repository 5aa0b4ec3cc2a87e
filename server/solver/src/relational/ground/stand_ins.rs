//! Repairs that invent values under an aggregate. They are endless, so only some are listed.
//!
//! - A group is *open* if it could gain an element through a change that is no candidate.
//! - A *stand-in* is a candidate that changes no row. It stands for one such change, costs what the
//!   cheapest would, and has whatever effect on the aggregate helps. Those of one kind form a *chain*.
//! - An *example* is a ground row that is likely to serve. It is a candidate like any other.
//!
//! ```text
//! bill(2, 99).  line(3, 2, 40).     bill(B, T) -> T = #sum(A: line(_, B, A)).
//! the group of bill 2 is open       the stand-in is "some new line(_, 2, _)"
//! the example is line(new1, 2, 59)
//! ```
//!
//! # Why each listed repair is preferred
//!
//! Take any repair, and put a stand-in for each of its changes that is no candidate and adds an
//! element to an open group; drop the other changes that are no candidates. By the argument of
//! `closure`, that is a solution, and it is no worse. One change needs only one stand-in, since a
//! relation has them for one choice of open columns. So a preferred solution without stand-ins is a
//! repair that no repair beats. A solution with one is not listed, and the list is then partial.

use alp_syntax::Number;
use alp_syntax::ast::{Aggregate, Operator};
use alp_theory::{Interner, Location, Shape, Symbol, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::invention::Inventions;
use super::ranges::with_ranges;
use crate::boolean::Var;
use crate::relational::compile::aggregates::{Aggregation, Summand};
use crate::relational::compile::clause::{Clause, Expr, Goal, Literal, RelationId, Row};
use crate::relational::compile::schema::{Kind, Schema};
use crate::relational::evaluate::aggregates::Total;
use crate::relational::evaluate::database::{Database, Mode};
use crate::relational::evaluate::plan::{Entry, Plan};
use crate::relational::interrupt::{Outcome, Reason, decline};

/// The most elements that are counted one by one. One more stand-in stands for any number.
const LONGEST_CHAIN: i128 = 1000;

/// The open columns, and the chain for each choice of values in the others.
type Chains = (Vec<usize>, FxHashMap<Row, usize>);

#[derive(Default)]
pub(crate) struct StandIns {
    /// The stand-ins, which no listed option may have.
    pub unlisted: Vec<Var>,
    /// The atom that first opened a group.
    pub location: Option<Location>,
    /// The rows of aggregations that more elements would help, and that have no examples yet.
    pub(super) raised: Vec<(RelationId, Row, bool)>,
    /// By relation and sign.
    chains: FxHashMap<(RelationId, bool), Chains>,
    /// Stand-ins are the rows of this relation.
    relation: Option<RelationId>,
}

impl StandIns {
    /// Opens a group for a literal to some of whose columns the plan gives no value. Says whether
    /// that is news.
    pub(super) fn open(
        &mut self,
        database: &mut Database<'_>,
        group: (RelationId, &[Value]),
        (plan, literal): (&Plan, &Literal),
        mut row: Row,
    ) -> Outcome<bool> {
        let stored =
            literal.relation().filter(|&id| database.schema.relations[id].kind == Kind::Stored);
        let Some(relation) = stored.filter(|&id| !database.schema.is_retract(id)) else {
            return decline(Reason::InventedInView, literal.location);
        };
        let columns: Vec<usize> =
            (0..row.len()).filter(|&at| !plan.has_value(&literal.arguments[at])).collect();
        columns.iter().for_each(|&at| row[at] = Symbol::NULL.into());
        let (known, chains) = self
            .chains
            .entry((relation, literal.positive))
            .or_insert_with(|| (columns.clone(), FxHashMap::default()));
        if *known != columns {
            return decline(Reason::InventedTwice, literal.location);
        }
        let next = database.groups.chains.len();
        let chain = *chains.entry(row).or_insert(next);
        if chain == next {
            database.groups.chains.push(vec![]);
            self.lengthen(database, chain, 1)?;
        }
        self.location.get_or_insert(literal.location);
        let own = database.groups.open.entry((group.0, Row::from_slice(group.1))).or_default();
        let is_news = own.is_empty();
        own.extend((!own.contains(&chain)).then_some(chain));
        database.forget_verdicts();
        Ok(is_news)
    }

    /// Gives the raised groups their examples, and a count as many stand-ins as it may need.
    /// Says whether there were any.
    pub(super) fn propose_examples(
        &mut self,
        database: &mut Database<'_>,
        inventions: &mut Inventions,
    ) -> Outcome<bool> {
        let before = database.changes.len();
        for (view, row, truth) in std::mem::take(&mut self.raised) {
            let Some(aggregation) = database.schema.relations[view].aggregation.clone() else {
                continue;
            };
            let Some(summand) = aggregation.single() else { continue };
            let (group, bound) = (&row[summand.group.clone()], row[row.len() - 1]);
            let Some(chains) =
                database.groups.open.get(&(summand.elements, Row::from_slice(group)))
            else {
                continue;
            };
            if let (&[chain], Aggregate::Count, Shape::Number(most)) =
                (&chains[..], summand.function, database.values.shape(bound))
            {
                let (digits, unit) = most.as_fraction();
                self.lengthen(
                    database,
                    chain,
                    (digits / unit).clamp(0, LONGEST_CHAIN) as usize + 2,
                )?;
            }
            // Examples for the groups of other examples might never end.
            if !is_invented(database, group) {
                let wanted = shortfall(database, &aggregation, group, (bound, truth))?;
                propose_rows(database, inventions, summand, group, &wanted)?;
            }
        }
        Ok(database.changes.len() > before)
    }

    fn lengthen(
        &mut self,
        database: &mut Database<'_>,
        chain: usize,
        length: usize,
    ) -> Outcome<()> {
        let relation = *self.relation.get_or_insert_with(|| database.add_relation(1));
        while database.groups.chains[chain].len() < length {
            let number = database.values.number_value(Number::integer(self.unlisted.len() as i128));
            let stand_in = database.propose(relation, &[number])?;
            database.groups.chains[chain].extend(stand_in);
            self.unlisted.extend(stand_in);
        }
        Ok(())
    }
}

pub(crate) fn is_invented(database: &Database<'_>, row: &[Value]) -> bool {
    row.iter().any(|&value| !database.values.term(value).invented().is_empty())
}

/// The aggregate over the elements whose stored rows are all stated.
pub(super) fn stated_total(
    database: &mut Database<'_>,
    summand: &Summand,
    group: &[Value],
) -> Outcome<Total> {
    let (mut total, mut seen) = (Total::of_nothing(summand), FxHashSet::default());
    for rule in database.schema.relations[summand.elements].rules.clone() {
        let plan = database.plan(rule, Entry::Group(group.len()), Mode::Possible)?;
        database.join(&plan, group, &mut |database, frame| {
            let is_stated = plan.clause.atoms().all(|(_, relation, atom)| {
                let is_stored =
                    atom.positive && database.schema.relations[relation].kind == Kind::Stored;
                let row = database.evaluate(&atom.arguments, frame);
                !is_stored
                    || database
                        .find(relation, &row)
                        .is_some_and(|it| it < database.tables[relation].stated_rows())
            });
            let element = database.evaluate(&plan.clause.head, frame);
            let share = Total::of(summand.function, element[group.len()], &database.values);
            if let Some(share) = share.filter(|_| is_stated && seen.insert(element)) {
                total = total.with(share, summand.function, &database.values).unwrap_or(total);
            }
            Ok(true)
        })?;
    }
    Ok(total)
}

/// The values of the fewest new elements that would give the comparison its truth value.
fn shortfall(
    database: &mut Database<'_>,
    aggregation: &Aggregation,
    group: &[Value],
    (bound, truth): (Value, bool),
) -> Outcome<Vec<Value>> {
    let summand = &aggregation.summands[0];
    let stated = stated_total(database, summand, group)?;
    let mut serves = |total: Total| {
        let value = database.total_value(total);
        database.accepts(aggregation.comparison, value, bound) == truth
    };
    if serves(stated) {
        return Ok(vec![]);
    }
    let plus = |left, right: i128| Number::apply(Operator::Add, left, Number::integer(right)).ok();
    if summand.function == Aggregate::Count {
        let more = (1..=LONGEST_CHAIN)
            .find(|&more| plus(stated.number(), more).is_some_and(|it| serves(Total::Number(it))));
        return Ok(vec![bound; more.unwrap_or(0) as usize]);
    }
    let mut targets = vec![bound];
    if let Shape::Number(number) = database.values.shape(bound) {
        targets.extend(
            [1, -1]
                .into_iter()
                .filter_map(|step| plus(number, step))
                .map(|it| database.values.number_value(it)),
        );
    }
    let target = targets
        .into_iter()
        .find(|&it| database.accepts(aggregation.comparison, it, bound) == truth);
    Ok(match (summand.function, target.map(|it| database.values.shape(it))) {
        (Aggregate::Sum, Some(Shape::Number(target))) => {
            let missing = Number::apply(Operator::Subtract, target, stated.number()).ok();
            missing.map(|it| database.values.number_value(it)).into_iter().collect()
        }
        (Aggregate::Sum, _) => vec![],
        _ => target.into_iter().collect(),
    })
}

/// A row for each wanted element, where the elements have one atom that a repair can add to. An open
/// column takes a value that the constraints allow, or else a new constant.
fn propose_rows(
    database: &mut Database<'_>,
    inventions: &mut Inventions,
    summand: &Summand,
    group: &[Value],
    wanted: &[Value],
) -> Outcome<()> {
    let schema = &database.schema;
    let Some(rule) = schema.rules(summand.elements).next().filter(|_| !wanted.is_empty()) else {
        return Ok(());
    };
    let insertable: Vec<_> =
        rule.atoms().filter(|it| it.2.positive && schema.can_be_helped(it.2)).collect();
    let [(place, relation, atom)] = insertable[..] else { return Ok(()) };
    let (atom, value) = (atom.clone(), rule.head[group.len()].clone());
    let mut allowed =
        with_ranges(schema, rule, group.len(), |it| it.goal != Goal::InRange).remove(0);
    allowed.body.remove(place);
    allowed
        .body
        .retain(|it| summand.function == Aggregate::Count || !it.arguments.contains(&value));
    let compared: Vec<bool> =
        (0..atom.arguments.len()).map(|at| is_compared(schema, relation, at)).collect();
    let template = (database.tables[relation].stated_rows() > 0).then(|| database.row(relation, 0));
    let plan = Plan::new(database, allowed, Entry::Group(group.len()), Mode::Possible);
    let is_new = |at: usize| {
        let argument = &atom.arguments[at];
        !plan.has_value(argument) && *argument != value && !(compared[at] && template.is_some())
    };
    let has_new = (0..atom.arguments.len()).any(is_new);
    let mut rows = vec![];
    database.join(&plan, group, &mut |database, frame| {
        let row = database.evaluate(&atom.arguments, frame);
        if has_new {
            rows.resize(wanted.len(), row);
        } else if database.find(relation, &row).is_none() && !rows.contains(&row) {
            rows.push(row);
        }
        Ok(rows.len() < wanted.len())
    })?;
    for (mut row, &wanted) in rows.into_iter().zip(wanted) {
        for (at, argument) in
            atom.arguments.iter().enumerate().filter(|(_, it)| !plan.has_value(it))
        {
            row[at] = match &template {
                _ if *argument == value => wanted,
                Some(template) if !is_new(at) => template[at],
                _ => database.values.invented(&mut inventions.issued).into(),
            };
        }
        database.propose(relation, &row)?;
    }
    Ok(())
}

/// Whether a clause puts the column in a test that a new constant would likely fail.
fn is_compared(schema: &Schema, relation: RelationId, column: usize) -> bool {
    let tests = |clause: &Clause, variable: &Expr| {
        let is_test =
            |it: &&Literal| it.relation().is_none() && (!it.is_equation() || it.has_arithmetic());
        let mut tests = clause.body.iter().filter(is_test).flat_map(|it| &it.arguments);
        variable.variable().is_some_and(|variable| tests.any(|it| it.mentions(variable)))
    };
    schema.clauses.iter().any(|clause| {
        clause.atoms().any(|it| it.1 == relation && tests(clause, &it.2.arguments[column]))
    })
}
