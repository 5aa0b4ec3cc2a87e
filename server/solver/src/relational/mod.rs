//! The relational engine, whose cost follows the conflicts rather than the data.
//!
//! 1. `translate` and `unfold` turn the program into clauses over `table`s, which `plan` and
//!    `join` evaluate.
//! 2. `ground` finds the violations and the changes that could matter, with `keys` and
//!    `classes` for keys and `witness` for invented values.
//! 3. `formulate` makes a Boolean problem of them, which `search` simplifies, splits and solves.
//! 4. `layout` and `groups` write the repairs; `query` and `chance` answer queries.

mod chance;
mod circuit;
mod classes;
mod clause;
mod composer;
mod database;
mod edits;
mod encode;
mod formulate;
mod ground;
mod groups;
mod join;
mod keys;
mod layout;
mod limits;
mod lists;
mod obstacle;
mod oracle;
mod plan;
mod query;
mod reduce;
mod schema;
mod search;
mod sensitivity;
mod share;
mod support;
mod table;
#[cfg(test)]
mod tests;
mod translate;
mod unfold;
mod views;
mod violations;
mod witness;

pub(crate) use composer::Composer;
pub(crate) use edits::number_namesakes;
pub(crate) use reduce::{Leftover, Reduced, reduce};
pub(crate) use search::Memory;
pub(crate) use violations::violations;
