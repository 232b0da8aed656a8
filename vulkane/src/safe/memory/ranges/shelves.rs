//! Small ranges that were freed, kept whole for the next request of their size.
//!
//! Merging a range and cutting out the next touches half a dozen nodes, and among many ranges each is
//! a cache miss. Programs ask for the same few sizes again and again, and then a shelf touches none.

use std::collections::HashSet;
use std::ops::Range;

use super::tlsf::{Placed, Tlsf, bin_of, slack_of};
use super::{Kind, Request};

/// Larger ranges are few, and would be missed while they lie on a shelf.
const LARGEST: u64 = 64 << 10;
const SHELVES: usize = bin_of(LARGEST) + 1;
const DEPTH: usize = 32;

/// A [`Tlsf`] that merges late. The shelves are emptied before a request fails, so a pool
/// never grows while they hold anything.
#[derive(Debug)]
pub(crate) struct Shelved {
    /// It takes what is on the shelves for allocated.
    tlsf: Tlsf,
    /// One for each bin, once a range has been freed. They hold ranges of open regions only.
    shelves: Vec<Vec<Spare>>,
    count: usize,
}

#[derive(Debug, Clone, Copy)]
struct Spare {
    placed: Placed,
    /// With its slack.
    size: u32,
    slack: u8,
    kind: Kind,
}

impl Shelved {
    pub fn new(granularity: u64) -> Self {
        Self { tlsf: Tlsf::new(granularity), shelves: Vec::new(), count: 0 }
    }

    pub fn allocate(&mut self, request: &Request) -> Option<Placed> {
        self.reuse(request).or_else(|| self.tlsf.allocate(request)).or_else(|| {
            (self.count > 0).then_some(())?;
            self.settled().allocate(request)
        })
    }

    /// A range from a shelf. It has the same bytes and the same kind as before, so no page comes to
    /// hold two kinds.
    #[inline(always)]
    pub fn reuse(&mut self, request: &Request) -> Option<Placed> {
        let slack = slack_of(request);
        let size = request.size.checked_add(slack)?;
        let spare = self.shelves.get_mut(bin_of(size))?.pop_if(|spare| {
            (u64::from(spare.size), spare.kind) == (size, request.kind)
                && super::round_up(spare.placed.offset, request.alignment)
                    == Some(spare.placed.offset)
        })?;
        self.count -= 1;
        if u64::from(spare.slack) != slack {
            self.tlsf.content(spare.placed.ticket).slack = slack as u8;
        }
        Some(spare.placed)
    }

    /// `request` is the one that it was allocated for.
    #[inline]
    pub fn free(&mut self, placed: Placed, request: &Request) {
        if request.size > LARGEST || !self.tlsf.is_open(placed.region) {
            return self.merge(placed);
        }
        if self.shelves.is_empty() {
            self.shelves.resize_with(SHELVES, Vec::new);
        }
        // A range may have got none of the slack that it would take.
        let slack = if slack_of(request) == 0 { 0 } else { self.tlsf.content(placed.ticket).slack };
        let size = request.size + u64::from(slack);
        let shelf = &mut self.shelves[bin_of(size)];
        if shelf.len() == DEPTH || self.tlsf.has_many_unused() {
            return self.merge(placed);
        }
        shelf.push(Spare { placed, size: size as u32, slack, kind: request.kind });
        self.count += 1;
    }

    /// Frees a range, and keeps it off the shelves.
    #[inline]
    pub fn merge(&mut self, placed: Placed) {
        self.tlsf.free(placed.ticket);
        if self.tlsf.is_sparse() {
            self.trim();
        }
    }

    #[cold]
    fn trim(&mut self) {
        self.settled().trim();
    }

    /// The allocator behind, with every freed range merged.
    pub fn settled(&mut self) -> &mut Tlsf {
        let mut shelves = self.shelves.iter_mut();
        while self.count > 0 {
            let shelf = shelves.next().expect("each counted range is on a shelf");
            while let Some(spare) = shelf.pop() {
                self.tlsf.free(spare.placed.ticket);
                self.count -= 1;
            }
        }
        &mut self.tlsf
    }

