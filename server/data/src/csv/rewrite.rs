//! Changes to rows as edits to the text, which leave every other byte alone.

use std::collections::{BTreeMap, BTreeSet};

use ::csv::{QuoteStyle, Terminator, WriterBuilder};
use alp_syntax::{Span, TextEdit};

use super::CsvFile;
use super::split::{RawCell, Record, Splitter};
use crate::{Cell, RowEdits};

impl CsvFile {
    pub(crate) fn edits(&self, edits: &RowEdits) -> Vec<TextEdit> {
        let mut result = vec![];
        for &row in &edits.delete {
            let (record, end) = self.row_at(row);
            result.push(TextEdit { span: Span::new(record.start, end), text: String::new() });
        }
        for (&row, cells) in &edits.update {
            let text = self.row_text(&self.row_at(row).0, cells, true);
            result.push(TextEdit { span: self.span(row), text });
        }
        if !edits.insert.is_empty() {
            result.push(self.appended(edits));
        }
        result.sort_by_key(|edit| edit.span);
        result
    }

    pub(crate) fn span(&self, row: u32) -> Span {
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
            text.extend([&self.row_text(&header, cells, false), line_end]);
        }
        TextEdit { span: Span::new(end, end), text }
    }

    /// A row as wide as `model`, whose other cells are kept or else empty.
    fn row_text(&self, model: &Record<'_>, cells: &BTreeMap<usize, Cell>, keep: bool) -> String {
        let width = model.cells.len().max(cells.keys().last().map_or(0, |last| last + 1));
        let cell = |index: usize| match (cells.get(&index), model.cells.get(index)) {
            (Some(cell), _) => self.cell_text(cell.text()),
            (None, Some(old)) if keep => old.raw.to_owned(),
            _ => String::new(),
        };
        let mut row: Vec<String> = (0..width).map(cell).collect();
        // A row of empty cells would be passed over as blank.
        if !keep && row.iter().all(String::is_empty) {
            row[cells.keys().next().copied().unwrap_or(0)] = "null".to_owned();
        }
        row.join(char::from(self.delimiter).encode_utf8(&mut [0; 4]))
    }

    fn cell_text(&self, text: &str) -> String {
        if text.is_empty() {
            return String::new();
        }
        // A spreadsheet may split at another delimiter than the file's, and so start a formula.
        let delicate = text.trim() != text
            || text.contains(['\r', '\t', '\x1a'])
            || text.contains([',', ';']) && text.contains(['=', '+', '-', '@']);
        let mut writer = WriterBuilder::new()
            .delimiter(self.delimiter)
            .terminator(Terminator::Any(b'\n'))
            .quote_style(if delicate { QuoteStyle::Always } else { QuoteStyle::Necessary })
            .buffer_capacity(64)
            .from_writer(vec![]);
        // Writing to memory cannot fail.
        _ = writer.write_record([text]);
        let written = writer.into_inner().unwrap_or_default();
        let written = String::from_utf8_lossy(&written);
        written.strip_suffix('\n').unwrap_or(&written).to_owned()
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
        let mut splitter = Splitter::new(&self.text.text, self.delimiter, offset, 1);
        let mut record = Record::default();
        _ = splitter.read(&mut record);
        (record, splitter.offset)
    }
}
