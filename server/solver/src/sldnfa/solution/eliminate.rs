//! Removes from satisfiable constraints the variables that a solution does not show, keeping
//! exactly what they say about the others.

use alp_syntax::ast::{Comparison, Operator};
use rustc_hash::FxHashSet;

use crate::sldnfa::integers::{Sort, Sorts};
use crate::sldnfa::program::arithmetic::{decide, evaluate, isolate};
use crate::sldnfa::program::goal::{Denial, EQUAL, Literal, Relation};
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::program::term::{Expr, Variable};

/// Eliminating a variable may leave at most this many inequalities.
const COMBINATIONS: usize = 64;

/// A variable that cannot be removed exactly stays.
pub(crate) fn eliminate_hidden(
    mut constraints: Vec<Denial>,
    shown: &FxHashSet<Variable>,
    sorts: &Sorts,
    rules: &Rules<'_>,
) -> Vec<Denial> {
    let is_hidden = |variable: &Variable| variable.free && !shown.contains(variable);
    // A new value makes every test on a variable without a sort fail.
    constraints.retain(|constraint| {
        !constraint
            .variables()
            .iter()
            .any(|variable| is_hidden(variable) && !sorts.contains_key(variable))
    });
    let mut kept = FxHashSet::default();
    loop {
        constraints = connected(constraints, shown);
        let Some(hidden) = constraints
            .iter()
            .flat_map(Denial::variables)
            .find(|variable| is_hidden(variable) && !kept.contains(variable))
        else {
            return constraints;
        };
        let (about, others): (Vec<Denial>, Vec<Denial>) = constraints
            .iter()
            .cloned()
            .partition(|constraint| constraint.variables().contains(&hidden));
        match eliminate(&about, hidden, sorts, rules) {
            Some(implied) => constraints = [others, implied].concat(),
            None => _ = kept.insert(hidden),
        }
    }
}

/// What the constraints on a variable say about the others, if that can be said exactly.
fn eliminate(
    about: &[Denial],
    hidden: Variable,
    sorts: &Sorts,
    rules: &Rules<'_>,
) -> Option<Vec<Denial>> {
    let is_whole = |expr: &Expr| is_whole(expr, sorts);
    let needs_an_integer =
        |constraint: &Denial| says_integer(constraint) && !says_number(constraint);
    let mut implied = match sorts.get(&hidden)? {
        Sort::Integer => {
            by_definition(about, hidden, is_whole).or_else(|| by_bounds(about, hidden, is_whole))?
        }
        Sort::Decimal if !about.iter().any(needs_an_integer) => {
            by_definition(about, hidden, |_| true)?
        }
        _ => return None,
    };
    let holds = |test: &Literal| decide(test, &rules.program.values) == Ok(Some(true));
    implied.retain(|constraint| !constraint.demanded().is_some_and(holds));
    // The constraints that are gone may have been all that made these variables integers.
    let mut linked: Vec<Variable> = about.iter().flat_map(Denial::variables).collect();
    linked.retain(|variable| {
        variable.free && *variable != hidden && sorts.get(variable) == Some(&Sort::Integer)
    });
    linked.dedup();
    let integer =
        |variable| Denial::of([Literal::integer_test(Expr::Variable(variable)).negated()]);
    implied.extend(linked.into_iter().map(integer));
    Some(implied)
}

/// The constraints that a chain of shared variables links to a shown one.
fn connected(mut constraints: Vec<Denial>, shown: &FxHashSet<Variable>) -> Vec<Denial> {
    let mut reached = shown.clone();
    let touches = |constraint: &Denial, reached: &FxHashSet<Variable>| {
        constraint
            .literals
            .iter()
            .any(|test| test.has_variable(|variable| reached.contains(&variable)))
    };
    loop {
        let before = reached.len();
        for constraint in &constraints {
            if touches(constraint, &reached) {
                reached.extend(constraint.variables().into_iter().filter(|variable| variable.free));
            }
        }
        if reached.len() == before {
            constraints.retain(|constraint| touches(constraint, &reached));
            return constraints;
        }
    }
}

