//! The predicates that a query or a constraint relies on and nothing defines. They are false everywhere, so a
//! slip in a name would pass for an answer.

use alp_theory::{Clause, Diagnostic, Kind, Location, Mode, PredicateId, Program, Query, Severity};
use rustc_hash::FxHashSet;

use crate::{Project, diagnostics};

const CODE: &str = "unknown-predicate";
const MOST_USES: usize = 100;

/// A warning on each use of one, in these queries and the rules that they reach.
pub fn undefined(project: &Project, queries: &[&Query]) -> Vec<Diagnostic> {
    under(project, queries.iter().map(|query| &query.clause).collect())
}

/// The same for the constraints of a theory. In a database, a repair may insert what they name.
pub(crate) fn undefined_in_constraints(project: &Project) -> Vec<Diagnostic> {
    let denials = project.program.denials.iter().filter(|_| project.program.mode == Mode::Theory);
    under(project, denials.map(|denial| &denial.clause).collect())
}

fn under(project: &Project, clauses: Vec<&Clause>) -> Vec<Diagnostic> {
    let program = &project.program;
    let mut uses = uses(program, clauses);
    uses.retain(|&(_, id)| is_bare(program, id));
    if uses.is_empty() {
        // The lints read every fact.
        return vec![];
    }
    let mut lints = diagnostics::lints(project);
    lints.retain(|lint| [CODE, "wrong-arity"].contains(&lint.code));
    let constrained = constrained(program);
    let warning = |(at, id): (Location, PredicateId)| {
        let is_here = |lint: &&Diagnostic| {
            lint.location.file == at.file && at.span.cover(lint.location.span) == at.span
        };
        match lints.iter().find(is_here) {
            Some(lint) => Some(Diagnostic { severity: Severity::Warning, ..lint.clone() }),
            None if program.predicate(id).kind == Kind::Stored && !constrained.contains(&id) => {
                Some(never_holds(program, id, at))
            }
            None => None,
        }
    };
    let mut found: Vec<Diagnostic> = uses.into_iter().filter_map(warning).take(MOST_USES).collect();
    found.dedup();
    found
}

/// Each atom in these clauses and under them, in the order of the text.
fn uses(program: &Program, clauses: Vec<&Clause>) -> Vec<(Location, PredicateId)> {
    let rules = program.rules_under(clauses.iter().copied());
    let clauses = clauses.into_iter().chain(rules.iter().map(|rule| &rule.clause));
    let literals = clauses.flat_map(|clause| &clause.body);
    let mut uses: Vec<_> = literals
        .filter_map(|literal| Some((literal.location, literal.atom()?.predicate)))
        .collect();
    uses.sort_unstable();
    uses
}

fn is_bare(program: &Program, id: PredicateId) -> bool {
    let predicate = program.predicate(id);
    matches!(predicate.kind, Kind::Stored | Kind::Defined)
        && predicate.facts.is_empty()
        && predicate.rules.is_empty()
        && predicate.columns.is_none()
        && predicate.builtin.is_none()
}

/// A repair may insert into these, so they may well be empty until then.
fn constrained(program: &Program) -> FxHashSet<PredicateId> {
    let denials = program.denials.iter().map(|denial| &denial.clause).collect();
    uses(program, denials).into_iter().map(|(_, id)| id).collect()
}

fn never_holds(program: &Program, id: PredicateId, at: Location) -> Diagnostic {
    let signature = format!("{}/{}", program.name(id), program.predicate(id).arity);
    let message = format!("`{signature}` has no facts or rules, so it never holds");
    Diagnostic::warning(CODE, at, message)
        .with_help(format!("if that is meant, declare it with `defined({signature}).`"))
}
