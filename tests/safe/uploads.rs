//! Uploads and readback.

use crate::prelude::*;

const SAMPLED: ImageLayout = ImageLayout::SHADER_READ_ONLY_OPTIMAL;

fn small_uploader(queue: &Queue) -> Uploader {
    Uploader::new(queue, FlushingPolicy::new().max_bytes(64 * KIB))
}

fn staging_bytes(gpu: &Gpu) -> u64 {
    let report = gpu.device.allocator().report();
    report.blocks.iter().filter(|block| block.memory_type != 0).map(BlockReport::used_bytes).sum()
}

#[test]
fn one_line_uploads_come_back() {
    for gpu in Gpu::each() {
        for len in [1, 3, 4099] {
            let data = noise(1, len);
            assert_computed_eq!(
                gpu.read::<u8>(&gpu.queue.upload_buffer(&data, TRANSFERS).unwrap()),
                data
            );
        }
        let pixels = noise(2, 5 * 3 * 4);
        let image = gpu.queue.upload_image_rgba([5, 3], &pixels).unwrap();
        assert_computed_eq!(
            gpu.queue.read_image::<u8>(&image, ImageRegion::mip(0)).unwrap(),
            pixels
        );
        assert_eq!(image.layout(0, 0), Some(SAMPLED));

        refused(gpu.queue.upload_buffer::<u8>(&[], TRANSFERS), "empty");
        refused(gpu.queue.upload_image_rgba([5, 4], &pixels), "60 bytes, but the region has 80");
    }
}

#[test]
fn overlapping_writes_take_effect_in_order() {
    for gpu in Gpu::each() {
        let mut model = vec![0; 200_000];
        let buffer = gpu.queue.upload_buffer(&model, TRANSFERS).unwrap();
        let mut uploader = small_uploader(&gpu.queue);
        for (turn, dice) in noise(3, 4 * 300).chunks(4).enumerate() {
            let offset = usize::from(dice[0]) * 700 + usize::from(dice[1]);
            let data = noise(turn as u64, usize::from(dice[2]) * usize::from(dice[3] % 40));
            uploader.write_buffer(&buffer, offset as u64, &data).unwrap();
            model[offset..][..data.len()].copy_from_slice(&data);
        }
        refused(uploader.write_buffer(&buffer, 199_999, &[0u16]), "within 200000");
        drop(uploader);
        assert_computed!(gpu.read::<u8>(&buffer) == model);
    }
}

#[test]
fn staging_stays_bounded_and_nothing_is_reused_early() {
    for profile in [Profile::discrete(), Profile::vulkan_1_0()] {
        let gpu = Gpu::simulated(profile);
        let transfers = gpu.device.queue_for(QueueFlags::TRANSFER).unwrap();
        assert_ne!(transfers.family(), gpu.queue.family());
        let (data, buffer) = (noise(4, MIB as usize), gpu.buffer(MIB, MemoryUsage::DeviceOnly));
        gpu.sim().hold();
        let uploaded = std::thread::scope(|scope| {
            let writer = scope.spawn(|| {
                let mut uploader = small_uploader(&transfers);
                uploader.write_buffer(&buffer, 0, &data).unwrap();
                uploader.flush().unwrap()
            });
            for _ in 0..10 {
                // It waits for the older of two batches.
                while gpu.sim().held() < 2 {
                    std::thread::yield_now();
                }
                gpu.sim().wait_until_blocked(1);
                assert_eq!(gpu.sim().held(), 2);
                assert!((1..=128 * KIB).contains(&staging_bytes(&gpu)));
                gpu.sim().release_one();
            }
            gpu.sim().release();
            writer.join().unwrap()
        });
        gpu.queue.submit_with(SubmitInfo::new(&[]).after(&uploaded)).unwrap();
        assert_computed!(gpu.read::<u8>(&buffer) == data);
        assert_eq!(staging_bytes(&gpu), 0);
    }
}

