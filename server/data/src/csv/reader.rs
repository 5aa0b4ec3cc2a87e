//! Records as a header and its rows.

use alp_syntax::Number;

use super::split::{Record, Splitter};
use super::{Dialect, RowStart, sniff};
use crate::table::{Column, Grid};
use crate::{Error, Header, Layout, Note, Place, Ragged};

pub(super) struct Parsed {
    pub(super) dialect: Dialect,
    pub(super) columns: Vec<Column>,
    pub(super) grid: Grid,
    pub(super) rows: Vec<RowStart>,
    /// The offset and the line of the header, or else of the first row.
    pub(super) first: usize,
    pub(super) first_line: u32,
    /// The first line that was taken for a title.
    pub(super) title_line: Option<u32>,
    pub(super) notes: Vec<Note>,
}

pub(super) fn parse(text: &str, layout: &Layout) -> Result<Parsed, Error> {
    let declared = sniff::declared_delimiter(text);
    let stated_line = match layout.header {
        Some(Header::Line(line)) => line,
        _ => 1,
    };
    let delimiter = (layout.delimiter.or(declared.map(|(delimiter, _)| delimiter)))
        .unwrap_or_else(|| sniff::delimiter(text, stated_line, layout));
    let dialect = Dialect::new(delimiter, layout);
    if !dialect.is_sound() {
        return Err(Error::new("its delimiter cannot also be its quote or its escape"));
    }
    let (offset, line) = declared.map_or((0, 1), |(_, offset)| (offset, 2));
    let mut reader = Reader {
        splitter: Splitter::new(text, dialect, offset, line),
        layout,
        grid: Grid { text: String::with_capacity(text.len()), ends: vec![] },
        rows: vec![],
        title_line: None,
        notes: vec![],
    };
    let first = reader.first_record()?;
    let columns = reader.columns(&first)?;
    reader.rows(&first, columns.len())?;
    let Reader { grid, rows, title_line, notes, .. } = reader;
    Ok(Parsed {
        dialect,
        columns,
        grid,
        rows,
        first: first.start,
        first_line: first.line,
        title_line,
        notes,
    })
}

struct Reader<'a> {
    splitter: Splitter<'a>,
    layout: &'a Layout,
    grid: Grid,
    rows: Vec<RowStart>,
    title_line: Option<u32>,
    notes: Vec<Note>,
}

