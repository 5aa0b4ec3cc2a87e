//! Which columns of a fact matter to a conflict, and what they show about it.

use alp_solver::Violation;
use alp_syntax::ast::Comparison;
use alp_syntax::write_symbol;
use alp_theory::{
    Atom, Clause, ConstraintId, FactId, Goal, Literal, PredicateId, Program, Symbol, Term, Test,
    Value,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::wording;

/// A fact with more named columns than this is shown by name.
const NARROW: usize = 4;

/// A fact for people. A wide row shows only its key and the columns that these constraints look at. Where
/// `peers` are the facts of one violation, columns that must agree, and do, are left out too.
pub fn fact_text(
    program: &Program,
    fact: FactId,
    constraints: &[ConstraintId],
    peers: &[FactId],
) -> String {
    let mut text = String::new();
    let row = program.row(fact);
    let names = program.predicate(fact.predicate).columns.as_ref().filter(|_| row.len() > NARROW);
    let Some(names) = names else {
        program.write_fact(&mut text, fact);
        return text;
    };
    let roles = roles(program, fact.predicate, constraints);
    let others = || peers.iter().filter(|peer| peer.predicate == fact.predicate && **peer != fact);
    let agree = |column: usize| {
        let mut same = others().map(|&peer| program.row(peer)[column] == row[column]).peekable();
        same.peek().is_some() && same.all(|same| same)
    };
    let fits = |column: usize| {
        let mut types = program.typed_columns().iter().filter(|it| constraints == [it.constraint]);
        types.any(|it| it.column == column && program.values.fits(row[column], it.column_type))
    };
    let mut shown: Vec<usize> = (0..row.len())
        .filter(|&at| !fits(at))
        .filter(|&at| roles[at] > Role::Unused && !(roles[at] == Role::MustAgree && agree(at)))
        .collect();
    if shown.is_empty() {
        shown.extend(0..NARROW);
    }
    shown.extend(program.key_of(fact.predicate).unwrap_or_default());
    shown.sort_unstable();
    shown.dedup();
    write_symbol(&mut text, program.name(fact.predicate));
    for (index, &column) in shown.iter().enumerate() {
        text.push_str(if index == 0 { "{" } else { ", " });
        write_symbol(&mut text, &names[column]);
        text.push_str(": ");
        program.write_value(&mut text, row[column]);
    }
    text + if shown.len() < row.len() { ", …}" } else { "}" }
}

/// At most so many facts of a violation, no two of which are alike in the columns that matter.
pub fn telling_facts(program: &Program, violation: &Violation, most: usize) -> Vec<FactId> {
    let mut roles_of = FxHashMap::default();
    let mut seen = FxHashSet::default();
    let is_new = |&fact: &FactId| {
        let roles = (roles_of.entry(fact.predicate))
            .or_insert_with(|| roles(program, fact.predicate, &[violation.constraint]));
        let cells = program.row(fact).iter().zip(roles).filter(|(_, role)| **role > Role::Unused);
        seen.insert((fact.predicate, cells.map(|(&value, _)| value).collect::<Vec<Value>>()))
    };
    violation.facts.iter().copied().filter(is_new).take(most).collect()
}

/// A sentence for a violation that would be none if `null` meant an unknown value.
pub fn null_note(program: &Program, violation: &Violation) -> Option<String> {
    let mut denials = program.denials_of(violation.constraint).iter();
    let names_null = |literal: &Literal| {
        literal.goal.terms().iter().any(|term| term.any(&|t| *t == Term::Symbol(Symbol::NULL)))
    };
    if denials.any(|denial| denial.clause.body.iter().any(names_null)) {
        return None;
    }
    let mut predicates: Vec<PredicateId> = violation.facts.iter().map(|f| f.predicate).collect();
    predicates.sort_unstable();
    predicates.dedup();
    predicates.into_iter().find_map(|predicate| {
        let roles = roles(program, predicate, &[violation.constraint]);
        let column = null_column(&rows_of(program, &violation.facts, predicate), &roles)?;
        let place = match &program.predicate(predicate).columns {
            Some(names) => format!("column `{}`", wording::shorten(&names[column], 60)),
            None => format!("argument {}", column + 1),
        };
        Some(format!(
            "this conflict exists only because of `null` in {place} of `{}`: \
             an empty cell is a value like any other",
            program.name(predicate)
        ))
    })
}

/// What a clause does with a column. Where it does several things, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Unused,
    /// It only ever stands in a `\=`, as the dependent of a key does.
    MustAgree,
    Tested,
    Joined,
}

