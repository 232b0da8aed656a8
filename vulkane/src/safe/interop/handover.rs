//! Releasing resources to `VK_QUEUE_FAMILY_EXTERNAL`, and acquiring them from it.

use std::fmt::Display;

use crate::raw::{self, VK_QUEUE_FAMILY_EXTERNAL, VK_QUEUE_FAMILY_IGNORED};
use crate::safe::check::Bounds;
use crate::safe::command::Recorder;
use crate::safe::command_memory::RawBarriers;
use crate::safe::context::{Context, InFlight};
use crate::safe::error::call;
use crate::safe::track::{Access, ImageAccess, Mode, Whereabouts};
use crate::safe::unshared::Unshared;
use crate::safe::{
    AccessFlags2, Buffer, CommandBuffer, CommandBufferUsage, Feature, Image, ImageLayout,
    PipelineStage, PipelineStage2, Queue, ResourceId, Result, Semaphore, Submission, SubmitInfo,
    Subresources,
};

/// Shared resources that go to another device or come from it, and the semaphores that tell when.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Handover<'a> {
    buffers: Vec<&'a Buffer>,
    images: Vec<(&'a Image, ImageLayout)>,
    submit: SubmitInfo<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Release,
    Acquire,
}

impl<'a> Handover<'a> {
    /// Of nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// All of a buffer that is exportable or imported.
    pub fn buffer(mut self, buffer: &'a Buffer) -> Self {
        self.buffers.push(buffer);
        self
    }

    /// All of an image that is exportable or imported. A release puts it into `layout`, and the
    /// acquisition on the other side names the same one.
    pub fn image(mut self, image: &'a Image, layout: ImageLayout) -> Self {
        self.images.push((image, layout));
        self
    }

    /// Starts once a binary semaphore is signalled.
    pub fn wait(self, semaphore: &'a Semaphore) -> Self {
        Self { submit: self.submit.wait(semaphore, PipelineStage::ALL_COMMANDS), ..self }
    }

    /// Starts once a timeline semaphore has `value`.
    pub fn wait_value(self, semaphore: &'a Semaphore, value: u64) -> Self {
        Self {
            submit: self.submit.wait_value(semaphore, value, PipelineStage::ALL_COMMANDS),
            ..self
        }
    }

    /// Signals a binary semaphore when it is done.
    pub fn signal(self, semaphore: &'a Semaphore) -> Self {
        Self { submit: self.submit.signal(semaphore), ..self }
    }

    /// Raises a timeline semaphore to `value` when it is done.
    pub fn signal_value(self, semaphore: &'a Semaphore, value: u64) -> Self {
        Self { submit: self.submit.signal_value(semaphore, value), ..self }
    }

    /// Each resource, if all are shared ones of this device, and none is named twice.
    fn resources(&self, context: &Context) -> Result<Vec<(ResourceId, &dyn Display)>> {
        let buffers = self.buffers.iter().map(|it| (&it.0.backing, &it.0.owned as &dyn Display));
        let images = self.images.iter().map(|(it, _)| (&it.0.backing, &it.0.owned as &dyn Display));
        let mut resources: Vec<(ResourceId, &dyn Display)> = Vec::new();
        for (backing, name) in buffers.chain(images) {
            let Some(external) = &backing.external else {
                refuse!("", "{name} is neither exportable nor imported")
            };
            ensure!(
                std::ptr::eq(&*external.context, context),
                "",
                "{name} belongs to another device"
            );
            ensure!(resources.iter().all(|one| one.0 != external.id), "", "{name} is named twice");
            resources.push((external.id, name));
        }
        Ok(resources)
    }

    /// The commands are tracked as an encoder's are, and may do anything to the resources. So they run after all
    /// earlier uses on any queue, and before all later ones.
    fn record(&self, queue: &Queue, way: Way) -> Result<CommandBuffer> {
        let mut rec = Recorder::new(queue.pool().take(raw::VkCommandBufferLevel::PRIMARY));
        rec.begin_primary(Mode::Automatic, CommandBufferUsage::ONE_TIME_SUBMIT)?;
        for buffer in &self.buffers {
            let range = rec.use_buffer(buffer, Bounds::ALL, "")?;
            rec.memory.tracker.access_buffer(&range, Access::ANY);
        }
        for &(Image(image), layout) in &self.images {
            rec.use_image(image)?;
            image.check_layout(layout)?;
            rec.access_image(image, &image.all(), ImageAccess::new(Access::ANY, layout), "")?;
        }
        rec.flush_barriers();
        self.transfer(&rec, way);
        if way == Way::Acquire {
            rec.memory.tracker.release_to_host();
            rec.flush_barriers();
        }
        rec.end().map(|()| CommandBuffer::new(Unshared::new(|| rec)))
    }