#[test]
fn small_writes_are_batched_and_never_wait() {
    let gpu = Gpu::simulated(Profile::discrete());
    let buffer = gpu.buffer(256 * 1000, MemoryUsage::DeviceOnly);
    let data = noise(5, buffer.size() as usize);
    gpu.sim().hold();
    let mut uploader = Uploader::new(&gpu.queue, FlushingPolicy::new());
    for (index, piece) in data.chunks(256).enumerate() {
        uploader.write_buffer(&buffer, index as u64 * 256, piece).unwrap();
    }
    drop(uploader);
    assert_eq!((gpu.sim().held(), gpu.sim().calls("vkCmdCopyBuffer")), (1, 1));
    gpu.sim().release();
    assert_computed!(gpu.read::<u8>(&buffer) == data);
}

#[test]
fn images_larger_than_the_staging_memory_arrive_on_any_queue() {
    let usage = ImageUsage::SAMPLED | ImageUsage::TRANSFER_SRC | ImageUsage::TRANSFER_DST;
    let format = Format::R8G8B8A8_UNORM;
    for steps in [[1; 3], [16, 16, 8], [0; 3]] {
        let gpu = Gpu::simulated(Profile::discrete().with_transfer_granularity(steps));
        let transfers = gpu.device.queue_for(QueueFlags::TRANSFER).unwrap();
        for info in [
            ImageCreateInfo::new_2d(format, [301, 203], usage),
            ImageCreateInfo::new_2d(format, [70, 90], usage).array_layers(7),
            ImageCreateInfo::new_3d(format, [50, 40, 30], usage),
        ] {
            let image = gpu.image(info);
            let texels = image.extent().iter().product::<u32>() * image.array_layers();
            let data = noise(6, 4 * texels as usize);
            let mut uploader = small_uploader(&transfers);
            uploader.write_image(&image, ImageRegion::mip(0), &data, SAMPLED).unwrap();
            uploader.flush().unwrap();
            assert_computed!(
                gpu.queue.read_image::<u8>(&image, ImageRegion::mip(0)).unwrap() == data
            );
        }
    }
}

#[test]
fn a_write_to_a_region_keeps_the_rest() {
    let gpu = Gpu::new();
    let image = gpu.queue.upload_image_rgba([3, 2], &[1; 24]).unwrap();
    let mut uploader = small_uploader(&gpu.queue);
    let texel = |x| ImageRegion::mip(0).offset([x, 1, 0]).extent([1, 1, 1]);
    for (x, value) in [(1, 7u32), (2, 8), (1, 9)] {
        uploader.write_image(&image, texel(x), &[value], SAMPLED).unwrap();
    }
    refused(uploader.write_image(&image, texel(3), &[0u32], SAMPLED), "offset [3, 1, 0]");
    uploader.finish().unwrap();
    let one = 0x0101_0101;
    let texels = gpu.queue.read_image::<u32>(&image, ImageRegion::mip(0)).unwrap();
    assert_computed_eq!(texels, [one, one, one, one, 9, 8]);
}

#[test]
fn a_readback_is_polled_and_outlives_its_source() {
    let gpu = Gpu::simulated(Profile::discrete());
    let buffer = gpu.queue.upload_buffer(&[1u32, 2, 3], TRANSFERS).unwrap();
    refused(gpu.queue.start_read_buffer::<u64>(&buffer, ..), "whole number");
    gpu.sim().hold();
    let readback = gpu.queue.start_read_buffer::<u32>(&buffer, 4..).unwrap();
    drop(buffer);
    assert_eq!(readback.poll().unwrap(), None);
    gpu.sim().release();
    assert_computed_eq!(readback.poll().unwrap().expect("it has finished"), [2, 3]);
}

#[test]
fn a_pending_drop_queue_keeps_values_until_their_fence() {
    let gpu = Gpu::simulated(Profile::discrete());
    let value: std::sync::Arc<[u8]> = [0; 8].into();
    let holders = || std::sync::Arc::strong_count(&value) - 1;
    let signal = || {
        let fence = Fence::new(&gpu.device)?;
        gpu.queue.submit(&[], Some(&fence)).map(|()| fence)
    };
    let mut pending = PendingDropQueue::new(FlushingPolicy::new().max_bytes(16));
    gpu.sim().hold();
    pending.push(value.clone());
    assert!(!pending.should_flush());
    pending.push(value.clone());
    assert!(pending.should_flush());
    pending.flush(signal).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| pending.flush(signal).unwrap());
        gpu.sim().wait_until_blocked(1);
        assert_eq!(holders(), 2);
        gpu.sim().release();
    });
    assert_eq!(holders(), 0);
}
