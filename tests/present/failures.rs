//! Each driver call of a run with a resize and a dropped frame fails in turn.

use raw::VkResult;

use crate::prelude::*;

/// Tries a step, and once more if the injected error comes back. Says whether it got through.
fn twice(error: VkResult, seen: &mut bool, mut step: impl FnMut() -> Result<()>) -> bool {
    let Err(first) = step() else { return true };
    assert_eq!(first.vk_result(), Some(error), "{first}");
    *seen = true;
    match step() {
        Ok(()) => true,
        Err(second) => {
            assert!(second.is_device_lost() && first.is_device_lost(), "then: {second}");
            false
        }
    }
}

/// Returns whether the failure reached the caller.
fn run(stage: &Stage, error: VkResult) -> bool {
    let (mut seen, mut made) = (false, None);
    if !twice(error, &mut seen, || {
        stage.try_swapchain(plain().image_count(2)).map(|it| made = Some(it))
    }) {
        return seen;
    }
    let mut swapchain = made.unwrap();
    for number in 0..7 {
        let size = [8 + u32::from(number >= 2), 8];
        stage.sim().window().resize(size);
        swapchain.resize(size);
        let mut is_lost = false;
        let step = || match swapchain.acquire_timeout(Duration::from_secs(60))? {
            Acquired::Frame(_) if number == 1 || number == 6 => Ok(()),
            Acquired::Frame(frame) if number == 3 => frame.present(),
            Acquired::Frame(frame) => {
                paint(&stage.queue, &frame, number).and_then(|()| frame.present())
            }
            other => {
                is_lost = matches!(other, Acquired::SurfaceLost);
                assert!(is_lost && error == raw::VK_ERROR_SURFACE_LOST_KHR, "{other:?}");
                Ok(())
            }
        };
        if !twice(error, &mut seen, step) || is_lost {
            return true;
        }
    }
    assert_computed_eq!(stage.sim().shown(), [5, 0, 0, 255]);
    // A new swapchain makes up for being out of date, and the drop to come has nobody to tell.
    seen || error == raw::VK_ERROR_OUT_OF_DATE_KHR || !stage.sim().failure_was_injected()
}

/// Returns how many calls could fail so.
fn fail_each_call(profile: &Profile, error: VkResult) -> usize {
    let is_fatal = error == raw::VK_ERROR_DEVICE_LOST;
    // The layer cannot know of a loss that is only simulated.
    let new_stage = || Stage::new(profile.clone(), has_validation() && !is_fatal);
    let mut stage = new_stage();
    for call in 1.. {
        stage.sim().window().resize([8, 8]);
        stage.sim().fail_nth_call(call, error);
        let is_seen = run(&stage, error);
        let Some(command) = stage.sim().failed_command() else {
            stage.sim().cancel_failure();
            return call - 1;
        };
        assert!(is_seen, "call {call}, {command}, failed unseen");
        assert_eq!(stage.sim().violations(), [""; 0], "call {call}, {command}");
        if is_fatal || stage.live("VkSwapchainKHR") > 0 {
            stage = new_stage();
        }
    }
    unreachable!("the run has an end")
}

#[test]
fn running_out_of_memory_anywhere_is_an_error_and_a_retry_works() {
    for profile in profiles() {
        assert!(fail_each_call(&profile, raw::VK_ERROR_OUT_OF_HOST_MEMORY) > 60);
    }
}

#[test]
fn losing_the_device_anywhere_is_an_error_and_nothing_hangs() {
    for profile in profiles() {
        assert!(fail_each_call(&profile, raw::VK_ERROR_DEVICE_LOST) > 20);
    }
}

#[test]
fn the_surface_may_be_lost_or_out_of_date_anywhere() {
    for profile in profiles() {
        assert!(fail_each_call(&profile, raw::VK_ERROR_SURFACE_LOST_KHR) > 20);
        assert!(fail_each_call(&profile, raw::VK_ERROR_OUT_OF_DATE_KHR) > 10);
    }
}

#[test]
fn a_minimised_window_does_not_hide_a_lost_device() {
    let stage = Stage::new(Profile::discrete().with_surfaces(true), false);
    let mut swapchain = stage.swapchain();
    stage.sim().lose_device();
    assert!(stage.queue.submit(&[], None).unwrap_err().is_device_lost());
    swapchain.resize([0, 0]);
    assert!(swapchain.acquire().unwrap_err().is_device_lost());
}

#[test]
fn a_presentation_that_fails_in_an_unknown_way_gets_new_images() {
    let stage = Stage::new(Profile::discrete().with_surfaces(false), has_validation());
    let mut swapchain = stage.swapchain();
    // The simulator keeps the image, so that the swapchain would soon have none to give.
    for _ in 0..4 {
        stage.sim().fail_next("vkQueuePresentKHR", raw::VK_ERROR_UNKNOWN);
        let Ok(Acquired::Frame(frame)) = swapchain.acquire() else { panic!("there is no image") };
        assert_eq!(frame.present().unwrap_err().vk_result(), Some(raw::VK_ERROR_UNKNOWN));
    }
    stage.assert_draws(&mut swapchain);
}