    /// The ranges of a region, in order.
    pub fn live(&self, region: u32) -> Vec<(Range<u64>, Kind)> {
        let spares = self.shelves.iter().flatten().filter(|spare| spare.placed.region == region);
        let freed: HashSet<u64> = spares.map(|spare| spare.placed.offset).collect();
        self.tlsf.live(region).filter(|(range, _)| !freed.contains(&range.start)).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::model::{self, Model};
    use super::*;

    fn with_region(size: u64, granularity: u64) -> Shelved {
        let mut ranges = Shelved::new(granularity);
        ranges.settled().add_region(0, size);
        ranges
    }

    fn buffer(size: u64, alignment: u64) -> Request {
        Request { size, alignment, kind: Kind::Buffer }
    }

    #[test]
    fn the_range_that_was_freed_last_is_used_first() {
        let mut ranges = with_region(4096, 1);
        let placed = [(); 3].map(|()| ranges.allocate(&buffer(200, 256)).unwrap());
        placed.iter().for_each(|&one| ranges.free(one, &buffer(200, 256)));
        assert_eq!(ranges.allocate(&buffer(250, 256)).unwrap().offset, 512);
        assert_eq!(ranges.live(0), [(512..762, Kind::Buffer)]);
    }

    #[test]
    fn the_ranges_that_outlive_a_crowd_stay_where_they_are() {
        let (count, request) = (40_000, buffer(256, 1));
        let mut ranges = with_region(count * 256, 1);
        let placed: Vec<_> = (0..count).map(|_| ranges.allocate(&request).unwrap()).collect();
        let (kept, freed): (Vec<&Placed>, _) =
            placed.iter().partition(|one| one.ticket % 9000 == 7);
        freed.into_iter().for_each(|&one| ranges.free(one, &request));
        let of = |one: &&Placed| (one.offset..one.offset + 256, Kind::Buffer);
        assert_eq!(ranges.live(0), kept.iter().map(of).collect::<Vec<_>>());
        kept.into_iter().rev().for_each(|&one| ranges.free(one, &request));
        assert_eq!(ranges.allocate(&buffer(count * 256, 1)).unwrap().offset, 0);
    }

    #[test]
    fn shelved_ranges_are_merged_before_a_request_fails() {
        let count = 2 * DEPTH as u64;
        let mut ranges = with_region(count * 256, 1);
        let placed: Vec<_> =
            (0..count).map(|_| ranges.allocate(&buffer(256, 1)).unwrap()).collect();
        placed.iter().for_each(|&one| ranges.free(one, &buffer(256, 1)));
        assert_eq!(ranges.allocate(&buffer(count * 256, 1)).unwrap().offset, 0);
    }

    #[test]
    fn a_closed_region_gives_out_no_range_that_was_freed_before_or_since() {
        let mut ranges = with_region(4096, 1);
        let [before, since] = [(); 2].map(|()| ranges.allocate(&buffer(256, 1)).unwrap());
        ranges.free(before, &buffer(256, 1));
        ranges.settled().set_open(0, false);
        ranges.free(since, &buffer(256, 1));
        assert!(ranges.allocate(&buffer(256, 1)).is_none());
    }

    #[test]
    fn a_reused_range_never_grows_into_the_page_of_the_other_kind() {
        let mut ranges = with_region(4096, 64);
        let image = |size| Request { size, alignment: 1, kind: Kind::Image };
        let [hole, _neighbour] = [332, 100].map(|size| ranges.allocate(&image(size)).unwrap());
        ranges.free(hole, &image(332));
        let short = ranges.settled().allocate_thoroughly(&buffer(257, 256)).unwrap();
        assert_eq!(short.offset, 0);
        ranges.free(short, &buffer(257, 256));
        assert_eq!(ranges.allocate(&buffer(332, 1)).unwrap().offset, 448);
    }

    /// Few sizes, so that most requests find something on their shelf.
    fn requests() -> impl Strategy<Value = Request> {
        let sizes = prop::sample::select(vec![250, 256, 257, 260, 512, LARGEST - 1, LARGEST + 1]);
        let alignments = prop::sample::select(vec![1, 12, 256, 1024]);
        let kinds = prop::sample::select(vec![Kind::Buffer, Kind::Image]);
        (sizes, alignments, kinds).prop_map(|(size, alignment, kind)| Request {
            size,
            alignment,
            kind,
        })
    }

    proptest! {
        #[test]
        fn it_matches_the_interval_model(
            granularity in model::granularities(),
            steps in prop::collection::vec((requests(), 0..40usize), 1..200),
        ) {
            let mut model = Model::new(1 << 19, granularity);
            let mut ranges = with_region(model.size, granularity);
            let mut live: Vec<(Placed, Request)> = Vec::new();
            for (request, victim) in steps {
                if victim < live.len() {
                    let (placed, its) = live.swap_remove(victim);
                    ranges.free(placed, &its);
                    model.live.remove(&placed.offset);
                }
                let placed = ranges.allocate(&request).or_else(|| ranges.settled().allocate_thoroughly(&request));
                prop_assert_eq!(placed.is_some(), model.has_room(&request));
                if let Some(placed) = placed {
                    model.insert(placed.offset, request, ranges.tlsf.content(placed.ticket).slack.into());
                    live.push((placed, request));
                }
                let expected = model.live.iter().map(|(&at, (one, _))| (at..at + one.size, one.kind));
                prop_assert!(ranges.live(0).into_iter().eq(expected));
            }
        }
    }
}
