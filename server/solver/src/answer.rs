//! What a solve found, and how much of it is proved.

use alp_theory::{ConstraintId, FactId, Location, Term};
use num_bigint::BigUint;

use crate::{Halt, Repair, Stop};

/// A preferred repair is one option from each group, in any combination.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    pub status: Status,
    pub groups: Vec<Group>,
    /// Why the search ended early, if it did. Reaching the listing limit is no stop.
    pub stop: Option<Stop>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Consistent,
    /// Every group is known to have an option.
    Repairable,
    Unrepairable,
    Floundered(Fault),
    Invalid(Fault),
    /// Stopped before a repair was known to exist.
    Unknown,
}

/// A fault at run time, at the literal that has it.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub location: Location,
    pub message: String,
}

/// Conflicts that must be mended together.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    /// Each is proved preferred.
    pub options: Vec<Repair>,
    /// The number of options, listed or not, when it is known.
    pub count: Option<BigUint>,
    /// The constraints that the data breaks here.
    pub constraints: Vec<ConstraintId>,
    /// The facts that break them, in order.
    pub facts: Vec<FactId>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Violations {
    pub listed: Vec<Violation>,
    /// How many there are of each constraint, listed or not, by its index.
    pub counts: Vec<usize>,
    /// Why the check ended early, if it did.
    pub halt: Option<Halt>,
}

/// An instance of a constraint that the data breaks. All the rows that disagree on one key are
/// one violation.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    pub constraint: ConstraintId,
    /// The facts that it rests on, through views too. A demand such as `must: p.` has none.
    pub facts: Vec<FactId>,
    /// The values of the user's variables; for a key, those that all the rows share.
    pub bindings: Vec<(String, Term)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct QueryAnswers {
    /// `Repairable` for a theory whose query has a solution, `Unrepairable` for one that has none.
    pub status: Status,
    pub answers: Vec<QueryAnswer>,
    /// Every answer is listed.
    pub complete: bool,
    pub stop: Option<Stop>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct QueryAnswer {
    /// One term for each of the query's answer variables.
    pub bindings: Vec<Term>,
    /// The variables of `bindings` and their conditions; in a theory, the abduced atoms too.
    pub solution: Repair,
    /// `None` in a theory.
    pub support: Option<Support>,
}

/// In how many of the preferred repaired databases an answer holds. It holds in at least one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Support {
    pub certain: bool,
    /// `None` when the repairs are too many to count.
    pub share: Option<f64>,
}

/// Which of the preferred repairs keep a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kept {
    Always,
    Sometimes,
    Never,
}

impl Answer {
    /// Whether every option of every group is listed.
    pub fn complete(&self) -> bool {
        let settled =
            matches!(self.status, Status::Consistent | Status::Repairable | Status::Unrepairable);
        settled && self.groups.iter().all(Group::complete)
    }

    /// The number of preferred repairs, when it is known. An option with variables counts once.
    pub fn count(&self) -> Option<BigUint> {
        match self.status {
            Status::Consistent | Status::Repairable => {
                let counts = self.groups.iter().map(|group| group.count.as_ref());
                Some(product(&counts.collect::<Option<Vec<&BigUint>>>()?))
            }
            Status::Unrepairable => Some(BigUint::ZERO),
            _ => None,
        }
    }

    pub(crate) fn without_groups(status: Status) -> Answer {
        Answer { status, groups: vec![], stop: None }
    }

    pub(crate) fn halted(halt: Halt) -> Answer {
        match halt {
            Halt::Stopped(stop) => {
                Answer { stop: Some(stop), ..Answer::without_groups(Status::Unknown) }
            }
            Halt::Floundered(fault) => Answer::without_groups(Status::Floundered(fault)),
            Halt::Invalid(fault) => Answer::without_groups(Status::Invalid(fault)),
        }
    }

    /// The answer for two independent parts together.
    pub(crate) fn and(mut self, other: Answer) -> Answer {
        let gravity = |status: &Status| match status {
            Status::Consistent => 0,
            Status::Repairable => 1,
            Status::Unknown => 2,
            Status::Unrepairable => 3,
            Status::Floundered(_) | Status::Invalid(_) => 4,
        };
        let status = std::cmp::max_by_key(other.status, self.status, gravity);
        if gravity(&status) > gravity(&Status::Unknown) {
            return Answer::without_groups(status);
        }
        self.groups.extend(other.groups);
        Answer { status, groups: self.groups, stop: self.stop.or(other.stop) }
    }
}

impl QueryAnswers {
    pub(crate) fn unrepairable() -> QueryAnswers {
        QueryAnswers::without_repairs(Answer::without_groups(Status::Unrepairable))
    }

    pub(crate) fn halted(halt: Halt) -> QueryAnswers {
        QueryAnswers::without_repairs(Answer::halted(halt))
    }

    /// For a solve that found no repair to ask the query of.
    pub(crate) fn without_repairs(answer: Answer) -> QueryAnswers {
        let complete = answer.status == Status::Unrepairable;
        QueryAnswers { status: answer.status, answers: vec![], complete, stop: answer.stop }
    }
}

impl Kept {
    pub(crate) fn from_cases(some_keep: bool, some_retract: bool) -> Kept {
        match (some_keep, some_retract) {
            (true, true) => Kept::Sometimes,
            (true, false) => Kept::Always,
            (false, _) => Kept::Never,
        }
    }
}

impl Group {
    pub fn complete(&self) -> bool {
        self.count == Some(self.options.len().into())
    }
}

/// By halves, since multiplying from left to right takes quadratic time.
fn product(factors: &[&BigUint]) -> BigUint {
    if factors.len() <= 32 {
        return factors.iter().copied().product();
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    product(left) * product(right)
}
