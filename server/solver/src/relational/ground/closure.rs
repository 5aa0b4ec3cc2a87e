//! Grounds outward from the violations, until no new change could matter.
//!
//! - A *candidate* is the retraction or insertion of one row that the Boolean problem will decide.
//! - An instance of a denial is *possible* if its body may hold after some choice among the candidates.
//! - To *request* a truth value for a row is to make candidates of all changes that could give it that.
//!   A view passes the request on: to be true, to the literals of each rule instance that could
//!   derive the row; to be false, to each possible instance of its rules, as if that were a denial.
//! - An *event* says that a row may now have a truth value that it could not have before. It *wakes*
//!   the instances that have become possible through it.
//!
//! Two steps alternate. `mend` requests the opposite of each literal of each possible instance, and
//! `spread_events` finds the instances that the new candidates make possible.
//!
//! ```text
//! p(a). p(b). q(b). r(a).     :- p(X), not q(X).     :- q(X), r(X).
//! p(a), not q(a)  is violated       so "retract p(a)" and "insert q(a)" are candidates
//! q(a), r(a)      is now possible   so "retract r(a)" is one, which wakes nothing
//! ```
//!
//! Nothing about `b` is ever grounded.
//!
//! # Why no preferred repair is lost
//!
//! Take any repair, and drop its changes that are no candidates. Suppose that what is left violates
//! an instance. That instance is possible, so it was mended. The whole repair does not violate it,
//! so one of the dropped changes makes one of its literals false. But mending made every such change
//! a candidate. Hence what is left is a repair too, and since every criterion prefers a repair to its
//! supersets, a preferred repair has only candidates. The same argument shows that a choice among the
//! candidates that violates no grounded instance violates none at all.
//!
//! Keys take part through `classes`, which makes a candidate of each row of a class that disagrees.
//! Where a request leaves a column open, `invention` stands in for the endless candidates.
//! An aggregate passes a request on to all the elements of its group, and `stand_ins` has the open ones.

use std::collections::VecDeque;
use std::rc::Rc;

use alp_theory::{FactId, Location, Symbol, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::Classes;
use super::invention::{Inventions, Proposals};
use super::keys::separate_keys;
use super::ranges::{is_narrow, with_ranges};
use super::stand_ins::StandIns;
use super::usage::Scope;
use crate::boolean::Var;
use crate::lists::Lists;
use crate::relational::compile::clause::{Clause, ClauseId, Literal, RelationId, Row};
use crate::relational::compile::schema::{Kind, Part};
use crate::relational::evaluate::database::{Database, Mode, TableId};
use crate::relational::evaluate::plan::{Columns, Entry, Plan};
use crate::relational::interrupt::{Outcome, Reason, decline};

/// Everything that a preferred repair of one part has to heed.
pub(crate) struct Grounded {
    pub denials: Vec<Instances>,
    pub classes: Vec<Classes>,
    pub proposals: Proposals,
    pub stand_ins: StandIns,
}

/// The instances of a clause that must not hold, or that could help if they did not.
pub(crate) struct Instances {
    pub clause: ClauseId,
    /// Each row has the values of all its variables.
    pub table: TableId,
    /// The index of the denial, unless the clause is a rule.
    pub denial: Option<usize>,
    /// The first instances are violated as the data stands; these are their facts.
    pub facts: Lists<FactId>,
    /// How many of the instances have had their mending changes made candidates.
    mended: u32,
}

pub(crate) fn ground(
    database: &mut Database<'_>,
    part: &Part,
    inventions: &mut Inventions,
) -> Outcome<Grounded> {
    let clauses: Vec<ClauseId> =
        part.denials.iter().map(|&at| database.schema.denials[at].clause).collect();
    let used = database.prepare(&clauses)?;
    let wanted = wanted_truths(database, &clauses);
    let (keys, others) =
        separate_keys(database, &part.denials, |relation| wanted.contains(&(relation, true)));
    let classes =
        keys.into_iter().map(|key| Classes::new(key, database)).collect::<Outcome<_>>()?;
    let scope = Scope::new(&database.schema, &others, &used, &wanted);
    let mut grounder = Grounder {
        woken: database.changes.len(),
        database,
        inventions,
        grounded: Grounded {
            denials: vec![],
            classes,
            proposals: Proposals::new(scope),
            stand_ins: StandIns::default(),
        },
        listed_values: None,
        ranged_plans: FxHashMap::default(),
        requests: FxHashMap::default(),
        listeners: FxHashMap::default(),
        demands: VecDeque::new(),
        events: VecDeque::new(),
    };
    for denial in others {
        grounder.watch(grounder.database.schema.denials[denial].clause, Some(denial));
    }
    grounder.listen_to_views(&used, &wanted);
    grounder.find_violations()?;
    grounder.close(&used)?;
    grounder.check_open_groups(&used)?;
    debug_assert!(
        grounder.is_closed(),
        "every possible instance is mended, and every candidate announced"
    );
    grounder.grounded.denials.retain(|instances| instances.denial.is_some());
    Ok(grounder.grounded)
}

struct Grounder<'g, 'a> {
    database: &'g mut Database<'a>,
    inventions: &'g mut Inventions,
    grounded: Grounded,
    /// For a view and a truth value, the rows that it would help to have with that value.
    requests: FxHashMap<(RelationId, bool), TableId>,
    /// Who is affected when a row of a relation may take a truth value.
    listeners: FxHashMap<(RelationId, bool), Vec<Listener>>,
    /// Rows of views that are requested true, and whose rules are yet to be looked at.
    demands: VecDeque<(RelationId, Row)>,
    events: VecDeque<Event>,
    /// The changes before this one have had their events.
    woken: usize,
    /// An aggregate whose values are tried one by one in a rule that is requested true.
    listed_values: Option<Location>,
    ranged_plans: FxHashMap<ClauseId, Vec<Rc<Plan>>>,
}

#[derive(Clone, Copy)]
enum Listener {
    Instances { index: usize, literal: usize },
    Rule { view: RelationId, rule: ClauseId, literal: usize },
}

/// Rows that match this one in these columns may have a truth value that they could not have before.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Event {
    relation: RelationId,
    truth: bool,
    row: Row,
    columns: Columns,
}

