//! Holds an engine's repairs to the reference's.

use std::collections::BTreeSet;

use alp_solver::{Answer, BigUint, Control, Progress, Settings, Status};
use alp_theory::Criterion;

use crate::case::join;
use crate::changes::Changes;
use crate::reference::MOST_FRESH;
use crate::subject::{Checked, Subject, Verdict};

/// How many combinations of the groups' options are compared.
const MOST_COMBINATIONS: usize = 5000;

/// The instances of each option of each group.
type Groups = Vec<Vec<BTreeSet<Changes>>>;

pub(crate) fn check(subject: &Subject<'_>, criterion: Criterion) -> Checked {
    let preferred = subject.reference.preferred(criterion).filter(|_| criterion != Criterion::None);
    let settings = subject.settings(criterion, preferred.is_some());
    let answer = alp_solver::repair(subject.program, &settings);
    compare(subject, &settings, &answer, preferred.as_ref())
        .map_err(|fault| format!("{fault}\n{}", describe(subject, &settings, &answer)))
}

/// The as-you-type check finds a violation of just those constraints that the data breaks.
pub(crate) fn check_violations(subject: &Subject<'_>) -> Checked {
    let found = alp_solver::violations(subject.program, 10, &Control::default());
    if found.halt.is_some() {
        return Ok(Verdict::Declined);
    }
    let case = &subject.reference.case;
    for (index, constraint) in case.constraints.iter().enumerate() {
        let holds = crate::evaluate::World::new(case, &[]).satisfies(constraint);
        if holds != (found.counts[index] == 0) {
            return Err(format!(
                "wrong violations: constraint {index} has {}",
                found.counts[index]
            ));
        }
    }
    Ok(Verdict::Exact)
}

/// Compares the answer with the reference, but not with other runs.
pub(crate) fn compare_once(
    subject: &Subject<'_>,
    criterion: Criterion,
    answer: &Answer,
    preferred: Option<&BTreeSet<Changes>>,
) -> Checked {
    let ending = subject.ending(&answer.status, answer.stop.as_ref())?;
    check_status(subject, answer, preferred)?;
    let Some(groups) = instantiate(subject, answer)? else { return Ok(Verdict::SoundOnly) };
    check_groups(answer, &groups, criterion)?;
    let listed = check_sound(subject, criterion, answer, &groups, preferred)?;
    match (ending, preferred, listed) {
        (Some(Verdict::Floundered), ..) => Ok(Verdict::Floundered),
        (Some(verdict), Some(_), _) => Ok(verdict),
        (None, Some(preferred), Some(listed)) if answer.complete() => {
            match preferred.difference(&listed).next() {
                Some(lost) => Err(format!("missing: {}", subject.reference.describe(lost))),
                None => Ok(Verdict::Exact),
            }
        }
        _ => Ok(Verdict::SoundOnly),
    }
}

fn compare(
    subject: &Subject<'_>,
    settings: &Settings<'_>,
    answer: &Answer,
    preferred: Option<&BTreeSet<Changes>>,
) -> Checked {
    let verdict = compare_once(subject, settings.criterion, answer, preferred)?;
    let settled = matches!(answer.status, Status::Repairable | Status::Consistent);
    if settings.limit.is_none() && settled && answer.stop.is_none() && !answer.complete() {
        return Err("incomplete, with no limit and no stop".to_owned());
    }
    let Some(preferred) = preferred.filter(|_| verdict == Verdict::Exact) else {
        return Ok(verdict);
    };
    let mut options = answer.groups.iter().flat_map(|group| &group.options);
    if options.all(|option| option.variables.is_empty())
        && answer.count() != Some(BigUint::from(preferred.len()))
    {
        return Err(format!("wrong count: there are {}", preferred.len()));
    }
    if preferred.len() > 1 {
        check_partial(subject, settings, answer, preferred)?;
    }
    Ok(verdict)
}

enum Ending {
    Natural,
    Timeout,
    /// As the first group is reported.
    Cancel,
}

/// A run with a limit, a short timeout or a cancel lists fewer options, and never worse ones.
fn check_partial(
    subject: &Subject<'_>,
    settings: &Settings<'_>,
    full: &Answer,
    preferred: &BTreeSet<Changes>,
) -> Checked<()> {
    // The case itself picks the limit and the point of the stop, so that seeds vary both.
    let variety = subject.reference.case.to_string().len() + settings.criterion as usize;
    let (limit, checks) = (Some(1 + variety % 2), (variety / 2 % 16) as u32);
    for (limit, ending) in [
        (limit, Ending::Natural),
        (limit, Ending::Timeout),
        (None, Ending::Timeout),
        (limit.filter(|_| checks % 2 == 0), Ending::Cancel),
    ] {
        let mut partial = Settings { limit, ..subject.settings(settings.criterion, true) };
        let control = partial.control.clone();
        let cancel = |_: Progress<'_>| control.cancel();
        match ending {
            Ending::Natural => {}
            Ending::Timeout => partial.control = control.with_checks(checks),
            Ending::Cancel => partial.progress = Some(&cancel),
        }
        let answer = alp_solver::repair(subject.program, &partial);
        let fault = match compare_once(subject, settings.criterion, &answer, Some(preferred)) {
            Err(fault) => fault,
            _ if answer.count().is_some_and(|count| Some(count) != full.count()) => {
                "wrong count in a partial run: the full run differs".to_owned()
            }
            _ if answer.stop.is_none() && !fills_limit(&answer, partial.limit) => {
                "wrong length: a list is neither complete nor as long as the limit".to_owned()
            }
            _ => continue,
        };
        return Err(format!("{fault}\n{}", describe(subject, &partial, &answer)));
    }
    Ok(())
}

