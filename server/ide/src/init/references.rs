//! The foreign keys that nearly hold: a column whose values are nearly all among those of a key.
//!
//! Any small numbers lie among the ids 1, 2, 3, so for such a key the names must agree as well.

use rustc_hash::FxHashSet;

use super::column::{Cell, Column};
use super::dependencies::is_nearly_key;
use super::rule::{Demand, Rule, Suggestion};
use super::sheets::Sheet;

/// The share of the filled rows that may dangle: where the names agree, and where they do not.
const MOST_DANGLING: [f64; 2] = [0.35, 0.1];
/// Without a name to go by, so many different values must be found.
const FEWEST_FOUND: usize = 4;

struct Key<'a> {
    sheet: &'a Sheet,
    index: usize,
    values: FxHashSet<&'a Cell>,
    /// Its values are most of the integers between its least and its greatest.
    is_serial: bool,
}

/// At most one for each column.
pub(super) fn suggest(sheets: &[Sheet]) -> Vec<Suggestion> {
    let columns =
        || sheets.iter().flat_map(|sheet| (0..sheet.columns.len()).map(move |at| (sheet, at)));
    let keys = columns().filter(|&(sheet, index)| is_nearly_key(&sheet.columns[index]));
    let keys: Vec<Key<'_>> = keys.map(|(sheet, index)| Key::new(sheet, index)).collect();
    let best = |(sheet, index): (&Sheet, usize)| {
        let column = &sheet.columns[index];
        let is_declared = |rule: &Rule| {
            matches!(rule.demand, Demand::Reference(_)) && rule.from.names.contains(&column.name)
        };
        let is_own_key = is_nearly_key(column) && names(&column.name, &sheet.relation);
        if column.filled() == 0 || is_own_key || sheet.declared.iter().any(is_declared) {
            return None;
        }
        let fits = keys.iter().filter_map(|key| Some((key.fit(sheet, index)?, key)));
        let ((.., exceptions), key) = fits.min_by_key(|&(fit, _)| fit)?;
        let demand = Demand::Reference(key.sheet.named(&[key.index]));
        Some(Suggestion { rule: Rule { from: sheet.named(&[index]), demand }, exceptions })
    };
    columns().filter_map(best).collect()
}

impl<'a> Key<'a> {
    fn new(sheet: &'a Sheet, index: usize) -> Key<'a> {
        let values: FxHashSet<&Cell> =
            sheet.columns[index].known().map(|(value, _)| value).collect();
        let integers = values.iter().filter_map(|value| match value {
            Cell::Number(number) => number.as_integer(),
            Cell::Text(_) => None,
        });
        let mut integers: Vec<i128> = integers.collect();
        integers.sort_unstable();
        let steps = integers.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) <= 10).count();
        Key {
            sheet,
            index,
            is_serial: 2 * (steps + 1) >= values.len() && !integers.is_empty(),
            values,
        }
    }

    /// If a column may refer to this key: whether it fails to name the key's table, or the key at
    /// all, and how many rows dangle. Less is better.
    fn fit(&self, sheet: &Sheet, index: usize) -> Option<(bool, bool, usize)> {
        let (column, key) = (&sheet.columns[index], &self.sheet.columns[self.index]);
        let is_own_table = std::ptr::eq(sheet, self.sheet);
        // Two keys with one name may each be their own table's.
        let is_namesake = column.name == key.name && column.repeats() > 0 && !is_nearly_key(column);
        let names_table = names(&column.name, &self.sheet.relation) && self.is_main(key);
        let is_named = names_table || is_namesake;
        if (is_own_table && index == self.index)
            || (!is_named && (self.is_serial || !column.may_identify()))
        {
            return None;
        }
        let allowed = MOST_DANGLING[usize::from(!is_named)] * column.filled() as f64;
        let (mut dangling, mut found) = (0, 0);
        for (value, rows) in column.known() {
            match self.values.contains(value) {
                true => found += 1,
                false if (dangling + rows) as f64 <= allowed => dangling += rows,
                false => return None,
            }
        }
        (is_named || found >= FEWEST_FOUND).then_some((!names_table, !is_named, dangling))
    }

    /// Whether this is the key that a column named after its table would mean.
    fn is_main(&self, key: &Column) -> bool {
        !self.is_serial
            || names(&key.name, &self.sheet.relation)
            || !self.sheet.columns[..self.index].iter().any(is_nearly_key)
    }
}

/// Whether a column is named after a table: `customer_id` after `raw_customers`.
fn names(column: &str, table: &str) -> bool {
    let noun =
        table.rsplit('_').find(|word| word.starts_with(char::is_alphabetic)).unwrap_or(table);
    let stem =
        ["ies", "es", "s"].iter().find_map(|ending| noun.strip_suffix(ending)).unwrap_or(noun);
    stem.chars().count() >= 3 && column.replace('_', "").contains(stem)
}