/// Substitutes the value that an equality gives the variable.
fn by_definition(
    about: &[Denial],
    hidden: Variable,
    fits: impl Fn(&Expr) -> bool,
) -> Option<Vec<Denial>> {
    let definitions = about.iter().enumerate().filter_map(|(at, constraint)| {
        Some((at, isolate(constraint.demanded().filter(|test| test.relation == EQUAL)?, hidden)?.0))
    });
    let (at, value) = definitions.into_iter().find(|(_, value)| fits(value))?;
    let nested = |term: &Expr| {
        matches!(term, Expr::Node(_))
            && term.as_operation().is_none()
            && term.has_variable(&mut |variable| variable == hidden)
    };
    if about
        .iter()
        .flat_map(|constraint| &constraint.literals)
        .any(|test| test.arguments.iter().any(nested))
    {
        return None;
    }
    let others = about
        .iter()
        .enumerate()
        .filter(|&(other, constraint)| other != at && !says_integer(constraint));
    Some(
        others
            .map(|(_, constraint)| {
                constraint.substitute(&mut |variable| {
                    if variable == hidden { value.clone() } else { Expr::Variable(variable) }
                })
            })
            .collect(),
    )
}

/// Fourier and Motzkin's step, which is exact on integers when the variable's coefficient is 1.
fn by_bounds(
    about: &[Denial],
    hidden: Variable,
    is_whole: impl Fn(&Expr) -> bool,
) -> Option<Vec<Denial>> {
    let (mut lower, mut upper, mut holes) = (vec![], vec![], false);
    for constraint in about.iter().filter(|constraint| !says_integer(constraint)) {
        let excludes = |test: &Literal| {
            test.positive && test.relation == EQUAL && isolate(test, hidden).is_some()
        };
        if constraint.literals.iter().any(excludes) {
            holes = true;
            continue;
        }
        let [test] = &constraint.literals[..] else { return None };
        let orders = match (test.relation, &test.arguments[..]) {
            (Relation::InRange, [value, low, high]) if !test.positive => {
                [[low, value], [value, high]]
                    .map(|pair| {
                        test.with(Relation::Compare(Comparison::AtMost), pair.map(Expr::clone))
                            .negated()
                    })
                    .to_vec()
            }
            _ => vec![test.clone()],
        };
        for order in orders {
            let (bound, flipped) = isolate(&order, hidden).filter(|(bound, _)| is_whole(bound))?;
            let (below, strict) = match order.relation {
                Relation::Compare(Comparison::Less) => (true, true),
                Relation::Compare(Comparison::AtMost) => (true, false),
                Relation::Compare(Comparison::Greater) => (false, true),
                Relation::Compare(Comparison::AtLeast) => (false, false),
                _ => return None,
            };
            // A positive literal of a denial is a test that fails.
            let side = if (below != flipped) != order.positive { &mut upper } else { &mut lower };
            side.push((bound, i128::from(strict != order.positive)));
        }
    }
    let pairs = lower.len() * upper.len();
    if pairs > COMBINATIONS || (holes && pairs > 0) {
        return None;
    }
    let combine = |(low, above): &(Expr, i128), (high, below): &(Expr, i128)| {
        let (comparison, low) = match above + below {
            0 => (Comparison::AtMost, low.clone()),
            1 => (Comparison::Less, low.clone()),
            _ => {
                (Comparison::Less, Expr::operation(Operator::Add, [low.clone(), Expr::integer(1)]))
            }
        };
        Some(Denial::of([Literal::new(
            Relation::Compare(comparison),
            [evaluate(&low).ok()??, evaluate(high).ok()??],
        )
        .negated()]))
    };
    lower.iter().flat_map(|low| upper.iter().map(move |high| combine(low, high))).collect()
}

/// Whether a constraint says no more than that one variable is a number or an integer.
pub(super) fn says_integer(constraint: &Denial) -> bool {
    says_number(constraint) || has_form(constraint, Literal::integer_test)
}

fn says_number(constraint: &Denial) -> bool {
    has_form(constraint, Literal::number_test)
}

fn has_form(constraint: &Denial, form: fn(Expr) -> Literal) -> bool {
    constraint.demanded().is_some_and(|test| {
        test.variables()
            .first()
            .is_some_and(|&variable| form(Expr::Variable(variable)).key() == test.key())
    })
}

/// Whether an expression is sure to be an integer.
fn is_whole(expr: &Expr, sorts: &Sorts) -> bool {
    match expr.as_operation() {
        Some((_, operands)) => operands.iter().all(|operand| is_whole(operand, sorts)),
        None => {
            expr.as_variable().is_some_and(|variable| sorts.get(&variable) != Some(&Sort::Decimal))
                || expr.as_integer().is_some()
        }
    }
}
