//! The rules that a database declares, for the tables and columns that are loaded.

use alp_data::{Selection, TableSchema};
use alp_syntax::Constant;

use super::rule::{Columns, Demand, Rule};

/// A loaded table of a database.
pub(super) struct Declaring<'a> {
    pub(super) schema: &'a TableSchema,
    pub(super) selection: &'a Selection,
    pub(super) relation: &'a str,
    /// The relation's name for each column of the selection.
    pub(super) names: Vec<&'a str>,
}

impl Declaring<'_> {
    /// `tables` are all that are loaded from the same database.
    pub(super) fn rules(&self, tables: &[Declaring<'_>]) -> Vec<Rule> {
        let schema = self.schema;
        let rule = |columns: &[usize], demand| Some(Rule { from: self.columns(columns)?, demand });
        let keys = [&schema.primary_key].into_iter().chain(&schema.unique);
        let mut rules: Vec<Rule> = keys.filter_map(|key| rule(key, Demand::Unique)).collect();
        let required: Vec<usize> = (0..self.names.len())
            .filter(|&index| self.is_required(index))
            .map(|index| self.selection.columns()[index])
            .collect();
        rules.extend(rule(&required, Demand::Required));
        rules.extend(schema.foreign_keys.iter().filter_map(|key| {
            let mut parents = tables.iter().filter(|table| table.schema.name == key.parent);
            let to = parents.find_map(|parent| parent.columns(&key.parent_columns))?;
            rule(&key.columns, Demand::Reference(to))
        }));
        rules
    }

    /// A NOT NULL column may hold the empty text, which is read as `null`. Its rows are valid, so
    /// nothing may demand that they go.
    fn is_required(&self, index: usize) -> bool {
        let is_null = |row| self.selection.cell(row, index) == Constant::Symbol("null".into());
        self.schema.columns.get(self.selection.columns()[index]).is_some_and(|column| match column
            .not_null
        {
            true => !(0..self.selection.table().rows()).any(is_null),
            false => column.in_primary_key,
        })
    }

    /// `None` unless there are some, and all are loaded.
    fn columns(&self, columns: &[usize]) -> Option<Columns> {
        let name = |column: &usize| {
            let index = self.selection.columns().iter().position(|loaded| loaded == column)?;
            Some(self.names[index].to_owned())
        };
        let names = columns.iter().map(name).collect::<Option<Vec<String>>>()?;
        (!names.is_empty()).then(|| Columns { relation: self.relation.to_owned(), names })
    }
}
