//! Checks that clauses can be evaluated, and computes the tabled views that they use.

use rustc_hash::FxHashSet;

use super::database::{Database, Mode};
use super::plan::{Columns, Entry, Plan};
use crate::relational::compile::clause::{Clause, ClauseId, RelationId, Row};
use crate::relational::compile::schema::Kind;
use crate::relational::interrupt::{Outcome, Reason, decline};

/// A row of a tabled view that has become possible (`true`), or has ceased to be certain.
pub(super) type Shift = (RelationId, Row, bool);

impl Database<'_> {
    /// Makes the clauses ready to be joined, and returns the relations that they use.
    pub(crate) fn prepare(&mut self, clauses: &[ClauseId]) -> Outcome<Vec<RelationId>> {
        let used = self.prepare_views(clauses)?;
        clauses.iter().try_for_each(|&clause| self.require_range(clause, Entry::Free))?;
        Ok(used)
    }

    /// The same for the views alone.
    pub(crate) fn prepare_views(&mut self, clauses: &[ClauseId]) -> Outcome<Vec<RelationId>> {
        let used = self.schema.reachable(clauses.iter().copied());
        if let Some(call) = used.iter().find_map(|&view| self.schema.wild_recursion(view)) {
            return decline(Reason::WildRecursion, call);
        }
        let uncertain = self.resting_on(&used, |relation| self.has_candidates(relation));
        for stratum in self.strata(&used) {
            let relation = &self.schema.relations[stratum[0]];
            let tabled = relation.kind == Kind::Tabled;
            let entry = match relation.grouped {
                _ if relation.aggregation.is_some() => continue,
                Some(given) => Entry::Group(given),
                None if tabled => Entry::Free,
                None => Entry::Head,
            };
            for rule in self.rules_of(&stratum) {
                self.require_range(rule, entry)?;
            }
            if tabled && !self.certain_tables.contains_key(&stratum[0]) {
                for &view in &stratum {
                    let certain = self.add_relation(self.schema.relations[view].arity);
                    self.certain_tables.insert(view, certain);
                }
                self.compute(&stratum, uncertain.contains(&stratum[0]), &mut |_| {})?;
            }
        }
        Ok(used)
    }

    /// Brings up to date the tabled views among these relations that rest on one of the `changed`.
    pub(crate) fn refresh(
        &mut self,
        used: &[RelationId],
        changed: &[RelationId],
    ) -> Outcome<Vec<Shift>> {
        let mut shifts = vec![];
        let affected = self.resting_on(used, |relation| changed.contains(&relation));
        self.take_steps(used.len() as u64)?;
        for stratum in self.strata(used) {
            if self.schema.relations[stratum[0]].kind == Kind::Tabled
                && affected.contains(&stratum[0])
            {
                self.compute(&stratum, true, &mut |shift| shifts.push(shift))?;
            }
        }
        Ok(shifts)
    }

    /// Those of `used`, which has callees first, that pass the test or call one that does.
    fn resting_on(
        &self,
        used: &[RelationId],
        test: impl Fn(RelationId) -> bool,
    ) -> FxHashSet<RelationId> {
        let mut found = FxHashSet::default();
        for stratum in self.strata(used) {
            let mut calls =
                stratum.iter().flat_map(|&id| self.schema.rules(id)).flat_map(Clause::atoms);
            if stratum.iter().any(|&id| test(id))
                || calls.any(|(_, callee, _)| found.contains(&callee))
            {
                found.extend(&stratum);
            }
        }
        found
    }

    fn strata(&self, used: &[RelationId]) -> Vec<Vec<RelationId>> {
        let stratum = |&id: &RelationId| self.schema.relations[id].stratum;
        used.chunk_by(|a, b| stratum(a) == stratum(b)).map(<[RelationId]>::to_vec).collect()
    }

    fn rules_of(&self, views: &[RelationId]) -> Vec<ClauseId> {
        views.iter().flat_map(|&view| &self.schema.relations[view].rules).copied().collect()
    }

    fn require_range(&mut self, clause: ClauseId, entry: Entry) -> Outcome<()> {
        self.check_limits()?;
        let plan = self.plan(clause, entry, Mode::Possible)?;
        if plan.complete {
            return Ok(());
        }
        let open =
            plan.clause.body.iter().find(|literal| !literal.all_variables(&|v| plan.bound[v]));
        decline(Reason::NoRange, open.map_or(plan.clause.location, |literal| literal.location))
    }

    /// Possible rows only ever come, so they are added; certain rows are derived afresh. The two
    /// are the same unless the stratum is `uncertain`: it rests on a candidate change.
    fn compute(
        &mut self,
        stratum: &[RelationId],
        uncertain: bool,
        report: &mut dyn FnMut(Shift),
    ) -> Outcome<()> {
        let mut before = vec![];
        for &view in stratum {
            let certain = self.table_id(view, Mode::Certain);
            let rows: Vec<Row> =
                (0..self.tables[certain].len()).map(|row| self.row(certain, row)).collect();
            before.push((view, certain, self.tables[view].len(), rows));
            self.tables[certain].clear(&self.values);
        }
        self.derive(stratum, Mode::Possible)?;
        if uncertain {
            self.derive(stratum, Mode::Certain)?;
        }
        for (view, certain, possible, were_certain) in before {
            for row in if uncertain { possible } else { 0 }..self.tables[view].len() {
                let row = self.row(view, row);
                self.step()?;
                if uncertain {
                    report((view, row, true));
                } else {
                    self.tables[certain].insert(&row, &self.values);
                }
            }
            for row in were_certain {
                self.step()?;
                if self.find(certain, &row).is_none() {
                    report((view, row, false));
                }
            }
        }
        self.forget_verdicts();
        Ok(())
    }

    /// Semi-naive evaluation: after one pass over the rules, only new rows are joined again.
    fn derive(&mut self, stratum: &[RelationId], mode: Mode) -> Outcome<()> {
        let mut fresh = std::collections::VecDeque::new();
        let mut recursions = vec![];
        for &view in stratum {
            for rule in self.schema.relations[view].rules.clone() {
                let calls =
                    self.schema.clauses[rule].atoms().filter(|call| stratum.contains(&call.1));
                recursions.extend(calls.map(|(at, callee, _)| (callee, view, rule, at)));
                let plan = self.plan(rule, Entry::Free, mode)?;
                self.fire(view, &plan, &[], &mut fresh)?;
            }
        }
        while let Some((source, row)) = fresh.pop_front() {
            let row = self.row(self.table_id(source, mode), row);
            for &(_, view, rule, at) in recursions.iter().filter(|call| call.0 == source) {
                let plan = self.plan(rule, Entry::Through(at, Columns::ALL), mode)?;
                self.fire(view, &plan, &row, &mut fresh)?;
            }
        }
        Ok(())
    }

    fn fire(
        &mut self,
        view: RelationId,
        plan: &Plan,
        given: &[alp_theory::Value],
        fresh: &mut impl Extend<(RelationId, u32)>,
    ) -> Outcome<()> {
        let table = self.table_id(view, plan.mode);
        // A table must not grow while a join walks its indexes.
        let mut heads = vec![];
        self.join(plan, given, &mut |this, frame| {
            let head = this.evaluate(&plan.clause.head, frame);
            if this.find(table, &head).is_none() {
                this.spend_cells(head.len() + 2)?;
                heads.push(head);
            }
            Ok(true)
        })?;
        for head in heads {
            self.step()?;
            if let (row, true) = self.tables[table].insert(&head, &self.values) {
                fresh.extend([(view, row)]);
                if table == view {
                    self.births.entry(view).or_default().push(self.steps);
                }
            }
        }
        Ok(())
    }
}
