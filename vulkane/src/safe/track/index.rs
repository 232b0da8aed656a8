//! Sets and maps whose keys are the dense indices of objects.
//!
//! They are paged. Their memory, and the time to walk or to clear them, follow the indices that they
//! have, and not the number of objects that exist. Clearing keeps their capacity.

/// A value for every index, which is the default until it is written.
#[derive(Debug, Clone)]
pub(crate) struct IndexMap<T, const PAGE: usize> {
    /// By the number of a page: its position in `pages`, or `u32::MAX`.
    directory: Vec<u32>,
    pages: Vec<Page<T, PAGE>>,
}

#[derive(Debug, Clone)]
struct Page<T, const PAGE: usize> {
    number: u32,
    values: [T; PAGE],
}

impl<T, const PAGE: usize> Default for IndexMap<T, PAGE> {
    fn default() -> Self {
        Self { directory: Vec::new(), pages: Vec::new() }
    }
}

impl<T: Copy + Default, const PAGE: usize> IndexMap<T, PAGE> {
    #[inline(always)]
    fn position(&self, index: u32) -> usize {
        self.directory.get(index as usize / PAGE).map_or(usize::MAX, |&position| position as usize)
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> T {
        self.pages
            .get(self.position(index))
            .map_or(T::default(), |page| page.values[index as usize % PAGE])
    }

    #[inline(always)]
    pub fn get_mut(&mut self, index: u32) -> &mut T {
        let position = self.position(index);
        let page = match position < self.pages.len() {
            true => &mut self.pages[position],
            false => self.add_page(index as usize / PAGE),
        };
        &mut page.values[index as usize % PAGE]
    }

    #[cold]
    #[inline(never)]
    fn add_page(&mut self, number: usize) -> &mut Page<T, PAGE> {
        if number >= self.directory.len() {
            self.directory.resize(number + 1, u32::MAX);
        }
        self.directory[number] = self.pages.len() as u32;
        self.pages.push_mut(Page { number: number as u32, values: [T::default(); PAGE] })
    }

    #[inline]
    pub fn clear(&mut self) {
        for page in &self.pages {
            self.directory[page.number as usize] = u32::MAX;
        }
        self.pages.clear();
    }
}

/// The bits of the 64 indices from `64 * number` on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Word {
    pub number: u32,
    pub bits: u64,
}

impl Word {
    #[inline(always)]
    pub fn of(index: u32) -> Self {
        Self { number: index / 64, bits: 1 << (index % 64) }
    }

    /// Only the indices that `mask` has too.
    #[inline(always)]
    pub fn and(self, mask: u64) -> Self {
        Self { bits: self.bits & mask, ..self }
    }

    #[inline(always)]
    pub fn indices(mut self) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let bit = (self.bits != 0).then_some(self.bits.trailing_zeros())?;
            self.bits &= self.bits - 1;
            Some(64 * self.number + bit)
        })
    }
}

const WORDS: usize = 4;

/// A bit for every index.
#[derive(Debug, Clone, Default)]
pub(crate) struct IndexSet(IndexMap<u64, WORDS>);

impl IndexSet {
    #[inline(always)]
    pub fn contains(&self, index: u32) -> bool {
        self.word(index / 64) >> (index % 64) & 1 != 0
    }

    #[inline(always)]
    pub fn word(&self, number: u32) -> u64 {
        self.0.get(number)
    }

    #[inline(always)]
    pub fn word_mut(&mut self, number: u32) -> &mut u64 {
        self.0.get_mut(number)
    }

    #[inline(always)]
    pub fn insert(&mut self, index: u32) {
        *self.word_mut(index / 64) |= 1 << (index % 64);
    }

    pub fn set(&mut self, index: u32, is_in: bool) {
        if is_in != self.contains(index) {
            *self.word_mut(index / 64) ^= 1 << (index % 64);
        }
    }

    pub fn insert_all(&mut self, other: &Self) {
        other.for_each_word(|word| *self.word_mut(word.number) |= word.bits);
    }

    /// Visits the words that have a bit, in no order.
    #[inline]
    pub fn for_each_word(&self, mut visit: impl FnMut(Word)) {
        for page in &self.0.pages {
            for (at, &bits) in page.values.iter().enumerate() {
                if bits != 0 {
                    visit(Word { number: page.number * WORDS as u32 + at as u32, bits });
                }
            }
        }
    }

