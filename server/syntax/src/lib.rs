//! ALP text as statements with spans. This crate knows no meaning.

pub mod ast;
pub mod limits;
mod number;
mod parse;
mod span;
mod symbol;
mod timestamp;

pub use number::{ArithmeticError, Number};
pub use parse::{Constant, FactPart, Parse, PlainFact, SyntaxError, SyntaxFix};
pub use span::{Span, TextEdit};
pub use symbol::write_symbol;
pub use timestamp::Timestamp;
