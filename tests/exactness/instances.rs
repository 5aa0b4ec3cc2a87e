//! The ground instances of the solver's answers. Side conditions are evaluated here, and not by
//! the solver.

use std::cmp::Ordering;

use alp_solver::{Condition, Repair};
use alp_syntax::Parse;
use alp_syntax::ast::{Comparison, Operator};
use alp_theory::{Builder, File, FileId, Program, Severity, Term, Test};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Ground {
    Integer(i128),
    /// A symbol has no arguments.
    Named(String, Vec<Ground>),
}

pub(crate) struct Instance {
    pub(crate) retract: Vec<Ground>,
    pub(crate) insert: Vec<Ground>,
    pub(crate) assume: Vec<Ground>,
    pub(crate) bindings: Vec<Ground>,
}

/// The values that a variable may take, given those of the variables before it.
pub(crate) type Domain<'a> = &'a dyn Fn(&[Ground]) -> Vec<Ground>;

/// The program that a text states, or its first error.
pub(crate) fn program(text: &str) -> Result<Program, String> {
    let parse = Parse::new(text);
    if let Some(error) = parse.errors().first() {
        return Err(format!("{} at `{}`", error.message, &text[error.span.range()]));
    }
    let files = [File { id: FileId(0), parse: &parse }];
    let mut builder = Builder::new(&files);
    builder.add_facts();
    let program = builder.finish();
    match program.diagnostics.iter().find(|each| each.severity == Severity::Error) {
        Some(error) => Err(error.message.clone()),
        None => Ok(program),
    }
}

pub(crate) fn instances(
    program: &Program,
    repair: &Repair,
    bindings: &[Term],
    domain: Domain<'_>,
) -> Vec<Instance> {
    let retracted = repair.retract.iter().map(|&fact| program.retracted_atom(fact));
    let retracted: Vec<Term> = retracted.chain(repair.retract_atoms.iter().cloned()).collect();
    let instance = |values: Vec<Ground>| {
        let all = |terms: &[Term]| -> Option<Vec<Ground>> {
            terms.iter().map(|term| ground(program, term, &values)).collect()
        };
        Some(Instance {
            retract: all(&retracted)?,
            insert: all(&repair.insert)?,
            assume: all(&repair.assume)?,
            bindings: all(bindings)?,
        })
    };
    let mut assignments = extensions(vec![], repair.variables.len(), domain);
    assignments.retain(|values| {
        repair.conditions.iter().all(|condition| meets(program, condition, values, domain))
    });
    assignments.into_iter().filter_map(instance).collect()
}

fn extensions(start: Vec<Ground>, length: usize, domain: Domain<'_>) -> Vec<Vec<Ground>> {
    if start.len() >= length {
        return vec![start];
    }
    let longer = domain(&start).into_iter().map(|value| [&start[..], &[value]].concat());
    longer.flat_map(|start| extensions(start, length, domain)).collect()
}

fn meets(program: &Program, condition: &Condition, values: &[Ground], domain: Domain<'_>) -> bool {
    let mut length = 0;
    for term in condition.0.iter().flat_map(|(_, test)| test.terms()) {
        term.each_variable(&mut |variable| length = length.max(variable.index() + 1));
    }
    extensions(values.to_vec(), length, domain).iter().all(|values| {
        condition.0.iter().any(|(positive, test)| passes(program, test, values) == *positive)
    })
}

fn passes(program: &Program, test: &Test, values: &[Ground]) -> bool {
    let terms: Option<Vec<Ground>> =
        test.terms().into_iter().map(|term| ground(program, term, values)).collect();
    match (test, terms.as_deref()) {
        (Test::Compare(Comparison::Equal, ..), Some([left, right])) => left == right,
        (Test::Compare(comparison, ..), Some([left, right])) => {
            order(left, right).is_some_and(|order| match comparison {
                Comparison::Less => order.is_lt(),
                Comparison::AtMost => order.is_le(),
                Comparison::Greater => order.is_gt(),
                Comparison::AtLeast => order.is_ge(),
                Comparison::Equal | Comparison::Different => unreachable!("not an order"),
            })
        }
        (Test::InRange(..), Some([value @ Ground::Integer(_), low, high])) => {
            (low..=high).contains(&value)
        }
        (Test::InList(..), Some([value, list @ ..])) => list.contains(value),
        _ => false,
    }
}

fn order(left: &Ground, right: &Ground) -> Option<Ordering> {
    let is_symbol = |value: &Ground| matches!(value, Ground::Named(name, arguments) if name != "null" && arguments.is_empty());
    let numbers = matches!((left, right), (Ground::Integer(_), Ground::Integer(_)));
    (numbers || is_symbol(left) && is_symbol(right)).then(|| left.cmp(right))
}

/// `None` for arithmetic that has no value.
fn ground(program: &Program, term: &Term, values: &[Ground]) -> Option<Ground> {
    let children = term.children().iter().map(|child| ground(program, child, values));
    let children: Vec<Ground> = children.collect::<Option<_>>()?;
    match term {
        Term::Variable(variable) => Some(values[variable.index()].clone()),
        Term::Number(number) => Some(Ground::Integer(number.as_integer().expect("an integer"))),
        Term::Symbol(name) | Term::Compound(name, _) => {
            Some(Ground::Named(program.values.name(*name).to_owned(), children))
        }
        Term::Arithmetic(operator, _) => {
            let (Ground::Integer(left), Ground::Integer(right)) = (&children[0], children.last()?)
            else {
                return None;
            };
            let quotient = || (left * right.signum()).checked_div_euclid(right.abs());
            Some(Ground::Integer(match operator {
                Operator::Add => left + right,
                Operator::Subtract => left - right,
                Operator::Multiply => left * right,
                Operator::Divide => quotient()?,
                Operator::Modulo => left - right * quotient()?,
                Operator::Negate => -left,
                Operator::Abs => left.abs(),
            }))
        }
    }
}

impl std::fmt::Display for Ground {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Ground::Integer(integer) => write!(out, "{integer}"),
            Ground::Named(name, arguments) if arguments.is_empty() => out.write_str(name),
            Ground::Named(name, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(Ground::to_string).collect();
                write!(out, "{name}({})", arguments.join(", "))
            }
        }
    }
}
