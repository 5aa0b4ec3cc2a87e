//! What a caller asks of a solve.

use alp_theory::{ConstraintId, Criterion};

use crate::boolean::Memory;
use crate::{Control, Progress};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Automatic,
    Sldnfa,
    Relational,
}

#[derive(Clone, Default)]
pub struct Settings<'a> {
    pub criterion: Criterion,
    /// How many options to list for each group, or answers for a query; `None` lists all.
    pub limit: Option<usize>,
    pub engine: Engine,
    pub control: Control,
    /// Heed only these constraints.
    pub constraints: Option<&'a [ConstraintId]>,
    pub cache: Option<&'a Cache>,
    /// Called as each group is solved, from any thread.
    pub progress: Option<&'a (dyn Fn(Progress<'_>) + Sync)>,
}

/// The groups of the last solve by their content, so that the next one, on an edited program,
/// solves only those that changed.
#[derive(Debug, Default)]
pub struct Cache(Memory);

impl Settings<'_> {
    /// Without a cache, components of one shape are still solved only once.
    /// The test says whether the solve came to all that the next repair is likely to need.
    pub(crate) fn with_memory<T>(
        &self,
        solve: impl FnOnce(&Memory) -> T,
        is_thorough: impl FnOnce(&T) -> bool,
    ) -> T {
        let own = Cache::default();
        let memory = &self.cache.unwrap_or(&own).0;
        let result = solve(memory);
        memory.end_solve(is_thorough(&result));
        result
    }
}
