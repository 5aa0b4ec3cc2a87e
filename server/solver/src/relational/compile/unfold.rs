//! Rewrites clauses until stored or tabled atoms bind all their variables, so that any other view
//! is only asked about one row at a time and may rely on its caller for bindings.

use std::cmp::Reverse;

use alp_theory::{Shape, Values};

use super::clause::{Clause, ClauseId, Expr, Literal, RelationId, are_distinct_variables};
use super::schema::{Denial, Kind, Schema};

/// The literals and variables that unfolding one clause may write. Past that, the views it needs are
/// tabled. After some such failures the budget is small, or a long chain of views would spend it on each.
const BUDGET: usize = 40_000;
const FAILURES: usize = 16;
const SMALL_BUDGET: usize = 200;
/// A larger term is not copied to every use of the variable that it equals.
const TERM_SIZE: usize = 200;

pub(crate) fn unfold(schema: &mut Schema, values: &Values) {
    let mut failures = 0;
    for denial in std::mem::take(&mut schema.denials) {
        for clause in cases(schema, values, denial.clause, 0, &mut failures) {
            schema.denials.push(Denial { clause, names: denial.names.clone(), ..denial });
        }
    }
    // Callers come first, because they decide whether a view is tabled.
    let mut views: Vec<RelationId> = (0..schema.relations.len()).collect();
    views.retain(|&view| schema.relations[view].aggregation.is_none());
    views.sort_by_key(|&view| Reverse(schema.relations[view].stratum));
    for view in views {
        let given = schema.given_columns(view);
        let rules = schema.relations[view].rules.clone();
        schema.relations[view].rules = rules
            .into_iter()
            .flat_map(|rule| cases(schema, values, rule, given, &mut failures))
            .collect();
    }
}

/// Clauses that together say the same as this one.
fn cases(
    schema: &mut Schema,
    values: &Values,
    clause: ClauseId,
    head_given: usize,
    failures: &mut usize,
) -> Vec<ClauseId> {
    let budget = if *failures < FAILURES { BUDGET } else { SMALL_BUDGET };
    let original = schema.clauses[clause].clone();
    let cases = expand(schema, values, original.clone(), head_given, budget).unwrap_or_else(|| {
        *failures += 1;
        let clause = without_equations(original, values);
        while let Some(view) =
            clause.as_ref().and_then(|c| c.body[generator(schema, c, head_given)?].relation())
        {
            schema.relations[view].kind = Kind::Tabled;
        }
        clause.into_iter().collect()
    });
    cases.into_iter().map(|case| schema.add_clause(case)).collect()
}

fn expand(
    schema: &Schema,
    values: &Values,
    clause: Clause,
    head_given: usize,
    mut budget: usize,
) -> Option<Vec<Clause>> {
    let (mut pending, mut done) = (vec![clause], vec![]);
    while let Some(clause) = pending.pop() {
        let Some(clause) = without_equations(clause, values) else { continue };
        let Some(at) =
            generator(schema, &clause, head_given).or_else(|| comparison(schema, &clause))
        else {
            done.push(clause);
            continue;
        };
        let cases = replace(schema, &clause, at)?;
        budget = budget
            .checked_sub(cases.iter().map(|case| 1 + case.body.len() + case.variables()).sum())?;
        pending.extend(cases.into_iter().rev());
    }
    Some(done)
}

/// A call to a tested view that has to supply a value.
fn generator(schema: &Schema, clause: &Clause, head_given: usize) -> Option<usize> {
    let mut bound = vec![false; clause.variables()];
    let calls = || clause.atoms().filter(|(_, _, literal)| literal.positive);
    let is_tested = |relation: RelationId| schema.relations[relation].kind == Kind::Tested;
    let sources = calls().filter(|call| !is_tested(call.1)).flat_map(|call| &call.2.arguments);
    for expr in sources.chain(&clause.head[..head_given]) {
        expr.bind_variables(&mut bound);
    }
    let computed = |bound: &[bool]| {
        clause.body.iter().filter(|literal| literal.positive && literal.is_equation()).find_map(
            |literal| {
                let target =
                    literal.arguments.iter().find_map(Expr::variable).filter(|&v| !bound[v])?;
                let mut sides = literal.arguments.iter();
                sides.any(|side| side.all_variables(&|variable| bound[variable])).then_some(target)
            },
        )
    };
    let aggregated = |bound: &[bool]| {
        calls().filter(|call| schema.aggregation(call.2).is_some()).find_map(|(_, _, literal)| {
            let (result, group) = literal.arguments.split_last()?;
            let has_group =
                group.iter().all(|expr| expr.all_variables(&|variable| bound[variable]));
            result.variable().filter(|&variable| has_group && !bound[variable])
        })
    };
    while let Some(variable) = computed(&bound).or_else(|| aggregated(&bound)) {
        bound[variable] = true;
    }
    let needed = |literal: &Literal| !literal.all_variables(&|variable| bound[variable]);
    calls()
        .find(|&(_, relation, literal)| {
            is_tested(relation) && schema.aggregation(literal).is_none() && needed(literal)
        })
        .map(|call| call.0)
}

