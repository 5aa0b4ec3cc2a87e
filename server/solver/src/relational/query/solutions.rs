//! The preferred repairs, as a query looks at them.

use std::sync::Arc;

use crate::boolean::{Components, Fate, Solved, Var};

/// The preferred repairs, as solved components that each have an option.
#[derive(Clone, Copy)]
pub(super) struct Repairs<'a> {
    pub fates: &'a [Fate],
    pub components: &'a Components,
    pub solved: &'a [Arc<Solved>],
}

impl Repairs<'_> {
    /// A change's component and its number there, or else whether it is made.
    pub(super) fn locate(&self, change: Var) -> Result<(u32, Var), bool> {
        match self.fates[change as usize] {
            Fate::Open(var) => Ok(self.components.home(var)),
            Fate::Fixed(made) => Err(made),
        }
    }
}
