//! The library's types: a `project`, its `repairs` and `queries`, the `choices` among the repairs and
//! the `writing` of one, and each `diagnostic` or `error`.

pub(crate) mod choices;
pub(crate) mod diagnostic;
pub(crate) mod error;
pub(crate) mod project;
pub(crate) mod queries;
pub(crate) mod repairs;
pub(crate) mod writing;

/// Terms are walked by recursion, and the deepest that a file may hold needs more stack than a
/// caller's thread is likely to have.
fn on_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    const ENOUGH: usize = alp_syntax::limits::STACK_BYTES;
    stacker::maybe_grow(ENOUGH - (1 << 20), ENOUGH, work)
}
