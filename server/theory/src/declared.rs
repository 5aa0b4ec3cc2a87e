//! What `#type`, `#key` and `#unique` say about a relation, beyond the denials that they become.

use alp_syntax::Constant;
use alp_syntax::ast::ColumnType;

use crate::{ConstraintId, PredicateId, Program, Shape, Value, Values};

#[derive(Clone, Debug, Default)]
pub struct Declared {
    pub(crate) types: Vec<TypedColumn>,
    pub(crate) keys: Vec<Key>,
    /// A relation, and the generated one that has a fact for each of its rows that is there twice.
    pub(crate) copies: Vec<(PredicateId, PredicateId)>,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TypedColumn {
    pub predicate: PredicateId,
    pub column: usize,
    pub column_type: ColumnType,
    /// Its `#type`.
    pub constraint: ConstraintId,
    /// The generated predicate that holds for the values that do not fit.
    pub(crate) misfits: PredicateId,
}

#[derive(Clone, Debug)]
pub(crate) struct Key {
    pub(crate) predicate: PredicateId,
    pub(crate) columns: Vec<usize>,
    pub(crate) origin: KeyOrigin,
}

/// The earlier names a row better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum KeyOrigin {
    Key,
    /// A database declares it, and the program does not check it.
    Table,
    Unique,
}

impl Program {
    /// The columns that name a row: the first `#key`, or its table's primary key, or the first `#unique`.
    pub fn key_of(&self, predicate: PredicateId) -> Option<&[usize]> {
        let predicate = self.original_of(predicate).unwrap_or(predicate);
        let keys = self.declared.keys.iter().filter(|key| key.predicate == predicate);
        keys.min_by_key(|key| key.origin).map(|key| &key.columns[..])
    }

    /// Whether a column is in a `#key` or a primary key, where `null` has no place.
    pub fn is_in_key(&self, predicate: PredicateId, column: usize) -> bool {
        let mut keys = self.declared.keys.iter().filter(|key| key.origin != KeyOrigin::Unique);
        keys.any(|key| key.predicate == predicate && key.columns.contains(&column))
    }

    pub fn typed_columns(&self) -> &[TypedColumn] {
        &self.declared.types
    }

    pub fn type_of(&self, predicate: PredicateId, column: usize) -> Option<ColumnType> {
        let mut types = self.typed_columns().iter();
        types.find(|it| (it.predicate, it.column) == (predicate, column)).map(|it| it.column_type)
    }

    /// For the generated relation of repeated rows, the relation whose rows they are. Its facts are
    /// stated by the extra rows alone, so retracting one leaves the first row.
    pub fn original_of(&self, copies: PredicateId) -> Option<PredicateId> {
        self.declared.copies.iter().find(|(_, its)| *its == copies).map(|(original, _)| *original)
    }

    /// Whether `#type` or `#unique` made it, so that its facts follow from the others.
    pub fn is_generated(&self, predicate: PredicateId) -> bool {
        self.original_of(predicate).is_some()
            || self.typed_columns().iter().any(|typed| typed.misfits == predicate)
    }
}

impl Values {
    /// Whether a value has a type. A compound term has none.
    pub fn fits(&self, value: Value, column_type: ColumnType) -> bool {
        match self.shape(value) {
            Shape::Symbol(_) if column_type == ColumnType::Text => true,
            Shape::Symbol(symbol) => column_type.fits(&Constant::Symbol(self.name(symbol).into())),
            Shape::Number(number) => column_type.fits(&Constant::Number(number)),
            Shape::Compound(..) => false,
        }
    }
}
