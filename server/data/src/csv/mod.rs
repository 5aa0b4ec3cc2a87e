//! CSV files as people save them.
//!
//! Reading: `sniff` finds the delimiter and the header, `split` cuts the text into cells by its
//! `dialect`, and `reader` makes rows of those. Then `strays`, `headless` and `alternatives` look for
//! signs that the file was meant otherwise. Writing: `rewrite`.

mod alternatives;
mod dialect;
mod headless;
mod reader;
mod rewrite;
mod sniff;
mod split;
mod strays;

use std::collections::BTreeSet;

use alp_syntax::{Span, TextEdit};

use self::dialect::Dialect;
use self::reader::{Parsed, parse};
pub use self::rewrite::csv_cell;
use crate::table::{Backend, Format, Habits, Naming};
use crate::{Error, Header, Layout, Note, Place, RowEdits, Table, Text, Writing};

#[derive(Debug, PartialEq)]
pub(crate) struct CsvFile {
    pub(crate) text: Text,
    dialect: Dialect,
    pub(crate) rows: Vec<RowStart>,
    /// `None` when the user has said that there is no header.
    pub(crate) header_line: Option<u32>,
    /// The start of the header, or else of the first row.
    first: usize,
    /// The header looks like a row.
    header_doubt: Option<Note>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RowStart {
    offset: u32,
    pub(crate) line: u32,
}

pub(crate) fn read(text: Text, layout: &Layout) -> Result<Table, Error> {
    let parsed =
        parse(&text.text, layout).map_err(|error| alternatives::remedy(error, &text, layout));
    let Parsed { dialect, columns, grid, rows, first, first_line, title_line, mut notes } = parsed?;
    notes.extend(layout.encoding.is_none().then(|| text.doubt()).flatten());
    let header_line = (layout.header != Some(Header::Absent)).then_some(first_line);
    let file = CsvFile { text, dialect, rows, header_line, first, header_doubt: None };
    let mut table = Table { columns, grid, format: Format::Csv(file), notes };
    let heading = layout.header.is_none().then(|| headless::heading_like_data(&table)).flatten();
    let doubt = heading.map(|heading| header_doubt(heading, first_line, title_line, layout));
    if let Format::Csv(file) = &mut table.format {
        file.header_doubt = doubt;
    }
    if let Format::Csv(file) = &table.format {
        let notes =
            [strays::notes(&table, file, layout), alternatives::notes(&table, file, layout)];
        table.notes.extend(notes.concat());
    }
    Ok(table)
}

fn header_doubt(heading: &str, line: u32, title_line: Option<u32>, layout: &Layout) -> Note {
    let heading: String = heading.chars().take(60).collect();
    let message = format!(
        "this line is read as the header, and so is no row, but `{heading}` looks like data"
    );
    let headless = match title_line.filter(|_| layout.first_row.is_none()) {
        Some(_) => format!("header = none, first_row = {line}"),
        None => "header = none".to_owned(),
    };
    let error = Error::new(message).at(Place::Line(line)).or_say(headless);
    Note { error: error.or_say(format!("header = {line}")), is_warning: true }
}

impl Backend for CsvFile {
    fn description(&self) -> String {
        let delimiter = match self.dialect.delimiter {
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

    fn naming_doubt(&self) -> Option<&Note> {
        self.header_doubt.as_ref()
    }

    fn can_hold(&self, text: &str) -> bool {
        self.dialect.spell(text).is_some()
    }

    fn habits(&self) -> Habits {
        Habits { decimal_comma: self.dialect.delimiter == b';', runs_formulas: true }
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
