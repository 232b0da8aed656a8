//! Two-level segregated fit, over any number of regions.

mod trim;

use std::ops::Range;

use super::{Kind, Request};

/// Each power of two is cut into `1 << STEP_BITS` bins.
const STEP_BITS: u32 = 5;
const STEPS: usize = 1 << STEP_BITS;
const LEVELS: usize = (u64::BITS - STEP_BITS + 1) as usize;
const NONE: u32 = u32::MAX;
/// A range takes the bytes up to its next multiple of its alignment or of this, whichever is less.
/// Little could use them, and as a free node they would be merged and cut off again at every turn.
const LARGEST_GRAIN: u64 = 256;

/// Where a range was put.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Placed {
    pub region: u32,
    pub offset: u64,
    /// Frees it.
    pub ticket: u32,
}

/// Allocates and frees in constant time. The free ranges of all regions share one set of bins, so
/// the time does not depend on the number of regions either.
#[derive(Debug)]
pub(crate) struct Tlsf {
    granularity: u64,
    /// Bit `l` is set when `steps[l]` is not 0.
    levels: u64,
    /// Bit `s` of `steps[l]` is set when bin `l * STEPS + s` is not empty.
    steps: [u32; LEVELS],
    /// The first free node of each bin.
    heads: Box<[u32; LEVELS * STEPS]>,
    nodes: Vec<Node>,
    /// What each node holds, or `None` while it is free. It is kept apart so that it stays in the
    /// cache, since most neighbours are asked nothing else.
    contents: Vec<Option<Content>>,
    unused_nodes: Vec<u32>,
    /// With more unused nodes than this, it is time to [`trim`](Self::trim).
    most_unused: usize,
    regions: Vec<Region>,
}

/// A range of a region. The nodes of a region cover it, and no two free ones touch.
#[derive(Debug, Clone, Copy)]
struct Node {
    offset: u64,
    size: u64,
    region: u32,
    before: u32,
    after: u32,
    previous_in_bin: u32,
    next_in_bin: u32,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Content {
    pub kind: Kind,
    /// How many of its last bytes were not asked for.
    pub slack: u8,
}

#[derive(Debug, Clone, Copy)]
struct Region {
    /// Splitting and merging keep the lower node, so only trimming changes this.
    first: u32,
    /// The free nodes of a closed region are in no bin.
    is_open: bool,
}

/// The bin that holds free ranges of this size.
#[inline]
pub(super) const fn bin_of(size: u64) -> usize {
    let shift = (size | STEPS as u64).ilog2() - STEP_BITS;
    shift as usize * STEPS + (size >> shift) as usize
}

/// How many bytes a range takes beyond its size, if they are free.
#[inline]
pub(super) fn slack_of(request: &Request) -> u64 {
    let grain = 1 << (request.alignment | LARGEST_GRAIN).trailing_zeros();
    request.size.wrapping_neg() & (grain - 1)
}

impl Tlsf {
    pub fn new(granularity: u64) -> Self {
        Self {
            granularity,
            levels: 0,
            steps: [0; LEVELS],
            heads: Box::new([NONE; LEVELS * STEPS]),
            nodes: Vec::new(),
            contents: Vec::new(),
            unused_nodes: Vec::new(),
            most_unused: trim::SPARE_NODES,
            regions: Vec::new(),
        }
    }

    /// Adds a region under a small number that is not in use. Its size is not 0.
    pub fn add_region(&mut self, region: u32, size: u64) {
        let first = self.add_node(Node {
            offset: 0,
            size,
            region,
            before: NONE,
            after: NONE,
            previous_in_bin: NONE,
            next_in_bin: NONE,
        });
        let count = self.regions.len().max(region as usize + 1);
        self.regions.resize(count, Region { first: NONE, is_open: false });
        self.regions[region as usize] = Region { first, is_open: true };
        self.link(first);
    }

    /// Removes a region that holds no range.
    pub fn remove_region(&mut self, region: u32) {
        assert!(self.live(region).next().is_none(), "only an empty region is removed");
        self.set_open(region, false);
        self.unused_nodes.push(std::mem::replace(&mut self.regions[region as usize].first, NONE));
    }

