//! Lowers directives and declarations.

use tree_sitter::Node;

use super::{Depth, Lowered, Lowering, children, field};
use crate::ast::{ColumnType, Load, Name, Restriction, Signature, StatementKind, TermKind};
use crate::{Number, TextEdit};

impl Lowering<'_> {
    pub(super) fn directive(&self, node: Node<'_>) -> Lowered<StatementKind> {
        let name = |part| self.name(field(node, part));
        let names = |part| self.names(field(node, part));
        Ok(match node.kind() {
            "prefer_directive" => StatementKind::Prefer(name("criterion")?),
            "include_directive" => StatementKind::Include(name("path")?),
            "source_directive" => {
                let trust = node.child_by_field_name("trust");
                let trust = trust.map(|trust| self.trust(trust)).transpose()?;
                StatementKind::Source { name: name("name")?, trust }
            }
            "relation_directive" => {
                StatementKind::Relation { name: name("relation")?, columns: names("columns")? }
            }
            "key_directive" => {
                StatementKind::Key { relation: name("relation")?, columns: names("columns")? }
            }
            "dependency_directive" => StatementKind::Dependency {
                relation: name("relation")?,
                from: names("from")?,
                to: names("to")?,
            },
            "column_directive" => {
                let (relation, columns) = (name("relation")?, names("columns")?);
                match field(node, "keyword").kind() {
                    "#unique" => StatementKind::Unique { relation, columns },
                    _ => StatementKind::Required { relation, columns },
                }
            }
            "reference_directive" => StatementKind::References {
                relation: name("relation")?,
                from: names("from")?,
                target: name("target")?,
                to: names("to")?,
            },
            "type_directive" => {
                let typed = children(node).into_iter().filter(|it| it.kind() == "typed_column");
                let columns = typed.map(|it| self.typed_column(it)).collect::<Lowered<_>>()?;
                StatementKind::Type { relation: name("relation")?, columns }
            }
            "load_directive" => StatementKind::Load(Box::new(self.load(node)?)),
            _ => {
                let signature = self.signature(field(node, "predicate"))?;
                match field(node, "keyword").kind() {
                    "#abducible" => StatementKind::Abducible(signature),
                    "#defined" => StatementKind::Defined(signature),
                    "#fixed" => StatementKind::Restrict(Restriction::Fixed, signature),
                    "#no_insert" => StatementKind::Restrict(Restriction::NoInsert, signature),
                    _ => StatementKind::Restrict(Restriction::NoRetract, signature),
                }
            }
        })
    }

    /// Reads `abducible(p/1)` or `defined(p/1)`; `None` for any other atom.
    pub(super) fn declaration(&self, atom: Node<'_>) -> Lowered<Option<StatementKind>> {
        let declare = match self.name(field(atom, "name"))?.text.as_str() {
            "abducible" => StatementKind::Abducible,
            "defined" => StatementKind::Defined,
            _ => return Ok(None),
        };
        match atom.child_by_field_name("arguments").map(children).as_deref() {
            Some(&[predicate]) if predicate.kind() != "list" => {
                Ok(Some(declare(self.signature(predicate)?)))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn signature(&self, node: Node<'_>) -> Lowered<Signature> {
        let arity = match node.kind() {
            "symbol" => return Ok(Signature { name: self.name(node)?, arity: 0 }),
            "signature" => {
                let arity = field(node, "arity");
                let message = "expected the number of arguments, from 0 to 65535";
                self.text(arity).parse::<u16>().map_err(|_| self.error(arity, message))?.into()
            }
            "atom" | "compound" => self.placeholders(node)?,
            _ => return Err(self.error(node, "expected a predicate such as `p/2` or `p(_, _)`")),
        };
        Ok(Signature { name: self.name(field(node, "name"))?, arity })
    }

    /// Counts the arguments of `p(_, X)`. A value there would seem to narrow the declaration.
    fn placeholders(&self, node: Node<'_>) -> Lowered<usize> {
        let arguments = node.child_by_field_name("arguments").map(children).unwrap_or_default();
        let message = "expected `_` or a variable: a declaration covers the whole predicate";
        match arguments.iter().find(|argument| !matches!(argument.kind(), "wildcard" | "variable"))
        {
            Some(&value) => Err(self.error(value, message)),
            None => Ok(arguments.len()),
        }
    }

    fn typed_column(&self, node: Node<'_>) -> Lowered<(Name, ColumnType)> {
        let written = self.name(field(node, "type"))?;
        if let Some(&found) = ColumnType::ALL.iter().find(|it| it.name() == written.text) {
            return Ok((self.name(field(node, "column"))?, found));
        }
        let known = ColumnType::ALL.map(|it| format!("`{}`", it.name())).join(", ");
        let error = self.error(field(node, "type"), format!("expected a type, one of {known}"));
        let lower = written.text.to_lowercase();
        let ours = match lower.as_str() {
            "string" | "varchar" | "char" => "text",
            "int" | "bigint" | "smallint" => "integer",
            "real" | "float" | "double" | "decimal" | "numeric" => "number",
            "datetime" => "timestamp",
            other if ColumnType::ALL.iter().any(|it| it.name() == other) => other,
            _ => return Err(error),
        };
        let edit = TextEdit { span: written.span, text: ours.into() };
        Err(error.with_fix(format!("Write `{ours}`"), edit))
    }

    fn trust(&self, node: Node<'_>) -> Lowered<Number> {
        match self.term(node, Depth::default())?.kind {
            TermKind::Number(trust) => Ok(trust),
            _ => Err(self.error(node, "expected a number after `trust`")),
        }
    }

    fn load(&self, node: Node<'_>) -> Lowered<Load> {
        let columns = node.child_by_field_name("columns");
        let mut load = Load {
            relation: self.name(field(node, "relation"))?,
            columns: columns.map(|columns| self.names(columns)).transpose()?,
            path: self.name(field(node, "path"))?,
            table: None,
            source: None,
            time: None,
            options: Vec::new(),
        };
        for part in children(node) {
            if part.kind() == "load_option" {
                let value = self.term(field(part, "value"), Depth::default())?;
                load.options.push((self.name(field(part, "name"))?, value));
            } else if part.kind() == "load_clause" {
                let keyword = field(part, "keyword").kind();
                let slot = match keyword {
                    "table" => &mut load.table,
                    "source" => &mut load.source,
                    _ => &mut load.time,
                };
                if slot.replace(self.name(field(part, "name"))?).is_some() {
                    return Err(self.error(part, format!("expected `{keyword}` only once")));
                }
            }
        }
        Ok(load)
    }
}
