//! Why the engine cannot go on.

use alp_theory::Location;

use crate::{Halt, Stop};

/// The interrupt is boxed to keep the results of the inner loops small.
pub(super) type Outcome<T> = Result<T, Box<Interrupt>>;

#[derive(Debug)]
pub(super) enum Interrupt {
    Halt(Halt),
    /// The engine would not be exact here.
    Declined(Reason, Location),
}

/// What is true of the literal at which the engine declines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reason {
    WildRecursion,
    NoRange,
    WideRange,
    InventedInView,
    InventedInTerm,
    InventedRetraction,
    InventedTwice,
    Interacting,
    UnderAggregate,
}

impl Interrupt {
    pub(super) fn into_halt(self) -> Halt {
        match self {
            Interrupt::Halt(halt) => halt,
            Interrupt::Declined(reason, _) => Stop::Limit(reason.to_string()).into(),
        }
    }
}

impl From<Stop> for Box<Interrupt> {
    fn from(stop: Stop) -> Box<Interrupt> {
        Box::new(Interrupt::Halt(stop.into()))
    }
}

impl std::fmt::Display for Reason {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Reason::WildRecursion => "a rule recurs through negation or builds ever larger terms",
            Reason::NoRange => "a variable does not range over stored facts",
            Reason::WideRange => "a value is to be invented from a wide range",
            Reason::InventedInView => "an invented value goes into a view",
            Reason::InventedInTerm => "an invented value stands inside a term",
            Reason::InventedRetraction => "a retraction is to be invented",
            Reason::InventedTwice => "two demands invent the same row",
            Reason::UnderAggregate => "an invented value falls under an aggregate",
            Reason::Interacting => "invented values interact with other values",
        })
    }
}

pub(super) fn decline<T>(reason: Reason, location: Location) -> Outcome<T> {
    Err(Box::new(Interrupt::Declined(reason, location)))
}
