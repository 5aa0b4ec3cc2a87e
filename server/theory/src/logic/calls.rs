//! What calls what: the rules that a clause reaches, and recursion with and without negation.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::{Clause, Diagnostic, Kind, Literal, Location, PredicateId, Program, Rule};

impl Program {
    /// Every rule that these clauses call, directly or not, once each.
    pub fn rules_under<'a>(
        &'a self,
        clauses: impl IntoIterator<Item = &'a Clause>,
    ) -> Vec<&'a Rule> {
        let mut pending: Vec<&Clause> = clauses.into_iter().collect();
        let mut seen = vec![false; self.predicates.len()];
        let mut rules = vec![];
        while let Some(clause) = pending.pop() {
            for atom in clause.body.iter().filter_map(Literal::atom) {
                if !std::mem::replace(&mut seen[atom.predicate.index()], true) {
                    let called = &self.predicate(atom.predicate).rules;
                    pending.extend(called.iter().map(|rule| &rule.clause));
                    rules.extend(called);
                }
            }
        }
        rules
    }
}

struct Call {
    caller: PredicateId,
    callee: PredicateId,
    /// The literal, if it is negative.
    negation: Option<Location>,
}

pub(crate) fn mark_recursion(program: &mut Program) {
    let calls = calls(program);
    let components = components(program.predicates.len(), &calls);
    for (component, members) in (0..).zip(&components) {
        members.iter().for_each(|id| program.predicates[id.index()].component = component);
    }
    for Call { caller, callee, negation } in calls {
        if let Some((function, rule)) = program.aggregate(caller)
            && program.predicate(caller).component == program.predicate(callee).component
        {
            let message = format!(
                "this `{}` is over a predicate that depends on its result",
                function.name()
            );
            let error = Diagnostic::error("aggregate", rule.clause.body[0].location, message);
            program
                .diagnostics
                .push(error.with_help("recursion through an aggregate has no meaning"));
        }
        let known = program.predicate(caller);
        let is_marked = known.unstratified || (known.recursive && negation.is_none());
        if is_marked || known.component != program.predicate(callee).component {
            continue;
        }
        let members = &components[known.component as usize];
        for member in members {
            let predicate = &mut program.predicates[member.index()];
            (predicate.recursive, predicate.unstratified) = (true, negation.is_some());
        }
        if let Some(location) = negation {
            program.diagnostics.push(warning(program, members, caller, location));
        }
    }
}

fn calls(program: &Program) -> Vec<Call> {
    let mut calls = vec![];
    for rule in program.predicates.iter().flat_map(|predicate| &predicate.rules) {
        for literal in &rule.clause.body {
            calls.extend(literal.atom().map(|atom| Call {
                caller: rule.head.predicate,
                callee: atom.predicate,
                negation: (!literal.positive).then_some(literal.location),
            }));
        }
    }
    calls
}

/// The sets of predicates that call each other, callees first.
fn components(predicates: usize, calls: &[Call]) -> Vec<Vec<PredicateId>> {
    let mut graph = DiGraph::<(), ()>::new();
    for _ in 0..predicates {
        graph.add_node(());
    }
    graph.extend_with_edges(calls.iter().map(|call| (call.caller.0, call.callee.0)));
    let components = kosaraju_scc(&graph).into_iter();
    components
        .map(|nodes| nodes.iter().map(|node| PredicateId(node.index() as u32)).collect())
        .collect()
}

/// Names the caller, or if that is auxiliary, another predicate on the cycle.
fn warning(
    program: &Program,
    cycle: &[PredicateId],
    caller: PredicateId,
    negation: Location,
) -> Diagnostic {
    let written = cycle.iter().filter(|&&id| program.predicate(id).kind != Kind::Auxiliary);
    let name = program.name(*written.min_by_key(|&&id| id != caller).unwrap_or(&caller));
    let message = format!("`{name}` depends on its own negation");
    Diagnostic::warning("recursion-through-negation", negation, message).with_help(
        "where the data lead round this cycle, it has no truth value, \
         and the search stops at its limit",
    )
}
