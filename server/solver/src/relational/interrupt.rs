//! Why the engine cannot go on.

use crate::{Halt, Stop};

/// The obstacle is boxed to keep the results of the inner loops small.
pub(super) type Outcome<T> = Result<T, Box<Obstacle>>;

#[derive(Debug)]
pub(super) enum Obstacle {
    Halt(Halt),
    /// The engine would not be exact here, for this reason.
    Refusal(&'static str),
}

impl Obstacle {
    pub(super) fn into_halt(self) -> Halt {
        match self {
            Obstacle::Halt(halt) => halt,
            Obstacle::Refusal(reason) => Stop::Limit(reason.to_owned()).into(),
        }
    }
}

impl From<Stop> for Box<Obstacle> {
    fn from(stop: Stop) -> Box<Obstacle> {
        Box::new(Obstacle::Halt(stop.into()))
    }
}

pub(super) fn refuse<T>(reason: &'static str) -> Outcome<T> {
    Err(Box::new(Obstacle::Refusal(reason)))
}
