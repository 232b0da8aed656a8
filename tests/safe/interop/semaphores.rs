//! Semaphores that two devices share.

use std::time::Duration;

use super::*;

const ALL: PipelineStage = PipelineStage::ALL_COMMANDS;

fn simulated(profile: Profile) -> Pair {
    Pair::on(Machine::simulated(Profile { shares_semaphores: true, ..profile }))
}

/// The simulated cards, and the real driver if it can share this kind.
fn pairs(kind: SemaphoreType) -> impl Iterator<Item = Pair> {
    let real = Pair::on(Machine::real());
    let can = real.a.device().physical_device().external_semaphore_support(kind).can_export;
    if !can {
        say(&format!("the driver cannot share a {kind:?} semaphore, so that is only simulated"));
        refused(semaphores(&real, kind), "semaphore");
    }
    let profiles = [Profile::discrete(), Profile::khr_timeline()];
    can.then_some(real).into_iter().chain(profiles.into_iter().map(simulated))
}

/// One semaphore as `a` and as `b` have it. A timeline starts at 1.
fn semaphores(pair: &Pair, kind: SemaphoreType) -> Result<(Semaphore, Semaphore)> {
    let semaphore = match kind {
        SemaphoreType::BINARY => Semaphore::exportable_binary(pair.a.device())?,
        _ => Semaphore::exportable_timeline(pair.a.device(), 1)?,
    };
    // SAFETY: it is of this kind, and each test keeps the rules.
    let twin = unsafe { Semaphore::import(pair.b.device(), kind, semaphore.export()?) }?;
    Ok((semaphore, twin))
}

#[test]
fn binary_semaphores_order_two_devices_without_the_host() {
    if !can_share_memory() {
        return;
    }
    for pair in pairs(SemaphoreType::BINARY) {
        let (a, b, (buffer, twin)) = (&pair.a, &pair.b, pair.buffers(MemoryUsage::DeviceOnly));
        let [there, back] = [(); 2].map(|()| semaphores(&pair, SemaphoreType::BINARY).unwrap());
        for round in 0..3 {
            a.release_external(Handover::new().buffer(&buffer).signal(&there.0)).unwrap();
            // SAFETY: it waits for the release.
            unsafe { b.acquire_external(Handover::new().buffer(&twin).wait(&there.1)) }.unwrap();
            fill(b, &twin, round).unwrap();
            b.release_external(Handover::new().buffer(&twin).signal(&back.1)).unwrap();
            // SAFETY: it waits for the release.
            unsafe { a.acquire_external(Handover::new().buffer(&buffer).wait(&back.0)) }.unwrap();
            assert_holds(a, &buffer, round);
        }
    }
}

#[test]
fn a_timeline_is_waited_for_before_the_other_device_signals_it() {
    if !can_share_memory() {
        return;
    }
    for pair in pairs(SemaphoreType::TIMELINE) {
        let (a, b, (buffer, twin)) = (&pair.a, &pair.b, pair.buffers(MemoryUsage::Readback));
        let (ours, theirs) = semaphores(&pair, SemaphoreType::TIMELINE).unwrap();
        assert_eq!(theirs.value().unwrap(), 1);
        // SAFETY: only the release below signals this value.
        let acquired =
            unsafe { b.acquire_external(Handover::new().buffer(&twin).wait_value(&theirs, 2)) }
                .unwrap();
        assert!(!acquired.wait_timeout(Duration::from_millis(2)).unwrap());
        refused(twin.map(), "has not finished");

        fill(a, &buffer, 8).unwrap();
        a.release_external(Handover::new().buffer(&buffer).signal_value(&ours, 2)).unwrap();
        acquired.wait().unwrap();
        assert_eq!(twin.read::<u32>(..4).unwrap(), [8]);
        refused(theirs.signal(2), "has 2 already");
        theirs.signal(3).unwrap();
        ours.wait(3).unwrap();
    }
}

#[test]
fn dropping_a_device_does_not_signal_in_the_place_of_another() {
    let pair = simulated(Profile::native());
    let ours = Semaphore::exportable_timeline(pair.a.device(), 0).unwrap();
    let third = sharing_device(pair.b.device().instance()).unwrap();
    // SAFETY: it is a timeline, and the value is signalled below.
    let theirs =
        unsafe { Semaphore::import(&third, SemaphoreType::TIMELINE, ours.export().unwrap()) }
            .unwrap();
    third.queue().submit_with(SubmitInfo::new(&[]).wait_value(&theirs, 5, ALL)).unwrap();
    let dropping = std::thread::spawn(move || drop((theirs, third)));
    pair.machine.sim().wait_until_blocked(1);
    assert_eq!(ours.value().unwrap(), 0);
    ours.signal(5).unwrap();
    dropping.join().unwrap();
}

#[test]
fn a_semaphore_is_checked_in_full_until_it_is_exported() {
    let pair = simulated(Profile::native());
    let semaphore = Semaphore::exportable_binary(pair.a.device()).unwrap();
    refused(
        pair.a.submit_with(SubmitInfo::new(&[]).wait(&semaphore, ALL)),
        "no signal was submitted",
    );
    let (_, twin) = semaphores(&pair, SemaphoreType::BINARY).unwrap();
    for other in [twin, Semaphore::binary(pair.a.device()).unwrap()] {
        // SAFETY: it is refused.
        refused(unsafe { other.export() }, "not created as exportable");
    }
    // SAFETY: it is refused.
    refused(
        unsafe {
            Semaphore::import(pair.b.device(), SemaphoreType(7), semaphore.export().unwrap())
        },
        "importing",
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_descriptor_that_the_driver_refuses_is_closed() {
    let pair = simulated(Profile::native());
    let (reader, _writer) = std::io::pipe().unwrap();
    let handle = ExternalHandle::from(reader);
    let open = descriptors_of(&handle);
    assert_eq!(open(), 2);
    // SAFETY: the simulator refuses a descriptor that it has not made.
    let error =
        unsafe { Semaphore::import(pair.b.device(), SemaphoreType::BINARY, handle) }.unwrap_err();
    assert_eq!((error.vk_result(), open()), (Some(raw::VK_ERROR_INVALID_EXTERNAL_HANDLE), 1));
}
