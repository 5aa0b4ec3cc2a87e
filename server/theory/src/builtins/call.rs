//! One call of a built-in on ground values.

use std::borrow::Cow;
use std::fmt;

use alp_syntax::limits::LIST_LENGTH;
use alp_syntax::{ArithmeticError, Number};
use smallvec::SmallVec;

use crate::{Interner, Shape, Symbol, Value, Values};

const BYTES_PER_VALUE: usize = 4;

/// The rows of a call.
#[derive(Debug, Default)]
pub struct Rows {
    cells: SmallVec<[Value; 4]>,
    arity: usize,
    /// How many values were read or made for them.
    pub work: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The call needs more values than it was allowed, or a list longer than one may be written.
    TooLarge,
    Fault(CallFault),
}

/// An error, unless another literal rules the instance out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallFault {
    Arithmetic(ArithmeticError),
    Pattern,
}

/// A function's result.
pub(super) enum Computed {
    Number(Number),
    Text(String),
}

/// `None` where the function has no value, as for the days between two names.
pub(super) type Outcome = Result<Option<Computed>, Failure>;

pub(super) struct Call<'a> {
    pub(super) given: &'a [Option<Value>],
    pub(super) interner: &'a mut dyn Interner,
    rows: Rows,
    most: usize,
}

/// A list, taken apart. Any other term is one without elements that does not end in `[]`.
pub(super) struct List {
    pub(super) elements: Vec<Value>,
    /// What is left after no element, after one, and so on.
    pub(super) rests: Vec<Value>,
}

impl Rows {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        self.cells.chunks(self.arity.max(1))
    }
}

impl<'a> Call<'a> {
    pub(super) fn new(
        given: &'a [Option<Value>],
        interner: &'a mut dyn Interner,
        most: usize,
    ) -> Self {
        Call { given, interner, rows: Rows { arity: given.len(), ..Rows::default() }, most }
    }

    pub(super) fn into_rows(self) -> Rows {
        self.rows
    }

    pub(super) fn values(&self) -> &Values {
        self.interner.values()
    }

    /// Adds a row, unless it differs from a given value.
    pub(super) fn emit(&mut self, row: &[Value]) -> Result<(), Failure> {
        if self.given.iter().zip(row).all(|(given, &value)| given.is_none_or(|it| it == value)) {
            self.rows.cells.extend_from_slice(row);
        }
        self.spend(1)
    }

    /// The argument, if it is given and is a number.
    pub(super) fn number(&self, at: usize) -> Option<Number> {
        match self.values().shape(self.given[at]?) {
            Shape::Number(number) => Some(number),
            _ => None,
        }
    }

    pub(super) fn integer(&self, at: usize) -> Option<i128> {
        self.number(at)?.as_integer()
    }

    /// The argument's characters. A number has its digits, and a compound term has none.
    pub(super) fn text(&self, at: usize) -> Option<Cow<'_, str>> {
        match self.values().shape(self.given[at]?) {
            Shape::Symbol(symbol) => Some(self.values().name(symbol).into()),
            Shape::Number(number) => Some(number.to_string().into()),
            Shape::Compound(..) => None,
        }
    }

    /// Answers with a function's result, which is `null` if an argument is.
    #[inline]
    pub(super) fn compute(
        &mut self,
        function: impl FnOnce(&Self) -> Outcome,
    ) -> Result<(), Failure> {
        let mut row: SmallVec<[Value; 4]> =
            self.given[..self.given.len() - 1].iter().flatten().copied().collect();
        let null = Symbol::NULL.into();
        let result = if row.contains(&null) {
            null
        } else {
            match function(self)? {
                Some(Computed::Number(number)) => self.interner.number_value(number),
                Some(Computed::Text(text)) => {
                    self.spend(text.len() / BYTES_PER_VALUE)?;
                    self.symbol_for(&text, row[0])
                }
                None => return Ok(()),
            }
        };
        row.push(result);
        self.emit(&row)
    }

    /// Most texts come back unchanged, and then need not be looked up.
    fn symbol_for(&self, text: &str, first: Value) -> Value {
        match self.values().shape(first) {
            Shape::Symbol(symbol) if self.values().name(symbol) == text => first,
            _ => self.values().text(text).into(),
        }
    }

    /// Whether the call may make or compare so many bytes.
    pub(super) fn afford(&self, bytes: usize) -> Result<(), Failure> {
        if bytes / BYTES_PER_VALUE > self.most { Err(Failure::TooLarge) } else { Ok(()) }
    }

    pub(super) fn list(&mut self, mut rest: Value) -> Result<List, Failure> {
        let mut list = List { elements: vec![], rests: vec![rest] };
        while let Shape::Compound(Symbol::CONS, &[element, tail]) = self.values().shape(rest) {
            rest = tail;
            list.elements.push(element);
            list.rests.push(rest);
        }
        self.spend(list.elements.len()).map(|()| list)
    }

    /// The list of these elements and then those of `rest`.
    pub(super) fn prepend(&mut self, elements: &[Value], rest: Value) -> Result<Value, Failure> {
        if elements.len() + self.list(rest)?.elements.len() > LIST_LENGTH {
            return Err(Failure::TooLarge);
        }
        self.spend(elements.len())?;
        let cons = |rest, &element| self.interner.compound_value(Symbol::CONS, &[element, rest]);
        Ok(elements.iter().rev().fold(rest, cons))
    }

    /// Counts work before it is done.
    pub(super) fn spend(&mut self, work: usize) -> Result<(), Failure> {
        self.rows.work = self.rows.work.saturating_add(work);
        if self.rows.work > self.most { Err(Failure::TooLarge) } else { Ok(()) }
    }
}

impl From<ArithmeticError> for Failure {
    fn from(error: ArithmeticError) -> Failure {
        Failure::Fault(CallFault::Arithmetic(error))
    }
}

impl fmt::Display for CallFault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            CallFault::Arithmetic(error) => error.fmt(out),
            CallFault::Pattern => out.write_str("a pattern from the data is no regular expression"),
        }
    }
}

impl List {
    pub(super) fn is_proper(&self) -> bool {
        self.rests.last() == Some(&Symbol::NIL.into())
    }
}

/// The least and the greatest integer between two numbers, which is what `L..H` means.
pub fn integers_between(low: Number, high: Number) -> (i128, i128) {
    let ((low, low_unit), (high, high_unit)) = (low.as_fraction(), high.as_fraction());
    (-(-low).div_euclid(low_unit), high.div_euclid(high_unit))
}
