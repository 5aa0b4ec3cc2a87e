//! Values for the invented ones of a repair.

use alp_syntax::Constant;
use alp_theory::{Notation, Program, Symbol};

use super::convert::from_repair;
use super::goal::{Denial, Literal};
use super::integers::{self, Settled};
use super::limits::{Budget, STEPS};
use super::region::Region;
use super::rules::Rules;
use super::term::Expr;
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
    let model =
        |constraints: &[Denial], values: &[Option<Expr>], wanted: usize| -> Option<Option<Expr>> {
            let mut search = Region { constraints: constraints.to_vec(), ..region.clone() }
                .enter(&rules, &budget);
            for (&variable, value) in region.variables.iter().zip(values) {
                value.iter().for_each(|value| {
                    search.push(Literal::equal(Expr::Variable(variable), value.clone()))
                });
            }
            search.next().ok()??;
            let value =
                search.store.bindings.unifier().resolve(&Expr::Variable(region.variables[wanted]));
            match (value.as_variable(), integers::settle(search.rewriter())) {
                (Some(variable), Ok(Settled::Satisfiable(solution))) => {
                    Some(solution.values.get(&variable).cloned())
                }
                _ => Some(Some(value)),
            }
        };
    if model(&region.constraints, &values, 0).is_none() {
        let broken = region.constraints.chunks(1).position(|one| model(one, &values, 0).is_none());
        let text = broken
            .map(|at| repair.conditions[at].text(program, &repair.variables, Notation::Unicode));
        return Err(text
            .map_or("these values leave none for the other variables".to_owned(), |text| {
                format!("the values must satisfy {text}")
            }));
    }
    for (at, name) in repair.variables.iter().enumerate() {
        if values[at].is_some() {
            continue;
        }
        let stem = format!("new_{}", name.to_lowercase());
        let mut names =
            std::iter::once(stem.clone()).chain((2..).map(|count| format!("{stem}_{count}")));
        let unused = |name: &String| {
            !taken(name)
                && program.values.find_symbol(name).is_none()
                && !values.contains(&Some(Expr::Foreign(name.as_str().into())))
        };
        let fresh = names.find(unused).map(|name| Expr::Foreign(name.into()));
        let candidates = [
            fresh,
            model(&region.constraints, &values, at).flatten(),
            Some(Expr::Symbol(Symbol::NULL)),
        ];
        let fits = candidates.into_iter().flatten().any(|candidate| {
            values[at] = Some(candidate);
            model(&region.constraints, &values, at).is_some()
        });
        if !fits {
            return Err(format!("no value was found for {name}; give one"));
        }
    }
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

fn to_expr(value: &Witness, program: &Program) -> Expr {
    match value {
        Constant::Number(number) => Expr::Number(*number),
        Constant::Symbol(name) => program
            .values
            .find_symbol(name)
            .map_or_else(|| Expr::Foreign(name.as_ref().into()), Expr::Symbol),
    }
}
