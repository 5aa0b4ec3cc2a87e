//! The values of an option that nothing in the data speaks for.
//!
//! To supply a missing order, a repair must give it some customer, and any will do. There is an
//! option for each, and the first looks as well founded as a value that was forced.

use alp_solver::{Group, Repair};
use alp_theory::{Literal, Notation, PredicateId, Program, Term};
use rustc_hash::FxHashSet;

use crate::{Project, wording};

/// A phrase for each inserted value that another would replace just as well.
pub(super) fn arbitrary(project: &Project, group: &Group, option: &Repair) -> Vec<String> {
    let program = &project.program;
    if option.insert.is_empty() {
        return vec![];
    }
    let swaps: Vec<(&Term, &Term)> =
        group.options.iter().filter_map(|other| swap(option, other)).collect();
    // The options that would show it may be among those that are not listed.
    let open = if group.complete() { FxHashSet::default() } else { open_columns(program) };
    let printer = program.printer(&option.variables, Notation::Ascii);
    let mut phrases = vec![];
    for atom in &option.insert {
        let Term::Compound(name, values) = atom else { continue };
        let Some(id) = program.find_predicate(program.values.name(*name), values.len()) else {
            continue;
        };
        for (at, value) in values.iter().enumerate().filter(|(_, value)| value.is_ground()) {
            let varies =
                |(ours, theirs): &(&Term, &Term)| *ours == atom && theirs.children()[at] != *value;
            if open.contains(&(id, at)) || swaps.iter().any(varies) {
                let column = program.predicate(id).columns.as_ref().map(|names| names[at].clone());
                phrases.push(format!(
                    "{} as {} of {}",
                    wording::shorten(&printer.term(value), 40),
                    column.unwrap_or_else(|| format!("argument {}", at + 1)),
                    wording::shorten(&printer.term(atom), 60)
                ));
            }
        }
    }
    phrases
}

/// The two atoms, if the options differ only in one inserted atom of one relation.
fn swap<'a>(option: &'a Repair, other: &'a Repair) -> Option<(&'a Term, &'a Term)> {
    let only_in = |one: &'a Repair, other: &'a Repair| {
        let others: FxHashSet<&Term> = other.insert.iter().collect();
        let mut own = one.insert.iter().filter(|atom| !others.contains(atom));
        own.next().filter(|_| own.next().is_none())
    };
    (option.retract == other.retract && option.retract_atoms == other.retract_atoms)
        .then_some(())?;
    let (ours, theirs) = (only_in(option, other)?, only_in(other, option)?);
    let are_alike = matches!((ours, theirs), (Term::Compound(one, its), Term::Compound(other, own)) if one == other && its.len() == own.len());
    are_alike.then_some((ours, theirs))
}

/// The columns that a constraint demands only some value in: those of an `exists` or a `_`.
fn open_columns(program: &Program) -> FxHashSet<(PredicateId, usize)> {
    let mut open = FxHashSet::default();
    for rule in program.rules_under(program.denials.iter().map(|denial| &denial.clause)) {
        for atom in rule.clause.body.iter().filter(|it| it.positive).filter_map(Literal::atom) {
            let is_open = |term: &Term| {
                matches!(term, Term::Variable(_)) && !rule.head.arguments.contains(term)
            };
            let columns = atom.arguments.iter().enumerate().filter(|(_, term)| is_open(term));
            open.extend(columns.map(|(at, _)| (atom.predicate, at)));
        }
    }
    open
}

#[cfg(test)]
mod tests {
    use alp_solver::Settings;

    use super::*;
    use crate::repairs::tests::solved_within;

    fn named(text: &str, limit: Option<usize>) -> Vec<String> {
        let repairs = solved_within(text, Settings { limit, ..Settings::default() });
        let group = repairs.group(0);
        arbitrary(repairs.project(), group, &group.options[0])
    }

    #[test]
    fn a_value_among_equals_is_named_even_if_the_others_are_not_listed() {
        let text = "#relation sale(id, buyer). #fixed line/1. #fixed buyer/1. line(7). buyer(a). buyer(b).\n\
                    line(S) -> sale(S, _). sale(_, B) -> buyer(B).";
        for limit in [None, Some(1)] {
            let phrases = named(text, limit);
            let is_named = |it| phrases == [format!("{it} as buyer of sale(7, {it})")];
            assert!(["a", "b"].into_iter().any(is_named), "{phrases:?}");
        }
        assert_eq!(named(&text.replace(" buyer(b).", ""), None), [""; 0]);
    }

    #[test]
    fn a_forced_value_is_not() {
        assert_eq!(named("#fixed p/1. p(a). p(X) -> q(X) ; r(X).", None), [""; 0]);
    }
}
