//! Certain and possible answers, without listing the repairs.
//!
//! | Module | Job |
//! |---|---|
//! | `solutions` | the solved components |
//! | `possibility` | whether a formula holds in some preferred repair, by the SAT solver |
//! | `frequency`, `share` | in how many of them it holds |
//! | `distribution` | the values of an aggregate over them |
//! | `answers` | joins the query, and weighs each answer |

mod answers;
mod distribution;
mod frequency;
mod possibility;
mod share;
mod solutions;
