//! A value for every byte or subresource, kept as runs of equal values.

use std::convert::Infallible;
use std::ops::Range;

/// A chunk that grows past this is halved, so that an insertion moves few boundaries.
const CHUNK: usize = 64;

/// It holds one value, with no heap allocation, for as long as all positions agree. A lookup takes a
/// time that is logarithmic in the number of runs.
#[derive(Debug, Clone, Default)]
pub(crate) struct RangeMap<T> {
    /// That of the run which starts at 0.
    first: T,
    /// Where the other runs start, in order. No chunk is empty, and no two neighbours are equal.
    chunks: Vec<Vec<Boundary<T>>>,
    spare: Vec<Vec<Boundary<T>>>,
}

#[derive(Debug, Clone, Copy)]
struct Boundary<T> {
    start: u64,
    value: T,
}

impl<T: Copy + PartialEq + Default> RangeMap<T> {
    /// The value, if all positions have the same.
    #[inline]
    pub fn uniform(&self) -> Option<T> {
        self.chunks.is_empty().then_some(self.first)
    }

    /// The chunk and the place in it of the first boundary after `position`.
    #[inline]
    fn locate(&self, position: u64) -> (usize, usize) {
        if self.chunks.is_empty() {
            return (0, 0);
        }
        let chunk = self.chunks[1..].partition_point(|chunk| chunk[0].start <= position);
        (chunk, self.chunks[chunk].partition_point(|one| one.start <= position))
    }

    /// The value at a position, and where its run ends.
    #[inline]
    pub fn at(&self, position: u64) -> (T, u64) {
        self.run_before(self.locate(position))
    }

    /// The value of the run that the boundary at a place ends, and where that is.
    #[inline]
    fn run_before(&self, (chunk, place): (usize, usize)) -> (T, u64) {
        let Some(boundaries) = self.chunks.get(chunk) else { return (self.first, u64::MAX) };
        let next =
            boundaries.get(place).or_else(|| self.chunks.get(chunk + 1).map(|next| &next[0]));
        let earlier = if place > 0 {
            &boundaries[..place]
        } else {
            self.chunks[..chunk].last().map_or(&[][..], |all| all)
        };
        (
            earlier.last().map_or(self.first, |own| own.value),
            next.map_or(u64::MAX, |next| next.start),
        )
    }

    /// The range in pieces that have one value each.
    #[inline]
    pub fn runs(&self, mut range: Range<u64>) -> impl Iterator<Item = (Range<u64>, T)> {
        std::iter::from_fn(move || {
            let (value, end) = (range.start < range.end).then(|| self.at(range.start))?;
            let end = end.min(range.end);
            Some((std::mem::replace(&mut range.start, end)..end, value))
        })
    }

    /// Replaces the value of each of the [`runs`](Self::runs). It stops at the first error.
    #[inline]
    pub fn try_update<E>(
        &mut self,
        mut range: Range<u64>,
        mut change: impl FnMut(Range<u64>, T) -> Result<T, E>,
    ) -> Result<(), E> {
        while range.start < range.end {
            let place = self.locate(range.start);
            let (old, end) = self.run_before(place);
            let run = range.start..end.min(range.end);
            range.start = run.end;
            let new = change(run.clone(), old)?;
            if run == super::WHOLE {
                self.first = new;
            } else if new != old {
                self.set_within_run(place, run, new);
            }
        }
        Ok(())
    }

    #[inline]
    pub fn update(&mut self, range: Range<u64>, mut change: impl FnMut(T) -> T) {
        let Ok(()) = self.try_update(range, |_, old| Ok::<T, Infallible>(change(old)));
    }

    /// The range lies in one run, which has another value, and which the boundary at the place ends.
    fn set_within_run(&mut self, (chunk, place): (usize, usize), range: Range<u64>, value: T) {
        let (old, end) = self.run_before((chunk, place));
        if self.chunks.is_empty() {
            self.chunks.push(self.spare.pop().unwrap_or_default());
        }
        if range.end < end {
            self.chunks[chunk].insert(place, Boundary { start: range.end, value: old });
        } else if end < u64::MAX {
            let is_last = place == self.chunks[chunk].len();
            let (chunk, place) = if is_last { (chunk + 1, 0) } else { (chunk, place) };
            if self.chunks[chunk][place].value == value {
                self.chunks[chunk].remove(place);
                if is_last {
                    self.balance(chunk);
                }
            }
        }
        match place.checked_sub(1).filter(|&own| self.chunks[chunk][own].start == range.start) {
            None if range.start == 0 => self.first = value,
            None => self.chunks[chunk].insert(place, Boundary { start: range.start, value }),
            Some(own) if self.run_before((chunk, own)).0 == value => {
                _ = self.chunks[chunk].remove(own)
            }
            Some(own) => self.chunks[chunk][own].value = value,
        }
        self.balance(chunk);
    }

    /// Removes a chunk that is empty, and halves one that is too long.
    fn balance(&mut self, chunk: usize) {
        let boundaries = &mut self.chunks[chunk];
        if boundaries.is_empty() {
            let empty = self.chunks.remove(chunk);
            self.spare.extend(self.spare.is_empty().then_some(empty));
        } else if boundaries.len() > CHUNK {
            let mut upper = self.spare.pop().unwrap_or_default();
            upper.extend(boundaries.drain(CHUNK / 2..));
            self.chunks.insert(chunk + 1, upper);
        }
    }

    /// Gives every position the default value, and keeps the capacity.
    pub fn clear(&mut self) {
        self.first = T::default();
        while let Some(mut chunk) = self.chunks.pop() {
            chunk.clear();
            self.spare.push(chunk);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const LEN: u64 = 600;

    fn ranges() -> impl Strategy<Value = Range<u64>> {
        let len = prop_oneof![30 => 1..4u64, 1 => 1..LEN];
        (0..LEN, len).prop_map(|(start, len)| start..LEN.min(start + len))
    }

    proptest! {
        #[test]
        fn it_matches_a_plain_array_and_joins_equal_runs(
            changes in prop::collection::vec((ranges(), 0..4u8), 0..400),
            asked in ranges(),
        ) {
            let (mut map, mut array) = (RangeMap::<u8>::default(), [0; LEN as usize]);
            for (range, step) in changes {
                let change = |old| if step == 0 { 0 } else { (old + step) % 5 };
                map.update(range.clone(), change);
                range.for_each(|at| array[at as usize] = change(array[at as usize]));
            }
            for range in [asked, 0..LEN] {
                let runs: Vec<_> = map.runs(range.clone()).collect();
                let values: Vec<_> = runs.iter().flat_map(|(run, value)| run.clone().map(|_| *value)).collect();
                prop_assert_eq!(&values[..], &array[range.start as usize..range.end as usize]);
                prop_assert!(runs.windows(2).all(|pair| pair[0].1 != pair[1].1));
            }
            map.update(super::super::WHOLE, |_| 7);
            prop_assert_eq!(map.uniform(), Some(7));
        }
    }
}
