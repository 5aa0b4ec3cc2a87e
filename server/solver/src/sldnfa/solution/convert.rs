//! Between the engine's solutions and the answer's repairs.

use alp_syntax::ast::Comparison;
use alp_theory::{Mode, PredicateId, Term, Test, VariableId};
use rustc_hash::FxHashSet;

use super::eliminate::says_integer;
use super::region::Region;
use crate::sldnfa::integers::summarise;
use crate::sldnfa::program::goal::{Denial, Literal, Relation, place_among};
use crate::sldnfa::program::rules::{Rules, test_literal};
use crate::sldnfa::program::term::{Expr, Variable};
use crate::{Change, Condition, Repair};

#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub repair: Repair,
    /// The query's answer variables, over the variables of `repair`.
    pub bindings: Vec<Term>,
}

pub(crate) fn to_solution(region: &Region, rules: &Rules<'_>) -> Solution {
    let program = rules.program;
    let term = |expr: &Expr| expr.to_term(&mut |variable| VariableId(variable.id));
    let mut repair = Repair { variables: names(&region.variables, rules), ..Repair::default() };
    for atom in &region.atoms {
        match (rules.retracted(atom), atom.relation) {
            (Some(fact), _) => repair.retract.push(fact),
            (None, Relation::Added(id)) if program.composer.insert == Some(id) => {
                repair.insert.push(term(&atom.arguments[0]))
            }
            (None, Relation::Added(id)) if program.composer.retract == Some(id) => {
                repair.retract_atoms.push(term(&atom.arguments[0]))
            }
            (None, Relation::Added(id)) => {
                let list = if program.mode == Mode::Database {
                    &mut repair.insert
                } else {
                    &mut repair.assume
                };
                list.push(term(&rules.as_term(id, &atom.arguments)));
            }
            _ => {}
        }
    }
    repair.retract.sort_unstable();
    repair.conditions = conditions(region, rules)
        .iter()
        .map(|constraint| to_condition(constraint, region))
        .collect();
    Solution { repair, bindings: region.answer.iter().map(term).collect() }
}

/// The region of a repair. Its conditions are read as they stand, and make no value an integer.
pub(crate) fn from_repair(repair: &Repair, rules: &Rules<'_>) -> Region {
    let program = rules.program;
    let (first, count) = (rules.add_names(repair.variables.clone()), repair.variables.len() as u32);
    let variable = |VariableId(id)| {
        if id < count {
            Variable { free: true, id, name: first + id }
        } else {
            Variable { free: false, id: id - count, name: 0 }
        }
    };
    let atom = |id: Option<PredicateId>, arguments: &[Term]| {
        Some(Literal::new(
            Relation::Added(id?),
            arguments.iter().map(|term| Expr::from_term(term, &variable)),
        ))
    };
    let unwrapped = |term: &Term| match term {
        Term::Symbol(name) | Term::Compound(name, _) => atom(
            program.find_predicate(program.values.name(*name), term.children().len()),
            term.children(),
        ),
        _ => None,
    };
    let wrapped = |id, term: &Term| atom(id, std::slice::from_ref(term));
    let abduced = |change| match change {
        Change::Retract(fact) => Some(rules.retraction(fact)),
        Change::RetractAtom(term) => wrapped(program.composer.retract, term),
        Change::Insert(term) if program.mode == Mode::Theory => {
            wrapped(program.composer.insert, term)
        }
        Change::Insert(term) | Change::Assume(term) => unwrapped(term),
    };
    let constraint = |condition: &Condition| {
        Denial::of(condition.0.iter().map(|(positive, test)| Literal {
            positive: !positive,
            soft: true,
            ..test_literal(test, &variable)
        }))
    };
    Region {
        atoms: repair.changes().filter_map(abduced).collect(),
        constraints: repair.conditions.iter().map(constraint).collect(),
        variables: (0..count).map(VariableId).map(variable).collect(),
        ..Region::default()
    }
}

/// The user's names where they have them, made distinct.
pub(crate) fn names(variables: &[Variable], rules: &Rules<'_>) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let name = |&variable: &Variable| {
        let stem = Some(rules.name(variable))
            .filter(|name| !name.starts_with('_'))
            .unwrap_or_else(|| "X".to_owned());
        let mut candidates =
            std::iter::once(stem.clone()).chain((2..).map(|count| format!("{stem}{count}")));
        candidates.find(|name| taken.insert(name.clone())).unwrap_or_default()
    };
    variables.iter().map(name).collect()
}