    /// Nothing is put into a closed region.
    pub fn set_open(&mut self, region: u32, is_open: bool) {
        let Region { first: mut at, is_open: was_open } = self.regions[region as usize];
        self.regions[region as usize].is_open = is_open;
        while at != NONE && is_open != was_open {
            if self.is_free(at) {
                if is_open { self.link(at) } else { self.unlink(at) }
            }
            at = self.nodes[at as usize].after;
        }
    }

    /// Looks at three free ranges at most: one of each of the first two bins that could hold the
    /// request, and one that is large enough with any padding.
    #[inline]
    pub fn allocate(&mut self, request: &Request) -> Option<Placed> {
        let bin = self.next_bin(bin_of(request.size))?;
        let (node, offset) = match self.fit(self.heads[bin], request) {
            Some(found) => found,
            None => self.fit_above(bin, request)?,
        };
        Some(self.take(node, offset, request))
    }

    fn fit_above(&self, bin: usize, request: &Request) -> Option<(u32, u64)> {
        let first_from = |bin| self.heads.get(self.next_bin(bin)?).copied();
        self.fit(first_from(bin + 1)?, request).or_else(|| {
            let padding = request.alignment.checked_add(self.granularity.checked_mul(2)?)?;
            self.fit(first_from(bin_of(request.size.checked_add(padding)?) + 1)?, request)
        })
    }

    /// Looks at every free range that is large enough. For when the alternative is to fail.
    pub fn allocate_thoroughly(&mut self, request: &Request) -> Option<Placed> {
        let bins = std::iter::successors(self.next_bin(bin_of(request.size)), |bin| {
            self.next_bin(bin + 1)
        });
        let in_bin = |bin: usize| self.walk(self.heads[bin], |node| node.next_in_bin);
        let (node, offset) = bins.flat_map(in_bin).find_map(|node| self.fit(node, request))?;
        Some(self.take(node, offset, request))
    }

    /// Looks at the start of an open region.
    pub fn allocate_at_start(&mut self, region: u32, request: &Request) -> Option<Placed> {
        let Region { first, is_open } = self.regions[region as usize];
        (is_open && self.is_free(first)).then_some(())?;
        let (node, offset) = self.fit(first, request)?;
        Some(self.take(node, offset, request))
    }

    /// Frees a range, and merges it with its free neighbours.
    #[inline(never)]
    pub fn free(&mut self, ticket: u32) {
        assert!(self.contents[ticket as usize].take().is_some(), "a range is freed once");
        let node = &self.nodes[ticket as usize];
        let (before, after, is_open) =
            (node.before, node.after, self.regions[node.region as usize].is_open);
        let mut merged = ticket;
        if self.is_free(after) {
            if is_open {
                self.unlink(after);
            }
            self.absorb_next(ticket);
        }
        if self.is_free(before) {
            if is_open {
                self.unlink(before);
            }
            self.absorb_next(before);
            merged = before;
        }
        if is_open {
            self.link(merged);
        }
    }

    /// The ranges of a region, in order.
    pub fn live(&self, region: u32) -> impl Iterator<Item = (Range<u64>, Kind)> {
        let nodes = self.walk(self.regions[region as usize].first, |node| node.after);
        nodes.filter_map(|at| {
            let Node { offset, size, .. } = self.nodes[at as usize];
            let Content { kind, slack } = self.contents[at as usize]?;
            Some((offset..offset + size - u64::from(slack), kind))
        })
    }

    /// Of a range that is not free. Its kind must stay.
    #[inline]
    pub(super) fn content(&mut self, ticket: u32) -> &mut Content {
        self.contents[ticket as usize].as_mut().expect("a range is freed once")
    }

    #[inline]
    pub(super) fn is_open(&self, region: u32) -> bool {
        self.regions[region as usize].is_open
    }

    #[inline]
    fn is_free(&self, at: u32) -> bool {
        matches!(self.contents.get(at as usize), Some(None))
    }

    fn walk(&self, first: u32, next: fn(&Node) -> u32) -> impl Iterator<Item = u32> {
        let some = |at: u32| (at != NONE).then_some(at);
        std::iter::successors(some(first), move |&at| some(next(&self.nodes[at as usize])))
    }

