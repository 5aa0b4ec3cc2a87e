//! Which predicates call themselves, and which of those do so through negation.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::{Diagnostic, Kind, Program};

pub(crate) fn classify(program: &mut Program) {
    let mut calls = vec![];
    for rule in program.predicates.iter().flat_map(|predicate| &predicate.rules) {
        for literal in &rule.clause.body {
            if let Some(atom) = literal.atom() {
                calls.push((
                    rule.head.predicate,
                    atom.predicate,
                    (!literal.positive).then_some(literal.location),
                ));
            }
        }
    }
    let mut graph = DiGraph::<(), ()>::new();
    for _ in &program.predicates {
        graph.add_node(());
    }
    graph.extend_with_edges(calls.iter().map(|(caller, callee, _)| {
        (NodeIndex::new(caller.index()), NodeIndex::new(callee.index()))
    }));
    // Callees come first.
    let components = kosaraju_scc(&graph);
    for (component, members) in components.iter().enumerate() {
        members
            .iter()
            .for_each(|member| program.predicates[member.index()].component = component as u32);
    }
    for (caller, callee, negation) in calls {
        let component = program.predicate(caller).component;
        let known = program.predicate(caller);
        if component != program.predicate(callee).component
            || known.unstratified
            || (known.recursive && negation.is_none())
        {
            continue;
        }
        let members = &components[component as usize];
        for member in members {
            let predicate = &mut program.predicates[member.index()];
            (predicate.recursive, predicate.unstratified) = (true, negation.is_some());
        }
        if let Some(location) = negation {
            let written = members.iter().map(|member| crate::PredicateId(member.index() as u32));
            let written = written
                .filter(|&id| program.predicate(id).kind != Kind::Auxiliary)
                .min_by_key(|&id| id != caller);
            let message = format!(
                "`{}` depends on its own negation",
                program.name(written.unwrap_or(caller))
            );
            let help = "where the data lead round this cycle, it has no truth value, and the search stops at its limit";
            program.diagnostics.push(
                Diagnostic::warning("recursion-through-negation", location, message)
                    .with_help(help),
            );
        }
    }
}
