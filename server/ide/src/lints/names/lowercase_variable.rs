//! A symbol that was meant as a variable.

use std::collections::BTreeMap;

use alp_syntax::{Role, Span, TextEdit, TokenKind};
use alp_theory::{Diagnostic, Kind, Location, Program, Severity, Shape, Term, Value};
use rustc_hash::FxHashSet;

use crate::lints::MOST_FINDINGS;
use crate::lints::survey::{Survey, VariableCounts, Written, clauses, premises};

/// A suspect is cleared by any fact that has it, and by any statement that has it innocently.
pub(in crate::lints) fn check(survey: &Survey<'_>) -> Vec<Diagnostic> {
    let program = &survey.project.program;
    let (mut suspects, mut innocent) = (vec![], FxHashSet::default());
    for written in &survey.statements {
        let variables = written.variable_counts();
        for (name, spans) in symbols(written) {
            let judged = (written.is_clause() && suspects.len() < MOST_FINDINGS)
                .then(|| judge(program, written, &variables, name, &spans));
            match judged.flatten() {
                Some(diagnostic) => suspects.push((name, diagnostic)),
                None => _ = innocent.insert(name),
            }
        }
    }
    suspects.retain(|(name, _)| !innocent.contains(name));
    let value = |name: &str| program.values.find_symbol(name).map(Value::from);
    let mut unstated: FxHashSet<Value> =
        suspects.iter().filter_map(|(name, _)| value(name)).collect();
    for row in program.predicates.iter().flat_map(|predicate| predicate.facts.rows()) {
        if unstated.is_empty() {
            break;
        }
        clear(program, row, &mut unstated);
    }
    suspects.retain(|(name, _)| value(name).is_some_and(|value| unstated.contains(&value)));
    suspects.into_iter().map(|(_, diagnostic)| diagnostic).collect()
}

/// The places of each unquoted symbol.
fn symbols<'a>(written: &Written<'a>) -> BTreeMap<&'a str, Vec<Span>> {
    let mut symbols: BTreeMap<&str, Vec<Span>> = BTreeMap::new();
    for word in &written.words {
        if word.role == Role::Functor(0) && word.token.kind == TokenKind::Name {
            symbols.entry(written.spelling(word)).or_default().push(word.token.span);
        }
    }
    symbols.remove("null");
    symbols
}

fn judge(
    program: &Program,
    written: &Written<'_>,
    variables: &VariableCounts<'_>,
    name: &str,
    spans: &[Span],
) -> Option<Diagnostic> {
    let initial = name.chars().next().filter(|initial| initial.is_lowercase())?;
    let variable: String = initial.to_uppercase().chain(name.chars().skip(1)).collect();
    let twins = variables.get(variable.as_str()).copied().unwrap_or(0);
    let is_letter = name.chars().count() == 1;
    let joins = || spans.len() > 1 && is_premise(program, written.location, name);
    let severity = match twins {
        1 => Severity::Warning,
        2.. if is_letter => Severity::Warning,
        0 if is_letter && initial > 'e' && joins() => Severity::Warning,
        0 if joins() => Severity::Information,
        _ => return None,
    };
    let message = format!(
        "`{name}` is a symbol that no fact mentions; did you mean the variable `{variable}`?"
    );
    let edits = spans.iter().map(|&span| TextEdit { span, text: variable.clone() }).collect();
    let diagnostic = Diagnostic::new(severity, "lowercase-variable", written.at(spans[0]), message);
    Some(
        diagnostic
            .with_help("a variable starts with a capital")
            .with_fix(format!("Change to `{variable}`"), edits),
    )
}

/// Whether the statement waits for a fact with this symbol, of a predicate that has other facts.
fn is_premise(program: &Program, statement: Location, name: &str) -> bool {
    let Some(symbol) = program.values.find_symbol(name) else { return false };
    let own = clauses(program).filter(|clause| clause.location == statement);
    own.flat_map(premises).any(|atom| {
        let predicate = program.predicate(atom.predicate);
        predicate.kind != Kind::Abducible
            && !(predicate.facts.is_empty() && predicate.rules.is_empty())
            && atom.arguments.iter().any(|term| term.any(&|part| *part == Term::Symbol(symbol)))
    })
}

/// Removes the constants of a row, at any depth.
fn clear(program: &Program, row: &[Value], unstated: &mut FxHashSet<Value>) {
    for value in row {
        match program.values.shape(*value) {
            Shape::Compound(_, arguments) => clear(program, arguments, unstated),
            _ => _ = unstated.remove(value),
        }
    }
}
