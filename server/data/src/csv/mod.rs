//! Reading a CSV file as people save it.

mod rewrite;
mod sniff;
mod split;
mod strays;

use std::collections::BTreeSet;

use alp_syntax::{Number, Span, TextEdit};

pub use self::rewrite::csv_cell;
use self::split::{Record, Splitter};
use crate::table::{Backend, Column, Format, Grid, Habits, Naming};
use crate::{Error, Header, Layout, Note, Place, Ragged, RowEdits, Table, Text, Writing};

#[derive(Debug, PartialEq)]
pub(crate) struct CsvFile {
    pub(crate) text: Text,
    pub(crate) delimiter: u8,
    pub(crate) rows: Vec<RowStart>,
    /// `None` when the user has said that there is no header.
    pub(crate) header_line: Option<u32>,
    /// The start of the header, or else of the first row.
    first: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RowStart {
    offset: u32,
    pub(crate) line: u32,
}

pub(crate) fn read(text: Text, layout: &Layout) -> Result<Table, Error> {
    let declared = sniff::declared_delimiter(&text.text);
    let stated_line = match layout.header {
        Some(Header::Line(line)) => Some(line),
        _ => None,
    };
    let delimiter = (layout.delimiter.or(declared.map(|(delimiter, _)| delimiter)))
        .unwrap_or_else(|| sniff::delimiter(&text.text, stated_line.unwrap_or(1)));
    let (offset, line) = declared.map_or((0, 1), |(_, offset)| (offset, 2));
    let mut reader = Reader {
        splitter: Splitter::new(&text.text, delimiter, offset, line),
        layout,
        grid: Grid { text: String::with_capacity(text.text.len()), ends: vec![] },
        rows: vec![],
        notes: vec![],
    };
    let first = reader.first_record()?;
    let columns = reader.columns(&first)?;
    reader.rows(&first, columns.len())?;
    let Reader { grid, rows, notes, .. } = reader;
    let header_line = (layout.header != Some(Header::Absent)).then_some(first.line);
    let first = first.start;
    let format = Format::Csv(CsvFile { text, delimiter, rows, header_line, first });
    let mut table = Table { columns, grid, format, notes };
    if let Format::Csv(file) = &table.format {
        table.notes.extend(strays::notes(&table, file, layout));
    }
    Ok(table)
}

impl Backend for CsvFile {
    fn description(&self) -> String {
        let delimiter = match self.delimiter {
            b',' => "commas".to_owned(),
            b';' => "semicolons".to_owned(),
            b'\t' => "tabs".to_owned(),
            other => format!("\"{}\"", char::from(other)),
        };
        format!("{}, separated by {delimiter}", self.text.encoding.name())
    }

    fn writing(&self) -> Writing {
        Writing::TextEdits
    }

    fn place(&self, row: u32) -> Place {
        Place::Line(self.rows[row as usize].line)
    }

    fn naming(&self) -> Naming {
        self.header_line.map_or(Naming::Nameless, Naming::HeaderLine)
    }

    fn habits(&self) -> Habits {
        Habits { decimal_comma: self.delimiter == b';', runs_formulas: true }
    }

    fn text(&self) -> Option<&Text> {
        Some(&self.text)
    }

    fn span(&self, row: u32, columns: &BTreeSet<usize>) -> Option<Span> {
        Some(self.cells_span(row, columns).unwrap_or_else(|| self.row_span(row)))
    }

    fn text_edits(&self, edits: &RowEdits) -> Vec<TextEdit> {
        self.edits(edits)
    }
}

struct Reader<'a> {
    splitter: Splitter<'a>,
    layout: &'a Layout,
    grid: Grid,
    rows: Vec<RowStart>,
    notes: Vec<Note>,
}

