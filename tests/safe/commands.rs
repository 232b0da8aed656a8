//! Recording and submitting buffer commands.

use crate::prelude::*;

fn copy(src_offset: u64, dst_offset: u64, size: u64) -> BufferCopy {
    BufferCopy { src_offset, dst_offset, size }
}

#[test]
fn fills_updates_and_copies_arrive() {
    for gpu in Gpu::each() {
        let [a, b] = [(); 2].map(|()| gpu.buffer(16, MemoryUsage::DeviceOnly));
        gpu.run(|rec| {
            rec.fill_buffer(&a, 0, 8, 1);
            rec.update_buffer(&a, 8, &[2u32, 3]);
            rec.buffer_barrier(
                BufferBarrier::new(&a)
                    .src(PipelineStage2::ALL_TRANSFER, AccessFlags2::TRANSFER_WRITE)
                    .dst(PipelineStage2::COPY, AccessFlags2::TRANSFER_READ),
            );
            rec.copy_buffer(&a, &b, &[copy(8, 0, 8), copy(0, 8, 8)]);
            rec.copy_buffer(&a, &b, &[]);
        });
        assert_computed_eq!(gpu.read::<u32>(&b), [2, 3, 1, 1]);
    }
}

#[test]
fn bad_arguments_never_reach_the_driver() {
    let gpu = Gpu::new();
    let [a, b] = [(); 2].map(|()| gpu.buffer(64, MemoryUsage::DeviceOnly));
    let info = BufferCreateInfo { size: 64, usage: BufferUsage::UNIFORM_BUFFER };
    let uniform = gpu.device.allocator().create_buffer(info, MemoryUsage::DeviceOnly).unwrap();
    let unbound =
        Buffer::new(&gpu.device, BufferCreateInfo { size: 64, usage: TRANSFERS }).unwrap();

    gpu.refuses("multiple of 4", |rec| rec.fill_buffer(&a, 2, 4, 0));
    gpu.refuses("multiple of 4", |rec| rec.fill_buffer(&a, 0, 6, 0));
    gpu.refuses("within 64", |rec| rec.fill_buffer(&a, 60, 8, 0));
    gpu.refuses("within 64", |rec| rec.fill_buffer(&a, u64::MAX - 3, 8, 0));
    gpu.refuses("size of 0", |rec| rec.fill_buffer(&a, 0, 0, 0));
    gpu.refuses("TRANSFER_DST", |rec| rec.fill_buffer(&uniform, 0, 4, 0));
    gpu.refuses("bind it first", |rec| rec.fill_buffer(&unbound, 0, 4, 0));
    gpu.refuses("65536", |rec| rec.update_buffer(&a, 0, &[0u8; 65540]));
    gpu.refuses("within 64", |rec| rec.update_buffer(&a, 4, &[0u8; 64]));
    gpu.refuses("TRANSFER_SRC", |rec| rec.copy_buffer(&uniform, &a, &[copy(0, 0, 4)]));
    gpu.refuses("the source", |rec| rec.copy_buffer(&a, &b, &[copy(1, 0, 64)]));
    gpu.refuses("the destination", |rec| rec.copy_buffer(&a, &b, &[copy(0, 1, 64)]));
    gpu.refuses("read and written", |rec| rec.copy_buffer(&a, &a, &[copy(0, 4, 8)]));
    gpu.refuses("two regions", |rec| rec.copy_buffer(&a, &b, &[copy(0, 4, 8), copy(0, 0, 5)]));
    gpu.refuses("0..64", |rec| rec.buffer_barrier(BufferBarrier::new(&a).bytes(..65)));
    let none = AccessFlags::empty();
    let from = |stages, access| MemoryBarrier::new().src(stages, access);
    gpu.refuses("GEOMETRY_SHADER", |rec| rec.barrier(from(PipelineStage::GEOMETRY_SHADER, none)));
    gpu.refuses("HOST_WRITE", |rec| {
        rec.barrier(from(PipelineStage::TRANSFER, AccessFlags::HOST_WRITE))
    });

    let create = |size, usage| Buffer::new(&gpu.device, BufferCreateInfo { size, usage });
    refused(create(0, TRANSFERS), "size is 0");
    refused(create(u64::MAX, TRANSFERS), "no buffer of this device");
    refused(create(4, BufferUsage::empty()), "usage is empty");
    refused(create(4, BufferUsage::CONDITIONAL_RENDERING_EXT), "VK_EXT_conditional_rendering");
}

#[test]
fn the_first_error_is_kept_and_later_commands_do_nothing() {
    let gpu = Gpu::simulated(Profile::native());
    let buffer = gpu.buffer(64, MemoryUsage::DeviceOnly);
    let mut commands = gpu.record(|_| {});
    let mut rec = commands.begin().unwrap();
    rec.fill_buffer(&buffer, 1, 4, 0);
    rec.fill_buffer(&buffer, 0, 4, 0);
    rec.update_buffer(&buffer, 64, &[0u32]);
    let error = refused(rec.end(), "fill_buffer: offset is 1");
    assert_eq!(error.vuid(), Some("VUID-vkCmdFillBuffer-dstOffset-00025"));
    assert_eq!(gpu.sim().calls("vkCmdFillBuffer"), 0);
    refused(gpu.queue.submit(&[&commands], None), "failed, or was not ended");

    commands.begin().unwrap().end().unwrap();
    gpu.queue.submit(&[&commands], None).unwrap();
}

