//! `#required`, `#references`, `#unique` and `#type` as the constraints that they are short for.
//!
//! Two things cannot be said of a set of facts: that a row is there twice, and that a value has no
//! place in its column. Each gets a generated predicate, which `generated.rs` fills and a denial forbids.
//!
//! ```text
//! #unique pay: id.      :- pay(I, A1), pay(I, A2), I \= null, A1 \= A2.
//!                       :- copy_of_pay(I, _), I \= null.
//! #type pay: sum number.    :- pay(_, Sum), not_number_pay(Sum).
//! ```

use alp_syntax::ast::{ColumnType, Comparison, Name, Statement, StatementKind};

use super::Builder;
use super::dependency::{Filled, all, variable_name};
use super::resolve::{Resolved, Scope};
use crate::declared::{Key, KeyOrigin};
use crate::logic::formula::{Formula, Node};
use crate::{
    Atom, ConstraintId, Diagnostic, Goal, Kind, LoadId, Location, PredicateId, Symbol, Term, Test,
    TypedColumn,
};

impl<'a> Builder<'a> {
    /// The `#type` of each column that [`Builder::declare_columns`] has named for a load.
    pub fn column_types(&self, load: LoadId) -> Vec<Option<ColumnType>> {
        let entry = &self.names.program.loads[load.index()];
        let Some(predicate) = entry.predicate else { return vec![] };
        let names = self.names.program.predicate(predicate).columns.as_deref().unwrap_or_default();
        let mut types = vec![None; entry.cells.len()];
        for (_, statement) in self.statements() {
            if let StatementKind::Type { relation, columns } = &statement.kind
                && relation.text == self.names.program.name(predicate)
            {
                for (column, column_type) in columns {
                    if let Some(argument) = names.iter().position(|name| *name == column.text) {
                        types[entry.cells[argument]].get_or_insert(*column_type);
                    }
                }
            }
        }
        types
    }

    /// Says which of a load's columns are its table's primary key. Rows are shown with it.
    pub fn declare_key(&mut self, load: LoadId, columns: &[usize]) {
        let entry = &self.names.program.loads[load.index()];
        let argument = |column| entry.cells.iter().position(|cell| cell == column);
        if let (Some(predicate), Some(columns)) =
            (entry.predicate, columns.iter().map(argument).collect())
        {
            self.names.program.declared.keys.push(Key {
                predicate,
                columns,
                origin: KeyOrigin::Table,
            });
        }
    }
}

/// Whether a statement makes up a name, and so must wait until all the user's names are known.
pub(super) fn generates(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Type { .. } | StatementKind::Unique { .. })
}

impl Scope<'_, '_> {
    pub(super) fn required(
        &mut self,
        relation: &Name,
        columns: &[Name],
        location: Location,
    ) -> Resolved<Formula> {
        let (predicate, cells) = self.cells(relation, columns)?;
        let part = |cell: &Filled| {
            let row = self.partial_row(predicate, &[*cell], location);
            implies(row, not_null(cell, location))
        };
        Ok(all(cells.iter().map(part).collect(), location))
    }

    pub(super) fn references(
        &mut self,
        (relation, from): (&Name, &[Name]),
        (target, to): (&Name, &[Name]),
        location: Location,
    ) -> Resolved<Formula> {
        let (child, cells) = self.cells(relation, from)?;
        let (parent, parent_cells) = self.cells(target, to)?;
        if from.len() != to.len() {
            let (left, right) = (from.len(), to.len());
            let message = format!(
                "a reference needs as many columns on each side, but has {left} and {right}"
            );
            return self.error("column", location.span, message);
        }
        let referred: Vec<Filled> =
            parent_cells.iter().zip(&cells).map(|(to, from)| (to.0, from.1)).collect();
        let row = self.row_without_nulls(child, &cells, location);
        Ok(implies(row, self.partial_row(parent, &referred, location)))
    }

    pub(super) fn unique(
        &mut self,
        relation: &Name,
        columns: &[Name],
        location: Location,
    ) -> Resolved<Formula> {
        let (predicate, key) = self.cells(relation, columns)?;
        let known: Vec<Formula> = key.iter().map(|cell| not_null(cell, location)).collect();
        let mut parts = self.agreements(predicate, &key, None, &known, location, relation.span);
        if let Some(copies) = self.copies(predicate) {
            parts.push(
                Node::Not(Box::new(self.row_without_nulls(copies, &key, location))).at(location),
            );
        }
        self.declare_key(predicate, &key, KeyOrigin::Unique);
        Ok(all(parts, location))
    }

