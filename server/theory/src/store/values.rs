//! Ground terms interned as four bytes, so that equal terms are equal numbers.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use alp_syntax::{Constant, Number};
use rustc_hash::FxHashMap;

use crate::Term;
use crate::store::slots::{KeyHash, Slots};
use crate::store::texts::Texts;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

/// A ground term. Its order is arbitrary; [`Values::order`] is the language's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape<'a> {
    Symbol(Symbol),
    Number(Number),
    Compound(Symbol, &'a [Value]),
}

#[derive(Clone, Debug)]
pub struct Values {
    names: String,
    name_ends: Vec<u32>,
    symbols: Slots,
    numbers: Vec<Number>,
    number_ids: FxHashMap<Number, u32>,
    /// Each compound's name and then its arguments.
    parts: Vec<Value>,
    part_ends: Vec<u32>,
    compounds: Slots,
    /// Shared with every copy.
    texts: Arc<Texts>,
}

/// Values that can take in more. A borrowed one is copied only when it lacks a value.
pub trait Interner {
    fn values(&self) -> &Values;

    fn values_mut(&mut self) -> &mut Values;

    #[inline]
    fn number_value(&mut self, number: Number) -> Value {
        self.values().find_number(number).unwrap_or_else(|| self.values_mut().number(number))
    }

    fn compound_value(&mut self, name: Symbol, arguments: &[Value]) -> Value {
        let known = self.values().find_compound(name, arguments);
        known.unwrap_or_else(|| self.values_mut().compound(name, arguments))
    }
}

impl Interner for Values {
    fn values(&self) -> &Values {
        self
    }

    fn values_mut(&mut self) -> &mut Values {
        self
    }
}

impl Interner for Cow<'_, Values> {
    fn values(&self) -> &Values {
        self
    }

    fn values_mut(&mut self) -> &mut Values {
        self.to_mut()
    }
}

// The top two bits of a value say which table the others index.
const INDEX: u32 = (1 << 30) - 1;
const SMALL_INTEGER: u32 = 1 << 30;
const NUMBER: u32 = 2 << 30;
const COMPOUND: u32 = 3 << 30;
/// Marks a symbol that no table holds. The other bits are the number in its name.
const INVENTED: u32 = 1 << 29;
/// Marks a symbol that a function has computed.
const TEXT: u32 = 1 << 28;

impl Symbol {
    pub const NULL: Symbol = Symbol(0);
    pub const NIL: Symbol = Symbol(1);
    pub const CONS: Symbol = Symbol(2);

    pub(crate) fn is_invented(self) -> bool {
        self.0 >= INVENTED
    }
}

impl Value {
    /// For hashing. Symbols that were first read one after another have neighbouring numbers.
    #[inline]
    pub fn bits(self) -> u32 {
        self.0
    }

    /// For a symbol that is interned, a small number of its own.
    #[inline]
    pub fn symbol_index(self) -> Option<usize> {
        (self.0 < TEXT).then_some(self.0 as usize)
    }
}

impl From<Symbol> for Value {
    fn from(symbol: Symbol) -> Value {
        Value(symbol.0)
    }
}

impl Default for Values {
    fn default() -> Values {
        let mut values = Values {
            names: String::new(),
            name_ends: vec![0],
            symbols: Slots::default(),
            numbers: vec![],
            number_ids: FxHashMap::default(),
            parts: vec![],
            part_ends: vec![0],
            compounds: Slots::default(),
            texts: Arc::default(),
        };
        for name in ["null", "[]", "[|]"] {
            values.symbol(name);
        }
        values
    }
}

impl Values {
    pub fn symbol(&mut self, name: &str) -> Symbol {
        let computed = self.texts.find(name).and_then(|_| self.find_symbol(name));
        computed.unwrap_or_else(|| self.hashed_symbol(name, symbol_hash(name)))
    }

