//! Recognises keys and functional dependencies by the shape of their denials.

use alp_syntax::ast::Comparison;
use alp_theory::{ConstraintId, Location, Shape, Symbol};

use crate::relational::compile::clause::{Clause, ClauseId, Expr, Goal, Literal, RelationId};
use crate::relational::compile::schema::{Denial, Kind, Schema};
use crate::relational::evaluate::database::Database;

/// Rows that pass the filter and agree on `columns` must agree on the dependent columns.
pub(crate) struct Key {
    /// The clause of its first denial.
    pub denial: ClauseId,
    pub relation: RelationId,
    pub columns: Vec<usize>,
    /// Its head matches a row, and the variable of a column has that column's number.
    pub filter: Option<Clause>,
    /// The results of the filter's functions on which the rows must agree too, as in a key that ignores case.
    pub computed: Vec<Expr>,
    pub dependents: Vec<Dependent>,
}

pub(crate) struct Dependent {
    pub column: usize,
    pub constraint: ConstraintId,
    /// The user's variables in the key, with their columns.
    pub names: Vec<(String, usize)>,
}

/// The keys among some denials, those on the same columns as one, and the other denials.
pub(crate) fn separate_keys(
    database: &Database<'_>,
    denials: &[usize],
    may_grow: impl Fn(RelationId) -> bool,
) -> (Vec<Key>, Vec<usize>) {
    let schema = &database.schema;
    let is_ordered = |relation: RelationId, column: usize| {
        let (table, values) = (&database.tables[relation], &database.values);
        let cell = |row: u32| values.shape(table.row(row)[column]);
        let comparable = |row: u32| match (cell(0), cell(row)) {
            (Shape::Symbol(_), Shape::Symbol(symbol)) => symbol != Symbol::NULL,
            (first, other) => values.order(first, other).is_some(),
        };
        !(schema.relations[relation].can_gain && may_grow(relation))
            && (0..table.len()).all(comparable)
    };
    let (mut keys, mut others) = (Vec::<Key>::new(), vec![]);
    for &denial in denials {
        let Some(key) = Key::recognise(schema, &schema.denials[denial], &is_ordered) else {
            others.push(denial);
            continue;
        };
        let same = |k: &&mut Key| {
            (k.relation, &k.columns, &k.filter, &k.computed)
                == (key.relation, &key.columns, &key.filter, &key.computed)
        };
        match keys.iter_mut().find(same) {
            Some(known) => known.dependents.extend(key.dependents),
            None => keys.push(key),
        }
    }
    (keys, others)
}

impl Key {
    /// Whether the filter may look at a column.
    pub(super) fn filters_on(&self, column: usize) -> bool {
        self.filter.as_ref().is_some_and(|filter| {
            let others = filter
                .head
                .iter()
                .enumerate()
                .filter(|&(at, _)| at != column)
                .map(|(_, expr)| expr);
            let mut terms = others.chain(filter.body.iter().flat_map(|literal| &literal.arguments));
            filter.head[column] != Expr::Variable(column) || terms.any(|expr| expr.mentions(column))
        })
    }

