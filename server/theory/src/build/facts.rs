//! Facts in bulk: the plain facts of the files, loaded rows, and `dom/1`.

use alp_syntax::{Constant, FactPart, PlainFact, Span, Timestamp};
use rustc_hash::FxHashSet;

use super::batches::{Batch, OVERLAP, each_batch};
use super::{Builder, File};
use crate::{
    Diagnostic, Kind, LoadId, Location, Occurrence, Origin, PredicateId, Shape, Symbol, Value,
};

impl Builder<'_> {
    /// Adds the plain facts of every file.
    pub fn add_facts(&mut self) {
        for &file in self.files {
            self.add_facts_of(file);
        }
    }

    /// Adds these rows of a load. `cell` gives a row's value in one of the declared columns, and
    /// `stated` its source and time. A row without a source comes from the `#source` above the load.
    pub fn add_rows<'t>(
        &mut self,
        load: LoadId,
        rows: &'t [u32],
        cell: impl Fn(u32, usize) -> Constant<'t>,
        stated: impl Fn(u32) -> (Option<&'t str>, Option<Timestamp>),
    ) {
        let entry = &self.names.program.loads[load.index()];
        let (Some(predicate), columns) = (entry.predicate, entry.cells.clone()) else { return };
        self.names.get_mut(predicate).facts.reserve(rows.len());
        let read = |&row: &u32, batch: &mut Batch<'t, u32>| {
            for &column in &columns {
                batch.push(FactPart::Constant(cell(row, column)), Span::default());
            }
        };
        let mut values = std::mem::take(&mut self.names.program.values);
        each_batch(rows, read, &mut values, |batch| {
            let cells = |index: usize| &batch.cells[index * columns.len()..][..columns.len()];
            for (index, &row) in batch.facts.iter().enumerate() {
                if index % OVERLAP == 0 {
                    let ahead = index..batch.facts.len().min(index + OVERLAP);
                    ahead.for_each(|index| self.names.get_mut(predicate).facts.warm(cells(index)));
                }
                let (source, time) = stated(row);
                let source = source.map(|name| self.names.source(name));
                let source = source.or(self.load_sources[load.index()]);
                let occurrence = Occurrence { origin: Origin::Row { load, row }, source, time };
                self.names.get_mut(predicate).facts.add(cells(index), occurrence);
            }
        });
        self.names.program.values = values;
    }

    fn add_facts_of(&mut self, file: File<'_>) {
        let signatures = file.parse.signatures().iter();
        let predicates: Vec<(PredicateId, usize)> =
            signatures.map(|(name, arity)| (self.names.predicate(name, *arity), *arity)).collect();
        let mut counts = vec![0; predicates.len()];
        file.parse.facts().iter().for_each(|fact| counts[fact.signature as usize] += 1);
        for (&(predicate, _), count) in predicates.iter().zip(counts) {
            self.names.get_mut(predicate).facts.reserve(count);
        }
        let mut values = std::mem::take(&mut self.names.program.values);
        each_batch(
            file.parse.facts(),
            |&fact, batch| file.parse.visit_fact(fact, |part, span| batch.push(part, span)),
            &mut values,
            |batch| self.add_batch(file, &predicates, batch),
        );
        self.names.program.values = values;
    }

    fn add_batch(
        &mut self,
        file: File<'_>,
        predicates: &[(PredicateId, usize)],
        batch: &Batch<'_, PlainFact>,
    ) {
        let mut rows = batch.facts.iter().scan(&batch.cells[..], |cells, fact| {
            let (predicate, arity) = predicates[fact.signature as usize];
            Some((predicate, cells.split_off(..arity)?, fact.span))
        });
        let mut stamps = batch.stamps.iter().peekable();
        for _ in (0..batch.facts.len()).step_by(OVERLAP) {
            for (predicate, row, _) in rows.clone().take(OVERLAP) {
                self.names.get_mut(predicate).facts.warm(row);
            }
            for (predicate, row, span) in rows.by_ref().take(OVERLAP) {
                let stamp = stamps.next_if(|(_, at)| at.start < span.end);
                let time = stamp.and_then(|(constant, at)| self.timestamp(constant, file.at(*at)));
                self.add_fact(predicate, row, file.at(span), time);
            }
        }
    }

    #[inline]
    pub(super) fn add_fact(
        &mut self,
        predicate: PredicateId,
        row: &[Value],
        location: Location,
        time: Option<Timestamp>,
    ) {
        let occurrence =
            Occurrence { origin: Origin::Text(location), source: self.source_at(location), time };
        self.names.get_mut(predicate).facts.add(row, occurrence);
    }

    pub(super) fn timestamp(
        &mut self,
        constant: &Constant<'_>,
        location: Location,
    ) -> Option<Timestamp> {
        let time = match constant {
            Constant::Symbol(text) => Timestamp::parse(text),
            Constant::Number(number) => Timestamp::from_digits(*number)
                .or(Timestamp::from_number(*number))
                .ok_or_else(|| format!("{number} is too long for a timestamp")),
        };
        time.map_err(|message| self.report(Diagnostic::error("timestamp", location, message))).ok()
    }

    /// Makes `dom/1` hold for every constant in any fact, unless the files give it a meaning.
    pub(super) fn fill_domain(&mut self) {
        let program = &self.names.program;
        let Some(dom) = program.find_predicate("dom", 1).filter(|dom| !self.declared.contains(dom))
        else {
            return;
        };
        let mut seen = FxHashSet::default();
        let mut constants = vec![];
        let mut pending = vec![];
        for facts in program.predicates.iter().map(|predicate| &predicate.facts) {
            for row in 0..facts.len() as u32 {
                pending.extend(facts.row(row).iter().rev());
                while let Some(value) = pending.pop() {
                    match program.values.shape(value) {
                        Shape::Compound(_, arguments) => pending.extend(arguments.iter().rev()),
                        Shape::Symbol(Symbol::NIL) => {}
                        _ if seen.insert(value) => constants.extend(
                            facts.occurrences(row).last().map(|first| (value, first.origin)),
                        ),
                        _ => {}
                    }
                }
            }
        }
        let dom = self.names.get_mut(dom);
        dom.kind = Kind::Defined;
        for (value, origin) in constants {
            dom.facts.add(&[value], Occurrence { origin, source: None, time: None });
        }
    }
}
