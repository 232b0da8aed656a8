//! Submitting, waiting and presenting. No wait is for something that never comes, which would be a
//! deadlock of the program's own.

use std::time::Duration;

use vulkane::safe::*;

use crate::world::{Outcome, Stop, Turn, actions};

actions!(submit 8 run 3 gate 1 fence 3 semaphore 3 queries 4 wait 2 swapchain 1 frame 4);

const SHORT: Duration = Duration::from_micros(200);

fn queue_for<'a>(t: &mut Turn<'a>, commands: &CommandBuffer) -> &'a Queue {
    let queues: Vec<_> =
        t.side().queues.iter().filter(|one| one.family() == commands.family()).collect();
    if queues.is_empty() || t.is_wild() { t.queue() } else { t.pick(&queues) }
}

/// Most new commands are submitted while the layouts that they expect still hold.
pub fn submit_soon(t: &mut Turn<'_>, commands: &CommandBuffer) -> Outcome {
    if t.chance(85) {
        t.calls += 1;
        let submission = queue_for(t, commands).submit_with(SubmitInfo::new(&[commands]))?;
        t.keep(|side| &side.submissions, submission);
    }
    Ok(())
}

pub fn submit(t: &mut Turn<'_>) -> Outcome {
    let all: Vec<_> =
        (0..t.below(3)).map(|_| t.any(|side| &side.commands)).collect::<Outcome<_>>()?;
    let all: Vec<&CommandBuffer> = all.iter().map(|one| &**one).collect();
    let [wait, signal] =
        [(); 2].map(|()| t.any(|side| &side.semaphores).ok().filter(|_| t.chance(35)));
    let fence = t.any(|side| &side.fences).ok().filter(|_| t.chance(25));
    let after = t.any(|side| &side.submissions).ok().filter(|_| t.chance(25));
    let mut info = SubmitInfo::new(&all);
    info = fence.iter().fold(info, |info, one| info.fence(one));
    info = after.iter().fold(info, |info, one| info.after(one));
    if let Some(one) = &wait {
        let (stages, reached) = (t.stages().0, one.value().unwrap_or(0));
        info = if one.is_timeline() != t.is_wild() {
            info.wait_value(one, reached, stages)
        } else {
            info.wait(one, stages)
        };
    }
    if let Some(one) = &signal {
        let value = t.bytes(one.value().unwrap_or(0) % (1 << 62) + 2);
        info = if one.is_timeline() != t.is_wild() {
            info.signal_value(one, value)
        } else {
            info.signal(one)
        };
    }
    let queue = match all.first() {
        Some(first) => queue_for(t, first),
        None => t.queue(),
    };
    let submission = queue.labeled(t.name(), || queue.submit_with(info))?;
    t.add(|side| &side.submissions, submission)
}

fn run(t: &mut Turn<'_>) -> Outcome {
    let (queue, device) = (t.queue(), t.device());
    Ok(queue.one_shot(device, t.or_wild(queue.family()), |rec| {
        match crate::commands::command(t, rec) {
            Err(Stop::Refused(error)) => Err(error),
            _ => Ok(()),
        }
    })?)
}

/// Holds a queue back, so that what is submitted meanwhile stays in flight.
fn gate(t: &mut Turn<'_>) -> Outcome {
    let queue = t.queue();
    let gate = Semaphore::timeline(queue.device(), 0)?;
    queue.submit_with(SubmitInfo::new(&[]).wait_value(&gate, 1, PipelineStage2::ALL_COMMANDS))?;
    for _ in 0..3 {
        _ = t.any(|side| &side.commands).and_then(|commands| submit_soon(t, &commands));
        _ = t.any(|side| &side.buffers).map(|buffer| buffer.write(0, &[1u8]));
        _ = (t.side().buffers.take(t), t.side().slots.take(t), t.side().commands.take(t));
        t.calls += 1;
    }
    gate.signal(1).unwrap_or_else(|error| panic!("{error}"));
    Ok(())
}

fn fence(t: &mut Turn<'_>) -> Outcome {
    if t.chance(30) {
        let fence =
            if t.chance(70) { Fence::new(t.device()) } else { Fence::new_signaled(t.device()) };
        return t.add(|side| &side.fences, fence?);
    }
    let fence = t.any(|side| &side.fences)?;
    match t.below(4) {
        0 => fence.set_name(t.name()),
        1 => _ = fence.is_signaled()?,
        2 => _ = fence.wait_timeout(SHORT)?,
        _ => fence.reset()?,
    }
    Ok(())
}

