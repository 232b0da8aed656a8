//! Queues, holding and releasing.

use vulkane::raw::*;

use super::expect_violation;
use crate::gpu::{Gpu, Work, ok};
use crate::rig::assert_computed_eq;
use crate::sim::{Profile, Sim};

#[test]
fn a_plain_run_is_silent_on_every_profile() {
    for (profile, version) in [
        (Profile::native(), VK_API_VERSION_1_3),
        (Profile::discrete(), VK_API_VERSION_1_3),
        (Profile::khr_timeline(), VK_API_VERSION_1_3),
        (Profile::vulkan_1_0(), VK_API_VERSION_1_0),
    ] {
        let sim = Sim::new(profile);
        let gpu = Gpu::with_version(&sim, version);
        let flags = gpu.memory_properties().memoryTypes.map(|known| known.propertyFlags);
        let coherent = flags.iter().position(|f| f.contains(VkMemoryPropertyFlags::HOST_COHERENT));
        let (buffer, memory) = gpu.bound_buffer(coherent.unwrap() as u32);
        gpu.run(0, gpu.record_fill(0, buffer, 7));
        assert_computed_eq!(gpu.first_word(memory), 7);
    }
}

#[test]
fn held_work_completes_one_submission_at_a_time() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    let (buffer, memory) = gpu.bound_buffer(1);
    gpu.run(0, gpu.record_fill(0, buffer, 1));
    let timeline = gpu.semaphore(VkSemaphoreType::TIMELINE);

    sim.hold();
    let fence = gpu.start(0, gpu.record_fill(0, buffer, 2));
    for value in [1, 2] {
        ok(gpu.submit(gpu.queue(0, 0), Work { signals: &[(timeline, value)], ..Work::default() }));
    }
    assert_eq!(gpu.wait(fence, 1_000_000), VK_TIMEOUT);
    assert_eq!((sim.held(), gpu.value(timeline)), (3, 0));
    assert_computed_eq!(gpu.first_word(memory), 1);

    sim.release_one();
    ok(gpu.wait(fence, 0));
    assert_eq!((sim.held(), gpu.value(timeline)), (2, 0));
    assert_computed_eq!(gpu.first_word(memory), 2);
    sim.release_one();
    assert_eq!((sim.held(), gpu.value(timeline)), (1, 1));
    sim.release();
    assert_eq!((sim.held(), gpu.value(timeline)), (0, 2));
}

#[test]
fn a_wait_blocks_until_another_thread_releases() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    sim.hold();
    let fence = gpu.start(0, gpu.record(0, |_| ()));
    std::thread::scope(|scope| {
        let waiters = [scope.spawn(|| gpu.wait(fence, u64::MAX)), scope.spawn(|| gpu.wait_idle())];
        sim.wait_until_blocked(2);
        assert!(!waiters.iter().any(|waiter| waiter.is_finished()));
        sim.release();
        waiters.into_iter().for_each(|waiter| ok(waiter.join().unwrap()));
    });
}

#[test]
fn a_wait_that_is_submitted_before_its_signal_runs_after_it() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    let ((source, _), (target, memory)) = (gpu.bound_buffer(0), gpu.bound_buffer(1));
    let filled = [(gpu.semaphore(VkSemaphoreType::TIMELINE), 1)];
    let copied = [(gpu.semaphore(VkSemaphoreType::BINARY), 0)];
    let (copy, fill) = (gpu.record_copy(0, source, target), gpu.record_fill(0, source, 9));
    let (idle, fence) = (Work::default(), gpu.fence());

    let copying = Work { waits: &filled, buffers: &[copy.buffer], signals: &copied, ..idle };
    ok(gpu.submit(gpu.queue(0, 0), copying));
    ok(gpu.submit(gpu.queue(2, 0), Work { waits: &copied, fence, ..idle }));
    assert_eq!((sim.held(), gpu.wait(fence, 0)), (2, VK_TIMEOUT));

    ok(gpu.submit(gpu.queue(0, 1), Work { buffers: &[fill.buffer], signals: &filled, ..idle }));
    ok(gpu.wait(fence, u64::MAX));
    assert_computed_eq!(gpu.first_word(memory), 9);
}

#[test]
fn a_signal_from_the_host_starts_a_submission_of_the_second_form() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    let (buffer, memory) = gpu.bound_buffer(1);
    let (timeline, fill) =
        (gpu.semaphore(VkSemaphoreType::TIMELINE), gpu.record_fill(1, buffer, 4));
    let at = |value| VkSemaphoreSubmitInfo {
        semaphore: timeline,
        value,
        stageMask: VkPipelineStageFlags2::ALL_COMMANDS,
        ..Default::default()
    };
    let commands = VkCommandBufferSubmitInfo { commandBuffer: fill.buffer, ..Default::default() };
    let info = VkSubmitInfo2 {
        waitSemaphoreInfoCount: 1,
        pWaitSemaphoreInfos: &at(5),
        commandBufferInfoCount: 1,
        pCommandBufferInfos: &commands,
        signalSemaphoreInfoCount: 1,
        pSignalSemaphoreInfos: &at(6),
        ..Default::default()
    };
    let signal = VkSemaphoreSignalInfo { semaphore: timeline, value: 5, ..Default::default() };
    let wait = VkSemaphoreWaitInfo {
        semaphoreCount: 1,
        pSemaphores: &timeline,
        pValues: &6,
        ..Default::default()
    };
    // SAFETY: the infos point at locals, and name live objects.
    unsafe {
        ok(gpu.vk.vkQueueSubmit2(gpu.queue(1, 0), 1, &info, VkFence::NULL));
        assert_eq!(gpu.vk.vkWaitSemaphores(gpu.device, &wait, 0), VK_TIMEOUT);
        ok(gpu.vk.vkSignalSemaphore(gpu.device, &signal));
        ok(gpu.vk.vkWaitSemaphores(gpu.device, &wait, u64::MAX));
    }
    assert_computed_eq!(gpu.first_word(memory), 4);
}

