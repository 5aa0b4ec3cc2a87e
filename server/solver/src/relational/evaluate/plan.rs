//! Chooses the order in which a clause's literals are joined, from the sizes of the tables.

use std::rc::Rc;

use alp_theory::{Builtin, Symbol, Value};

use super::computed::Recipe;
use super::database::{Database, Mode, TableId};
use crate::relational::compile::aggregates::Aggregation;
use crate::relational::compile::clause::{Clause, Expr, Goal, Literal};
use crate::relational::compile::schema::Kind;
use crate::relational::compile::table::{IndexId, Path};

/// With more rows than this for its plain key, an atom is worth an index on a function.
const FEW_ROWS: u64 = 8;

/// What is known when a join starts, and what it is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Entry {
    /// All instances.
    Free,
    /// The instances with a given head.
    Head,
    /// The instances in which a literal has given values in some columns.
    Through(usize, Columns),
    /// As much of the head as follows from given values in some columns of a literal.
    Rise(usize, Columns),
    /// The instances with given values in so many of the head's first columns.
    Group(usize),
    /// The ways to make those true, as far as the literals that no change can help say.
    Demand(usize),
}

/// A set of columns. Those past the 63rd are in it only when all are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Columns(u64);

pub(crate) struct Plan {
    pub clause: Clause,
    pub mode: Mode,
    /// By column, how to take in the given values.
    pub given: Vec<Option<Pattern>>,
    pub steps: Vec<Step>,
    /// The variables that have values at the end.
    pub bound: Vec<bool>,
    /// Every literal is evaluated, and the head has a value.
    pub complete: bool,
    pub faults: Faults,
}

/// What an arithmetic fault does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Faults {
    Raise,
    Fail,
    Pass,
}

pub(crate) struct Step {
    pub literal: usize,
    pub action: Action,
    /// How many steps it counts for, by the time that it takes.
    pub weight: u64,
    /// For a literal that may have a fault, the variables that have values before it.
    pub bound: Vec<bool>,
}

pub(crate) enum Action {
    Check,
    Scan {
        table: TableId,
        index: Option<(IndexId, Vec<Expr>)>,
        patterns: Vec<Pattern>,
    },
    /// Matches one side of an equation with the value of the other, which is at this index.
    Assign(Pattern, usize),
    /// Matches the first argument with each member of the range or list.
    Choose(Pattern),
    /// Matches the last argument with each value that an aggregate can have.
    Aggregate(Rc<Aggregation>, Pattern),
    /// Matches the arguments with each row of a built-in, which is given those that are flagged.
    Call(&'static Builtin, Vec<bool>, Vec<Pattern>),
}

pub(crate) enum Pattern {
    Bind(usize),
    Same(usize),
    Value(Value),
    Compound(Symbol, Vec<Pattern>),
}

impl Columns {
    pub(crate) const ALL: Columns = Columns(u64::MAX);

    pub(crate) fn of(known: impl Iterator<Item = bool> + Clone) -> Columns {
        if known.clone().all(|known| known) {
            return Columns::ALL;
        }
        Columns(known.take(63).zip(0..).map(|(known, at)| u64::from(known) << at).sum())
    }

    fn contains(self, column: usize) -> bool {
        self == Columns::ALL || column < 64 && self.0 >> column & 1 == 1
    }
}

impl Plan {
    pub(crate) fn new(
        database: &mut Database<'_>,
        clause: Clause,
        entry: Entry,
        mode: Mode,
    ) -> Plan {
        let mut bound = vec![false; clause.variables()];
        let (given, columns) = match entry {
            Entry::Free => (&[][..], Columns::ALL),
            Entry::Head => (&clause.head[..], Columns::ALL),
            Entry::Group(given) | Entry::Demand(given) => (&clause.head[..given], Columns::ALL),
            Entry::Through(at, columns) | Entry::Rise(at, columns) => {
                (&clause.body[at].arguments[..], columns)
            }
        };
        let given = given.iter().enumerate();
        let given = given
            .map(|(at, expr)| columns.contains(at).then(|| pattern(expr, &mut bound)))
            .collect();
        let todo = (0..clause.body.len()).filter(|&at| match entry {
            Entry::Rise(risen, _) => at != risen,
            Entry::Demand(_) => !database.schema.can_be_helped(&clause.body[at]),
            _ => true,
        });
        let todo = todo.collect();
        let faults = if matches!(entry, Entry::Rise(..) | Entry::Demand(_)) {
            Faults::Fail
        } else {
            Faults::Raise
        };
        let mut plan = Plan { clause, mode, given, steps: vec![], bound, complete: false, faults };
        plan.add_steps(database, todo, matches!(entry, Entry::Rise(..)));
        plan
    }

