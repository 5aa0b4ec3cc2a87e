//! Other dialects in which a file could be meant. One is offered only if the file reads in it.

use alp_syntax::write_quoted;

use super::{CsvFile, parse};
use crate::{Error, Layout, Mark, Note, Place, Table, Text};

const SAMPLE_ROWS: u32 = 100;

/// Puts first the options with which a file that failed would be read.
pub(super) fn remedy(mut error: Error, text: &Text, layout: &Layout) -> Error {
    let has = |marks: &[char]| text.text.contains(marks);
    let escaping = Layout { escape: Some(Mark::Character(b'\\')), ..layout.clone() };
    let candidates = [
        (layout.escape.is_none() && has(&['\\']), escaping, option("escape", '\\')),
        (
            layout.quote.is_none() && has(&['\'']),
            quoting(Mark::Character(b'\''), layout),
            option("quote", '\''),
        ),
        (
            layout.quote.is_none() && has(&['"']),
            quoting(Mark::Absent, layout),
            "quote = none".to_owned(),
        ),
    ];
    // Another dialect must not pass by taking the faulty line for a title.
    let reads = |layout: &Layout| {
        parse(&text.text, layout).is_ok_and(|it| {
            error.place.is_some_and(|at| matches!(at, Place::Line(line) if it.first_line <= line))
        })
    };
    let working = candidates.into_iter().filter(|(may, layout, _)| *may && reads(layout));
    let working: Vec<String> = working.map(|(.., option)| option).collect();
    error.remedies.splice(..0, working);
    error
}

/// For a file that was read, but likely in the wrong dialect.
pub(super) fn notes(table: &Table, file: &CsvFile, layout: &Layout) -> Vec<Note> {
    let rows = || 0..table.rows().min(SAMPLE_ROWS);
    let rows_with = |layout: &Layout| parse(&file.text.text, layout).ok().map(|it| it.rows.len());
    let mut notes = vec![];
    let as_it_is = option("quote", '"');

    let is_wrapped = |text: &str| text.len() > 1 && text.starts_with('\'') && text.ends_with('\'');
    let wrapped = |column| {
        let mut filled = rows().filter(|&row| !table.cell(row, column).is_empty());
        let first = filled.clone().next()?;
        filled.all(|row| is_wrapped(table.cell(row, column))).then_some((first, column))
    };
    if layout.quote.is_none()
        && let Some((row, column)) = (0..table.columns.len()).find_map(wrapped)
        && rows_with(&quoting(Mark::Character(b'\''), layout)).is_some()
    {
        let error = table.cell_error(row, column, "keeps its single quotes");
        notes.push(Note {
            error: error.or_say(option("quote", '\'')).or_say(&as_it_is),
            is_warning: true,
        });
    }

    // Files with tabs seldom use quotes, so two that are plain text can swallow the rows between them.
    let swallows = |&row: &u32| {
        let cells = (0..table.columns.len()).map(|column| table.cell(row, column));
        cells
            .into_iter()
            .any(|cell| cell.contains('\n') && cell.contains(char::from(file.dialect.delimiter)))
    };
    if layout.quote.is_none()
        && layout.ragged.is_none()
        && !b",;".contains(&file.dialect.delimiter)
        && table.grid.text.contains('\n')
        && let Some(row) = (0..table.rows()).find(swallows)
        && rows_with(&quoting(Mark::Absent, layout)).is_some()
    {
        let error = Error::new("a quoted cell starts here, and holds lines that look like rows");
        let error = error.at(table.place(row)).or_say("quote = none").or_say(as_it_is);
        notes.push(Note { error, is_warning: true });
    }

    let divides = |&mark: &char| {
        let count = table.columns[0].heading.matches(mark).count();
        count > usize::from(mark == ' ')
            && rows().all(|row| table.cell(row, 0).matches(mark).count() == count)
    };
    if layout.delimiter.is_none()
        && table.columns.len() == 1
        && table.rows() > 0
        && let Some(mark) = ['\x01', '\x1f', '^', '~', ':', ' '].into_iter().find(divides)
    {
        let error = Error::new(format!(
            "it is read as one column, though {mark:?} divides every line alike"
        ));
        let error = error.at(table.place(0)).or_say(option("delimiter", mark));
        notes.push(Note { error: error.or_say(option("delimiter", ',')), is_warning: false });
    }
    notes
}

fn quoting(quote: Mark, layout: &Layout) -> Layout {
    Layout { quote: Some(quote), ..layout.clone() }
}

fn option(name: &str, mark: char) -> String {
    let mut option = format!("{name} = ");
    write_quoted(&mut option, mark.encode_utf8(&mut [0; 4]));
    option
}
