//! The truth of ground atoms as a function of the candidate changes.

use std::ops::{Not, Range};

use alp_theory::Value;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pseudo_boolean::Encodings;
use crate::boolean::{Lit, Var};
use crate::lists::Lists;
use crate::relational::compile::clause::{Clause, RelationId, Row};
use crate::relational::compile::schema::Kind;
use crate::relational::evaluate::database::{Database, Frame, Mode};
use crate::relational::evaluate::plan::Entry;
use crate::relational::interrupt::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Formula {
    Constant(bool),
    Change(Lit),
    /// A gate, or with `false` its negation.
    Gate(u32, bool),
}

/// Formulas that all hold. None is a constant.
pub(crate) type Conjunction = Vec<Formula>;

#[derive(Default)]
pub(crate) struct Circuit {
    gates: Vec<Gate>,
    cases: Lists<Formula>,
    atoms: FxHashMap<(RelationId, Row), Formula>,
    /// Gates of recursive views that have no cases yet.
    unfinished: Vec<(u32, RelationId, Row)>,
    /// For a two-faced gate, the gate to demand in place of its negation.
    opposites: FxHashMap<u32, u32>,
    pub(super) encodings: Encodings,
}

/// Holds when one of its cases does; in a recursion, in the least model.
struct Gate {
    cases: Range<u32>,
    stratum: usize,
    recursive: bool,
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        match self {
            Formula::Constant(truth) => Formula::Constant(!truth),
            Formula::Change(lit) => Formula::Change(!lit),
            Formula::Gate(gate, positive) => Formula::Gate(gate, !positive),
        }
    }
}

impl Circuit {
    /// The body of an instance that is possible, or `None` if it turns out not to be.
    /// The frame of the join that is at the instance saves looking its rows up again.
    pub(crate) fn body(
        &mut self,
        database: &mut Database<'_>,
        clause: &Clause,
        instance: &[Value],
        frame: Option<Frame>,
    ) -> Outcome<Option<Conjunction>> {
        let body = self.conjunction(database, clause, instance, frame)?;
        self.finish(database).map(|()| body)
    }

    pub(crate) fn truth(
        &mut self,
        database: &mut Database<'_>,
        relation: RelationId,
        row: Row,
    ) -> Outcome<Formula> {
        let formula = self.atom(database, relation, row)?;
        self.finish(database).map(|()| formula)
    }

    /// A formula that holds when one of the cases does, for use outside any view.
    pub(crate) fn any(&mut self, cases: Vec<Conjunction>) -> Formula {
        self.gate(cases, usize::MAX)
    }

    /// As `any`, within a view, and of cases that may have constants.
    pub(super) fn either(&mut self, cases: Vec<Conjunction>, stratum: usize) -> Formula {
        let cases = without_constants(cases);
        self.gate(cases, stratum)
    }

    /// A formula that can be made true by the first cases and false by the second, which may both
    /// be possible. Without stand-ins the two are each other's negation.
    pub(super) fn two_faced(
        &mut self,
        holds: Vec<Conjunction>,
        fails: Vec<Conjunction>,
        stratum: usize,
    ) -> Formula {
        let [fails, holds] = [fails, holds].map(|cases| {
            let cases = self.add_cases(without_constants(cases));
            self.gates.push(Gate { cases, stratum, recursive: false });
            self.gates.len() as u32 - 1
        });
        self.opposites.insert(holds, fails);
        Formula::Gate(holds, true)
    }

    /// What is to be made true when a formula is demanded.
    pub(super) fn demanded(&self, formula: Formula) -> Formula {
        match formula {
            Formula::Gate(gate, false) if let Some(&opposite) = self.opposites.get(&gate) => {
                Formula::Gate(opposite, true)
            }
            _ => formula,
        }
    }

    /// The number of gates.
    pub(super) fn size(&self) -> usize {
        self.gates.len()
    }

    pub(super) fn case_numbers(&self, gate: u32) -> Range<u32> {
        self.gates[gate as usize].cases.clone()
    }