    /// Records the barriers that change the owner. They change no layout, so the two sides need to
    /// agree on only one.
    fn transfer(&self, rec: &Recorder, way: Way) {
        // Without `synchronization2`, a concurrent resource may name no family of the device.
        let is_nameless = rec.context.families.len() > 1
            && !rec.context.features.contains(Feature::SYNCHRONIZATION2);
        let families = |is_exclusive: bool| {
            let own = if is_nameless && !is_exclusive {
                VK_QUEUE_FAMILY_IGNORED
            } else {
                rec.family().index
            };
            match way {
                Way::Release => [own, VK_QUEUE_FAMILY_EXTERNAL],
                Way::Acquire => [VK_QUEUE_FAMILY_EXTERNAL, own],
            }
        };
        let access = match way {
            Way::Release => [AccessFlags2::MEMORY_WRITE, AccessFlags2::empty()],
            Way::Acquire => {
                [AccessFlags2::empty(), AccessFlags2::MEMORY_READ | AccessFlags2::MEMORY_WRITE]
            }
        };
        let buffer = |buffer: &&Buffer| {
            let [from, to] = families(false);
            raw::VkBufferMemoryBarrier2KHR {
                srcStageMask: PipelineStage2::ALL_COMMANDS,
                dstStageMask: PipelineStage2::ALL_COMMANDS,
                srcAccessMask: access[0],
                dstAccessMask: access[1],
                srcQueueFamilyIndex: from,
                dstQueueFamilyIndex: to,
                buffer: buffer.raw(),
                size: raw::VK_WHOLE_SIZE,
                ..Default::default()
            }
        };
        let image = |&(image, layout): &(&Image, ImageLayout)| {
            let [from, to] = families(image.0.info.only_family.is_some());
            raw::VkImageMemoryBarrier2KHR {
                srcStageMask: PipelineStage2::ALL_COMMANDS,
                dstStageMask: PipelineStage2::ALL_COMMANDS,
                srcAccessMask: access[0],
                dstAccessMask: access[1],
                oldLayout: layout,
                newLayout: layout,
                srcQueueFamilyIndex: from,
                dstQueueFamilyIndex: to,
                image: image.raw(),
                subresourceRange: image.0.all().raw(image.0.aspects()),
                ..Default::default()
            }
        };
        let buffers: Vec<_> = self.buffers.iter().map(buffer).collect();
        let images: Vec<_> = self.images.iter().map(image).collect();
        // SAFETY: the recording holds the resources, and has checked each image's family and layout.
        // A shared resource exists only on a device that has the external family.
        unsafe {
            rec.memory.pool.record_barriers(
                rec.handle,
                RawBarriers { memory: &[], buffers: &buffers, images: &images },
            )
        };
    }
}

impl Queue {
    /// Gives shared resources to the other side, after all work that was submitted with them on any
    /// queue. The other side may have them once the result has finished, or its semaphores are
    /// signalled. Until they are acquired again, mapping them or submitting work that uses them is
    /// an error.
    ///
    /// # Errors
    ///
    /// A resource is not shared, is mapped or is released already, an image cannot be in its
    /// layout, or as [`submit_with`](Self::submit_with). Nothing is released then.
    pub fn release_external(&self, handover: Handover<'_>) -> Result<Submission> {
        // SAFETY: a release relies on nothing that the other side does.
        call("Queue::release_external", || unsafe { self.hand_over(&handover, Way::Release) })
    }

    /// Takes shared resources from the other side. Work that is submitted from now on, to any queue,
    /// sees what that wrote, and so does a mapping once the result has finished.
    ///
    /// # Safety
    ///
    /// The other side has released each resource, and each image in the layout that is named. That
    /// release has finished, or does so before the semaphores that this waits for are signalled.
    ///
    /// # Errors
    ///
    /// A resource is not shared or is not released, an image cannot be in its layout, or as
    /// [`submit_with`](Self::submit_with). Nothing is acquired then.
    pub unsafe fn acquire_external(&self, handover: Handover<'_>) -> Result<Submission> {
        // SAFETY: the caller vouches for the other side.
        call("Queue::acquire_external", || unsafe { self.hand_over(&handover, Way::Acquire) })
    }

    /// # Safety
    ///
    /// An acquisition is as [`acquire_external`](Self::acquire_external) wants it.
    unsafe fn hand_over(&self, handover: &Handover<'_>, way: Way) -> Result<Submission> {
        let context = self.context();
        let resources = handover.resources(context)?;
        let commands = handover.record(self, way)?;
        let set_all = |in_flight: &mut InFlight, to: Whereabouts| {
            resources.iter().for_each(|&(id, _)| in_flight.accesses.claims.set_whereabouts(id, to));
        };
        let (before, after, problem) = match way {
            Way::Release => (Whereabouts::Here, Whereabouts::Released, "is released already"),
            Way::Acquire => (
                Whereabouts::Released,
                Whereabouts::Here,
                "is not released, so it cannot be acquired",
            ),
        };
        {
            // From here on, no other thread can use the resources or hand them over.
            let in_flight = &mut context.in_flight.lock();
            for &(id, name) in &resources {
                ensure!(
                    in_flight.accesses.claims.whereabouts(id) == before,
                    "",
                    "{name} {problem}"
                );
            }
            set_all(in_flight, Whereabouts::Changing);
        }
        let mut images = handover.images.iter().filter(|_| way == Way::Acquire);
        let outcome = images
            // SAFETY: the caller vouches for the layouts.
            .try_for_each(|&(image, layout)| unsafe {
                image.assume_layout(Subresources::ALL, layout)
            })
            .and_then(|()| {
                let (commands, mut info) = ([&commands], handover.submit.clone());
                (info.commands, info.is_handover) = (&commands, true);
                self.submit_with(info)
            });
        set_all(&mut context.in_flight.lock(), if outcome.is_ok() { after } else { before });
        outcome
    }
}
