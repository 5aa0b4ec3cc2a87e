//! Whether a clause's body holds in the facts: plain evaluation from the top down.
//!
//! Each call's answers are computed once and kept. Within a recursion, a call waits for answers
//! instead of descending, so cycles end and long chains need no stack.

use std::ops::Range;
use std::rc::Rc;

use alp_solver::Control;
use alp_syntax::Number;
use alp_syntax::ast::Aggregate;
use alp_theory::{Clause, FactId, Failure, PredicateId, Program, Symbol, Term, Value, Values};
use rustc_hash::{FxHashMap, FxHashSet};

use super::aggregate;
use super::index::Index;
use super::recursion::{Call, Open, Paused, Recursion, Task, Yield};
use super::steps::{Action, Lookup, Planner, Steps};
use super::terms::{self, Bindings};

/// How many literals may be under evaluation at once.
const DEPTH: usize = 5_000;
/// How many calls and answers one recursion may hold.
const RECURSION_SIZE: usize = 8_000_000;
/// Fewer answers than this are searched without keeping an index.
const FEW: usize = 8;

/// Facts to leave out of a program, and to add to it.
#[derive(Default)]
pub(super) struct Overlay {
    pub(super) hidden: FxHashSet<FactId>,
    pub(super) added: FxHashMap<PredicateId, FxHashSet<Vec<Value>>>,
}

pub(super) struct Evaluator<'a> {
    program: &'a Program,
    overlay: &'a Overlay,
    control: &'a Control,
    values: Values,
    planner: Planner<'a>,
    finished: FxHashMap<Call, Range<usize>>,
    /// The answers of the finished calls. Each ends in a filler, so that an empty one takes room.
    answers: Vec<Value>,
    /// By the address of the lookup and the start of the answers.
    indexes: FxHashMap<(*const Lookup, usize), Rc<Index>>,
    /// Keeps those addresses from being used again.
    denials: Vec<Rc<Steps>>,
    depth: usize,
    ticks: u32,
}

/// `Ok(true)` ends the run early: one answer was all that was wanted.
type Flow = Result<bool, String>;

/// One rule or denial under evaluation.
struct Frame<'a> {
    steps: &'a Rc<Steps>,
    bindings: Vec<Option<Value>>,
    out: &'a mut Yield,
}

impl Frame<'_> {
    fn unbind(&mut self, at: usize) {
        self.steps.steps[at].binds.iter().for_each(|&variable| self.bindings[variable] = None);
    }
}

