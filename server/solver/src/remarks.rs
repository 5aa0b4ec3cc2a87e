//! What a user should be told beside an answer.

use alp_theory::{ConstraintId, Location, Term};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remarks {
    /// The constraints on which the search floundered, failed or stopped, in order. There are none
    /// if it ended by itself, or if the fault lies with the query.
    pub culprits: Vec<ConstraintId>,
    pub caveats: Vec<Caveat>,
    /// The parts that the relational engine could not repair in full.
    pub declined: Vec<Declined>,
    /// Of the aggregates in a query whose value differs between the preferred repairs.
    pub ranges: Vec<Range>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    /// Its index among the query's answer variables.
    pub variable: usize,
    /// The value of each answer variable that is no aggregate.
    pub bindings: Vec<Option<Term>>,
    pub least: Term,
    pub greatest: Term,
}

/// A rule of the semantics without which the answer would be another.
#[derive(Clone, Debug, PartialEq)]
pub struct Caveat {
    pub kind: CaveatKind,
    pub message: String,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CaveatKind {
    /// An invented value was taken to be an integer, and another value would have served.
    Integers,
    /// A theory's query has solutions with other bindings, which are not preferred.
    OtherBindings,
}

/// Why some constraints went to SLDNFA, which is far slower on large data.
#[derive(Clone, Debug, PartialEq)]
pub struct Declined {
    pub constraints: Vec<ConstraintId>,
    pub reason: String,
    /// The literal that the reason speaks of. A limit has none.
    pub location: Option<Location>,
}

impl Remarks {
    pub(crate) fn blame(&mut self, culprits: impl IntoIterator<Item = ConstraintId>) {
        self.culprits.extend(culprits);
        self.culprits.sort_unstable();
        self.culprits.dedup();
    }

    pub(crate) fn absorb(&mut self, other: Remarks) {
        self.blame(other.culprits);
        self.caveats.extend(other.caveats);
        self.declined.extend(other.declined);
    }
}

impl CaveatKind {
    /// Its name in JSON.
    pub fn code(self) -> &'static str {
        match self {
            CaveatKind::Integers => "integers",
            CaveatKind::OtherBindings => "other-bindings",
        }
    }
}
