//! Violations as diagnostics: on the facts involved, with links to the others and to the constraint.

use std::collections::BTreeMap;

use alp_solver::{Control, Fault, Halt, Violation};
use alp_theory::{
    ConstraintId, Diagnostic, FactId, Location, Notation, Origin, Severity, Symbol, Value,
};
use rustc_hash::FxHashMap;

use super::VIOLATIONS_SOUGHT;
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

/// Marks the first `cap` violations of each constraint, and a few more of the facts at an edit.
pub(super) fn check(
    project: &Project,
    edit: Option<Location>,
    cap: usize,
    control: &Control,
) -> Vec<Diagnostic> {
    // A `#load` counts its own violations, marked or not.
    let looks_further = edit.is_some() || !project.program.loads.is_empty();
    let sought = if looks_further { cap.max(VIOLATIONS_SOUGHT) } else { cap };
    let found = alp_solver::violations(&project.program, sought, control);
    let mut by_constraint: BTreeMap<ConstraintId, Vec<&Violation>> = BTreeMap::new();
    for violation in &found.listed {
        by_constraint.entry(violation.constraint).or_default().push(violation);
    }
    let (mut diagnostics, mut extra) = (vec![], AT_EDIT);
    for (index, &count) in found.counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
        let id = ConstraintId(index as u32);
        let known = by_constraint.remove(&id).unwrap_or_default();
        let (within, beyond) = known.split_at(cap.min(known.len()));
        let edited = beyond.iter().filter(|it| edit.is_some_and(|at| is_at(project, it, at)));
        let listed: Vec<&Violation> = within.iter().chain(edited.take(extra)).copied().collect();
        extra -= listed.len() - within.len();
        let broken = Broken {
            project,
            id,
            name: wording::constraint(project, id),
            location: project.program.constraints[index].location,
            known,
            listed,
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

fn is_at(project: &Project, violation: &Violation, edit: Location) -> bool {
    let mut stated = violation.facts.iter().flat_map(|&fact| project.program.occurrences(fact));
    stated.any(|it| matches!(it.origin, Origin::Text(at) if touch(at, edit)))
}

/// A constraint and its violations.
struct Broken<'a> {
    project: &'a Project,
    id: ConstraintId,
    name: String,
    location: Location,
    /// All of them, unless they are very many.
    known: Vec<&'a Violation>,
    /// Those to mark.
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
            let mut message = self.message(violation, fact);
            let misfit = tables::misfit(self.project, self.id, fact, origin);
            message.extend(misfit.map(|(_, phrase)| format!(": {phrase}")));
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
        // One fact may have very many rows, and take part in very many violations.
        let mut loads_of: FxHashMap<FactId, Vec<Location>> = FxHashMap::default();
        for &violation in &self.known {
            for &fact in &violation.facts {
                for &load in &*loads_of.entry(fact).or_insert_with(|| self.loads(fact)) {
                    let known = loads.entry(load).or_default();
                    if !known.last().is_some_and(|&last| std::ptr::eq(last, violation)) {
                        known.push(violation);
                    }
                }
            }
        }
        let mark = |(load, violations): (Location, Vec<&Violation>)| {
            let times = self.at_least(wording::times(violations.len()));
            let message = format!("rows of this table violate `{}` {times}", self.name);
            let summary = self.summary(load, message, &violations);
            Diagnostic { help: self.null_share(&violations), ..summary }
                .with_related(self.location, "the constraint")
        };
        loads.into_iter().map(mark).collect()
    }

    fn loads(&self, fact: FactId) -> Vec<Location> {
        let origins = self.project.program.occurrences(fact).map(|occurrence| occurrence.origin);
        let rows = origins.filter(|origin| matches!(origin, Origin::Row { .. }));
        let mut loads: Vec<Location> = rows.map(|row| self.project.statement(row)).collect();
        loads.dedup();
        loads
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
        let help = self.null_share(&self.known).filter(|_| !unmarked.is_empty());
        Some(Diagnostic { help, ..self.summary(self.location, message, &unmarked) })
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
            let fact_text = self.fact(violation, fact);
            match tables::misfit(self.project, self.id, fact, origin) {
                Some((cell, phrase)) => (cell, format!("{phrase}, in `{fact_text}`")),
                None => (self.project.place(origin), format!("`{fact_text}`")),
            }
        }));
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
        let (program, null) = (&self.project.program, Value::from(Symbol::NULL));
        let has_null = violation.facts.iter().any(|&fact| program.row(fact).contains(&null));
        has_null.then(|| tables::null_note(program, violation))?
    }

    /// What holds of one violation is said of several only if it holds of each.
    fn null_share(&self, violations: &[&Violation]) -> Option<String> {
        let notes: Vec<String> = violations.iter().filter_map(|it| self.null_note(it)).collect();
        let first = notes.first()?;
        if self.is_known() && notes.len() == violations.len() && notes.iter().all(|it| it == first)
        {
            return Some(first.clone());
        }
        Some(format!(
            "`null` is the only cause in {} of these: an empty cell is a value like any other",
            self.at_least(wording::number(notes.len()))
        ))
    }

    fn is_known(&self) -> bool {
        self.is_exact && self.known.len() == self.count
    }

    /// For a number of the known violations.
    fn at_least(&self, number: String) -> String {
        if self.is_known() { number } else { format!("at least {number}") }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    /// Each diagnostic's message and help.
    fn said(text: &str, cap: usize) -> Vec<(String, String)> {
        let found = check(&Fixture::new(text).facts, None, cap, &Control::default());
        found.into_iter().map(|it| (it.message, it.help.unwrap_or_default())).collect()
    }

    #[test]
    fn each_load_counts_all_of_its_violations_past_the_cap() {
        let text = "#load p from \"p.csv\". #load q from \"q.csv\". none: :- p(_) ; q(_).\n\
                    %- p.csv\nx\na\nb\nc\n%- q.csv\nx\na\nb\nc\nd\n";
        let messages: Vec<String> = said(text, 4).into_iter().map(|(message, _)| message).collect();
        let on_load = |times| format!("rows of this table violate `none` {times} times");
        assert_eq!(messages, [on_load(3), on_load(4), "`none` is violated 7 times".to_owned()]);
    }

    #[test]
    fn a_load_is_counted_though_another_has_many_rows_of_the_violation() {
        let many: String = (0..2 * MARKED).map(|row| format!("k,{row}\n")).collect();
        let text = format!(
            "#load p from \"p.csv\". #load p from \"q.csv\". #key p: k.\n\
             %- p.csv\nk,v\n{many}%- q.csv\nk,v\nk,last\n"
        );
        assert_eq!(said(&text, 9).iter().filter(|(it, _)| it.starts_with("rows of")).count(), 2);
    }

    #[test]
    fn null_is_blamed_only_for_the_violations_that_it_causes() {
        let helps = |rows: &str| -> Vec<String> {
            let text = format!("#load p from \"p.csv\". #key p: k.\n%- p.csv\nk,v\n{rows}");
            said(&text, 1).into_iter().map(|(_, help)| help).collect()
        };
        let some =
            "`null` is the only cause in 1 of these: an empty cell is a value like any other";
        assert_eq!(helps("a,1\na,\nb,1\nb,2\nb,\n"), [some, some]);
        assert!(helps("a,1\na,\nb,1\nb,\n").iter().all(|it| it.contains("only because of `null`")));
        assert_eq!(helps("a,1\na,2\n"), ["", ""]);
    }
}