    /// Visits the indices that both have, in a time that depends on the smaller set.
    pub fn for_each_common(&self, other: &Self, visit: &mut dyn FnMut(u32)) {
        let is_smaller = self.0.pages.len() < other.0.pages.len();
        let (small, large) = if is_smaller { (self, other) } else { (other, self) };
        small.for_each_word(|word| {
            word.and(large.word(word.number)).indices().for_each(&mut *visit)
        });
    }

    /// Whether `mask`, which gives the word of a number, has one of its indices.
    pub fn meets(&self, mask: &dyn Fn(u32) -> u64) -> bool {
        let mut common = 0;
        self.for_each_word(|word| common |= word.bits & mask(word.number));
        common != 0
    }

    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// A value for some indices.
#[derive(Debug)]
pub(crate) struct IndexTable<T> {
    /// One more than the position in `entries`, or 0.
    positions: IndexMap<u32, 32>,
    keys: IndexSet,
    entries: Vec<(u32, T)>,
}

impl<T> Default for IndexTable<T> {
    fn default() -> Self {
        Self { positions: IndexMap::default(), keys: IndexSet::default(), entries: Vec::new() }
    }
}

impl<T> IndexTable<T> {
    #[inline(always)]
    fn position(&self, index: u32) -> usize {
        (self.positions.get(index) as usize).wrapping_sub(1)
    }

    #[inline(always)]
    pub fn keys(&self) -> &IndexSet {
        &self.keys
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> Option<&T> {
        self.entries.get(self.position(index)).map(|(_, value)| value)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, index: u32) -> Option<&mut T> {
        let position = self.position(index);
        self.entries.get_mut(position).map(|(_, value)| value)
    }

    #[inline(always)]
    pub fn get_or_insert_with(&mut self, index: u32, make: impl FnOnce() -> T) -> &mut T {
        let position = self.position(index);
        match position < self.entries.len() {
            true => &mut self.entries[position].1,
            false => self.insert_new(index, make()),
        }
    }

    #[inline]
    fn insert_new(&mut self, index: u32, value: T) -> &mut T {
        *self.positions.get_mut(index) = self.entries.len() as u32 + 1;
        self.keys.insert(index);
        &mut self.entries.push_mut((index, value)).1
    }

    pub fn remove(&mut self, index: u32) -> Option<T> {
        const ALWAYS_KEPT: usize = 1 << 14;
        let position = self.position(index);
        let last = self.entries.last().filter(|_| position < self.entries.len())?.0;
        *self.positions.get_mut(last) = position as u32 + 1;
        *self.positions.get_mut(index) = 0;
        self.keys.set(index, false);
        let (_, value) = self.entries.swap_remove(position);
        if self.entries.capacity() > ALWAYS_KEPT.max(4 * self.entries.len()) {
            self.entries.shrink_to(self.entries.capacity() / 2);
        }
        Some(value)
    }

    /// In the order of their insertion, if none was removed.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &T)> {
        self.entries.iter().map(|(index, value)| (*index, value))
    }

    pub fn iter_mut(&mut self) -> impl DoubleEndedIterator<Item = (u32, &mut T)> {
        self.entries.iter_mut().map(|(index, value)| (*index, value))
    }

    #[inline]
    pub fn clear(&mut self) {
        self.positions.clear();
        self.keys.clear();
        self.entries.clear();
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_table_and_its_keys_match_a_map(
            rounds in prop::collection::vec(prop::collection::vec((0..40u32, any::<bool>()), 0..100), 1..4),
        ) {
            let mut table = IndexTable::default();
            for round in rounds {
                let mut expected = BTreeMap::new();
                table.clear();
                for (value, (key, is_removed)) in round.into_iter().enumerate() {
                    let index = key * key * 3;
                    if is_removed {
                        prop_assert_eq!(table.remove(index), expected.remove(&index));
                    } else {
                        let wanted = *expected.entry(index).or_insert(value);
                        prop_assert_eq!(*table.get_or_insert_with(index, || value), wanted);
                    }
                }
                let mut walked = Vec::new();
                table.keys().for_each_common(table.keys(), &mut |index| walked.push(index));
                walked.sort_unstable();
                prop_assert!(walked.iter().eq(expected.keys()));
                prop_assert!((0..5000).all(|index| table.get(index) == expected.get(&index)));
            }
        }
    }

    #[test]
    fn a_high_index_takes_one_page() {
        let mut set = IndexSet::default();
        set.insert(100_000);
        assert!(set.contains(100_000) && !set.contains(100_001));
        assert_eq!((set.0.pages.len(), set.0.directory.len()), (1, 391));
    }
}
