//! Proposes the insertions that have invented values, in the way that their `usage` allows.
//!
//! - A *demand* is a requested row whose invented columns have no value yet.
//! - A *template* is a stated row that no candidate retracts. A relaxed row copies from it the columns
//!   in which a new constant would likely break a constraint.
//! - A relaxed row is *unverified* if an instance that it is hidden from has become possible.
//!
//! ```text
//! order(1, ann).  customer(bob, north).  region(north).
//! order(_, C) -> exists R: customer(C, R).     the demand is customer(ann, ?)
//! customer(_, R) -> region(R).                 R is relaxed, and copies `north` from bob's row
//! ```
//!
//! # Why no preferred repair is lost
//!
//! `usage` shows that the rows proposed here stand for all others. Two more things could go wrong.
//! One row could meet two demands that invent different columns, and be counted twice; `claim`
//! declines that. And a relaxed row could break what it is hidden from; `reduce` gives none of the
//! part's solutions as repairs unless every unverified row is in no preferred solution. The choice
//! of a template therefore decides only how often that succeeds.

use std::rc::Rc;

use alp_theory::{Location, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::Classes;
use super::keys::Key;
use super::stand_ins::stated_total;
use super::usage::{Scope, Usage, is_indifferent};
use crate::boolean::Var;
use crate::relational::compile::clause::{Clause, ClauseId, Expr, Literal, RelationId, Row};
use crate::relational::evaluate::database::Database;
use crate::relational::evaluate::plan::Plan;
use crate::relational::interrupt::{Outcome, Reason, decline};

/// The new constants of all parts.
#[derive(Default)]
pub(crate) struct Inventions {
    /// Those that stand for any value but a few. The others stand only for themselves.
    pub general: FxHashMap<Value, Invention>,
    pub issued: u32,
}

pub(crate) struct Invention {
    /// The user's name for its variable.
    pub name: String,
    pub excluded: Rc<[Value]>,
}

pub(crate) struct Proposals {
    /// The insertions of relaxed rows, with their usages.
    pub relaxed: FxHashMap<Var, Rc<Usage>>,
    /// Those of them that could break something that they are hidden from.
    pub unverified: Vec<Var>,
    /// The insertions whose new constants the query would take for more than they are.
    pub opaque_to_query: Vec<Var>,
    scope: Scope,
    usages: Vec<Rc<Usage>>,
    /// The given values of each demand so far, by the index of its usage.
    proposed: FxHashSet<(usize, Row)>,
    /// Each row that has a new constant, without those constants, and its usage's columns.
    patterns: FxHashMap<(RelationId, Vec<Option<Value>>), Vec<usize>>,
    postponed: Vec<(Rc<Usage>, Row)>,
}

impl Proposals {
    pub(crate) fn new(scope: Scope) -> Proposals {
        Proposals {
            relaxed: FxHashMap::default(),
            unverified: vec![],
            opaque_to_query: vec![],
            scope,
            usages: vec![],
            proposed: FxHashSet::default(),
            patterns: FxHashMap::default(),
            postponed: vec![],
        }
    }

    pub(crate) fn are_split_by_query(&self) -> bool {
        self.usages.iter().any(|usage| usage.split_by_query)
    }

    /// Proposes the insertions for a demanded atom, to some of whose columns the plan gives no value.
    pub(crate) fn propose(
        &mut self,
        database: &mut Database<'_>,
        inventions: &mut Inventions,
        classes: &[Classes],
        (plan, atom): (&Plan, &Literal),
        given: Row,
    ) -> Outcome<()> {
        let Some(relation) = atom.relation() else { return Ok(()) };
        let columns: Vec<usize> =
            (0..given.len()).filter(|&at| !plan.has_value(&atom.arguments[at])).collect();
        let name = |&at: &usize| Some(&plan.clause.names[atom.arguments[at].variable()?][..]);
        let Some(names) = columns.iter().map(name).collect::<Option<Vec<&str>>>() else {
            return decline(Reason::InventedInTerm, atom.location);
        };
        let index = self.usage(database, classes, (relation, atom.location), &columns)?;
        let usage = self.usages[index].clone();
        if !self.proposed.insert((index, given.clone())) {
            Ok(())
        } else if usage.relaxed {
            self.postponed.push((usage, given));
            database.spend_cells(columns.len())
        } else {
            self.propose_exact(database, inventions, &usage, &names, &given)
        }
    }

    /// Proposes the relaxed rows, which wait until it is known which rows can be templates.
    /// Says whether there were any.
    pub(super) fn propose_postponed(
        &mut self,
        database: &mut Database<'_>,
        inventions: &mut Inventions,
    ) -> Outcome<bool> {
        let mut templates: FxHashMap<RelationId, Option<Row>> = FxHashMap::default();
        let any = !self.postponed.is_empty();
        for (usage, mut row) in std::mem::take(&mut self.postponed) {
            debug_assert!(
                usage.relaxed && usage.copied.iter().all(|it| usage.columns.contains(it))
            );
            let relation = usage.relation;
            let template = templates.entry(relation).or_insert_with(|| {
                let mut stated = 0..database.tables[relation].stated_rows();
                stated
                    .find(|&row| database.change_of(relation, row).is_none())
                    .map(|row| database.row(relation, row))
            });
            // A stated row cannot be inserted, so the second try copies nothing.
            for template in [template.as_ref(), None] {
                for &column in &usage.columns {
                    let copied =
                        template.filter(|_| usage.copied.contains(&column)).map(|row| row[column]);
                    row[column] = copied
                        .unwrap_or_else(|| database.values.invented(&mut inventions.issued).into());
                }
                if let Some(change) = database.propose(relation, &row)? {
                    self.relaxed.insert(change, usage.clone());
                    propose_totals(database, &usage, &row)?;
                    self.opaque_to_query.extend(usage.opaque_to_query.then_some(change));
                    break;
                }
            }
        }
        Ok(any)
    }

    /// Whether an instance of a denial is to be left out, because it looks at a relaxed row.
    pub(super) fn hides_from_denial(
        &mut self,
        id: ClauseId,
        clause: &Clause,
        instance: &[Value],
        database: &mut Database<'_>,
    ) -> bool {
        let before = self.unverified.len();
        for (at, relation, atom) in clause.atoms().filter(|_| !self.relaxed.is_empty()) {
            let row = database.instantiate(&atom.arguments, instance);
            let change =
                database.find(relation, &row).and_then(|row| database.change_of(relation, row));
            let is_hidden = |change: &Var| {
                self.relaxed.get(change).is_some_and(|usage| usage.hidden_from.contains(&(id, at)))
            };
            self.unverified.extend(change.filter(is_hidden));
        }
        self.unverified.len() > before
    }

    /// Whether an insertion is to be left out of a key's classes, because the key looks at what
    /// is relaxed in it.
    pub(super) fn hides_from_key(&mut self, key: &Key, change: Var, arity: usize) -> bool {
        let Some(usage) = self.relaxed.get(&change) else { return false };
        let hidden = !is_indifferent(key, &usage.columns, arity);
        // Key columns are never copied, and a new constant there puts the row in a class of its own.
        if hidden && !usage.columns.iter().any(|column| key.columns.contains(column)) {
            self.unverified.push(change);
        }
        hidden
    }

    /// One row for each choice, in each column, between the special values and a new constant.
    fn propose_exact(
        &mut self,
        database: &mut Database<'_>,
        inventions: &mut Inventions,
        usage: &Usage,
        names: &[&str],
        given: &Row,
    ) -> Outcome<()> {
        let specials: Vec<Rc<[Value]>> = usage
            .columns
            .iter()
            .map(|&column| usage.special_values(column, given, database))
            .collect();
        debug_assert!(
            !usage.relaxed,
            "a new constant stands for all values only where that is exact"
        );
        let combinations = specials
            .iter()
            .fold(1usize, |product, values| product.saturating_mul(values.len() + 1));
        database.spend_cells(combinations.min(usize::MAX / 4))?;
        for mut combination in 0..combinations {
            let (mut row, mut invented) = (given.clone(), false);
            for ((&column, specials), &name) in usage.columns.iter().zip(&specials).zip(names) {
                let special = specials.get(combination % (specials.len() + 1)).copied();
                invented |= special.is_none();
                row[column] = special.unwrap_or_else(|| {
                    let value = database.values.invented(&mut inventions.issued).into();
                    let invention = Invention { name: name.to_owned(), excluded: specials.clone() };
                    inventions.general.insert(value, invention);
                    value
                });
                combination /= specials.len() + 1;
            }
            if invented {
                self.claim(usage, &row, inventions)?;
            }
            let change = database.propose(usage.relation, &row)?;
            self.opaque_to_query.extend(change.filter(|_| invented && usage.opaque_to_query));
        }
        Ok(())
    }

    /// Two demands that invent different columns must not arrive at one row.
    fn claim(&mut self, usage: &Usage, row: &[Value], inventions: &Inventions) -> Outcome<()> {
        let given =
            |value: &Value| Some(*value).filter(|value| !inventions.general.contains_key(value));
        let pattern = (usage.relation, row.iter().map(given).collect());
        let columns = self.patterns.entry(pattern).or_insert_with(|| usage.columns.clone());
        if *columns == usage.columns {
            Ok(())
        } else {
            decline(Reason::InventedTwice, usage.location)
        }
    }

    /// The index of the columns' usage, which is worked out when they are first invented.
    fn usage(
        &mut self,
        database: &Database<'_>,
        classes: &[Classes],
        (relation, location): (RelationId, Location),
        columns: &[usize],
    ) -> Outcome<usize> {
        let known = self
            .usages
            .iter()
            .position(|usage| usage.relation == relation && usage.columns == columns);
        if known.is_none() {
            self.usages.push(Rc::new(Usage::new(
                database,
                &self.scope,
                classes,
                (relation, location),
                columns,
            )?));
        }
        Ok(known.unwrap_or(self.usages.len() - 1))
    }
}

/// Where a denial wants an invented column to equal an aggregate, also proposes the row that has the
/// aggregate's value as the data stands. That one is hidden from nothing.
fn propose_totals(database: &mut Database<'_>, usage: &Usage, row: &Row) -> Outcome<()> {
    for &(clause, at) in &usage.hidden_from {
        let clause = database.schema.clauses[clause].clone();
        let column = |expr: &Expr| clause.body[at].arguments.iter().position(|it| it == expr);
        for literal in &clause.body {
            let summand = database.schema.aggregation(literal).and_then(|it| it.single().cloned());
            let Some((summand, (bound, group))) = summand.zip(literal.arguments.split_last())
            else {
                continue;
            };
            let group: Option<Row> = group.iter().map(|it| Some(row[column(it)?])).collect();
            if let Some((place, group)) =
                column(bound).filter(|it| usage.columns.contains(it)).zip(group)
            {
                let (mut example, total) = (row.clone(), stated_total(database, &summand, &group)?);
                example[place] = database.total_value(total);
                database.propose(usage.relation, &example)?;
            }
        }
    }
    Ok(())
}
