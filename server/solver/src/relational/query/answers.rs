//! The answers to a query on a database, and the fate of one fact, from the components.

use std::sync::Arc;

use alp_theory::{FactId, Term, Value};
use rustc_hash::FxHashMap;

use super::distribution::Distributions;
use super::frequency::{Frequency, RepairCounter};
use super::solutions::Repairs;
use crate::boolean::{Lit, Memory, Order, Schedule, Solved, Var};
use crate::relational::compile::clause::{Clause, RelationId};
use crate::relational::decode::edits::Unknown;
use crate::relational::encode::circuit::Formula;
use crate::relational::evaluate::database::{Database, Frame, Mode};
use crate::relational::evaluate::plan::Entry;
use crate::relational::ground::invention::Inventions;
use crate::relational::interrupt::{Interrupt, Outcome};
use crate::relational::limits;
use crate::relational::reduce::{DeclinedPart, Reduced};
use crate::repair::number_namesakes;
use crate::{
    Halt, Kept, QueryAnswer, QueryAnswers, Remarks, Repair, Settings, Status, Stop, Support,
};

/// The options to find for each component before asking the solver about single answers.
const OPTIONS: usize = 20;

impl Reduced<'_> {
    /// Whether the cheapest repairs of a declined part are those given here, but for the values that
    /// they invent. Under a subset order there may be others.
    pub(crate) fn relaxation_is_exact_for(&self, part: &DeclinedPart) -> bool {
        part.partly && !part.has_unlisted && self.components.order() == Order::Cost
    }

    /// Under a subset order, two invented elements can do the work of one, and so can three.
    pub(crate) fn is_endless(&self, part: &DeclinedPart) -> bool {
        part.has_unlisted && self.components.order() == Order::Subset
    }

    /// Whether the query is about none of the declined parts that fail the test, and looks at no
    /// invented value in a way that this engine cannot follow.
    pub(crate) fn can_answer_query(
        &mut self,
        serves: impl Fn(&Self, &DeclinedPart) -> bool,
    ) -> bool {
        let schema = &self.database.schema;
        let rules: Vec<usize> =
            schema.query.iter().flat_map(|&view| schema.relations[view].rules.clone()).collect();
        let used = schema.reachable(rules.iter().copied());
        let left = self
            .declined
            .iter()
            .filter(|part| !serves(self, part))
            .flat_map(|part| &part.relations)
            .any(|id| used.contains(id));
        let is_declined = |interrupt: Box<Interrupt>| matches!(*interrupt, Interrupt::Declined(..));
        !left && !self.opaque_to_query && !self.database.prepare(&rules).is_err_and(is_declined)
    }

    /// The answers, provided that the declined parts have repairs. The ground ones go to `emit`.
    pub(crate) fn answer_query(
        mut self,
        settings: &Settings<'_>,
        memory: &Memory,
        emit: &mut dyn FnMut(&QueryAnswer),
        remarks: &mut Remarks,
    ) -> QueryAnswers {
        let solved = match self.solve_all(settings, memory, remarks) {
            Ok(solved) => solved,
            Err(unanswered) => return unanswered,
        };
        let unchanged = self.grouping.forced.items().is_empty()
            && solved.iter().all(|solved| solved.changes_nothing());
        let repairs = Repairs { fates: &self.fates, components: &self.components, solved: &solved };
        let mut listing = Listing {
            counter: RepairCounter::new(self.circuit, repairs, &settings.control),
            repairs,
            has_only_extremes: false,
            inventions: &self.inventions,
            limit: settings.limit.unwrap_or(usize::MAX),
            shares_are_exact: self.shares_are_exact,
            only_certain: self.misses_answers,
            emit,
            listed: 0,
            ground: QueryAnswer { bindings: vec![], solution: Repair::default(), support: None },
            answers: vec![],
            general: FxHashMap::default(),
        };
        let result = self
            .database
            .schema
            .query
            .map_or(Ok(true), |view| listing.list(&mut self.database, view));
        let status = if unchanged { Status::Consistent } else { Status::Repairable };
        let answers = listing.answers;
        match result.map_err(|interrupt| interrupt.into_halt()) {
            Ok(true) if self.misses_answers => {
                let stop = Stop::Limit("the answers show invented values that interact, so only some certain ones are listed".to_owned());
                QueryAnswers { status, answers, complete: false, stop: Some(stop) }
            }
            Ok(true) if listing.has_only_extremes => QueryAnswers {
                status,
                answers,
                complete: false,
                stop: Some(limits::only_extremes()),
            },
            Ok(complete) => QueryAnswers { status, answers, complete, stop: None },
            Err(Halt::Stopped(stop)) => {
                QueryAnswers { status, answers, complete: false, stop: Some(stop) }
            }
            Err(halt) => QueryAnswers::halted(halt),
        }
    }

    /// `None` if no repair is known to exist. The relaxation must be exact for every declined part.
    pub(crate) fn kept(
        self,
        fact: FactId,
        settings: &Settings<'_>,
        memory: &Memory,
    ) -> Option<Kept> {
        let solved = self.solve_all(settings, memory, &mut Remarks::default()).ok()?;
        let Some(change) =
            (0..self.edits.len() as Var).find(|&change| self.edits.fact(change) == Some(fact))
        else {
            return Some(Kept::Always);
        };
        let repairs = Repairs { fates: &self.fates, components: &self.components, solved: &solved };
        let mut counter = RepairCounter::new(self.circuit, repairs, &settings.control);
        let frequency = counter.of(&[Formula::Change(Lit::negative(change))]).ok()?;
        Some(Kept::from_cases(frequency.can_hold, frequency.can_fail))
    }

    fn solve_all(
        &self,
        settings: &Settings<'_>,
        memory: &Memory,
        remarks: &mut Remarks,
    ) -> Result<Vec<Arc<Solved>>, QueryAnswers> {
        let schedule = Schedule {
            components: &self.components,
            limit: Some(OPTIONS),
            control: &settings.control,
            memory,
        };
        let solved = schedule.run(0..self.components.len() as u32, |_, solved| solved);
        if solved.iter().any(|solved| solved.solvable() == Some(false)) {
            return Err(QueryAnswers::unrepairable());
        }
        let stopped = (0..).zip(&solved).filter(|(_, solved)| solved.stop.is_some());
        remarks.blame(stopped.flat_map(|(group, _)| self.grouping.violations(group).0));
        match solved.iter().find_map(|solved| solved.stop.clone()) {
            Some(stop) => Err(QueryAnswers::halted(stop.into())),
            None => Ok(solved),
        }
    }
}