    /// What is left to check of an instance whose step has an arithmetic fault.
    pub(super) fn after_fault(&self, database: &mut Database<'_>, step: usize) -> Plan {
        let mut plan = Plan {
            clause: self.clause.clone(),
            given: vec![],
            steps: vec![],
            bound: self.steps[step].bound.clone(),
            faults: Faults::Pass,
            ..*self
        };
        plan.add_steps(
            database,
            self.steps[step + 1..].iter().map(|step| step.literal).collect(),
            false,
        );
        plan
    }

    pub(crate) fn has_value(&self, expr: &Expr) -> bool {
        expr.all_variables(&|variable| self.bound[variable])
    }

    fn add_steps(&mut self, database: &mut Database<'_>, mut todo: Vec<usize>, only_head: bool) {
        let known_head =
            |plan: &Plan| plan.clause.head.iter().filter(|e| plan.has_value(e)).count();
        let mut useful = (0, known_head(self), self.bound.clone());
        while !(only_head && useful.1 == self.clause.head.len())
            && let Some(next) = self.choose(database, &todo)
        {
            let step = self.step(database, todo.remove(next));
            self.steps.push(step);
            if only_head && known_head(self) > useful.1 {
                useful = (self.steps.len(), known_head(self), self.bound.clone());
            }
        }
        if only_head {
            self.steps.truncate(useful.0);
            self.bound = useful.2;
        }
        self.complete = todo.is_empty() && known_head(self) == self.clause.head.len();
    }

    /// Tests and lookups come as early as they can, the cheap ones first, and then the scan that
    /// promises the fewest rows.
    fn choose(&self, database: &Database<'_>, todo: &[usize]) -> Option<usize> {
        let literals = || todo.iter().map(|&at| &self.clause.body[at]).enumerate();
        let kind =
            |literal: &Literal| literal.relation().map(|id| database.schema.relations[id].kind);
        let checks = literals().filter(|(_, literal)| literal.all_variables(&|v| self.bound[v]));
        let expense = |literal: &Literal| {
            (
                literal.may_fault(),
                kind(literal) == Some(Kind::Tested),
                kind(literal).is_some() || matches!(literal.goal, Goal::Builtin(_)),
            )
        };
        if let Some((at, _)) = checks.min_by_key(|(_, literal)| expense(literal)) {
            return Some(at);
        }
        let positive = || literals().filter(|(_, literal)| literal.positive);
        let computes = |literal: &Literal| {
            self.assigned_side(literal).is_some()
                || self.callable(literal).is_some_and(|it| it.is_function)
        };
        if let Some((at, _)) = positive().find(|(_, literal)| computes(literal)) {
            return Some(at);
        }
        let mut scans: Vec<(usize, &Literal)> = positive()
            .filter(|(_, literal)| kind(literal).is_some_and(|kind| kind != Kind::Tested))
            .collect();
        let joined = |literal: &Literal| !literal.all_variables(&|variable| !self.bound[variable]);
        let is_linked =
            |literal: &Literal| joined(literal) || self.recipe(database, literal).is_some();
        if scans.iter().any(|(_, literal)| is_linked(literal)) {
            scans.retain(|(_, literal)| is_linked(literal));
        } else if let Some((at, _)) =
            positive().find(|(_, literal)| joined(literal) && self.callable(literal).is_some())
        {
            return Some(at);
        }
        match scans[..] {
            [] => positive()
                .find(|(_, literal)| self.can_choose(literal) || self.callable(literal).is_some())
                .or_else(|| positive().find(|(_, literal)| self.has_group(database, literal)))
                .map(|(at, _)| at),
            [(only, _)] => Some(only),
            _ => scans
                .iter()
                .min_by_key(|(_, literal)| {
                    self.recipe(database, literal)
                        .map_or_else(|| self.rows_expected(database, literal), |_| FEW_ROWS)
                })
                .map(|scan| scan.0),
        }
    }

    /// The side of an equation whose value gives the other side its own.
    fn assigned_side(&self, literal: &Literal) -> Option<usize> {
        let sides = &literal.arguments;
        (0..2).find(|&at| {
            literal.is_equation() && self.has_value(&sides[at]) && !sides[1 - at].is_arithmetic()
        })
    }

    fn callable(&self, literal: &Literal) -> Option<&'static Builtin> {
        let Goal::Builtin(builtin) = literal.goal else { return None };
        builtin.is_ready(|at| self.has_value(&literal.arguments[at])).then_some(builtin)
    }

    pub(crate) fn has_group(&self, database: &Database<'_>, literal: &Literal) -> bool {
        database.schema.aggregation(literal).is_some_and(|it| !it.is_threshold)
            && literal.arguments.iter().rev().skip(1).all(|expr| self.has_value(expr))
    }

