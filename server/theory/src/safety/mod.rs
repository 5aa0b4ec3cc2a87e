//! Floundering and unsafe constraints: the literals that a derivation can reach while one of their
//! universal variables has no value.

mod fixes;
mod modes;
mod ranges;
mod warning;

use std::collections::VecDeque;

use alp_syntax::ast::Comparison;
use rustc_hash::FxHashSet;

use self::modes::{Bound, Modes, RuleId, missing_inputs};
use crate::logic::lloyd_topor::Wordings;
use crate::{
    Atom, Clause, Denial, Diagnostic, File, Goal, Kind, Literal, Location, Mode, Program, Query,
    Term, Test, VariableId,
};

/// Looking for a range reads the facts, so only so many warnings are offered one.
const MOST_RANGED: usize = 10;

/// A clause as a derivation reaches it.
struct Visit<'a> {
    clause: &'a Clause,
    /// The variables that its caller binds. `None` in a goal, where no variable is universal.
    given: Option<Bound>,
    /// The visit that calls it, and the call unless it is of an auxiliary predicate.
    caller: Option<(usize, Option<Location>)>,
}

struct Finding<'a> {
    clause: &'a Clause,
    literal: &'a Literal,
    unbound: Vec<VariableId>,
    /// The denial or query, and then each call on the way.
    chain: Vec<Location>,
}

pub(crate) fn check(program: &Program, files: &[File<'_>], wordings: &Wordings) -> Vec<Diagnostic> {
    let mut findings = find(program);
    let negation = |finding: &Finding<'_>| {
        wordings
            .get(&(finding.literal.location, finding.literal.positive))
            .and_then(|wording| wording.negation)
    };
    findings.sort_by_key(|finding| (negation(finding).is_none(), finding.literal.location));
    // One cause gets one warning: a variable is known by its place in the text.
    let mut blamed = FxHashSet::default();
    let mut marked = FxHashSet::default();
    findings.retain(|finding| {
        let place = |variable: VariableId| finding.clause.variables[variable.index()].location;
        let new = finding.unbound.iter().any(|&variable| !blamed.contains(&place(variable)));
        blamed.extend(finding.unbound.iter().copied().map(place));
        for literal in finding.clause.body.iter().filter(|literal| is_equation(literal)) {
            let mut linked = vec![];
            literal.goal.each_variable(&mut |variable| linked.push(variable));
            if linked.iter().any(|variable| finding.unbound.contains(variable)) {
                blamed.extend(linked.into_iter().map(place));
            }
        }
        new && marked.insert(negation(finding).unwrap_or(finding.literal.location))
    });
    let describe = |(index, finding)| {
        warning::describe(finding, program, index < MOST_RANGED, files, wordings)
    };
    findings.iter().enumerate().filter_map(describe).collect()
}

/// Breadth first, so that each finding has a shortest chain.
fn find(program: &Program) -> Vec<Finding<'_>> {
    let mut modes = Modes::new(program);
    let mut visits = roots(program);
    let mut pending: VecDeque<usize> = (0..visits.len()).collect();
    let mut seen: FxHashSet<(RuleId, Option<Bound>)> = FxHashSet::default();
    let mut findings = vec![];
    while let Some(at) = pending.pop_front() {
        let clause = visits[at].clause;
        let bound = visits[at].given.clone().map(|given| modes.close(clause, given));
        let all = vec![true; clause.variables.len()];
        let results = function_results(program, clause);
        for literal in &clause.body {
            let mut unbound =
                bound.as_ref().map_or(vec![], |bound| unbound_in(program, literal, bound));
            unbound.retain(|variable| !results.contains(variable));
            if !unbound.is_empty() {
                findings.push(Finding { clause, literal, unbound, chain: chain(&visits, at) });
            }
            let Some(atom) = literal.atom() else { continue };
            // Under a negation the atom is denied too, and by then its variables have values.
            let bound = if literal.positive { bound.as_ref() } else { Some(&all) };
            for (id, given) in modes.calls(atom, bound.unwrap_or(&all)) {
                let given = bound.map(|_| given);
                if seen.insert((id, given.clone())) {
                    let call = (program.predicate(atom.predicate).kind != Kind::Auxiliary)
                        .then_some(literal.location);
                    pending.push_back(visits.len());
                    visits.push(Visit {
                        clause: &modes.rule(id).clause,
                        given,
                        caller: Some((at, call)),
                    });
                }
            }
        }
    }
    findings
}

/// Where a derivation starts: the denials, and then the queries.
fn roots(program: &Program) -> Vec<Visit<'_>> {
    let denials = program.denials.iter().map(|Denial { clause, .. }| Visit {
        clause,
        given: Some(vec![false; clause.variables.len()]),
        caller: None,
    });
    let queries = program.queries.iter().map(|Query { clause, answer, .. }| {
        // An answer of a database is certain when its denial cannot hold.
        let given = (0..clause.variables.len()).map(|variable| variable < answer.len()).collect();
        Visit { clause, given: (program.mode == Mode::Database).then_some(given), caller: None }
    });
    denials.chain(queries).collect()
}

/// Such a variable lacks a value only if one of its call does, which is then the one to blame.
fn function_results(program: &Program, clause: &Clause) -> Vec<VariableId> {
    let atoms = clause.body.iter().filter_map(Literal::atom);
    let calls = atoms.filter(|atom| is_computed(program, atom));
    let mut results = vec![];
    calls
        .filter_map(|call| call.arguments.last())
        .for_each(|it| it.each_variable(&mut |id| results.push(id)));
    results
}

/// Whether the atom stands for a function or an aggregate, which the text has as a term.
fn is_computed(program: &Program, atom: &Atom) -> bool {
    let predicate = program.predicate(atom.predicate);
    predicate.aggregate.is_some() || predicate.builtin.is_some_and(|it| it.is_function)
}

/// The variables that a literal needs a value for and has none.
fn unbound_in(program: &Program, literal: &Literal, bound: &Bound) -> Vec<VariableId> {
    let arithmetic = |term: &&Term| matches!(term, Term::Arithmetic(..));
    let needed = match &literal.goal {
        goal if !literal.positive => goal.terms(),
        Goal::Atom(atom) => missing_inputs(program, atom, bound).unwrap_or_default(),
        Goal::Test(Test::InList(..)) => vec![],
        Goal::Test(Test::InRange(_, low, high)) => vec![low, high],
        Goal::Test(test) if is_equation(literal) => {
            test.terms().into_iter().filter(arithmetic).collect()
        }
        Goal::Test(test) => test.terms(),
    };
    let mut unbound = vec![];
    for term in needed {
        term.each_variable(&mut |variable| {
            if !bound[variable.index()] && !unbound.contains(&variable) {
                unbound.push(variable);
            }
        });
    }
    unbound
}

fn is_equation(literal: &Literal) -> bool {
    literal.positive && matches!(literal.goal, Goal::Test(Test::Compare(Comparison::Equal, ..)))
}

fn chain(visits: &[Visit<'_>], mut at: usize) -> Vec<Location> {
    let mut chain = vec![];
    while let Some((caller, call)) = visits[at].caller {
        chain.extend(call);
        at = caller;
    }
    chain.push(visits[at].clause.location);
    chain.reverse();
    chain
}