    /// Two atoms of one relation that differ in one column, under conditions that treat them alike.
    /// In a column whose values are all in order, `A < B` says that they differ as well as `A \= B` does.
    fn recognise(
        schema: &Schema,
        denial: &Denial,
        is_ordered: &dyn Fn(RelationId, usize) -> bool,
    ) -> Option<Key> {
        let clause = &schema.clauses[denial.clause];
        let stored = || {
            clause
                .atoms()
                .filter(|&(_, id, l)| l.positive && schema.relations[id].kind == Kind::Stored)
        };
        let mut pairs = stored()
            .flat_map(|a| stored().filter(move |b| a.0 < b.0 && a.1 == b.1).map(move |b| (a, b)));
        let ((left_at, relation, left), (right_at, _, right)) = pairs.next()?;
        let (left, right) = (&left.arguments, &right.arguments);
        let (columns, free): (Vec<usize>, Vec<usize>) =
            (0..left.len()).partition(|&at| left[at] == right[at]);
        let mut mirror = mirror(left, right, &free, clause.variables())?;
        let mut in_row = vec![false; clause.variables()];
        left.iter().for_each(|expr| expr.bind_variables(&mut in_row));
        let shared = mirror_functions(clause, &mut in_row, &mut mirror)?;
        let rest =
            clause.body.iter().enumerate().filter(|&(at, _)| at != left_at && at != right_at);
        let mut rest: Vec<&Literal> = rest.map(|(_, literal)| literal).collect();
        let (at, column) = rest.iter().enumerate().find_map(|(at, literal)| {
            let differs = |&&c: &&usize| {
                [&left[c], &right[c]].iter().all(|side| literal.arguments.contains(side))
            };
            let &column = free.iter().find(differs)?;
            let unequal = match (literal.positive, literal.goal) {
                (true, Goal::Compare(Comparison::Less | Comparison::Greater)) => {
                    is_ordered(relation, column)
                }
                (positive, _) => !positive && literal.is_equation(),
            };
            unequal.then_some((at, column))
        })?;
        rest.remove(at);
        let column_of =
            |variable: usize| left.iter().position(|expr| *expr == Expr::Variable(variable));
        let is_nested =
            |variable| column_of(variable).is_none() && left.iter().any(|it| it.mentions(variable));
        let rename =
            |variable| Expr::Variable(column_of(variable).unwrap_or(left.len() + variable));
        let filter =
            filter(schema, left, &rest, &mirror, |it| in_row[it] && !is_nested(it))?.map(&rename);
        let names = denial.names.iter().zip(&clause.head).filter_map(|(name, expr)| {
            Some((name.clone(), *columns.iter().find(|&&column| left[column] == *expr)?))
        });
        let dependents =
            vec![Dependent { column, constraint: denial.constraint, names: names.collect() }];
        let plain = filter.body.is_empty()
            && filter.head == crate::relational::compile::clause::variables(left.len());
        Some(Key {
            denial: denial.clause,
            relation,
            columns,
            filter: (!plain).then_some(filter),
            computed: shared.into_iter().map(rename).collect(),
            dependents,
        })
    }
}

/// For each variable, its counterpart in the other atom, or else itself. `None` unless the atoms
/// have variables of their own in the columns where they differ.
fn mirror(left: &[Expr], right: &[Expr], free: &[usize], variables: usize) -> Option<Vec<usize>> {
    let uses = |variable| left.iter().chain(right).filter(|expr| expr.mentions(variable)).count();
    let mut mirror: Vec<usize> = (0..variables).collect();
    for &column in free {
        let (ours, theirs) = (left[column].variable()?, right[column].variable()?);
        if uses(ours) != 1 || uses(theirs) != 1 {
            return None;
        }
        mirror.swap(ours, theirs);
    }
    Some(mirror)
}

/// Extends the mirror to the results of the functions of one row, which join that row's variables.
/// Gives those that are also the results for the other row. `None` if a call has no counterpart.
fn mirror_functions(
    clause: &Clause,
    in_row: &mut [bool],
    mirror: &mut [usize],
) -> Option<Vec<usize>> {
    let mut known = in_row.to_vec();
    let mut shared = vec![];
    for call in clause.functions_of(in_row) {
        let (inputs, result) = call.as_function()?;
        let Some(ours) = result.variable().filter(|&it| !std::mem::replace(&mut known[it], true))
        else {
            continue;
        };
        let inputs: Vec<Expr> =
            inputs.iter().map(|it| it.map(&|v| Expr::Variable(mirror[v]))).collect();
        // Of two calls on the same arguments, each has a counterpart of its own.
        let is_free =
            |theirs: &usize| *theirs == ours || mirror[*theirs] == *theirs && !known[*theirs];
        let twins =
            clause.body.iter().filter(|it| it.goal == call.goal).filter_map(Literal::as_function);
        let results = twins.filter(|twin| twin.0 == inputs).filter_map(|twin| twin.1.variable());
        let theirs = results.filter(is_free).min_by_key(|&theirs| theirs != ours)?;
        if mirror[ours] != ours {
            return None;
        }
        mirror.swap(ours, theirs);
        shared.extend((ours == theirs).then_some(ours));
    }
    Some(shared)
}

/// The condition on one row, if the literals put the same one on both and no change affects it.
fn filter(
    schema: &Schema,
    row: &[Expr],
    literals: &[&Literal],
    mirror: &[usize],
    is_own: impl Fn(usize) -> bool,
) -> Option<Clause> {
    let in_row = |literal: &Literal| literal.all_variables(&is_own);
    let symmetric = literals.iter().all(|literal| {
        let mirrored = literal.map(&|variable| Expr::Variable(mirror[variable]));
        !schema.can_change(literal)
            && !literal.may_fault()
            && (in_row(literal) || in_row(&mirrored))
            && literals.contains(&&mirrored)
    });
    let body =
        literals.iter().filter(|literal| in_row(literal)).map(|&literal| literal.clone()).collect();
    let names = vec![String::new(); row.len() + mirror.len()];
    symmetric.then(|| Clause { head: row.to_vec(), body, names, location: Location::default() })
}
