//! The atoms that could give a range to a variable without one, the likeliest first.
//!
//! In `not enrolled(S, C)`, `C` stands in the second column of `enrolled`. A good range is a column
//! that holds the same kind of thing, such as that of `course(C)`. The evidence is a statement
//! that puts one variable in both columns, values that both have, and the names.

use alp_syntax::write_symbol;
use rustc_hash::FxHashSet;

use crate::{Atom, Clause, File, Kind, Literal, PredicateId, Program, Term, Value, VariableId};

/// How many of a column's values are looked for in the others.
const SAMPLE: usize = 200;
const MOST_PREDICATES: usize = 500;

type Column = (PredicateId, usize);

/// Each as text, with `name` for the variable.
pub(super) fn guards(
    program: &Program,
    files: &[File<'_>],
    clause: &Clause,
    variable: VariableId,
    name: &str,
) -> Vec<String> {
    let own = columns_of(program, clause, variable);
    let linked = linked(program, &own);
    let sample: FxHashSet<Value> = own
        .iter()
        .flat_map(|&(id, at)| program.predicate(id).facts.rows().take(SAMPLE).map(move |it| it[at]))
        .collect();
    let mut ranked = vec![];
    let ranges = program.predicate_ids().take(MOST_PREDICATES);
    for id in ranges.filter(|&id| gives_values(program, files, id)) {
        let predicate = program.predicate(id);
        for at in 0..predicate.arity {
            let score = if own.contains(&(id, at)) {
                // The values that the column has in other rows.
                usize::from(predicate.arity > 1)
            } else {
                let values = predicate.facts.rows().map(|row| row[at]);
                let shared: FxHashSet<Value> = values.filter(|it| sample.contains(it)).collect();
                let evidence = 4 * usize::from(linked.contains(&(id, at)))
                    + 4 * usize::from(2 * shared.len() > sample.len())
                    + 2 * usize::from(is_named_for(program, (id, at), &own, name));
                let is_contradicted =
                    shared.is_empty() && !sample.is_empty() && !predicate.facts.is_empty();
                if evidence == 0 || is_contradicted {
                    continue;
                }
                evidence + usize::from(predicate.arity == 1)
            };
            ranked.extend((score > 0).then_some((std::cmp::Reverse(score), id, at)));
        }
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, id, at)| atom_text(program, (id, at), name)).collect()
}

/// Where the variable stands as a whole argument of a predicate that the user wrote.
fn columns_of(program: &Program, clause: &Clause, variable: VariableId) -> Vec<Column> {
    let mut columns = vec![];
    for atom in clause.body.iter().filter_map(Literal::atom) {
        let predicate = program.predicate(atom.predicate);
        for at in positions(atom, variable) {
            if predicate.kind != Kind::Auxiliary {
                columns.push((atom.predicate, at));
                continue;
            }
            // One level is enough to see through a `_` or an `exists`.
            for rule in &predicate.rules {
                let Term::Variable(inner) = rule.head.arguments[at] else { continue };
                let atoms = rule.clause.body.iter().filter_map(Literal::atom);
                columns
                    .extend(atoms.flat_map(|it| positions(it, inner).map(|at| (it.predicate, at))));
            }
        }
    }
    columns
}

fn positions(atom: &Atom, variable: VariableId) -> impl Iterator<Item = usize> {
    (0..atom.arguments.len()).filter(move |&at| atom.arguments[at] == Term::Variable(variable))
}

/// The columns that share a variable with one of these, in any statement.
fn linked(program: &Program, own: &[Column]) -> FxHashSet<Column> {
    let rules = program.predicates.iter().flat_map(|predicate| &predicate.rules);
    let clauses = program.denials.iter().map(|it| &it.clause).chain(rules.map(|it| &it.clause));
    let mut linked = FxHashSet::default();
    for clause in clauses.take(MOST_PREDICATES).filter(|it| it.variables.len() <= SAMPLE) {
        for variable in (0..clause.variables.len() as u32).map(VariableId) {
            let columns = columns_of(program, clause, variable);
            if columns.iter().any(|column| own.contains(column)) {
                linked.extend(columns);
            }
        }
    }
    linked
}

/// Whether a call with no argument given yields ground answers, and the text gives it some.
fn gives_values(program: &Program, files: &[File<'_>], id: PredicateId) -> bool {
    let predicate = program.predicate(id);
    let is_table = |literal: &Literal| {
        literal.positive
            && literal.atom().is_some_and(|it| program.predicate(it.predicate).rules.is_empty())
    };
    let projects = predicate.rules.iter().all(|rule| {
        let atoms = || rule.clause.body.iter().filter_map(Literal::atom);
        rule.clause.body.iter().all(is_table)
            && rule.head.arguments.iter().all(|it| atoms().any(|atom| atom.arguments.contains(it)))
    });
    let mut written = files.iter().flat_map(|file| file.parse.signatures());
    let is_stated = predicate.columns.is_some()
        || !predicate.rules.is_empty()
        || written.any(|(name, arity)| name == program.name(id) && *arity == predicate.arity);
    matches!(predicate.kind, Kind::Stored | Kind::Defined) && projects && is_stated
}

/// As `course/1` is for a variable `C` or `Course`, or for a column `course`.
fn is_named_for(program: &Program, (id, at): Column, own: &[Column], variable: &str) -> bool {
    let heading = |(id, at): Column| Some(program.predicate(id).columns.as_ref()?[at].as_str());
    let name = program.name(id);
    let mut headings = own.iter().filter_map(|&column| heading(column));
    let is_unary = program.predicate(id).arity == 1;
    (is_unary && name.starts_with(&variable.to_lowercase()))
        || headings.any(|ours| Some(ours) == heading((id, at)) || (at == 0 && ours == name))
}

fn atom_text(program: &Program, (id, at): Column, variable: &str) -> String {
    let predicate = program.predicate(id);
    let mut text = String::new();
    write_symbol(&mut text, program.name(id));
    match &predicate.columns {
        Some(columns) if predicate.arity > 3 => {
            text.push('{');
            write_symbol(&mut text, &columns[at]);
            format!("{text}: {variable}}}")
        }
        _ => {
            let arguments = (0..predicate.arity).map(|it| if it == at { variable } else { "_" });
            format!("{text}({})", arguments.collect::<Vec<_>>().join(", "))
        }
    }
}