    pub(super) fn types(
        &mut self,
        relation: &Name,
        columns: &[(Name, ColumnType)],
        location: Location,
    ) -> Resolved<Formula> {
        let names: Vec<Name> = columns.iter().map(|(name, _)| name.clone()).collect();
        let (predicate, cells) = self.cells(relation, &names)?;
        let mut parts = vec![];
        for (&(column, variable), (name, column_type)) in cells.iter().zip(columns) {
            let column_type = *column_type;
            if let Some(earlier) = self.builder.names.program.type_of(predicate, column) {
                if earlier != column_type {
                    let message =
                        format!("column `{}` already has the type `{}`", name.text, earlier.name());
                    self.builder.report(Diagnostic::error(
                        "declaration",
                        self.file.at(name.span),
                        message,
                    ));
                }
                continue;
            }
            let (names, subject) = (&mut self.builder.names, Atom { predicate, arguments: vec![] });
            let misfits =
                names.auxiliary(&format!("not_{}", column_type.name()), Some(&subject), 1);
            // The constraint has no number until it is transformed.
            let constraint = ConstraintId(u32::MAX);
            names.program.declared.types.push(TypedColumn {
                predicate,
                column,
                column_type,
                constraint,
                misfits,
            });
            let misfit = Atom { predicate: misfits, arguments: vec![Term::Variable(variable)] };
            let row = self.partial_row(predicate, &[(column, variable)], location);
            parts.push(implies(
                row,
                Node::Not(Box::new(Node::Goal(true, Goal::Atom(misfit)).at(location))).at(location),
            ));
        }
        Ok(all(parts, location))
    }

    /// A relation, and a variable for each of these columns of it.
    pub(super) fn cells(
        &mut self,
        relation: &Name,
        columns: &[Name],
    ) -> Resolved<(PredicateId, Vec<Filled>)> {
        let predicate = self.builder.relation_with_columns(self.file, relation)?;
        let mut cells: Vec<Filled> = vec![];
        for name in columns {
            let column = self.builder.column(self.file, predicate, name)?;
            let earlier = cells.iter().find(|cell| cell.0 == column).map(|cell| cell.1);
            let variable =
                earlier.unwrap_or_else(|| self.variable(&variable_name(&name.text), relation.span));
            cells.push((column, variable));
        }
        Ok((predicate, cells))
    }

    pub(super) fn declare_key(
        &mut self,
        predicate: PredicateId,
        key: &[Filled],
        origin: KeyOrigin,
    ) {
        let columns = key.iter().map(|cell| cell.0).collect();
        self.builder.names.program.declared.keys.push(Key { predicate, columns, origin });
    }

    fn row_without_nulls(
        &mut self,
        predicate: PredicateId,
        cells: &[Filled],
        location: Location,
    ) -> Formula {
        let mut parts = vec![self.partial_row(predicate, cells, location)];
        parts.extend(cells.iter().map(|cell| not_null(cell, location)));
        all(parts, location)
    }

    /// The relation of repeated rows, where tables give the predicate its facts.
    fn copies(&mut self, predicate: PredicateId) -> Option<PredicateId> {
        let names = &mut self.builder.names;
        names.program.loads.iter().find(|load| load.predicate == Some(predicate))?;
        if let Some(&(_, known)) = names.program.declared.copies.iter().find(|it| it.0 == predicate)
        {
            return Some(known);
        }
        let original = names.program.predicate(predicate);
        let (arity, columns) = (original.arity, original.columns.clone());
        let may_retract = original.may_retract && original.kind == Kind::Stored;
        let restrictions =
            if original.may_retract { vec![] } else { original.restrictions.clone() };
        let id = names.auxiliary("copy_of", Some(&Atom { predicate, arguments: vec![] }), arity);
        let copies = names.get_mut(id);
        (copies.kind, copies.columns) = (Kind::Stored, columns);
        (copies.may_retract, copies.restrictions) = (may_retract, restrictions);
        names.program.declared.copies.push((predicate, id));
        self.builder.declared.insert(id);
        Some(id)
    }
}

fn implies(condition: Formula, consequence: Formula) -> Formula {
    let location = condition.location;
    Node::Implies(Box::new(condition), Box::new(consequence)).at(location)
}

fn not_null(&(_, variable): &Filled, location: Location) -> Formula {
    let test =
        Test::Compare(Comparison::Equal, Term::Variable(variable), Term::Symbol(Symbol::NULL));
    Node::Goal(false, Goal::Test(test)).at(location)
}
