//! From the grounded parts to one Boolean problem, whose first variables are the candidate changes.

use alp_theory::{ConstraintId, FactId, Program};
use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use crate::relational::evaluate::database::Database;
use crate::relational::ground::classes::Classes;

use super::clauses::{Encoder, Helpers};
use crate::boolean::{Clauses, Lit, Member, Order, Problem, Role};
use crate::lists::Lists;
use crate::preference::{Level, Preference};
use crate::relational::ground::closure::{Grounded, Instances};
use crate::relational::interrupt::Outcome;

pub(crate) struct Formulation {
    pub problem: Problem,
    pub circuit: Circuit,
    /// The constraint that each clause and each class comes from.
    pub clause_origins: Vec<ConstraintId>,
    pub class_origins: Vec<ConstraintId>,
    /// What the data breaks as it stands, and the facts of each.
    pub violations: Vec<(ConstraintId, Site)>,
    pub violation_facts: Lists<FactId>,
    helpers: Helpers,
}

/// A clause or a class of the problem.
#[derive(Clone, Copy)]
pub(crate) enum Site {
    Clause(u32),
    Class(u32),
}

impl Formulation {
    pub(crate) fn new(
        program: &Program,
        database: &mut Database<'_>,
        preference: Preference,
    ) -> Outcome<Formulation> {
        Ok(Formulation {
            problem: ranked_changes(program, database, preference)?,
            circuit: Circuit::default(),
            clause_origins: vec![],
            class_origins: vec![],
            violations: vec![],
            violation_facts: Lists::default(),
            helpers: Helpers::default(),
        })
    }

    pub(crate) fn add(&mut self, database: &mut Database<'_>, grounded: &Grounded) -> Outcome<()> {
        for classes in &grounded.classes {
            for rows in &classes.broken {
                database.step()?;
                self.add_class(database, classes, rows);
            }
        }
        grounded.denials.iter().try_for_each(|instances| self.add_instances(database, instances))
    }

    fn add_instances(&mut self, database: &mut Database<'_>, instances: &Instances) -> Outcome<()> {
        let Some(denial) = instances.denial else { return Ok(()) };
        database.turn_to(Some(denial));
        let constraint = database.schema.denials[denial].constraint;
        let clause = database.schema.clauses[instances.clause].clone();
        for row in 0..database.tables[instances.table].len() {
            database.step()?;
            let instance = database.row(instances.table, row);
            let Some(body) = self.circuit.body(database, &clause, &instance, None)? else {
                continue;
            };
            if (row as usize) < instances.facts.len() {
                self.violations.push((constraint, Site::Clause(self.problem.clauses.len() as u32)));
                self.violation_facts.push(instances.facts.get(row).iter().copied());
            }
            Encoder::new(&self.circuit, &mut self.helpers, &mut self.problem, &|lit| lit)
                .forbid(&body);
            self.clause_origins.resize(self.problem.clauses.len(), constraint);
        }
        Ok(())
    }

    fn add_class(&mut self, database: &Database<'_>, classes: &Classes, rows: &[u32]) {
        let key = &classes.key;
        let (relation, table) =
            (&database.schema.relations[key.relation], &database.tables[key.relation]);
        let stated = &rows[..rows.partition_point(|&row| row < table.stated_rows())];
        let absent = |row: u32| {
            Some(Lit::new(database.change_of(key.relation, row)?, row < table.stated_rows()))
        };
        let blocks = classes.blocks(rows, table);
        let origin = key.dependents[0].constraint;
        if !relation.can_lose && !stated.is_empty() {
            let kept = blocks.iter().find(|member| member.1 == stated[0]).map(|member| member.0);
            for &(_, row) in blocks.iter().filter(|member| Some(member.0) != kept) {
                self.problem.clause(absent(row).as_slice());
                self.clause_origins.push(origin);
            }
            return;
        }
        let mut facts = stated.iter().filter_map(|&row| relation.fact(row));
        for dependent in classes.broken_by(stated, table) {
            self.violations
                .push((dependent.constraint, Site::Class(self.problem.classes.len() as u32)));
            self.violation_facts.push(&mut facts);
        }
        self.problem.classes.push(
            blocks.iter().filter_map(|&(block, row)| Some(Member { absent: absent(row)?, block })),
        );
        self.class_origins.push(origin);
    }
}

/// A problem with a variable for each candidate, ranked by the criterion.
fn ranked_changes(
    program: &Program,
    database: &mut Database<'_>,
    preference: Preference,
) -> Outcome<Problem> {
    let mut problem = Problem::new(match preference {
        Preference::Cost(_) => Order::Cost,
        Preference::Subset(_) => Order::Subset,
    });
    // Levels are numbered as they come, and ranked once all are known. Neighbours mostly share one.
    let mut numbers: FxHashMap<Level, u32> = FxHashMap::default();
    let mut last: Option<(Level, u32)> = None;
    let mut number_of = |level: Level| match last {
        Some((known, number)) if known == level => number,
        _ => {
            let next = numbers.len() as u32;
            let number = *numbers.entry(level).or_insert(next);
            last = Some((level, number));
            number
        }
    };
    for at in 0..database.changes.len() {
        database.step()?;
        let fact = database.retracted_fact(program, database.changes[at]);
        problem.variable(match preference {
            Preference::Cost(cost) => {
                Role::Change { cost: fact.map_or(1, |fact| cost(program, fact)) as u32, level: 0 }
            }
            Preference::Subset(level) => {
                let level = fact.map_or(Level::Lowest, |fact| level(program, fact));
                Role::Change { cost: 1, level: number_of(level) }
            }
        });
    }
    let mut levels: Vec<(Level, u32)> = numbers.into_iter().collect();
    levels.sort_unstable();
    let mut ranks = vec![0; levels.len().max(1)];
    for (rank, (_, number)) in (0..).zip(levels) {
        ranks[number as usize] = rank;
    }
    for role in &mut problem.roles {
        if let Role::Change { level, .. } = role {
            *level = ranks[*level as usize];
        }
    }
    Ok(problem)
}
