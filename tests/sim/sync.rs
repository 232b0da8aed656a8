//! Fences, semaphores and queries, as the host sees them.

use vulkane::raw::*;

use super::hook::Row;
use super::schedule::Schedule;
use super::{Object, ffi};

/// Passes on the result of asking for fences, which on success proves them signalled.
fn seen(schedule: &mut Schedule, fences: &[VkFence], result: VkResult) -> VkResult {
    if result == VK_SUCCESS {
        schedule.engine.saw_signalled(fences);
    }
    result
}

pub fn hooks() -> Vec<Row> {
    let mut rows = vec![
        hook!(PFN_vkResetFences, |call, (count, fences)| {
            for &fence in ffi::slice(fences, count) {
                call.expect_unused(call.name, Object::of(fence));
            }
            call.forward((count, fences))
        }),
        hook!(PFN_vkGetFenceStatus, |call, (fence,)| {
            if call.world.profile.polls_stay_behind {
                return VK_NOT_READY;
            }
            call.wait(call.name, 0, |schedule| seen(schedule, &[fence], call.forward((fence,))))
        }),
        hook!(PFN_vkWaitForFences, |call, (count, fences, all, timeout)| {
            let proven = ffi::slice(fences, if all == VK_TRUE || count == 1 { count } else { 0 });
            call.wait(call.name, timeout, |schedule| {
                seen(schedule, proven, call.forward((count, fences, all, 0)))
            })
        }),
        hook!(PFN_vkCreateSemaphore, |call, (info, allocator, out)| {
            let (mut real, export) = (*info, VkExportSemaphoreCreateInfo::STRUCTURE_TYPE);
            let is_shared =
                call.world.profile.shares_semaphores && ffi::tags(real.pNext).contains(&export);
            let real = &raw mut real;
            let result = ffi::without(
                real,
                |tag| is_shared && tag == export,
                || call.forward((real, allocator, out)),
            );
            let kind = ffi::find::<VkSemaphoreTypeCreateInfo>((*info).pNext);
            let timeline = kind.filter(|kind| kind.semaphoreType == VkSemaphoreType::TIMELINE);
            if let (Some(semaphore), Some(timeline)) = (call.created(result, out), timeline) {
                call.schedule.lock().timelines.insert(semaphore, timeline.initialValue);
            }
            if is_shared && result == VK_SUCCESS {
                call.schedule.lock().share(*out);
            }
            result
        }),
        hook!(PFN_vkDestroySemaphore, |call, (semaphore, allocator)| {
            if call.retire(semaphore) {
                let mut schedule = call.schedule.lock();
                schedule.timelines.remove(&semaphore);
                schedule.shared.remove(&semaphore);
                schedule.engine.signalled.remove(&semaphore);
                call.forward((semaphore, allocator));
            }
        }),
        hook!(PFN_vkGetSemaphoreCounterValue, |call, (semaphore, value)| {
            if call.world.profile.polls_stay_behind {
                *value = 0;
                return VK_SUCCESS;
            }
            call.wait(call.name, 0, |_| call.forward((semaphore, value)))
        }),
        hook!(PFN_vkWaitSemaphores, |call, (info, timeout)| {
            call.wait(call.name, timeout, |_| call.forward((info, 0)))
        }),
        hook!(PFN_vkSignalSemaphore, |call, (info,)| {
            let mut schedule = call.schedule.lock();
            let result = call.forward((info,));
            if result == VK_SUCCESS {
                schedule.signal((*info).semaphore, (*info).value);
                schedule.publish((*info).semaphore, (*info).value);
                call.advance(&mut schedule);
            }
            result
        }),
        hook!(PFN_vkGetQueryPoolResults, |call, all @ (pool, _, _, _, _, _, flags)| {
            let waits = flags.contains(VkQueryResultFlags::WAIT);
            call.wait(call.name, u64::MAX, |schedule| match schedule.uses(Object::of(pool)) {
                true if waits => VK_TIMEOUT,
                true => VK_NOT_READY,
                false => call.forward(all),
            })
        }),
    ];
    rows.extend(forwarded![PFN_vkGetEventStatus, PFN_vkResetEvent, PFN_vkSetEvent]);
    rows
}
