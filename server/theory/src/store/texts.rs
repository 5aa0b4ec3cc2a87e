//! The symbols that functions compute during a solve, which the program's answers must be able to name.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use crate::store::slots::{KeyHash, Slots};

/// Only grows, so a name can be lent out while other threads add more. Numbers start at 1.
#[derive(Debug, Default)]
pub(crate) struct Texts {
    /// With their count.
    numbers: Mutex<(Slots, u32)>,
    /// Each batch is twice as long as the one before.
    batches: [OnceLock<Vec<OnceLock<Box<str>>>>; 32],
}

impl Texts {
    pub(crate) fn add(&self, name: &str, hash: KeyHash) -> u32 {
        let (numbers, count) = &mut *self.lock();
        numbers.find_or_insert(hash, |number| self.name(number) == name, *count + 1).unwrap_or_else(
            || {
                *count += 1;
                self.slot(*count).get_or_init(|| name.into());
                *count
            },
        )
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.batches[0].get()?;
        self.lock().0.find(KeyHash::of(name), |number| self.name(number) == name)
    }

    pub(crate) fn name(&self, number: u32) -> &str {
        self.slot(number).get().map_or("", |name| name)
    }

    pub(crate) fn len(&self) -> usize {
        self.batches[0].get().map_or(0, |_| self.lock().1 as usize)
    }

    fn slot(&self, number: u32) -> &OnceLock<Box<str>> {
        let first = 1 << number.ilog2();
        let batch =
            self.batches[number.ilog2() as usize].get_or_init(|| vec![OnceLock::new(); first]);
        &batch[number as usize - first]
    }

    fn lock(&self) -> MutexGuard<'_, (Slots, u32)> {
        self.numbers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use crate::Values;

    #[test]
    fn a_text_that_a_copy_computes_is_one_symbol_in_the_original() {
        let mut values = Values::default();
        let known = values.symbol("known");
        let mut copy = values.clone();
        assert_eq!(copy.text("known"), known);
        for name in (0..100).map(|number| format!("text {number}")) {
            let symbol = copy.text(&name);
            assert_eq!(values.name(symbol), name);
            assert_eq!([values.text(&name), copy.symbol(&name)], [symbol; 2]);
        }
    }
}
