//! ALP text as statements with spans. This crate knows no meaning.

pub mod ast;
mod edit;
mod fact;
pub mod limits;
mod lower;
mod number;
mod parse;
mod reader;
mod shift;
mod span;
mod split;
mod symbol;
mod timestamp;
mod token;

pub use number::{ArithmeticError, Number};
pub use parse::{Constant, FactPart, Parse, PlainFact, SyntaxError, SyntaxFix};
pub use span::{Span, TextEdit};
pub use symbol::{read_name, write_symbol};
pub use timestamp::Timestamp;
pub use token::{DIRECTIVES, Token, TokenKind, tokens};
