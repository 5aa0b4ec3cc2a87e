//! Values for the variables of a repair, so that it can be written down.
//!
//! A *witness* is a value that meets the repair's side conditions together with the others. The
//! variables take theirs in turn: a new symbol if that fits, else the value in a model of the
//! constraints, else `null`.
//!
//! ```text
//! insert p(X, N)  where X ≠ a and N > 4
//! X = new_x leaves the conditions satisfiable, so it stays
//! N = new_n fails N > 4, so N gets the model's value, 5
//! ```
//!
//! A value stays only if a search finds the conditions satisfiable with it, so the last one leaves them
//! all true. Every such instance of an option is a preferred repair, whichever values were picked.

use alp_syntax::Constant;
use alp_theory::{Notation, Program, Symbol};

use crate::sldnfa::infer::search::Search;
use crate::sldnfa::integers::Settled;
use crate::sldnfa::limits::{Budget, STEPS};
use crate::sldnfa::program::goal::{Denial, Literal};
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::program::term::{Expr, Variable};
use crate::sldnfa::solution::convert::from_repair;
use crate::sldnfa::solution::region::Region;
use crate::{Control, Repair};

/// A value for an invented one. A symbol need not be known to the program.
pub type Witness = Constant<'static>;

/// Values for a repair's variables that meet its side conditions. `given` fixes some of them, by
/// index; the others get new names that `taken` does not refuse, or the first value that fits.
/// The error says which condition the given values break.
pub fn witnesses(
    program: &Program,
    repair: &Repair,
    given: &[Option<Witness>],
    taken: &dyn Fn(&str) -> bool,
) -> Result<Vec<Witness>, String> {
    if repair.variables.is_empty() {
        return Ok(vec![]);
    }
    let (rules, control) = (Rules::new(program), Control::default());
    let budget = Budget::new(&control, STEPS);
    let region = Region { atoms: vec![], ..from_repair(repair, &rules) };
    let mut values: Vec<Option<Expr>> = (0..repair.variables.len())
        .map(|at| given.get(at)?.as_ref().map(|value| to_expr(value, program)))
        .collect();
    let can_hold = |constraints: &[Denial], values: &[Option<Expr>]| {
        solved(&region, constraints, values, &rules, &budget).is_some()
    };
    if !can_hold(&region.constraints, &values) {
        let broken = region.constraints.chunks(1).position(|one| !can_hold(one, &values));
        return Err(match broken {
            Some(at) => {
                let text =
                    repair.conditions[at].text(program, &repair.variables, Notation::Unicode);
                format!("the values must satisfy {text}")
            }
            None => "these values leave none for the other variables".to_owned(),
        });
    }
    for (at, name) in repair.variables.iter().enumerate() {
        if values[at].is_some() {
            continue;
        }
        let unused = |name: &str| {
            !taken(name)
                && program.values.find_symbol(name).is_none()
                && !values.contains(&Some(Expr::Foreign(name.into())))
        };
        let state = solved(&region, &region.constraints, &values, &rules, &budget);
        let candidates = [
            new_symbol(name, unused),
            state.and_then(|state| value_in(&state, region.variables[at])),
            Some(Expr::Symbol(Symbol::NULL)),
        ];
        let fits = candidates.into_iter().flatten().any(|candidate| {
            values[at] = Some(candidate);
            can_hold(&region.constraints, &values)
        });
        if !fits {
            return Err(format!("no value was found for {name}; give one"));
        }
    }
    debug_assert!(values.iter().all(Option::is_some), "each variable has had its turn");
    let constant = |(value, name): (&Option<Expr>, &String)| match value {
        Some(Expr::Number(number)) => Ok(Constant::Number(*number)),
        Some(Expr::Symbol(symbol)) => {
            Ok(Constant::Symbol(program.values.name(*symbol).to_owned().into()))
        }
        Some(Expr::Foreign(text)) => Ok(Constant::Symbol(text.to_string().into())),
        _ => Err(format!("{name} must be a compound term")),
    };
    values.iter().zip(&repair.variables).map(constant).collect()
}

/// A solution state in which the region's variables have these values and meet these constraints.
fn solved<'a>(
    region: &Region,
    constraints: &[Denial],
    values: &[Option<Expr>],
    rules: &'a Rules<'a>,
    budget: &'a Budget<'a>,
) -> Option<Search<'a>> {
    let mut search =
        Region { constraints: constraints.to_vec(), ..region.clone() }.enter(rules, budget);
    for (&variable, value) in region.variables.iter().zip(values) {
        if let Some(value) = value {
            search.push(Literal::equal(Expr::Variable(variable), value.clone()));
        }
    }
    search.next().ok()??;
    Some(search)
}

/// The variable's binding, or else its value in a model of the integer constraints.
fn value_in(state: &Search<'_>, variable: Variable) -> Option<Expr> {
    let value = state.store.bindings.unifier().resolve(&Expr::Variable(variable));
    match (value.as_variable(), state.settle_integers()) {
        (Some(variable), Ok(Settled::Satisfiable(solution))) => {
            solution.values.get(&variable).cloned()
        }
        _ => Some(value),
    }
}

/// `new_x` for the variable `X`, or else `new_x_2` and so on.
fn new_symbol(variable: &str, unused: impl Fn(&str) -> bool) -> Option<Expr> {
    let stem = format!("new_{}", variable.to_lowercase());
    let mut names =
        std::iter::once(stem.clone()).chain((2..).map(|count| format!("{stem}_{count}")));
    names.find(|name| unused(name)).map(|name| Expr::Foreign(name.into()))
}

fn to_expr(value: &Witness, program: &Program) -> Expr {
    match value {
        Constant::Number(number) => Expr::Number(*number),
        Constant::Symbol(name) => program
            .values
            .find_symbol(name)
            .map_or_else(|| Expr::Foreign(name.as_ref().into()), Expr::Symbol),
    }
}
