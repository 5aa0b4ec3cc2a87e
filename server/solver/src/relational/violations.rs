//! The instances of the constraints that the data breaks as it stands.

use std::hash::BuildHasher;

use alp_theory::{ConstraintId, Program};
use rustc_hash::FxHashSet;

use super::compile::standard::StandardComposer;
use super::compile::translate::Translation;
use super::evaluate::database::{Database, Mode};
use super::evaluate::plan::Entry;
use super::ground::classes::Classes;
use super::ground::keys::{Key, separate_keys};
use super::interrupt::{Interrupt, Outcome};
use crate::{Control, Fault, Halt, Stop, Violation, Violations};

/// In a theory, the denials that fail with nothing assumed.
pub(crate) fn violations(
    program: &Program,
    heeded: Option<&[ConstraintId]>,
    cap: usize,
    control: &Control,
) -> Violations {
    let mut found =
        Violations { counts: vec![0; program.constraints.len()], ..Violations::default() };
    found.halt = each_violation(program, heeded, control, &mut |constraint, describe| {
        let count = &mut found.counts[constraint.index()];
        *count += 1;
        found.listed.extend((*count <= cap).then(describe));
        true
    });
    found.listed.sort_by_key(|violation| (violation.constraint, violation.facts.first().copied()));
    found
}

/// Is told of a violation, which it may have described, and says whether to go on.
type Visit<'v> = dyn FnMut(ConstraintId, &mut dyn FnMut() -> Violation) -> bool + 'v;

/// Gives the first reason why a constraint could not be checked in full.
pub(crate) fn each_violation(
    program: &Program,
    heeded: Option<&[ConstraintId]>,
    control: &Control,
    visit: &mut Visit<'_>,
) -> Option<Halt> {
    let composer = StandardComposer::recognise(program);
    let mut database =
        Database::new(Translation::new(program, composer.as_ref(), heeded, None), control);
    let mut check = Check { visit, go_on: true, seen: FxHashSet::default() };
    let denials: Vec<usize> = (0..database.schema.denials.len()).collect();
    let (keys, others) = separate_keys(&database, &denials, |_| false);
    // Keys come first: they take linear time, so a costly join cannot use up their budget.
    let mut results: Vec<Outcome<()>> =
        keys.into_iter().map(|key| check.key(key, &mut database)).collect();
    results.extend(others.into_iter().map(|denial| check.denial(denial, &mut database)));
    results.into_iter().find_map(|result| match *result.err()? {
        Interrupt::Halt(halt) => Some(halt),
        Interrupt::Declined(reason, _) => Some(match program.floundering_warning() {
            Some(cause) => {
                Halt::Floundered(Fault { location: cause.location, message: cause.message.clone() })
            }
            None => {
                Stop::Limit(format!("{reason}, so only a repair can check every constraint")).into()
            }
        }),
    })
}

struct Check<'c, 'v> {
    visit: &'c mut Visit<'v>,
    go_on: bool,
    /// Instances that differ only in the order of their facts are one violation.
    seen: FxHashSet<u64>,
}

impl Check<'_, '_> {
    fn key(&mut self, key: Key, database: &mut Database<'_>) -> Outcome<()> {
        if !self.go_on {
            return Ok(());
        }
        database.prepare_views(&[key.denial])?;
        let classes = Classes::new(key, database)?;
        let (relation, table) = (
            &database.schema.relations[classes.key.relation],
            &database.tables[classes.key.relation],
        );
        for rows in &classes.broken {
            for dependent in classes.broken_by(rows, table) {
                self.record(dependent.constraint, || {
                    let term = |column: usize| database.values.term(table.row(rows[0])[column]);
                    Violation {
                        constraint: dependent.constraint,
                        facts: rows.iter().filter_map(|&row| relation.fact(row)).collect(),
                        bindings: dependent
                            .names
                            .iter()
                            .map(|(name, column)| (name.clone(), term(*column)))
                            .collect(),
                    }
                });
            }
        }
        Ok(())
    }

    fn denial(&mut self, denial: usize, database: &mut Database<'_>) -> Outcome<()> {
        if !self.go_on {
            return Ok(());
        }
        let denial = &database.schema.denials[denial];
        let (constraint, clause, names) = (denial.constraint, denial.clause, denial.names.clone());
        database.prepare(&[clause])?;
        let plan = database.plan(clause, Entry::Free, Mode::Possible)?;
        database.join(&plan, &[], &mut |database, frame| {
            let mut facts = database.support(&plan.clause, frame)?;
            let head = database.evaluate(&plan.clause.head, frame);
            let identity = (constraint, &facts, facts.is_empty().then_some((clause, &head)));
            database.spend_cells(facts.len() + 2)?;
            if self.seen.insert(
                std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::new().hash_one(identity),
            ) {
                let terms = head.iter().map(|&value| database.values.term(value));
                self.record(constraint, || Violation {
                    constraint,
                    facts: std::mem::take(&mut facts),
                    bindings: names.iter().cloned().zip(terms.clone()).collect(),
                });
            }
            Ok(self.go_on)
        })?;
        Ok(())
    }

    fn record(&mut self, constraint: ConstraintId, mut describe: impl FnMut() -> Violation) {
        self.go_on = self.go_on && (self.visit)(constraint, &mut describe);
    }
}
