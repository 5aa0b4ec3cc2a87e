//! An empty cell in a key, a range or a reference. SQL passes over such a row, but `null` is a
//! value like any other: it equals itself, lies in no range, and refers to a row whose key is `null`.

use alp_syntax::ast::{Comparison, Name, StatementKind};
use alp_syntax::{Role, Span, words};
use alp_theory::{
    Clause, Diagnostic, Goal, Literal, Location, Program, Symbol, Term, Test, VariableId,
};
use rustc_hash::FxHashSet;

use super::columns::{Column, Columns};
use crate::lints::MOST_FINDINGS;
use crate::lints::survey::{once_each, premises, replace};
use crate::{Project, wording};

const NULL: Term = Term::Symbol(Symbol::NULL);
/// Each variable is looked for in each literal, so a longer body is passed over.
const MOST_LITERALS: usize = 64;

pub(in crate::lints) fn check(columns: &Columns<'_>) -> Vec<Diagnostic> {
    let program = &columns.project.program;
    let clauses = program.denials.iter().map(|denial| &denial.clause);
    let banned: FxHashSet<Column> = clauses.clone().filter_map(banned_column).collect();
    let mut found = vec![];
    for clause in clauses.filter(|clause| clause.body.len() <= MOST_LITERALS) {
        for variable in (0..clause.variables.len() as u32).map(VariableId) {
            let term = Term::Variable(variable);
            if found.len() < MOST_FINDINGS * 10
                && clause.body.iter().filter(|it| it.goal.terms().contains(&&term)).nth(1).is_some()
                && let Some(trouble) = trouble(columns, clause, &term)
                && let Some(column) =
                    columns.source(clause, &term).filter(|it| !banned.contains(it))
            {
                found.extend(report(columns, clause, variable, column, trouble));
            }
        }
    }
    once_each(found)
}

/// The column in which this denial forbids `null`, so that its empty cells are faults anyway.
fn banned_column(clause: &Clause) -> Option<Column> {
    let (atom, empty) = match &clause.body[..] {
        [only] if only.positive => (only.atom()?, &NULL),
        [first, Literal { positive: true, goal: Goal::Test(test), .. }] if first.positive => {
            match test {
                Test::Compare(Comparison::Equal, term, null) if *null == NULL => {
                    (first.atom()?, term)
                }
                _ => return None,
            }
        }
        _ => return None,
    };
    Some((atom.predicate, atom.arguments.iter().position(|argument| argument == empty)?))
}

