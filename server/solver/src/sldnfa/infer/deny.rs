//! The inference rules for a denial: D.2, N.2, A.2 and E.4 of §4.3.1. E.2 and E.3 need no choice
//! and change no store, so they are part of [`Rewriter::simplify`](super::rewrite::Rewriter::simplify).

use alp_syntax::ast::{Comparison, Operator};
use alp_theory::integers_between;

use super::search::{Branches, Consistency, Search};
use super::store::Queue;
use crate::sldnfa::program::arithmetic::decide;
use crate::sldnfa::program::calls::unevaluable;
use crate::sldnfa::program::goal::{Denial, EQUAL, Formula, Literal, Relation};
use crate::sldnfa::program::term::{Expr, Variable};
use crate::{Fault, Halt, Stop};

/// With this many closed atoms that each have several rules, unfolding them all would multiply
/// the denial. The search then chooses one to deny.
const WIDE: usize = 4;

impl Search<'_> {
    /// Takes the step if it is deterministic, and leaves a choice for later otherwise.
    pub(crate) fn deny(&mut self, denial: Denial) -> Consistency {
        self.budget.spend(denial.effort())?;
        let Some(mut denial) = self.rewriter().simplify(denial) else { return Ok(true) };
        for at in (0..denial.literals.len()).rev() {
            match self.constant_truth(&denial.literals[at])? {
                Some(truth) if truth == denial.literals[at].positive => {
                    _ = denial.literals.remove(at)
                }
                Some(_) => return Ok(true),
                None => {}
            }
        }
        match &denial.literals[..] {
            [] => return Ok(self.guide.is_some_and(|guide| guide.is_unbroken_by(&self.trace))),
            [literal] if !literal.positive && literal.is_closed() => return self.n2_prove(&denial),
            _ => {}
        }
        let aggregate = self.rewriter().next_aggregate(&denial);
        if let Some(at) = aggregate
            && let Some(equation) = self.computed_aggregate(&denial.literals[at])?
        {
            self.push(denial.replace(at, [equation]));
            return Ok(true);
        }
        if let Some(at) = self.select(&denial).filter(|_| aggregate.is_none()) {
            return if denial.literals[at].relation.is_abducible() {
                self.a2_suspend(&denial, at)
            } else {
                self.d2_unfold(&denial, at)
            };
        }
        if let Some(defined) = self.define_computed_value(&denial) {
            self.push(defined);
            return Ok(true);
        }
        if denial.literals.iter().all(|literal| self.is_case(literal)) {
            self.e4_constrain(denial);
        } else if !self.is_another_conflict(|| denial.clone())? {
            self.postpone(denial)?;
        }
        Ok(true)
    }

    /// The ways to satisfy a simplified denial that has no deterministic step.
    pub(super) fn branch_on_denial(&mut self, denial: Denial) -> Result<Branches, Halt> {
        let literals = || denial.literals.iter().enumerate();
        if literals().any(|(_, literal)| self.is_case(literal)) {
            return Ok(self.e4_distinguish(denial));
        }
        let closed = literals().filter(|(_, literal)| self.may_split_on(literal));
        if let Some((at, _)) = closed.min_by_key(|(_, literal)| {
            (!literal.relation.is_test(), !literal.relation.is_abducible(), literal.positive)
        }) {
            return Ok(self.n2_split(&denial, at));
        }
        if let Some(at) = denial.literals.iter().position(Literal::is_ready_aggregate) {
            return Ok(self.free_result(&denial, at));
        }
        let mut computed = denial.literals.iter().filter_map(computed_value);
        if let Some(operand) = computed.find_map(|(_, value)| self.untyped_operand(value)) {
            let is_number = Literal::number_test(Expr::Variable(operand));
            return Ok(vec![
                vec![is_number.clone().into(), denial.into()],
                vec![Denial::of([is_number]).into()],
            ]);
        }
        let has_free_bounds = |literal: &Literal| {
            literal.positive
                && literal.relation == Relation::InRange
                && !has_universal(&literal.arguments[1..])
        };
        match denial.literals.iter().position(has_free_bounds) {
            Some(at) => Ok(self.peel_range(&denial, at)),
            None => Err(self.stuck(&denial)),
        }
    }

    /// D.2: `← p(t) ∧ Q` becomes `← t = s ∧ B ∧ Q` for each rule `p(s) ← B`.
    ///
    /// A recursive denial that comes round again is dropped: if it were violated, so would the
    /// first be, by a shorter proof.
    fn d2_unfold(&mut self, denial: &Denial, at: usize) -> Consistency {
        let atom = &denial.literals[at];
        if let Some(ranged) = self.rewriter().ranged(denial, at) {
            self.push(ranged);
            return Ok(true);
        }
        if self.rules.may_recur(atom) {
            if self.rules.is_stratified(atom.relation) && !self.store.note_unfolded(denial) {
                return Ok(true);
            }
            if !self.may_unfold(atom) {
                return Ok(false);
            }
        }
        let is_fact = matches!(atom.relation, Relation::Stated(_));
        self.note(if is_fact { "D.2, E.2, E.3" } else { "D.2" }, || denial.clone().into());
        self.deny_resolvents(denial, at)
    }

    /// N.2: `← ¬p(t) ∧ Q` becomes `p(t)`, or else `← p(t)` and `← Q`.
    ///
    /// A closed positive literal is split on too, but the second branch does not assume it: proving
    /// a defined atom could take a search of its own, and the branches need not be disjoint.
    fn n2_split(&mut self, denial: &Denial, at: usize) -> Branches {
        self.note("N.2", || denial.clone().into());
        let (literal, rest) = (&denial.literals[at], denial.replace(at, []).into());
        if literal.positive {
            vec![vec![Denial::of([literal.clone()]).into()], vec![rest]]
        } else {
            vec![vec![literal.negated().into()], vec![literal.clone().into(), rest]]
        }
    }

    /// N.2 with an empty `Q`, which leaves only the first branch.
    fn n2_prove(&mut self, denial: &Denial) -> Consistency {
        self.note("N.2", || denial.clone().into());
        self.prove(&denial.literals[0].negated(), None)
    }

    /// A.2: `← a(t) ∧ Q` joins Δ*, and becomes `← s = t ∧ Q` for each `a(s)` in Δ.
    fn a2_suspend(&mut self, denial: &Denial, at: usize) -> Consistency {
        let atom = &denial.literals[at];
        if self.guide.is_some_and(|guide| !guide.allows(atom)) && denial.literals.len() > 1 {
            return Ok(true);
        }
        self.note_suspended(denial);
        if self.bounds.abduce {
            self.store.wait(self.goal(denial.clone()), [(atom.clone(), Some(at))]);
        }
        self.deny_resolvents(denial, at)
    }

    /// E.4: `← X = t ∧ Q` becomes `X ≠ t` for all values of the universals in `t`, or else `X = t`
    /// and `← Q`. All the tests that E can hold as false are taken together.
    fn e4_distinguish(&mut self, denial: Denial) -> Branches {
        self.note("E.4", || denial.clone().into());
        let Denial { literals, universals } = denial;
        let (cases, rest) = literals.into_iter().partition(|literal| self.is_case(literal));
        let (cases, mut rest) =
            (Denial { literals: cases, universals }, Denial { literals: rest, universals });
        let holding = self.assume(&cases, &mut rest).into_iter().map(Formula::from);
        vec![vec![cases.into()], holding.chain([rest.into()]).collect()]
    }

    /// E.4 with an empty `Q`, which leaves only the first branch: the denial joins E.
    fn e4_constrain(&mut self, denial: Denial) {
        self.note_stored("E.4", "E", || denial.clone().into());
        self.remember(&denial);
        let may_narrow_integers =
            |test: &Literal| !test.is_equation() || test.arguments[1].as_integer().is_some();
        self.integers_unchecked |= denial.literals.iter().any(may_narrow_integers);
        self.store.constrain(denial, self.trace.clone());
    }

    fn deny_resolvents(&mut self, denial: &Denial, at: usize) -> Consistency {
        for resolvent in self.rewriter().resolvents(denial, at)? {
            self.push(resolvent);
        }
        self.remember(denial);
        Ok(true)
    }

    /// Leaves a denial that needs a choice until the deterministic steps are done.
    fn postpone(&mut self, denial: Denial) -> Result<(), Stop> {
        let depends_on_values = |literal: &Literal| literal.positive && !literal.is_ground();
        let is_case_split = if denial.literals.iter().any(Literal::is_ready_aggregate) {
            denial.variables().iter().any(|variable| variable.free)
        } else {
            denial.literals.iter().any(depends_on_values)
        };
        let formula = denial.into();
        if is_case_split {
            self.store.enqueue(Queue::Cases, self.goal(formula));
        } else if !self.park(&formula)? {
            self.store.enqueue(Queue::Violations, self.goal(formula));
        }
        Ok(())
    }

    /// The positive literal to resolve on, if that needs no choice first.
    fn select(&self, denial: &Denial) -> Option<usize> {
        let several_rules = |literal: &Literal| {
            literal.positive
                && matches!(literal.relation, Relation::Holds(_))
                && literal.is_closed()
                && self.width(literal) > 1
        };
        let wide = denial.literals.len() >= WIDE
            && denial.literals.iter().filter(|literal| several_rules(literal)).count() >= WIDE;
        let can_split = denial.literals.len() > 1
            && denial
                .literals
                .iter()
                .any(|literal| self.is_case(literal) || self.may_split_on(literal));
        let computing = denial.literals.iter().any(|literal| computed_value(literal).is_some());
        let ready = |literal: &Literal| match literal.relation {
            // A recursive atom is unfolded with as little beside it as can be, so that it is met again as it was.
            relation if self.rules.is_recursive(relation) => {
                !(can_split || computing)
                    || (!literal.is_closed() && self.rules.range(relation).is_some())
            }
            _ => !(wide && several_rules(literal)),
        };
        let ranked = denial.literals.iter().enumerate().filter_map(|(at, literal)| {
            Some((self.rewriter().rank(literal).filter(|_| ready(literal))?, at))
        });
        ranked.min().map(|(_, at)| at)
    }

    /// A denial of one closed atom settles that atom for the rest of the branch.
    fn remember(&mut self, denial: &Denial) {
        if let [literal] = &denial.literals[..]
            && literal.is_closed()
            && self.rules.is_stratified(literal.relation)
        {
            self.store.settle(literal, false);
        }
    }

    /// `U = T + 1` with `T` free: `U` has just one value, so it may as well be free.
    fn define_computed_value(&mut self, denial: &Denial) -> Option<Denial> {
        let (at, (variable, value)) =
            denial.literals.iter().enumerate().find_map(|(at, literal)| {
                let defined = computed_value(literal)
                    .filter(|(_, value)| self.untyped_operand(value).is_none());
                Some((at, defined.filter(|_| self.fault(literal).is_none())?))
            })?;
        let free = self.store.new_variable(variable.name);
        self.push(denial.literals[at].with(EQUAL, [free.clone(), value.clone()]));
        Some(denial.replace(at, []).substitute(&mut |other| {
            if other == variable { free.clone() } else { Expr::Variable(other) }
        }))
    }

    /// A free variable of the expression that is not yet known to be a number.
    fn untyped_operand(&self, value: &Expr) -> Option<Variable> {
        let numeric = |test: &Literal| {
            test.has_arithmetic() || !matches!(test.relation, Relation::Compare(_))
        };
        let operands = Literal::tuple([value.clone()]).variables();
        operands.into_iter().find(|&operand| {
            !self.store.constraints_on(operand).filter_map(Denial::demanded).any(numeric)
        })
    }

    /// `U in L..H` with a free bound: the range is empty, or the denial holds for `L` and for the rest.
    fn peel_range(&mut self, denial: &Denial, at: usize) -> Branches {
        let literal =
            Literal { depth: denial.literals[at].depth + 1, ..denial.literals[at].clone() };
        let ([value, low, high], true) = (&literal.arguments[..], self.is_within_depth(&literal))
        else {
            return vec![];
        };
        let low = if let Expr::Number(low) = low {
            Expr::integer(integers_between(*low, *low).0)
        } else {
            low.clone()
        };
        let inhabited =
            literal.with(Relation::Compare(Comparison::AtMost), [low.clone(), high.clone()]);
        let next = Expr::Variable(Variable { free: false, id: denial.universals, name: 0 });
        let step = literal.with(
            EQUAL,
            [next.clone(), Expr::operation(Operator::Add, [low.clone(), Expr::integer(1)])],
        );
        let rest = denial.replace(
            at,
            [step, literal.with(Relation::InRange, [value.clone(), next, high.clone()])],
        );
        let first = denial.replace(at, [literal.with(EQUAL, [value.clone(), low])]);
        vec![
            vec![Denial::of([inhabited.clone()]).into()],
            vec![inhabited.into(), first.into(), Denial::of(rest.literals).into()],
        ]
    }

    /// A positive test that E can hold as false.
    fn is_case(&self, literal: &Literal) -> bool {
        literal.is_equation()
            || (literal.positive && literal.relation.is_test() && self.may_split_on(literal))
    }

    fn may_split_on(&self, literal: &Literal) -> bool {
        literal.is_closed()
            && !literal.is_ready_aggregate()
            && self.fault(literal).is_none()
            && !(literal.positive && self.rules.is_stuck(literal))
    }

    pub(super) fn fault(&self, literal: &Literal) -> Option<Fault> {
        if let Some(fault) = self.rules.call_fault(literal) {
            return Some(literal.fault(fault.to_string()));
        }
        let error = literal
            .has_arithmetic()
            .then(|| decide(literal, &self.rules.program.values).err())
            .flatten()?;
        Some(literal.fault(error.to_string()))
    }

    /// Why no rule applies to a denial.
    fn stuck(&self, denial: &Denial) -> Halt {
        if let Some(fault) = denial.literals.iter().find_map(|literal| self.fault(literal)) {
            return Halt::Invalid(fault);
        }
        let call = denial.literals.iter().find_map(|literal| {
            let builtin = self.rules.builtin(literal.relation)?;
            let is_closed = |at: usize| !has_universal(&literal.arguments[at..=at]);
            builtin.is_ready(is_closed).then_some(builtin)
        });
        if let Some(builtin) = call {
            return unevaluable(builtin).into();
        }
        let is_call = |it: &Literal| {
            it.positive
                && (self.rules.is_stuck(it) || matches!(it.relation, Relation::Aggregate(_)))
        };
        // A call that lacks its inputs is the cause of whatever lacks its outputs.
        let written =
            denial.literals.iter().filter(|literal| !literal.soft && !literal.is_closed());
        let cause = written.min_by_key(|literal| (!is_call(literal), literal.positive));
        let Some((literal, variable)) =
            cause.and_then(|literal| Some((literal, self.needed_variable(literal)?)))
        else {
            let beyond = "the integer conditions of two solutions are beyond the limit of what can be compared";
            return Stop::Limit(beyond.to_owned()).into();
        };
        let message = format!(
            "`{}` has no value here, so every possible one would have to be tried",
            self.rules.name(variable)
        );
        Halt::Floundered(literal.fault(message))
    }

    /// A universal of the literal; of a call, one among its inputs if it has any.
    fn needed_variable(&self, literal: &Literal) -> Option<Variable> {
        let mode = self.rules.builtin(literal.relation).and_then(|builtin| builtin.modes.last());
        let inputs = Literal::tuple(
            mode.into_iter().copied().flatten().map(|&at| literal.arguments[at].clone()),
        );
        inputs.variables().into_iter().chain(literal.variables()).find(|variable| !variable.free)
    }
}

/// A universal that an equality defines by arithmetic on free variables.
fn computed_value(literal: &Literal) -> Option<(Variable, &Expr)> {
    match &literal.arguments[..] {
        [Expr::Variable(variable), value]
            if literal.positive
                && literal.relation == EQUAL
                && !variable.free
                && !has_universal(&literal.arguments[1..]) =>
        {
            Some((*variable, value))
        }
        _ => None,
    }
}

fn has_universal(terms: &[Expr]) -> bool {
    terms.iter().any(|term| term.has_variable(&mut |variable| !variable.free))
}
