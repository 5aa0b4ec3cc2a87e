//! Keys and functional dependencies: recognising their denials, and finding the classes of rows
//! that break them in linear time.

use std::rc::Rc;

use alp_syntax::ast::Comparison;
use alp_theory::{ConstraintId, Shape, Symbol, Value};
use rustc_hash::FxHashMap;

use super::clause::{Clause, ClauseId, Expr, Goal, Literal, RelationId};
use super::database::{Database, Mode, Outcome};
use super::plan::{Entry, Plan};
use super::schema::{Denial, Kind, Schema};
use super::table::{IndexId, Table};

const FILTERED: u32 = u32::MAX;

/// Rows that pass the filter and agree on `columns` must agree on the dependent columns.
pub(super) struct Key {
    /// The clause of its first denial.
    pub denial: ClauseId,
    pub relation: RelationId,
    pub columns: Vec<usize>,
    /// Its head matches a row, and the variable of a column has that column's number.
    pub filter: Option<Clause>,
    pub dependents: Vec<Dependent>,
}

pub(super) struct Dependent {
    pub column: usize,
    pub constraint: ConstraintId,
    /// The user's variables in the key, with their columns.
    pub names: Vec<(String, usize)>,
}

/// The rows of one key by their classes.
pub(super) struct Classes {
    pub key: Key,
    /// The rows of each class that has a disagreement, in order.
    pub broken: Vec<Vec<u32>>,
    /// By row, the first row of its class.
    leaders: Vec<u32>,
    /// By leader, its place in `broken`.
    places: FxHashMap<u32, usize>,
    index: IndexId,
    filter: Option<Rc<Plan>>,
    compared: Vec<usize>,
}

/// The keys among some denials, those on the same columns as one, and the other denials.
pub(super) fn separate_keys(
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
            (k.relation, &k.columns, &k.filter) == (key.relation, &key.columns, &key.filter)
        };
        match keys.iter_mut().find(same) {
            Some(known) => known.dependents.extend(key.dependents),
            None => keys.push(key),
        }
    }
    (keys, others)
}

impl Key {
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
        let mut mirror: Vec<usize> = (0..clause.variables()).collect();
        for &column in &free {
            let (ours, theirs) = (left[column].variable()?, right[column].variable()?);
            let uses =
                |variable| left.iter().chain(right).filter(|expr| expr.mentions(variable)).count();
            (uses(ours) == 1 && uses(theirs) == 1).then(|| mirror.swap(ours, theirs))?;
        }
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
        let filter = filter(schema, left, &rest, &mirror)?;
        let names = denial.names.iter().zip(&clause.head).filter_map(|(name, expr)| {
            Some((name.clone(), *columns.iter().find(|&&column| left[column] == *expr)?))
        });
        let dependents =
            vec![Dependent { column, constraint: denial.constraint, names: names.collect() }];
        let plain = filter.body.is_empty() && filter.head == super::clause::variables(left.len());
        Some(Key {
            denial: denial.clause,
            relation,
            columns,
            filter: (!plain).then_some(filter),
            dependents,
        })
    }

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

    /// One dependent column for each constraint that these rows break.
    pub(super) fn broken_by(&self, rows: &[u32], database: &Database<'_>) -> Vec<&Dependent> {
        let table = &database.tables[self.relation];
        let mut broken: Vec<&Dependent> = vec![];
        for dependent in &self.dependents {
            let cell = |&row: &u32| table.row(row)[dependent.column];
            if broken.iter().all(|known| known.constraint != dependent.constraint)
                && rows.iter().any(|row| cell(row) != cell(&rows[0]))
            {
                broken.push(dependent);
            }
        }
        broken
    }
}

/// The condition on one row, if the literals put the same one on both and no change affects it.
fn filter(
    schema: &Schema,
    row: &[Expr],
    literals: &[&Literal],
    mirror: &[usize],
) -> Option<Clause> {
    let column = |variable: usize| row.iter().position(|expr| *expr == Expr::Variable(variable));
    let in_row = |literal: &Literal| literal.all_variables(&|variable| column(variable).is_some());
    let symmetric = literals.iter().all(|literal| {
        let mirrored = literal.map(&|variable| Expr::Variable(mirror[variable]));
        !schema.can_change(literal)
            && !literal.has_arithmetic()
            && (in_row(literal) || in_row(&mirrored))
            && literals.contains(&&mirrored)
    });
    let body =
        literals.iter().filter(|literal| in_row(literal)).map(|&literal| literal.clone()).collect();
    let clause =
        Clause { head: row.to_vec(), body, names: vec![String::new(); row.len() + mirror.len()] };
    symmetric.then(|| {
        clause.map(&|variable| Expr::Variable(column(variable).unwrap_or(row.len() + variable)))
    })
}

