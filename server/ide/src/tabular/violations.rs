//! A violation as the rows that make it, each with its place and its key.

use alp_data::Place;
use alp_solver::Violation;
use alp_theory::{FactId, Location, Notation, Origin, Program};
use rustc_hash::FxHashSet;

use crate::{Project, wording};

pub const VIOLATION_HEADER: [&str; 6] = ["constraint", "file", "line", "key", "violation", "fact"];

/// `number` is what the rows of this violation share. One that rests on no fact gives the place of
/// its constraint, and the values of its variables as the key.
pub fn violating_rows(project: &Project, violation: &Violation, number: usize) -> Vec<[String; 6]> {
    let program = &project.program;
    let constraint = &program.constraints[violation.constraint.index()];
    let name = constraint.label.clone().unwrap_or_else(|| {
        let text = project.excerpt(constraint.location).trim_end_matches('.');
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    });
    let row = |(file, line): (String, u32), key: &str, fact: &str| {
        [name.clone(), file, line.to_string(), key.to_owned(), number.to_string(), fact.to_owned()]
    };
    let mut rows = vec![];
    let mut seen = FxHashSet::default();
    for &fact in &violation.facts {
        let original = original(program, fact);
        let (key, mut text) = (key(project, original), String::new());
        program.write_fact(&mut text, original);
        let origins = project.origins(original).into_iter().filter(|&origin| seen.insert(origin));
        rows.extend(origins.map(|origin| row(place(project, origin), &key, &text)));
    }
    if rows.is_empty() {
        let printer = program.printer(&[], Notation::Ascii);
        let values = violation
            .bindings
            .iter()
            .map(|(name, term)| format!("{name} = {}", printer.term(term)));
        rows.push(row(
            line(project, constraint.location),
            &values.collect::<Vec<_>>().join(", "),
            "",
        ));
    }
    rows
}

/// A repeated row is a fact of its own to the solver, and to the user the same fact again.
fn original(program: &Program, fact: FactId) -> FactId {
    let found = program.original_of(fact.predicate).and_then(|predicate| {
        Some(FactId { predicate, row: program.predicate(predicate).facts.find(program.row(fact))? })
    });
    found.unwrap_or(fact)
}

/// `shop = 3, number = 17`. Where no key is known, the first column stands for one.
fn key(project: &Project, fact: FactId) -> String {
    let (program, row) = (&project.program, project.program.row(fact));
    let names = program.predicate(fact.predicate).columns.as_ref();
    let columns = program.key_of(fact.predicate).unwrap_or(&[0]);
    let cell = |&column: &usize| {
        let mut text = names.map_or(String::new(), |it| {
            it.get(column).map_or(String::new(), |it| wording::spelt(it) + " = ")
        });
        program.write_value(&mut text, *row.get(column)?);
        Some(text)
    };
    columns.iter().filter_map(cell).collect::<Vec<_>>().join(", ")
}

/// A database has no lines, so there the row's position in its table stands for one.
fn place(project: &Project, origin: Origin) -> (String, u32) {
    let row = match origin {
        Origin::Row { load, row } => project.tables.place(load, row),
        Origin::Text(_) => None,
    };
    match row {
        Some((file, Place::Line(line) | Place::Row(line))) => {
            (project.sources.path(file).display().to_string(), line)
        }
        None => line(project, project.statement(origin)),
    }
}

fn line(project: &Project, location: Location) -> (String, u32) {
    let line = project.lines(location.file).line_of(location.span.start) + 1;
    (project.sources.path(location.file).display().to_string(), line)
}