impl Grounder<'_, '_> {
    fn watch(&mut self, clause: ClauseId, denial: Option<usize>) {
        let index = self.grounded.denials.len();
        for (literal, relation, atom) in self.database.schema.clauses[clause].atoms() {
            let listeners = self.listeners.entry((relation, atom.positive)).or_default();
            listeners.push(Listener::Instances { index, literal });
        }
        let table = self.database.add_relation(self.database.schema.clauses[clause].variables());
        self.grounded.denials.push(Instances {
            clause,
            table,
            denial,
            facts: Lists::default(),
            mended: 0,
        });
    }

    /// A rule of a view that is requested false is watched like a denial, for those rows alone.
    fn listen_to_views(&mut self, used: &[RelationId], wanted: &FxHashSet<(RelationId, bool)>) {
        let cases = used.iter().flat_map(|&view| [(view, false), (view, true)]);
        for (view, truth) in cases.filter(|case| wanted.contains(case)) {
            let relation = &self.database.schema.relations[view];
            let (kind, rules) = (relation.kind, relation.rules.clone());
            let (arity, derives) =
                (relation.grouped.unwrap_or(relation.arity), relation.aggregation.is_none());
            if kind == Kind::Stored {
                continue;
            }
            let requests = self.database.add_relation(arity);
            self.requests.insert((view, truth), requests);
            for rule in rules {
                let clause = self.database.schema.clauses[rule].clone();
                for (literal, relation, atom) in clause.atoms().filter(|_| kind == Kind::Tested) {
                    let listeners =
                        self.listeners.entry((relation, atom.positive != truth)).or_default();
                    listeners.push(Listener::Rule { view, rule, literal });
                }
                if !truth && derives {
                    let asked = Literal::atom(requests, clause.head[..arity].to_vec());
                    let body = [clause.body, vec![asked]].concat();
                    let requested =
                        self.database.schema.add_clause(Clause { head: vec![], body, ..clause });
                    self.watch(requested, None);
                }
            }
        }
    }

    fn find_violations(&mut self) -> Outcome<()> {
        for instances in
            self.grounded.denials.iter_mut().filter(|instances| instances.denial.is_some())
        {
            self.database.turn_to(instances.denial);
            let plan = self.database.plan(instances.clause, Entry::Free, Mode::Possible)?;
            self.database.join(&plan, &[], &mut |database, frame| {
                if database
                    .insert(instances.table, &database.instance(&plan.clause, frame))?
                    .is_some()
                {
                    instances.facts.push(database.support(&plan.clause, frame)?);
                }
                Ok(true)
            })?;
        }
        for classes in &self.grounded.classes {
            for rows in &classes.broken {
                propose_retractions(self.database, classes.key.relation, rows)?;
            }
        }
        Ok(())
    }

