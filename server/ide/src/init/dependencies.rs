//! The keys and functional dependencies that nearly hold in a table.
//!
//! The rows that agree on some columns are a *class*. A key leaves one row of each class, and a
//! dependency leaves those with the class's commonest value; the others are *exceptions*.
//!
//! Few exceptions prove little: a column that is nearly a key determines everything, and anything
//! determines a column that is nearly constant. So a dependency is judged only on its *trials*, the
//! rows of each class after the first, and must do far better on them than guessing would.
//!
//! With the cities `a a a b b` and the zips `1 1 9 2 2`, `city -> zip` has three trials and one
//! exception. Its *error* is 1/3. Always to guess zip 1 has the error 3/5.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::column::{Column, EMPTY};
use super::rule::{Demand, Rule, Suggestion};
use super::sheets::Sheet;

/// The share of its rows that may repeat a key, and that may lack it.
const KEY_ERROR: f64 = 0.05;
const MOST_KEYS: usize = 2;
/// In a smaller table, nearly any column is a key.
const FEWEST_ROWS: usize = 3;
/// For a dependency on one column, and on two.
const MOST_ERROR: [f64; 2] = [0.3, 0.1];
const MOST_DEPENDENCIES: [usize; 2] = [10, 2];
/// Its error is at most this share of that of guessing.
const OF_GUESSING: f64 = 0.35;
/// Chance would pass that many of its trials about once in 2^BITS.
const BITS: f64 = 12.0;
/// Its trials are at least this share of the rows.
const TRIALS: f64 = 0.1;
/// How many columns are tried alone, and how many in pairs.
const TRIED: [usize; 2] = [60, 16];
/// A candidate is judged on about this many cells. Its exceptions are counted on all.
const SAMPLED_CELLS: usize = 200_000;

/// The classes of two or more rows.
#[derive(Clone)]
struct Classes(Vec<Vec<u32>>);

/// Some columns, and those that they nearly determine, each with its error.
struct Dependency {
    from: Vec<usize>,
    to: Vec<(usize, f64)>,
    /// How many cells it tells that guessing would not, for each row of the table.
    gain: f64,
}

/// The keys and then the dependencies, the likeliest first.
pub(super) fn suggest(sheet: &Sheet) -> Vec<Suggestion> {
    let useful = (0..sheet.columns.len()).filter(|&at| sheet.columns[at].may_identify());
    let useful: Vec<usize> = useful.take(TRIED[0]).collect();
    let mut suggestions = if sheet.rows < FEWEST_ROWS { vec![] } else { keys(sheet, &useful) };
    let sample = (SAMPLED_CELLS / sheet.columns.len().max(1)).max(500);
    let guesses: Vec<Guess> = sheet.columns.iter().map(Guess::at).collect();
    let (mut singles, mut pairs, mut loose) = (vec![], vec![], vec![]);
    for &column in &useful {
        let classes = Classes::of(sheet, &[column], false);
        let share = classes.trials() as f64 / sheet.rows as f64;
        if share >= TRIALS {
            let classes = classes.sample(sample);
            singles.extend(Dependency::on(sheet, vec![column], &classes, share, &guesses));
            loose.push((column, classes, share));
        }
    }
    loose.truncate(TRIED[1]);
    let is_explained =
        |column: usize| singles.iter().any(|it| it.to.iter().any(|to| to.0 == column));
    for (index, (first, classes, share)) in loose.iter().enumerate() {
        for (second, ..) in &loose[index + 1..] {
            let finer = classes.split(&sheet.columns[*second], false);
            let share = share * finer.trials() as f64 / classes.trials() as f64;
            let found = Dependency::on(sheet, vec![*first, *second], &finer, share, &guesses);
            pairs.extend(found.filter(|_| share >= TRIALS).map(|mut pair| {
                pair.to.retain(|&(column, _)| !is_explained(column));
                pair
            }));
        }
    }
    pairs.retain(|pair| !pair.to.is_empty());
    for (mut found, most) in [singles, pairs].into_iter().zip(MOST_DEPENDENCIES) {
        found.sort_by(|one, other| other.gain.total_cmp(&one.gain));
        suggestions.extend(found.iter().take(most).map(|it| it.suggestion(sheet)));
    }
    suggestions.retain(|it| !sheet.declared.iter().any(|rule| rule.implies(&it.rule)));
    suggestions
}

/// Whether few rows repeat this column's value, and few lack one.
pub(super) fn is_nearly_key(column: &Column) -> bool {
    let few = |count: usize| count as f64 <= (KEY_ERROR * column.codes.len() as f64).max(1.0);
    let faults = column.repeats() + column.counts[EMPTY as usize];
    column.may_identify()
        && few(column.repeats())
        && few(faults - column.repeats())
        && 5 * faults <= column.codes.len()
}

/// Single columns from the left, where tables have their keys; or else the best pair.
fn keys(sheet: &Sheet, useful: &[usize]) -> Vec<Suggestion> {
    let suggestion = |columns: &[usize], exceptions| Suggestion {
        rule: Rule { from: sheet.named(columns), demand: Demand::Unique },
        exceptions,
    };
    let singles = useful.iter().filter(|&&at| is_nearly_key(&sheet.columns[at])).take(MOST_KEYS);
    let singles: Vec<Suggestion> =
        singles.map(|&at| suggestion(&[at], sheet.columns[at].repeats())).collect();
    if !singles.is_empty() || sheet.declared.iter().any(|rule| rule.demand == Demand::Unique) {
        return singles;
    }
    let allowed = KEY_ERROR * sheet.rows as f64;
    let is_filled = |&&at: &&usize| sheet.columns[at].counts[EMPTY as usize] as f64 <= allowed;
    let filled: Vec<usize> = useful.iter().filter(is_filled).take(TRIED[1]).copied().collect();
    let mut best: Option<(f64, [usize; 2])> = None;
    for (index, &first) in filled.iter().enumerate() {
        let classes = Classes::of(sheet, &[first], true).sample(SAMPLED_CELLS);
        for &second in &filled[index + 1..] {
            let error = classes.split(&sheet.columns[second], true).trials() as f64
                / classes.rows().max(1) as f64;
            if error <= KEY_ERROR && best.is_none_or(|(least, _)| error < least) {
                best = Some((error, [first, second]));
            }
        }
    }
    Vec::from_iter(
        best.map(|(_, pair)| suggestion(&pair, Classes::of(sheet, &pair, true).trials())),
    )
}

