//! A table constraint, and its directive.

use std::fmt;

use alp_syntax::ast::{ColumnType, Name, StatementKind};

use crate::wording::spelt;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Rule {
    pub(super) from: Columns,
    pub(super) demand: Demand,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Columns {
    pub(super) relation: String,
    pub(super) names: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Demand {
    /// By column.
    Type(Vec<ColumnType>),
    Unique,
    Required,
    Determine(Vec<String>),
    Reference(Columns),
}

/// A rule that nearly holds.
#[derive(Clone, Debug)]
pub(super) struct Suggestion {
    pub(super) rule: Rule,
    /// The fewest rows that must go for it to hold.
    pub(super) exceptions: usize,
}

impl Rule {
    /// A `#key` counts as unique.
    pub(super) fn stated_by(statement: &StatementKind) -> Option<Rule> {
        let columns = |relation: &Name, names: &[Name]| Columns {
            relation: relation.text.clone(),
            names: names.iter().map(|name| name.text.clone()).collect(),
        };
        let (from, demand) = match statement {
            StatementKind::Key { relation, columns: names }
            | StatementKind::Unique { relation, columns: names } => {
                (columns(relation, names), Demand::Unique)
            }
            StatementKind::Required { relation, columns: names } => {
                (columns(relation, names), Demand::Required)
            }
            StatementKind::References { relation, from, target, to } => {
                (columns(relation, from), Demand::Reference(columns(target, to)))
            }
            _ => return None,
        };
        Some(Rule { from, demand })
    }

    /// Whether `other` holds wherever this does.
    pub(super) fn implies(&self, other: &Rule) -> bool {
        let within =
            |some: &Columns, all: &Columns| some.names.iter().all(|it| all.names.contains(it));
        let (ours, theirs) = (&self.from, &other.from);
        ours.relation == theirs.relation
            && match (&self.demand, &other.demand) {
                (Demand::Unique, Demand::Unique | Demand::Determine(_)) => within(ours, theirs),
                (Demand::Required, Demand::Required) => within(theirs, ours),
                (Demand::Reference(to), Demand::Reference(its_to)) => {
                    let pairs = || ours.names.iter().zip(&to.names);
                    to.relation == its_to.relation
                        && ours.names.len() == theirs.names.len()
                        && theirs
                            .names
                            .iter()
                            .zip(&its_to.names)
                            .all(|pair| pairs().any(|it| it == pair))
                }
                _ => false,
            }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let from = &self.from;
        match &self.demand {
            Demand::Type(kinds) => {
                let typed = from
                    .names
                    .iter()
                    .zip(kinds)
                    .map(|(name, kind)| format!("{} {}", spelt(name), kind.name()));
                write!(
                    out,
                    "#type {}: {}.",
                    spelt(&from.relation),
                    typed.collect::<Vec<_>>().join(", ")
                )
            }
            Demand::Unique => write!(out, "#unique {from}."),
            Demand::Required => write!(out, "#required {from}."),
            Demand::Determine(names) => write!(out, "#fd {from} -> {}.", list(names)),
            Demand::Reference(to) => write!(out, "#references {from} -> {to}."),
        }
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", spelt(&self.relation), list(&self.names))
    }
}

fn list(names: &[String]) -> String {
    names.iter().map(|name| spelt(name)).collect::<Vec<_>>().join(", ")
}