    /// Mends instances and wakes others in turn, until neither brings anything new.
    fn close(&mut self, used: &[RelationId]) -> Outcome<()> {
        let tabled = used.iter().any(|&id| self.database.schema.relations[id].kind == Kind::Tabled);
        loop {
            // Requests are followed to their end first, since new changes make tabled views costly.
            while self.mend()? {
                self.spread_events()?;
            }
            let changed = self.announce_changes()?;
            if changed.is_empty() {
                let Grounded { proposals, stand_ins, .. } = &mut self.grounded;
                if !proposals.propose_postponed(self.database, self.inventions)?
                    && !stand_ins.propose_examples(self.database, self.inventions)?
                {
                    return Ok(());
                }
            } else if tabled {
                self.database.turn_to(None);
                for (relation, row, truth) in self.database.refresh(used, &changed)? {
                    self.events.push_back(Event { relation, truth, row, columns: Columns::ALL });
                }
            }
            self.spread_events()?;
        }
    }

    /// An open group may have any value, so no list of its values or of a view's rows is whole.
    fn check_open_groups(&self, used: &[RelationId]) -> Outcome<()> {
        let Some(opened) = self.grounded.stand_ins.location else { return Ok(()) };
        let schema = &self.database.schema;
        let tabled = used.iter().filter(|&&view| schema.relations[view].kind == Kind::Tabled);
        let under = schema.reachable(tabled.flat_map(|&view| schema.relations[view].rules.clone()));
        if self.listed_values.is_some()
            || under.iter().any(|&it| schema.relations[it].aggregation.is_some())
        {
            return decline(Reason::UnderAggregate, self.listed_values.unwrap_or(opened));
        }
        Ok(())
    }

    fn is_closed(&self) -> bool {
        let is_mended = |it: &Instances| it.mended == self.database.tables[it.table].len();
        self.grounded.denials.iter().all(is_mended)
            && self.woken == self.database.changes.len()
            && self.events.is_empty()
            && self.demands.is_empty()
    }

    /// Requests that each literal of each new instance be false. Says whether that left any events.
    fn mend(&mut self) -> Outcome<bool> {
        self.database.take_steps(self.grounded.denials.len() as u64)?;
        for index in 0..self.grounded.denials.len() {
            let Instances { clause, table, mended, denial, .. } = self.grounded.denials[index];
            let end = self.database.tables[table].len();
            if mended < end {
                self.database.turn_to(denial);
                let clause = self.database.schema.clauses[clause].clone();
                for row in mended..end {
                    let instance = self.database.row(table, row);
                    for (_, relation, literal) in clause.atoms() {
                        let row = self.database.instantiate(&literal.arguments, &instance);
                        self.request(relation, row, !literal.positive)?;
                    }
                }
                self.grounded.denials[index].mended = end;
            }
        }
        self.database.turn_to(None);
        while let Some((view, row)) = self.demands.pop_front() {
            for rule in self.database.schema.relations[view].rules.clone() {
                self.demand(view, rule, &row)?;
            }
        }
        Ok(!self.events.is_empty())
    }

    /// Makes candidates of the changes that could give a row this truth value.
    fn request(&mut self, relation: RelationId, row: Row, truth: bool) -> Outcome<()> {
        self.database.step()?;
        if !self.database.schema.relations[relation].can_become(truth) {
            return Ok(());
        }
        if let Some(&requests) = self.requests.get(&(relation, truth)) {
            match self.database.insert(requests, &row)? {
                Some(_) if self.database.schema.relations[relation].aggregation.is_some() => {
                    self.request_elements(relation, row, truth)?
                }
                Some(_) if truth => self.demands.push_back((relation, row)),
                Some(_) => self.events.push_back(Event {
                    relation: requests,
                    truth: true,
                    row,
                    columns: Columns::ALL,
                }),
                None => {}
            }
        } else if truth {
            self.database.propose(relation, &row)?;
        } else if let Some(row) = self.database.find(relation, &row) {
            self.database.add_candidate(relation, row);
        }
        Ok(())
    }

