//! `abducible_predicate(p).`, `:- abducible(p(_, _)).`, `abducibles([p/1, q/2]).` and their kin.
//!
//! The first two are also a well-formed fact and denial, and a file may mean them so. They are
//! therefore read as such, and whoever sees the whole program decides.

use crate::ast::{Arguments, Atom, FormulaKind, Statement, StatementKind, Term, TermKind};

pub struct Abducibles<'a> {
    /// The atom that would be a declaration.
    pub atom: &'a Atom,
    /// Each name, with its arity if that is given.
    pub predicates: Vec<(&'a str, Option<usize>)>,
}

#[inline]
pub(crate) fn declares_abducibles(name: &str) -> bool {
    matches!(
        name,
        "abducible" | "abducibles" | "abducible_predicate" | "abducible_predicates" | "abds"
    )
}

/// What a fact or a denial declares, if it has the shape of such a declaration.
pub fn abducibles(statement: &Statement) -> Option<Abducibles<'_>> {
    let atom = match &statement.kind {
        StatementKind::Fact { atom, time: None } => atom,
        StatementKind::Denial { label: None, body } => match &body.kind {
            FormulaKind::Atom(atom) => atom,
            _ => return None,
        },
        _ => return None,
    };
    let Arguments::Positional(arguments) = &atom.arguments else { return None };
    let (items, may_be_bare) = match &arguments[..] {
        _ if !declares_abducibles(&atom.name.text) => return None,
        [Term { kind: TermKind::List(items, None), .. }] => (items, true),
        [_] => (arguments, !atom.name.text.ends_with('s')),
        _ => (arguments, false),
    };
    let predicates: Vec<_> = items.iter().map(predicate).collect::<Option<_>>()?;
    let is_clear = may_be_bare || predicates.iter().all(|(_, arity)| arity.is_some());
    (is_clear && !predicates.is_empty()).then_some(Abducibles { atom, predicates })
}

/// `p` or `p(_, X)`. In these statements the lowering makes `p(_, _)` of `p/2`.
fn predicate(term: &Term) -> Option<(&str, Option<usize>)> {
    let is_open = |it: &Term| matches!(it.kind, TermKind::Variable(_) | TermKind::Wildcard);
    match &term.kind {
        TermKind::Symbol(name) => Some((name, None)),
        TermKind::Compound(name, arguments) if arguments.iter().all(is_open) => {
            Some((&name.text, Some(arguments.len())))
        }
        _ => None,
    }
}
