//! A hash set of numbers, whose keys the owner keeps.
//!
//! With a million facts, loading is bound by cache misses. Unlike a general table, this one can
//! fetch the slots of many keys at once, and grows without looking at any key.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

#[derive(Clone, Debug, Default)]
pub(crate) struct Slots {
    /// Linear probing, in the order of the hashes.
    slots: Vec<Slot>,
    used: usize,
}

/// Never zero, which marks an empty slot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct KeyHash(u32);

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: KeyHash,
    id: u32,
}

impl KeyHash {
    #[inline]
    pub(crate) fn of(key: impl Hash) -> KeyHash {
        let hash = FxBuildHasher.hash_one(key);
        KeyHash(((hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1)
    }
}

impl Slots {
    #[inline]
    pub(crate) fn find(&self, hash: KeyHash, is_key: impl Fn(u32) -> bool) -> Option<u32> {
        if self.slots.is_empty() { None } else { self.probe(hash, is_key).ok() }
    }

    /// The number that the key has, or else `None`, and from now on it has `new`.
    #[inline]
    pub(crate) fn find_or_insert(
        &mut self,
        hash: KeyHash,
        is_key: impl Fn(u32) -> bool,
        new: u32,
    ) -> Option<u32> {
        self.reserve(1);
        let found = self.probe(hash, is_key);
        if let Err(empty) = found {
            self.slots[empty] = Slot { hash, id: new };
            self.used += 1;
        }
        found.ok()
    }

    /// Starts to bring a key's slot into the cache. Nothing waits for the load, so many overlap.
    #[inline]
    pub(crate) fn warm(&self, hash: KeyHash) {
        std::hint::black_box(self.slots.get(self.home(hash)).map(|slot| slot.id));
    }

    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) {
        if 3 * (self.used + more) > 2 * self.slots.len() {
            self.grow((2 * self.slots.len()).max(3 * (self.used + more) / 2 + 8));
        }
    }

    #[cold]
    fn grow(&mut self, size: usize) {
        let old = std::mem::replace(&mut self.slots, vec![Slot::default(); size]);
        for slot in old.into_iter().filter(|slot| slot.hash != KeyHash::default()) {
            if let Err(empty) = self.probe(slot.hash, |_| false) {
                self.slots[empty] = slot;
            }
        }
    }

    #[inline]
    fn home(&self, hash: KeyHash) -> usize {
        ((u64::from(hash.0) * self.slots.len() as u64) >> 32) as usize
    }

    /// The key's number, or the empty slot where it would go.
    #[inline]
    fn probe(&self, hash: KeyHash, is_key: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut at = self.home(hash);
        loop {
            let slot = self.slots[at];
            if slot.hash == hash && is_key(slot.id) {
                return Ok(slot.id);
            } else if slot.hash == KeyHash::default() {
                return Err(at);
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_that_share_a_hash_stay_apart_as_the_table_grows() {
        let mut slots = Slots::default();
        let hash = |key: u32| KeyHash::of(key % 7);
        assert_eq!(slots.find(hash(0), |_| true), None);
        for key in 0..500 {
            assert_eq!(slots.find_or_insert(hash(key), |id| id == key, key), None);
        }
        for key in 0..500 {
            assert_eq!(slots.find_or_insert(hash(key), |id| id == key, 999), Some(key));
        }
        assert_eq!(slots.find(hash(500), |id| id == 500), None);
    }
}
