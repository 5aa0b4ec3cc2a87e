//! Changes to rows as edits to the text, which leave every other byte alone.

use std::collections::{BTreeMap, BTreeSet};

use alp_syntax::{Span, TextEdit};

use super::split::{RawCell, Record, Splitter};
use super::{CsvFile, Dialect};
use crate::select::{is_formula, plain_number};
use crate::{Cell, Layout, RowEdits};

impl CsvFile {
    pub(crate) fn edits(&self, edits: &RowEdits) -> Vec<TextEdit> {
        let mut result = vec![];
        for &row in &edits.delete {
            let (record, end) = self.row_at(row);
            result.push(TextEdit { span: Span::new(record.start, end), text: String::new() });
        }
        for (&row, cells) in &edits.update {
            result.extend(self.updated(row, cells));
        }
        if !edits.insert.is_empty() {
            result.push(self.appended(edits));
        }
        result.sort_by_key(|edit| edit.span);
        result
    }

    pub(crate) fn row_span(&self, row: u32) -> Span {
        let range = self.row_at(row).0.range();
        Span::new(range.start, range.end)
    }

    /// An empty cell is shown by the delimiter beside it.
    pub(crate) fn cells_span(&self, row: u32, columns: &BTreeSet<usize>) -> Option<Span> {
        let (first, last) = (*columns.first()?, *columns.last()?);
        let (record, _) = self.row_at(row);
        let length =
            |cells: &[RawCell<'_>]| cells.iter().map(|cell| cell.raw.len() + 1).sum::<usize>();
        let cells = record.cells.get(first..=last).filter(|cells| cells.len() == columns.len())?;
        let start = record.start + length(&record.cells[..first]);
        Some(match (length(cells) - 1, first) {
            (0, 0) => Span::new(start, start + 1),
            (0, _) => Span::new(start - 1, start),
            (length, _) => Span::new(start, start + length),
        })
    }

    /// One edit for each cell, so that the row's other cells are not written again.
    fn updated(&self, row: u32, cells: &BTreeMap<usize, Cell>) -> Vec<TextEdit> {
        let (record, _) = self.row_at(row);
        let (mut edits, mut start) = (vec![], record.start);
        for (column, old) in record.cells.iter().enumerate() {
            let span = Span::new(start, start + old.raw.len());
            edits
                .extend(cells.get(&column).map(|new| TextEdit { span, text: self.cell_text(new) }));
            start += old.raw.len() + 1;
        }
        let missing = record.cells.len()..cells.keys().last().map_or(0, |last| last + 1);
        if !missing.is_empty() {
            let text = |column| cells.get(&column).map_or(String::new(), |new| self.cell_text(new));
            let text =
                missing.map(|at| format!("{}{}", char::from(self.dialect.delimiter), text(at)));
            edits.push(TextEdit { span: Span::new(start - 1, start - 1), text: text.collect() });
        }
        edits
    }

    /// New rows go after the last row, and so above any blank lines at the end.
    fn appended(&self, edits: &RowEdits) -> TextEdit {
        let (last, end) =
            self.record_at(self.rows.last().map_or(self.first, |row| row.offset as usize));
        let gone = edits.delete.last().is_some_and(|&row| row as usize + 1 == self.rows.len());
        let line_end = self.line_end();
        let mut text = String::new();
        if last.range().end == end && !gone {
            text.push_str(line_end);
        }
        let (header, _) = self.record_at(self.first);
        for cells in &edits.insert {
            text.extend([&self.row_text(&header, cells), line_end]);
        }
        TextEdit { span: Span::new(end, end), text }
    }

    /// A row as wide as `model`, whose other cells are empty.
    fn row_text(&self, model: &Record<'_>, cells: &BTreeMap<usize, Cell>) -> String {
        let width = model.cells.len().max(cells.keys().last().map_or(0, |last| last + 1));
        let cell = |column| cells.get(&column).map_or(String::new(), |new| self.cell_text(new));
        let mut row: Vec<String> = (0..width).map(cell).collect();
        // A row of empty cells would be passed over as blank.
        if row.iter().all(String::is_empty) {
            row[cells.keys().next().copied().unwrap_or(0)] = "null".to_owned();
        }
        row.join(char::from(self.dialect.delimiter).encode_utf8(&mut [0; 4]))
    }

    /// A cell that the dialect cannot hold is left as it is, and fails the check of the repair.
    fn cell_text(&self, cell: &Cell) -> String {
        self.dialect.spell(cell.text()).unwrap_or_else(|| cell.text().to_owned())
    }

    /// That of the header, which may hold other line breaks inside its quotes.
    fn line_end(&self) -> &str {
        let (header, end) = self.record_at(self.first);
        Some(&self.text.text[header.range().end..end]).filter(|end| !end.is_empty()).unwrap_or("\n")
    }

    fn row_at(&self, row: u32) -> (Record<'_>, usize) {
        self.record_at(self.rows[row as usize].offset as usize)
    }

    /// The record that was read at an offset, and the offset after its line end.
    fn record_at(&self, offset: usize) -> (Record<'_>, usize) {
        let mut splitter = Splitter::new(&self.text.text, self.dialect, offset, 1);
        let mut record = Record::default();
        let read = splitter.read(&mut record);
        debug_assert_eq!(read, Ok(true), "this record was read before");
        (record, splitter.offset)
    }
}

/// A text as a cell between commas, which no spreadsheet runs and which reads back as that text.
pub fn csv_cell(text: &str) -> String {
    let guard = if is_formula(text) && plain_number(text).is_none() { "'" } else { "" };
    let text = [guard, text].concat();
    Dialect::new(b',', &Layout::default()).spell(&text).unwrap_or(text)
}
