//! From a resolved `formula` to clauses, by `lloyd_topor`; and what those clauses reach, in `calls`.

pub(crate) mod calls;
pub(crate) mod formula;
pub(crate) mod lloyd_topor;
