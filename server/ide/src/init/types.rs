//! The type of each column. Only one that every cell fits is stated: a repair cannot correct a
//! cell, and would delete its row.

use alp_data::{Error, Request, Selection, Sense};
use alp_syntax::ast::ColumnType;
use alp_syntax::{Constant, DateOrder, Moment};

use super::column::Column;
use super::rule::{Demand, Rule, Suggestion};
use super::sheets::Sheet;

/// A table as it is read with its types.
pub(super) struct Typed {
    pub(super) selection: Selection,
    pub(super) kinds: Vec<Option<ColumnType>>,
    /// The declared types that are not stated: each column, its type, and how many cells misfit.
    pub(super) misfits: Vec<(usize, ColumnType, usize)>,
}

impl Typed {
    pub(super) fn new(plain: &Selection) -> Result<Typed, Error> {
        let declared = |index: usize| plain.table().declared(plain.columns()[index])?.column_type();
        let guess = |index| declared(index).or_else(|| likeliest(plain, index));
        let mut kinds: Vec<Option<ColumnType>> = (0..plain.names().len()).map(guess).collect();
        let select = |kinds: &[Option<ColumnType>]| {
            let senses: Vec<Sense> =
                kinds.iter().map(|kind| kind.map_or(Sense::Plain, Sense::Typed)).collect();
            Selection::typed(plain.table().clone(), &Request::default(), &senses)
        };
        // Where the order of day and month is in doubt, only the user can make these dates.
        let trial = select(&kinds).or_else(|_| {
            kinds
                .iter_mut()
                .filter(|kind| kind.is_some_and(ColumnType::is_temporal))
                .for_each(|kind| *kind = None);
            select(&kinds)
        })?;
        let (tried, mut misfits) = (kinds.clone(), vec![]);
        for (index, kind) in kinds.iter_mut().enumerate() {
            let Some(wanted) = *kind else { continue };
            if let count @ 1.. = cells(&trial, index).filter(|cell| !wanted.fits(cell)).count() {
                misfits.extend(declared(index).map(|_| (index, wanted, count)));
                *kind = declared(index).is_none().then_some(ColumnType::Text);
            }
        }
        let selection = if kinds == tried { trial } else { select(&kinds)? };
        Ok(Typed { selection, kinds, misfits })
    }
}

/// `None` for a column that has no values, or that a database leaves free to hold any.
fn likeliest(plain: &Selection, index: usize) -> Option<ColumnType> {
    use ColumnType::{Date, Integer, Number, Text, Time, Timestamp};
    let first = cells(plain, index).find(|cell| *cell != Constant::Symbol("null".into()))?;
    let numeric =
        [Integer, Number].into_iter().find(|kind| cells(plain, index).all(|cell| kind.fits(&cell)));
    let temporal = || {
        let Constant::Symbol(text) = &first else { return None };
        let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
        let reads = |&kind: &ColumnType| {
            orders.iter().any(|&order| Moment::read(text, kind, order).is_some())
        };
        // Digits alone are an identifier, such as a zip code.
        [Date, Time, Timestamp]
            .into_iter()
            .find(reads)
            .filter(|_| !text.bytes().all(|it| it.is_ascii_digit()))
    };
    let is_free = plain.table().declared(plain.columns()[index]).is_some();
    numeric.or_else(temporal).or((!is_free).then_some(Text))
}

fn cells(selection: &Selection, index: usize) -> impl Iterator<Item = Constant<'_>> {
    (0..selection.table().rows()).map(move |row| selection.cell(row, index))
}

/// Gives the two ends of each reference one type, since the text `"12"` is not the number 12.
pub(super) fn align(sheets: &mut [Sheet], suggested: &[Suggestion]) {
    let find = |relation: &str, name: &str| {
        let sheet = sheets.iter().position(|sheet| sheet.relation == relation)?;
        Some((sheet, sheets[sheet].columns.iter().position(|column| column.name == name)?))
    };
    let mut links = vec![];
    for rule in sheets.iter().flat_map(|it| &it.declared).chain(suggested.iter().map(|it| &it.rule))
    {
        if let Demand::Reference(to) = &rule.demand {
            let ends = rule.from.names.iter().zip(&to.names);
            links.extend(ends.filter_map(|(ours, theirs)| {
                Some([find(&rule.from.relation, ours)?, find(&to.relation, theirs)?])
            }));
        }
    }
    // Each round makes some type more general, so this ends.
    while let Some((ends, kind)) = links.iter().find_map(|ends| {
        let [one, other] = ends.map(|(sheet, column)| sheets[sheet].columns[column].kind);
        let is_blank = |&(sheet, column): &(usize, usize)| {
            let column = &sheets[sheet].columns[column];
            column.kind.is_none() && column.filled() == 0
        };
        let kind = if ends.iter().any(is_blank) { one.or(other) } else { common(one, other) };
        (one != other).then_some((ends, kind))
    }) {
        ends.iter().for_each(|&(sheet, column)| sheets[sheet].columns[column].kind = kind);
    }
}

pub(super) fn rule(sheet: &Sheet) -> Option<Rule> {
    let typed = |(index, column): (usize, &Column)| Some((index, column.kind?));
    let (columns, kinds): (Vec<usize>, Vec<ColumnType>) =
        sheet.columns.iter().enumerate().filter_map(typed).unzip();
    (!kinds.is_empty()).then(|| Rule { from: sheet.named(&columns), demand: Demand::Type(kinds) })
}

/// The declared types that some cells do not fit.
pub(super) fn suggest(sheet: &Sheet) -> Vec<Suggestion> {
    let untyped = sheet.misfits.iter().filter(|&&(index, ..)| sheet.columns[index].kind.is_none());
    let suggestion = |&(index, kind, exceptions)| Suggestion {
        rule: Rule { from: sheet.named(&[index]), demand: Demand::Type(vec![kind]) },
        exceptions,
    };
    untyped.map(suggestion).collect()
}

/// The narrowest type that fits the cells of both.
fn common(one: Option<ColumnType>, other: Option<ColumnType>) -> Option<ColumnType> {
    use ColumnType::{Integer, Number, Text};
    match (one, other) {
        (Some(Integer | Number), Some(Integer | Number)) => Some(Number),
        _ => Some(Text),
    }
}
