//! Where an inserted fact goes: beside the facts that are most like it.

use alp_solver::Repair;
use alp_syntax::Span;
use alp_theory::{FactId, LoadId, Location, Origin, PredicateId, Shape, Term};

use super::intent::{as_fact, stating};
use crate::{Project, Sources};

/// How far back to look for a `db(...)` fact of the same relation.
const LOOK_BACK: usize = 2000;

/// The end of the statement after which an `insert` or `assume` atom of a repair is written.
/// For a new row of a table, that is its `#load`.
pub fn insertion_place(project: &Project, repair: &Repair, atom: &Term) -> Location {
    let assumed = repair.assume.contains(atom);
    let fact =
        if assumed { as_fact(&project.program, atom) } else { stating(&project.program, atom) };
    let statement = match fact {
        Some((predicate, arguments)) => find(project, repair, predicate, &arguments).statement,
        None => last_fact(project),
    };
    Location { span: Span { start: statement.span.end, ..statement.span }, ..statement }
}

#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) statement: Location,
    /// Set when the statement is a `#load`, whose table should take the fact if it can.
    pub(super) load: Option<LoadId>,
}

/// In place of a like fact that the repair retracts, or in the relation's table, or after the last
/// like fact, or after the last fact of all.
pub(super) fn find(
    project: &Project,
    repair: &Repair,
    predicate: PredicateId,
    arguments: &[Term],
) -> Anchor {
    let program = &project.program;
    let is_like = |fact: &FactId| {
        fact.predicate == predicate
            && match (arguments.first(), program.row(*fact).first()) {
                (Some(Term::Compound(name, _)), Some(&first)) => {
                    matches!(program.values.shape(first), Shape::Compound(its, _) if its == *name)
                }
                _ => true,
            }
    };
    let origin = |fact: FactId| program.occurrences(fact).next().map(|latest| latest.origin);
    let replaced = || repair.retract.iter().copied().take(LOOK_BACK).find(is_like).and_then(origin);
    let table = || {
        let load = program.loads.iter().position(|load| load.predicate == Some(predicate))?;
        Some(Origin::Row { load: LoadId(load as u32), row: 0 })
    };
    let latest = program.facts_of(predicate).rev().take(LOOK_BACK);
    let last = || latest.clone().find(is_like).or(latest.clone().next()).and_then(origin);
    match replaced().or_else(table).or_else(last) {
        Some(origin @ Origin::Row { load, .. }) => {
            Anchor { statement: project.statement(origin), load: Some(load) }
        }
        Some(Origin::Text(statement)) => Anchor { statement, load: None },
        None => Anchor { statement: last_fact(project), load: None },
    }
}

/// That of the root file, or its last statement if it has no fact.
fn last_fact(project: &Project) -> Location {
    let span = project.sources.parse(Sources::ROOT).and_then(|parse| {
        let fact = parse.facts().last().map(|fact| fact.span);
        fact.or(parse.statements().last().map(|statement| statement.span))
    });
    Location { file: Sources::ROOT, span: span.unwrap_or_default() }
}
