//! Fences and semaphores.

use std::time::Duration;

use crate::prelude::*;

const ALL: PipelineStage = PipelineStage::ALL_COMMANDS;
const MOMENT: Duration = Duration::from_millis(1);

fn nothing<'a>() -> SubmitInfo<'a> {
    SubmitInfo::new(&[])
}

/// The variable that turns comparisons off must not be set where they could be made.
#[test]
fn the_rig_knows_whether_commands_execute() {
    let gpu = Gpu::new();
    let buffer = gpu.buffer(4, MemoryUsage::Readback);
    buffer.write(0, &[1u32]).unwrap();
    gpu.run(|rec| {
        rec.fill_buffer(&buffer, 0, 4, 2);
        rec.barrier(MemoryBarrier::to_host());
    });
    assert_eq!(buffer.read::<u32>(..).unwrap(), [if nothing_executes() { 1 } else { 2 }]);
}

#[test]
fn a_fence_follows_its_submission() {
    for profile in [Profile::discrete(), Profile::vulkan_1_0()] {
        let gpu = Gpu::simulated(profile);
        let fence = Fence::new(&gpu.device).unwrap();
        refused(fence.wait(), "nothing will signal it");
        gpu.sim().hold();
        gpu.queue.submit(&[], Some(&fence)).unwrap();
        assert!(!fence.is_signaled().unwrap());
        assert!(!fence.wait_timeout(MOMENT).unwrap());
        refused(fence.reset(), "has not finished");
        refused(gpu.queue.submit(&[], Some(&fence)), "reset it");
        gpu.sim().release();
        assert!(fence.wait_timeout(Duration::MAX).unwrap());
        refused(gpu.queue.submit(&[], Some(&fence)), "reset it");
        fence.reset().unwrap();
        assert!(!fence.is_signaled().unwrap());
        gpu.queue.submit(&[], Some(&fence)).unwrap();
        fence.wait().unwrap();
        assert!(Fence::new_signaled(&gpu.device).unwrap().is_signaled().unwrap());
    }
}

#[test]
fn a_wait_that_succeeds_is_believed_though_polling_stays_behind() {
    for profile in [Profile::discrete(), Profile::vulkan_1_0()] {
        let gpu = Gpu::simulated(Profile { polls_stay_behind: true, ..profile });
        let (sim, fence) = (gpu.sim(), Fence::new(&gpu.device).unwrap());
        let waits = || sim.calls("vkWaitSemaphores") + sim.calls("vkWaitForFences");
        for info in [nothing(), nothing().fence(&fence), nothing()] {
            let (submission, before) = (gpu.queue.submit_with(info).unwrap(), waits());
            assert!(!submission.is_finished().unwrap());
            // One poll and one wait must do. A third call fails, so that this test cannot spin.
            sim.fail_nth_call(3, raw::VK_ERROR_OUT_OF_HOST_MEMORY);
            assert!(submission.wait_timeout(Duration::MAX).unwrap());
            sim.cancel_failure();
            assert!(submission.is_finished().unwrap());
            assert_eq!(waits(), before + 1);
        }
        fence.reset().unwrap();
    }
}

#[test]
fn a_binary_semaphore_alternates_and_orders_two_queues() {
    for gpu in Gpu::each() {
        let other = gpu.device.queue_for(QueueFlags::COMPUTE).unwrap();
        let semaphore = Semaphore::binary(&gpu.device).unwrap();
        refused(gpu.queue.submit_with(nothing().wait(&semaphore, ALL)), "no signal was submitted");
        refused(semaphore.value(), "binary");

        let [a, b] = [(); 2].map(|()| gpu.buffer(4, MemoryUsage::DeviceOnly));
        let fill = record_for(&other, |rec| rec.fill_buffer(&a, 0, 4, 5)).unwrap();
        let region = BufferCopy { src_offset: 0, dst_offset: 0, size: 4 };
        let copy = gpu.record(|rec| rec.copy_buffer(&a, &b, &[region]));
        other.submit_with(SubmitInfo::new(&[&fill]).signal(&semaphore)).unwrap();
        refused(other.submit_with(nothing().signal(&semaphore)), "signalled again");
        refused(gpu.queue.submit_with(nothing().wait(&semaphore, PipelineStage::HOST)), "not HOST");
        gpu.queue.submit_with(SubmitInfo::new(&[&copy]).wait(&semaphore, ALL)).unwrap();
        assert_computed_eq!(gpu.read::<u32>(&b), [5]);
    }
}

