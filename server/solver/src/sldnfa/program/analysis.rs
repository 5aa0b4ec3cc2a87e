//! What can be told of each predicate before any search.

use std::collections::BTreeSet;

use alp_theory::{Goal, Kind, Literal, Predicate, PredicateId, Program, Rule, Term};

pub(crate) struct Analysis(Vec<Summary>);

#[derive(Clone, PartialEq)]
pub(crate) struct Summary {
    /// No repair changes it.
    pub(crate) constant: bool,
    /// Its atoms hold only values from facts, from rule heads and from abduced atoms.
    pub(super) datalog: bool,
    /// The body of one of its rules has a variable that the head lacks.
    pub(super) has_local_variables: bool,
    /// The predicates that every proof of it abduces from. `None` when it has no proof at all.
    pub(crate) needs: Option<BTreeSet<PredicateId>>,
}

impl Analysis {
    pub(crate) fn new(program: &Program) -> Analysis {
        let mut analysis = Analysis(vec![
            Summary {
                constant: true,
                datalog: true,
                has_local_variables: false,
                needs: None
            };
            program.predicates.len()
        ]);
        let mut order: Vec<PredicateId> = program.predicate_ids().collect();
        order.sort_by_key(|&id| program.predicate(id).component);
        for stratum in order
            .chunk_by(|&a, &b| program.predicate(a).component == program.predicate(b).component)
        {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for &id in stratum {
                    let summary = analysis.summarise(id, program.predicate(id));
                    changed |= summary != *analysis.of(id);
                    analysis.0[id.index()] = summary;
                }
            }
        }
        analysis
    }

    pub(crate) fn of(&self, id: PredicateId) -> &Summary {
        &self.0[id.index()]
    }

    fn summarise(&self, id: PredicateId, predicate: &Predicate) -> Summary {
        let grows =
            matches!(predicate.kind, Kind::Stored | Kind::Abducible) && predicate.may_insert;
        let shrinks = predicate.kind == Kind::Stored && predicate.may_retract;
        let mut called =
            predicate.rules.iter().flat_map(|rule| &rule.clause.body).filter_map(Literal::atom);
        let proofs = predicate.rules.iter().map(|rule| {
            positive_calls(rule).try_fold(BTreeSet::new(), |needs, callee| {
                Some(&needs | self.of(callee).needs.as_ref()?)
            })
        });
        let computes = predicate.builtin.is_some() || predicate.aggregate.is_some();
        let direct = [
            (!predicate.facts.is_empty() || computes).then(BTreeSet::new),
            grows.then(|| BTreeSet::from([id])),
        ];
        Summary {
            constant: !grows && !shrinks && called.all(|atom| self.of(atom.predicate).constant),
            datalog: !computes
                && predicate.rules.iter().all(|rule| {
                    is_datalog(rule) && positive_calls(rule).all(|callee| self.of(callee).datalog)
                }),
            has_local_variables: predicate.rules.iter().any(has_local_variables),
            needs: proofs.chain(direct).flatten().reduce(|a, b| &a & &b),
        }
    }
}

fn positive_calls(rule: &Rule) -> impl Iterator<Item = PredicateId> {
    rule.clause
        .body
        .iter()
        .filter(|literal| literal.positive)
        .filter_map(Literal::atom)
        .map(|atom| atom.predicate)
}

fn has_local_variables(rule: &Rule) -> bool {
    let mut in_head = BTreeSet::new();
    rule.head
        .arguments
        .iter()
        .for_each(|term| term.each_variable(&mut |variable| _ = in_head.insert(variable)));
    in_head.len() < rule.clause.variables.len()
}

/// Each variable of the head is a whole argument of a positive atom, and no term is built.
fn is_datalog(rule: &Rule) -> bool {
    let arguments: Vec<&Term> = rule
        .clause
        .body
        .iter()
        .filter(|literal| literal.positive && matches!(literal.goal, Goal::Atom(_)))
        .flat_map(|literal| literal.goal.terms())
        .collect();
    let flat = |term: &Term| term.is_ground() || matches!(term, Term::Variable(_));
    arguments.iter().all(|term| flat(term))
        && rule.head.arguments.iter().all(|term| term.is_ground() || arguments.contains(&term))
}
