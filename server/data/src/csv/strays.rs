//! Rows that are read as data but look like something else: units, a total, a second header.

use super::CsvFile;
use crate::{Error, Layout, Note, Table, plain_number};

pub(super) fn notes(table: &Table, file: &CsvFile, layout: &Layout) -> Vec<Note> {
    let Some(last) = table.rows().checked_sub(1).filter(|&last| last > 0) else { return vec![] };
    let cells = |row| (0..table.columns.len()).map(move |column| table.cell(row, column));
    let at = |row, message: &str| Error::new(message).at(table.place(row));
    let mut notes = vec![];

    let headings = || table.columns.iter().map(|column| column.heading.as_str());
    if let Some(row) = (0..=last).find(|&row| cells(row).eq(headings())) {
        let error = at(row, "this line repeats the header, and is read as a row");
        notes.push(Note { error, is_warning: false });
    }

    let is_number = |text: &str| plain_number(&text.replacen(',', ".", 1)).is_some();
    let is_unit = |text: &str| text.is_empty() || text.starts_with(['(', '[']);
    let labels = cells(0).zip(cells(1)).any(|(unit, next)| !unit.is_empty() && is_number(next));
    let unnamed = table.cell(0, 0).is_empty() && !cells(0).any(is_number);
    if layout.first_row.is_none() && labels && (unnamed || cells(0).all(is_unit)) {
        let error = at(0, "this line looks like units, but is read as a row");
        let [first, second] = [0, 1].map(|row| format!("first_row = {}", file.rows[row].line));
        notes.push(Note { error: error.or_say(second).or_say(first), is_warning: true });
    }

    let label = cells(last).find(|text| !text.is_empty()).unwrap_or("").to_lowercase();
    let is_total = ["total", "totals", "grand total", "sum", "summe", "gesamt"]
        .contains(&label.trim_end_matches(':'));
    if layout.footer.is_none() && is_total && cells(last).any(is_number) {
        let error = at(last, "this line looks like a total, but is read as a row");
        let error = error.or_say("footer = 1").or_say("footer = 0");
        notes.push(Note { error, is_warning: true });
    }
    notes
}