/// The one view of a clause, if it only compares its arguments. Behind it may hide a key on
/// several columns.
fn comparison(schema: &Schema, clause: &Clause) -> Option<usize> {
    let mut views = clause.atoms().filter(|atom| schema.relations[atom.1].kind != Kind::Stored);
    let (at, view, literal) = views.next().filter(|_| views.next().is_none())?;
    let compares = |rule: &Clause| {
        rule.body.iter().all(|test| {
            test.is_equation()
                && !test.has_arithmetic()
                && test.all_variables(&|variable| rule.head.contains(&Expr::Variable(variable)))
        })
    };
    let general = |rule: &Clause| are_distinct_variables(&rule.head);
    let negatable = schema.relations[view].rules.len() == 1 && schema.rules(view).all(general);
    (schema.rules(view).all(compares) && (literal.positive || negatable)).then_some(at)
}

/// One clause for each way in which the call can hold.
fn replace(schema: &Schema, clause: &Clause, at: usize) -> Option<Vec<Clause>> {
    let call = &clause.body[at];
    let with = |literals: Vec<Literal>, names: &[String]| Clause {
        head: clause.head.clone(),
        body: [&clause.body[..at], &literals, &clause.body[at + 1..]].concat(),
        names: [&clause.names, names].concat(),
        location: clause.location,
    };
    let mut cases = vec![];
    for rule in schema.rules(call.relation()?) {
        let rule = rule.map(&|variable| Expr::Variable(clause.variables() + variable));
        let pairs = rule.head.iter().zip(&call.arguments);
        let given: Vec<Literal> = pairs.map(|(left, right)| equation(left, right)).collect();
        if call.positive {
            cases.push(with([given, rule.body].concat(), &rule.names));
        } else {
            for test in rule.body {
                let failed = Literal { positive: !test.positive, ..test };
                cases.push(with([&given[..], &[failed]].concat(), &rule.names));
            }
        }
    }
    Some(cases)
}

fn equation(left: &Expr, right: &Expr) -> Literal {
    let goal = super::clause::Goal::Compare(alp_syntax::ast::Comparison::Equal);
    Literal { goal, ..Literal::atom(0, vec![left.clone(), right.clone()]) }
}

/// Solves the equations between terms by substitution. `None` if they cannot hold.
fn without_equations(mut clause: Clause, values: &Values) -> Option<Clause> {
    let solvable = |literal: &Literal| {
        literal.positive
            && literal.is_equation()
            && !literal.has_arithmetic()
            && literal.arguments.iter().all(|side| side.size() <= TERM_SIZE)
    };
    while let Some(at) = clause.body.iter().position(solvable) {
        let sides = clause.body.remove(at).arguments;
        match (&sides[0], &sides[1]) {
            (left, right) if left == right => {}
            (&Expr::Variable(variable), term) | (term, &Expr::Variable(variable)) => {
                if term.mentions(variable) {
                    return None;
                }
                clause = clause.map(&|other| {
                    if other == variable { term.clone() } else { Expr::Variable(other) }
                });
            }
            (left, right) => {
                let ((name, left), (other, right)) =
                    (opened(left, values)?, opened(right, values)?);
                if name != other || left.len() != right.len() {
                    return None;
                }
                clause
                    .body
                    .extend(left.iter().zip(&right).map(|(left, right)| equation(left, right)));
            }
        }
    }
    Some(clause)
}

fn opened(expr: &Expr, values: &Values) -> Option<(alp_theory::Symbol, Vec<Expr>)> {
    match expr {
        Expr::Compound(name, arguments) => Some((*name, arguments.clone())),
        Expr::Value(value) => match values.shape(*value) {
            Shape::Compound(name, arguments) => {
                Some((name, arguments.iter().copied().map(Expr::Value).collect()))
            }
            _ => None,
        },
        _ => None,
    }
}
