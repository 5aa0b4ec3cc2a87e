//! Takes a program as far as independent Boolean components, and says which parts it had to leave.

use alp_theory::{ConstraintId, Program, Query};

use super::compile::clause::RelationId;
use super::compile::composer::Composer;
use super::compile::schema::Part;
use super::compile::translate::Translation;
use super::decode::edits::Edits;
use super::decode::grouping::Grouping;
use super::encode::circuit::Circuit;
use super::encode::formulate::Formulation;
use super::evaluate::database::Database;
use super::ground::closure::{Grounded, ground};
use super::ground::invention::Inventions;
use super::ground::usage::INTERACTING;
use super::interrupt::{Interrupt, Outcome};
use crate::boolean::{Components, Fate, Var, simplify};
use crate::preference::Preference;
use crate::{Halt, Settings};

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
    pub(crate) reason: &'static str,
    /// It can give some of them.
    pub(crate) partly: bool,
    pub(crate) violations: usize,
    pub(crate) facts: usize,
    pub(super) relations: Vec<RelationId>,
    /// Its groups are among the components, whether they are to be shown or not.
    pub(super) formulated: bool,
}

/// `None` if no repair exists.
pub(crate) fn reduce<'a>(
    program: &'a Program,
    composer: Option<&'a Composer>,
    preference: Preference,
    query: Option<&Query>,
    settings: &Settings<'_>,
) -> Result<Option<Reduced<'a>>, Halt> {
    let translation = Translation::new(program, composer, settings.constraints, query);
    let database = Database::new(translation, &settings.control);
    let mut reduced =
        reduce_parts(program, database, preference).map_err(|interrupt| interrupt.into_halt())?;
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
) -> Outcome<Option<Reduced<'a>>> {
    let mut inventions = Inventions::default();
    let (mut grounded, mut declined) = (vec![], vec![]);
    for part in database.schema.parts() {
        match ground(&mut database, &part, &mut inventions).map_err(|interrupt| *interrupt) {
            Ok(ground) => grounded.push((part, ground)),
            Err(Interrupt::Declined(reason)) => {
                declined.push(DeclinedPart::new(&database, part, reason))
            }
            Err(halt) => return Err(Box::new(halt)),
        }
    }
    let mut formulation = Formulation::new(program, &mut database, preference)?;
    let mut parts = vec![];
    for (part, ground) in grounded {
        let before = formulation.conflicts.len();
        formulation.add(&mut database, &ground)?;
        let Grounded { proposals, .. } = ground;
        parts.push((part, proposals, formulation.conflicts.len() - before));
    }
    let Some((smaller, fates)) = simplify(&formulation.problem, &database.control)? else {
        return Ok(None);
    };
    let any_made =
        |changes: &[Var]| changes.iter().any(|&var| fates[var as usize] != Fate::Fixed(false));
    let (mut opaque_to_query, mut misses_answers, mut shares_are_exact) = (false, false, true);
    for (part, proposals, conflicts) in parts {
        opaque_to_query |= any_made(&proposals.opaque_to_query);
        shares_are_exact &= !proposals.are_split_by_query();
        misses_answers |=
            proposals.relaxed.iter().any(|(&var, usage)| usage.shown_by_query && any_made(&[var]));
        // If no preferred solution of the relaxed problem invents a value, no preferred repair does.
        if any_made(&Vec::from_iter(proposals.relaxed.into_keys())) {
            shares_are_exact = false;
            let part = DeclinedPart::new(&database, part, INTERACTING);
            declined.push(DeclinedPart {
                partly: !any_made(&proposals.unverified),
                violations: conflicts,
                formulated: true,
                ..part
            });
        }
    }
    declined.sort_by_key(|part| part.constraints[0]);
    let components = Components::new(smaller);
    database.control.check()?;
    let edits = Edits::new(program, &mut database, &inventions, &fates);
    database.control.check()?;
    let circuit = std::mem::take(&mut formulation.circuit);
    let grouping = Grouping::new(formulation, &fates, &components, &edits);
    Ok(Some(Reduced {
        declined,
        database,
        circuit,
        inventions,
        fates,
        components,
        grouping,
        edits,
        opaque_to_query,
        misses_answers,
        shares_are_exact,
    }))
}

impl DeclinedPart {
    fn new(database: &Database<'_>, part: Part, reason: &'static str) -> DeclinedPart {
        let schema = &database.schema;
        let mut relations =
            schema.reachable(part.denials.iter().map(|&at| schema.denials[at].clause));
        let facts = relations.iter().map(|&id| database.tables[id].stated_rows() as usize).sum();
        relations.retain(|&relation| schema.relations[relation].can_change());
        DeclinedPart {
            constraints: part.constraints,
            reason,
            partly: false,
            violations: 0,
            facts,
            relations,
            formulated: false,
        }
    }
}
