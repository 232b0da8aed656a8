//! Frames through ash. As in Vulkane, a submission signals a timeline semaphore that the host waits for.

use std::sync::{Arc, Mutex, PoisonError};

use ash::vk;
use vulkane::safe::{ImageLayout, Semaphore, Subresources};

use super::Frames;
use super::content::{Content, Output};
use crate::Result;
use crate::gpu::{Gpu, to_ash};

/// ash's threads take turns to submit. Vulkane's rows rest while ash's run, so its lock is not needed.
static QUEUE: Mutex<()> = Mutex::new(());

struct Slot {
    pool: vk::CommandPool,
    commands: vk::CommandBuffer,
}

pub struct Raw {
    content: Box<dyn Content>,
    queue: vk::Queue,
    /// There is one for the new frame, and one for each that is in flight meanwhile.
    slots: Vec<Slot>,
    /// If frames are held back, frame `n` cannot start until the host has signalled `n`.
    gate: Option<vk::Semaphore>,
    /// Frame `n` signals `n`.
    timeline: vk::Semaphore,
    submitted: u64,
    finished: u64,
    /// They own the two handles, and are never used through Vulkane.
    _semaphores: [Semaphore; 2],
    gpu: Arc<Gpu>,
}

impl Raw {
    /// Each frame is recorded and submitted while `frames_before` others are held in flight.
    pub fn new(gpu: Arc<Gpu>, content: Box<dyn Content>, frames_before: usize) -> Result<Self> {
        let (device, queue) = (&gpu.ash_device, gpu.device.queue());
        // SAFETY: the device has a queue in that family, and nothing else has the pool.
        let slot = |_| unsafe {
            let info = vk::CommandPoolCreateInfo::default()
                .flags(vk::CommandPoolCreateFlags::TRANSIENT)
                .queue_family_index(queue.family());
            let pool = device.create_command_pool(&info, None)?;
            let info =
                vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            Ok(Slot { pool, commands: device.allocate_command_buffers(&info)?[0] })
        };
        let semaphores =
            [Semaphore::timeline(&gpu.device, 0)?, Semaphore::timeline(&gpu.device, 0)?];
        Ok(Self {
            content,
            queue: to_ash(queue.raw()),
            slots: (0..=frames_before).map(slot).collect::<Result<_>>()?,
            gate: (frames_before > 0).then(|| to_ash(semaphores[0].raw())),
            timeline: to_ash(semaphores[1].raw()),
            submitted: 0,
            finished: 0,
            _semaphores: semaphores,
            gpu,
        })
    }

    fn submit(&mut self) -> Result {
        let (device, number) = (&self.gpu.ash_device, self.submitted + 1);
        let Slot { pool, commands } = self.slots[number as usize % self.slots.len()];
        let begin = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        let at_number = |semaphore| {
            vk::SemaphoreSubmitInfo::default()
                .semaphore(semaphore)
                .value(number)
                .stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
        };
        let (wait, signal) = (self.gate.map(at_number), [at_number(self.timeline)]);
        let buffers = [vk::CommandBufferSubmitInfo::default().command_buffer(commands)];
        let submit = vk::SubmitInfo2::default()
            .wait_semaphore_infos(wait.as_slice())
            .command_buffer_infos(&buffers)
            .signal_semaphore_infos(&signal);
        // SAFETY: the last frame of this slot has finished, and the content is dropped only after a
        // rest. Only scenes, which rewrite no set, are held in flight. The queue is locked.
        unsafe {
            device.reset_command_pool(pool, Default::default())?;
            device.begin_command_buffer(commands, &begin)?;
            self.content.record(device, commands);
            device.end_command_buffer(commands)?;
            let _lock = QUEUE.lock().unwrap_or_else(PoisonError::into_inner);
            device.queue_submit2(self.queue, &[submit], vk::Fence::null())?;
        }
        self.submitted = number;
        Ok(())
    }

    /// Lets the oldest frame run, and waits for it.
    fn finish_oldest(&mut self) -> Result {
        let (device, number) = (&self.gpu.ash_device, self.finished + 1);
        let (semaphores, values) = ([self.timeline], [number]);
        // SAFETY: both semaphores are timelines, and only this signals the gate, with rising values.
        unsafe {
            if let Some(gate) = self.gate {
                let signal = vk::SemaphoreSignalInfo::default().semaphore(gate).value(number);
                device.signal_semaphore(&signal)?;
            }
            let wait = vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values);
            device.wait_semaphores(&wait, u64::MAX)?;
        }
        self.finished = number;
        Ok(())
    }
}

impl Frames for Raw {
    /// After a rest, it also submits the frames before.
    fn frame(&mut self) -> Result {
        while self.submitted - self.finished < self.slots.len() as u64 {
            self.submit()?;
        }
        self.finish_oldest()
    }

    fn rest(&mut self) -> Result {
        (self.finished..self.submitted).try_for_each(|_| self.finish_oldest())
    }

    fn output(&mut self) -> Result<Vec<u32>> {
        let output = self.content.output();
        if let Output::Image(image) = output {
            // SAFETY: the frames have finished, and each leaves its image in this layout.
            unsafe {
                image.assume_layout(Subresources::ALL, ImageLayout::COLOR_ATTACHMENT_OPTIMAL)
            }?;
        }
        output.read(&self.gpu.device.queue())
    }
}

impl Drop for Raw {
    fn drop(&mut self) {
        let _ = self.rest();
        for slot in &self.slots {
            // SAFETY: every frame has finished, or else the device is lost.
            unsafe { self.gpu.ash_device.destroy_command_pool(slot.pool, None) };
        }
    }
}
