//! Takes a program as far as independent Boolean components, and says which parts it had to leave.

use alp_theory::{ConstraintId, Program, Query};

use super::compile::clause::RelationId;
use super::compile::composer::Composer;
use super::compile::schema::Part;
use super::compile::translate::Translation;
use super::decode::edits::Edits;
use super::decode::grouping::Layout;
use super::encode::circuit::Circuit;
use super::encode::formulate::Formulation;
use super::evaluate::database::Database;
use super::ground::closure::{Grounded, ground};
use super::ground::invention::Inventions;
use super::ground::usage::INTERACTING;
use super::interrupt::{Obstacle, Outcome};
use crate::boolean::{Components, Fate, Var, simplify};
use crate::preference::Preference;
use crate::{Halt, Settings};

pub(crate) struct Reduced<'a> {
    pub(crate) leftovers: Vec<Leftover>,
    pub(super) database: Database<'a>,
    pub(super) circuit: Circuit,
    pub(super) inventions: Inventions,
    /// By variable, of which the candidate changes are the first.
    pub(super) fates: Vec<Fate>,
    pub(super) components: Components,
    pub(super) layout: Layout,
    pub(super) edits: Edits,
    /// The query would mistake an invented value for an ordinary one.
    pub(super) opaque_to_query: bool,
    /// The query has answers with invented values that this engine cannot list.
    pub(super) misses_answers: bool,
    /// The options here are the ones that a repair would count.
    pub(super) shares_are_exact: bool,
}

/// A part whose preferred repairs this engine cannot give in full.
pub(crate) struct Leftover {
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
        reduce_parts(program, database, preference).map_err(|obstacle| obstacle.into_halt())?;
    for leftover in reduced.iter_mut().flat_map(|reduced| &mut reduced.leftovers) {
        leftover
            .constraints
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
    let (mut grounded, mut leftovers) = (vec![], vec![]);
    for part in database.schema.parts() {
        match ground(&mut database, &part, &mut inventions).map_err(|obstacle| *obstacle) {
            Ok(ground) => grounded.push((part, ground)),
            Err(Obstacle::Refusal(reason)) => {
                leftovers.push(Leftover::new(&database, part, reason))
            }
            Err(halt) => return Err(Box::new(halt)),
        }
    }
    let mut formulation = Formulation::new(program, &mut database, preference)?;
    let mut parts = vec![];
    for (part, ground) in grounded {
        let before = formulation.conflicts.len();
        formulation.add(&mut database, &ground)?;
        let Grounded { witnesses, .. } = ground;
        parts.push((part, witnesses, formulation.conflicts.len() - before));
    }
    let Some((smaller, fates)) = simplify(&formulation.problem, &database.control)? else {
        return Ok(None);
    };
    let any_made =
        |changes: &[Var]| changes.iter().any(|&var| fates[var as usize] != Fate::Fixed(false));
    let (mut opaque_to_query, mut misses_answers, mut shares_are_exact) = (false, false, true);
    for (part, witnesses, conflicts) in parts {
        opaque_to_query |= any_made(&witnesses.opaque_to_query);
        shares_are_exact &= !witnesses.are_split_by_query();
        misses_answers |=
            witnesses.relaxed.iter().any(|(&var, usage)| usage.shown_by_query && any_made(&[var]));
        // If no preferred solution of the relaxed problem invents a value, no preferred repair does.
        if any_made(&Vec::from_iter(witnesses.relaxed.into_keys())) {
            shares_are_exact = false;
            let leftover = Leftover::new(&database, part, INTERACTING);
            leftovers.push(Leftover {
                partly: !any_made(&witnesses.tainted),
                violations: conflicts,
                formulated: true,
                ..leftover
            });
        }
    }
    leftovers.sort_by_key(|leftover| leftover.constraints[0]);
    let components = Components::new(smaller);
    database.control.check()?;
    let edits = Edits::new(program, &mut database, &inventions, &fates);
    database.control.check()?;
    let circuit = std::mem::take(&mut formulation.circuit);
    let layout = Layout::new(formulation, &fates, &components, &edits);
    Ok(Some(Reduced {
        leftovers,
        database,
        circuit,
        inventions,
        fates,
        components,
        layout,
        edits,
        opaque_to_query,
        misses_answers,
        shares_are_exact,
    }))
}

impl Leftover {
    fn new(database: &Database<'_>, part: Part, reason: &'static str) -> Leftover {
        let schema = &database.schema;
        let mut relations =
            schema.reachable(part.denials.iter().map(|&at| schema.denials[at].clause));
        let facts = relations.iter().map(|&id| database.tables[id].stated_rows() as usize).sum();
        relations.retain(|&relation| schema.relations[relation].can_change());
        Leftover {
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
