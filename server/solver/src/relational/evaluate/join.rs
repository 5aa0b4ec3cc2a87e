//! Runs a plan: nested loops over indexes, with tests and tested views on the way.

use alp_syntax::ast::Comparison;
use alp_syntax::{ArithmeticError, Number};
use alp_theory::{
    Builtin, CallFault, Failure, Interner, Rows, Shape, Symbol, Test, Value, Values,
    integers_between,
};
use smallvec::SmallVec;

use super::database::{Database, Frame, Mode};
use super::plan::{Action, Entry, Faults, Pattern, Plan};
use crate::relational::compile::clause::{Clause, Expr, Goal, RelationId, Row};
use crate::relational::compile::schema::Kind;
use crate::relational::compile::table::extend_hash;

use crate::relational::interrupt::{Interrupt, Outcome, Reason, decline};
use crate::relational::limits;
use crate::{Fault, Halt};

/// A verdict that took more steps than this is remembered.
pub(super) const DEAR: u64 = 48;
/// An invented value with a wider range is better given as that range than value by value.
pub(crate) const WIDEST_DEMANDED_RANGE: i128 = 100;

/// Looks at an instance, and says whether to go on to the next.
type Visit<'v, 'a> = dyn FnMut(&mut Database<'a>, Frame) -> Outcome<bool> + 'v;

impl<'a> Database<'a> {
    /// Visits each instance. The result is false if the visitor asked to stop.
    pub(crate) fn join(
        &mut self,
        plan: &Plan,
        given: &[Value],
        visit: &mut Visit<'_, 'a>,
    ) -> Outcome<bool> {
        let frame = Frame(self.bindings.len());
        // Never empty, so that no two frames start at one place.
        self.bindings.resize(frame.0 + plan.clause.variables() + 1, Symbol::NULL.into());
        let bindings = &mut self.bindings[frame.0..];
        let fits = plan.given.iter().zip(given).all(|(pattern, &value)| {
            pattern.as_ref().is_none_or(|pattern| matches(pattern, value, bindings, &self.values))
        });
        let result = if fits { self.run(plan, 0, frame, visit) } else { Ok(true) };
        self.bindings.truncate(frame.0);
        result
    }

    pub(crate) fn has_instance(&mut self, plan: &Plan, given: &[Value]) -> Outcome<bool> {
        Ok(!self.join(plan, given, &mut |_, _| Ok(false))?)
    }

    pub(crate) fn holds(
        &mut self,
        relation: RelationId,
        row: &[Value],
        mode: Mode,
    ) -> Outcome<bool> {
        if self.schema.relations[relation].kind == Kind::Tested {
            return self.test_view(relation, row, mode);
        }
        let table = self.table_id(relation, mode);
        Ok(self
            .find(table, row)
            .is_some_and(|row| mode == Mode::Possible || self.change_of(table, row).is_none()))
    }

    /// The values of all the variables, to keep beyond the visit.
    pub(crate) fn instance(&self, clause: &Clause, frame: Frame) -> Row {
        Row::from_slice(&self.bindings[frame.0..][..clause.variables()])
    }

    /// The row that a join took for an atom, if it found it by a scan.
    pub(crate) fn scanned_row(&self, frame: Frame, literal: usize) -> Option<u32> {
        let own = self.scanned.iter().rev().take_while(|scan| scan.0 == frame);
        own.filter(|scan| scan.1 == literal).map(|scan| scan.2).next()
    }

    pub(crate) fn instantiate(&mut self, exprs: &[Expr], instance: &[Value]) -> Row {
        let frame = Frame(self.bindings.len());
        self.bindings.extend_from_slice(instance);
        let row = self.evaluate(exprs, frame);
        self.bindings.truncate(frame.0);
        row
    }

    /// The values of terms without arithmetic.
    pub(crate) fn evaluate(&mut self, exprs: &[Expr], frame: Frame) -> Row {
        exprs.iter().map(|expr| self.value(expr, frame)).collect()
    }

    #[inline]
    pub(crate) fn value(&mut self, expr: &Expr, frame: Frame) -> Value {
        match expr {
            Expr::Variable(variable) => self.bindings[frame.0 + variable],
            Expr::Value(value) => *value,
            Expr::Compound(name, arguments) => self.compound(*name, arguments, frame),
            Expr::Arithmetic(..) => unreachable!("arithmetic stands only in a test"),
        }
    }

    #[inline(never)]
    fn compound(&mut self, name: Symbol, arguments: &[Expr], frame: Frame) -> Value {
        let arguments = self.evaluate(arguments, frame);
        self.values.compound_value(name, &arguments)
    }

    fn test_view(&mut self, view: RelationId, row: &[Value], mode: Mode) -> Outcome<bool> {
        if let Some(aggregation) = self.schema.relations[view].aggregation.clone() {
            return Ok(self.verdict(&aggregation, row)?.unwrap_or(mode == Mode::Possible));
        } else if let Some((relation, column)) = self.schema.relations[view].projection
            && (mode == Mode::Possible || !self.has_candidates(relation))
            && let Some(verdict) = self.tables[relation].has_symbol(column, row[0])
        {
            return Ok(verdict);
        } else if !self.verdicts.is_empty()
            && let Some(&verdict) = self.verdicts.get(&(view, mode, Row::from_slice(row)))
        {
            return Ok(verdict);
        }
        let start = self.steps;
        let mut verdict = false;
        for at in 0..self.schema.relations[view].rules.len() {
            let plan = self.plan(self.schema.relations[view].rules[at], Entry::Head, mode)?;
            verdict = self.has_instance(&plan, row)?;
            if verdict {
                break;
            }
        }
        if self.steps - start > DEAR {
            self.verdicts.insert((view, mode, Row::from_slice(row)), verdict);
        }
        Ok(verdict)
    }

    fn run(
        &mut self,
        plan: &Plan,
        at: usize,
        frame: Frame,
        visit: &mut Visit<'_, 'a>,
    ) -> Outcome<bool> {
        if at == plan.steps.len() {
            return visit(self, frame);
        } else if self.depth >= limits::DEPTH {
            return Err(limits::too_deep().into());
        }
        self.depth += 1;
        let result = self.run_step(plan, at, frame, visit);
        self.depth -= 1;
        result
    }

    fn run_step(
        &mut self,
        plan: &Plan,
        at: usize,
        frame: Frame,
        visit: &mut Visit<'_, 'a>,
    ) -> Outcome<bool> {
        let step = &plan.steps[at];
        self.take_steps(step.weight)?;
        let literal = &plan.clause.body[step.literal];
        let is_wanted = |holds: bool| holds == literal.positive;
        let passed = match (&step.action, literal.goal) {
            (Action::Scan { .. }, _) => return self.scan(plan, at, frame, visit),
            (Action::Aggregate(aggregation, pattern), _) => {
                let group = self.evaluate(&literal.arguments[..literal.arguments.len() - 1], frame);
                for &value in self.values_of(aggregation, &group, plan.mode)?.iter() {
                    self.step()?;
                    if self.take(pattern, value, frame) && !self.run(plan, at + 1, frame, visit)? {
                        return Ok(false);
                    }
                }
                return Ok(true);
            }
            (Action::Choose(pattern), _) => return self.choose(pattern, plan, at, frame, visit),
            (Action::Call(..), _) => return self.call(plan, at, frame, visit),
            (Action::Check, Goal::Builtin(builtin)) => {
                match self.rows_of(builtin, &literal.arguments, |_| true, frame)? {
                    Ok(rows) => Ok(is_wanted(rows.iter().len() > 0)),
                    Err(fault) => return self.fault(&fault, plan, at, frame, visit),
                }
            }
            (Action::Check, Goal::Atom(relation)) => {
                let row = self.evaluate(&literal.arguments, frame);
                Ok(self.holds(relation, &row, plan.mode.under(literal.positive))?
                    == literal.positive)
            }
            (Action::Check, Goal::Compare(comparison)) => self
                .compare(comparison, &literal.arguments[0], &literal.arguments[1], frame)
                .map(is_wanted),
            (Action::Check, Goal::InRange) => {
                self.is_in_range(&literal.arguments, frame).map(is_wanted)
            }
            (Action::Check, Goal::InList) => {
                self.is_in_list(&literal.arguments, frame).map(is_wanted)
            }
            (Action::Assign(pattern, side), _) => self
                .computed(&literal.arguments[*side], frame)
                .map(|value| value.is_some_and(|value| self.take(pattern, value, frame))),
        };
        match passed {
            Ok(true) => self.run(plan, at + 1, frame, visit),
            Ok(false) => Ok(true),
            Err(error) => self.fault(&error, plan, at, frame, visit),
        }
    }

    fn scan(
        &mut self,
        plan: &Plan,
        at: usize,
        frame: Frame,
        visit: &mut Visit<'_, 'a>,
    ) -> Outcome<bool> {
        let Action::Scan { table, ref index, ref patterns } = plan.steps[at].action else {
            return Ok(true);
        };
        let rows = self.tables[table].len();
        let mut next = match index {
            Some((index, key)) => {
                self.catch_up(table, *index)?;
                let hash =
                    key.iter().fold(0, |hash, expr| extend_hash(hash, self.value(expr, frame)));
                self.tables[table].first(*index, hash)
            }
            None => (rows > 0).then_some(0),
        };
        while let Some(row) = next {
            self.step()?;
            next = match index {
                Some((index, _)) => self.tables[table].earlier(*index, row),
                None => Some(row + 1).filter(|&next| next < rows),
            };
            let bindings = &mut self.bindings[frame.0..];
            let mut cells = patterns.iter().zip(self.tables[table].row(row));
            if cells.all(|(pattern, &value)| matches(pattern, value, bindings, &self.values))
                && (plan.mode == Mode::Possible || self.change_of(table, row).is_none())
            {
                self.scanned.push((frame, plan.steps[at].literal, row));
                let go_on = self.run(plan, at + 1, frame, visit);
                self.scanned.pop();
                if !go_on? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn choose(
        &mut self,
        pattern: &Pattern,
        plan: &Plan,
        at: usize,
        frame: Frame,
        visit: &mut Visit<'_, 'a>,
    ) -> Outcome<bool> {
        let literal = &plan.clause.body[plan.steps[at].literal];
        let given = literal.arguments[1..].iter().map(|expr| self.computed(expr, frame));
        let given: Vec<Option<Value>> = match given.collect() {
            Ok(given) => given,
            Err(error) => return self.fault(&error, plan, at, frame, visit),
        };
        let mut try_value = |this: &mut Self, value: Value| {
            this.step()?;
            if this.take(pattern, value, frame) {
                this.run(plan, at + 1, frame, visit)
            } else {
                Ok(true)
            }
        };
        if literal.goal == Goal::InList {
            for &value in given.iter().flatten() {
                if !try_value(self, value)? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        let ends =
            [given[0], given[1]].map(|end| end.and_then(|end| as_number(self.values.shape(end))));
        let [Some(low), Some(high)] = ends else { return Ok(true) };
        let (low, high) = integers_between(low, high);
        if plan.faults == Faults::Fail && high.saturating_sub(low) >= WIDEST_DEMANDED_RANGE {
            return decline(Reason::WideRange, literal.location);
        }
        for integer in low..=high {
            let value = self.values.number_value(Number::integer(integer));
            if !try_value(self, value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn call(
        &mut self,
        plan: &Plan,
        at: usize,
        frame: Frame,
        visit: &mut Visit<'_, 'a>,
    ) -> Outcome<bool> {
        let Action::Call(builtin, given, patterns) = &plan.steps[at].action else {
            return Ok(true);
        };
        let arguments = &plan.clause.body[plan.steps[at].literal].arguments;
        let rows = match self.rows_of(builtin, arguments, |at| given[at], frame)? {
            Ok(rows) => rows,
            Err(fault) => return self.fault(&fault, plan, at, frame, visit),
        };
        for row in rows.iter() {
            if patterns.iter().zip(row).all(|(pattern, &value)| self.take(pattern, value, frame))
                && !self.run(plan, at + 1, frame, visit)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn rows_of(
        &mut self,
        builtin: &Builtin,
        arguments: &[Expr],
        is_given: impl Fn(usize) -> bool,
        frame: Frame,
    ) -> Outcome<Result<Rows, CallFault>> {
        let given = arguments.iter().enumerate();
        let given: SmallVec<[Option<Value>; 4]> =
            given.map(|(at, expr)| is_given(at).then(|| self.value(expr, frame))).collect();
        match builtin.evaluate(&given, &mut self.values, limits::CALL) {
            Ok(rows) => self.take_steps(rows.work as u64).map(|()| Ok(rows)),
            Err(Failure::Fault(fault)) => Ok(Err(fault)),
            Err(Failure::TooLarge) => Err(limits::too_large_a_call(builtin).into()),
        }
    }

    /// The order of literals means nothing, so a fault counts only if no other literal rules the
    /// instance out.
    #[cold]
    fn fault(
        &mut self,
        error: &dyn std::fmt::Display,
        plan: &Plan,
        at: usize,
        frame: Frame,
        visit: &mut Visit<'_, 'a>,
    ) -> Outcome<bool> {
        if plan.faults == Faults::Fail {
            return Ok(true);
        }
        let rest = plan.after_fault(self, at);
        if plan.faults == Faults::Pass {
            return self.run(&rest, 0, frame, visit);
        } else if self.run(&rest, 0, frame, &mut |_, _| Ok(false))? {
            return Ok(true);
        }
        let location = plan.clause.body[plan.steps[at].literal].location;
        Err(Box::new(Interrupt::Halt(Halt::Invalid(Fault {
            location,
            message: error.to_string(),
        }))))
    }

    fn take(&mut self, pattern: &Pattern, value: Value, frame: Frame) -> bool {
        matches(pattern, value, &mut self.bindings[frame.0..], &self.values)
    }

    fn is_in_range(&mut self, terms: &[Expr], frame: Frame) -> Result<bool, ArithmeticError> {
        Ok(self.number(&terms[0], frame)?.is_some_and(|n| n.as_integer().is_some())
            && self.compare(Comparison::AtLeast, &terms[0], &terms[1], frame)?
            && self.compare(Comparison::AtMost, &terms[0], &terms[2], frame)?)
    }

    fn is_in_list(&mut self, terms: &[Expr], frame: Frame) -> Result<bool, ArithmeticError> {
        terms[1..].iter().try_fold(false, |found, member| {
            Ok(found || self.compare(Comparison::Equal, &terms[0], member, frame)?)
        })
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
        frame: Frame,
    ) -> Result<bool, ArithmeticError> {
        let order = if left.is_arithmetic() || right.is_arithmetic() {
            self.number(left, frame)?
                .zip(self.number(right, frame)?)
                .map(|(left, right)| left.cmp(&right))
        } else {
            let (left, right) = (self.value(left, frame), self.value(right, frame));
            if comparison == Comparison::Equal {
                return Ok(left == right);
            }
            self.values.order(self.values.shape(left), self.values.shape(right))
        };
        Ok(order.is_some_and(|order| Test::accepts(comparison, order)))
    }

    /// `None` for arithmetic on something that is not a number.
    fn computed(&mut self, expr: &Expr, frame: Frame) -> Result<Option<Value>, ArithmeticError> {
        if !expr.is_arithmetic() {
            return Ok(Some(self.value(expr, frame)));
        }
        Ok(self.number(expr, frame)?.map(|number| self.values.number_value(number)))
    }

    fn number(&self, expr: &Expr, frame: Frame) -> Result<Option<Number>, ArithmeticError> {
        match expr {
            Expr::Variable(variable) => {
                Ok(as_number(self.values.shape(self.bindings[frame.0 + variable])))
            }
            Expr::Value(value) => Ok(as_number(self.values.shape(*value))),
            Expr::Compound(..) => Ok(None),
            Expr::Arithmetic(operator, operands) => {
                let left = self.number(&operands[0], frame)?;
                let right = operands.get(1).map_or(Ok(left), |right| self.number(right, frame))?;
                left.zip(right)
                    .map(|(left, right)| Number::apply(*operator, left, right))
                    .transpose()
            }
        }
    }
}

fn as_number(shape: Shape<'_>) -> Option<Number> {
    if let Shape::Number(number) = shape { Some(number) } else { None }
}

#[inline]
fn matches(pattern: &Pattern, value: Value, bindings: &mut [Value], values: &Values) -> bool {
    match *pattern {
        Pattern::Bind(variable) => {
            bindings[variable] = value;
            true
        }
        Pattern::Same(variable) => bindings[variable] == value,
        Pattern::Value(wanted) => wanted == value,
        Pattern::Compound(name, ref patterns) => {
            matches_compound(name, patterns, value, bindings, values)
        }
    }
}

#[inline(never)]
fn matches_compound(
    name: Symbol,
    patterns: &[Pattern],
    value: Value,
    bindings: &mut [Value],
    values: &Values,
) -> bool {
    let Shape::Compound(found, arguments) = values.shape(value) else { return false };
    (found, arguments.len()) == (name, patterns.len())
        && patterns
            .iter()
            .zip(arguments)
            .all(|(pattern, &value)| matches(pattern, value, bindings, values))
}