impl<'a> Reader<'a> {
    /// Reads up to and including the header, or up to the first row where there is no header.
    fn first_record(&mut self) -> Result<Record<'a>, Error> {
        let line = match self.layout.header {
            Some(Header::Line(line)) => line,
            Some(Header::Absent) => self.layout.first_row.unwrap_or(1),
            None => sniff::header_line(self.splitter.clone()).unwrap_or(1),
        };
        let (mut record, mut title) = (Record::default(), None);
        loop {
            let before = self.splitter.clone();
            if !self.splitter.read(&mut record)? {
                // With no header, the rows that were passed over still show the width.
                if let Some(skipped) = title.filter(|_| self.layout.header == Some(Header::Absent))
                {
                    return Ok(skipped);
                }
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
                title
                    .filter(|_| self.layout.header.is_none())
                    .inspect(|it| self.note_title(it, &record));
                return Ok(record);
            }
            title.get_or_insert_with(|| record.clone());
        }
    }

    /// A title that is as wide as the table may be a header that leaves columns without a name.
    fn note_title(&mut self, title: &Record<'_>, header: &Record<'_>) {
        let message = format!("this is read as a title, and line {} as the header", header.line);
        let mut error = Error::new(message).at(Place::Line(title.line));
        let may_be_header =
            title.cells.len() == header.cells.len() && title.line + title.lines == header.line;
        for line in [Some(header.line), may_be_header.then_some(title.line)].into_iter().flatten() {
            error = error.or_say(format!("header = {line}"));
        }
        self.title_line = Some(title.line);
        self.notes.push(Note { error, is_warning: may_be_header && title.reach() > 1 });
    }

    fn columns(&self, first: &Record<'_>) -> Result<Vec<Column>, Error> {
        if self.layout.header == Some(Header::Absent) {
            return Ok((0..first.cells.len()).map(|index| Column::new("", index)).collect());
        }
        let headings = first.cells[..self.width(first)].iter();
        let headings: Vec<_> =
            headings.map(|cell| cell.value(self.splitter.dialect, false)).collect();
        let is_number = |text: &std::borrow::Cow<'_, str>| Number::parse(text).is_some();
        if self.layout.header.is_none() && headings[..first.reach()].iter().all(is_number) {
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

    /// An empty heading at the end counts if some row has a cell there.
    fn width(&self, header: &Record<'_>) -> usize {
        let (mut ahead, mut record, mut width) =
            (self.splitter.clone(), Record::default(), header.reach());
        // A fault is met again, and reported, when the rows are read.
        while width < header.cells.len() && ahead.read(&mut record).unwrap_or(false) {
            if record.reach() <= header.cells.len() {
                width = width.max(record.reach());
            }
        }
        width
    }

    fn rows(&mut self, first: &Record<'_>, width: usize) -> Result<(), Error> {
        let (mut record, mut ragged, mut count) = (Record::default(), None, 0);
        let mut left = self.before_footer()?;
        let least = if self.layout.header == Some(Header::Absent) { width } else { first.reach() };
        while left > 0 && self.next(&mut record, ragged.is_some())? {
            let reach = record.reach();
            left -= usize::from(reach > 0);
            if reach == 0 || record.line < self.layout.first_row.unwrap_or(0) {
                continue;
            }
            let short = record.cells.len() < least && self.layout.ragged != Some(Ragged::Pad);
            if short || reach > width {
                ragged.get_or_insert_with(|| (record.clone(), self.rows.is_empty()));
                count += 1;
                continue;
            }
            for index in 0..width {
                let cell = record.cells.get(index);
                let cell =
                    cell.map(|cell| cell.value(self.splitter.dialect, self.layout.keep_spaces));
                self.grid.push(&cell.unwrap_or_default());
            }
            self.grid.check_size()?;
            self.rows.push(RowStart { offset: record.start as u32, line: record.line });
        }
        let Some((record, is_first)) = ragged else { return Ok(()) };
        if self.layout.ragged != Some(Ragged::Skip) {
            return Err(self.ragged(&record, is_first, count, first.line, width));
        }
        let all = count + self.rows.len();
        let message = format!(
            "`ragged = skip` passes over {count} of {all} rows, of which this is the first"
        );
        let error = Error::new(message).at(Place::Line(record.line));
        self.notes.push(Note { error, is_warning: count > self.rows.len() });
        Ok(())
    }

    /// A ragged row that is an error comes before any later fault.
    fn next(&mut self, record: &mut Record<'a>, has_ragged: bool) -> Result<bool, Error> {
        match self.splitter.read(record) {
            Err(_) if has_ragged && self.layout.ragged != Some(Ragged::Skip) => Ok(false),
            read => read,
        }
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

    /// `record` is the first of `count` such rows.
    fn ragged(
        &self,
        record: &Record<'_>,
        is_first: bool,
        count: usize,
        header_line: u32,
        width: usize,
    ) -> Error {
        let (cells, line) = (record.cells.len(), record.line);
        let noun = if cells == 1 { "cell" } else { "cells" };
        let mut message =
            format!("this row has {cells} {noun}, but line {header_line} has {width}");
        if count > 1 {
            message += &format!(", and {count} of {} rows differ from it", count + self.rows.len());
        }
        if cells > width {
            message.push_str("; a cell that holds the delimiter needs quotes");
        }
        let mut error = Error::new(message).at(Place::Line(line));
        if cells < width {
            error = error.or_say("ragged = pad");
        } else if self.layout.header.is_none() {
            if is_first {
                error = error.or_say(format!("header = {line}"));
            }
            // The header names too few columns, as when it leaves out that of the row names.
            if count > self.rows.len() && self.layout.first_row.is_none() {
                error = error.or_say(format!(
                    "header = none, first_row = {}",
                    self.rows.first().map_or(line, |it| it.line.min(line))
                ));
            }
        }
        if count > self.rows.len() { error } else { error.or_say("ragged = skip") }
    }
}
