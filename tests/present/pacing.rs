//! Semaphores, frames in flight, dropped frames and timeouts.

use crate::prelude::*;

#[test]
fn images_may_come_in_any_order() {
    for stage in Stage::each() {
        let mut swapchain = stage.try_swapchain(plain().frames_in_flight(6)).unwrap();
        let order = [0, 1, 2, 1, 1, 0];
        for is_held in [true, false] {
            stage.sim().window().order = order.into();
            if is_held {
                stage.sim().hold();
            }
            stage.show(&mut swapchain, order.len());
            stage.sim().release();
            assert_eq!(std::mem::take(&mut stage.sim().window().presented), order);
            assert_computed_eq!(stage.sim().shown(), [5, 0, 0, 255]);
        }
    }
}

#[test]
fn dropped_frames_come_back_and_an_untouched_one_can_be_presented() {
    for stage in Stage::each() {
        let mut swapchain = stage.swapchain();
        assert_eq!([(); 10].map(|()| next(&mut swapchain).index()), [0; 10]);
        assert_eq!(stage.sim().calls("vkAcquireNextImageKHR"), 1);
        // The second time round, each image is in its layout already.
        (0..7).for_each(|_| next(&mut swapchain).present().unwrap());
        assert_eq!(stage.sim().window().presented, [0, 1, 2, 0, 1, 2, 0]);
        stage.assert_draws(&mut swapchain);
        drop(next(&mut swapchain));
    }
}

#[test]
fn a_dropped_frame_keeps_the_promise_of_its_slot() {
    for stage in Stage::each() {
        let mut swapchain = stage.swapchain();
        stage.sim().hold();
        stage.show(&mut swapchain, 1);
        let slots = [(); 2].map(|()| next(&mut swapchain).slot());
        assert_eq!(slots, [1, 1], "with no work of its own it waits for nothing");
        paint(&stage.queue, &next(&mut swapchain), 1).unwrap();
        assert!(matches!(swapchain.acquire_timeout(Duration::ZERO), Ok(Acquired::TimedOut)));
        stage.sim().release();
        stage.assert_draws(&mut swapchain);
    }
}

#[test]
fn frames_that_are_drawn_and_dropped_do_not_pile_up_semaphores() {
    let stage = Stage::first();
    let mut swapchain = stage.swapchain();
    for _ in 0..300 {
        paint(&stage.queue, &next(&mut swapchain), 1).unwrap();
        assert!(stage.live("VkSemaphore") < 100);
    }
    stage.assert_draws(&mut swapchain);
}

#[test]
fn nothing_pending_is_reused_and_a_timeout_is_no_loss() {
    for stage in Stage::each() {
        for count in [1, 2, 4] {
            let mut swapchain = stage.try_swapchain(plain().frames_in_flight(count)).unwrap();
            stage.sim().hold();
            stage.show(&mut swapchain, count);
            let acquired = stage.sim().calls("vkAcquireNextImageKHR");
            let outcome = swapchain.acquire_timeout(Duration::from_millis(2)).unwrap();
            assert!(matches!(outcome, Acquired::TimedOut) && !stage.device.is_lost());
            assert_eq!(stage.sim().calls("vkAcquireNextImageKHR"), acquired);
            std::thread::scope(|scope| {
                let waiting = scope.spawn(|| next(&mut swapchain).slot());
                stage.sim().wait_until_blocked(1);
                stage.sim().release();
                assert_eq!(waiting.join().unwrap(), 0);
            });
            stage.assert_draws(&mut swapchain);
        }
    }
}

#[test]
fn a_hidden_window_times_out() {
    for stage in Stage::each() {
        let mut swapchain = stage.swapchain();
        stage.sim().window().is_hidden = true;
        assert!(matches!(swapchain.acquire_timeout(Duration::ZERO), Ok(Acquired::TimedOut)));
        assert!(matches!(
            swapchain.acquire_timeout(Duration::from_millis(3)),
            Ok(Acquired::TimedOut)
        ));
        stage.sim().window().is_hidden = false;
        assert!(matches!(swapchain.acquire_timeout(Duration::MAX), Ok(Acquired::Frame(_))));
        stage.assert_draws(&mut swapchain);
    }
}

#[test]
fn resizing_while_the_gpu_is_behind_neither_blocks_nor_piles_up_swapchains() {
    for stage in Stage::each() {
        for count in [2, 16] {
            let mut swapchain = stage.try_swapchain(plain().frames_in_flight(count)).unwrap();
            stage.sim().hold();
            for width in 10..30 {
                stage.sim().window().resize([width, 10]);
                swapchain.resize([width, 10]);
                match swapchain.acquire_timeout(Duration::ZERO).unwrap() {
                    Acquired::Frame(frame) => frame.present().unwrap(),
                    other => assert!(width >= 12 && matches!(other, Acquired::TimedOut)),
                }
                assert!(stage.live("VkSwapchainKHR") <= 6);
            }
            stage.sim().release();
            stage.assert_draws(&mut swapchain);
        }
    }
}

#[test]
fn a_frame_behind_an_open_wait_is_presented_once_that_has_a_signal() {
    let stage = Stage::first();
    let mut swapchain = stage.swapchain();
    let gate = Semaphore::timeline(&stage.device, 0).unwrap();
    let frame = next(&mut swapchain);
    let commands = stage.record(|rec| record_paint(rec, frame.image(), frame.view(), 9));
    let list = [&commands];
    let info = SubmitInfo::new(&list).wait_value(&gate, 1, PipelineStage::ALL_COMMANDS);
    stage.queue.submit_with(info).unwrap();
    refused(frame.present(), "no signal yet");
    gate.signal(1).unwrap();
    next(&mut swapchain).present().unwrap();
    assert_computed_eq!(stage.sim().shown(), [9, 0, 0, 255]);
}
