//! Which memory types suit a request, best first.

use super::{AllocationInfo, Allocator, MemoryUsage};
use crate::raw::VK_MAX_MEMORY_TYPES;
use crate::safe::context::Context;
use crate::safe::{Feature, MemoryHeapFlags, MemoryPropertyFlags as Flags, Result, sort};

const MAX_TYPES: usize = VK_MAX_MEMORY_TYPES as usize;
const HOST: Flags = Flags::HOST_VISIBLE.union(Flags::HOST_COHERENT).union(Flags::HOST_CACHED);
/// A type with another flag is taken only by a request that names the flag.
const ORDINARY: Flags = HOST.union(Flags::DEVICE_LOCAL);

/// The memory types that a device may allocate, ranked once for each usage.
#[derive(Debug)]
pub(super) struct MemoryTypes {
    pub flags: Vec<Flags>,
    rankings: [Vec<u8>; 3],
}

/// A short list that needs no heap allocation.
pub(super) struct Candidates([u8; MAX_TYPES], usize);

impl Candidates {
    pub fn as_slice(&self) -> &[u8] {
        &self.0[..self.1]
    }
}

impl MemoryTypes {
    pub fn new(context: &Context) -> Self {
        let (mut flags, mut usable) = (Vec::new(), Vec::new());
        for (index, one) in (0..).zip(context.physical.memory_types()) {
            let heap = context.physical.memory_heaps()[one.heap as usize];
            // Memory that each device of a group has a copy of cannot be mapped.
            let is_replicated =
                context.is_group && heap.flags.contains(MemoryHeapFlags::MULTI_INSTANCE);
            flags.push(if is_replicated { one.flags & !HOST } else { one.flags });
            if obstacle(context, one.flags, heap.flags).is_none() {
                usable.push(index);
            }
        }
        Self::ranked(flags, &usable)
    }

    fn ranked(flags: Vec<Flags>, usable: &[u8]) -> Self {
        let rankings =
            [MemoryUsage::DeviceOnly, MemoryUsage::Upload, MemoryUsage::Readback].map(|usage| {
                let mut ranking = usable.to_vec();
                sort::by_key(&mut ranking, |&index| drawbacks(usage, flags[usize::from(index)]));
                ranking
            });
        Self { flags, rankings }
    }

    /// The first candidate, without making the list.
    #[inline]
    pub fn best(&self, info: &AllocationInfo<'_>, type_bits: u32) -> Option<u8> {
        let mut suitable = self.suitable(info, type_bits);
        match info.preferred.is_empty() {
            true => suitable.next(),
            false => suitable.min_by_key(|&index| self.unmet(info, index)),
        }
    }

    pub fn candidates(&self, info: &AllocationInfo<'_>, type_bits: u32) -> Candidates {
        let mut list = Candidates([0; MAX_TYPES], 0);
        for index in self.suitable(info, type_bits) {
            list.0[list.1] = index;
            list.1 += 1;
        }
        sort::by_key(&mut list.0[..list.1], |&index| self.unmet(info, index));
        list
    }

    #[inline]
    fn suitable(&self, info: &AllocationInfo<'_>, type_bits: u32) -> impl Iterator<Item = u8> {
        let (required, tolerated) = (info.required, ORDINARY | info.required | info.preferred);
        self.rankings[info.usage as usize].iter().copied().filter(move |&index| {
            let flags = self.flags[usize::from(index)];
            type_bits >> index & 1 != 0 && flags.contains(required) && tolerated.contains(flags)
        })
    }

    fn unmet(&self, info: &AllocationInfo<'_>, index: u8) -> u32 {
        (info.preferred & !self.flags[usize::from(index)]).0.count_ones()
    }
}

