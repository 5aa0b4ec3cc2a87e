//! Which variables of a denial have values once all its positive literals are unfolded.

use alp_syntax::ast::{Comparison, Operator};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Atom, Clause, Goal, PredicateId, Program, Rule, Term, Test};

/// For each variable of a clause, whether it has a value.
pub(super) type Bound = Vec<bool>;
pub(super) type RuleId = (PredicateId, usize);

/// Past this many ways to call one rule, a further call counts as binding nothing.
const CALLS_PER_RULE: usize = 256;

pub(super) struct Modes<'a> {
    program: &'a Program,
    ids: FxHashMap<(RuleId, Bound), usize>,
    counts: FxHashMap<RuleId, usize>,
    calls: Vec<Call>,
    /// The calls whose result may still shrink.
    pending: Vec<usize>,
}

/// A rule with some of its head bound. Its result starts as "everything" and only shrinks, which
/// is right for recursion: a derivation that ends has gone through a base case.
struct Call {
    rule: RuleId,
    given: Bound,
    result: Bound,
    callers: FxHashSet<usize>,
}

impl<'a> Modes<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Modes {
            program,
            ids: FxHashMap::default(),
            counts: FxHashMap::default(),
            calls: vec![],
            pending: vec![],
        }
    }

    pub(super) fn rule(&self, (predicate, index): RuleId) -> &'a Rule {
        &self.program.predicate(predicate).rules[index]
    }

    /// The variables that are bound in the end, whatever the order of the literals.
    pub(super) fn close(&mut self, clause: &Clause, given: Bound) -> Bound {
        loop {
            let bound = self.propagate(clause, given.clone(), None);
            if self.pending.is_empty() {
                return bound;
            }
            while let Some(id) = self.pending.pop() {
                let Call { rule, given, .. } = &self.calls[id];
                let bound = self.propagate(&self.rule(*rule).clause, given.clone(), Some(id));
                let call = &mut self.calls[id];
                let result: Bound =
                    call.result.iter().zip(bound).map(|(&before, now)| before && now).collect();
                if result != call.result {
                    call.result = result;
                    self.pending.extend(&call.callers);
                }
            }
        }
    }

    /// The rules that an atom can match, each with the variables that the atom binds in it.
    pub(super) fn calls(&mut self, atom: &Atom, bound: &Bound) -> Vec<(RuleId, Bound)> {
        let mut calls = vec![];
        let is_aggregate = self.program.predicate(atom.predicate).aggregate.is_some();
        for (index, rule) in self.program.predicate(atom.predicate).rules.iter().enumerate() {
            let inputs = atom.arguments.len() - usize::from(is_aggregate);
            let pairs = || atom.arguments[..inputs].iter().zip(&rule.head.arguments);
            if pairs().any(|(argument, pattern)| clash(argument, pattern)) {
                continue;
            }
            let mut given = vec![false; rule.clause.variables.len()];
            pairs().for_each(|(argument, pattern)| flow(argument, bound, pattern, &mut given));
            let mut key = ((atom.predicate, index), given);
            if self.counts.get(&key.0).is_some_and(|&count| count >= CALLS_PER_RULE)
                && !self.ids.contains_key(&key)
            {
                key.1.fill(false);
            }
            self.ids.entry(key.clone()).or_insert_with(|| {
                *self.counts.entry(key.0).or_default() += 1;
                self.pending.push(self.calls.len());
                let result = vec![true; key.1.len()];
                self.calls.push(Call {
                    rule: key.0,
                    given: key.1.clone(),
                    result,
                    callers: FxHashSet::default(),
                });
                self.calls.len() - 1
            });
            calls.push(key);
        }
        calls
    }

    fn propagate(&mut self, clause: &Clause, mut bound: Bound, caller: Option<usize>) -> Bound {
        loop {
            let before = bound.clone();
            for literal in clause.body.iter().filter(|literal| literal.positive) {
                match &literal.goal {
                    Goal::Atom(atom) => self.bind_by_atom(atom, &mut bound, caller),
                    Goal::Test(test) => bind_by_test(test, &mut bound),
                }
            }
            if bound == before {
                return bound;
            }
        }
    }

    /// Facts, abduced atoms and built-ins bind everything; a variable is bound if every rule binds it too.
    fn bind_by_atom(&mut self, atom: &Atom, bound: &mut Bound, caller: Option<usize>) {
        if missing_inputs(self.program, atom, bound).is_some() {
            return;
        }
        let mut sure = vec![];
        atom.arguments
            .iter()
            .for_each(|term| term.each_variable(&mut |variable| sure.push(variable.index())));
        for key in self.calls(atom, bound) {
            let head = &self.rule(key.0).head;
            let call = &mut self.calls[self.ids[&key]];
            call.callers.extend(caller);
            let mut after = bound.clone();
            head.arguments
                .iter()
                .zip(&atom.arguments)
                .for_each(|(pattern, argument)| flow(pattern, &call.result, argument, &mut after));
            sure.retain(|&variable| after[variable]);
        }
        sure.into_iter().for_each(|variable| bound[variable] = true);
    }
}