fn fills_limit(answer: &Answer, limit: Option<usize>) -> bool {
    answer.groups.iter().all(|group| match limit {
        Some(limit) if group.options.len() >= limit => group.options.len() == limit,
        _ => group.complete(),
    })
}

fn check_status(
    subject: &Subject<'_>,
    answer: &Answer,
    preferred: Option<&BTreeSet<Changes>>,
) -> Checked<()> {
    let consistent = subject.reference.is_repair(&[]);
    let right = match answer.status {
        Status::Consistent => consistent && answer.groups.is_empty(),
        Status::Unrepairable => !subject.reference.has_repair(),
        Status::Repairable => {
            (!consistent || subject.is_theory())
                && !answer.groups.is_empty()
                && preferred.is_none_or(|preferred| !preferred.is_empty())
        }
        _ => true,
    };
    if right { Ok(()) } else { Err(format!("wrong status: {:?}", answer.status)) }
}

fn instantiate(subject: &Subject<'_>, answer: &Answer) -> Checked<Option<Groups>> {
    let group = |group: &alp_solver::Group| -> Checked<Option<Vec<_>>> {
        group.options.iter().map(|option| subject.changes(option)).collect()
    };
    answer.groups.iter().map(group).collect()
}

fn check_groups(answer: &Answer, groups: &Groups, criterion: Criterion) -> Checked<()> {
    for (number, (group, options)) in answer.groups.iter().zip(groups).enumerate() {
        if group.count.as_ref().is_some_and(|count| *count < BigUint::from(options.len())) {
            return Err(format!("wrong count: group {number} lists more than it counts"));
        }
        for (index, option) in options.iter().enumerate().filter(|_| criterion != Criterion::None) {
            if (0..options.len()).any(|other| other != index && option.is_subset(&options[other])) {
                return Err(format!("covered: option {index} of group {number}, by another"));
            }
        }
    }
    Ok(())
}

/// Checks every combination that the answer lists, and gives them back unless they are too many.
fn check_sound(
    subject: &Subject<'_>,
    criterion: Criterion,
    answer: &Answer,
    groups: &Groups,
    preferred: Option<&BTreeSet<Changes>>,
) -> Checked<Option<BTreeSet<Changes>>> {
    let reference = subject.reference;
    if let Some(preferred) = preferred {
        let mut parts =
            groups.iter().flatten().flatten().filter_map(|part| part.anonymous(MOST_FRESH));
        if let Some(part) = parts.find(|part| !preferred.iter().any(|whole| part.fits_in(whole))) {
            return Err(format!(
                "not preferred: no preferred repair has {}",
                reference.describe(&part)
            ));
        }
    }
    let listed = match answer.status {
        Status::Unrepairable => Some(BTreeSet::new()),
        Status::Consistent | Status::Repairable => combinations(groups),
        _ => None,
    };
    for changes in listed.iter().flatten() {
        let fault = match preferred {
            Some(preferred) if preferred.contains(changes) => None,
            Some(_) => reference.fault(changes, criterion).or(Some("it is unknown".to_owned())),
            None => reference.fault(changes, criterion),
        };
        if let Some(fault) = fault {
            return Err(format!("not preferred: {}, since {fault}", reference.describe(changes)));
        }
    }
    Ok(listed)
}

/// One option from each group, in every way. Were the groups not independent, some of these
/// would be no preferred repairs.
fn combinations(groups: &Groups) -> Option<BTreeSet<Changes>> {
    let mut combinations = BTreeSet::from([Changes::default()]);
    for options in groups {
        let mut larger = BTreeSet::new();
        for (ours, theirs) in combinations
            .iter()
            .flat_map(|ours| options.iter().flatten().map(move |theirs| (ours, theirs)))
        {
            if ours.fresh_count() + theirs.fresh_count() > MOST_FRESH
                || larger.len() > MOST_COMBINATIONS
            {
                return None;
            }
            larger.extend(ours.unions(theirs));
        }
        combinations = larger;
    }
    combinations.iter().map(|changes| changes.anonymous(MOST_FRESH)).collect()
}

fn describe(subject: &Subject<'_>, settings: &Settings<'_>, answer: &Answer) -> String {
    let groups = answer.groups.iter().map(|group| {
        let options = group.options.iter().take(20).map(|option| subject.describe(option));
        format!("\n  group of {:?}: {}", group.count, join(options, " "))
    });
    format!(
        "--prefer {} --limit {} gave {:?}, stop {:?}{}",
        settings.criterion.name(),
        settings.limit.unwrap_or(0),
        answer.status,
        answer.stop,
        join(groups, "")
    )
}