fn semaphore(t: &mut Turn<'_>) -> Outcome {
    if t.chance(40) {
        let semaphore = if t.chance(50) {
            Semaphore::binary(t.device())
        } else {
            Semaphore::timeline(t.device(), t.bytes(0))
        };
        return t.add(|side| &side.semaphores, semaphore?);
    }
    let semaphore = t.any(|side| &side.semaphores)?;
    let value = t.bytes(semaphore.value().unwrap_or(0) % (1 << 62) + 1);
    Ok(if t.chance(50) {
        semaphore.signal(value)
    } else {
        semaphore.wait_timeout(value, SHORT).map(drop)
    }?)
}

fn queries(t: &mut Turn<'_>) -> Outcome {
    let (device, count) = (t.device(), t.or_wild(2));
    let pool = match t.below(6) {
        0 => QueryPool::timestamps(device, count)?,
        1 => QueryPool::occlusion(device, count)?,
        2 => QueryPool::pipeline_statistics(
            device,
            some_of!(t, PipelineStatistics: FRAGMENT_SHADER_INVOCATIONS CLIPPING_PRIMITIVES COMPUTE_SHADER_INVOCATIONS),
            count,
        )?,
        // Polling, too, waits for a query once its submission has finished.
        _ if !crate::rig::can_execute("waiting for a query") => return Err(Stop::NothingToUse),
        3 => return Ok(t.any(|side| &side.queries)?.poll(t.elements(2)).map(drop)?),
        4 => return Ok(t.any(|side| &side.queries)?.wait(t.elements(2)).map(drop)?),
        _ => return Ok(t.any(|side| &side.queries)?.elapsed(t.u32(2), t.u32(2)).map(drop)?),
    };
    t.add(|side| &side.queries, pool)
}

fn wait(t: &mut Turn<'_>) -> Outcome {
    let (device, queue) = (t.device(), t.queue());
    device.set_name(t.name());
    queue.set_name(t.name());
    _ = (
        device.try_get_queue(t.u32(3), t.u32(2)),
        device.physical_device().format_properties(t.format()),
    );
    Ok(match t.below(4) {
        0 => device.wait_idle(),
        1 => queue.wait_idle(),
        2 => device.poll(),
        _ => t
            .any(|side| &side.submissions)?
            .wait_timeout(t.pick(&[Duration::ZERO, SHORT, Duration::MAX]))
            .map(drop),
    }?)
}

fn swapchain(t: &mut Turn<'_>) -> Outcome {
    let surface = t.world.surface.as_ref().ok_or(Stop::NothingToUse)?;
    let info = SwapchainCreateInfo::new([t.or_wild(8) % 999, t.or_wild(8) % 999])
        .image_count(t.u32(4) % 40)
        .frames_in_flight(t.or_wild(2) as usize);
    let info = info
        .formats(&[(t.format(), one_of!(t, ColorSpace: SRGB_NONLINEAR_KHR))])
        .present_modes(&[one_of!(t, PresentMode: FIFO_KHR MAILBOX_KHR)]);
    let info = info.usage(some_of!(t, ImageUsage: TRANSFER_DST TRANSFER_DST COLOR_ATTACHMENT));
    let mut place = t.side().swapchain.try_lock().ok_or(Stop::NothingToUse)?;
    place.take_if(|_| t.chance(50));
    *place = Some(Swapchain::new(
        t.queue(),
        surface,
        if t.chance(20) { info.transparent() } else { info },
    )?);
    Ok(())
}

fn frame(t: &mut Turn<'_>) -> Outcome {
    let mut place = t.side().swapchain.try_lock().ok_or(Stop::NothingToUse)?;
    let swapchain = place.as_mut().ok_or(Stop::NothingToUse)?;
    match t.below(10) {
        0 => swapchain.resize([t.or_wild(9) % 999, t.or_wild(9) % 999]),
        1 => swapchain.set_present_modes(&[one_of!(t, PresentMode: FIFO_KHR IMMEDIATE_KHR)]),
        _ => {}
    }
    let Acquired::Frame(frame) = swapchain.acquire_timeout(SHORT)? else { return Ok(()) };
    for _ in 0..t.below(3) {
        let mut encoder = t.queue().encoder()?;
        if t.chance(50) {
            encoder.clear_image(frame.image(), t.subresources(frame.image()), [0.5; 4]);
        } else {
            encoder.render_pass(
                "",
                RenderingInfo::new(&[RenderingAttachment::new(frame.view()).clear([0.5; 4])]),
            );
        }
        t.calls += 2;
        // Some are submitted only when the image is the window's again.
        let commands = t.keep(|side| &side.commands, encoder.finish()?);
        submit_soon(t, &commands)?;
    }
    if t.chance(80) {
        return Ok(frame.present()?);
    }
    t.lose(frame);
    Ok(())
}