pub(crate) fn to_test(test: &Literal, variable: &mut impl FnMut(Variable) -> VariableId) -> Test {
    let mut terms = test.arguments.iter().map(|argument| argument.to_term(variable));
    let mut next = || terms.next().unwrap_or(Term::Variable(VariableId(0)));
    match test.relation {
        Relation::Compare(comparison) => Test::Compare(comparison, next(), next()),
        Relation::InRange => Test::InRange(next(), next(), next()),
        Relation::InList => Test::InList(next(), terms.collect()),
        other => unreachable!("{other:?} is no test"),
    }
}

/// The constraints in the order of their variables, with those on one integer alone as its range.
fn conditions(region: &Region, rules: &Rules<'_>) -> Vec<Denial> {
    let mut rest: Vec<Denial> = region.constraints.iter().map(oriented).collect();
    let mut conditions = vec![];
    for &variable in &region.integers {
        let own: Vec<Denial> = rest
            .extract_if(.., |constraint| {
                constraint.variables().iter().all(|&other| other == variable)
            })
            .filter(|constraint| !says_integer(constraint))
            .collect();
        conditions.extend(summarise(own, variable, rules));
    }
    conditions.extend(rest);
    // An integer that no condition needs to be a number must say so itself.
    for &variable in &region.integers {
        let needs_a_number = |constraint: &Denial| {
            constraint.literals.iter().all(|test| {
                test.has_variable(|other| other == variable)
                    && (!test.positive || opposite(test, region).is_some())
            })
        };
        if !conditions.iter().any(needs_a_number) {
            conditions
                .push(Denial::of([Literal::integer_test(Expr::Variable(variable)).negated()]));
        }
    }
    conditions.sort_by(|a, b| {
        let key = |constraint: &Denial| {
            (
                constraint.literals.len(),
                constraint.variables().iter().map(|variable| variable.id).collect::<Vec<_>>(),
                constraint.literals[0].is_equation(),
            )
        };
        key(a).cmp(&key(b)).then_with(|| {
            crate::sldnfa::program::term::listing_order(
                &a.literals[0].arguments,
                &b.literals[0].arguments,
            )
        })
    });
    conditions
}

/// Of two variables that differ, the earlier stands on the left.
fn oriented(constraint: &Denial) -> Denial {
    let literals = constraint.literals.iter().map(|test| match &test.arguments[..] {
        [left @ Expr::Variable(a), right @ Expr::Variable(b)]
            if test.is_equation() && b.free && b.id < a.id =>
        {
            test.with(test.relation, [right.clone(), left.clone()])
        }
        _ => test.clone(),
    });
    Denial::of(literals)
}

fn to_condition(constraint: &Denial, region: &Region) -> Condition {
    let mut universals = vec![];
    let variable = &mut |variable: Variable| {
        VariableId(if variable.free {
            variable.id
        } else {
            region.variables.len() as u32 + place_among(&mut universals, variable)
        })
    };
    let alternatives = constraint.literals.iter().map(|test| match opposite(test, region) {
        Some(opposite) => (true, to_test(&opposite, variable)),
        None => (!test.positive, to_test(test, variable)),
    });
    Condition(alternatives.collect())
}

/// Between integers, an order fails just when the opposite one holds.
fn opposite(test: &Literal, region: &Region) -> Option<Literal> {
    let comparison = match test.relation {
        Relation::Compare(Comparison::Less) => Comparison::AtLeast,
        Relation::Compare(Comparison::AtMost) => Comparison::Greater,
        Relation::Compare(Comparison::Greater) => Comparison::AtMost,
        Relation::Compare(Comparison::AtLeast) => Comparison::Less,
        _ => return None,
    };
    let numbers = !test.has_variable(|variable| !region.integers.contains(&variable))
        && !test.arguments.iter().any(|argument| matches!(argument, Expr::Symbol(_)));
    (test.positive && numbers)
        .then(|| test.with(Relation::Compare(comparison), test.arguments.iter().cloned()))
}