    /// The symbol for a function's result. Every copy of these values can name it, as can the original.
    pub fn text(&self, name: &str) -> Symbol {
        let hash = symbol_hash(name);
        let written = self.symbols.find(hash, |id| self.name(Symbol(id)) == name);
        Symbol(written.unwrap_or_else(|| TEXT | self.texts.add(name, hash)))
    }

    pub fn number(&mut self, number: Number) -> Value {
        self.find_number(number).unwrap_or_else(|| {
            let id = self.numbers.len() as u32;
            self.numbers.push(number);
            self.number_ids.insert(number, id);
            Value(NUMBER | id)
        })
    }

    pub fn constant(&mut self, constant: &Constant<'_>) -> Value {
        match constant {
            Constant::Symbol(name) => self.symbol(name).into(),
            Constant::Number(number) => self.number(*number),
        }
    }

    pub fn compound(&mut self, name: Symbol, arguments: &[Value]) -> Value {
        let wanted = Some((&Value::from(name), arguments));
        let same = |id: u32| self.parts[extent(&self.part_ends, id)].split_first() == wanted;
        let new = self.part_ends.len() as u32 - 1;
        let known = self.compounds.find_or_insert(KeyHash::of((name, arguments)), same, new);
        if known.is_none() {
            self.parts.push(name.into());
            self.parts.extend_from_slice(arguments);
            self.part_ends.push(self.parts.len() as u32);
        }
        Value(COMPOUND | known.unwrap_or(new))
    }

    /// `None` for a term with a variable or with arithmetic.
    pub fn intern(&mut self, term: &Term) -> Option<Value> {
        match term {
            Term::Symbol(symbol) => Some((*symbol).into()),
            Term::Number(number) => Some(self.number(*number)),
            Term::Compound(name, arguments) => {
                let arguments: Option<Vec<Value>> =
                    arguments.iter().map(|term| self.intern(term)).collect();
                Some(self.compound(*name, &arguments?))
            }
            Term::Variable(_) | Term::Arithmetic(..) => None,
        }
    }

    /// A symbol such as `new1` that differs from all that are interned, and from all that came
    /// from the same counter. Every `Values` can name it.
    pub fn invented(&self, counter: &mut u32) -> Symbol {
        loop {
            *counter += 1;
            if self.find_symbol(invented_name(*counter)).is_none() {
                return Symbol(INVENTED | *counter);
            }
        }
    }

    /// How many numbers, compound terms and computed symbols take up memory here.
    pub fn computed_count(&self) -> usize {
        self.numbers.len() + self.part_ends.len() + self.texts.len()
    }

    pub fn find_symbol(&self, name: &str) -> Option<Symbol> {
        let written = self.symbols.find(symbol_hash(name), |id| self.name(Symbol(id)) == name);
        written.or_else(|| Some(TEXT | self.texts.find(name)?)).map(Symbol)
    }

    #[inline]
    pub fn find_number(&self, number: Number) -> Option<Value> {
        match number.as_integer().and_then(|integer| u32::try_from(integer).ok()) {
            Some(small) if small <= INDEX => Some(Value(SMALL_INTEGER | small)),
            _ => self.number_ids.get(&number).map(|&id| Value(NUMBER | id)),
        }
    }

    pub fn find_compound(&self, name: Symbol, arguments: &[Value]) -> Option<Value> {
        let wanted = Some((&Value::from(name), arguments));
        let same = |id: u32| self.parts[extent(&self.part_ends, id)].split_first() == wanted;
        self.compounds.find(KeyHash::of((name, arguments)), same).map(|id| Value(COMPOUND | id))
    }