    pub(crate) fn case(&self, number: u32) -> &[Formula] {
        self.cases.get(number)
    }

    pub(crate) fn cases(&self, gate: u32) -> impl Iterator<Item = &[Formula]> {
        self.case_numbers(gate).map(|number| self.case(number))
    }

    pub(crate) fn is_recursive(&self, gate: u32) -> bool {
        self.gates[gate as usize].recursive
    }

    /// The changes that a formula depends on, perhaps more than once.
    pub(crate) fn inputs(&self, formula: Formula) -> Vec<Var> {
        let gates = self.gates_under(formula);
        let formulas = gates.iter().flat_map(|&gate| self.cases(gate).flatten()).chain([&formula]);
        formulas
            .filter_map(
                |formula| if let Formula::Change(lit) = formula { Some(lit.var()) } else { None },
            )
            .collect()
    }

    pub(crate) fn evaluate(&self, formula: Formula, made: &impl Fn(Var) -> bool) -> bool {
        let holds = |formula: Formula, on: &FxHashSet<u32>| match formula {
            Formula::Constant(truth) => truth,
            Formula::Change(lit) => made(lit.var()) == lit.is_positive(),
            Formula::Gate(gate, positive) => on.contains(&gate) == positive,
        };
        let stratum = |&gate: &u32| self.gates[gate as usize].stratum;
        let mut gates = self.gates_under(formula);
        gates.sort_unstable_by_key(|gate| (stratum(gate), *gate));
        let mut on = FxHashSet::default();
        for peers in gates.chunk_by(|a, b| stratum(a) == stratum(b)) {
            let mut users: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
            for &gate in peers.iter().filter(|&&gate| self.is_recursive(gate)) {
                for input in self.cases(gate).flatten() {
                    if let Formula::Gate(input, true) = *input {
                        users.entry(input).or_default().push(gate);
                    }
                }
            }
            let mut pending: Vec<u32> = peers.iter().rev().copied().collect();
            while let Some(gate) = pending.pop() {
                if !on.contains(&gate)
                    && self.cases(gate).any(|case| case.iter().all(|&s| holds(s, &on)))
                {
                    on.insert(gate);
                    pending.extend(users.remove(&gate).unwrap_or_default());
                }
            }
        }
        holds(formula, &on)
    }

    fn gates_under(&self, formula: Formula) -> Vec<u32> {
        let Formula::Gate(root, _) = formula else { return vec![] };
        let (mut gates, mut seen) = (vec![root], FxHashSet::from_iter([root]));
        let mut next = 0;
        while let Some(&gate) = gates.get(next) {
            next += 1;
            gates.extend(self.cases(gate).flatten().filter_map(|formula| match *formula {
                Formula::Gate(gate, _) if seen.insert(gate) => Some(gate),
                _ => None,
            }));
        }
        gates
    }

    fn conjunction(
        &mut self,
        database: &mut Database<'_>,
        clause: &Clause,
        instance: &[Value],
        frame: Option<Frame>,
    ) -> Outcome<Option<Conjunction>> {
        let mut formulas = vec![];
        for (at, relation, literal) in clause.atoms() {
            let definition = &database.schema.relations[relation];
            if !definition.can_change()
                || definition.kind == Kind::Stored && !database.has_candidates(relation)
            {
                continue;
            }
            let frame = frame.filter(|_| definition.kind == Kind::Stored);
            let atom = match frame.and_then(|frame| database.scanned_row(frame, at)) {
                Some(row) => presence(database, relation, row),
                None => {
                    let row = database.instantiate(&literal.arguments, instance);
                    self.atom(database, relation, row)?
                }
            };
            match if literal.positive { atom } else { !atom } {
                Formula::Constant(true) => {}
                Formula::Constant(false) => return Ok(None),
                formula => formulas.push(formula),
            }
        }
        Ok(Some(formulas))
    }

