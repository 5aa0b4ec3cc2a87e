//! Questions about all preferred repairs, answered by going through their options. This serves
//! where the relational engine cannot look at invented values.

use alp_syntax::ast::Comparison;
use alp_theory::{FactId, PredicateId, Program, Query, Term, Test, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::repairs::{repair, repair_with_remarks};
use crate::repair::number_namesakes;
use crate::sldnfa::Holds;
use crate::{
    Change, Condition, Group, Halt, Kept, QueryAnswer, QueryAnswers, Remarks, Repair, Settings,
    Status, Stop, Support, sldnfa,
};

/// The most repairs that are gone through, and how many are sampled when that is not all.
const REPAIRS: usize = 2000;
const SAMPLE: usize = 16;

pub(super) fn query(
    program: &Program,
    query: &Query,
    settings: &Settings<'_>,
    remarks: &mut Remarks,
) -> QueryAnswers {
    tracing::info!("the query goes through the repairs one by one");
    let answer;
    (answer, *remarks) = repair_with_remarks(program, &listing(settings));
    if !matches!(answer.status, Status::Consistent | Status::Repairable)
        || answer.groups.iter().any(|g| g.options.is_empty())
    {
        return QueryAnswers::without_repairs(answer);
    }
    let used = predicates_of(program, query);
    let groups: Vec<&Group> =
        answer.groups.iter().filter(|group| may_change(program, group, &used)).collect();
    let combinations =
        groups.iter().fold(1usize, |count, group| count.saturating_mul(group.options.len()));
    let mut stop = answer.stop.clone();
    if combinations > REPAIRS || !groups.iter().all(|group| group.complete()) {
        stop.get_or_insert(Stop::Limit(format!(
            "the query depends on invented values, and the repairs cannot all be listed within the limit of {REPAIRS}"
        )));
    }
    let is_range = |it: &Condition| it.0.iter().any(|it| matches!(it, (true, Test::InRange(..))));
    let mut options = groups.iter().flat_map(|group| &group.options);
    let has_ranges = options.any(|option| option.conditions.iter().any(is_range));
    let mut tabulation = Tabulation { has_ranges, ..Tabulation::default() };
    for combination in 0..combinations.min(if stop.is_some() { SAMPLE } else { REPAIRS }) {
        match sldnfa::answers_with_caveat(
            program,
            &combined(&groups, combination),
            query,
            &settings.control,
        ) {
            Ok((answers, caveat)) => {
                tabulation.add(answers);
                remarks.caveats.extend(caveat.filter(|_| remarks.caveats.is_empty()));
            }
            Err(Halt::Stopped(reason)) => {
                stop = Some(reason);
                break;
            }
            Err(halt) => return QueryAnswers::halted(halt),
        }
    }
    let all_seen = stop.is_none();
    stop = stop.or(tabulation.drop_unranged());
    let mut answers = tabulation.answers(all_seen);
    let limit = settings.limit.unwrap_or(usize::MAX);
    let complete = stop.is_none() && answers.len() <= limit;
    answers.truncate(limit);
    QueryAnswers { status: answer.status, answers, complete, stop }
}

pub(super) fn kept(program: &Program, fact: FactId, settings: &Settings<'_>) -> Option<Kept> {
    let answer = repair(program, &listing(settings));
    if !matches!(answer.status, Status::Consistent | Status::Repairable) {
        return None;
    }
    let retracts = |option: &Repair| option.retract.contains(&fact);
    let Some(group) = answer.groups.iter().find(|group| group.options.iter().any(retracts)) else {
        let used = FxHashSet::from_iter([fact.predicate]);
        let unknown = answer
            .groups
            .iter()
            .any(|group| !group.complete() && may_change(program, group, &used));
        return (!unknown).then_some(Kept::Always);
    };
    let spared = !group.options.iter().all(retracts);
    (spared || group.complete()).then(|| Kept::from_cases(spared, true))
}

fn listing<'a>(settings: &Settings<'a>) -> Settings<'a> {
    Settings { limit: Some(REPAIRS + 1), cache: None, progress: None, ..settings.clone() }
}

/// Every answer so far, in the order in which they came.
#[derive(Default)]
struct Tabulation {
    repairs: usize,
    places: FxHashMap<(Vec<Term>, Vec<Condition>), usize>,
    entries: Vec<Entry>,
    has_uneven: bool,
    /// An option stands for a few repairs, so a share of the options is no share of the repairs.
    has_ranges: bool,
}

struct Entry {
    solution: sldnfa::Solution,
    /// The repairs in some instance of which it holds, and those in all instances of which it does.
    sometimes: usize,
    always: usize,
}

impl Tabulation {
    fn add(&mut self, answers: Vec<(sldnfa::Solution, Holds)>) {
        self.repairs += 1;
        let mut here: FxHashMap<usize, bool> = FxHashMap::default();
        for (solution, holds) in answers {
            self.has_uneven |= holds == Holds::Unevenly;
            let key = (solution.bindings.clone(), solution.repair.conditions.clone());
            let place = *self.places.entry(key).or_insert_with(|| {
                self.entries.push(Entry { solution, sometimes: 0, always: 0 });
                self.entries.len() - 1
            });
            *here.entry(place).or_default() |= holds == Holds::Always;
        }
        for (place, always) in here {
            self.entries[place].sometimes += 1;
            self.entries[place].always += usize::from(always);
        }
    }

