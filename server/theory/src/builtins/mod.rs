//! The built-in predicates and functions. Every stage knows them only through [`Builtin`].
//!
//! | Module | Job |
//! |---|---|
//! | `table` | each one's name, modes, evaluator and documentation |
//! | `call` | what an evaluator is given, and how it answers |
//! | `prolog`, `text`, `pattern`, `time` | the longer evaluators |
//!
//! A built-in is a [`crate::Predicate`] without facts or rules. A function is one with a last
//! argument for its result, so `max(A, B) > 9` is a call with a new variable, and a test on that.

mod call;
mod pattern;
mod prolog;
mod table;
mod text;
mod time;

use std::sync::LazyLock;

use alp_syntax::Parse;

use self::call::Call;
pub use self::call::{CallFault, Failure, Rows, integers_between};
pub(crate) use self::pattern::fault_in_pattern;
use self::table::TABLE;
use crate::{Builder, File, FileId, Interner, Rule, Term, Test, Value, Values};

#[derive(Debug)]
pub struct Builtin {
    /// One that starts with `#` is never the user's.
    pub name: &'static str,
    pub is_function: bool,
    /// For a function, the last is its result.
    pub parameters: &'static [&'static str],
    /// It may be written with more arguments, and is then applied to them from the left.
    pub is_variadic: bool,
    /// Each mode lists arguments whose values are enough to give all the others theirs.
    pub modes: &'static [&'static [usize]],
    /// Markdown, about the parameters.
    pub documentation: &'static str,
    /// A query that holds.
    pub example: &'static str,
    /// Gives the rows that fit a call in one of the modes.
    evaluator: fn(&mut Call<'_>) -> Result<(), Failure>,
    /// Whether the evaluator may give [`Failure::Fault`].
    pub may_fault: bool,
    /// The argument that is a regular expression.
    pub(crate) pattern: Option<usize>,
    /// The same as ALP rules, for arguments with invented values. They may call only each other,
    /// and hold no symbol. Without any, a search stops at such a call.
    definition: &'static str,
    /// The rules end once any of these arguments is a number, or a list of known length.
    pub ends_with: &'static [usize],
    /// The arguments that are lists, and those that are numbers. In a database they tell a call
    /// from a stored relation of the same name.
    pub(crate) lists: &'static [usize],
    pub(crate) numbers: &'static [usize],
    /// Tests that say the same as an atom, and are to stand in its place.
    pub(crate) shorthand: fn(Written<'_>) -> Option<Tests>,
}

/// A conjunction, each test with its sign.
type Tests = Vec<(bool, Test)>;

/// An atom of a built-in as it stands in the text.
#[derive(Clone, Copy)]
pub(crate) struct Written<'a> {
    pub(crate) arguments: &'a [Term],
    pub(crate) values: &'a Values,
    /// There a condition such as `X in 1..9` is better than the nine answers that a query expects.
    pub(crate) in_constraint: bool,
}

impl Builtin {
    pub fn all() -> &'static [Builtin] {
        TABLE
    }

    /// Whether a program's predicate of this name is the built-in, [`crate::Predicate::builtin`] says.
    pub fn predicate(name: &str, arity: usize) -> Option<&'static Builtin> {
        TABLE.iter().find(|it| !it.is_function && (it.name, it.arity()) == (name, arity))
    }

    pub fn function(name: &str, arity: usize) -> Option<&'static Builtin> {
        TABLE.iter().find(|it| it.is_function && (it.name, it.arity()) == (name, arity))
    }

    /// As it is written, so without a function's result.
    pub fn arity(&self) -> usize {
        self.parameters.len() - usize::from(self.is_function)
    }

    /// `member(X, List)`.
    pub fn signature(&self) -> String {
        let more = if self.is_variadic { ", ..." } else { "" };
        match self.parameters {
            [left, right, _] if self.is_operator() => format!("{left} {} {right}", self.name),
            _ => format!("{}({}{more})", self.name, self.parameters[..self.arity()].join(", ")),
        }
    }

    /// Whether it is written between its two arguments.
    pub fn is_operator(&self) -> bool {
        self.name == "/"
    }

    /// Whether the user may have a predicate or a term of the same name.
    pub fn has_plain_name(&self) -> bool {
        self.name.starts_with(char::is_alphabetic)
    }

    /// Whether a call could have a fault. A pattern that is written out is known to be sound.
    pub fn may_fault_on<T>(&self, arguments: &[T], is_written: impl Fn(&T) -> bool) -> bool {
        self.may_fault && self.pattern.is_none_or(|at| !is_written(&arguments[at]))
    }

    /// Whether the arguments that pass the test include those of a mode.
    pub fn is_ready(&self, is_known: impl Fn(usize) -> bool) -> bool {
        self.modes.iter().any(|mode| mode.iter().all(|&at| is_known(at)))
    }

    /// The distinct rows that have the given values, for a call that is ready. It gives up once it
    /// has read or made more than `most` values.
    pub fn evaluate(
        &self,
        given: &[Option<Value>],
        values: &mut dyn Interner,
        most: usize,
    ) -> Result<Rows, Failure> {
        debug_assert!(self.is_ready(|at| given[at].is_some()), "the caller heeds the modes");
        let mut call = Call::new(given, values, most);
        (self.evaluator)(&mut call).map(|()| call.into_rows())
    }

    /// Its definition. Each atom in it is a call to this built-in, whatever predicate it names,
    /// and its locations are in no file.
    pub fn rules(&self) -> &'static [Rule] {
        static RULES: LazyLock<Vec<Vec<Rule>>> =
            LazyLock::new(|| TABLE.iter().map(|it| read_rules(it.definition)).collect());
        TABLE.iter().zip(&*RULES).find(|(it, _)| *it == self).map_or(&[], |(_, rules)| rules)
    }
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Builtin) -> bool {
        std::ptr::eq(self, other)
    }
}

fn read_rules(text: &str) -> Vec<Rule> {
    let parse = Parse::new(text);
    let program = Builder::new(&[File { id: FileId(0), parse: &parse }]).finish();
    debug_assert!(parse.errors().is_empty() && parse.facts().is_empty(), "{text}");
    debug_assert!(program.predicates.len() <= 1 && program.diagnostics.is_empty(), "{text}");
    program.predicates.into_iter().flat_map(|predicate| predicate.rules).collect()
}
