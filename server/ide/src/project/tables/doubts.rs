//! What is doubtful about loaded cells in the light of the theory that uses them.

use alp_data::Sense;
use alp_syntax::ast::ColumnType;
use alp_syntax::{Span, TextEdit, line_ending};
use alp_theory::{Diagnostic, FactId, Kinship, Origin, Position, Severity};

use super::{CODE, COLUMN_TYPE, Loaded, positions};
use crate::{Project, wording};

/// This runs at each keystroke, so it reads no more than these.
const SAMPLE_ROWS: u32 = 1000;

pub(crate) fn doubts(project: &Project) -> Vec<Diagnostic> {
    let mut found = vec![];
    if project.tables.loaded().next().is_none() {
        return found;
    }
    let (program, kinship) = (&project.program, Kinship::of(&project.program));
    for load in project.tables.loaded() {
        for (position, index) in positions(program, load.id) {
            let column = Column { project, load, position, index };
            if !matches!(load.selection.sense(index), Sense::Typed(_)) {
                let doubt = column.beside_typed(&kinship).or_else(|| column.clash(&kinship));
                found.extend(doubt.or_else(|| column.mixture()));
            }
        }
    }
    found.extend(unlike_times(project));
    for copies in program.predicate_ids().filter(|&id| program.original_of(id).is_some()) {
        let mut unequal = program.facts_of(copies).flat_map(|fact| unequal_copies(project, fact));
        found.extend(unequal.next().map(|(origin, phrase)| {
            let more = match unequal.count() {
                0 => String::new(),
                more => format!("; the same goes for {}", wording::plural(more, "more row")),
            };
            let message = format!("{phrase}, so a repair drops it as a copy{more}");
            let help = "load those columns too, and the repair will let you choose which row stays";
            Diagnostic::warning(CODE, project.statement(origin), message).with_help(help)
        }));
    }
    found
}

/// Two loads of one relation, of which one has dates for times and the other some count.
fn unlike_times(project: &Project) -> Option<Diagnostic> {
    let first_time = |load: &Loaded| {
        let mut rows = 0..load.table().rows().min(SAMPLE_ROWS);
        rows.find_map(|row| load.selection.time(row))
    };
    let entry = |load: &Loaded| &project.program.loads[load.id.index()];
    let timed = project.tables.loaded().filter_map(|load| Some((entry(load), first_time(load)?)));
    let (dates, counts): (Vec<_>, Vec<_>) = timed.partition(|(_, time)| time.is_like_a_date());
    counts.iter().find_map(|(load, count)| {
        let (other, date) = dates.iter().find(|(other, _)| other.predicate == load.predicate)?;
        // What prints as a date was written as one, though of an early year.
        alp_syntax::Number::parse(&count.to_string())?;
        let message = format!("the times here, such as {count}, are taken for seconds since 1970, and compared with dates such as {date}");
        Some(Diagnostic::warning(CODE, load.location, message).with_related(other.location, "these rows have dates"))
    })
}

/// Of the rows that state a fact of repeated rows, those that hold something which the kept row lacks.
pub(crate) fn unequal_copies(project: &Project, copy: FactId) -> Vec<(Origin, String)> {
    let program = &project.program;
    let original = program.original_of(copy.predicate).and_then(|predicate| {
        Some(FactId { predicate, row: program.predicate(predicate).facts.find(program.row(copy))? })
    });
    let Some(original) = original else { return vec![] };
    let mut extra: Vec<Origin> = project.origins(copy);
    extra.sort_unstable();
    let mut kept: Vec<_> = program.occurrences(original).collect();
    kept.retain(|it| extra.binary_search(&it.origin).is_err());
    let unequal = |it: alp_theory::Occurrence| {
        let Origin::Row { load, row } = it.origin else { return None };
        let first = kept.iter().find_map(|other| match other.origin {
            Origin::Row { load: its, row } if (its, other.source) == (load, it.source) => Some(row),
            _ => None,
        })?;
        let load = project.tables.get(load)?;
        let (table, file) = (load.table(), project.sources.path(load.file).display());
        let differences = table.differences([first, row], load.selection.columns());
        let phrase = format!(
            "{} differs from {} only in `{}`, which is no part of its fact",
            table.place(row).in_file(&file),
            table.place(first).in_file(&file),
            wording::shorten(&differences.join("`, `"), 80),
        );
        (!differences.is_empty()).then_some((it.origin, phrase))
    };
    program.occurrences(copy).filter_map(unequal).collect()
}