impl<'a> Evaluator<'a> {
    /// `values` are the program's, and those of the overlay.
    pub(super) fn new(
        program: &'a Program,
        values: Values,
        overlay: &'a Overlay,
        control: &'a Control,
    ) -> Evaluator<'a> {
        let planner = Planner::new(program);
        let (finished, answers, indexes, denials, depth, ticks) = Default::default();
        Evaluator {
            program,
            overlay,
            control,
            values,
            planner,
            finished,
            answers,
            indexes,
            denials,
            depth,
            ticks,
        }
    }

    /// The error says why plain evaluation cannot tell.
    pub(super) fn holds(&mut self, clause: &Clause) -> Result<bool, String> {
        let steps = Rc::new(self.planner.order(None, &clause.body, clause.variables.len()));
        let out = &mut Yield { one_is_enough: true, ..Yield::default() };
        let holds =
            self.run(&mut Frame { steps: &steps, bindings: vec![None; steps.variables], out }, 0);
        if !self.indexes.is_empty() {
            self.denials.push(steps);
        }
        holds
    }

    fn run(&mut self, frame: &mut Frame<'_>, at: usize) -> Flow {
        self.ticks = self.ticks.wrapping_add(1);
        if self.ticks.is_multiple_of(1024) {
            self.control.check().map_err(|stop| stop.to_string())?;
        }
        let Some(step) = frame.steps.steps.get(at) else {
            frame.out.answers.extend(terms::all(
                &mut self.values,
                &frame.steps.head,
                &frame.bindings,
            )?);
            return Ok(frame.out.one_is_enough);
        };
        if self.depth == DEPTH {
            return Err(format!("its evaluation nests deeper than the limit of {DEPTH}"));
        }
        self.depth += 1;
        let flow = self.step(&step.action, frame, at);
        self.depth -= 1;
        frame.unbind(at);
        flow
    }

    fn step(&mut self, action: &Action, frame: &mut Frame<'_>, at: usize) -> Flow {
        let (bindings, variables) = (&frame.bindings, frame.steps.variables);
        let passes = match action {
            Action::Test(sign, test) => terms::passes(&mut self.values, test, bindings)? == *sign,
            Action::Builtin(positive, builtin, lookup) => {
                let given = self.call(lookup, bindings)?.1;
                let rows = builtin.evaluate(&given, &mut self.values, RECURSION_SIZE).map_err(
                    |failure| match failure {
                        Failure::Fault(fault) => fault.to_string(),
                        Failure::TooLarge => format!(
                            "a call of `{}` exceeds the limit on values or on a list's length",
                            builtin.name
                        ),
                    },
                )?;
                if *positive {
                    return self.choose(&lookup.atom.arguments, rows.iter(), frame, at);
                }
                rows.iter().len() == 0
            }
            Action::Absent(lookup) => !self.is_true(lookup, bindings)?,
            Action::Facts(lookup, _) if lookup.given.iter().all(|&given| given) => {
                self.is_fact(lookup, bindings)?
            }
            Action::Facts(lookup, index) => {
                let rows = self.facts(lookup.atom.predicate);
                let index = index.get_or_init(|| Index::new(&self.values, lookup, variables, rows));
                return self.join(index, lookup, frame, at);
            }
            Action::Recurse(lookup) | Action::Call(lookup) => {
                let call = self.call(lookup, bindings)?;
                if matches!(action, Action::Recurse(_)) && !self.finished.contains_key(&call) {
                    let paused =
                        Paused { steps: frame.steps.clone(), at, bindings: bindings.clone() };
                    frame.out.waiting.push((call, paused));
                    return Ok(false);
                }
                let index = self.index(lookup, call, variables)?;
                return self.join(&index, lookup, frame, at);
            }
            Action::Choose(term, choices) => {
                let value = |choice| terms::value(&mut self.values, choice, bindings).transpose();
                let values: Vec<Value> =
                    choices.iter().filter_map(value).collect::<Result<_, _>>()?;
                return self.choose(std::slice::from_ref(term), values.chunks(1), frame, at);
            }
            Action::Count(term, low, high) => {
                let integers = self.range(low, high, bindings)?.map(Number::integer);
                let values: Vec<Value> =
                    integers.map(|number| self.values.number(number)).collect();
                return self.choose(std::slice::from_ref(term), values.chunks(1), frame, at);
            }
            Action::Stuck => return Err("it needs a variable that no fact gives a value".into()),
        };
        Ok(passes && self.run(frame, at + 1)?)
    }

    fn join(&mut self, index: &Index, lookup: &Lookup, frame: &mut Frame<'_>, at: usize) -> Flow {
        let known = lookup.known.iter().filter_map(|&variable| frame.bindings[variable]).collect();
        for found in index.find(known) {
            for (&variable, &value) in lookup.wanted.iter().zip(found) {
                frame.bindings[variable] = Some(value);
            }
            if self.run(frame, at + 1)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn choose<'r>(
        &mut self,
        terms: &[Term],
        rows: impl Iterator<Item = &'r [Value]>,
        frame: &mut Frame<'_>,
        at: usize,
    ) -> Flow {
        for row in rows {
            frame.unbind(at);
            if terms::match_all(&self.values, terms, row, &mut frame.bindings)
                && self.run(frame, at + 1)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The integers between two bounds, of which there must not be absurdly many.
    fn range(&self, low: &Term, high: &Term, bindings: &Bindings) -> Result<Range<i128>, String> {
        let bound = |term| terms::number(&self.values, term, bindings);
        let (Some(low), Some(high)) = (bound(low)?, bound(high)?) else { return Ok(0..0) };
        let ((low, low_unit), (high, high_unit)) = (low.as_fraction(), high.as_fraction());
        let range = -(-low).div_euclid(low_unit)..high.div_euclid(high_unit).saturating_add(1);
        if range.end.saturating_sub(range.start) > RECURSION_SIZE as i128 {
            return Err(format!("it ranges over more integers than the limit of {RECURSION_SIZE}"));
        }
        Ok(range)
    }

    fn facts(&self, predicate: PredicateId) -> impl Iterator<Item = &'a [Value]> + use<'a> {
        let overlay = self.overlay;
        let rows = (0..).zip(self.program.predicate(predicate).facts.rows());
        let shown =
            rows.filter(move |&(row, _)| !overlay.hidden.contains(&FactId { predicate, row }));
        let added = overlay.added.get(&predicate).into_iter().flatten();
        shown.map(|(_, row)| row).chain(added.map(Vec::as_slice))
    }

    fn is_fact(&mut self, lookup: &Lookup, bindings: &Bindings) -> Result<bool, String> {
        let predicate = lookup.atom.predicate;
        let row = terms::all(&mut self.values, &lookup.atom.arguments, bindings)?;
        Ok(row.is_some_and(|values| {
            let stated = self.program.predicate(predicate).facts.find(&values);
            stated.is_some_and(|row| !self.overlay.hidden.contains(&FactId { predicate, row }))
                || self.overlay.added.get(&predicate).is_some_and(|added| added.contains(&values))
        }))
    }

    fn is_true(&mut self, lookup: &Lookup, bindings: &Bindings) -> Result<bool, String> {
        if self.program.predicate(lookup.atom.predicate).rules.is_empty() {
            return self.is_fact(lookup, bindings);
        }
        let call = self.call(lookup, bindings)?;
        Ok(!self.finish(call)?.is_empty())
    }

    fn call(&mut self, lookup: &Lookup, bindings: &Bindings) -> Result<Call, String> {
        let argument = |(term, &given)| match given {
            true => terms::value(&mut self.values, term, bindings),
            false => Ok(None),
        };
        let arguments = lookup.atom.arguments.iter().zip(&lookup.given).map(argument);
        Ok((lookup.atom.predicate, arguments.collect::<Result<_, String>>()?))
    }

    fn index(
        &mut self,
        lookup: &Lookup,
        call: Call,
        variables: usize,
    ) -> Result<Rc<Index>, String> {
        let (arity, answers) = (call.1.len(), self.finish(call)?);
        let rows = self.answers[answers.clone()].chunks(arity + 1).map(|row| &row[..arity]);
        let few = rows.len() < FEW;
        let build = || Rc::new(Index::new(&self.values, lookup, variables, rows));
        Ok(if few {
            build()
        } else {
            self.indexes.entry((lookup, answers.start)).or_insert_with(build).clone()
        })
    }

    /// Computes every answer of a call, and of the calls that recursion leads it to.
    fn finish(&mut self, call: Call) -> Result<Range<usize>, String> {
        if let Some(answers) = self.finished.get(&call) {
            return Ok(answers.clone());
        }
        if let Some((function, _)) = self.program.aggregate(call.0) {
            return self.aggregate(function, call);
        }
        let mut recursion = Recursion::default();
        recursion.number(call.clone());
        while let Some(task) = recursion.tasks.pop() {
            let (number, out) = self.perform(task, &recursion)?;
            recursion.absorb(number, out);
            if recursion.size > RECURSION_SIZE {
                return Err(format!("a view has more answers than the limit of {RECURSION_SIZE}"));
            }
        }
        for Open { call, answers, .. } in recursion.calls {
            let start = self.answers.len();
            for answer in answers {
                self.answers.extend(answer.iter().copied().chain([Symbol::NULL.into()]));
            }
            self.finished.insert(call, start..self.answers.len());
        }
        Ok(self.finished[&call].clone())
    }

    /// The one answer for a group, unless the call asks about another result.
    fn aggregate(
        &mut self,
        function: Aggregate,
        (id, mut given): Call,
    ) -> Result<Range<usize>, String> {
        let last = given.len() - 1;
        if let Some(asked) = given[last].take() {
            let answer = self.finish((id, given))?;
            return Ok(if self.answers[answer.start + last] == asked { answer } else { 0..0 });
        }
        let mut row: Vec<Value> = given.iter().flatten().copied().collect();
        let mut out = Yield::default();
        for rule in
            self.planner.rules(id, &given.iter().map(Option::is_some).collect::<Vec<_>>()).iter()
        {
            let mut bindings = vec![None; rule.variables];
            if row.len() == last
                && terms::match_all(&self.values, &rule.head[..last], &row, &mut bindings)
            {
                self.run(&mut Frame { steps: rule, bindings, out: &mut out }, 0)?;
            }
        }
        out.answers.sort_unstable();
        out.answers.dedup();
        let elements: Vec<Value> = out.answers.iter().map(|element| element[last]).collect();
        row.extend([aggregate::fold(function, &elements, &mut self.values)?, Symbol::NULL.into()]);
        let answer = self.answers.len()..self.answers.len() + row.len();
        self.answers.extend(row);
        self.finished.insert((id, given), answer.clone());
        Ok(answer)
    }

    /// Gives the number of the call that the task works for.
    fn perform(&mut self, task: Task, recursion: &Recursion) -> Result<(usize, Yield), String> {
        let number = match task {
            Task::Start(number) => number,
            Task::Resume(paused, _) => recursion.paused[paused].1,
        };
        let (predicate, arguments) = &recursion.calls[number].call;
        let given: Vec<bool> = arguments.iter().map(Option::is_some).collect();
        let mut out = Yield { one_is_enough: !given.contains(&false), ..Yield::default() };
        if let Task::Resume(paused, answer) = task {
            let Paused { steps, at, bindings } = &recursion.paused[paused].0;
            let mut bindings = bindings.clone();
            if let Action::Recurse(lookup) = &steps.steps[*at].action
                && terms::match_all(&self.values, &lookup.atom.arguments, &answer, &mut bindings)
            {
                self.run(&mut Frame { steps, bindings, out: &mut out }, at + 1)?;
            }
            return Ok((number, out));
        }
        for rule in self.planner.rules(*predicate, &given).iter() {
            let mut bindings = vec![None; rule.variables];
            let fits = |(term, value): (&Term, &Option<Value>)| {
                value.is_none_or(|value| terms::matches(&self.values, term, value, &mut bindings))
            };
            if rule.head.iter().zip(arguments).all(fits)
                && self.run(&mut Frame { steps: rule, bindings, out: &mut out }, 0)?
            {
                out.waiting.clear();
                break;
            }
        }
        Ok((number, out))
    }
}