    fn can_choose(&self, literal: &Literal) -> bool {
        matches!(literal.goal, Goal::InRange | Goal::InList)
            && !literal.arguments[0].is_arithmetic()
            && literal.arguments[1..].iter().all(|expr| self.has_value(expr))
    }

    /// For an index on functions, if the atom is worth one, and the key to look up in it.
    fn recipe(&self, database: &Database<'_>, literal: &Literal) -> Option<(Recipe, Vec<Expr>)> {
        literal.relation().filter(|&id| database.schema.relations[id].kind == Kind::Stored)?;
        self.clause.body.iter().find_map(Literal::as_function)?;
        let recipe = Recipe::new(&self.clause, literal, &self.bound)?;
        (self.keys(literal).0.is_empty() || self.rows_expected(database, literal) > FEW_ROWS)
            .then_some(recipe)
    }

    fn rows_expected(&self, database: &Database<'_>, literal: &Literal) -> u64 {
        let Some(relation) = literal.relation() else { return 0 };
        let table = &database.tables[relation];
        match self.keys(literal).0 {
            paths if paths.is_empty() => table.len().into(),
            paths => table.fanout(&paths, &database.values),
        }
    }

    /// The places in an atom whose values are known, and those values.
    fn keys(&self, literal: &Literal) -> (Vec<Path>, Vec<Expr>) {
        let mut keys = (vec![], vec![]);
        let mut pending = vec![(Path::new(), &literal.arguments[..])];
        while let Some((above, arguments)) = pending.pop() {
            for (at, expr) in arguments.iter().enumerate() {
                let path: Path = above.iter().copied().chain([at]).collect();
                match expr {
                    Expr::Compound(_, arguments) => pending.push((path, arguments)),
                    _ if self.has_value(expr) => keys.extend([(path, expr.clone())]),
                    _ => {}
                }
            }
        }
        keys
    }

    fn step(&mut self, database: &mut Database<'_>, at: usize) -> Step {
        let literal = &self.clause.body[at];
        let may_fault = literal.has_arithmetic() || matches!(literal.goal, Goal::Builtin(_));
        let bound = if may_fault { self.bound.clone() } else { vec![] };
        let action = if let Some(builtin) =
            self.callable(literal).filter(|_| !literal.all_variables(&|v| self.bound[v]))
        {
            let given = literal.arguments.iter().map(|expr| self.has_value(expr)).collect();
            Action::Call(
                builtin,
                given,
                literal.arguments.iter().map(|expr| pattern(expr, &mut self.bound)).collect(),
            )
        } else if literal.all_variables(&|variable| self.bound[variable]) {
            Action::Check
        } else if let Some(relation) = literal.relation()
            && let Some(aggregation) = database.schema.relations[relation].aggregation.clone()
        {
            let result = &literal.arguments[literal.arguments.len() - 1];
            Action::Aggregate(aggregation, pattern(result, &mut self.bound))
        } else if let Some(relation) = literal.relation() {
            let table = database.table_id(relation, self.mode);
            let (paths, key) = self.keys(literal);
            let index = match self.recipe(database, literal) {
                Some((recipe, key)) => Some((database.computed_index(table, recipe), key)),
                None => (!key.is_empty())
                    .then(|| (database.tables[table].index(paths, &database.values), key)),
            };
            let patterns =
                literal.arguments.iter().map(|expr| pattern(expr, &mut self.bound)).collect();
            Action::Scan { table, index, patterns }
        } else if let Some(side) = self.assigned_side(literal) {
            Action::Assign(pattern(&literal.arguments[1 - side], &mut self.bound), side)
        } else {
            Action::Choose(pattern(&literal.arguments[0], &mut self.bound))
        };
        let weight = match action {
            Action::Check if !literal.has_arithmetic() && literal.is_equation() => 1,
            Action::Scan { .. } => 2,
            _ => 2 * literal.arguments.iter().map(Expr::size).sum::<usize>() as u64 + 1,
        };
        Step { literal: at, action, weight, bound }
    }
}

fn pattern(expr: &Expr, bound: &mut [bool]) -> Pattern {
    match expr {
        &Expr::Variable(variable) if std::mem::replace(&mut bound[variable], true) => {
            Pattern::Same(variable)
        }
        &Expr::Variable(variable) => Pattern::Bind(variable),
        &Expr::Value(value) => Pattern::Value(value),
        Expr::Compound(name, arguments) => {
            Pattern::Compound(*name, arguments.iter().map(|expr| pattern(expr, bound)).collect())
        }
        Expr::Arithmetic(..) => unreachable!("arithmetic stands only in a test"),
    }
}
