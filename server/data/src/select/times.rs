//! A column of dates, which all put the day and the year in the same place.

use alp_syntax::DateOrder::{self, DayFirst, MonthFirst, YearFirst};
use alp_syntax::{Constant, Moment, Number, Timestamp};

use super::cell::{NULL, Spelling};
use crate::{Error, Note, Table};

/// The time of each row, from the column that a load names with `time`.
pub(crate) fn read(
    table: &Table,
    column: usize,
    spelling: &Spelling,
    notes: &mut Vec<Note>,
) -> Result<Vec<Option<Timestamp>>, Error> {
    let order = order(table, column, &[], spelling, notes)?;
    let fault = |row, cause: &str| table.cell_error(row, column, cause);
    let cell = |row| spelling.read(table.cell(row, column));
    // `20240513` is a date, unless the column also has numbers that are not.
    let is_compact = (0..table.rows()).all(|row| match cell(row) {
        Constant::Number(number) => Timestamp::from_digits(number).is_some(),
        Constant::Symbol(_) => true,
    });
    let mut times = Vec::with_capacity(table.rows() as usize);
    let (mut count, mut date) = (None, None);
    for row in 0..table.rows() {
        times.push(match cell(row) {
            Constant::Symbol(text) if text == NULL => None,
            Constant::Symbol(text) if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                let padded = Number::parse(&text).and_then(Timestamp::from_number);
                Some(padded.ok_or_else(|| fault(row, "is too large for a time"))?)
            }
            Constant::Symbol(text) => {
                date.get_or_insert(row);
                let read = |order| Moment::scan(&text)?.timestamp(order);
                Some(candidates(order).find_map(read).ok_or_else(|| {
                    match order {
                        Some(order) if candidates(None).any(|other| read(other).is_some()) => {
                            fault(row, &format!("is not a date with the {} first", part(order)))
                        }
                        _ => fault(row, "is not a number or a date such as 2024-05-01 14:30")
                            .or_say(format!("null = {:?}", table.cell(row, column))),
                    }
                })?)
            }
            Constant::Number(number) if is_compact => Timestamp::from_digits(number),
            Constant::Number(number) => {
                let time = Timestamp::from_number(number).or_else(|| to_nine_decimals(number));
                let time = time.ok_or_else(|| fault(row, "is too large for a time"))?;
                if !time.is_like_a_date() {
                    count.get_or_insert(row);
                }
                Some(time)
            }
        });
    }
    match count.zip(date) {
        Some((row, date)) => {
            let date = table.cell(date, column);
            Err(fault(row, &format!("is a number, which has no order with the date `{date}`")))
        }
        None => Ok(times),
    }
}

/// The order that is stated, or that the column shows; then a note says so. `None` where no cell has
/// two readings. A column that shows nothing follows `others`, the other columns of dates.
pub(super) fn order(
    table: &Table,
    column: usize,
    others: &[usize],
    spelling: &Spelling,
    notes: &mut Vec<Note>,
) -> Result<Option<DateOrder>, Error> {
    match (spelling.meaning.year_first, spelling.meaning.day_first) {
        (true, _) => return Ok(Some(YearFirst)),
        (_, Some(day_first)) => return Ok(Some(if day_first { DayFirst } else { MonthFirst })),
        _ => {}
    }
    let evidence = Evidence::of(table, column, spelling);
    let say = |row, cause: &str, orders: &[DateOrder]| {
        let error = table.cell_error(row, column, cause);
        orders.iter().fold(error, |error, &it| error.or_say(format!("dates = {}_first", part(it))))
    };
    let mut assume = |row, order| {
        let error =
            say(row, &format!("has the {} first, so all are read so", part(order)), &[order]);
        notes.push(Note { error, is_warning: false });
        Some(order)
    };
    let year_may_lead = evidence.year_is_last.is_none();
    if let Some(row) = evidence.year_is_first.filter(|_| year_may_lead) {
        return Ok(assume(row, YearFirst));
    }
    let short = evidence.short.filter(|_| year_may_lead);
    let order = match (evidence.doubt, evidence.day_is_first, evidence.month_is_first) {
        (None, ..) => None,
        (Some(_), Some(row), None) => assume(row, DayFirst),
        (Some(_), None, Some(row)) => assume(row, MonthFirst),
        (Some((row, ..)), None, None)
            if let Some((other, order)) = shown(table, others, spelling) =>
        {
            let other = &table.columns[other].name;
            let cause = format!("is read with the {} first, as in column `{other}`", part(order));
            notes.push(Note { error: say(row, &cause, &[order]), is_warning: false });
            Some(order)
        }
        (Some((row, one, other)), ..) => {
            let orders = &[DayFirst, MonthFirst, YearFirst][..2 + usize::from(short.is_some())];
            return Err(say(row, &format!("is ambiguous: {one} or {other}"), orders));
        }
    };
    let Some(Short { row, mark, last, first, spans }) = short else { return Ok(order) };
    let usual = order.or(evidence.month_is_first.map(|_| MonthFirst)).unwrap_or(DayFirst);
    // The dates of one table lie close together, and ISO's mark is the hyphen.
    let [usual_span, span] = spans.map(|(earliest, latest)| latest.since(earliest));
    if mark != '.' && (span < usual_span || mark == '-' && span == usual_span) {
        let cause = format!("is ambiguous, as its year could be either end: {first} or {last}");
        return Err(say(row, &cause, &[YearFirst, usual]));
    }
    let cause = format!("is read as {last}, though its year could be either end");
    notes.push(Note { error: say(row, &cause, &[usual, YearFirst]), is_warning: mark == '-' });
    Ok(order)
}