    /// The first bin from `bin` on that is not empty.
    #[inline]
    fn next_bin(&self, bin: usize) -> Option<usize> {
        let level = bin / STEPS;
        let steps = self.steps.get(level)? & u32::MAX << (bin % STEPS);
        if steps != 0 {
            return Some(level * STEPS + steps.trailing_zeros() as usize);
        }
        let level = (self.levels & u64::MAX << (level + 1)).trailing_zeros() as usize;
        Some(level * STEPS + self.steps.get(level)?.trailing_zeros() as usize)
    }

    #[inline(always)]
    fn fit(&self, at: u32, request: &Request) -> Option<(u32, u64)> {
        let node = self.nodes.get(at as usize)?;
        let gap = node.offset..node.offset + node.size;
        let kind = |at: u32| Some(self.contents.get(at as usize)?.as_ref()?.kind);
        let neighbours = [kind(node.before), kind(node.after)];
        Some((at, request.fit(gap, neighbours, self.granularity)?))
    }

    /// Cuts the request out of a free node. What is left on either side stays free.
    #[inline(always)]
    fn take(&mut self, mut at: u32, offset: u64, request: &Request) -> Placed {
        self.unlink(at);
        if offset > self.nodes[at as usize].offset {
            let padding = at;
            at = self.split(padding, offset);
            self.link(padding);
        }
        let spare = self.nodes[at as usize].size - request.size;
        // Slack is all or nothing: a part of it could end in the page of a neighbour of the other kind,
        // and a later request may use it.
        let slack = Some(slack_of(request)).filter(|&slack| slack <= spare).unwrap_or(0);
        if slack < spare {
            let rest = self.split(at, offset + request.size + slack);
            self.link(rest);
        }
        self.contents[at as usize] = Some(Content { kind: request.kind, slack: slack as u8 });
        Placed { region: self.nodes[at as usize].region, offset, ticket: at }
    }

    /// Returns the new node, which starts at `offset`.
    #[inline(always)]
    fn split(&mut self, at: u32, offset: u64) -> u32 {
        let old = self.nodes[at as usize];
        let lower_size = offset - old.offset;
        let upper = self.add_node(Node { offset, size: old.size - lower_size, before: at, ..old });
        if let Some(after) = self.nodes.get_mut(old.after as usize) {
            after.before = upper;
        }
        let lower = &mut self.nodes[at as usize];
        (lower.size, lower.after) = (lower_size, upper);
        upper
    }

    #[inline(always)]
    fn absorb_next(&mut self, at: u32) {
        let gone = self.nodes[at as usize].after;
        let Node { size, after, .. } = self.nodes[gone as usize];
        if let Some(after) = self.nodes.get_mut(after as usize) {
            after.before = at;
        }
        let node = &mut self.nodes[at as usize];
        (node.size, node.after) = (node.size + size, after);
        self.unused_nodes.push(gone);
    }

    /// The node is free, as every unused one is.
    #[inline(always)]
    fn add_node(&mut self, node: Node) -> u32 {
        if let Some(at) = self.unused_nodes.pop() {
            self.nodes[at as usize] = node;
            return at;
        }
        assert!(self.nodes.len() < NONE as usize, "host memory ends before 2^32 ranges exist");
        self.nodes.push(node);
        self.contents.push(None);
        self.nodes.len() as u32 - 1
    }

    #[inline(always)]
    fn link(&mut self, at: u32) {
        let node = &mut self.nodes[at as usize];
        let bin = bin_of(node.size);
        let next = std::mem::replace(&mut self.heads[bin], at);
        (node.previous_in_bin, node.next_in_bin) = (NONE, next);
        if let Some(next) = self.nodes.get_mut(next as usize) {
            next.previous_in_bin = at;
        }
        self.steps[bin / STEPS] |= 1 << (bin % STEPS);
        self.levels |= 1 << (bin / STEPS);
    }

