//! The shown repair drawn on the text: what it would retract, and where it would insert.

use alp_solver::Repair;
use alp_theory::{Location, Notation, Occurrence, Origin, Term};

use super::Repairs;
use crate::project::relocation::touch;
use crate::{apply, wording};

/// All in one file, at present positions and in their order, each with its conflict.
#[derive(Debug, Default)]
pub struct Marks {
    pub retract: Vec<(Location, usize)>,
    pub insert: Vec<(Location, Insertion)>,
    /// The anchors.
    pub conflicts: Vec<(Location, usize)>,
    /// Each `#load` with the number of its facts that would go.
    pub loads: Vec<(Location, usize)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    pub conflict: usize,
    /// Among the option's inserted atoms and then its assumed ones.
    atom: usize,
}

impl Repairs {
    /// Those that touch a place in the present text, which may be that of a data file.
    pub fn marks(&self, within: Location, is_data: bool) -> Marks {
        let project = self.project();
        let here = |location| self.drift.map(location).filter(|&now| touch(now, within));
        let mut marks = Marks::default();
        let mut loaded = vec![0; project.program.loads.len()];
        for conflict in self.conflicts() {
            marks.conflicts.extend(self.anchors(conflict).find_map(here).map(|at| (at, conflict)));
            let Some(option) = self.shown(conflict) else { continue };
            for fact in self.retracted(option) {
                let mut loads = vec![];
                for Occurrence { origin, .. } in project.program.occurrences(fact) {
                    match origin {
                        Origin::Row { load, .. } if !is_data => loads.push(load),
                        _ => marks
                            .retract
                            .extend(here(project.place(origin)).map(|at| (at, conflict))),
                    }
                }
                loads.dedup();
                loads.iter().for_each(|load| loaded[load.index()] += 1);
            }
            for (atom, term) in added(option).enumerate() {
                let place = apply::insertion_place(project, option, term);
                marks.insert.extend(here(place).map(|at| (at, Insertion { conflict, atom })));
            }
        }
        let loads = project.program.loads.iter().zip(loaded).filter(|&(_, facts)| facts > 0);
        marks.loads.extend(loads.filter_map(|(load, facts)| Some((here(load.location)?, facts))));
        marks.conflicts.sort_unstable();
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