    /// The value of a ground term, if it has been interned.
    pub fn find(&self, term: &Term) -> Option<Value> {
        match term {
            Term::Symbol(symbol) => Some((*symbol).into()),
            Term::Number(number) => self.find_number(*number),
            Term::Compound(name, arguments) => {
                let arguments: Option<Vec<Value>> =
                    arguments.iter().map(|term| self.find(term)).collect();
                self.find_compound(*name, &arguments?)
            }
            Term::Variable(_) | Term::Arithmetic(..) => None,
        }
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol.0 {
            ..TEXT => &self.names[extent(&self.name_ends, symbol.0)],
            TEXT..INVENTED => self.texts.name(symbol.0 - TEXT),
            INVENTED.. => invented_name(symbol.0 - INVENTED),
        }
    }

    #[inline]
    pub fn shape(&self, value: Value) -> Shape<'_> {
        let index = value.0 & INDEX;
        match value.0 & !INDEX {
            SMALL_INTEGER => Shape::Number(Number::integer(index.into())),
            NUMBER => Shape::Number(self.numbers[index as usize]),
            COMPOUND => {
                let parts = &self.parts[extent(&self.part_ends, index)];
                Shape::Compound(Symbol(parts[0].0), &parts[1..])
            }
            _ => Shape::Symbol(Symbol(index)),
        }
    }

    pub fn term(&self, value: Value) -> Term {
        match self.shape(value) {
            Shape::Symbol(symbol) => Term::Symbol(symbol),
            Shape::Number(number) => Term::Number(number),
            Shape::Compound(name, arguments) => {
                Term::Compound(name, arguments.iter().map(|&v| self.term(v)).collect())
            }
        }
    }

    /// Order holds between two numbers or two symbols, and never with `null`.
    pub fn order(&self, left: Shape<'_>, right: Shape<'_>) -> Option<Ordering> {
        match (left, right) {
            (Shape::Number(left), Shape::Number(right)) => Some(left.cmp(&right)),
            (Shape::Symbol(left), Shape::Symbol(right))
                if left != Symbol::NULL && right != Symbol::NULL =>
            {
                Some(self.name(left).cmp(self.name(right)))
            }
            _ => None,
        }
    }

    /// Brings into the cache all that looking up these symbols will read, one link of each chain
    /// of loads at a time, so that the misses overlap.
    pub(crate) fn warm_symbols(
        &self,
        hashes: impl Iterator<Item = KeyHash> + Clone,
        scratch: &mut Vec<u32>,
    ) {
        hashes.clone().for_each(|hash| self.symbols.warm(hash));
        scratch.clear();
        scratch.extend(hashes.filter_map(|hash| self.symbols.find(hash, |_| true)));
        scratch.iter_mut().for_each(|id| *id = self.name_ends[*id as usize]);
        for &start in &*scratch {
            std::hint::black_box(self.names.as_bytes().get(start as usize).copied());
        }
    }

    #[inline]
    pub(crate) fn hashed_symbol(&mut self, name: &str, hash: KeyHash) -> Symbol {
        let same = |id: u32| &self.names.as_bytes()[extent(&self.name_ends, id)] == name.as_bytes();
        let new = self.name_ends.len() as u32 - 1;
        let known = self.symbols.find_or_insert(hash, same, new);
        if known.is_none() {
            self.names.push_str(name);
            self.name_ends.push(self.names.len() as u32);
        }
        Symbol(known.unwrap_or(new))
    }
}

#[inline]
pub(crate) fn symbol_hash(name: &str) -> KeyHash {
    KeyHash::of(name)
}

/// The names are made in batches that double in size, and shared by all programs.
fn invented_name(number: u32) -> &'static str {
    static BATCHES: [OnceLock<Vec<String>>; 32] = [const { OnceLock::new() }; 32];
    let first = 1 << number.ilog2();
    let names = || (first..2 * first).map(|number| format!("new{number}")).collect();
    &BATCHES[number.ilog2() as usize].get_or_init(names)[(number - first) as usize]
}

/// Where an item lies among items that stand end to end.
#[inline]
fn extent(ends: &[u32], id: u32) -> std::ops::Range<usize> {
    ends[id as usize] as usize..ends[id as usize + 1] as usize
}
