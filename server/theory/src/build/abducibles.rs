//! Declarations of abducibles that give no arity, or that are spelt as another system spells them.

use std::collections::BTreeMap;

use alp_syntax::ast::{Arguments, Formula, FormulaKind, Statement, StatementKind};
use alp_syntax::prolog;
use rustc_hash::{FxHashMap, FxHashSet};

use super::File;
use crate::Location;

/// By the place of each statement that is such a declaration, the names and arities that it declares.
pub(super) type Declarations<'a> = BTreeMap<Location, Vec<(&'a str, usize)>>;

pub(super) fn find<'a>(files: &[File<'a>]) -> Declarations<'a> {
    let statements =
        || files.iter().flat_map(|&file| file.parse.statements().iter().map(move |it| (file, it)));
    let candidates: Vec<_> = statements().filter_map(|(file, it)| candidate(file, it)).collect();
    if candidates.is_empty() {
        return Declarations::default();
    }
    let mut arities: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    let mut note = |name: &'a str, arity| {
        let known = arities.entry(name).or_default();
        if !known.contains(&arity) {
            known.push(arity);
        }
    };
    for (_, statement) in statements().filter(|(_, it)| prolog::abducibles(it).is_none()) {
        statement.formula().into_iter().for_each(|formula| each_atom(formula, &mut note));
    }
    let heads = statements().filter_map(|(_, statement)| match &statement.kind {
        StatementKind::Rule { head, .. } => Some(head.name.text.as_str()),
        _ => None,
    });
    let stated = files.iter().flat_map(|file| file.parse.signatures()).map(|(name, _)| &**name);
    let defined: FxHashSet<&str> = heads.chain(stated).collect();
    let mut found = Declarations::default();
    for (location, keyword, predicates) in candidates {
        // A file that calls `abducible_predicate/1` means its facts as facts.
        if keyword.is_some_and(|keyword| arities.contains_key(keyword)) {
            continue;
        }
        let signatures = predicates.into_iter().flat_map(|(name, arity)| {
            // `#abducible p.` is about `p/0`, unless it can only be meant of the others.
            let is_literal = |used: &[usize]| used.contains(&0) || defined.contains(name);
            let used = arities.get(name).filter(|used| keyword.is_some() || !is_literal(used));
            let all = arity.map_or_else(|| used.cloned().unwrap_or(vec![0]), |arity| vec![arity]);
            all.into_iter().map(move |arity| (name, arity))
        });
        found.insert(location, signatures.collect());
    }
    found
}

/// A statement's place, the predicate that it would otherwise be about, and what it names.
type Candidate<'a> = (Location, Option<&'a str>, Vec<(&'a str, Option<usize>)>);

fn candidate<'a>(file: File<'a>, statement: &'a Statement) -> Option<Candidate<'a>> {
    let location = file.at(statement.span);
    if let StatementKind::Abducible(signature) = &statement.kind {
        let is_bare = signature.arity == 0 && !file.text(statement.span).contains('/');
        return is_bare.then(|| (location, None, vec![(signature.name.text.as_str(), None)]));
    }
    let prolog::Abducibles { atom, predicates } = prolog::abducibles(statement)?;
    Some((location, Some(&atom.name.text), predicates))
}

fn each_atom<'a>(formula: &'a Formula, visit: &mut impl FnMut(&'a str, usize)) {
    if let FormulaKind::Atom(atom) = &formula.kind
        && let Arguments::Positional(terms) = &atom.arguments
    {
        visit(&atom.name.text, terms.len());
    }
    formula.parts().into_iter().for_each(|part| each_atom(part, visit));
}