#[test]
fn a_timeline_is_waited_for_before_its_signal() {
    let gpu = Gpu::new();
    let timeline = Semaphore::timeline(&gpu.device, 1).unwrap();
    let info = nothing().wait_value(&timeline, 2, ALL).signal_value(&timeline, 3);
    let submission = gpu.queue.submit_with(info).unwrap();
    assert!(!submission.wait_timeout(MOMENT).unwrap());
    assert!(!timeline.wait_timeout(3, MOMENT).unwrap());
    refused(timeline.signal(1), "has 1 already");
    refused(timeline.signal(3), "a signal of 3");
    timeline.signal(2).unwrap();
    timeline.wait(3).unwrap();
    assert_eq!(timeline.value().unwrap(), 3);
    refused(gpu.queue.submit_with(nothing().signal_value(&timeline, 3)), "the value 3");
    refused(gpu.queue.submit_with(nothing().signal(&timeline)), "signal_value");
}

#[test]
fn a_refused_submission_changes_nothing() {
    let gpu = Gpu::new();
    let semaphore = Semaphore::binary(&gpu.device).unwrap();
    let used = Fence::new_signaled(&gpu.device).unwrap();
    refused(gpu.queue.submit_with(nothing().signal(&semaphore).fence(&used)), "reset it");
    refused(gpu.queue.submit_with(nothing().wait(&semaphore, ALL)), "no signal was submitted");
}

#[test]
fn dropping_the_device_lets_an_unanswered_wait_through() {
    let gpu = Gpu::new();
    let timeline = Semaphore::timeline(&gpu.device, 0).unwrap();
    let submission = gpu.queue.submit_with(nothing().wait_value(&timeline, 9, ALL)).unwrap();
    let Gpu { queue, device, machine } = gpu;
    drop((queue, device));
    assert!(submission.is_finished().unwrap());
    drop((submission, timeline, machine));
}

#[test]
fn without_timelines_the_host_waits_for_another_queue() {
    let gpu = Gpu::simulated(Profile::vulkan_1_0());
    gpu.sim().hold();
    let first = gpu.device.get_queue(2, 0).submit_with(nothing()).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| gpu.queue.submit_with(nothing().after(&first)).unwrap());
        gpu.sim().wait_until_blocked(1);
        assert_eq!(gpu.sim().calls("vkQueueSubmit"), 1);
        gpu.sim().release();
    });
    assert_eq!(gpu.sim().calls("vkQueueSubmit"), 2);
}

#[test]
fn a_signal_cannot_follow_a_wait_for_a_later_value() {
    let gpu = Gpu::simulated(Profile::discrete());
    let (side, timeline) = (
        gpu.device.queue_for(QueueFlags::COMPUTE).unwrap(),
        Semaphore::timeline(&gpu.device, 0).unwrap(),
    );
    let waiting = gpu
        .queue
        .submit_with(SubmitInfo::new(&[]).wait_value(&timeline, 10, PipelineStage::ALL_COMMANDS))
        .unwrap();
    refused(
        side.submit_with(SubmitInfo::new(&[]).after(&waiting).signal_value(&timeline, 5)),
        "could never signal",
    );
}

#[test]
fn waiting_for_idle_lets_another_thread_submit_what_it_waits_for() {
    let gpu = Gpu::simulated(Profile::discrete());
    let (queue, timeline) = (&gpu.queue, Semaphore::timeline(&gpu.device, 0).unwrap());
    gpu.sim().hold();
    let first = queue.submit_with(SubmitInfo::new(&[])).unwrap();
    std::thread::scope(|scope| {
        let idle = scope.spawn(|| queue.wait_idle());
        gpu.sim().wait_until_blocked(1);
        queue
            .submit_with(SubmitInfo::new(&[]).wait_value(&timeline, 1, PipelineStage::ALL_COMMANDS))
            .unwrap();
        gpu.sim().release();
        first.wait().unwrap();
        gpu.sim().wait_until_blocked(1);
        queue.submit(&[], None).unwrap();
        timeline.signal(1).unwrap();
        idle.join().unwrap().unwrap();
    });
}
