//! Violations as diagnostics: on the facts involved, with links to the others and to the constraint.

use std::collections::BTreeMap;

use alp_solver::{Fault, Halt, Violation, Violations};
use alp_theory::{ConstraintId, Diagnostic, FactId, Location, Notation, Origin, Severity};

use crate::project::tables;
use crate::{Project, Sources, touch, wording};

pub const VIOLATION: &str = "violation";

/// One key may be shared by a whole table, so one violation marks only so many statements.
const MARKED: usize = 20;
const LINKED: usize = 10;
const AT_EDIT: usize = 10;

/// A run-time counterpart of the static warning.
pub fn floundered(fault: &Fault) -> Diagnostic {
    Diagnostic::warning("floundering", fault.location, &fault.message)
}

pub fn invalid(fault: &Fault) -> Diagnostic {
    Diagnostic::error("arithmetic", fault.location, &fault.message)
}

/// Keeps the first `cap` violations of each constraint, and a few of the facts at an edit.
pub(crate) fn cap(project: &Project, found: &mut Violations, cap: usize, edit: Option<Location>) {
    let is_edited = |violation: &Violation| {
        let mut stated = violation.facts.iter().flat_map(|&fact| project.program.occurrences(fact));
        edit.is_some_and(|edit| {
            stated.any(|it| matches!(it.origin, Origin::Text(at) if touch(at, edit)))
        })
    };
    let mut seen = vec![0; found.counts.len()];
    let mut extra = 0;
    found.listed.retain(|violation| {
        seen[violation.constraint.index()] += 1;
        let is_within = seen[violation.constraint.index()] <= cap;
        let is_extra = !is_within && extra < AT_EDIT && is_edited(violation);
        extra += usize::from(is_extra);
        is_within || is_extra
    });
}

pub(crate) fn mark(project: &Project, found: &Violations) -> Vec<Diagnostic> {
    let mut by_constraint: BTreeMap<ConstraintId, Vec<&Violation>> = BTreeMap::new();
    for violation in &found.listed {
        by_constraint.entry(violation.constraint).or_default().push(violation);
    }
    let mut diagnostics = vec![];
    for (index, &count) in found.counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
        let id = ConstraintId(index as u32);
        let broken = Broken {
            project,
            id,
            name: wording::constraint(project, id),
            location: project.program.constraints[index].location,
            listed: by_constraint.remove(&id).unwrap_or_default(),
            count,
            is_exact: found.halt.is_none(),
        };
        diagnostics.extend(broken.listed.iter().flat_map(|violation| broken.on_facts(violation)));
        diagnostics.extend(broken.on_loads());
        diagnostics.extend(broken.on_constraint());
    }
    diagnostics.extend(found.halt.as_ref().and_then(|halt| halted(project, halt)));
    diagnostics
}

/// A constraint and its violations.
struct Broken<'a> {
    project: &'a Project,
    id: ConstraintId,
    name: String,
    location: Location,
    listed: Vec<&'a Violation>,
    count: usize,
    is_exact: bool,
}

