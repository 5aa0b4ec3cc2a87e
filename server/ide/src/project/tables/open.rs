//! Reading the files of a project's `#load`s, and saying what stands in the way.

use std::collections::BTreeMap;
use std::sync::Arc;

use alp_data::{Error, Table, Unfinished};
use alp_syntax::{Span, TextEdit};
use alp_theory::{Builder, Diagnostic, FileId, Location, PendingLoad, Severity};

use super::senses::{Named, senses};
use super::{CODE, COLUMN_TYPE, INTERRUPTED, Loaded, Reading, TableCache, Tables};
use crate::Sources;

/// A load whose options are sound.
struct Opening<'a> {
    pending: PendingLoad<'a>,
    file: FileId,
    reading: Reading,
}

impl Tables {
    /// Reads each file, and tells the builder the columns.
    pub(crate) fn open(builder: &mut Builder<'_>, sources: &Sources, cache: &TableCache) -> Tables {
        let pending = builder.loads();
        let mut tables = Tables { loads: vec![None; pending.len()], ..Tables::default() };
        let openings =
            pending.into_iter().filter_map(|load| tables.opening(load, sources)).collect();
        let mut opened = vec![];
        for (opening, table) in read(openings, sources, cache) {
            match table.and_then(|table| Ok((table.choose(&opening.reading.request)?, table))) {
                Ok(((names, columns), table)) => {
                    builder.declare_columns(opening.pending.id, &names);
                    opened.push((opening, table, names, columns));
                }
                Err(error) => tables.fail(&error, opening.pending),
            }
        }
        let named = opened.iter().map(|(it, table, names, columns)| Named {
            id: it.pending.id,
            table,
            names,
            columns,
        });
        let senses =
            senses(builder, &sources.texts().collect::<Vec<_>>(), &named.collect::<Vec<_>>());
        for ((Opening { pending, file, reading }, table, ..), senses) in
            opened.into_iter().zip(senses)
        {
            let reading = Reading { senses, ..reading };
            match cache.select(sources.identity(file), &table, &reading) {
                Ok(selection) => {
                    tables.add(Loaded { id: pending.id, file, reading, selection }, pending)
                }
                Err(error) => tables.fail(&error, pending),
            }
        }
        tables.report_unfinished_write(sources);
        tables
    }

    fn add(&mut self, loaded: Loaded, pending: PendingLoad<'_>) {
        self.diagnostics.extend(loaded.selection.notes().iter().map(|note| {
            // A repair would delete the row over it, so it must stand in the way of a write.
            if loaded.selection.is_unread_number(note) {
                let warning = report(Severity::Warning, &note.error, pending);
                return Diagnostic { code: COLUMN_TYPE, ..warning };
            }
            let severity = if note.is_warning { Severity::Warning } else { Severity::Information };
            report(severity, &note.error, pending)
        }));
        self.loads[pending.id.index()] = Some(loaded);
    }

    fn fail(&mut self, error: &Error, pending: PendingLoad<'_>) {
        self.is_locked |= error.is_passing();
        self.diagnostics.push(report(Severity::Error, error, pending));
    }

    fn opening<'a>(&mut self, pending: PendingLoad<'a>, sources: &Sources) -> Option<Opening<'a>> {
        let PendingLoad { location, load, .. } = pending;
        let file = sources.target(location.file, &load.path)?;
        let reading =
            Reading::of(location.file, load).map_err(|fault| self.diagnostics.push(*fault));
        Some(Opening { pending, file, reading: reading.ok()? })
    }

    /// Files that are half repaired state what neither the data nor its repair does.
    fn report_unfinished_write(&mut self, sources: &Sources) {
        let unfinished = |file| Some((file, Unfinished::of(sources.identity(file))?.error()));
        let Some((file, error)) = sources.ids().find_map(unfinished) else { return };
        let (place, message) = (sources.mention(file), error.in_file(sources.path(file).display()));
        self.is_locked |= error.is_passing();
        self.diagnostics.push(match error.is_passing() {
            true => Diagnostic::error(CODE, place, message),
            false => Diagnostic::error(INTERRUPTED, place, message).with_help(format!(
                "some files may be repaired and others not; run `alp repair {}` with `--finish` \
                 or with `--roll-back`",
                sources.path(Sources::ROOT).display()
            )),
        });
    }
}

/// All the loads of one file are read together. The result is in the order of the loads.
fn read<'a>(
    openings: Vec<Opening<'a>>,
    sources: &Sources,
    cache: &TableCache,
) -> Vec<(Opening<'a>, Result<Arc<Table>, Error>)> {
    let mut by_file: BTreeMap<FileId, Vec<Opening<'a>>> = BTreeMap::new();
    openings.into_iter().for_each(|opening| by_file.entry(opening.file).or_default().push(opening));
    let mut read = vec![];
    for (file, openings) in by_file {
        let readings: Vec<&Reading> = openings.iter().map(|opening| &opening.reading).collect();
        let tables = cache.tables(sources.identity(file), &readings);
        read.extend(openings.into_iter().zip(tables));
    }
    read.sort_by_key(|(opening, _)| opening.pending.id);
    read
}

/// Each option that would settle the matter becomes a fix.
fn report(severity: Severity, error: &Error, pending: PendingLoad<'_>) -> Diagnostic {
    let PendingLoad { location, load, .. } = pending;
    let message = match error.place {
        Some(_) => error.in_file(&load.path.text),
        None => format!("cannot read `{}`: {}", load.path.text, error.message),
    };
    let at_path = Location { span: load.path.span, ..location };
    let mut diagnostic = Diagnostic::new(severity, CODE, at_path, message);
    let period = Span { start: location.span.end - 1, end: location.span.end - 1 };
    for remedy in &error.remedies {
        let name = remedy.split(' ').next();
        let edit = match load.options.iter().find(|(given, _)| Some(given.text.as_str()) == name) {
            Some((given, _)) if given.text == "null" => continue,
            Some((given, value)) => {
                TextEdit { span: given.span.cover(value.span), text: remedy.clone() }
            }
            None if load.options.is_empty() => {
                TextEdit { span: period, text: format!(" with {remedy}") }
            }
            None => TextEdit { span: period, text: format!(", {remedy}") },
        };
        diagnostic = diagnostic.with_fix(format!("Load with `{remedy}`"), vec![edit]);
    }
    let remedies: Vec<String> = error.remedies.iter().map(|r| format!("`with {r}`")).collect();
    let help = format!("to say what is meant, end the `#load` in {}", remedies.join(" or "));
    diagnostic.help = (!remedies.is_empty()).then_some(help);
    diagnostic
}