    #[inline(always)]
    fn unlink(&mut self, at: u32) {
        let Node { size, previous_in_bin: previous, next_in_bin: next, .. } =
            self.nodes[at as usize];
        if let Some(next) = self.nodes.get_mut(next as usize) {
            next.previous_in_bin = previous;
        }
        if let Some(previous) = self.nodes.get_mut(previous as usize) {
            previous.next_in_bin = next;
            return;
        }
        let bin = bin_of(size);
        self.heads[bin] = next;
        if next == NONE {
            self.steps[bin / STEPS] &= !(1 << (bin % STEPS));
            if self.steps[bin / STEPS] == 0 {
                self.levels &= !(1 << (bin / STEPS));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::model::{self, BLOCK, Model, Step};
    use super::*;

    fn request(size: u64, kind: Kind) -> Request {
        Request { size, alignment: 1, kind }
    }

    #[test]
    fn bins_rise_with_the_size_up_to_the_largest() {
        let mut sizes: Vec<u64> =
            (1..64).flat_map(|power| [(1 << power) - 1, 1 << power]).collect();
        sizes.push(u64::MAX);
        assert!(sizes.windows(2).all(|pair| bin_of(pair[0]) < bin_of(pair[1])));
        assert_eq!(bin_of(u64::MAX), LEVELS * STEPS - 1);
    }

    #[test]
    fn a_whole_region_of_any_size_can_be_taken() {
        for size in [1, 33, BLOCK, BLOCK + 1, (1 << 40) - 1, u64::MAX] {
            let mut tlsf = Tlsf::new(1024);
            tlsf.add_region(0, size);
            let whole = Request { size, alignment: 65536, kind: Kind::Image };
            assert_eq!(tlsf.allocate(&whole).map(|placed| placed.offset), Some(0), "{size}");
            assert!(tlsf.allocate(&request(1, Kind::Image)).is_none());
        }
    }

    #[test]
    fn an_image_in_a_hole_between_buffers_shares_a_page_with_neither() {
        let mut tlsf = Tlsf::new(1024);
        tlsf.add_region(0, 3200);
        let [_, hole, _] =
            [100, 3000, 100].map(|size| tlsf.allocate(&request(size, Kind::Buffer)).unwrap());
        tlsf.free(hole.ticket);
        assert!(tlsf.allocate_thoroughly(&request(2049, Kind::Image)).is_none());
        assert_eq!(tlsf.allocate(&request(2048, Kind::Image)).unwrap().offset, 1024);
    }

    proptest! {
        #[test]
        fn it_matches_the_interval_model(granularity in model::granularities(), steps in model::steps()) {
            let mut tlsf = Tlsf::new(granularity);
            let mut models = [BLOCK, 10_000].map(|size| Model::new(size, granularity));
            for (region, model) in (0..).zip(&models) {
                tlsf.add_region(region, model.size);
            }
            let mut live: Vec<Placed> = Vec::new();
            for (count, step) in steps.into_iter().enumerate() {
                let open = if count / 20 % 2 == 0 { 2 } else { 1 };
                tlsf.set_open(1, open == 2);
                match step {
                    Step::Allocate(request) => {
                        let has_room = |request| models[..open].iter().any(|model| model.has_room(request));
                        let quick = tlsf.allocate(&request);
                        // The quick search may pass over only a tight fit.
                        let padded = request.size.saturating_add(request.alignment).saturating_add(2 * granularity);
                        let roomy = Request { size: padded.saturating_add(padded / 16), ..request };
                        prop_assert!(quick.is_some() || !has_room(&roomy));
                        let placed = quick.or_else(|| tlsf.allocate_thoroughly(&request));
                        prop_assert_eq!(placed.is_some(), has_room(&request));
                        if let Some(placed) = placed {
                            let (size, slack) = (tlsf.nodes[placed.ticket as usize].size, tlsf.content(placed.ticket).slack);
                            prop_assert_eq!(size - u64::from(slack), request.size);
                            prop_assert!(u64::from(slack) < request.alignment);
                            models[..open][placed.region as usize].insert(placed.offset, request, slack.into());
                            live.push(placed);
                        }
                    }
                    Step::Free(which) if !live.is_empty() => {
                        let placed = live.swap_remove(which % live.len());
                        tlsf.free(placed.ticket);
                        models[placed.region as usize].live.remove(&placed.offset);
                    }
                    Step::Free(_) => {}
                }
                for (region, model) in (0..).zip(&models) {
                    let expected = model.live.iter().map(|(&at, (one, _))| (at..at + one.size, one.kind));
                    prop_assert!(tlsf.live(region).eq(expected));
                }
            }
            for placed in live {
                tlsf.free(placed.ticket);
            }
            prop_assert_eq!(tlsf.nodes.len() - tlsf.unused_nodes.len(), 2, "each region is one range again");
            tlsf.remove_region(0);
            tlsf.remove_region(1);
            prop_assert_eq!(tlsf.levels, 0);
        }
    }
}