/// A loaded column without a `#type`.
struct Column<'a> {
    project: &'a Project,
    load: &'a Loaded,
    position: Position,
    index: usize,
}

impl Column<'_> {
    /// It meets a typed column, in which the same text would be another value.
    fn beside_typed(&self, kinship: &Kinship) -> Option<Diagnostic> {
        let (program, selection) = (&self.project.program, &self.load.selection);
        let mut kin = kinship.family(self.position).positions.iter().copied();
        let (other, column_type) = kin.find_map(|it| Some((it, program.type_of(it.0, it.1)?)))?;
        let mut loads = self.project.tables.loaded();
        let (typed, index) = loads.find_map(|load| {
            Some((&load.selection, positions(program, load.id).find(|it| it.0 == other)?.1))
        })?;
        let row = (0..selection.table().rows().min(SAMPLE_ROWS)).find(|&row| {
            let value = selection.cell(row, self.index);
            !column_type.fits(&value)
                && column_type.fits(&typed.understand(index, selection.text(row, self.index)))
        })?;
        let [relation, name] = self.names(other);
        let cause = format!(
            "is not read as {}, but must match column `{name}` of `{relation}`, which is",
            column_type.noun()
        );
        Some(self.report(Severity::Warning, row, &cause, &[column_type]))
    }

    fn clash(&self, kinship: &Kinship) -> Option<Diagnostic> {
        let family =
            Some(kinship.family(self.position)).filter(|it| it.is_joined && !it.is_operand);
        let [one, other] = family.and_then(|_| self.load.selection.clash(self.index))?;
        let cause = format!(
            "is the same number as `{}`, so their rows match",
            self.load.selection.text(other, self.index)
        );
        Some(self.report(Severity::Warning, one, &cause, &[ColumnType::Text, ColumnType::Number]))
    }

    fn mixture(&self) -> Option<Diagnostic> {
        let [code, number] = self.load.selection.mixture(self.index)?;
        let number = self.load.selection.text(number, self.index);
        let cause = format!("is text, for its leading zero, but `{number}` is a number");
        Some(self.report(Severity::Hint, code, &cause, &[ColumnType::Text, ColumnType::Number]))
    }

    /// Each type becomes a fix.
    fn report(
        &self,
        severity: Severity,
        row: u32,
        cause: &str,
        types: &[ColumnType],
    ) -> Diagnostic {
        let (project, [relation, name]) = (self.project, self.names(self.position));
        let place =
            self.load.table().place(row).in_file(project.sources.path(self.load.file).display());
        let text = wording::shorten(self.load.selection.text(row, self.index), 60);
        let load = project.program.loads[self.load.id.index()].location;
        let message = format!("{place}: `{text}` in column `{name}` {cause}");
        let directive = |it: &ColumnType| format!("#type {relation}: {name} {}.", it.name());
        let directives: Vec<String> = types.iter().map(directive).collect();
        let help = format!("to say what is meant, add `{}`", directives.join("` or `"));
        let diagnostic = Diagnostic::new(severity, COLUMN_TYPE, load, message).with_help(help);
        let (span, line_end) =
            (Span { start: load.span.end, ..load.span }, line_ending(project.text(load.file)));
        directives.iter().fold(diagnostic, |diagnostic, directive| {
            let edit = TextEdit { span, text: format!("{line_end}{directive}") };
            diagnostic.with_fix(format!("Add `{directive}`"), vec![edit])
        })
    }

    /// Those of the relation and the column, as ALP text.
    fn names(&self, (predicate, column): Position) -> [String; 2] {
        let program = &self.project.program;
        let name = program.predicate(predicate).columns.as_ref().map_or("", |names| &names[column]);
        [program.name(predicate), name].map(wording::spelt)
    }
}
