//! The tables, and the candidate changes: the rows that a repair might insert or retract.

use std::borrow::Cow;
use std::rc::Rc;

use alp_theory::{FactId, Program, Value, Values};
use rustc_hash::FxHashMap;

use super::aggregates::Groups;
use super::computed::ComputedIndex;
use super::plan::{Entry, Plan};
use crate::Control;
use crate::blame::Blame;
use crate::boolean::Var;
use crate::relational::compile::clause::{ClauseId, RelationId, Row};
use crate::relational::compile::schema::{Kind, Relation, Schema};
use crate::relational::compile::table::Table;
use crate::relational::compile::translate::Translation;
use crate::relational::interrupt::Outcome;
use crate::relational::limits;

/// A relation's own table has the relation's number.
pub(crate) type TableId = usize;

/// Whether something holds after some choice among the candidate changes, or after every choice.
/// The first errs towards yes and the second towards no. Without candidates both are exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    Possible,
    Certain,
}

/// The retraction of a stated row, or the insertion of an added one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub relation: u32,
    pub row: u32,
}

/// Where the values of one instance's variables start among the bindings.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Frame(pub(super) usize);

pub(crate) struct Database<'a> {
    pub schema: Schema,
    pub values: Cow<'a, Values>,
    pub tables: Vec<Table<'a>>,
    pub changes: Vec<Candidate>,
    /// By table and row, one more than the number of the change that may affect it.
    candidates: Vec<Vec<u32>>,
    /// For each tabled view that is computed, the table of its certain rows.
    pub certain_tables: FxHashMap<RelationId, TableId>,
    /// For each row of a recursive view, when it was derived.
    pub births: FxHashMap<RelationId, Vec<u64>>,
    /// The verdicts of tested views that were dear to reach, since the last candidate came.
    pub verdicts: FxHashMap<(RelationId, Mode, Row), bool>,
    pub groups: Groups,
    plans: FxHashMap<(ClauseId, Entry, Mode), Rc<Plan>>,
    pub(super) computed: Vec<ComputedIndex>,
    /// The values of the variables of every join under way.
    pub bindings: Vec<Value>,
    /// The rows that those joins are at: each with the frame, and its atom's place in the body.
    pub scanned: Vec<(Frame, usize, u32)>,
    pub depth: u32,
    pub steps: u64,
    pub blame: Blame,
    cells: usize,
    facts: usize,
    stated_values: usize,
    pub control: Control,
}

impl Mode {
    /// The mode in which to look at the atom of a literal with this sign.
    pub(super) fn under(self, positive: bool) -> Mode {
        if positive == (self == Mode::Possible) { Mode::Possible } else { Mode::Certain }
    }
}

