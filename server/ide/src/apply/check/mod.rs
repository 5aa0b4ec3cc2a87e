//! The check before anything is applied: the edited files, loaded again, state exactly the intended
//! facts, and break no constraint. It shares no join, grounding or search with the solver.
//!
//! Groups that are left alone still break constraints. The check mends those in memory, and so
//! confirms that the chosen options are part of a whole repair.

mod aggregate;
mod evaluate;
mod index;
mod recursion;
mod steps;
mod terms;
#[cfg(test)]
mod tests;

use alp_solver::Control;
use alp_syntax::ast::StatementKind;
use alp_theory::{FactId, FileId, Kind, PredicateId, Program, Severity, Shape, Value, Values};

use self::evaluate::{Evaluator, Overlay};
use super::intent::{Difference, Intent};
use super::reload::reload;
use super::{Change, Picks, all_facts};
use crate::{Project, diagnostics, wording};

pub(super) fn edits(
    project: &Project,
    changes: &[(FileId, Change)],
    intent: &Intent,
    picks: &Picks<'_>,
    control: &Control,
) -> Result<(), String> {
    let edited = reload(project, changes)?;
    control.check().map_err(|stop| format!("the check of the repair stopped: {stop}"))?;
    same_statements(project, &edited).map_err(unfaithful)?;
    let mut bridge = Bridge::new(project, intent, &edited.program);
    bridge.same_facts().map_err(unfaithful)?;
    let overlay = bridge.overlay(&[&intent.rest]);
    satisfied(&edited, bridge.values, &overlay, picks, control)
}

/// For a repair that is made to no file.
pub(super) fn facts(
    project: &Project,
    intent: &Intent,
    picks: &Picks<'_>,
    control: &Control,
) -> Result<(), String> {
    let mut bridge = Bridge::new(project, intent, &project.program);
    let overlay = bridge.overlay(&[&intent.chosen, &intent.rest]);
    satisfied(project, bridge.values, &overlay, picks, control)
}

fn unfaithful(cause: String) -> String {
    format!("no faithful edit was found: loaded again, the edited files {cause}")
}

/// All but the facts must be as it was.
fn same_statements(project: &Project, edited: &Project) -> Result<(), String> {
    let errors = |project| {
        let faults = diagnostics::faults(project).into_iter();
        faults.filter(|fault| fault.severity == Severity::Error).collect::<Vec<_>>()
    };
    let (before, after) = (errors(project), errors(edited));
    if after.len() > before.len() {
        let new = after.iter().find(|new| before.iter().all(|old| old.message != new.message));
        return Err(format!("have an error: {}", new.unwrap_or(&after[0]).message));
    }
    fn others(project: &Project) -> impl Iterator<Item = &str> {
        project.sources.texts().flat_map(|file| {
            let all = file.parse.statements().iter();
            let others =
                all.filter(|statement| !matches!(statement.kind, StatementKind::Fact { .. }));
            others.map(|statement| &file.parse.text()[statement.span.range()])
        })
    }
    if others(project).eq(others(edited)) {
        Ok(())
    } else {
        Err("differ in more than facts".into())
    }
}

fn satisfied(
    project: &Project,
    values: Values,
    overlay: &Overlay,
    picks: &Picks<'_>,
    control: &Control,
) -> Result<(), String> {
    let mut evaluator = Evaluator::new(&project.program, values, overlay, control);
    let heeded = |id| picks.constraints.is_none_or(|heeded| heeded.contains(&id));
    for denial in project.program.denials.iter().filter(|denial| heeded(denial.constraint)) {
        let name = || wording::constraint(project, denial.constraint);
        match evaluator.holds(&denial.clause) {
            Ok(false) => {}
            Ok(true) => {
                return Err(format!(
                    "an independent check finds `{}` still violated after the repair",
                    name()
                ));
            }
            Err(cause) => return Err(format!("`{}` cannot be checked: {cause}", name())),
        }
    }
    Ok(())
}

/// Carries facts from the original program to another, which numbers its values differently.
struct Bridge<'a> {
    project: &'a Project,
    intent: &'a Intent,
    to: &'a Program,
    predicates: Vec<Option<PredicateId>>,
    /// Those of `to`, and any more that were carried over.
    values: Values,
}

impl<'a> Bridge<'a> {
    fn new(project: &'a Project, intent: &'a Intent, to: &'a Program) -> Bridge<'a> {
        let from = &project.program;
        let signature = |program: &'a Program, id| (program.name(id), program.predicate(id).arity);
        let known: rustc_hash::FxHashMap<_, _> =
            to.predicate_ids().map(|id| (signature(to, id), id)).collect();
        let predicates = from.predicate_ids().map(|id| known.get(&signature(from, id)).copied());
        Bridge { project, intent, to, predicates: predicates.collect(), values: to.values.clone() }
    }

    fn same_facts(&mut self) -> Result<(), String> {
        let (from, chosen) = (&self.project.program, &self.intent.chosen);
        let mut expected: Vec<Vec<bool>> =
            self.to.predicates.iter().map(|predicate| vec![false; predicate.facts.len()]).collect();
        for fact in stated(from).filter(|fact| !chosen.retract.contains(fact)) {
            let found = self.find(fact.predicate, from.row(fact));
            let lacking = || format!("lack `{}`", wording::fact(self.project, fact, &[]));
            let found = found.ok_or_else(lacking)?;
            expected[found.predicate.index()][found.row as usize] = true;
        }
        for new in &chosen.insert {
            let found = self.find(new.predicate, &new.row);
            let found = found.ok_or_else(|| format!("lack `{}`", new.text))?;
            expected[found.predicate.index()][found.row as usize] = true;
        }
        match stated(self.to).find(|fact| !expected[fact.predicate.index()][fact.row as usize]) {
            Some(fact) => {
                Err(format!("state `{}`", crate::tables::fact_text(self.to, fact, &[], &[])))
            }
            None => Ok(()),
        }
    }

    fn overlay(&mut self, differences: &[&Difference]) -> Overlay {
        let mut overlay = Overlay::default();
        for difference in differences {
            for &fact in &difference.retract {
                overlay.hidden.extend(self.find(fact.predicate, self.project.program.row(fact)));
            }
            for new in &difference.insert {
                if let Some(predicate) = self.predicates[new.predicate.index()] {
                    overlay.added.entry(predicate).or_default().insert(self.row(&new.row));
                }
            }
        }
        overlay
    }

    fn find(&mut self, predicate: PredicateId, row: &[Value]) -> Option<FactId> {
        let predicate = self.predicates[predicate.index()]?;
        Some(FactId { predicate, row: self.to.predicate(predicate).facts.find(&self.row(row))? })
    }

    fn row(&mut self, row: &[Value]) -> Vec<Value> {
        row.iter().map(|&value| self.value(value)).collect()
    }

    fn value(&mut self, value: Value) -> Value {
        let from = &self.intent.values;
        match from.shape(value) {
            Shape::Symbol(symbol) => self.values.symbol(from.name(symbol)).into(),
            Shape::Number(number) => self.values.number(number),
            Shape::Compound(name, arguments) => {
                let (name, arguments) = (self.values.symbol(from.name(name)), self.row(arguments));
                self.values.compound(name, &arguments)
            }
        }
    }
}

/// The facts that files state. Those of `dom/1` and of generated predicates follow from the others.
fn stated(program: &Program) -> impl Iterator<Item = FactId> {
    let dom =
        program.find_predicate("dom", 1).filter(|&id| program.predicate(id).kind == Kind::Defined);
    all_facts(program)
        .filter(move |fact| Some(fact.predicate) != dom && !program.is_generated(fact.predicate))
}
