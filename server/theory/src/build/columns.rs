//! The names of a relation's columns, from `#relation` and `#load`.

use alp_syntax::ast::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::resolve::Resolved;
use super::{Builder, File};
use crate::{Diagnostic, LoadId, Location, PredicateId};

/// By the relation's name: its predicate, and the statement that first names its columns.
pub(super) type Columns = FxHashMap<String, (PredicateId, Location)>;

impl Builder<'_> {
    /// Names the columns that the load's rows will have. They meet the relation's earlier columns
    /// by name if they have the same names, and otherwise by position.
    pub fn declare_columns(&mut self, load: LoadId, columns: &[String]) {
        let pending = self.loads[load.index()];
        let name = &pending.load.relation.text;
        let Some(predicate) = self.name_columns(name, columns, pending.location) else { return };
        let known = self.names.get_mut(predicate).columns.clone().unwrap_or_default();
        let places: Vec<Option<usize>> =
            known.iter().map(|column| columns.iter().position(|other| other == column)).collect();
        let by_name: Option<Vec<usize>> = places.iter().copied().collect();
        let moved = places
            .iter()
            .enumerate()
            .find(|(argument, cell)| cell.is_some_and(|cell| cell != *argument));
        if let (None, None, Some((argument, _))) = (&by_name, &pending.load.columns, moved) {
            let message = format!(
                "column `{}` stands in another place here, and other columns have other names",
                known[argument]
            );
            let help =
                format!("list this file's columns in the order of `{name}({})`", known.join(", "));
            return self
                .report(Diagnostic::error("column", pending.location, message).with_help(help));
        }
        self.declared.insert(predicate);
        let entry = &mut self.names.program.loads[load.index()];
        entry.predicate = Some(predicate);
        entry.cells = by_name.unwrap_or_else(|| (0..columns.len()).collect());
    }

    pub(super) fn relation(&mut self, file: File<'_>, name: &Name, columns: &[Name]) {
        let columns: Vec<String> = columns.iter().map(|column| column.text.clone()).collect();
        if let Some(predicate) = self.name_columns(&name.text, &columns, file.at(name.span))
            && self.names.get_mut(predicate).columns.as_ref() != Some(&columns)
        {
            let error = Diagnostic::error(
                "column",
                file.at(name.span),
                format!("`{}` already has other columns", name.text),
            );
            self.report(error.with_related(self.columns[&name.text].1, "named here"));
        }
    }

    /// The predicate that has named columns. A load that failed to name them has its own diagnostic.
    pub(super) fn relation_with_columns(
        &self,
        file: File<'_>,
        name: &Name,
    ) -> Resolved<PredicateId> {
        match self.columns.get(&name.text) {
            Some(&(predicate, _)) => Ok(predicate),
            None if self.loads.iter().any(|pending| pending.load.relation.text == name.text) => {
                Err(None)
            }
            None => {
                let error = Diagnostic::error(
                    "column",
                    file.at(name.span),
                    format!("the columns of `{}` have no names", name.text),
                );
                Err(Some(Box::new(error.with_help(format!(
                    "name them with `#relation {}(first, second).`",
                    name.text
                )))))
            }
        }
    }

    pub(super) fn column(
        &self,
        file: File<'_>,
        predicate: PredicateId,
        name: &Name,
    ) -> Resolved<usize> {
        let program = &self.names.program;
        let columns = program.predicate(predicate).columns.as_deref().unwrap_or_default();
        columns.iter().position(|column| *column == name.text).ok_or_else(|| {
            let message = format!("`{}` has no column `{}`", program.name(predicate), name.text);
            let error = Diagnostic::error("column", file.at(name.span), message);
            Some(Box::new(error.with_help(format!("its columns are {}", columns.join(", ")))))
        })
    }

    fn name_columns(
        &mut self,
        name: &str,
        columns: &[String],
        location: Location,
    ) -> Option<PredicateId> {
        let mut seen = FxHashSet::default();
        if let Some(twice) = columns.iter().find(|&column| !seen.insert(column)) {
            self.report(Diagnostic::error(
                "column",
                location,
                format!("column `{twice}` is named twice"),
            ));
            return None;
        }
        let Some(&(predicate, first)) = self.columns.get(name) else {
            let predicate = self.names.predicate(name, columns.len());
            self.names.get_mut(predicate).columns = Some(columns.to_vec());
            self.columns.insert(name.to_owned(), (predicate, location));
            return Some(predicate);
        };
        let known = self.names.get_mut(predicate).columns.clone().unwrap_or_default();
        if known.len() != columns.len() {
            let message = format!(
                "`{name}` has {} columns, but this gives it {}",
                known.len(),
                columns.len()
            );
            let error = Diagnostic::error("column", location, message)
                .with_related(first, "its columns are named here");
            self.report(error.with_help(format!(
                "to load some of a file's columns, list them: `{name}({})`",
                known.join(", ")
            )));
            return None;
        }
        Some(predicate)
    }
}