#[test]
fn threads_use_different_queues_at_once() {
    let sim = Sim::new(Profile::discrete());
    let gpu = &Gpu::new(&sim);
    std::thread::scope(|scope| {
        for family in 0..3 {
            scope.spawn(move || {
                let (buffer, memory) = gpu.bound_buffer(1);
                for word in 0..20 {
                    gpu.run(family, gpu.record_fill(family, buffer, word));
                    assert_computed_eq!(gpu.first_word(memory), word);
                }
            });
        }
    });
    assert_eq!(sim.calls("vkQueueSubmit"), 60);
}

#[test]
fn a_submission_during_a_wait_for_idle_is_a_violation() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    let queue = gpu.queue(0, 0);
    // SAFETY: the simulator locks the real queue.
    let queue_idle = || unsafe { gpu.vk.vkQueueWaitIdle(queue) };
    let waits: [(&(dyn Fn() -> VkResult + Sync), _); 2] =
        [(&queue_idle, queue), (&|| gpu.wait_idle(), gpu.queue(2, 0))];
    for (wait, intruder) in waits {
        sim.hold();
        ok(gpu.submit(queue, Work::default()));
        std::thread::scope(|scope| {
            scope.spawn(|| ok(wait()));
            sim.wait_until_blocked(1);
            ok(gpu.submit(intruder, Work::default()));
            sim.release();
        });
        expect_violation(&sim, "vkQueueSubmit: it overlaps another call");
    }
}

#[test]
fn ending_anything_that_held_work_uses_is_a_violation() {
    for command in [
        "vkDestroyBuffer",
        "vkFreeMemory",
        "vkDestroyImage",
        "vkDestroyFence",
        "vkResetFences",
        "vkDestroySemaphore",
        "vkDestroyCommandPool",
        "vkResetCommandPool",
        "vkFreeCommandBuffers",
        "vkResetCommandBuffer",
        "vkBeginCommandBuffer",
    ] {
        let sim = Sim::new(Profile::discrete());
        let gpu = Gpu::new(&sim);
        let (vk, device) = (&gpu.vk, gpu.device);
        let (buffer, memory) = gpu.bound_buffer(0);
        let image = gpu.image_in(gpu.allocate(0, 1 << 16).unwrap(), 0);
        let (semaphore, fence) = (gpu.semaphore(VkSemaphoreType::BINARY), gpu.fence());
        let recorded = gpu.record(0, |cmd| {
            // SAFETY: the buffer is a bound transfer destination.
            unsafe { vk.vkCmdFillBuffer(cmd, buffer, 0, 4, 0) };
            gpu.make_writable(cmd, image, [VK_QUEUE_FAMILY_IGNORED; 2]);
        });
        sim.hold();
        let work =
            Work { waits: &[], buffers: &[recorded.buffer], signals: &[(semaphore, 0)], fence };
        ok(gpu.submit(gpu.queue(0, 0), work));

        // SAFETY: the real device has not seen the submission, and never will.
        unsafe {
            match command {
                "vkDestroyBuffer" => gpu.destroy(buffer),
                "vkFreeMemory" => gpu.destroy(memory),
                "vkDestroyImage" => gpu.destroy(image),
                "vkDestroyFence" => gpu.destroy(fence),
                "vkResetFences" => ok(vk.vkResetFences(device, 1, &fence)),
                "vkDestroySemaphore" => gpu.destroy(semaphore),
                "vkDestroyCommandPool" => gpu.destroy(recorded.pool),
                "vkResetCommandPool" => {
                    ok(vk.vkResetCommandPool(device, recorded.pool, Default::default()))
                }
                "vkFreeCommandBuffers" => {
                    vk.vkFreeCommandBuffers(device, recorded.pool, 1, &recorded.buffer)
                }
                "vkResetCommandBuffer" => {
                    ok(vk.vkResetCommandBuffer(recorded.buffer, Default::default()))
                }
                _ => ok(vk.vkBeginCommandBuffer(recorded.buffer, &Default::default())),
            }
        }
        assert!(sim.violations().iter().all(|violation| violation.starts_with(command)));
        expect_violation(&sim, "is used by a submission that has not completed");
    }
}

#[test]
fn what_held_work_does_not_use_may_be_destroyed() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    let ((used, _), (unused, memory)) = (gpu.bound_buffer(0), gpu.bound_buffer(0));
    sim.hold();
    gpu.start(0, gpu.record_fill(0, used, 0));
    gpu.destroy(unused);
    gpu.destroy(memory);
    sim.release();
    gpu.destroy(used);
    assert_eq!(sim.violations(), [""; 0]);
}

#[test]
fn submitting_a_held_command_buffer_or_fence_again_is_a_violation() {
    for kind in ["VkCommandBuffer", "VkFence"] {
        let sim = Sim::new(Profile::discrete());
        let gpu = Gpu::new(&sim);
        let recorded = gpu.record(0, |_| ());
        sim.hold();
        let fence = gpu.start(0, recorded);
        let again = match kind {
            "VkFence" => Work { fence, ..Work::default() },
            _ => Work { buffers: &[recorded.buffer], ..Work::default() },
        };
        assert_eq!(gpu.submit(gpu.queue(0, 0), again), VK_ERROR_DEVICE_LOST);
        expect_violation(&sim, &format!("vkQueueSubmit: {kind}"));
    }
}