fn null_column(rows: &[&[Value]], roles: &[Role]) -> Option<usize> {
    let null = Value::from(Symbol::NULL);
    let having = |role| (0..roles.len()).filter(move |&column| roles[column] == role);
    let all_null = |&column: &usize| rows.iter().all(|row| row[column] == null);
    if let Some(column) = having(Role::Joined).find(all_null) {
        return Some(column);
    }
    if rows.len() == 1 {
        let tested = || having(Role::Tested).chain(having(Role::MustAgree));
        return tested().next().filter(|_| tested().all(|column| all_null(&column)));
    }
    let known_agree = |column: usize| {
        let mut known = rows.iter().map(|row| row[column]).filter(|&value| value != null);
        known.next().is_none_or(|first| known.all(|value| value == first))
    };
    let differs = |&column: &usize| rows.iter().any(|row| row[column] != rows[0][column]);
    having(Role::MustAgree).find(differs).filter(|_| having(Role::MustAgree).all(known_agree))
}

fn rows_of<'a>(program: &'a Program, facts: &[FactId], predicate: PredicateId) -> Vec<&'a [Value]> {
    facts.iter().filter(|fact| fact.predicate == predicate).map(|&fact| program.row(fact)).collect()
}

/// By column, over the constraints' denials and every rule that they reach.
fn roles(program: &Program, predicate: PredicateId, constraints: &[ConstraintId]) -> Vec<Role> {
    let mut roles = vec![Role::Unused; program.predicate(predicate).arity];
    let denials = constraints.iter().flat_map(|&constraint| program.denials_of(constraint));
    let denials = denials.map(|denial| &denial.clause);
    let rules = program.rules_under(denials.clone());
    let rules = rules.iter().map(|rule| (&rule.clause, Some(&rule.head)));
    for (clause, head) in denials.map(|clause| (clause, None)).chain(rules) {
        let by_variable = variable_roles(clause, head);
        let atoms = clause.body.iter().filter_map(Literal::atom);
        for atom in atoms.filter(|atom| atom.predicate == predicate) {
            for (role, argument) in roles.iter_mut().zip(&atom.arguments) {
                *role = (*role).max(match argument {
                    Term::Variable(variable) => by_variable[variable.index()],
                    _ => Role::Tested,
                });
            }
        }
    }
    roles
}

fn variable_roles(clause: &Clause, head: Option<&Atom>) -> Vec<Role> {
    let mut roles = vec![Role::Unused; clause.variables.len()];
    let mut in_atom = vec![false; clause.variables.len()];
    for literal in &clause.body {
        literal.goal.each_variable(&mut |variable| {
            let at = variable.index();
            roles[at] = roles[at].max(match &literal.goal {
                Goal::Atom(_) if std::mem::replace(&mut in_atom[at], true) => Role::Joined,
                Goal::Atom(_) => Role::Unused,
                Goal::Test(Test::Compare(Comparison::Equal, ..)) if !literal.positive => {
                    Role::MustAgree
                }
                Goal::Test(_) => Role::Tested,
            });
        });
    }
    for term in head.iter().flat_map(|head| &head.arguments) {
        term.each_variable(&mut |v| roles[v.index()] = roles[v.index()].max(Role::Tested));
    }
    roles
}
