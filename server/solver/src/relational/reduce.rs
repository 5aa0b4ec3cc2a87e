//! Takes a program as far as independent Boolean components, and says which parts it had to leave.

use std::time::Instant;

use alp_theory::{ConstraintId, Location, Program, Query};
use rustc_hash::FxHashSet;
use tracing::{debug, info};

use super::compile::clause::{Clause, RelationId};
use super::compile::schema::Part;
use super::compile::standard::StandardComposer;
use super::compile::translate::Translation;
use super::decode::edits::Edits;
use super::decode::grouping::Grouping;
use super::encode::circuit::Circuit;
use super::encode::formulate::Formulation;
use super::evaluate::database::Database;
use super::ground::closure::{Grounded, ground};
use super::ground::invention::Inventions;
use crate::blame::Blame;

use super::interrupt::{Interrupt, Outcome, Reason};
use crate::boolean::{Components, Fate, Var, is_sometimes_made, simplify};
use crate::preference::Preference;
use crate::{Declined, Halt, Remarks, Settings};

pub(crate) struct Reduced<'a> {
    pub(crate) declined: Vec<DeclinedPart>,
    pub(super) database: Database<'a>,
    pub(super) circuit: Circuit,
    pub(super) inventions: Inventions,
    /// By variable, of which the candidate changes are the first.
    pub(super) fates: Vec<Fate>,
    pub(super) components: Components,
    pub(super) grouping: Grouping,
    pub(super) edits: Edits,
    /// The candidates that make a solution no repair, but only a bound on some.
    pub(super) unlisted: FxHashSet<Var>,
    /// The query would mistake an invented value for an ordinary one.
    pub(super) opaque_to_query: bool,
    /// The query has answers with invented values that this engine cannot list.
    pub(super) misses_answers: bool,
    /// The options here are the ones that a repair would count.
    pub(super) shares_are_exact: bool,
}

/// A part whose preferred repairs this engine cannot give in full.
pub(crate) struct DeclinedPart {
    /// With the composer's own, if there is one.
    pub(crate) constraints: Vec<ConstraintId>,
    pub(crate) why: Declined,
    /// It can give some of them.
    pub(crate) partly: bool,
    /// Some of its preferred solutions are no repairs, so a group may be left without an option.
    pub(crate) has_unlisted: bool,
    pub(crate) violations: usize,
    pub(crate) facts: usize,
    pub(super) relations: Vec<RelationId>,
    /// Its groups are among the components, whether they are to be shown or not.
    pub(super) formulated: bool,
}

/// `None` if no repair exists. A halt leaves its culprits in the remarks.
pub(crate) fn reduce<'a>(
    program: &'a Program,
    composer: Option<&'a StandardComposer>,
    preference: Preference,
    query: Option<&Query>,
    settings: &Settings<'_>,
    remarks: &mut Remarks,
) -> Result<Option<Reduced<'a>>, Halt> {
    let start = Instant::now();
    let translation = Translation::new(program, composer, settings.constraints, query);
    let database = Database::new(translation, &settings.control);
    let (relations, denials) = (database.schema.relations.len(), database.schema.denials.len());
    info!(relations, denials, composer = composer.is_some(), time = ?start.elapsed(), "compiled");
    let mut reduced =
        reduce_parts(program, database, preference, remarks).map_err(|it| it.into_halt())?;
    for part in reduced.iter_mut().flat_map(|reduced| &mut reduced.declined) {
        part.constraints
            .extend(composer.into_iter().flat_map(|composer| composer.constraints(program)));
    }
    Ok(reduced)
}