    /// Drops the answers that are not certain if some of them range over all values, as those of
    /// `not p(X)` do. They overlap, so no one verdict holds for all the instances of each.
    fn drop_unranged(&mut self) -> Option<Stop> {
        let repairs = self.repairs;
        let is_uneven = |entry: &Entry| !entry.is_ground() && (1..repairs).contains(&entry.always);
        if !self.has_uneven && !self.entries.iter().any(is_uneven) {
            return None;
        }
        self.entries.retain(|entry| entry.always == repairs);
        let reason = "a variable of the query has no range, which limits the answers to those that hold alike in all repairs; `dom` gives it one";
        Some(Stop::Limit(reason.to_owned()))
    }

    /// If some repairs were not seen, an answer that has always held may or may not be certain, and
    /// is left out. An answer has no share if it holds in only some instances of an option.
    fn answers(self, all_seen: bool) -> Vec<QueryAnswer> {
        let general: Vec<&Entry> = self.entries.iter().filter(|entry| !entry.is_ground()).collect();
        let may_cover = |general: &Entry, ground: &Entry| {
            let mut pairs = general.solution.bindings.iter().zip(&ground.solution.bindings);
            pairs.all(|(pattern, value)| {
                let differs = Condition(vec![(
                    false,
                    Test::Compare(Comparison::Equal, pattern.clone(), value.clone()),
                )]);
                pattern == value
                    || !(pattern.is_ground()
                        || general.solution.repair.conditions.contains(&differs))
            })
        };
        let decided = self.entries.iter().filter(|entry| all_seen || entry.always < self.repairs);
        let answers = decided.map(|entry| {
            let certain = entry.always == self.repairs;
            let whole = || {
                !self.has_ranges
                    && entry.always == entry.sometimes
                    && !general.iter().any(|other| may_cover(other, entry))
            };
            let countable = all_seen && (certain || entry.is_ground() && whole());
            let share = countable.then(|| entry.sometimes as f64 / self.repairs as f64);
            let sldnfa::Solution { repair: solution, bindings } = entry.solution.clone();
            QueryAnswer { bindings, solution, support: Some(Support { certain, share }) }
        });
        answers.collect()
    }
}

impl Entry {
    fn is_ground(&self) -> bool {
        self.solution.bindings.iter().all(Term::is_ground)
    }
}

/// One option from each group, as one repair. The number picks them as its digits would.
fn combined(groups: &[&Group], mut number: usize) -> Repair {
    let pick = |group: &&'_ Group| {
        let digit = number % group.options.len();
        number /= group.options.len();
        digit
    };
    let digits: Vec<usize> = groups.iter().map(pick).collect();
    let options = || groups.iter().zip(&digits).map(|(group, &digit)| &group.options[digit]);
    let variables: usize = options().map(|option| option.variables.len()).sum();
    let mut whole = Repair::default();
    for option in options() {
        let (first, own) = (whole.variables.len(), option.variables.len());
        let rename = |term: &Term| {
            term.substitute(&mut |variable| {
                let universal = variable.index().checked_sub(own);
                Term::Variable(VariableId(
                    universal.map_or(first + variable.index(), |at| variables + at) as u32,
                ))
            })
        };
        whole.retract.extend(&option.retract);
        whole.insert.extend(option.insert.iter().map(rename));
        whole.conditions.extend(option.conditions.iter().map(|condition| {
            Condition(
                condition.0.iter().map(|(positive, test)| (*positive, test.map(rename))).collect(),
            )
        }));
        whole.variables.extend_from_slice(&option.variables);
    }
    number_namesakes(&mut whole.variables);
    whole
}

fn predicates_of(program: &Program, query: &Query) -> FxHashSet<PredicateId> {
    let mut used = FxHashSet::default();
    let mut pending = vec![&query.clause];
    while let Some(clause) = pending.pop() {
        for atom in clause.body.iter().filter_map(|literal| literal.atom()) {
            if used.insert(atom.predicate) {
                pending.extend(
                    program.predicate(atom.predicate).rules.iter().map(|rule| &rule.clause),
                );
            }
        }
    }
    used
}

/// Whether an option of the group, listed or not, may change one of the predicates.
fn may_change(program: &Program, group: &Group, predicates: &FxHashSet<PredicateId>) -> bool {
    let is_one = |atom: &Term| {
        predicates.iter().map(|&id| program.predicate(id)).any(|predicate| match atom {
            Term::Compound(name, _) | Term::Symbol(name) => {
                (*name, atom.children().len()) == (predicate.name, predicate.arity)
            }
            _ => false,
        })
    };
    let touches = |change| match change {
        Change::Retract(fact) => predicates.contains(&fact.predicate),
        Change::RetractAtom(atom) | Change::Insert(atom) | Change::Assume(atom) => is_one(atom),
    };
    !group.complete() || group.options.iter().flat_map(Repair::changes).any(touches)
}
