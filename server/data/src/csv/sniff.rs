//! Finding a file's delimiter and its header from its first records.

use alp_syntax::Number;

use super::Dialect;
use super::split::{RawCell, Record, Splitter};
use crate::Layout;

const SAMPLE_RECORDS: usize = 100;

/// The delimiter that a first line such as `sep=;` declares, and the offset of the next line.
pub(super) fn declared_delimiter(text: &str) -> Option<(u8, usize)> {
    let line = text.split(['\r', '\n']).next()?;
    let (word, rest) = line.trim_start_matches('"').split_at_checked(4)?;
    let (&delimiter, padding) = rest.as_bytes().split_first()?;
    let padded = padding.iter().all(|byte| *byte == delimiter || b"\" ".contains(byte));
    let end = if text[line.len()..].starts_with("\r\n") { 2 } else { 1 };
    (word.eq_ignore_ascii_case("sep=") && delimiter.is_ascii() && padded)
        .then_some((delimiter, (line.len() + end).min(text.len())))
}

/// The one that puts the most lines into records of one width, so that the lines of a quoted cell
/// count for the delimiter that sees its quotes. A comma loses a tie, since it is the most likely to
/// stand inside a cell.
pub(super) fn delimiter(text: &str, first_line: u32, layout: &Layout) -> u8 {
    let score = |&delimiter: &u8| {
        let mut records = sample(Splitter::new(text, Dialect::new(delimiter, layout), 0, 1));
        records.retain(|record| record.line >= first_line);
        let widths: Vec<usize> =
            records.iter().map(|record| record.cells.len()).filter(|&width| width > 1).collect();
        let heads_a_table = records.first().is_some_and(|first| first.cells.len() > 1)
            || (widths.len() > 1 && widths.len() * 2 >= records.len().min(20))
            || records.iter().skip_while(|record| record.cells.len() == 1).count() == widths.len();
        let (_, width) = commonest(&widths);
        let alike = records.iter().filter(|record| record.cells.len() == width);
        if heads_a_table { (alike.map(|record| record.lines).sum::<u32>(), width) } else { (0, 0) }
    };
    let best = b",|;\t".iter().max_by_key(|delimiter| score(delimiter));
    best.filter(|best| score(best).0 > 0).map_or(b',', |best| *best)
}

/// The line of the header: the first record that is no title. `None` for a file with no text.
pub(super) fn header_line(splitter: Splitter<'_>) -> Option<u32> {
    let records = sample(splitter);
    let reaches: Vec<usize> =
        records.iter().map(Record::reach).filter(|&reach| reach > 1).collect();
    let (_, width) = commonest(&reaches);
    let mut titles = 0;
    for (index, pair) in records.windows(2).enumerate() {
        let (record, next) = (&pair[0], &pair[1]);
        let titular = is_title(record, next, width);
        if !titular && record.reach() >= width {
            break;
        }
        let apart = next.line > record.line + 1;
        let last = index + 2 == records.len();
        if titular && next.reach() >= width.max(2) && is_heading(next) && (apart || !last) {
            titles = index + 1;
        } else if !titular && !records[index + 1..].iter().any(|later| later.reach() < width) {
            break;
        }
    }
    records.get(titles).map(|record| record.line)
}

/// Whether a record looks like a title or a comment, above a table that is so wide.
fn is_title(record: &Record<'_>, next: &Record<'_>, width: usize) -> bool {
    let apart = next.line > record.line + 1;
    let prose = |record: &Record<'_>| record.cells.iter().any(|cell| cell.raw.starts_with(' '));
    let comment = record.cells[0].raw.starts_with('#') && record.cells.len() != next.cells.len();
    let reach = record.reach();
    let is_name =
        |cell: &RawCell<'_>| cell.raw.bytes().all(|it| it.is_ascii_lowercase() || it == b'_');
    // A header such as `name,,`, whose last columns have no heading.
    if !apart && record.cells.len() == next.cells.len() && record.cells.iter().all(is_name) {
        return false;
    }
    reach == 1
        || comment
        || reach < width && (apart || reach * 2 < width || prose(record) && !prose(next))
}

/// Whether a record could be names: it does not open with a number, and holds no decimal.
fn is_heading(record: &Record<'_>) -> bool {
    let number = |index: usize| {
        let cell = &record.cells[index];
        Number::parse(cell.quoted.unwrap_or(cell.raw.trim()))
    };
    number(0).is_none()
        && (0..record.cells.len())
            .filter_map(number)
            .all(|number| number.as_integer().is_some_and(|year| (1900..2200).contains(&year)))
}

/// The first records that hold something, up to any fault.
fn sample(mut splitter: Splitter<'_>) -> Vec<Record<'_>> {
    let (mut records, mut record) = (vec![], Record::default());
    while records.len() < SAMPLE_RECORDS && splitter.read(&mut record).unwrap_or(false) {
        if record.reach() > 0 {
            records.push(std::mem::take(&mut record));
        }
    }
    records
}

/// How often the most frequent value occurs, and that value.
fn commonest(values: &[usize]) -> (usize, usize) {
    let count = |value: usize| values.iter().filter(|&&other| other == value).count();
    values.iter().map(|&value| (count(value), value)).max().unwrap_or((0, 0))
}