    /// Requests more or fewer elements in each group of an aggregation, as its rules lean.
    fn request_elements(&mut self, aggregation: RelationId, row: Row, truth: bool) -> Outcome<()> {
        let mut is_raised = false;
        for rule in self.database.schema.relations[aggregation].rules.clone() {
            let elements = self.database.schema.clauses[rule].body[0].clone();
            let Some(view) = elements.relation() else { continue };
            let group = &elements.arguments[..self.database.schema.given_columns(view)];
            let group = self.database.instantiate(group, &row);
            is_raised |= elements.positive == truth;
            self.request(view, group, elements.positive == truth)?;
        }
        self.grounded.stand_ins.raised.extend(is_raised.then_some((aggregation, row, truth)));
        Ok(())
    }

    /// Requests whatever could make a rule derive a row, or an element of a group.
    fn demand(&mut self, view: RelationId, rule: ClauseId, head: &[Value]) -> Outcome<()> {
        for plan in self.demand_plans(view, rule, head.len())? {
            let mut instances = vec![];
            self.database.join(&plan, head, &mut |database, frame| {
                instances.push(database.instance(&plan.clause, frame));
                database.spend_cells(plan.clause.variables()).map(|()| true)
            })?;
            for instance in &instances {
                for (_, relation, literal) in plan.clause.atoms() {
                    if self.database.schema.can_be_helped(literal) {
                        let row = self.database.instantiate(&literal.arguments, instance);
                        self.demand_literal((view, head), (&plan, literal), relation, row)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// For elements, those with the ranges that the constraints give, if that leaves nothing open.
    fn demand_plans(
        &mut self,
        view: RelationId,
        rule: ClauseId,
        given: usize,
    ) -> Outcome<Vec<Rc<Plan>>> {
        let plain = self.database.plan(rule, Entry::Demand(given), Mode::Possible)?;
        if self.database.schema.relations[view].grouped.is_none() {
            return Ok(vec![plain]);
        }
        let database = &mut *self.database;
        let ranged = self.ranged_plans.entry(rule).or_insert_with(|| {
            let takes = |literal: &Literal| {
                !database.schema.can_be_helped(literal) && is_narrow(database, literal)
            };
            let cases = with_ranges(&database.schema, &plain.clause, given, takes).into_iter();
            let plans: Vec<Rc<Plan>> = cases
                .map(|it| Rc::new(Plan::new(database, it, Entry::Demand(given), Mode::Possible)))
                .collect();
            let is_closed = |plan: &Rc<Plan>| {
                plan.clause.body.iter().all(|it| it.all_variables(&|v| plan.bound[v]))
            };
            if plans.iter().all(is_closed) { plans } else { vec![plain] }
        });
        Ok(ranged.clone())
    }

    fn demand_literal(
        &mut self,
        (view, head): (RelationId, &[Value]),
        (plan, literal): (&Plan, &Literal),
        relation: RelationId,
        row: Row,
    ) -> Outcome<()> {
        let Grounded { proposals, classes, stand_ins, .. } = &mut self.grounded;
        let relations = &self.database.schema.relations;
        if literal.all_variables(&|variable| plan.bound[variable]) {
            self.request(relation, row, literal.positive)
        } else if plan.has_group(self.database, literal) {
            self.listed_values = Some(literal.location);
            self.request(relation, row, true)
        } else if relations[view].grouped.is_some() {
            let mut element = Row::from_slice(head);
            element.resize(relations[view].arity, Symbol::NULL.into());
            if stand_ins.open(self.database, (view, head), (plan, literal), row)? {
                let columns = Columns::of((0..element.len()).map(|at| at < head.len()));
                self.events.push_back(Event { relation: view, truth: true, row: element, columns });
            }
            Ok(())
        } else if literal.positive && relations[relation].kind == Kind::Stored {
            proposals.propose(self.database, self.inventions, classes, (plan, literal), row)
        } else {
            decline(Reason::InventedInView, literal.location)
        }
    }

    /// Turns the new candidates into events, and returns their relations.
    fn announce_changes(&mut self) -> Outcome<Vec<RelationId>> {
        let mut changed: Vec<RelationId> = vec![];
        while let Some(&change) = self.database.changes.get(self.woken) {
            self.woken += 1;
            self.database.step()?;
            let (relation, truth) = (change.relation as usize, self.database.is_insertion(change));
            if changed.last() != Some(&relation) && !changed.contains(&relation) {
                changed.push(relation);
            }
            if self.listeners.contains_key(&(relation, truth)) {
                let row = self.database.row(relation, change.row);
                self.events.push_back(Event { relation, truth, row, columns: Columns::ALL });
            }
            let keys =
                self.grounded.classes.iter_mut().filter(|c| truth && c.key.relation == relation);
            for classes in keys {
                let arity = self.database.schema.relations[relation].arity;
                if self.grounded.proposals.hides_from_key(
                    &classes.key,
                    self.woken as Var - 1,
                    arity,
                ) {
                    classes.leave_out_next_row();
                } else {
                    let rows = classes.add(change.row, self.database)?;
                    propose_retractions(self.database, relation, &rows)?;
                }
            }
        }
        Ok(changed)
    }

    fn spread_events(&mut self) -> Outcome<()> {
        let mut seen = FxHashSet::default();
        let listeners = std::mem::take(&mut self.listeners);
        while let Some(event) = self.events.pop_front() {
            self.database.step()?;
            for &listener in listeners.get(&(event.relation, event.truth)).into_iter().flatten() {
                match listener {
                    Listener::Instances { index, literal } => self.wake(index, literal, &event)?,
                    Listener::Rule { view, rule, literal } => {
                        self.rise(view, rule, literal, &event, &mut seen)?
                    }
                }
            }
        }
        self.listeners = listeners;
        Ok(())
    }

    /// Adds the instances that an event makes possible through one literal.
    fn wake(&mut self, index: usize, literal: usize, event: &Event) -> Outcome<()> {
        let Instances { clause, table, denial, .. } = self.grounded.denials[index];
        self.database.turn_to(denial);
        let plan =
            self.database.plan(clause, Entry::Through(literal, event.columns), Mode::Possible)?;
        let proposals = &mut self.grounded.proposals;
        self.database.join(&plan, &event.row, &mut |database, frame| {
            let instance = database.instance(&plan.clause, frame);
            if !proposals.hides_from_denial(clause, &plan.clause, &instance, database) {
                database.insert(table, &instance)?;
            }
            Ok(true)
        })?;
        Ok(())
    }

    /// Passes an event on from a literal of a tested view's rule to the view.
    fn rise(
        &mut self,
        view: RelationId,
        rule: ClauseId,
        literal: usize,
        event: &Event,
        seen: &mut FxHashSet<Event>,
    ) -> Outcome<()> {
        self.database.turn_to(None);
        let plan = self.database.plan(rule, Entry::Rise(literal, event.columns), Mode::Possible)?;
        let truth = event.truth == plan.clause.body[literal].positive;
        let known = plan.clause.head.iter().map(|expr| plan.has_value(expr));
        let columns = Columns::of(known.clone());
        let events = &mut self.events;
        self.database.join(&plan, &event.row, &mut |database, frame| {
            let cells = plan.clause.head.iter().zip(known.clone());
            let row =
                cells.map(
                    |(expr, known)| {
                        if known { database.value(expr, frame) } else { Symbol::NULL.into() }
                    },
                );
            let event = Event { relation: view, truth, row: row.collect(), columns };
            if seen.insert(event.clone()) {
                database.spend_cells(event.row.len())?;
                events.push_back(event);
            }
            Ok(true)
        })?;
        Ok(())
    }
}

fn propose_retractions(
    database: &mut Database<'_>,
    relation: RelationId,
    rows: &[u32],
) -> Outcome<()> {
    if database.schema.relations[relation].can_lose {
        rows.iter().for_each(|&row| database.add_candidate(relation, row));
    }
    database.step()
}

/// The relations whose rows could help by being true, and those that could by being false.
fn wanted_truths(database: &Database<'_>, denials: &[ClauseId]) -> FxHashSet<(RelationId, bool)> {
    let schema = &database.schema;
    let mut wanted = FxHashSet::default();
    let mut pending: Vec<(ClauseId, bool)> =
        denials.iter().map(|&clause| (clause, false)).collect();
    while let Some((clause, body_holds)) = pending.pop() {
        for (_, relation, literal) in schema.clauses[clause].atoms() {
            let truth = literal.positive == body_holds;
            if wanted.insert((relation, truth)) {
                pending.extend(schema.relations[relation].rules.iter().map(|&rule| (rule, truth)));
            }
        }
    }
    wanted
}
