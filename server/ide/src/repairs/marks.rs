//! The shown repair drawn on the text: what it would retract, and where it would insert.

use alp_solver::Repair;
use alp_theory::{Location, Notation, Origin, Term};

use super::Repairs;
use crate::drift::touch;
use crate::{apply, wording};

/// All in one file, at present positions and in their order, each with its conflict.
#[derive(Debug, Default)]
pub struct Marks {
    pub retract: Vec<(Location, usize)>,
    pub insert: Vec<(Location, Insertion)>,
    /// The anchors.
    pub conflicts: Vec<(Location, usize)>,
    /// Each `#load` with the number of its rows that would go.
    pub loads: Vec<(Location, usize)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    pub conflict: usize,
    /// Among the option's inserted atoms and then its assumed ones.
    atom: usize,
}

impl Repairs {
    /// Those that touch a place in the present text.
    pub fn marks(&self, within: Location) -> Marks {
        let project = self.project();
        let here = |location| self.drift.map(location).filter(|&now| touch(now, within));
        let mut marks = Marks::default();
        let mut rows = vec![0; project.program.loads.len()];
        for conflict in self.conflicts() {
            marks.conflicts.extend(here(self.anchor(conflict)).map(|at| (at, conflict)));
            let Some(option) = self.shown(conflict) else { continue };
            for stated in option.retract.iter().flat_map(|&fact| project.program.occurrences(fact))
            {
                let place = project.place(stated.origin);
                if let Origin::Row { load, .. } = stated.origin {
                    rows[load.index()] += 1;
                    if place == project.statement(stated.origin) {
                        continue;
                    }
                }
                marks.retract.extend(here(place).map(|at| (at, conflict)));
            }
            for (atom, term) in added(option).enumerate() {
                let place = apply::insertion_place(project, option, term);
                marks.insert.extend(here(place).map(|at| (at, Insertion { conflict, atom })));
            }
        }
        let loads = project.program.loads.iter().zip(rows).filter(|&(_, rows)| rows > 0);
        marks.loads.extend(loads.filter_map(|(load, rows)| Some((here(load.location)?, rows))));
        marks.retract.sort_unstable();
        marks.insert.sort_by_key(|&(at, _)| at);
        marks
    }

    /// The verb, and the atom with the user's values. An option's last atom has its side conditions.
    pub fn insertion(&self, Insertion { conflict, atom }: Insertion) -> (&'static str, String) {
        let program = &self.project().program;
        let option = &self.group(conflict).options[self.chosen(conflict)];
        let given = self.values(conflict);
        let name = |(index, name): (usize, &String)| match given.get(index) {
            Some(Some(value)) => super::values::spell(value),
            _ => name.clone(),
        };
        let names: Vec<String> = option.variables.iter().enumerate().map(name).collect();
        let mut rest = added(option).skip(atom);
        let printer = program.printer(&names, Notation::Unicode);
        let mut text = rest.next().map(|term| printer.term(term)).unwrap_or_default();
        let is_open = given.iter().flatten().count() < option.variables.len();
        if rest.next().is_none() && is_open && !option.conditions.is_empty() {
            text = format!("{text} where {}", option.condition_summary(program, Notation::Unicode));
        }
        (if atom < option.insert.len() { "insert" } else { "assume" }, wording::shorten(&text, 200))
    }
}

fn added(option: &Repair) -> impl Iterator<Item = &Term> {
    option.insert.iter().chain(&option.assume)
}