#[test]
fn a_command_buffer_is_submitted_only_in_the_right_state() {
    let gpu = Gpu::simulated(Profile::discrete());
    let submit = |commands: &CommandBuffer| gpu.queue.submit(&[commands], None);
    let mut commands = CommandPool::new(&gpu.device, 0).unwrap().allocate_primary().unwrap();
    refused(submit(&commands), "nothing was recorded");
    _ = commands.begin().unwrap();
    refused(submit(&commands), "was not ended");

    commands.begin_with(CommandBufferUsage::ONE_TIME_SUBMIT).unwrap().end().unwrap();
    submit(&commands).unwrap();
    gpu.queue.wait_idle().unwrap();
    refused(submit(&commands), "one submission");

    gpu.sim().hold();
    commands.begin().unwrap().end().unwrap();
    refused(gpu.queue.submit(&[&commands, &commands], None), "in flight");
    submit(&commands).unwrap();
    assert!(matches!(refused(submit(&commands), "in flight"), Error::InUse(_)));

    let in_flight = commands.raw();
    commands.begin_with(CommandBufferUsage::SIMULTANEOUS_USE).unwrap().end().unwrap();
    assert_ne!(commands.raw(), in_flight);
    gpu.queue.submit(&[&commands, &commands], None).unwrap();
    gpu.sim().release();

    let transfers = gpu.device.queue_for(QueueFlags::TRANSFER).unwrap();
    refused(transfers.submit(&[&commands], None), "is for family 0");
}

#[test]
fn a_queue_takes_only_what_its_family_can_do() {
    let gpu = Gpu::simulated(Profile::vulkan_1_0());
    let transfers = gpu.device.queue_for(QueueFlags::TRANSFER).unwrap();
    let buffer = gpu.buffer(64, MemoryUsage::DeviceOnly);
    refused(record_for(&transfers, |rec| rec.fill_buffer(&buffer, 0, 4, 0)), "needs a queue for");
    let barrier = MemoryBarrier::new().dst(PipelineStage::COMPUTE_SHADER, AccessFlags::SHADER_READ);
    refused(record_for(&transfers, |rec| rec.barrier(barrier)), "COMPUTE_SHADER");
}

#[test]
fn objects_of_another_device_are_refused() {
    let (gpu, other) = (Gpu::new(), Gpu::new());
    let foreign = other.buffer(64, MemoryUsage::DeviceOnly);
    let words = "another device";
    gpu.refuses(words, |rec| rec.fill_buffer(&foreign, 0, 4, 0));
    gpu.refuses(words, |rec| rec.keep_buffer(&foreign));
    refused(gpu.queue.submit(&[&other.record(|_| {})], None), words);
    refused(gpu.queue.submit(&[], Some(&Fence::new(&other.device).unwrap())), words);
    let semaphore = Semaphore::binary(&other.device).unwrap();
    refused(gpu.queue.submit_with(SubmitInfo::new(&[]).signal(&semaphore)), words);
    refused(
        gpu.queue.submit_with(SubmitInfo::new(&[]).after(&other.queue.last_submission())),
        words,
    );
    refused(gpu.queue.read_buffer::<u8>(&foreign, ..), words);
    refused(
        Uploader::new(&gpu.queue, FlushingPolicy::new()).write_buffer(&foreign, 0, &[1u8]),
        words,
    );
    let mut buffer =
        Buffer::new(&gpu.device, BufferCreateInfo { size: 4, usage: TRANSFERS }).unwrap();
    let memory = DeviceMemory::allocate(&other.device, 4096, 0).unwrap();
    refused(buffer.bind_memory(&memory, 0), words);
    refused(other.device.allocator().bind_buffer(&mut buffer, MemoryUsage::DeviceOnly), words);
}

#[test]
fn command_memory_is_recycled() {
    let gpu = Gpu::simulated(Profile::native());
    for _ in 0..20 {
        gpu.queue.run(|_| Ok(())).unwrap();
    }
    assert_eq!(gpu.sim().calls("vkCreateCommandPool"), 1);
}

#[test]
fn threads_share_a_pool_and_a_queue_while_another_waits_for_idle() {
    for gpu in Gpu::each() {
        let pool = CommandPool::new(&gpu.device, gpu.queue.family()).unwrap();
        let work = |seed: u32| {
            let (queue, buffer) = (gpu.queue.clone(), gpu.buffer(4, MemoryUsage::Readback));
            for value in seed..seed + 50 {
                let mut commands = pool.allocate_primary().unwrap();
                let mut rec = commands.begin().unwrap();
                rec.barrier(MemoryBarrier::new());
                rec.fill_buffer(&buffer, 0, 4, value);
                rec.barrier(MemoryBarrier::to_host());
                rec.end().unwrap();
                queue.submit_with(SubmitInfo::new(&[&commands])).unwrap().wait().unwrap();
                assert_computed_eq!(buffer.read::<u32>(..).unwrap(), [value]);
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(|| work(0));
            scope.spawn(|| work(1000));
            (0..50).for_each(|_| gpu.device.wait_idle().unwrap());
        });
    }
}