/// How well a column's value can be told without looking at the row.
struct Guess {
    /// Of always naming the commonest value.
    error: f64,
    /// How surprising it is that two rows agree.
    bits: f64,
}

impl Guess {
    fn at(column: &Column) -> Guess {
        let shares = column.known().map(|(_, count)| count as f64 / column.filled() as f64);
        let agreement: f64 = shares.clone().map(|share| share * share).sum();
        Guess { error: 1.0 - shares.fold(0.0, f64::max), bits: -agreement.max(1e-9).log2() }
    }
}

impl Dependency {
    /// `share` is that of the table's rows which are trials.
    fn on(
        sheet: &Sheet,
        from: Vec<usize>,
        classes: &Classes,
        share: f64,
        guesses: &[Guess],
    ) -> Option<Dependency> {
        let mut tally = FxHashMap::default();
        let judge = |column: usize| {
            let (codes, guess) = (&sheet.columns[column].codes, &guesses[column]);
            let (mut trials, mut passed) = (0, 0);
            for class in &classes.0 {
                let known = class.iter().map(|&row| codes[row as usize]).filter(|&it| it != EMPTY);
                trials += known.clone().count().saturating_sub(1);
                passed += commonest(known, &mut tally).saturating_sub(1);
            }
            let error = 1.0 - passed as f64 / trials.max(1) as f64;
            let is_good = error <= MOST_ERROR[from.len() - 1].min(OF_GUESSING * guess.error);
            (is_good && passed as f64 * guess.bits >= BITS).then_some((column, error))
        };
        let others = (0..sheet.columns.len()).filter(|column| !from.contains(column));
        let mut to: Vec<(usize, f64)> = others.filter_map(judge).collect();
        // One that fits far worse than the others is no rule with errors, but a mere tendency.
        let least = to.iter().map(|&(_, error)| error).reduce(f64::min)?;
        to.retain(|&(_, error)| error <= 2.0 * least + 0.05);
        let gain = to.iter().map(|&(column, error)| guesses[column].error - error).sum::<f64>();
        Some(Dependency { from, to, gain: gain * share })
    }

    fn suggestion(&self, sheet: &Sheet) -> Suggestion {
        let to: Vec<usize> = self.to.iter().map(|&(column, _)| column).collect();
        let kept = |class: &Vec<u32>| {
            let split = |classes: Classes, &at: &usize| classes.split(&sheet.columns[at], false);
            let alike = to.iter().fold(Classes(vec![class.clone()]), split);
            alike.0.iter().map(Vec::len).max().unwrap_or(1)
        };
        let classes = Classes::of(sheet, &self.from, false);
        let demand = Demand::Determine(sheet.named(&to).names);
        Suggestion {
            rule: Rule { from: sheet.named(&self.from), demand },
            exceptions: classes.0.iter().map(|class| class.len() - kept(class)).sum(),
        }
    }
}

impl Classes {
    /// `#unique` passes over a row with an empty cell, and to `#fd` that is a value.
    fn of(sheet: &Sheet, columns: &[usize], skips_empty: bool) -> Classes {
        let all = Classes(vec![(0..sheet.rows as u32).collect()]);
        columns.iter().fold(all, |classes, &at| classes.split(&sheet.columns[at], skips_empty))
    }

    fn split(&self, column: &Column, skips_empty: bool) -> Classes {
        let (mut finer, mut coded) = (vec![], vec![]);
        for class in &self.0 {
            coded.clear();
            coded.extend(class.iter().map(|&row| (column.codes[row as usize], row)));
            coded.sort_unstable();
            let runs = coded.chunk_by(|one, other| one.0 == other.0);
            let runs = runs.filter(|run| run.len() > 1 && !(skips_empty && run[0].0 == EMPTY));
            finer.extend(runs.map(|run| run.iter().map(|&(_, row)| row).collect()));
        }
        Classes(finer)
    }

    /// About so many rows, in classes from all over the table. They stay whole unless very large.
    fn sample(mut self, rows: usize) -> Classes {
        if self.rows() > rows {
            self.0.iter_mut().for_each(|class| class.truncate(rows / 8));
            self.0.sort_by_key(|class| Reverse(class[0].wrapping_mul(0x9E37_79B9)));
            let mut taken = 0;
            self.0.retain(|class| {
                taken += class.len();
                taken <= rows
            });
        }
        self
    }

    fn rows(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    fn trials(&self) -> usize {
        self.rows() - self.0.len()
    }
}

/// How often the commonest code occurs.
fn commonest(codes: impl Iterator<Item = u32>, tally: &mut FxHashMap<u32, usize>) -> usize {
    codes.for_each(|code| *tally.entry(code).or_default() += 1);
    let most = tally.drain().map(|(_, count)| count).max().unwrap_or(0);
    // To empty a table takes as long as it ever was.
    tally.shrink_to(64);
    most
}
