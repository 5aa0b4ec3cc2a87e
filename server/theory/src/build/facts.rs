//! Facts in bulk: the plain facts of the files, loaded rows, and `dom/1`.

use alp_syntax::{Constant, FactPart, Timestamp};
use rustc_hash::FxHashSet;

use super::{Builder, Cell, File};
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

    /// A row without a source of its own comes from the `#source` above the load.
    pub fn add_row(
        &mut self,
        load: LoadId,
        row: u32,
        cells: &[Cell<'_>],
        source: Option<&str>,
        time: Option<Timestamp>,
    ) {
        let source = source.map(|name| self.names.source(name)).or(self.load_sources[load.index()]);
        let program = &mut self.names.program;
        let entry = &program.loads[load.index()];
        let Some(predicate) = entry.predicate else { return };
        self.row.clear();
        self.row.extend(entry.cells.iter().map(|&cell| program.values.constant(&cells[cell])));
        let occurrence = Occurrence { origin: Origin::Row { load, row }, source, time };
        program.predicates[predicate.index()].facts.add(&self.row, occurrence);
    }

    fn add_facts_of(&mut self, file: File<'_>) {
        let signatures = file.parse.signatures().iter();
        let predicates: Vec<PredicateId> =
            signatures.map(|(name, arity)| self.names.predicate(name, *arity)).collect();
        let mut row: Vec<Value> = vec![];
        for &fact in file.parse.facts() {
            let values = &mut self.names.program.values;
            let mut stamp = None;
            row.clear();
            file.parse.visit_fact(fact, |part, span| match part {
                FactPart::Constant(constant) => row.push(values.constant(&constant)),
                FactPart::Compound(name, arity) => {
                    let (name, start) = (values.symbol(&name), row.len() - arity);
                    let compound = values.compound(name, &row[start..]);
                    row.truncate(start);
                    row.push(compound);
                }
                FactPart::Time(constant) => stamp = Some((constant, span)),
            });
            let time = stamp.and_then(|(constant, span)| self.timestamp(&constant, file.at(span)));
            self.add_fact(predicates[fact.signature as usize], &row, file.at(fact.span), time);
        }
    }

    pub(super) fn add_fact(
        &mut self,
        predicate: PredicateId,
        row: &[Value],
        location: Location,
        time: Option<Timestamp>,
    ) {
        let occurrence =
            Occurrence { origin: Origin::Text(location), source: self.source_at(location), time };
        self.names.get(predicate).facts.add(row, occurrence);
    }

    pub(super) fn timestamp(
        &mut self,
        constant: &Constant<'_>,
        location: Location,
    ) -> Option<Timestamp> {
        let time = match constant {
            Constant::Symbol(text) => Timestamp::parse(text),
            Constant::Number(number) => Timestamp::from_number(*number)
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
        let dom = self.names.get(dom);
        dom.kind = Kind::Defined;
        for (value, origin) in constants {
            dom.facts.add(&[value], Occurrence { origin, source: None, time: None });
        }
    }
}
