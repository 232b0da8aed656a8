//! Heaps, mapping, coherence and binding.

use std::ptr::null;

use vulkane::raw::*;

use super::expect_violation;
use crate::gpu::{Gpu, filled, ok};
use crate::rig::assert_computed_eq;
use crate::sim::{Budget, Profile, Sim};

const DEVICE_ONLY: u32 = 0;
const COHERENT: u32 = 1;
const CACHED: u32 = 2;

fn range(memory: VkDeviceMemory, offset: u64, size: u64) -> VkMappedMemoryRange {
    VkMappedMemoryRange { memory, offset, size, ..Default::default() }
}

fn flush(gpu: &Gpu, range: VkMappedMemoryRange) {
    // SAFETY: the simulator checks the range, and keeps it from the driver.
    ok(unsafe { gpu.vk.vkFlushMappedMemoryRanges(gpu.device, 1, &range) });
}

fn invalidate(gpu: &Gpu, range: VkMappedMemoryRange) {
    // SAFETY: as for `flush`.
    ok(unsafe { gpu.vk.vkInvalidateMappedMemoryRanges(gpu.device, 1, &range) });
}

fn with_atoms_of_128() -> Sim {
    Sim::new(Profile { non_coherent_atom_size: Some(128), ..Profile::discrete() })
}

#[test]
fn a_heap_fills_up_and_empties_again() {
    let sim = Sim::new(Profile::discrete().with_heap_size(1, 4096));
    let gpu = Gpu::new(&sim);
    let first = gpu.allocate(COHERENT, 3072).unwrap();
    gpu.allocate(CACHED, 1024).unwrap();
    assert_eq!(gpu.allocate(CACHED, 1), Err(VK_ERROR_OUT_OF_DEVICE_MEMORY));
    assert_eq!(gpu.allocate(DEVICE_ONLY, u64::MAX), Err(VK_ERROR_OUT_OF_DEVICE_MEMORY));
    gpu.allocate(DEVICE_ONLY, 100).unwrap();
    gpu.destroy(first);
    gpu.allocate(CACHED, 1).unwrap();
    assert_eq!(sim.memory_allocations(), [(CACHED, 1024), (DEVICE_ONLY, 100), (CACHED, 1)]);
    assert_eq!((sim.peak_memory_bytes(), sim.peak_memory_count()), (4196, 3));
}

#[test]
fn one_allocation_too_many_is_a_violation() {
    let sim = Sim::new(Profile { max_memory_allocation_count: Some(2), ..Profile::discrete() });
    let gpu = Gpu::new(&sim);
    let results = [(); 3].map(|()| gpu.allocate(DEVICE_ONLY, 64).err());
    assert_eq!(results, [None, None, Some(VK_ERROR_TOO_MANY_OBJECTS)]);
    expect_violation(&sim, "maxMemoryAllocationCount");
}

#[test]
fn the_budget_is_reported_with_live_allocations_added_to_the_usage() {
    let budget = Some(vec![Budget { budget: 5000, usage: 7000 }; 3]);
    let sim = Sim::new(Profile { budget, ..Profile::discrete() });
    let instance = crate::gpu::Instance::new(&sim, VK_API_VERSION_1_1);
    let gpu = instance.device(&[VK_EXT_MEMORY_BUDGET_EXTENSION_NAME], |_| ()).unwrap();
    gpu.allocate(CACHED, 64).unwrap();
    let mut report = VkPhysicalDeviceMemoryBudgetPropertiesEXT::default();
    let chain = Chain::<VkPhysicalDeviceMemoryProperties2>::new().with(&mut report);
    let mut all = VkPhysicalDeviceMemoryProperties2 { pNext: chain.head(), ..Default::default() };
    // SAFETY: the chain points at a local.
    unsafe { gpu.instance.vk.vkGetPhysicalDeviceMemoryProperties2(gpu.physical, &mut all) };
    assert_eq!(all.pNext, chain.head());
    assert_eq!(report.heapBudget[..4], [5000, 5000, 5000, 0]);
    assert_eq!(report.heapUsage[..4], [7000, 7064, 7000, 0]);
    assert_eq!(sim.calls("vkGetPhysicalDeviceMemoryProperties2KHR"), 1);
}

