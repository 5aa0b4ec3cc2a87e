//! Holds an engine's query answers to the reference's.

use std::collections::{BTreeMap, BTreeSet};

use alp_solver::{Answer, Group, QueryAnswers, Status};
use alp_theory::{Criterion, Query};

use crate::case::{Case, Fact, Formula, Term, Value};
use crate::changes::Changes;
use crate::evaluate::World;
use crate::reference::Reference;
use crate::repairs;
use crate::subject::{Checked, Subject, Verdict, value};

/// An answer's values, as the arguments of one fact, so that fresh values are named in one way.
type Tuple = Changes;

pub(crate) fn check(subject: &Subject<'_>, criterion: Criterion, index: usize) -> Checked {
    let formula = &subject.reference.case.queries[index];
    let query = &subject.program.queries[index];
    let checked = if subject.is_theory() {
        check_abductive(subject, criterion, formula, query)
    } else {
        check_certain(subject, criterion, formula, query)
    };
    checked.map_err(|fault| format!("{fault}\n--prefer {} -q '{}'", criterion.name(), query.text))
}

/// The solutions for a closed query are those of the theory that demands it.
fn check_abductive(
    subject: &Subject<'_>,
    criterion: Criterion,
    formula: &Formula,
    query: &Query,
) -> Checked {
    let case = &subject.reference.case;
    let constraints = [&case.constraints[..], std::slice::from_ref(formula)].concat();
    let demanding = Case { constraints, ..case.clone() };
    let reference = Reference::new(demanding);
    let preferred = reference.preferred(criterion);
    let settings = subject.settings(criterion, preferred.is_some());
    let QueryAnswers { status, answers, complete, stop } =
        alp_solver::query(subject.program, query, &settings);
    let options: Vec<_> = answers.into_iter().map(|answer| answer.solution).collect();
    let count = complete.then(|| options.len().into());
    let answer =
        Answer { status, groups: vec![Group { options, count, ..Group::default() }], stop };
    let subject = Subject { reference: &reference, ..*subject };
    repairs::compare_once(&subject, criterion, &answer, preferred.as_ref())
}

fn check_certain(
    subject: &Subject<'_>,
    criterion: Criterion,
    formula: &Formula,
    query: &Query,
) -> Checked {
    let Some(preferred) = subject.reference.preferred(criterion) else {
        return Ok(Verdict::SoundOnly);
    };
    let found = alp_solver::query(subject.program, query, &subject.settings(criterion, true));
    let ending = subject.ending(&found.status, found.stop.as_ref())?;
    if ending.is_none() && preferred.is_empty() != (found.status == Status::Unrepairable) {
        return Err(format!("wrong status: {:?}", found.status));
    }
    let expected = supports(&subject.reference.case, formula, &preferred);
    // An invented value has endless instances, and a fraction of those means nothing.
    let countable = preferred.iter().all(|repair| repair.fresh_count() == 0);
    let mut listed: BTreeMap<Tuple, bool> = BTreeMap::new();
    for answer in &found.answers {
        let support = answer.support.ok_or("an answer without support")?;
        for tuple in tuples(subject, formula, query, answer)? {
            let (text, share) = (tuple.facts()[0], support.share);
            let holding = *expected.get(&tuple).ok_or(format!("not possible: {text}"))?;
            let right = holding as f64 / preferred.len() as f64;
            if countable && share.is_some_and(|share| (share - right).abs() > 1e-9) {
                return Err(format!("wrong share: {text} has {right}, not {share:?}"));
            }
            *listed.entry(tuple).or_default() |= support.certain;
        }
    }
    for (tuple, &holding) in &expected {
        let text = tuple.facts()[0];
        match listed.get(tuple) {
            None if found.complete => return Err(format!("missing answer: {text}")),
            Some(&certain)
                if tuple.fresh_count() == 0 && certain != (holding == preferred.len()) =>
            {
                return Err(format!(
                    "wrong certainty: {text} holds in {holding} of {}",
                    preferred.len()
                ));
            }
            _ => {}
        }
    }
    match ending {
        None if !found.complete => Err("incomplete, with no limit and no stop".to_owned()),
        _ => Ok(ending.unwrap_or(Verdict::Exact)),
    }
}

/// In how many of the repaired databases each answer holds.
fn supports(case: &Case, query: &Formula, repairs: &BTreeSet<Changes>) -> BTreeMap<Tuple, usize> {
    let mut supports = BTreeMap::new();
    for repair in repairs {
        let answers = World::new(case, repair.facts()).answers(query);
        for tuple in answers.into_iter().map(tuple).collect::<BTreeSet<Tuple>>() {
            *supports.entry(tuple).or_default() += 1;
        }
    }
    supports
}

/// The instances of an answer, with the variables in the reference's order.
fn tuples(
    subject: &Subject<'_>,
    formula: &Formula,
    query: &Query,
    answer: &alp_solver::QueryAnswer,
) -> Checked<Vec<Tuple>> {
    let binding = |variable| {
        let name = Term::Variable(variable).to_string();
        let at = query.answer.iter().position(|id| query.clause.variables[id.index()].name == name);
        at.map(|at| answer.bindings[at].clone()).ok_or(format!("unbound: {name}"))
    };
    let bindings: Vec<_> =
        formula.free_variables().into_iter().map(binding).collect::<Checked<_>>()?;
    let instances = subject.instances(&answer.solution, &bindings);
    let instances = instances.ok_or("an answer with more variables than bindings")?;
    let values =
        instances.iter().map(|each| each.bindings.iter().map(value).collect::<Option<_>>());
    values.map(|values| values.map(tuple).ok_or("an impossible value".to_owned())).collect()
}

fn tuple(values: Vec<Value>) -> Tuple {
    Changes::new([Fact::new('?', values)]).anonymous(usize::MAX).unwrap()
}