impl<'a> Database<'a> {
    pub(crate) fn new(translation: Translation<'a>, control: &Control) -> Database<'a> {
        let Translation { schema, tables, values, .. } = translation;
        Database {
            candidates: vec![vec![]; tables.len()],
            facts: tables.iter().map(|table| table.len() as usize).sum(),
            stated_values: values.computed_count(),
            schema,
            values,
            tables,
            changes: vec![],
            certain_tables: FxHashMap::default(),
            births: FxHashMap::default(),
            verdicts: FxHashMap::default(),
            groups: Groups::default(),
            plans: FxHashMap::default(),
            computed: vec![],
            bindings: vec![],
            scanned: vec![],
            depth: 0,
            steps: 0,
            blame: Blame::default(),
            cells: 0,
            control: control.clone(),
        }
    }

    /// An empty relation for the engine's own use.
    pub(crate) fn add_relation(&mut self, arity: usize) -> RelationId {
        self.schema.relations.push(Relation::new(alp_theory::Symbol::NIL, arity, Kind::Stored));
        self.tables.push(Table::new(arity));
        self.candidates.push(vec![]);
        self.tables.len() - 1
    }

    pub(super) fn table_id(&self, relation: RelationId, mode: Mode) -> TableId {
        let tabled = mode == Mode::Certain && self.schema.relations[relation].kind == Kind::Tabled;
        if tabled { self.certain_tables[&relation] } else { relation }
    }

    pub(crate) fn row(&self, table: TableId, row: u32) -> Row {
        Row::from_slice(self.tables[table].row(row))
    }

    pub(crate) fn find(&mut self, table: TableId, row: &[Value]) -> Option<u32> {
        self.tables[table].find(row, &self.values)
    }

    /// The number of the row, if it is new.
    pub(crate) fn insert(&mut self, table: TableId, row: &[Value]) -> Outcome<Option<u32>> {
        let (number, new) = self.tables[table].insert(row, &self.values);
        if new {
            self.spend_cells(row.len() + 2)?;
        }
        Ok(new.then_some(number))
    }

    #[inline]
    pub(crate) fn change_of(&self, table: TableId, row: u32) -> Option<Var> {
        self.candidates[table].get(row as usize)?.checked_sub(1)
    }

    pub(crate) fn is_insertion(&self, change: Candidate) -> bool {
        change.row >= self.tables[change.relation as usize].stated_rows()
    }

    /// The stated fact that a change retracts. In a theory, assuming `retract(A)` retracts `db(A)`.
    pub(crate) fn retracted_fact(&self, program: &Program, change: Candidate) -> Option<FactId> {
        let relation = &self.schema.relations[change.relation as usize];
        if !self.is_insertion(change) {
            return relation.fact(change.row);
        } else if !self.schema.is_retract(change.relation as usize) {
            return None;
        }
        let predicate = program.composer.db?;
        let row = self.tables[change.relation as usize].row(change.row);
        Some(FactId { predicate, row: program.predicate(predicate).facts.find(row)? })
    }

    /// Makes a candidate of a row's retraction, or of its insertion if the engine added it.
    pub(crate) fn add_candidate(&mut self, relation: RelationId, row: u32) {
        let candidates = &mut self.candidates[relation];
        if candidates.len() <= row as usize {
            candidates.resize(self.tables[relation].len() as usize, 0);
        }
        if candidates[row as usize] == 0 {
            self.changes.push(Candidate { relation: relation as u32, row });
            candidates[row as usize] = self.changes.len() as u32;
            self.forget_verdicts();
        }
    }

    /// Makes a candidate of a row's insertion, and returns it if the row is new.
    pub(crate) fn propose(&mut self, relation: RelationId, row: &[Value]) -> Outcome<Option<Var>> {
        let Some(row) = self.insert(relation, row)? else { return Ok(None) };
        self.add_candidate(relation, row);
        self.spend_cells(limits::CELLS_PER_ENTRY).map(|()| self.change_of(relation, row))
    }

    pub(crate) fn has_candidates(&self, relation: RelationId) -> bool {
        !self.candidates[relation].is_empty()
    }

    pub(crate) fn forget_verdicts(&mut self) {
        if !self.groups.tallies.is_empty() {
            self.groups.tallies = FxHashMap::default();
        }
        if !self.verdicts.is_empty() {
            self.verdicts = FxHashMap::default();
        }
    }

    pub(crate) fn plan(&mut self, clause: ClauseId, entry: Entry, mode: Mode) -> Outcome<Rc<Plan>> {
        if let Some(plan) = self.plans.get(&(clause, entry, mode)) {
            return Ok(plan.clone());
        }
        // Each step is chosen among all the literals that are left.
        self.take_steps((self.schema.clauses[clause].body.len() as u64).pow(2))?;
        let plan = Rc::new(Plan::new(self, self.schema.clauses[clause].clone(), entry, mode));
        self.plans.insert((clause, entry, mode), plan.clone());
        Ok(plan)
    }

    /// Books the steps from now on to the constraint of a denial, given by its index.
    #[inline]
    pub(crate) fn turn_to(&mut self, denial: Option<usize>) {
        self.blame.turn_to(denial.map(|at| self.schema.denials[at].constraint), self.steps);
    }

    #[inline]
    pub(crate) fn step(&mut self) -> Outcome<()> {
        self.take_steps(1)
    }

    #[inline]
    pub(crate) fn take_steps(&mut self, steps: u64) -> Outcome<()> {
        self.steps += steps;
        if self.steps % 1024 < steps { self.check_limits() } else { Ok(()) }
    }

    /// Counts values that will be kept, towards the limit on memory.
    pub(crate) fn spend_cells(&mut self, cells: usize) -> Outcome<()> {
        self.cells += cells;
        if cells > 1024 { self.check_limits() } else { self.step() }
    }

    #[cold]
    pub(crate) fn check_limits(&self) -> Outcome<()> {
        let steps = limits::STEPS + limits::STEPS_PER_FACT * self.facts as u64;
        let cells = limits::CELLS + limits::CELLS_PER_FACT * self.facts;
        let computed = self.values.computed_count() - self.stated_values;
        if self.steps > steps {
            Err(limits::too_many_steps(steps).into())
        } else if self.cells + limits::CELLS_PER_ENTRY * (computed + self.verdicts.len()) > cells {
            Err(limits::too_many_cells(cells).into())
        } else {
            Ok(self.control.check()?)
        }
    }
}
