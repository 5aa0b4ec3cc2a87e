//! From a simplified Boolean problem back to the terms of an answer.
//!
//! | Module | Job |
//! |---|---|
//! | `edits` | what the change behind each variable does |
//! | `grouping` | which components and forced changes form a group |

pub(super) mod edits;
pub(super) mod grouping;