/// A column that shows an order, if none shows the other.
fn shown(table: &Table, columns: &[usize], spelling: &Spelling) -> Option<(usize, DateOrder)> {
    let mut shown = columns.iter().flat_map(|&column| {
        let Evidence { day_is_first, month_is_first, .. } = Evidence::of(table, column, spelling);
        day_is_first
            .map(|_| (column, DayFirst))
            .into_iter()
            .chain(month_is_first.map(|_| (column, MonthFirst)))
    });
    shown.next().filter(|first| shown.all(|other| other.1 == first.1))
}

/// The orders to try for a cell.
pub(super) fn candidates(order: Option<DateOrder>) -> impl Iterator<Item = DateOrder> {
    order
        .map_or([Some(DayFirst), Some(MonthFirst)], |order| [Some(order), None])
        .into_iter()
        .flatten()
}

/// Spreadsheets and SQLite count days, with more decimals than any clock has.
fn to_nine_decimals(number: Number) -> Option<Timestamp> {
    let text = number.to_string();
    Timestamp::from_number(Number::parse(text.get(..text.find('.')? + 10)?)?)
}

fn part(order: DateOrder) -> &'static str {
    match order {
        DayFirst => "day",
        MonthFirst => "month",
        YearFirst => "year",
    }
}

/// The first row of each kind. Most can be read in one way only.
#[derive(Default)]
struct Evidence {
    day_is_first: Option<u32>,
    month_is_first: Option<u32>,
    year_is_first: Option<u32>,
    year_is_last: Option<u32>,
    /// Its day and month could change places.
    doubt: Option<(u32, Timestamp, Timestamp)>,
    short: Option<Short>,
}

/// A date such as `23-12-31`, with its readings if the year is last and if it is first.
#[derive(Clone, Copy)]
struct Short {
    row: u32,
    mark: char,
    last: Timestamp,
    first: Timestamp,
    /// The earliest and the latest of all such dates, in those two readings.
    spans: [(Timestamp, Timestamp); 2],
}

impl Evidence {
    fn of(table: &Table, column: usize, spelling: &Spelling) -> Evidence {
        let (mut evidence, mut previous) = (Evidence::default(), "");
        for row in 0..table.rows() {
            let text = table.cell(row, column);
            let opens_with_year = text.bytes().take_while(u8::is_ascii_digit).count() >= 4;
            if !opens_with_year
                && std::mem::replace(&mut previous, text) != text
                && !spelling.is_empty(text)
                && let Some(moment) = Moment::scan(text)
            {
                evidence.add(row, &moment);
            }
        }
        evidence
    }

    fn add(&mut self, row: u32, moment: &Moment<'_>) {
        let [day, month] = [DayFirst, MonthFirst].map(|order| moment.timestamp(order));
        match (day, month) {
            (Some(_), None) => _ = self.day_is_first.get_or_insert(row),
            (None, Some(_)) => _ = self.month_is_first.get_or_insert(row),
            (Some(day), Some(month)) if day != month => {
                _ = self.doubt.get_or_insert((row, day, month))
            }
            _ => {}
        }
        let first =
            moment.short_date_mark().and_then(|mark| Some((mark, moment.timestamp(YearFirst)?)));
        match (day.or(month), first) {
            (Some(_), None) => _ = self.year_is_last.get_or_insert(row),
            (None, Some(_)) => _ = self.year_is_first.get_or_insert(row),
            (Some(last), Some((mark, first))) if last != first => {
                let spans = [(last, last), (first, first)];
                let short = self.short.get_or_insert(Short { row, mark, last, first, spans });
                for ((earliest, latest), time) in short.spans.iter_mut().zip([last, first]) {
                    (*earliest, *latest) = (time.min(*earliest), time.max(*latest));
                }
            }
            _ => {}
        }
    }
}
