//! The least and the greatest value that an aggregate in a query has over the preferred repairs.

use alp_theory::{Clause, Goal, Program, Query, Term, Test};
use rustc_hash::FxHashMap;

use crate::{QueryAnswer, Range};

/// How many views and equations are looked through for an aggregate.
const DEEPEST: usize = 6;

/// Gathers the answers that differ only in their aggregates.
pub(super) struct Ranges {
    /// By answer variable, whether it is the result of one.
    aggregated: Vec<bool>,
    places: FxHashMap<(usize, Vec<Option<Term>>), usize>,
    found: Vec<Range>,
}

impl Ranges {
    /// `None` if the answers show no aggregate.
    pub(super) fn of(program: &Program, query: &Query) -> Option<Ranges> {
        program.predicates.iter().find(|predicate| predicate.aggregate.is_some())?;
        let is_aggregated =
            |&variable| is_result(program, &query.clause, &Term::Variable(variable), DEEPEST);
        let aggregated: Vec<bool> = query.answer.iter().map(is_aggregated).collect();
        aggregated.contains(&true).then(|| Ranges {
            aggregated,
            places: FxHashMap::default(),
            found: vec![],
        })
    }

    pub(super) fn add(&mut self, program: &Program, answer: &QueryAnswer) {
        let bindings = answer.bindings.iter().zip(&self.aggregated);
        let others: Vec<Option<Term>> =
            bindings.clone().map(|(term, own)| (!own).then(|| term.clone())).collect();
        if answer.support.is_some_and(|it| it.certain) || !answer.solution.variables.is_empty() {
            return;
        }
        // As the aggregates have it, numbers come before symbols.
        let key = |term: &Term| match *term {
            Term::Number(number) => Some(Ok(number)),
            Term::Symbol(symbol) if symbol != alp_theory::Symbol::NULL => {
                Some(Err(program.values.name(symbol)))
            }
            _ => None,
        };
        for (variable, (value, _)) in
            bindings.enumerate().filter(|(_, (it, own))| **own && key(it).is_some())
        {
            let place = *self.places.entry((variable, others.clone())).or_insert(self.found.len());
            match self.found.get_mut(place) {
                Some(range) if key(value) < key(&range.least) => range.least = value.clone(),
                Some(range) if key(value) > key(&range.greatest) => range.greatest = value.clone(),
                Some(_) => {}
                None => self.found.push(Range {
                    variable,
                    bindings: others.clone(),
                    least: value.clone(),
                    greatest: value.clone(),
                }),
            }
        }
    }

    /// Those with more than one value.
    pub(super) fn finish(self) -> impl Iterator<Item = Range> {
        self.found.into_iter().filter(|range| range.least != range.greatest)
    }
}

/// Whether a term of a clause is an aggregate, or is computed from one.
fn is_result(program: &Program, clause: &Clause, term: &Term, depth: usize) -> bool {
    let Some(depth) = depth.checked_sub(1).filter(|_| matches!(term, Term::Variable(_))) else {
        return false;
    };
    let computed_from =
        |source: &Term| source.any(&|part| part != term && is_result(program, clause, part, depth));
    clause.body.iter().filter(|literal| literal.positive).any(|literal| match &literal.goal {
        Goal::Test(Test::Compare(alp_syntax::ast::Comparison::Equal, left, right)) => {
            (left == term && computed_from(right)) || (right == term && computed_from(left))
        }
        Goal::Test(_) => false,
        Goal::Atom(atom) => {
            let (predicate, is_last) =
                (program.predicate(atom.predicate), atom.arguments.last() == Some(term));
            if predicate.aggregate.is_some() {
                return is_last;
            } else if predicate.builtin.is_some_and(|it| it.is_function) {
                return is_last && atom.arguments.iter().any(computed_from);
            }
            let mut places = (0..atom.arguments.len()).filter(|&at| atom.arguments[at] == *term);
            places.any(|at| {
                predicate
                    .rules
                    .iter()
                    .any(|it| is_result(program, &it.clause, &it.head.arguments[at], depth))
            })
        }
    })
}