#[test]
fn mapping_device_only_memory_or_mapping_twice_is_a_violation() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    assert!(gpu.map(gpu.allocate(DEVICE_ONLY, 64).unwrap()).is_err());
    expect_violation(&sim, "memory type 0 is not host-visible");
    let memory = gpu.allocate(COHERENT, 64).unwrap();
    assert!(gpu.map(memory).is_ok() && gpu.map(memory).is_err());
    expect_violation(&sim, "already mapped");
}

#[test]
fn the_host_sees_non_coherent_memory_change_only_where_it_invalidates() {
    let sim = with_atoms_of_128();
    let gpu = Gpu::new(&sim);
    let (buffer, memory) = gpu.bound_buffer(CACHED);
    let words = gpu.map(memory).unwrap();
    // SAFETY: 256 words are mapped, and nothing writes them during the read.
    let read = || [31, 32, 63, 64].map(|at| unsafe { *words.add(at) });
    gpu.run(0, gpu.record_fill(0, buffer, 5));
    assert_eq!(read(), [0; 4]);
    invalidate(&gpu, range(memory, 128, 128));
    assert_computed_eq!(read(), [0, 5, 5, 0]);
}

#[test]
fn the_device_sees_non_coherent_memory_change_only_after_a_flush() {
    let sim = with_atoms_of_128();
    let gpu = Gpu::new(&sim);
    let ((source, memory), (target, seen)) = (gpu.bound_buffer(CACHED), gpu.bound_buffer(COHERENT));
    let copied = || {
        gpu.run(0, gpu.record_copy(0, source, target));
        gpu.first_word(seen)
    };
    gpu.run(0, gpu.record_fill(0, source, 1));
    // SAFETY: the word is mapped, and the device is idle.
    unsafe { *gpu.map(memory).unwrap() = 2 };
    flush(&gpu, range(memory, 128, VK_WHOLE_SIZE));
    assert_computed_eq!(copied(), 1);
    flush(&gpu, range(memory, 0, 128));
    assert_computed_eq!(copied(), 2);
}

#[test]
fn a_range_is_whole_atoms_or_ends_with_the_memory() {
    let sim = with_atoms_of_128();
    let gpu = Gpu::new(&sim);
    let memory = gpu.allocate(CACHED, 300).unwrap();
    flush(&gpu, range(memory, 0, 128));
    expect_violation(&sim, "not mapped");
    gpu.map(memory).unwrap();
    for command in [flush, invalidate] {
        command(&gpu, range(memory, 256, 44));
        command(&gpu, range(memory, 128, VK_WHOLE_SIZE));
        for (offset, size, problem) in [
            (0, 100, "not whole atoms"),
            (64, 64, "not whole atoms"),
            (256, 128, "not within the mapping"),
            (128, u64::MAX - 1, "not within the mapping"),
        ] {
            command(&gpu, range(memory, offset, size));
            expect_violation(&sim, problem);
        }
    }
}

#[test]
fn binding_to_a_type_that_the_buffer_does_not_accept_is_a_violation() {
    let sim = Sim::new(Profile { buffer_memory_types: 0b1101, ..Profile::discrete() });
    let gpu = Gpu::new(&sim);
    let (buffer, _) = gpu.bound_buffer(CACHED);
    // SAFETY: the buffer is alive.
    let needs = filled::<VkMemoryRequirements>(|out| unsafe {
        gpu.vk.vkGetBufferMemoryRequirements(gpu.device, buffer, out);
    });
    assert_eq!(needs.memoryTypeBits, 0b1101);
    gpu.bound_buffer(COHERENT);
    expect_violation(&sim, "type 1 is not in the memoryTypeBits");
}

