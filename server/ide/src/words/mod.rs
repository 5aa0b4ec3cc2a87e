//! Statements as words with roles. Half-typed text has words too, so it is no special case.
//!
//! | File | Job |
//! |---|---|
//! | [`sentence`] | one statement's words |
//! | [`cursor`] | what could be typed at a place |
//! | [`entity`] | what a word names, and the other words that name it |
//! | [`variables`] | a variable's quantifier, and the literals that give it values |
//! | [`vocabulary`] | the predicates that a project knows |
//! | [`builtins`] | how each built-in is written, and what it does |
//! | [`composed`] | the relations inside a composer's predicates, as in `db(teaches(c1, n1))` |

pub(crate) mod builtins;
pub(crate) mod composed;
pub(crate) mod cursor;
pub(crate) mod entity;
pub(crate) mod sentence;
pub(crate) mod variables;
pub(crate) mod vocabulary;
