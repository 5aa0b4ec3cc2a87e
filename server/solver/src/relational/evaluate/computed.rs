//! Indexes on the results of functions, which make `#lower(A) = #lower(B)` a join like any other.
//!
//! By then the equation is solved: both calls have one variable as their result. Once the first has
//! given it a value, the rows for `B` are those whose own result has that value's hash.

use std::rc::Rc;

use super::database::{Database, Mode, TableId};
use super::plan::{Entry, Plan};
use crate::relational::compile::clause::{Clause, Expr, Literal};
use crate::relational::compile::table::{IndexId, extend_hash};
use crate::relational::interrupt::Outcome;

/// How a row gives its key.
#[derive(PartialEq)]
pub(super) struct Recipe {
    /// Its head matches the row, and its body has the calls. Variables are numbered as they come,
    /// so that atoms of one shape share an index.
    clause: Clause,
    key: Vec<Expr>,
}

pub(super) struct ComputedIndex {
    table: TableId,
    index: IndexId,
    recipe: Recipe,
    plan: Option<Rc<Plan>>,
}

impl Recipe {
    /// With the key in the terms of the clause. `None` unless the atom's open variables lead to a
    /// result that has a value already.
    pub(super) fn new(
        clause: &Clause,
        atom: &Literal,
        bound: &[bool],
    ) -> Option<(Recipe, Vec<Expr>)> {
        let mut own = vec![false; bound.len()];
        atom.arguments.iter().for_each(|expr| expr.bind_variables(&mut own));
        let has_value = |expr: &&Expr| expr.all_variables(&|variable| bound[variable]);
        let calls = clause.functions_of(&mut own);
        let open = calls.iter().filter(|call| !call.all_variables(&|variable| bound[variable]));
        let results = open.filter_map(|call| call.arguments.last());
        let results: Vec<&Expr> =
            results.filter(|it| it.variable().is_some()).filter(has_value).collect();
        results.first()?;
        let key: Vec<Expr> =
            atom.arguments.iter().filter(has_value).chain(results).cloned().collect();

        let mut numbers: Vec<usize> = vec![];
        for expr in atom.arguments.iter().chain(calls.iter().flat_map(|call| &call.arguments)) {
            let new: Vec<usize> =
                (0..bound.len()).filter(|it| expr.mentions(*it) && !numbers.contains(it)).collect();
            numbers.extend(new);
        }
        let renumber = |old| Expr::Variable(numbers.iter().position(|&it| it == old).unwrap_or(0));
        let (head, body) = (atom.arguments.clone(), calls.into_iter().cloned().collect());
        let names = vec![String::new(); numbers.len()];
        let clause = Clause { head, body, names, location: Default::default() }.map(&renumber);
        Some((Recipe { clause, key: key.iter().map(|expr| expr.map(&renumber)).collect() }, key))
    }
}

impl Database<'_> {
    /// The index is filled when a scan first needs it.
    pub(super) fn computed_index(&mut self, table: TableId, recipe: Recipe) -> IndexId {
        if let Some(known) =
            self.computed.iter().find(|it| it.table == table && it.recipe == recipe)
        {
            return known.index;
        }
        let index = self.tables[table].computed_index();
        self.computed.push(ComputedIndex { table, index, recipe, plan: None });
        index
    }

    #[inline]
    pub(super) fn catch_up(&mut self, table: TableId, index: IndexId) -> Outcome<()> {
        if self.tables[table].unlinked(index).is_empty() { Ok(()) } else { self.link(table, index) }
    }

    /// A row on which a function has no value is in no instance, and gets no key.
    #[cold]
    fn link(&mut self, table: TableId, index: IndexId) -> Outcome<()> {
        let Some(at) = self.computed.iter().position(|it| (it.table, it.index) == (table, index))
        else {
            return Ok(());
        };
        let ComputedIndex { recipe, plan, .. } = &self.computed[at];
        let (clause, key) = (recipe.clause.clone(), recipe.key.clone());
        let plan = plan
            .clone()
            .unwrap_or_else(|| Rc::new(Plan::new(self, clause, Entry::Head, Mode::Possible)));
        self.computed[at].plan = Some(plan.clone());
        let mut hashes = vec![];
        for row in self.tables[table].unlinked(index) {
            let mut hash = None;
            self.join(&plan, &self.row(table, row), &mut |this, frame| {
                hash = Some(
                    key.iter().fold(0, |hash, expr| extend_hash(hash, this.value(expr, frame))),
                );
                Ok(false)
            })?;
            hashes.push(hash);
        }
        self.tables[table].link(index, hashes);
        Ok(())
    }
}
