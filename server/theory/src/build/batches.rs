//! Turns plain facts or loaded rows into values. Interning is half of all the work on a large
//! file, so it gets a thread of its own.

use std::sync::mpsc::channel;

use alp_syntax::{Constant, FactPart, Span};

use crate::store::slots::KeyHash;
use crate::store::values::symbol_hash;
use crate::{Value, Values};

/// How many lookups are prepared together, so that their cache misses overlap.
pub(super) const OVERLAP: usize = 128;
const FACTS_PER_BATCH: usize = 1024;
const BATCHES_UNDER_WAY: usize = 6;

pub(super) struct Batch<'a, Fact> {
    pub(super) facts: &'a [Fact],
    /// The arguments of all the facts.
    pub(super) cells: Vec<Value>,
    pub(super) stamps: Vec<(Constant<'a>, Span)>,
    /// The same arguments in postfix order, each with the hash of its name.
    parts: Vec<(FactPart<'a>, Option<KeyHash>)>,
}

/// Visits the facts in order. The values get the same numbers however many threads there are.
/// `read` gives each part of a fact to [`Batch::push`].
pub(super) fn each_batch<'a, Fact: Sync>(
    facts: &'a [Fact],
    read: impl Fn(&Fact, &mut Batch<'a, Fact>),
    values: &mut Values,
    mut visit: impl FnMut(&Batch<'a, Fact>),
) {
    let mut chunks = facts.chunks(FACTS_PER_BATCH);
    if chunks.len() > 2 * BATCHES_UNDER_WAY {
        std::thread::scope(|scope| {
            let ((to_intern, filled), (to_visit, interned)) =
                (channel::<Batch<'a, Fact>>(), channel());
            let values = &mut *values;
            let intern = move || {
                filled.into_iter().try_for_each(|batch| to_visit.send(batch.intern(values)).ok())
            };
            if std::thread::Builder::new().spawn_scoped(scope, intern).is_err() {
                return;
            }
            let count = chunks.len();
            let mut refill = |batch: Batch<'a, Fact>| {
                if let Some(facts) = chunks.next() {
                    _ = to_intern.send(batch.read(facts, &read));
                }
            };
            (0..BATCHES_UNDER_WAY).for_each(|_| refill(Batch::new()));
            for batch in interned.iter().take(count) {
                visit(&batch);
                refill(batch);
            }
        });
    }
    chunks.for_each(|facts| visit(&Batch::new().read(facts, &read).intern(values)));
}

impl<'a, Fact> Batch<'a, Fact> {
    #[inline]
    pub(super) fn push(&mut self, part: FactPart<'a>, span: Span) {
        match part {
            FactPart::Time(constant) => self.stamps.push((constant, span)),
            FactPart::Constant(Constant::Symbol(ref name)) | FactPart::Compound(ref name, _) => {
                let hash = symbol_hash(name);
                self.parts.push((part, Some(hash)));
            }
            number => self.parts.push((number, None)),
        }
    }

    fn new() -> Self {
        Batch { facts: &[], cells: vec![], stamps: vec![], parts: vec![] }
    }

    fn read(mut self, facts: &'a [Fact], read: impl Fn(&Fact, &mut Self)) -> Self {
        self.parts.clear();
        self.stamps.clear();
        facts.iter().for_each(|fact| read(fact, &mut self));
        Batch { facts, ..self }
    }

    fn intern(mut self, values: &mut Values) -> Batch<'a, Fact> {
        self.cells.clear();
        let mut scratch = vec![];
        for parts in self.parts.chunks(OVERLAP) {
            values.warm_symbols(parts.iter().filter_map(|part| part.1), &mut scratch);
            for (part, hash) in parts {
                let hash = hash.unwrap_or_default();
                let value = match part {
                    FactPart::Constant(Constant::Symbol(name)) => {
                        values.hashed_symbol(name, hash).into()
                    }
                    FactPart::Constant(constant) | FactPart::Time(constant) => {
                        values.constant(constant)
                    }
                    FactPart::Compound(name, arity) => {
                        let (name, start) =
                            (values.hashed_symbol(name, hash), self.cells.len() - arity);
                        let compound = values.compound(name, &self.cells[start..]);
                        self.cells.truncate(start);
                        compound
                    }
                };
                self.cells.push(value);
            }
        }
        self
    }
}