impl Broken<'_> {
    fn on_facts(&self, violation: &Violation) -> Vec<Diagnostic> {
        let is_written = |(_, origin): &(FactId, Origin)| matches!(origin, Origin::Text(_));
        let written = self.statements(violation).filter(is_written).take(MARKED);
        let statements: Vec<(FactId, Origin)> = self.statements(violation).take(MARKED).collect();
        let mark = |(fact, origin): (FactId, Origin)| {
            let message = self.message(violation, fact);
            let mut diagnostic =
                Diagnostic::warning(VIOLATION, self.project.place(origin), message);
            let others = statements.iter().filter(|(other, _)| *other != fact).take(LINKED);
            diagnostic.related.extend(others.map(|&(other, origin)| {
                (
                    self.project.place(origin),
                    format!("together with `{}`", self.fact(violation, other)),
                )
            }));
            diagnostic.help = self.null_note(violation);
            diagnostic.with_related(self.location, "the constraint")
        };
        written.map(mark).collect()
    }

    /// One diagnostic for each `#load`, since all of its rows share that line.
    fn on_loads(&self) -> Vec<Diagnostic> {
        let mut loads: BTreeMap<Location, Vec<&Violation>> = BTreeMap::new();
        for &violation in &self.listed {
            for (_, origin) in self.statements(violation).take(MARKED) {
                if let Origin::Row { .. } = origin {
                    let known = loads.entry(self.project.statement(origin)).or_default();
                    if !known.last().is_some_and(|&last| std::ptr::eq(last, violation)) {
                        known.push(violation);
                    }
                }
            }
        }
        let mark = |(load, violations): (Location, Vec<&Violation>)| {
            let times = match violations.len() {
                all if all == self.count => self.times(),
                some if self.listed.len() == self.count => wording::times(some),
                some => format!("at least {}", wording::times(some)),
            };
            let message = format!("rows of this table violate `{}` {times}", self.name);
            self.summary(load, message, &violations).with_related(self.location, "the constraint")
        };
        loads.into_iter().map(mark).collect()
    }

    /// Only for what the marks on written facts leave unsaid.
    fn on_constraint(&self) -> Option<Diagnostic> {
        let is_marked = |violation: &Violation| {
            !violation.facts.is_empty()
                && self.statements(violation).all(|(_, origin)| matches!(origin, Origin::Text(_)))
        };
        let unmarked: Vec<&Violation> =
            self.listed.iter().copied().filter(|violation| !is_marked(violation)).collect();
        let rest = self.count.saturating_sub(self.listed.len());
        let message = match unmarked[..] {
            [] if rest == 0 => return None,
            [only] if self.count == 1 => {
                format!("`{}` is violated{}", self.name, self.values(only))
            }
            [] => format!(
                "`{}` is violated {}; {} of these are not marked",
                self.name,
                self.times(),
                wording::number(rest)
            ),
            _ => format!("`{}` is violated {}", self.name, self.times()),
        };
        Some(self.summary(self.location, message, &unmarked))
    }

    fn summary(
        &self,
        location: Location,
        message: String,
        violations: &[&Violation],
    ) -> Diagnostic {
        let mut diagnostic = Diagnostic::warning(VIOLATION, location, message);
        let first_places = violations.iter().flat_map(|violation| {
            let facts = tables::telling_facts(&self.project.program, violation, LINKED / 2);
            facts
                .into_iter()
                .filter_map(move |fact| Some((violation, fact, self.project.first_origin(fact)?)))
        });
        diagnostic.related.extend(first_places.take(LINKED).map(|(violation, fact, origin)| {
            (self.project.place(origin), format!("`{}`", self.fact(violation, fact)))
        }));
        diagnostic.help = violations.iter().find_map(|violation| self.null_note(violation));
        diagnostic
    }

    fn message(&self, violation: &Violation, fact: FactId) -> String {
        let stated = format!("`{}` violates `{}`", self.fact(violation, fact), self.name);
        let mut others = violation.facts.iter().filter(|&&other| other != fact);
        match (others.next(), violation.facts.len()) {
            (None, _) => stated,
            (Some(&other), 2) => {
                format!("{stated} together with `{}`", self.fact(violation, other))
            }
            (_, all) => format!("{stated} together with {} other facts", wording::number(all - 1)),
        }
    }

    fn values(&self, violation: &Violation) -> String {
        let printer = self.project.program.printer(&[], Notation::Ascii);
        let bindings = violation.bindings.iter();
        let values: Vec<String> =
            bindings.map(|(name, value)| format!("{name} = {}", printer.term(value))).collect();
        if values.is_empty() { String::new() } else { format!(" for `{}`", values.join(", ")) }
    }

    fn null_note(&self, violation: &Violation) -> Option<String> {
        tables::null_note(&self.project.program, violation)
    }

    fn times(&self) -> String {
        format!("{}{}", if self.is_exact { "" } else { "at least " }, wording::times(self.count))
    }

    fn fact(&self, violation: &Violation, fact: FactId) -> String {
        tables::fact_text(&self.project.program, fact, &[self.id], &violation.facts)
    }

    fn statements(&self, violation: &Violation) -> impl Iterator<Item = (FactId, Origin)> {
        violation.facts.iter().flat_map(|&fact| {
            self.project.origins(fact).into_iter().map(move |origin| (fact, origin))
        })
    }
}

fn halted(project: &Project, halt: &Halt) -> Option<Diagnostic> {
    let program = &project.program;
    match halt {
        Halt::Stopped(stop) => {
            let start = Location { file: Sources::ROOT, ..Location::default() };
            let location = program.constraints.first().map_or(start, |first| first.location);
            let message = format!("the check for violations stopped early: {stop}");
            Some(
                Diagnostic::new(Severity::Warning, "unchecked", location, message)
                    .with_help("the data may violate constraints in more places than are marked"),
            )
        }
        Halt::Floundered(fault) => {
            program.floundering_warning().is_none().then(|| floundered(fault))
        }
        Halt::Invalid(fault) => Some(invalid(fault)),
    }
}