/// What becomes of the rows in which the variable is `null`, if it is not what SQL does.
fn trouble(columns: &Columns<'_>, clause: &Clause, variable: &Term) -> Option<&'static str> {
    let own = || clause.body.iter().filter(|it| it.goal.terms().contains(&variable));
    let rules_out_null = |literal: &Literal| match &literal.goal {
        Goal::Test(test) if test.terms().contains(&&NULL) => true,
        Goal::Test(Test::Compare(Comparison::Equal, left, right)) => {
            literal.positive && (left.is_ground() || right.is_ground())
        }
        Goal::Test(_) => literal.positive,
        Goal::Atom(_) => false,
    };
    let is_range = |literal: &Literal| match &literal.goal {
        Goal::Test(Test::Compare(Comparison::Equal, ..)) | Goal::Atom(_) => false,
        Goal::Test(_) => !literal.positive,
    };
    let atoms =
        |positive| own().filter(move |it| it.positive == positive).filter_map(Literal::atom);
    let may_matter =
        own().any(is_range) || atoms(false).next().is_some() || atoms(true).count() > 1;
    if !may_matter || own().any(rules_out_null) {
        return None;
    }
    let sources: Vec<Column> =
        atoms(true).map(|it| columns.behind(it, variable)).collect::<Option<_>>()?;
    let nulls = |column| columns.contents(column).nulls;
    if sources.is_empty() || sources.iter().any(|&column| nulls(column) == 0) {
        None
    } else if own().any(is_range) {
        Some("lies in no range, so its row breaks this constraint")
    } else if atoms(false).any(|it| columns.behind(it, variable).is_some_and(|to| nulls(to) == 0)) {
        Some("refers to a row whose cell is `null` too, and there is none")
    } else {
        let meets_another =
            sources.len() > 1 && (sources[0] != sources[1] || nulls(sources[0]) > 1);
        meets_another.then_some("equals every other, so their rows are taken to agree there")
    }
}

fn report(
    columns: &Columns<'_>,
    clause: &Clause,
    variable: VariableId,
    column: Column,
    trouble: &str,
) -> Option<Diagnostic> {
    let (project, contents) = (columns.project, columns.contents(column));
    let message = format!(
        "{} has {}; an empty cell is `null`, which {trouble}",
        columns.name(column),
        wording::plural(contents.nulls, "empty cell")
    );
    let statement =
        project.sources.parse(clause.location.file)?.statement_at(clause.location.span.start)?;
    let variable_at = clause.variables[variable.index()].location;
    let at = if statement.formula().is_some() { variable_at } else { clause.location };
    let mut warning = Diagnostic::warning("empty-cell", at, message);
    if let Some(place) = columns.place(contents.first_null) {
        warning = warning.with_related(place, "the first is here");
    }
    let (title, span, text) = match &statement.kind {
        StatementKind::Key { .. } => {
            let keyword = Span { end: at.span.start + "#key".len() as u32, ..at.span };
            ("`#unique`".to_owned(), keyword, "#unique".to_owned())
        }
        StatementKind::Dependency { relation, from, to } => {
            ("it as a constraint with a guard".to_owned(), at.span, dependency(relation, from, to))
        }
        _ => {
            let guard = format!("{} \\= null", project.excerpt(variable_at));
            let (span, text) = guarded(project, clause, variable, &guard)?;
            (format!("`{guard}`"), span, text)
        }
    };
    let help = format!("to pass over such rows, as SQL does, write {title}");
    Some(warning.with_help(help).with_fix(format!("Write {title}"), replace(span, text)))
}

/// The first premise with the variable in it, and its text with the guard.
fn guarded(
    project: &Project,
    clause: &Clause,
    variable: VariableId,
    guard: &str,
) -> Option<(Span, String)> {
    let atom = premises(clause).find(|atom| is_written(&project.program, atom, variable))?;
    let at: Location = clause.body.iter().find(|it| it.atom() == Some(atom))?.location;
    let statement = words(project.text(at.file), clause.location.span);
    let before = statement.iter().rfind(|word| word.token.span.end <= at.span.start);
    let text = format!("{}, {guard}", project.excerpt(at));
    let binds_tighter = before.is_some_and(|word| matches!(word.role, Role::Prefix | Role::Binder));
    Some((at.span, if binds_tighter { format!("({text})") } else { text }))
}

fn is_written(program: &Program, atom: &alp_theory::Atom, variable: VariableId) -> bool {
    program.predicate(atom.predicate).kind != alp_theory::Kind::Auxiliary
        && atom.arguments.contains(&Term::Variable(variable))
}

fn dependency(relation: &Name, from: &[Name], to: &[Name]) -> String {
    let to: Vec<&Name> =
        to.iter().filter(|it| from.iter().all(|key| key.text != it.text)).collect();
    let row = |side: &str| {
        let keys = (1..).zip(from).map(|(at, it)| format!("{}: K{at}", wording::spelt(&it.text)));
        let rest =
            (1..).zip(&to).map(|(at, it)| format!("{}: {side}{at}", wording::spelt(&it.text)));
        format!(
            "{}{{{}}}",
            wording::spelt(&relation.text),
            keys.chain(rest).collect::<Vec<_>>().join(", ")
        )
    };
    let guards: String = (1..=from.len()).map(|at| format!(", K{at} \\= null")).collect();
    let same: Vec<String> = (1..=to.len()).map(|at| format!("A{at} = B{at}")).collect();
    format!("{}, {}{guards} -> {}.", row("A"), row("B"), same.join(", "))
}
