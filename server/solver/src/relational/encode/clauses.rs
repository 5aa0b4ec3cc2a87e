//! Turns formulas into clauses. A helper variable only implies what it stands for, so it can be
//! false wherever nothing demands it.

use rustc_hash::FxHashMap;

use super::circuit::{Circuit, Formula};
use crate::boolean::{Clauses, Floor, Lit, Role};

/// A gate of at most this size is written into the clause that uses it.
const INLINE: usize = 16;

/// The helpers that one set of clauses has so far.
#[derive(Default)]
pub(crate) struct Helpers(FxHashMap<Demand, Lit>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Demand {
    Gate(u32, bool),
    /// A case by its number, and whether its gate is recursive.
    Case(u32, bool),
}

pub(crate) struct Encoder<'e, C> {
    circuit: &'e Circuit,
    helpers: &'e mut Helpers,
    clauses: &'e mut C,
    /// The literal of a change in these clauses.
    rename: &'e dyn Fn(Lit) -> Lit,
    undefined: Vec<(Lit, Demand)>,
}

impl<'e, C: Clauses> Encoder<'e, C> {
    pub(crate) fn new(
        circuit: &'e Circuit,
        helpers: &'e mut Helpers,
        clauses: &'e mut C,
        rename: &'e dyn Fn(Lit) -> Lit,
    ) -> Self {
        Encoder { circuit, helpers, clauses, rename, undefined: vec![] }
    }

    /// Adds the clause that not all of these hold, and after it the definitions that it needs.
    pub(super) fn forbid(mut self, formulas: &[Formula]) {
        self.add_any(None, formulas.iter().map(|&formula| !formula));
        self.define_helpers();
    }

    /// A literal that implies the formula, which is no constant.
    pub(crate) fn demand(mut self, formula: Formula) -> Lit {
        let lit = self.literal(formula);
        self.define_helpers();
        lit
    }

    fn literal(&mut self, formula: Formula) -> Lit {
        match self.circuit.demanded(formula) {
            Formula::Change(lit) => (self.rename)(lit),
            Formula::Gate(gate, positive) => self
                .helper(Demand::Gate(gate, positive), positive && self.circuit.is_recursive(gate)),
            Formula::Constant(_) => unreachable!("constants are folded away"),
        }
    }

    fn case(&mut self, number: u32, recursive: bool) -> Lit {
        match *self.circuit.case(number) {
            [formula] => self.literal(formula),
            _ => self.helper(Demand::Case(number, recursive), recursive),
        }
    }

    fn helper(&mut self, demand: Demand, founded: bool) -> Lit {
        *self.helpers.0.entry(demand).or_insert_with(|| {
            let lit = Lit::positive(self.clauses.variable(if founded {
                Role::Founded
            } else {
                Role::Helper
            }));
            self.undefined.push((lit, demand));
            lit
        })
    }

    fn define_helpers(&mut self) {
        let circuit = self.circuit;
        while let Some((helper, demand)) = self.undefined.pop() {
            if let Demand::Gate(gate, positive) = demand
                && let Some((changes, least)) = circuit.encodings.floor(gate, positive)
            {
                let changes = changes.iter().map(|&it| (self.rename)(Lit::positive(it)).var());
                let condition = Some(helper.var());
                self.clauses.floor(Floor { condition, changes: changes.collect(), least: *least });
            }
            match demand {
                Demand::Gate(gate, true) => {
                    let cases = circuit
                        .case_numbers(gate)
                        .map(|case| self.case(case, circuit.is_recursive(gate)));
                    let clause = cases.chain([!helper]).collect();
                    self.add(clause, circuit.is_recursive(gate));
                }
                Demand::Gate(gate, false) => circuit.cases(gate).for_each(|case| {
                    self.add_any(Some(!helper), case.iter().map(|&formula| !formula))
                }),
                Demand::Case(case, recursive) => {
                    for &formula in circuit.case(case) {
                        let clause = vec![!helper, self.literal(formula)];
                        self.add(clause, recursive);
                    }
                }
            }
        }
    }

    fn add_any(&mut self, unless: Option<Lit>, formulas: impl Iterator<Item = Formula>) {
        let circuit = self.circuit;
        let mut clause = Vec::from_iter(unless);
        for formula in formulas.map(|formula| circuit.demanded(formula)) {
            let cases = match formula {
                Formula::Gate(gate, positive)
                    if !circuit.is_recursive(gate)
                        && circuit.encodings.floor(gate, positive).is_none() =>
                {
                    circuit.case_numbers(gate)
                }
                _ => 0..0,
            };
            match (formula, cases.len()) {
                (Formula::Gate(_, true), 1..=INLINE) => {
                    clause.extend(cases.map(|case| self.case(case, false)))
                }
                (Formula::Gate(_, false), 1) if circuit.case(cases.start).len() <= INLINE => {
                    clause.extend(circuit.case(cases.start).iter().map(|&part| self.literal(!part)))
                }
                _ => clause.push(self.literal(formula)),
            }
        }
        self.add(clause, false);
    }

    /// A founded helper that lists itself among its ways to hold still needs one of the others.
    fn add(&mut self, mut clause: Vec<Lit>, founded: bool) {
        clause.sort_unstable();
        clause.dedup();
        if founded || clause.windows(2).all(|pair| pair[0] != !pair[1]) {
            self.clauses.clause(&clause);
        }
    }
}
