//! The answers to requests.
//!
//! | File | Job |
//! |---|---|
//! | [`backend`] | the protocol's methods |
//! | [`language`] | completion, navigation, rename and structure |
//! | [`inline`] | lenses, inlay hints and hovers |
//! | [`actions`] | code actions |
//! | [`commands`] | `workspace/executeCommand` |
//! | [`names`] | the names of those commands |

pub(super) mod actions;
pub(super) mod backend;
pub(super) mod commands;
pub(super) mod inline;
pub(super) mod language;
mod names;
