//! Defragmentation.

use crate::prelude::*;

/// Every second of `count` buffers, each filled with its position in the result.
fn scattered(gpu: &Gpu, count: u64, size: impl Fn(u64) -> u64, memory: MemoryUsage) -> Vec<Buffer> {
    let all: Vec<_> = (0..count).map(|index| gpu.buffer(size(index), memory)).collect();
    let kept: Vec<_> = all.into_iter().step_by(2).collect();
    gpu.run(|rec| {
        (0..).zip(&kept).for_each(|(value, one)| rec.fill_buffer(one, 0, WHOLE_SIZE, value));
        rec.barrier(MemoryBarrier::to_host());
    });
    kept
}

fn assert_intact(gpu: &Gpu, buffers: &[Buffer]) {
    let all = gpu.buffer(buffers.iter().map(Buffer::size).sum(), MemoryUsage::Readback);
    let mut expected: Vec<u32> = Vec::new();
    gpu.run(|rec| {
        rec.barrier(MemoryBarrier::new());
        for (value, buffer) in (0..).zip(buffers) {
            let (dst_offset, size) = (4 * expected.len() as u64, buffer.size());
            rec.copy_buffer(buffer, &all, &[BufferCopy { src_offset: 0, dst_offset, size }]);
            expected.resize(expected.len() + size as usize / 4, value);
        }
        rec.barrier(MemoryBarrier::to_host());
    });
    assert_computed!(all.map().unwrap().as_slice_of::<u32>().unwrap() == expected);
}

#[test]
fn half_of_ten_thousand_buffers_end_up_tight() {
    let gpu = Gpu::simulated(Profile::discrete());
    let size = |index: u64| 256 * (1 + index * 7919 % 64);
    let mut buffers = scattered(&gpu, 10_000, size, MemoryUsage::DeviceOnly);
    let allocator = gpu.device.allocator();
    let before = allocator.statistics();
    let mut defragmentation = allocator.defragment(&gpu.queue);
    // The last copies outlive the defragmentation.
    gpu.sim().hold();
    while !defragmentation.is_finished() {
        assert!(defragmentation.step(&mut buffers, 4 * MIB).unwrap().bytes_moved <= 4 * MIB);
    }
    drop(defragmentation);
    gpu.sim().release();
    gpu.device.wait_idle().unwrap();

    let blocks: Vec<u64> = gpu.sim().memory_allocations().iter().map(|block| block.1).collect();
    let (held, largest) = (blocks.iter().sum::<u64>(), *blocks.iter().max().unwrap());
    let alive: u64 = buffers.iter().map(Buffer::size).sum();
    assert!(held <= alive * 115 / 100 + largest, "{blocks:?} for {alive}");
    let is_empty = |block: &BlockReport| block.allocations.is_empty();
    assert!(!allocator.report().blocks.iter().any(is_empty), "an emptied block was kept");
    assert!(held < before.held_bytes * 7 / 10, "{held} of {before:?}");
    assert_intact(&gpu, &buffers);
}

#[test]
fn images_keep_their_texels_layouts_and_names() {
    for gpu in Gpu::each() {
        let usage = ImageUsage::SAMPLED | ImageUsage::TRANSFER_SRC;
        let info = ImageCreateInfo::new_2d(Format::R8G8B8A8_UNORM, [256, 256], usage).mip_levels(2);
        let layout = ImageLayout::SHADER_READ_ONLY_OPTIMAL;
        let upload = |seed| gpu.queue.upload_image(info, &noise(seed, 1 << 18), layout).unwrap();
        let all: Vec<_> = (0..36).map(upload).collect();
        let mut images: Vec<_> = all.into_iter().step_by(6).collect();
        images.iter().for_each(|image| image.set_name("texture"));
        let read = |image, mip| gpu.queue.read_image::<u8>(image, ImageRegion::mip(mip)).unwrap();
        let before: Vec<_> = images.iter().map(|image| [read(image, 0), read(image, 1)]).collect();

        let step =
            gpu.device.allocator().defragment(&gpu.queue).step(&mut images, u64::MAX).unwrap();
        assert!(!step.moved.is_empty());
        for (image, before) in images.iter().zip(before) {
            let read = |mip| gpu.queue.read_image::<u8>(image, ImageRegion::mip(mip)).unwrap();
            assert_computed!([read(0), read(1)] == before);
            assert_eq!(image.layout(1, 0), Some(layout));
            assert!(format!("{image:?}").contains("texture"));
        }
    }
}

#[test]
fn a_recording_from_before_cannot_be_submitted() {
    let gpu = Gpu::new();
    let mut buffers = scattered(&gpu, 48, |_| MIB / 2, MemoryUsage::DeviceOnly);
    let stale: Vec<_> = buffers.iter().map(|one| gpu.record(|rec| rec.keep_buffer(one))).collect();
    let step = gpu.device.allocator().defragment(&gpu.queue).step(&mut buffers, u64::MAX).unwrap();
    assert!(!step.moved.is_empty());
    for (position, commands) in stale.iter().enumerate() {
        let outcome = gpu.queue.submit(&[commands], None);
        match step.moved.contains(&position) {
            true => drop(refused(outcome, "before defragmentation")),
            false => outcome.unwrap(),
        }
    }
}

#[test]
fn what_is_mapped_or_in_flight_stays_put() {
    let gpu = Gpu::simulated(Profile::discrete());
    let mut buffers = scattered(&gpu, 96, |_| MIB / 4, MemoryUsage::Upload);
    buffers.iter().step_by(8).for_each(|buffer| std::mem::forget(buffer.map().unwrap()));
    let mut defragmentation = gpu.device.allocator().defragment(&gpu.queue);
    let first = defragmentation.step(&mut buffers, 0).unwrap();
    assert!(first.moved.iter().all(|position| position % 8 != 0));

    gpu.sim().hold();
    let free = buffers.iter().enumerate().filter(|(position, _)| position % 8 != 0);
    let busy = gpu.record(|rec| free.for_each(|(_, buffer)| rec.keep_buffer(buffer)));
    gpu.queue.submit(&[&busy], None).unwrap();
    assert_eq!(defragmentation.step(&mut buffers, u64::MAX).unwrap().moved, [0usize; 0]);
    assert!(defragmentation.is_finished());
    gpu.sim().release();
}

#[test]
fn allocating_freeing_and_abandoning_in_the_middle_lose_nothing() {
    let gpu = Gpu::simulated(Profile::discrete());
    let mut buffers = scattered(&gpu, 400, |_| 64 * KIB, MemoryUsage::DeviceOnly);
    let mut defragmentation = gpu.device.allocator().defragment(&gpu.queue);
    let mut others = Vec::new();
    for _ in 0..5 {
        assert!(!defragmentation.step(&mut buffers, 256 * KIB).unwrap().moved.is_empty());
        buffers.truncate(buffers.len() - 3);
        others.push(gpu.queue.upload_buffer(&[u32::MAX; 20_000], TRANSFERS).unwrap());
    }
    assert!(!defragmentation.is_finished());
    drop(defragmentation);
    assert_intact(&gpu, &buffers);
    assert_eq!(gpu.device.allocator().statistics().allocations, buffers.len() + others.len());
}