fn reduce_parts<'a>(
    program: &Program,
    mut database: Database<'a>,
    preference: Preference,
    remarks: &mut Remarks,
) -> Outcome<Option<Reduced<'a>>> {
    let start = Instant::now();
    let mut inventions = Inventions::default();
    let (mut grounded, mut declined) = (vec![], vec![]);
    for part in database.schema.parts() {
        let before = database.changes.len();
        match blaming(&mut database, &part, remarks, |it| ground(it, &part, &mut inventions)) {
            Ok(ground) => {
                let candidates = database.changes.len() - before;
                debug!(constraints = ?part.constraints, candidates, "the relational engine takes a part");
                grounded.push((part, ground));
            }
            Err(interrupt) => match *interrupt {
                Interrupt::Declined(reason, location) => {
                    declined.push(DeclinedPart::new(&database, part, reason, location))
                }
                Interrupt::Halt(_) => return Err(interrupt),
            },
        }
    }
    let (candidates, steps) = (database.changes.len(), database.steps);
    info!(parts = grounded.len(), candidates, steps, time = ?start.elapsed(), "grounded");

    let start = Instant::now();
    let mut formulation = Formulation::new(program, &mut database, preference)?;
    let mut parts = vec![];
    for (part, ground) in grounded {
        let before = formulation.violations.len();
        blaming(&mut database, &part, remarks, |it| formulation.add(it, &ground))?;
        let Grounded { proposals, stand_ins, .. } = ground;
        parts.push((part, proposals, stand_ins, formulation.violations.len() - before));
    }
    let problem = &formulation.problem;
    let (clauses, classes) = (problem.clauses.len(), problem.classes.len());
    info!(variables = problem.roles.len(), clauses, classes, time = ?start.elapsed(), "encoded");

    let start = Instant::now();
    let Some((smaller, fates)) = simplify(problem, &database.control)? else {
        info!(time = ?start.elapsed(), "simplified to a contradiction");
        return Ok(None);
    };
    let may_be_made = |var: Var| fates[var as usize] != Fate::Fixed(false);
    let (mut opaque_to_query, mut misses_answers, mut shares_are_exact) = (false, false, true);
    let components = Components::new(smaller);
    let mut unlisted = FxHashSet::default();
    for (part, proposals, stand_ins, violations) in parts {
        opaque_to_query |= proposals.opaque_to_query.iter().any(|&var| may_be_made(var));
        shares_are_exact &= !proposals.are_split_by_query();
        let relaxed = || proposals.relaxed.iter().filter(|(var, _)| may_be_made(**var));
        misses_answers |= relaxed().any(|(_, usage)| usage.shown_by_query);
        // Beside an aggregate, a relaxed row that may break something is as good as a stand-in.
        let used = database
            .schema
            .reachable(part.denials.iter().map(|&at| database.schema.denials[at].clause));
        let has_aggregate =
            used.iter().any(|&id| database.schema.relations[id].aggregation.is_some());
        let unverified: Vec<Var> =
            proposals.unverified.iter().copied().filter(|&var| may_be_made(var)).collect();
        let doubtful =
            [&stand_ins.unlisted[..], if has_aggregate { &unverified } else { &[] }].concat();
        let is_relaxed = match has_aggregate {
            true => is_sometimes_made(
                &Vec::from_iter(relaxed().map(|it| *it.0)),
                &fates,
                &components,
                &database.control,
            )?,
            false => relaxed().next().is_some(),
        };
        let has_unlisted = is_sometimes_made(&doubtful, &fates, &components, &database.control)?;
        // If no preferred solution of the relaxed problem invents a value, no preferred repair does.
        if is_relaxed || has_unlisted {
            let location = stand_ins
                .location
                .filter(|_| has_unlisted)
                .or(relaxed().map(|(_, usage)| usage.location).min());
            let reason = if has_unlisted { Reason::UnderAggregate } else { Reason::Interacting };
            shares_are_exact = false;
            unlisted.extend(doubtful);
            declined.push(DeclinedPart {
                partly: has_aggregate || unverified.is_empty(),
                has_unlisted,
                violations,
                formulated: true,
                ..DeclinedPart::new(&database, part, reason, location.unwrap_or_default())
            });
        }
    }
    declined.sort_by_key(|part| part.constraints[0]);
    database.control.check()?;
    let edits = Edits::new(program, &mut database, &inventions, &fates);
    database.control.check()?;
    let circuit = std::mem::take(&mut formulation.circuit);
    let grouping = Grouping::new(formulation, &fates, &components, &edits);
    let open = components.variables();
    info!(open, components = components.len(), time = ?start.elapsed(), "simplified");
    Ok(Some(Reduced {
        declined,
        database,
        circuit,
        inventions,
        fates,
        components,
        grouping,
        edits,
        unlisted,
        opaque_to_query,
        misses_answers,
        shares_are_exact,
    }))
}

/// Does some work on a part, and names the culprits if it halts. Work on views belongs to the
/// constraints that call them.
fn blaming<'a, T>(
    database: &mut Database<'a>,
    part: &Part,
    remarks: &mut Remarks,
    work: impl FnOnce(&mut Database<'a>) -> Outcome<T>,
) -> Outcome<T> {
    database.blame = Blame::new(database.steps);
    work(database).inspect_err(|interrupt| {
        let Database { blame, schema, steps, .. } = database;
        let Interrupt::Halt(halt) = &**interrupt else { return };
        let (direct, callers) = match halt {
            Halt::Stopped(_) => (blame.busiest(*steps), schema.callers(part, |_| true)),
            Halt::Floundered(fault) | Halt::Invalid(fault) => {
                let has_it =
                    |rule: &Clause| rule.body.iter().any(|it| it.location == fault.location);
                (Vec::from_iter(blame.current()), schema.callers(part, has_it))
            }
        };
        let culprits = [direct, callers].into_iter().find(|found| !found.is_empty());
        remarks.blame(culprits.unwrap_or_else(|| part.constraints.clone()));
    })
}

impl DeclinedPart {
    fn new(
        database: &Database<'_>,
        part: Part,
        reason: Reason,
        location: Location,
    ) -> DeclinedPart {
        let schema = &database.schema;
        let mut relations =
            schema.reachable(part.denials.iter().map(|&at| schema.denials[at].clause));
        let facts = relations.iter().map(|&id| database.tables[id].stated_rows() as usize).sum();
        relations.retain(|&relation| schema.relations[relation].can_change());
        info!(constraints = ?part.constraints, facts, %reason, "the relational engine declines a part");
        let location = Some(location).filter(|&location| location != Location::default());
        DeclinedPart {
            why: Declined {
                constraints: part.constraints.clone(),
                reason: reason.to_string(),
                location,
            },
            constraints: part.constraints,
            partly: false,
            has_unlisted: false,
            violations: 0,
            facts,
            relations,
            formulated: false,
        }
    }
}
