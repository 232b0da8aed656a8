//! Anything can be dropped at any time.

use std::any::Any;

use crate::prelude::*;

#[test]
fn what_is_in_flight_outlives_its_handles() {
    for profile in [Profile::discrete(), Profile::vulkan_1_0()] {
        let gpu = Gpu::simulated(profile);
        gpu.sim().hold();
        let buffer = gpu.buffer(64, MemoryUsage::DeviceOnly);
        let commands = gpu.record(|rec| rec.fill_buffer(&buffer, 0, 64, 1));
        let (fence, semaphore) =
            (Fence::new(&gpu.device).unwrap(), Semaphore::binary(&gpu.device).unwrap());
        gpu.queue
            .submit_with(SubmitInfo::new(&[&commands]).signal(&semaphore).fence(&fence))
            .unwrap();
        let before = gpu.sim().live_objects();
        drop((buffer, commands, fence, semaphore));
        gpu.device.poll().unwrap();
        assert_eq!(gpu.sim().live_objects(), before);

        gpu.sim().release();
        gpu.device.poll().unwrap();
        let after = gpu.sim().live_objects();
        assert!(
            ["VkBuffer", "VkFence", "VkCommandPool"].iter().all(|one| !after.contains_key(one))
        );
    }
}

fn live_buffers(gpu: &Gpu) -> usize {
    gpu.device.poll().unwrap();
    gpu.sim().live_objects().get("VkBuffer").copied().unwrap_or(0)
}

#[test]
fn a_dropped_buffer_lives_until_the_last_command_buffer_that_has_it_is_gone() {
    let gpu = Gpu::simulated(Profile::discrete());
    // More of both than fit the first word of a set of bits.
    let buffers: Vec<Buffer> = (0..70).map(|_| gpu.buffer(4, MemoryUsage::DeviceOnly)).collect();
    let fill = |count: usize| {
        gpu.record(|rec| buffers[..count].iter().for_each(|one| rec.fill_buffer(one, 0, 4, 1)))
    };
    let mut all: Vec<CommandBuffer> = (1..=70).map(fill).collect();
    std::thread::spawn(|| drop(buffers)).join().unwrap();
    while let Some(mut last) = all.pop() {
        assert_eq!(live_buffers(&gpu), all.len() + 1);
        gpu.queue.submit_with(SubmitInfo::new(&[&last])).unwrap().wait().unwrap();
        if all.len().is_multiple_of(2) {
            gpu.device.poll().unwrap();
            last.begin().unwrap().end().unwrap();
            assert_eq!(live_buffers(&gpu), all.len());
        }
    }
    assert_eq!(live_buffers(&gpu), 0);
}

#[test]
fn another_thread_drops_buffers_while_the_recording_goes_on() {
    let gpu = Gpu::simulated(Profile::discrete());
    let (sender, receiver) = std::sync::mpsc::channel::<Buffer>();
    let dropper = std::thread::spawn(|| receiver.into_iter().count());
    let commands = gpu.record(|rec| {
        for _ in 0..600 {
            let buffer = gpu.buffer(4, MemoryUsage::DeviceOnly);
            rec.fill_buffer(&buffer, 0, 4, 1);
            sender.send(buffer).unwrap();
        }
    });
    drop(sender);
    assert_eq!((dropper.join().unwrap(), live_buffers(&gpu)), (600, 600));
    drop(commands);
    assert_eq!(live_buffers(&gpu), 0);
}

#[test]
fn a_mapping_that_outlives_its_buffer_does_not_bar_the_next_with_its_index() {
    let gpu = Gpu::simulated(Profile::discrete());
    let (physical, info) =
        (gpu.device.physical_device(), BufferCreateInfo { size: 64, usage: TRANSFERS });
    let new = || Buffer::new_bound(&gpu.device, physical, info, MemoryPropertyFlags::HOST_VISIBLE);
    let (first, mut memory) = new().unwrap();
    let (index, _mapping) = (first.id().index(), memory.map().unwrap());
    drop(first);
    let (second, _) = new().unwrap();
    assert_eq!(second.id().index(), index);
    gpu.run(|rec| rec.fill_buffer(&second, 0, 64, 1));
}

#[test]
fn five_objects_go_in_every_order() {
    let machine = Machine::simulated(Profile::discrete());
    for order in 0..120 {
        // The layer checks one order in ten: it takes most of the time to create a device.
        let validation = has_validation() && order % 10 == 0;
        let instance = Instance::new(InstanceCreateInfo { validation, ..machine.info() }).unwrap();
        let device = instance.select_device(&DeviceNeeds::new()).unwrap();
        let (queue, info) = (device.queue(), BufferCreateInfo { size: 64, usage: TRANSFERS });
        let flags = MemoryPropertyFlags::empty();
        let (buffer, memory) =
            Buffer::new_bound(&device, device.physical_device(), info, flags).unwrap();
        let commands = record_for(&queue, |rec| rec.fill_buffer(&buffer, 0, 64, 1)).unwrap();
        queue.submit(&[&commands], None).unwrap();
        let mut objects: Vec<Box<dyn Any>> = vec![
            Box::new((instance, device)),
            Box::new(queue),
            Box::new(buffer),
            Box::new(memory),
            Box::new(commands),
        ];
        let mut digits = order;
        for left in (1..=5).rev() {
            objects.remove(digits % left);
            digits /= left;
        }
        assert!(machine.sim().live_objects().is_empty(), "order {order}");
    }
}

#[test]
fn an_index_is_reused_under_a_new_epoch() {
    let gpu = Gpu::new();
    let new = || Buffer::new(&gpu.device, BufferCreateInfo { size: 4, usage: TRANSFERS }).unwrap();
    let (first, second) = ({ new().id() }, new().id());
    assert_ne!(first, second);
    let third = new().id();
    assert!([first, second].iter().any(|old| old.index() == third.index() && *old != third));
}

#[test]
fn objects_can_be_shared_between_threads() {
    fn is_shareable<T: Send + Sync>() -> usize {
        size_of::<T>()
    }
    is_shareable::<(Instance, PhysicalDevice, Device, Queue, Allocator, MemoryPool)>();
    is_shareable::<(Buffer, DeviceMemory, Mapping<'_>, Image, ImageView, Sampler)>();
    is_shareable::<(CommandPool, CommandBuffer, Fence, Semaphore, Submission, Uploader)>();
    assert!(is_shareable::<Error>() <= 24, "an error is cheap to return");
}