    pub(super) fn atom(
        &mut self,
        database: &mut Database<'_>,
        relation: RelationId,
        row: Row,
    ) -> Outcome<Formula> {
        let definition = &database.schema.relations[relation];
        let (kind, stratum, recursive) =
            (definition.kind, definition.stratum, definition.recursive);
        if kind == Kind::Stored {
            let row = database.find(relation, &row);
            return Ok(
                row.map_or(Formula::Constant(false), |row| presence(database, relation, row))
            );
        } else if kind == Kind::Tabled {
            let possible = database.holds(relation, &row, Mode::Possible)?;
            if !possible || database.holds(relation, &row, Mode::Certain)? {
                return Ok(Formula::Constant(possible));
            }
        }
        let atom = (relation, row);
        if let Some(&known) = self.atoms.get(&atom) {
            return Ok(known);
        }
        let formula = if recursive {
            self.unfinished.push((self.gates.len() as u32, relation, atom.1.clone()));
            self.gates.push(Gate { cases: 0..0, stratum, recursive });
            Formula::Gate(self.gates.len() as u32 - 1, true)
        } else if let Some(aggregation) = database.schema.relations[relation].aggregation.clone() {
            self.aggregation(database, &aggregation, &atom.1, stratum)?
        } else {
            let cases = self.derivations(database, relation, &atom.1)?;
            self.gate(cases, stratum)
        };
        database.spend_cells(atom.1.len() + 2)?;
        self.atoms.insert(atom, formula);
        Ok(formula)
    }

    /// Ends early at one that always holds.
    fn derivations(
        &mut self,
        database: &mut Database<'_>,
        view: RelationId,
        row: &[Value],
    ) -> Outcome<Vec<Conjunction>> {
        let mut cases = vec![];
        for rule in database.schema.relations[view].rules.clone() {
            let plan = database.plan(rule, Entry::Head, Mode::Possible)?;
            let conditional = database.join(&plan, row, &mut |database, frame| {
                let instance = database.instance(&plan.clause, frame);
                let Some(case) =
                    self.conjunction(database, &plan.clause, &instance, Some(frame))?
                else {
                    return Ok(true);
                };
                database.spend_cells(case.len())?;
                let conditional = !case.is_empty();
                cases.push(case);
                Ok(conditional)
            })?;
            if !conditional {
                return Ok(vec![vec![]]);
            }
        }
        cases.sort_unstable();
        cases.dedup();
        Ok(cases)
    }

    fn finish(&mut self, database: &mut Database<'_>) -> Outcome<()> {
        while let Some((gate, view, row)) = self.unfinished.pop() {
            let cases = self.derivations(database, view, &row)?;
            self.gates[gate as usize].cases = self.add_cases(cases);
        }
        Ok(())
    }

    fn gate(&mut self, cases: Vec<Conjunction>, stratum: usize) -> Formula {
        match &cases[..] {
            [] => Formula::Constant(false),
            [case] if case.len() <= 1 => case.first().copied().unwrap_or(Formula::Constant(true)),
            _ => {
                let cases = self.add_cases(cases);
                self.gates.push(Gate { cases, stratum, recursive: false });
                Formula::Gate(self.gates.len() as u32 - 1, true)
            }
        }
    }

    fn add_cases(&mut self, cases: Vec<Conjunction>) -> Range<u32> {
        let start = self.cases.len() as u32;
        cases.into_iter().for_each(|case| self.cases.push(case));
        start..self.cases.len() as u32
    }
}

/// Of a row of a stored relation.
fn presence(database: &Database<'_>, relation: RelationId, row: u32) -> Formula {
    let inserted = row >= database.tables[relation].stated_rows();
    database
        .change_of(relation, row)
        .map_or(Formula::Constant(true), |var| Formula::Change(Lit::new(var, inserted)))
}

fn without_constants(mut cases: Vec<Conjunction>) -> Vec<Conjunction> {
    cases.retain(|case| !case.contains(&Formula::Constant(false)));
    cases.iter_mut().for_each(|case| case.retain(|&formula| formula != Formula::Constant(true)));
    if cases.iter().any(Vec::is_empty) { vec![vec![]] } else { cases }
}