struct Listing<'a> {
    counter: RepairCounter<'a>,
    repairs: Repairs<'a>,
    has_only_extremes: bool,
    inventions: &'a Inventions,
    limit: usize,
    shares_are_exact: bool,
    /// Any other answer might also come, or be made certain, by an invented value.
    only_certain: bool,
    emit: &'a mut dyn FnMut(&QueryAnswer),
    listed: usize,
    /// Used again for each ground answer.
    ground: QueryAnswer,
    /// The answers with variables, and their places, since several invented values may give one.
    answers: Vec<QueryAnswer>,
    general: FxHashMap<(Vec<Term>, Repair), usize>,
}

impl Listing<'_> {
    /// Says whether it listed them all.
    fn list(&mut self, database: &mut Database<'_>, view: RelationId) -> Outcome<bool> {
        let rules = database.schema.relations[view].rules.clone();
        database.prepare(&rules)?;
        let distributions =
            Distributions::of(database, &mut self.counter.circuit, self.repairs, &rules)?;
        self.has_only_extremes = distributions.has_only_extremes;
        let seen = database.add_relation(database.schema.relations[view].arity);
        for &rule in &rules {
            let plan = database.plan(rule, Entry::Free, Mode::Possible)?;
            let once_each = rules.len() == 1 && plan.clause.shows_every_variable();
            let exhausted = database.join(&plan, &[], &mut |database, frame| {
                let head = database.evaluate(&plan.clause.head, frame);
                if self.only_certain {
                    let listed = self.is_certain_as_stated(database, &plan.clause, frame)?
                        && database.insert(seen, &head)?.is_some();
                    return Ok(!listed || self.add(&head, Frequency::constant(true), database));
                } else if !once_each && database.insert(seen, &head)?.is_none() {
                    return Ok(true);
                }
                let instance = database.instance(&plan.clause, frame);
                if once_each
                    && let Some(known) = distributions.frequency(
                        database,
                        &mut self.counter,
                        &plan.clause,
                        &instance,
                    )?
                {
                    limits::check_answers(self.listed)?;
                    return Ok(!known.can_hold || self.add(&head, known, database));
                }
                let circuit = &mut self.counter.circuit;
                let formulas = match circuit.body(database, &plan.clause, &instance, Some(frame))? {
                    Some(body) if once_each || body.is_empty() => body,
                    None if once_each => return Ok(true),
                    _ => vec![circuit.truth(database, view, head.clone())?],
                };
                let frequency = self.counter.of(&formulas)?;
                limits::check_answers(self.listed)?;
                Ok(!frequency.can_hold || self.add(&head, frequency, database))
            })?;
            if !exhausted {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether an instance holds in every preferred repair, and rests on no insertion.
    fn is_certain_as_stated(
        &mut self,
        database: &mut Database<'_>,
        clause: &Clause,
        frame: Frame,
    ) -> Outcome<bool> {
        let instance = database.instance(clause, frame);
        let body = self.counter.circuit.body(database, clause, &instance, Some(frame))?;
        let needs_change =
            |formula: &Formula| matches!(formula, Formula::Change(lit) if lit.is_positive());
        match body.filter(|body| !body.iter().any(needs_change)) {
            Some(body) => Ok(!self.counter.of(&body)?.can_fail),
            None => Ok(false),
        }
    }

    /// Says whether there was room for it.
    fn add(&mut self, head: &[Value], frequency: Frequency, database: &Database<'_>) -> bool {
        let mut unknowns = vec![];
        let terms = head
            .iter()
            .map(|&value| Unknown::term(value, database, self.inventions, &mut unknowns));
        self.ground.bindings.clear();
        self.ground.bindings.extend(terms);
        // Whatever value is given to a variable, some repair has invented another.
        let certain = !frequency.can_fail && unknowns.is_empty();
        // Rounding must not make a possible answer look certain, or impossible.
        let highest = if frequency.can_fail { 1f64.next_down() } else { 1.0 };
        let share =
            frequency.share.filter(|_| certain || self.shares_are_exact && unknowns.is_empty());
        let share = share.map(|share| share.value().clamp(f64::MIN_POSITIVE, highest));
        self.ground.support = Some(Support { certain, share });
        if !unknowns.is_empty() {
            return self.add_general(&unknowns);
        }
        self.listed += 1;
        if self.listed <= self.limit {
            (self.emit)(&self.ground);
        }
        self.listed <= self.limit
    }

    fn add_general(&mut self, unknowns: &[Unknown]) -> bool {
        let mut answer = self.ground.clone();
        unknowns.iter().for_each(|unknown| unknown.declare(&mut answer.solution, |_| true));
        number_namesakes(&mut answer.solution.variables);
        let key = (answer.bindings.clone(), answer.solution.clone());
        let first = *self.general.entry(key).or_insert(self.answers.len());
        if first < self.answers.len() {
            return true;
        }
        self.listed += 1;
        self.answers.extend((self.listed <= self.limit).then_some(answer));
        self.listed <= self.limit
    }
}
