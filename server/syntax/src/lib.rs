//! ALP text as statements with spans. This crate knows no meaning.

pub mod ast;
mod format;
pub mod limits;
mod line_index;
mod lower;
mod notation;
mod number;
mod parse;
pub mod prolog;
mod reading;
mod span;
mod split;
mod symbol;
mod timestamp;
mod token;
mod word;

pub use format::{format, line_ending};
pub use line_index::LineIndex;
pub use notation::{to_ascii, to_unicode};
pub use number::{ArithmeticError, Number};
pub use parse::{Constant, FactPart, Parse, PlainFact, SyntaxError, SyntaxFix};
pub use reading::difference::Difference;
pub use span::{Span, TextEdit};
pub use symbol::{read_name, write_quoted, write_symbol};
pub use timestamp::{DateOrder, Moment, Timestamp};
pub use token::{DIRECTIVES, Token, TokenKind, tokens};
pub use word::{Argument, Role, Word, words};