/// Why the device may not allocate a memory type with these flags, as the end of a sentence.
fn obstacle(context: &Context, flags: Flags, heap: MemoryHeapFlags) -> Option<&'static str> {
    let coherent = Flags::DEVICE_COHERENT_AMD | Flags::DEVICE_UNCACHED_AMD;
    let known_heaps = MemoryHeapFlags::DEVICE_LOCAL | MemoryHeapFlags::MULTI_INSTANCE;
    if flags.contains(Flags::PROTECTED) {
        Some("is protected memory, which the safe layer does not allocate")
    } else if !(ORDINARY | Flags::LAZILY_ALLOCATED | coherent).contains(flags) {
        Some("has a flag whose rules the safe layer does not know")
    } else if !known_heaps.contains(heap) {
        Some("is in a kind of heap whose rules the safe layer does not know")
    } else if flags.intersects(coherent)
        && !context.features.contains(Feature::DEVICE_COHERENT_MEMORY_AMD)
    {
        Some("needs the feature deviceCoherentMemoryAMD: enable it")
    } else {
        None
    }
}

impl Allocator {
    /// Says why, if some memory types have what is asked for but the device may allocate none of them.
    pub(crate) fn check_types_are_usable(
        &self,
        info: &AllocationInfo<'_>,
        type_bits: u32,
    ) -> Result<()> {
        if self.0.types.best(info, type_bits).is_some() {
            return Ok(());
        }
        let context = &self.0.context;
        for (index, one) in context.physical.memory_types().iter().enumerate() {
            let heap = context.physical.memory_heaps()[one.heap as usize];
            if type_bits >> index & 1 != 0
                && one.flags.contains(info.required)
                && let Some(obstacle) = obstacle(context, one.flags, heap.flags)
            {
                refuse!("", "memory type {index}, which is {:?}, {obstacle}", one.flags);
            }
        }
        Ok(())
    }
}

/// The worst drawback stands first. Mappable video memory is scarce, so it is never a first choice.
fn drawbacks(usage: MemoryUsage, flags: Flags) -> [bool; 3] {
    let [is_local, is_visible, is_coherent, is_cached] =
        [Flags::DEVICE_LOCAL, Flags::HOST_VISIBLE, Flags::HOST_COHERENT, Flags::HOST_CACHED]
            .map(|flag| flags.contains(flag));
    match usage {
        MemoryUsage::DeviceOnly => [!is_local, is_visible, is_cached],
        MemoryUsage::Upload => [is_local, !is_coherent, is_cached],
        MemoryUsage::Readback => [!is_cached, is_local, !is_coherent],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_usage_ranks_the_types_of_a_discrete_card() {
        let mappable = Flags::HOST_VISIBLE | Flags::HOST_COHERENT;
        let flags = vec![
            Flags::DEVICE_LOCAL | Flags::LAZILY_ALLOCATED,
            Flags::DEVICE_LOCAL | mappable,
            Flags::HOST_VISIBLE | Flags::HOST_CACHED,
            mappable,
            Flags::DEVICE_LOCAL,
        ];
        let types = MemoryTypes::ranked(flags, &[0, 1, 2, 3, 4]);
        let [device, upload, readback] =
            [MemoryUsage::DeviceOnly, MemoryUsage::Upload, MemoryUsage::Readback]
                .map(AllocationInfo::new);
        let cases: [(AllocationInfo<'_>, u32, &[u8]); 8] = [
            (device, !0, &[4, 1, 3, 2]),
            (upload, !0, &[3, 2, 1]),
            (readback, !0, &[2, 3, 1]),
            (upload.prefer(Flags::DEVICE_LOCAL), !0, &[1, 3, 2]),
            (device.require(Flags::DEVICE_LOCAL), !0, &[4, 1]),
            (device.prefer(Flags::LAZILY_ALLOCATED), !0, &[0, 4, 1, 3, 2]),
            (readback, 0b1010, &[3, 1]),
            (upload, 0b10001, &[]),
        ];
        for (info, type_bits, expected) in cases {
            assert_eq!(types.candidates(&info, type_bits).as_slice(), expected, "{info:?}");
            assert_eq!(types.best(&info, type_bits), expected.first().copied(), "{info:?}");
        }
    }
}
