//! A constraint that no data can break.

use alp_syntax::Number;
use alp_syntax::ast::Comparison;
use alp_theory::{
    Atom, Clause, Diagnostic, Goal, Kind, Literal, Mode, PredicateId, Program, Severity, Term, Test,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lints::survey::{Survey, clauses, has_finding, premises};

const CODE: &str = "never-violated";
/// Literals are compared in pairs, so a longer body is passed over.
const MOST_LITERALS: usize = 64;

/// `known` are the findings that may already explain a constraint.
pub(in crate::lints) fn check(survey: &Survey<'_>, known: &[Diagnostic]) -> Vec<Diagnostic> {
    let (project, program) = (survey.project, &survey.project.program);
    let empty = always_empty(survey);
    let mut denials: Vec<Vec<&Clause>> = vec![vec![]; program.constraints.len()];
    for denial in &program.denials {
        denials[denial.constraint.index()].push(&denial.clause);
    }
    let mut found = vec![];
    for (constraint, denials) in program.constraints.iter().zip(denials) {
        let at = constraint.location;
        let waits_for = |clause: &&Clause| {
            premises(clause).map(|atom| atom.predicate).find(|id| empty.contains(id))
        };
        let possible: Vec<&Clause> =
            denials.into_iter().filter(|clause| !is_absurd(program, clause)).collect();
        let (severity, reason) =
            match possible.iter().map(waits_for).collect::<Option<Vec<_>>>().as_deref() {
                None => continue,
                Some([]) if project.excerpt(at).starts_with("#references") => {
                    (Severity::Information, "each row refers to itself".to_owned())
                }
                Some([]) if project.excerpt(at).starts_with('#') => {
                    (Severity::Information, "it leaves no column to differ".to_owned())
                }
                Some([]) => (Severity::Warning, "it holds whatever the facts are".to_owned()),
                Some([id, ..]) => (
                    Severity::Information,
                    format!("`{}` has no facts, and no repair adds any", program.name(*id)),
                ),
            };
        if !survey.is_faulty(at) && !has_finding(known, at) {
            let message = format!("this constraint can never be violated: {reason}");
            found.push(Diagnostic::new(severity, CODE, at, message));
        }
    }
    found
}

/// A file with no facts at all is a schema, which gets its facts from the files that include it.
fn always_empty(survey: &Survey<'_>) -> FxHashSet<PredicateId> {
    let program = &survey.project.program;
    let unread = program.loads.iter().any(|load| load.predicate.is_none());
    if program.mode == Mode::Theory || survey.stated.is_empty() || unread {
        return FxHashSet::default();
    }
    let negated =
        clauses(program).flat_map(|clause| &clause.body).filter(|literal| !literal.positive);
    let in_rules =
        program.predicates.iter().flat_map(|p| &p.rules).flat_map(|rule| &rule.clause.body);
    let wanted: FxHashSet<PredicateId> =
        negated.chain(in_rules).filter_map(Literal::atom).map(|atom| atom.predicate).collect();
    let is_empty = |&id: &PredicateId| {
        let predicate = program.predicate(id);
        predicate.kind == Kind::Stored
            && predicate.columns.is_none()
            && !program.is_generated(id)
            && !(predicate.may_insert && wanted.contains(&id))
            && !survey.stated.contains(&(program.name(id).into(), predicate.arity))
    };
    program.predicate_ids().filter(is_empty).collect()
}

/// Whether a body contradicts itself.
fn is_absurd(program: &Program, clause: &Clause) -> bool {
    let is_false = |literal: &Literal| {
        let opposite = |other: &Literal| other.positive && other.goal == literal.goal;
        match &literal.goal {
            _ if !literal.positive && clause.body.iter().any(opposite) => true,
            Goal::Atom(atom) => !literal.positive && follows(program, clause, atom),
            Goal::Test(Test::Compare(comparison, left, right)) if left == right => match comparison
            {
                Comparison::Equal => !literal.positive && !matches!(left, Term::Arithmetic(..)),
                Comparison::Less | Comparison::Greater => literal.positive,
                _ => false,
            },
            Goal::Test(_) => false,
        }
    };
    clause.body.len() <= MOST_LITERALS
        && (clause.body.iter().any(is_false) || has_empty_range(clause))
}

/// Whether a premise alone proves the atom, as `p(X, Y)` proves `exists Z: p(X, Z)`.
fn follows(program: &Program, clause: &Clause, atom: &Atom) -> bool {
    let predicate = program.predicate(atom.predicate);
    let mut auxiliary = predicate.rules.iter().filter(|_| predicate.kind == Kind::Auxiliary);
    auxiliary.any(|rule| {
        let [Literal { positive: true, goal: Goal::Atom(needed), .. }] = &rule.clause.body[..]
        else {
            return false;
        };
        premises(clause).filter(|premise| premise.predicate == needed.predicate).any(|premise| {
            let mut bound = FxHashMap::default();
            let patterns = rule.head.arguments.iter().chain(&needed.arguments);
            patterns.zip(atom.arguments.iter().chain(&premise.arguments)).all(|(pattern, term)| {
                match pattern {
                    Term::Variable(variable) => *bound.entry(*variable).or_insert(term) == term,
                    _ => pattern.is_ground() && pattern == term,
                }
            })
        })
    })
}

/// Whether two orders exclude each other, as `X > 5` and `X < 3` do, or `X < Y` and `Y < X`.
fn has_empty_range(clause: &Clause) -> bool {
    // Each is a lower term, a higher term, and whether they must differ.
    let mut orders: Vec<(&Term, &Term, bool)> = vec![];
    for literal in clause.body.iter().filter(|literal| literal.positive) {
        if let Goal::Test(Test::Compare(comparison, left, right)) = &literal.goal {
            let strict = matches!(comparison, Comparison::Less | Comparison::Greater);
            if !matches!(comparison, Comparison::Greater | Comparison::AtLeast) {
                orders.push((left, right, strict));
            }
            if !matches!(comparison, Comparison::Less | Comparison::AtMost) {
                orders.push((right, left, strict));
            }
        }
    }
    let number = |term: &Term| -> Option<Number> {
        if let Term::Number(number) = term { Some(*number) } else { None }
    };
    let impossible = |low: &Term, high: &Term, strict: bool| {
        (strict && low == high)
            || number(low).zip(number(high)).is_some_and(|(low, high)| low > high)
    };
    orders.iter().any(|&(low, middle, strict)| {
        let mut onward = orders.iter().filter(|(from, ..)| *from == middle);
        impossible(low, middle, strict)
            || onward.any(|&(_, high, also)| impossible(low, high, strict || also))
    })
}