#[test]
fn binding_over_a_live_resource_is_a_violation() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    let (memory, first) = (gpu.allocate(DEVICE_ONLY, 4096).unwrap(), gpu.buffer(1024));
    gpu.bind(first, memory, 1024);
    for offset in [256, 1024, 1792] {
        gpu.bind(gpu.buffer(1024), memory, offset);
        expect_violation(&sim, "overlaps VkBuffer");
    }
    gpu.bind(gpu.buffer(1024), memory, 0);
    gpu.bind(gpu.buffer(1024), memory, 2048);
    gpu.destroy(first);
    gpu.bind(gpu.buffer(1024), memory, 1024);
}

#[test]
fn a_buffer_on_either_side_of_an_image_in_its_page_is_a_violation() {
    const PAGE: u64 = 1 << 18;
    let sim = Sim::new(Profile { buffer_image_granularity: Some(PAGE), ..Profile::discrete() });
    let gpu = Gpu::new(&sim);
    let memory = gpu.allocate(DEVICE_ONLY, 3 * PAGE).unwrap();
    gpu.image_in(memory, PAGE + PAGE / 2);
    for offset in [PAGE, 2 * PAGE - 1024] {
        gpu.bind(gpu.buffer(1024), memory, offset);
        expect_violation(&sim, "shares a granularity page");
    }
    gpu.bind(gpu.buffer(1024), memory, PAGE - 1024);
    gpu.bind(gpu.buffer(1024), memory, 2 * PAGE);
    gpu.image_in(memory, PAGE);
}

/// What the device says of a dedicated allocation: preferred, and required.
fn dedication(gpu: &Gpu, buffer: VkBuffer) -> (VkBool32, VkBool32) {
    let mut dedicated = VkMemoryDedicatedRequirements::default();
    let chain = Chain::<VkMemoryRequirements2>::new().with(&mut dedicated);
    let mut needs = VkMemoryRequirements2 { pNext: chain.head(), ..Default::default() };
    let info = VkBufferMemoryRequirementsInfo2 { buffer, ..Default::default() };
    // SAFETY: the buffer is alive, and the chain points at a local.
    unsafe { gpu.vk.vkGetBufferMemoryRequirements2(gpu.device, &info, &mut needs) };
    (dedicated.prefersDedicatedAllocation, dedicated.requiresDedicatedAllocation)
}

#[test]
fn a_preferred_dedicated_allocation_may_be_ignored() {
    let sim = Sim::new(Profile { prefers_dedicated: true, ..Profile::discrete() });
    let gpu = Gpu::new(&sim);
    assert_eq!(dedication(&gpu, gpu.bound_buffer(DEVICE_ONLY).0), (VK_TRUE, VK_FALSE));
}

#[test]
fn ignoring_a_required_dedicated_allocation_is_a_violation() {
    let sim = Sim::new(Profile { requires_dedicated: true, ..Profile::discrete() });
    let gpu = Gpu::new(&sim);
    let buffer = gpu.buffer(1024);
    assert_eq!(dedication(&gpu, buffer), (VK_TRUE, VK_TRUE));
    let mut dedicated = VkMemoryDedicatedAllocateInfo { buffer, ..Default::default() };
    let chain = Chain::<VkMemoryAllocateInfo>::new().with(&mut dedicated);
    let info =
        VkMemoryAllocateInfo { pNext: chain.head(), allocationSize: 1024, ..Default::default() };
    // SAFETY: the chain points at a local.
    let memory =
        gpu.try_own(|out| unsafe { gpu.vk.vkAllocateMemory(gpu.device, &info, null(), out) });
    gpu.bind(buffer, memory.unwrap(), 0);

    gpu.bound_buffer(DEVICE_ONLY);
    expect_violation(&sim, "requires a dedicated allocation");
}
