//! The values that the constraints allow in a column, for a row that an aggregate demands.
//!
//! ```text
//! enrolled(S, _) -> student(S).       in every repair, an enrolled S is a student
//! #count(enrolled(S, C)) >= 3         so a new element is one of  enrolled(S, C), student(S)
//! ```
//!
//! If no student can be inserted, that makes the elements that could be added finitely many.

use alp_theory::{Shape, Symbol, Value};

use crate::relational::compile::clause::{
    Clause, Expr, Goal, Literal, RelationId, are_distinct_variables,
};
use crate::relational::compile::schema::{Kind, Schema};
use crate::relational::evaluate::database::Database;
use crate::relational::evaluate::join::WIDEST_DEMANDED_RANGE;

/// A column that may also be `null` doubles the cases.
const MOST_CASES: usize = 8;

/// Clauses that together have every instance of the rule that holds in a repair. Each has, for the
/// columns of the rule's insertable atoms, the literals that constraints demand of them, among those
/// that pass the test.
pub(super) fn with_ranges(
    schema: &Schema,
    rule: &Clause,
    given: usize,
    takes: impl Fn(&Literal) -> bool,
) -> Vec<Clause> {
    let mut cases = vec![rule.clone()];
    for (_, relation, atom) in rule.atoms().filter(|it| it.2.positive && schema.can_be_helped(it.2))
    {
        for (column, argument) in atom.arguments.iter().enumerate() {
            if argument.variable().is_none() || rule.head[..given].contains(argument) {
                continue;
            }
            let mut ranges = schema
                .denials
                .iter()
                .filter_map(|it| range(schema, &schema.clauses[it.clause], relation, column));
            let Some(found) = ranges
                .find(|it| takes(&it.literal) && (!it.allows_null || cases.len() < MOST_CASES))
            else {
                continue;
            };
            cases = cases.iter().flat_map(|case| found.added_to(case, argument)).collect();
        }
    }
    cases
}

/// A positive literal over variable 0, which stands for the column, and some variables of its own.
struct Range {
    literal: Literal,
    allows_null: bool,
}

impl Range {
    fn added_to(&self, clause: &Clause, column: &Expr) -> Vec<Clause> {
        let own = clause.variables();
        let mut literals = vec![
            self.literal.map(&|it| if it == 0 { column.clone() } else { Expr::Variable(own + it) }),
        ];
        if self.allows_null {
            let arguments = vec![column.clone(), Expr::Value(Symbol::NULL.into())];
            literals.push(Literal { goal: Goal::InList, arguments, ..self.literal.clone() });
        }
        let with = |literal| {
            let mut case = clause.clone();
            case.names.resize(own + self.literal.arguments.len() + 1, String::new());
            case.body.push(literal);
            case
        };
        literals.into_iter().map(with).collect()
    }
}

/// From a denial `:- relation(…, X, …), not L(X)`, perhaps with `X \= null`.
fn range(schema: &Schema, denial: &Clause, relation: RelationId, column: usize) -> Option<Range> {
    let (row, rest): (Vec<&Literal>, Vec<&Literal>) =
        denial.body.iter().partition(|it| it.positive);
    let [row] = row[..] else { return None };
    if row.relation() != Some(relation) || !are_distinct_variables(&row.arguments) {
        return None;
    }
    let (variable, null): (_, Value) = (&row.arguments[column], Symbol::NULL.into());
    let is_guard = |it: &&Literal| {
        it.is_equation()
            && it.arguments.contains(variable)
            && it.arguments.contains(&Expr::Value(null))
    };
    let (guards, rest): (Vec<&Literal>, Vec<&Literal>) = rest.into_iter().partition(is_guard);
    let [demanded] = rest[..] else { return None };
    let (subject, others) = demanded.arguments.split_first()?;
    if subject != variable || others.iter().any(|it| it.value().is_none()) {
        return None;
    }
    let literal = match demanded.goal {
        Goal::Atom(view) if let Some((stored, place)) = schema.relations[view].projection => {
            let columns =
                (0..schema.relations[stored].arity).map(|at| if at == place { 0 } else { at + 1 });
            Literal::atom(stored, columns.map(Expr::Variable).collect())
        }
        Goal::Atom(stored) if schema.relations[stored].kind != Kind::Stored => return None,
        Goal::Atom(_) | Goal::InList | Goal::InRange => demanded.map(&|_| Expr::Variable(0)),
        _ => return None,
    };
    Some(Range {
        literal: Literal { positive: true, location: demanded.location, ..literal },
        allows_null: !guards.is_empty(),
    })
}

/// Whether a range, if the literal is one, has few enough values to try each.
pub(super) fn is_narrow(database: &Database<'_>, literal: &Literal) -> bool {
    let end = |at: usize| match database.values.shape(literal.arguments[at].value()?) {
        Shape::Number(number) => number.as_integer(),
        _ => None,
    };
    literal.goal != Goal::InRange
        || end(1)
            .zip(end(2))
            .is_some_and(|(low, high)| high.saturating_sub(low) < WIDEST_DEMANDED_RANGE)
}
