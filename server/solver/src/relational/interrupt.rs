//! Why the engine cannot go on.

use crate::{Halt, Stop};

/// The interrupt is boxed to keep the results of the inner loops small.
pub(super) type Outcome<T> = Result<T, Box<Interrupt>>;

#[derive(Debug)]
pub(super) enum Interrupt {
    Halt(Halt),
    /// The engine would not be exact here, for this reason.
    Declined(&'static str),
}

impl Interrupt {
    pub(super) fn into_halt(self) -> Halt {
        match self {
            Interrupt::Halt(halt) => halt,
            Interrupt::Declined(reason) => Stop::Limit(reason.to_owned()).into(),
        }
    }
}

impl From<Stop> for Box<Interrupt> {
    fn from(stop: Stop) -> Box<Interrupt> {
        Box::new(Interrupt::Halt(stop.into()))
    }
}

pub(super) fn decline<T>(reason: &'static str) -> Outcome<T> {
    Err(Box::new(Interrupt::Declined(reason)))
}
