//! A set of objects' indices, with a bit for each.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The bits of 64 indices that follow each other, and the number of that word.
pub(crate) type Word = (usize, u64);

/// Walking it and clearing it take time for the words that have a bit, however large the indices are.
#[derive(Debug, Default)]
pub(crate) struct Indices {
    words: Words,
    /// The numbers of the words that were given a bit.
    used: Vec<usize>,
}

/// They are atomic only so that another thread can look on. The set alone writes them.
#[derive(Debug, Default, Clone)]
pub(super) struct Words(Arc<[AtomicU64]>);

impl Words {
    #[inline(always)]
    fn get(&self, number: usize) -> u64 {
        self.0.get(number).map_or(0, |word| word.load(Relaxed))
    }

    #[inline(always)]
    pub fn contains(&self, index: u32) -> bool {
        self.get(index as usize / 64) >> (index % 64) & 1 != 0
    }
}

impl Indices {
    #[inline(always)]
    pub fn contains(&self, index: u32) -> bool {
        self.words.contains(index)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.used.is_empty()
    }

    /// The bits of the indices from `64 * number` on.
    #[inline]
    pub fn word(&self, number: usize) -> u64 {
        self.words.get(number)
    }

    pub fn words(&self) -> impl Iterator<Item = Word> {
        self.used.iter().map(|&number| (number, self.word(number)))
    }

    #[inline(always)]
    pub fn insert(&mut self, index: u32) {
        self.insert_word((index as usize / 64, 1 << (index % 64)));
    }

    /// Inserts it if that neither moves the words nor is the first bit of one.
    #[inline(always)]
    pub(super) fn try_insert(&mut self, index: u32) -> bool {
        self.try_insert_word((index as usize / 64, 1 << (index % 64)))
    }

    #[inline(always)]
    pub fn insert_word(&mut self, word: Word) {
        if !self.try_insert_word(word) {
            self.start_word(word);
        }
    }

    #[inline(always)]
    fn try_insert_word(&mut self, (number, bits): Word) -> bool {
        let Some(word) = self.words.0.get(number) else { return false };
        let old = word.load(Relaxed);
        if old != 0 {
            word.store(old | bits, Relaxed);
        }
        old != 0
    }

    #[cold]
    #[inline(never)]
    fn start_word(&mut self, (number, bits): Word) {
        if bits == 0 {
            return;
        }
        if number >= self.words.0.len() {
            let all = (0..(number + 1).next_power_of_two()).map(|at| AtomicU64::new(self.word(at)));
            self.words = Words(all.collect());
        }
        self.words.0[number].store(bits, Relaxed);
        self.used.push(number);
    }

    pub fn clear(&mut self) {
        for &number in &self.used {
            self.words.0[number].store(0, Relaxed);
        }
        self.used.clear();
    }

    /// How many words there are. They move when that changes.
    pub(super) fn capacity(&self) -> usize {
        self.words.0.len()
    }

    /// Shows what the set has, until its words move.
    pub(super) fn view(&self) -> Words {
        self.words.clone()
    }
}

/// The indices that a word has.
#[inline]
pub(crate) fn indices_of((number, bits): Word) -> Bits {
    Bits { first: 64 * number as u32, left: bits }
}

pub(crate) struct Bits {
    first: u32,
    left: u64,
}

impl Iterator for Bits {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        let bit = (self.left != 0).then_some(self.left.trailing_zeros())?;
        self.left &= self.left - 1;
        Some(self.first + bit)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_has_what_was_inserted_since_it_was_cleared(
            rounds in prop::collection::vec(prop::collection::vec(0..3000u32, 0..100), 1..4),
        ) {
            let mut set = Indices::default();
            for round in rounds {
                set.clear();
                round.iter().for_each(|&index| set.insert(index));
                let expected: BTreeSet<u32> = round.into_iter().collect();
                let mut walked: Vec<u32> = set.words().flat_map(indices_of).collect();
                walked.sort_unstable();
                prop_assert!(walked.iter().eq(&expected));
                prop_assert!((0..4000).all(|index| set.contains(index) == expected.contains(&index)));
                prop_assert_eq!(set.is_empty(), expected.is_empty());
            }
        }
    }
}