/// The inputs of its last mode, if the atom calls a built-in that is ready in none.
pub(super) fn missing_inputs<'a>(
    program: &Program,
    atom: &'a Atom,
    bound: &Bound,
) -> Option<Vec<&'a Term>> {
    if program.predicate(atom.predicate).aggregate.is_some() {
        let group = &atom.arguments[..atom.arguments.len() - 1];
        return group.iter().any(|term| !has_value(term, bound)).then(|| group.iter().collect());
    }
    let builtin = program.predicate(atom.predicate).builtin?;
    let mode = builtin
        .modes
        .last()
        .filter(|_| !builtin.is_ready(|at| has_value(&atom.arguments[at], bound)))?;
    Some(mode.iter().map(|&at| &atom.arguments[at]).collect())
}

fn bind_by_test(test: &Test, bound: &mut Bound) {
    match test {
        Test::Compare(Comparison::Equal, left, right) => {
            let before = bound.clone();
            flow(left, &before, right, bound);
            flow(right, &before, left, bound);
        }
        Test::InRange(term, low, high) if has_value(low, bound) && has_value(high, bound) => {
            bind(term, bound)
        }
        Test::InList(term, list) if list.iter().all(|element| has_value(element, bound)) => {
            bind(term, bound)
        }
        _ => {}
    }
}

/// Marks what unifying `from` with `to` binds in `to`.
fn flow(from: &Term, from_bound: &Bound, to: &Term, to_bound: &mut Bound) {
    match (from, to) {
        (Term::Compound(_, froms), Term::Compound(_, tos)) if froms.len() == tos.len() => {
            froms.iter().zip(tos).for_each(|(from, to)| flow(from, from_bound, to, to_bound));
        }
        _ if has_value(from, from_bound) => bind(to, to_bound),
        _ => {}
    }
}

/// Gives a term a value. A sum or a difference passes it on to its one unknown operand.
fn bind(term: &Term, bound: &mut Bound) {
    match term {
        Term::Arithmetic(Operator::Add | Operator::Subtract | Operator::Negate, operands) => {
            if let [unknown] =
                operands.iter().filter(|operand| !has_value(operand, bound)).collect::<Vec<_>>()[..]
            {
                bind(unknown, bound);
            }
        }
        Term::Arithmetic(..) => {}
        _ => term.each_variable(&mut |variable| bound[variable.index()] = true),
    }
}

fn has_value(term: &Term, bound: &Bound) -> bool {
    !term.any(&|part| matches!(part, Term::Variable(variable) if !bound[variable.index()]))
}

fn clash(left: &Term, right: &Term) -> bool {
    match (left, right) {
        (Term::Variable(_), _) | (_, Term::Variable(_)) => false,
        (Term::Compound(f, lefts), Term::Compound(g, rights)) => {
            f != g
                || lefts.len() != rights.len()
                || lefts.iter().zip(rights).any(|(left, right)| clash(left, right))
        }
        _ => left != right,
    }
}
