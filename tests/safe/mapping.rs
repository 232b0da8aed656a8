//! The host and the GPU never have the same bytes.

use crate::prelude::*;

#[test]
fn bytes_in_flight_cannot_be_mapped_but_their_neighbours_can() {
    for profile in [Profile::discrete(), Profile::vulkan_1_0()] {
        let gpu = Gpu::simulated(profile);
        let buffer = gpu.buffer(512, MemoryUsage::Upload);
        let commands = gpu.record(|rec| rec.fill_buffer(&buffer, 0, 256, 1));
        gpu.sim().hold();
        gpu.queue.submit(&[&commands], None).unwrap();
        assert!(matches!(refused(buffer.map(), "has not finished"), Error::InUse(_)));
        refused(buffer.write(255, &[1u8]), "has not finished");
        buffer.write(256, &[2u8; 256]).unwrap();
        gpu.sim().release();
        assert_computed_eq!(buffer.read::<u8>(255..257).unwrap(), [0, 2]);
    }
}

#[test]
fn mapped_bytes_cannot_be_submitted_or_mapped_again() {
    let gpu = Gpu::new();
    let (info, flags) =
        (BufferCreateInfo { size: 4096, usage: TRANSFERS }, MemoryPropertyFlags::HOST_VISIBLE);
    let (buffer, mut memory) =
        Buffer::new_bound(&gpu.device, gpu.device.physical_device(), info, flags).unwrap();
    let commands = gpu.record(|rec| rec.fill_buffer(&buffer, 0, 4, 1));
    let mapping = memory.map().unwrap();
    refused(gpu.queue.submit(&[&commands], None), "drop the mapping first");
    refused(buffer.map_range(8..12), "mapped already");
    drop(mapping);
    let _elsewhere = buffer.map_range(2048..).unwrap();
    gpu.queue.submit(&[&commands], None).unwrap();
}

#[test]
fn a_forgotten_mapping_is_harmless() {
    let gpu = Gpu::new();
    let buffer = gpu.buffer(64, MemoryUsage::Upload);
    std::mem::forget(buffer.map().unwrap());
    refused(gpu.queue.read_buffer::<u8>(&buffer, ..), "mapped");
    drop(buffer);
    let next = gpu.buffer(64, MemoryUsage::Upload);
    next.write(0, &[3u8; 64]).unwrap();
    assert_computed_eq!(gpu.read::<u8>(&next), [3; 64]);
}

#[test]
fn bad_ranges_types_and_memory_are_refused() {
    let gpu = Gpu::simulated(Profile::discrete());
    let buffer = gpu.buffer(64, MemoryUsage::Upload);
    refused(buffer.map_range(..65), "0..64");
    refused(buffer.map_range(8..8), "not empty");
    refused(buffer.write(u64::MAX, &[1u8]), "0..64");
    refused(buffer.read::<u32>(..6), "whole number");
    refused(buffer.map_range(1..9).unwrap().as_slice_of::<u32>(), "not aligned");
    refused(gpu.buffer(64, MemoryUsage::DeviceOnly).map(), "HOST_VISIBLE");
}

#[test]
fn neighbours_in_memory_that_is_not_coherent_keep_their_bytes() {
    let gpu = Gpu::simulated(Profile { non_coherent_atom_size: Some(256), ..Profile::discrete() });
    for info in
        [MemoryUsage::Readback.into(), AllocationInfo::new(MemoryUsage::Readback).dedicated()]
    {
        let new = || {
            let buffer = BufferCreateInfo { size: 100, usage: TRANSFERS };
            gpu.device.allocator().create_buffer(buffer, info).unwrap()
        };
        let (a, b) = (new(), new());
        gpu.run(|rec| {
            rec.fill_buffer(&b, 0, 100, 0x0202_0202);
            rec.barrier(MemoryBarrier::to_host());
        });
        let mut written = a.map().unwrap();
        written.fill(1);
        assert_computed_eq!(b.read::<u8>(..).unwrap(), [2; 100]);
        written.unmap().unwrap();
        assert_computed_eq!(gpu.read::<u8>(&a), [1; 100]);
        assert_computed_eq!(gpu.read::<u8>(&b), [2; 100]);
    }
    assert!(gpu.sim().memory_allocations().iter().all(|(memory_type, _)| *memory_type == 2));
}

#[test]
fn a_failed_map_can_be_tried_again() {
    let gpu = Gpu::simulated(Profile::discrete());
    let buffer = gpu.buffer(64, MemoryUsage::Upload);
    gpu.sim().fail_next("vkMapMemory", raw::VK_ERROR_MEMORY_MAP_FAILED);
    assert_eq!(buffer.map().unwrap_err().vk_result(), Some(raw::VK_ERROR_MEMORY_MAP_FAILED));
    for _ in 0..3 {
        buffer.write(0, &[1u8]).unwrap();
    }
    assert_eq!(gpu.sim().calls("vkMapMemory"), 2, "a block stays mapped");
}

#[test]
fn threads_map_bind_and_free_in_one_block() {
    let gpu = Gpu::simulated(Profile::discrete());
    std::thread::scope(|scope| {
        for thread in 0..4 {
            let gpu = &gpu;
            scope.spawn(move || {
                for turn in 0..200 {
                    let data = noise(thread * 1000 + turn, 100 + turn as usize);
                    let buffer = gpu.buffer(data.len() as u64, MemoryUsage::Readback);
                    buffer.write(0, &data).unwrap();
                    assert_eq!(buffer.read::<u8>(..).unwrap(), data);
                }
            });
        }
    });
    assert_eq!(gpu.device.allocator().statistics().allocations, 0);
}

#[test]
fn the_bytes_of_an_image_cannot_be_mapped() {
    let gpu = Gpu::new();
    let info = ImageCreateInfo::new_2d(Format::R8G8B8A8_UNORM, [4, 4], ImageUsage::SAMPLED);
    let mut image = Image::new(&gpu.device, info).unwrap();
    let (physical, types) =
        (gpu.device.physical_device(), image.memory_requirements().memory_type_bits);
    if physical.find_memory_type(types, MemoryPropertyFlags::HOST_VISIBLE).is_none() {
        return driver_lacks("host-visible memory for images");
    }
    let mut memory = gpu.device.allocator().bind_image(&mut image, MemoryUsage::Upload).unwrap();
    refused(memory.map(), "hold an image");
    drop(image);
    assert_eq!(memory.size(), memory.map().unwrap().len() as u64);
}