impl<'a> Reader<'a> {
    /// Reads up to and including the header, or up to the first row where there is no header.
    fn first_record(&mut self) -> Result<Record<'a>, Error> {
        let line = match self.layout.header {
            Some(Header::Line(line)) => line,
            Some(Header::Absent) => 1,
            None => sniff::header_line(self.splitter.clone()).unwrap_or(1),
        };
        let mut record = Record::default();
        loop {
            let before = self.splitter.clone();
            if !self.splitter.read(&mut record)? {
                return Err(Error::new(match self.layout.header {
                    Some(Header::Line(_)) => format!("it ends before its header on line {line}"),
                    _ => "it is empty; it needs at least a header".to_owned(),
                }));
            } else if record.reach() == 0 {
                continue;
            } else if record.line >= line {
                if self.layout.header == Some(Header::Absent) {
                    self.splitter = before;
                }
                return Ok(record);
            } else if self.layout.header.is_none() && self.notes.is_empty() {
                let message = format!("this is read as a title, and line {line} as the header");
                let note = Error::new(message).at(Place::Line(record.line));
                let error = note.or_say(format!("header = {line}"));
                self.notes.push(Note { error, is_warning: false });
            }
        }
    }

    fn columns(&self, first: &Record<'_>) -> Result<Vec<Column>, Error> {
        if self.layout.header == Some(Header::Absent) {
            return Ok((0..first.cells.len()).map(|index| Column::new("", index)).collect());
        }
        let headings: Vec<_> =
            first.cells[..first.reach()].iter().map(|cell| cell.value(false)).collect();
        if self.layout.header.is_none() && headings.iter().all(|text| Number::parse(text).is_some())
        {
            return Err(Error::new("this line should name the columns, but holds only numbers")
                .at(Place::Line(first.line))
                .or_say("header = none")
                .or_say(format!("header = {}", first.line)));
        }
        let column = |(index, heading): (usize, &std::borrow::Cow<'_, str>)| {
            Column::new(heading.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}'), index)
        };
        Ok(headings.iter().enumerate().map(column).collect())
    }

    fn rows(&mut self, first: &Record<'_>, width: usize) -> Result<(), Error> {
        let mut record = Record::default();
        let mut left = self.before_footer()?;
        while left > 0 && self.splitter.read(&mut record)? {
            let reach = record.reach();
            left -= usize::from(reach > 0);
            if reach == 0 || record.line < self.layout.first_row.unwrap_or(0) {
                continue;
            }
            let short = record.cells.len() < width && self.layout.ragged != Some(Ragged::Pad);
            if short || reach > width {
                if self.layout.ragged == Some(Ragged::Skip) {
                    continue;
                }
                return Err(self.ragged(&record, first.line, width));
            }
            for index in 0..width {
                let cell = record.cells.get(index).map(|cell| cell.value(self.layout.keep_spaces));
                self.grid.push(&cell.unwrap_or_default());
            }
            self.grid.check_size()?;
            self.rows.push(RowStart { offset: record.start as u32, line: record.line });
        }
        Ok(())
    }

    /// How many records that hold something are still to be read.
    fn before_footer(&self) -> Result<usize, Error> {
        let Some(footer) = self.layout.footer else { return Ok(usize::MAX) };
        let (mut ahead, mut record, mut count) = (self.splitter.clone(), Record::default(), 0usize);
        while ahead.read(&mut record)? {
            count += usize::from(record.reach() > 0);
        }
        Ok(count.saturating_sub(footer as usize))
    }

    fn ragged(&self, record: &Record<'_>, header_line: u32, width: usize) -> Error {
        let cells = record.cells.len();
        let noun = if cells == 1 { "cell" } else { "cells" };
        let mut message =
            format!("this row has {cells} {noun}, but line {header_line} has {width}");
        if cells > width {
            message.push_str("; a cell that holds the delimiter needs quotes");
        }
        let mut error = Error::new(message).at(Place::Line(record.line));
        if cells < width {
            error = error.or_say("ragged = pad");
        } else if self.rows.is_empty() && self.layout.header.is_none() {
            error = error.or_say(format!("header = {}", record.line));
        }
        error.or_say("ragged = skip")
    }
}
