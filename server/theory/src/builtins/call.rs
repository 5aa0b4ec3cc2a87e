//! One call of a built-in on ground values.

use alp_syntax::Number;
use alp_syntax::limits::LIST_LENGTH;

use crate::{Interner, Shape, Symbol, Value, Values};

/// The rows of a call.
#[derive(Debug, Default)]
pub struct Rows {
    cells: Vec<Value>,
    arity: usize,
    /// How many values were read or made for them.
    pub work: usize,
}

/// The call needs more values than it was allowed, or a list longer than one may be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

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
    pub(super) fn emit(&mut self, row: &[Value]) -> Result<(), TooLarge> {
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

    pub(super) fn list(&mut self, mut rest: Value) -> Result<List, TooLarge> {
        let mut list = List { elements: vec![], rests: vec![rest] };
        while let Shape::Compound(Symbol::CONS, &[element, tail]) = self.values().shape(rest) {
            rest = tail;
            list.elements.push(element);
            list.rests.push(rest);
        }
        self.spend(list.elements.len()).map(|()| list)
    }

    /// The list of these elements and then those of `rest`.
    pub(super) fn prepend(&mut self, elements: &[Value], rest: Value) -> Result<Value, TooLarge> {
        if elements.len() + self.list(rest)?.elements.len() > LIST_LENGTH {
            return Err(TooLarge);
        }
        self.spend(elements.len())?;
        let cons = |rest, &element| self.interner.compound_value(Symbol::CONS, &[element, rest]);
        Ok(elements.iter().rev().fold(rest, cons))
    }

    /// Counts work before it is done.
    pub(super) fn spend(&mut self, work: usize) -> Result<(), TooLarge> {
        self.rows.work = self.rows.work.saturating_add(work);
        if self.rows.work > self.most { Err(TooLarge) } else { Ok(()) }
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
