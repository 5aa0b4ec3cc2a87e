//! Decides which names stand for built-in predicates, and writes some of their atoms as tests.

use super::Builder;
use super::evidence::Evidence;
use super::statements::Logic;
use crate::builtins::Written;
use crate::logic::formula::{Formula, Node};
use crate::{Builtin, Goal, Mode, PredicateId, Program};

impl Builder<'_> {
    /// A name is the file's own if anything states, defines, declares, loads or restricts it.
    pub(super) fn bind_builtins(&mut self, statements: Vec<&mut Logic>) {
        let program = &self.names.program;
        let is_loaded = |id| {
            let mut failed =
                self.loads.iter().filter(|it| program.loads[it.id.index()].predicate.is_none());
            failed.any(|it| it.load.relation.text == program.name(id))
        };
        let builtin = |id: PredicateId| {
            let predicate = program.predicate(id);
            let builtin = Builtin::predicate(program.name(id), predicate.arity)
                .filter(|it| it.has_plain_name())?;
            let is_own = self.declared.contains(&id)
                || predicate.columns.is_some()
                || !predicate.restrictions.is_empty()
                || is_loaded(id);
            (!is_own).then_some((id, builtin))
        };
        let mut found: Vec<(PredicateId, &Builtin)> =
            program.predicate_ids().filter_map(builtin).collect();
        if found.is_empty() {
            return;
        } else if program.mode == Mode::Database {
            let evidence =
                Evidence::new(program, statements.iter().map(|it| &**it).collect(), &found);
            found.retain(|&(id, builtin)| evidence.means(id, builtin));
        }
        for (id, builtin) in found {
            self.names.make_builtin(id, builtin);
        }
        for statement in statements {
            let in_constraint = matches!(statement, Logic::Constraint { .. });
            let (Logic::Rule(_, formula)
            | Logic::Constraint { formula, .. }
            | Logic::Query(_, formula)) = statement;
            write_as_tests(formula, &self.names.program, in_constraint);
        }
    }
}

fn write_as_tests(formula: &mut Formula, program: &Program, in_constraint: bool) {
    if let Node::Goal(true, Goal::Atom(atom)) = &formula.node
        && let Some(builtin) = program.predicate(atom.predicate).builtin
        && let Some(tests) = (builtin.shorthand)(Written {
            arguments: &atom.arguments,
            values: &program.values,
            in_constraint,
        })
    {
        let part = |(positive, test)| Node::Goal(positive, Goal::Test(test)).at(formula.location);
        let mut parts: Vec<Formula> = tests.into_iter().map(part).collect();
        formula.node = if parts.len() == 1 { parts.remove(0).node } else { Node::And(parts) };
    }
    formula
        .children_mut()
        .into_iter()
        .for_each(|child| write_as_tests(child, program, in_constraint));
}
