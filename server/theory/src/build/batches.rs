//! Turns the plain facts of a file into values. Interning is half of all the work on a large
//! file, so it gets a thread of its own.

use std::sync::mpsc::channel;

use alp_syntax::{Constant, FactPart, Parse, PlainFact, Span};

use crate::slots::KeyHash;
use crate::values::symbol_hash;
use crate::{Value, Values};

/// How many lookups are prepared together, so that their cache misses overlap.
pub(super) const OVERLAP: usize = 128;
const FACTS_PER_BATCH: usize = 1024;
const BATCHES_UNDER_WAY: usize = 6;

#[derive(Default)]
pub(super) struct Batch<'a> {
    pub(super) facts: &'a [PlainFact],
    /// The arguments of all the facts.
    pub(super) cells: Vec<Value>,
    pub(super) stamps: Vec<(Constant<'a>, Span)>,
    /// The same arguments in postfix order, each with the hash of its name.
    parts: Vec<(FactPart<'a>, Option<KeyHash>)>,
}

/// Visits the facts in order. The values get the same numbers however many threads there are.
pub(super) fn each_batch<'a>(
    parse: &'a Parse,
    values: &mut Values,
    mut visit: impl FnMut(&Batch<'a>),
) {
    let mut chunks = parse.facts().chunks(FACTS_PER_BATCH);
    if chunks.len() > 2 * BATCHES_UNDER_WAY {
        std::thread::scope(|scope| {
            let ((to_intern, read), (to_visit, interned)) = (channel::<Batch<'a>>(), channel());
            let values = &mut *values;
            let intern = move || {
                read.into_iter().try_for_each(|batch| to_visit.send(batch.intern(values)).ok())
            };
            if std::thread::Builder::new().spawn_scoped(scope, intern).is_err() {
                return;
            }
            let count = chunks.len();
            let mut refill = |batch: Batch<'a>| {
                if let Some(facts) = chunks.next() {
                    _ = to_intern.send(batch.read(parse, facts));
                }
            };
            (0..BATCHES_UNDER_WAY).for_each(|_| refill(Batch::default()));
            for batch in interned.iter().take(count) {
                visit(&batch);
                refill(batch);
            }
        });
    }
    chunks.for_each(|facts| visit(&Batch::default().read(parse, facts).intern(values)));
}

impl<'a> Batch<'a> {
    fn read(mut self, parse: &'a Parse, facts: &'a [PlainFact]) -> Batch<'a> {
        self.parts.clear();
        self.stamps.clear();
        for &fact in facts {
            parse.visit_fact(fact, |part, span| match part {
                FactPart::Time(constant) => self.stamps.push((constant, span)),
                FactPart::Constant(Constant::Symbol(ref name))
                | FactPart::Compound(ref name, _) => {
                    let hash = symbol_hash(name);
                    self.parts.push((part, Some(hash)));
                }
                number => self.parts.push((number, None)),
            });
        }
        Batch { facts, ..self }
    }

    fn intern(mut self, values: &mut Values) -> Batch<'a> {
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
