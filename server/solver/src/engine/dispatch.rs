//! Which engine takes a program, and which takes each part that the relational one declines.

use alp_theory::{Mode, Program, Query};
use tracing::info;

use crate::preference::Preference;
use crate::relational::{DeclinedPart, Reduced, StandardComposer, reduce};
use crate::{Answer, Declined, Engine, Halt, Remarks, Settings, Status, Stop};

/// A part that the relational engine can repair only in some of the preferred ways also goes to
/// SLDNFA if it is this small. Unless all options are asked for, that is only a trial.
const FEW_VIOLATIONS: usize = 8;
const FEW_FACTS: usize = 1000;

/// A database of at most this many facts goes to SLDNFA when its grounding exceeds a limit.
const SEARCHABLE_FACTS: usize = 1000;

pub(super) enum Choice<'a> {
    Relational(Box<Reduced<'a>>),
    Sldnfa,
    /// The answer has no groups.
    Settled(Answer),
}

pub(super) fn choose<'a>(
    program: &'a Program,
    composer: Option<&'a StandardComposer>,
    query: Option<&Query>,
    settings: &Settings<'_>,
    remarks: &mut Remarks,
) -> Choice<'a> {
    let preference = match (settings.engine, Preference::of(settings.criterion)) {
        (Engine::Relational, None) => {
            return Choice::Settled(Answer::halted(not_applicable(
                "the criterion prefers nothing",
            )));
        }
        (Engine::Sldnfa, _) | (_, None) => {
            info!("SLDNFA takes everything, as the engine or the criterion demands");
            return Choice::Sldnfa;
        }
        (_, Some(preference)) => preference,
    };
    // A theory, or a small database whose candidate insertions never end, may be too large to ground
    // and yet easy for a search that starts from its goals.
    let facts: usize = program.predicates.iter().map(|predicate| predicate.facts.len()).sum();
    let searchable = settings.engine == Engine::Automatic
        && (facts <= SEARCHABLE_FACTS || program.mode == Mode::Theory && composer.is_none());
    match reduce(program, composer, preference, query, settings, remarks) {
        Ok(Some(reduced)) => {
            remarks.declined.extend(reduced.declined.iter().map(|part| part.why.clone()));
            Choice::Relational(Box::new(reduced))
        }
        Ok(None) => Choice::Settled(Answer::without_groups(Status::Unrepairable)),
        Err(Halt::Stopped(Stop::Limit(reason))) if searchable => {
            info!(reason, "SLDNFA takes everything");
            let constraints = std::mem::take(&mut remarks.culprits);
            remarks.declined.push(Declined { constraints, reason, location: None });
            Choice::Sldnfa
        }
        Err(halt) => Choice::Settled(Answer::halted(halt)),
    }
}

pub(super) fn deserves_trial(part: &DeclinedPart, settings: &Settings<'_>) -> bool {
    settings.engine == Engine::Automatic
        && part.violations <= FEW_VIOLATIONS
        && (part.facts <= FEW_FACTS || settings.limit.is_none())
}

/// Whether to answer questions about a part without its invented values. A small one is better
/// gone through option by option, which also gives shares.
pub(super) fn relaxation_suffices(
    reduced: &Reduced<'_>,
    part: &DeclinedPart,
    settings: &Settings<'_>,
) -> bool {
    let small = part.facts <= FEW_FACTS && deserves_trial(part, settings);
    reduced.relaxation_is_exact_for(part) && !small
}

pub(super) fn not_applicable(reason: &str) -> Halt {
    Stop::Limit(format!("the relational engine does not apply: {reason}")).into()
}
