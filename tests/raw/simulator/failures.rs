//! Injected failures, and the loss of the device.

use vulkane::raw::*;

use crate::gpu::{Gpu, Work, ok};
use crate::rig::assert_computed_eq;
use crate::sim::{Profile, Sim};

#[test]
fn the_nth_call_fails_once_and_creates_nothing() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    sim.fail_nth_call(2, VK_ERROR_OUT_OF_HOST_MEMORY);
    gpu.fence();
    assert!(!sim.failure_was_injected());
    assert_eq!(gpu.allocate(0, 64), Err(VK_ERROR_OUT_OF_HOST_MEMORY));
    assert_eq!(sim.failed_command(), Some("vkAllocateMemory"));
    assert_eq!(sim.memory_allocations(), []);
    gpu.allocate(0, 64).unwrap();
}

#[test]
fn only_commands_that_may_return_the_error_are_counted() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    sim.fail_nth_call(1, VK_ERROR_MEMORY_MAP_FAILED);
    let (_, memory) = gpu.bound_buffer(1);
    assert_eq!(gpu.map(memory), Err(VK_ERROR_MEMORY_MAP_FAILED));
    gpu.map(memory).unwrap();
}

#[test]
fn a_named_command_fails_with_any_result_until_that_is_cancelled() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    sim.fail_next("vkCreateFence", VkResult(-777));
    gpu.buffer(64);
    assert_eq!(gpu.try_fence(), Err(VkResult(-777)));

    sim.fail_next("vkCreateFence", VkResult(-777));
    sim.cancel_failure();
    gpu.fence();
    assert!(!sim.failure_was_injected());
}

#[test]
fn a_failed_submission_leaves_its_fence_and_commands_for_a_retry() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    let (buffer, memory) = gpu.bound_buffer(1);
    let fill = gpu.record_fill(0, buffer, 3);
    let work = Work { buffers: &[fill.buffer], fence: gpu.fence(), ..Work::default() };
    sim.fail_next("vkQueueSubmit", VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_eq!(gpu.submit(gpu.queue(0, 0), work), VK_ERROR_OUT_OF_DEVICE_MEMORY);
    ok(gpu.wait_idle());
    assert_eq!(gpu.wait(work.fence, 0), VK_TIMEOUT);

    ok(gpu.submit(gpu.queue(0, 0), work));
    ok(gpu.wait(work.fence, u64::MAX));
    assert_computed_eq!(gpu.first_word(memory), 3);
}

#[test]
fn a_command_buffer_that_failed_to_end_can_begin_again() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    let (cmd, info) = (gpu.record(0, |_| ()).buffer, VkCommandBufferBeginInfo::default());
    sim.fail_next("vkEndCommandBuffer", VK_ERROR_OUT_OF_HOST_MEMORY);
    // SAFETY: the pool allows a reset, and the buffer was never submitted.
    unsafe {
        ok(gpu.vk.vkBeginCommandBuffer(cmd, &info));
        assert_eq!(gpu.vk.vkEndCommandBuffer(cmd), VK_ERROR_OUT_OF_HOST_MEMORY);
        ok(gpu.vk.vkBeginCommandBuffer(cmd, &info));
    }
}

#[test]
fn losing_the_device_wakes_waiters_and_abandons_held_work() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    let (buffer, memory) = gpu.bound_buffer(1);
    gpu.start(0, gpu.record_fill(0, buffer, 1));
    sim.hold();
    let fence = gpu.start(0, gpu.record_fill(0, buffer, 2));
    std::thread::scope(|scope| {
        let waiter = scope.spawn(|| gpu.wait(fence, u64::MAX));
        sim.wait_until_blocked(1);
        sim.lose_device();
        assert_eq!(waiter.join().unwrap(), VK_ERROR_DEVICE_LOST);
    });
    sim.release();
    assert_eq!(sim.held(), 0);
    assert_computed_eq!(gpu.first_word(memory), 1);
    assert_eq!(gpu.submit(gpu.queue(0, 0), Work::default()), VK_ERROR_DEVICE_LOST);
    assert_eq!(gpu.wait_idle(), VK_ERROR_DEVICE_LOST);
    assert!(gpu.try_fence().is_ok(), "vkCreateFence never reports a lost device");
}

#[test]
fn an_injected_loss_lasts() {
    let sim = Sim::new(Profile::discrete());
    let gpu = Gpu::new(&sim);
    sim.fail_nth_call(1, VK_ERROR_DEVICE_LOST);
    assert_eq!(gpu.wait(gpu.fence(), 0), VK_ERROR_DEVICE_LOST);
    assert_eq!(gpu.wait_idle(), VK_ERROR_DEVICE_LOST);
}

#[test]
fn simulators_do_not_share_their_state() {
    let (lost, sound) = (Sim::new(Profile::discrete()), Sim::new(Profile::discrete()));
    let (on_lost, on_sound) = (Gpu::new(&lost), Gpu::new(&sound));
    lost.lose_device();
    on_sound.run(0, on_sound.record(0, |_| ()));
    assert_eq!(on_lost.wait_idle(), VK_ERROR_DEVICE_LOST);
    assert_eq!((lost.calls("vkQueueSubmit"), sound.calls("vkQueueSubmit")), (0, 1));
}