impl Classes {
    pub(super) fn new(key: Key, database: &mut Database<'_>) -> Outcome<Classes> {
        let index =
            database.tables[key.relation].index_on(key.columns.iter().copied(), &database.values);
        let filter = key
            .filter
            .clone()
            .map(|filter| Rc::new(Plan::new(database, filter, Entry::Head, Mode::Possible)));
        let mut compared: Vec<usize> =
            key.dependents.iter().map(|dependent| dependent.column).collect();
        compared.sort_unstable();
        compared.dedup();
        let rows = database.tables[key.relation].len();
        let leaders = Vec::with_capacity(rows as usize);
        let mut classes = Classes {
            key,
            broken: vec![],
            leaders,
            places: FxHashMap::default(),
            index,
            filter,
            compared,
        };
        let mut disagrees = vec![false; rows as usize];
        for row in 0..rows {
            if let Some(leader) = classes.classify(row, database)? {
                disagrees[leader as usize] |= !classes.agree(leader, row, database);
            }
        }
        let mut places = vec![0u32; rows as usize];
        for (row, &leader) in (0..).zip(&classes.leaders) {
            if leader == row && disagrees[row as usize] {
                places[row as usize] = classes.broken.len() as u32;
                classes.places.insert(row, classes.broken.len());
                classes.broken.push(vec![row]);
            } else if leader != FILTERED && disagrees[leader as usize] {
                classes.broken[places[leader as usize] as usize].push(row);
            }
        }
        Ok(classes)
    }

    /// Takes in the next row of the table, and returns the rows that it brings into a conflict.
    pub(super) fn add(&mut self, row: u32, database: &mut Database<'_>) -> Outcome<Vec<u32>> {
        let Some(leader) = self.classify(row, database)? else { return Ok(vec![]) };
        if let Some(&place) = self.places.get(&leader) {
            self.broken[place].push(row);
            return Ok(vec![row]);
        } else if self.agree(leader, row, database) {
            return Ok(vec![]);
        }
        let table = &database.tables[self.key.relation];
        let chain = std::iter::successors(Some(row), |&row| table.earlier(self.index, row));
        let mut rows: Vec<u32> =
            chain.filter(|&row| self.leaders[row as usize] == leader).collect();
        rows.reverse();
        self.places.insert(leader, self.broken.len());
        self.broken.push(rows.clone());
        Ok(rows)
    }

    pub(super) fn leave_out_next_row(&mut self) {
        self.leaders.push(FILTERED);
    }

    /// The rows of a class, each after the number of its block: the rows that it agrees with.
    /// Blocks are numbered by their first rows, so that the order of values plays no part.
    pub(super) fn blocks(&self, rows: &[u32], table: &Table<'_>) -> Vec<(u32, u32)> {
        let values = |row: u32| self.dependent_values(table.row(row));
        let mut members: Vec<(u32, u32)> = rows.iter().map(|&row| (row, row)).collect();
        members.sort_by(|left, right| values(left.1).cmp(values(right.1)));
        for block in members.chunk_by_mut(|left, right| values(left.1).eq(values(right.1))) {
            let first = block[0].1;
            block.iter_mut().for_each(|member| member.0 = first);
        }
        members.sort_unstable();
        for (number, block) in (0..).zip(members.chunk_by_mut(|left, right| left.0 == right.0)) {
            block.iter_mut().for_each(|member| member.0 = number);
        }
        members
    }

    fn dependent_values<'r>(&'r self, row: &'r [Value]) -> impl Iterator<Item = Value> + 'r {
        self.compared.iter().map(|&column| row[column])
    }

    /// The leader of the row's class, unless the row is alone in it so far.
    #[inline]
    fn classify(&mut self, row: u32, database: &mut Database<'_>) -> Outcome<Option<u32>> {
        database.step()?;
        if let Some(filter) = &self.filter
            && !database.has_instance(filter, &database.row(self.key.relation, row))?
        {
            self.leaders.push(FILTERED);
            return Ok(None);
        }
        let table = &database.tables[self.key.relation];
        let mut earlier = std::iter::successors(table.earlier(self.index, row), |&row| {
            table.earlier(self.index, row)
        });
        let fellow = earlier.find(|&other| {
            let (ours, theirs) = (table.row(row), table.row(other));
            self.key.columns.iter().all(|&at| ours[at] == theirs[at])
                && self.leaders[other as usize] != FILTERED
        });
        let leader = fellow.map(|fellow| self.leaders[fellow as usize]);
        self.leaders.push(leader.unwrap_or(row));
        Ok(leader)
    }

    fn agree(&self, left: u32, right: u32, database: &Database<'_>) -> bool {
        let table = &database.tables[self.key.relation];
        self.dependent_values(table.row(left)).eq(self.dependent_values(table.row(right)))
    }
}
