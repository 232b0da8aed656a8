//! A resource that is lent to defragmentation, and how a copy takes its place.

use std::sync::Arc;

use crate::safe::context::{Context, InFlight};
use crate::safe::memory::Allocation;
use crate::safe::resource::{Backing, BufferInner, ImageInner};
use crate::safe::track::{AccessKind, WHOLE};
use crate::safe::{
    Buffer, BufferCopy, BufferCreateInfo, CommandBufferRecording, DeviceMemory, Image, ImageAspect,
    ImageCopy, ImageLayout, ImageRegion, MemoryRequirements, Queue, QueueFlags, ResourceId, Result,
};

/// A buffer or an image that a [`Defragmentation`](super::Defragmentation) may replace by a copy.
///
/// It converts from `&mut Buffer` and `&mut Image`. A resource whose [`DeviceMemory`] you hold too
/// moves only as a pair with it: `(&mut buffer, &mut memory)`.
#[derive(Debug)]
pub struct Movable<'a> {
    resource: Lent<'a>,
    memory: Option<&'a mut DeviceMemory>,
}

#[derive(Debug)]
enum Lent<'a> {
    Buffer(&'a mut Buffer),
    Image(&'a mut Image),
}

/// A resource like a lent one, in a new place.
pub(super) enum Twin {
    Buffer(Buffer),
    Image(Image),
}

macro_rules! conversions {
    ($($kind:ident),*) => {$(
        impl<'a> From<&'a mut $kind> for Movable<'a> {
            fn from(resource: &'a mut $kind) -> Self {
                Self { resource: Lent::$kind(resource), memory: None }
            }
        }

        impl<'a> From<(&'a mut $kind, &'a mut DeviceMemory)> for Movable<'a> {
            fn from((resource, memory): (&'a mut $kind, &'a mut DeviceMemory)) -> Self {
                Self { resource: Lent::$kind(resource), memory: Some(memory) }
            }
        }

        impl<'a> From<&'a mut ($kind, DeviceMemory)> for Movable<'a> {
            fn from((resource, memory): &'a mut ($kind, DeviceMemory)) -> Self {
                (resource, memory).into()
            }
        }
    )*};
}

conversions!(Buffer, Image);

impl Movable<'_> {
    pub(super) fn id(&self) -> ResourceId {
        match &self.resource {
            Lent::Buffer(buffer) => buffer.id(),
            Lent::Image(image) => image.id(),
        }
    }

    fn backing(&self) -> &Backing {
        match &self.resource {
            Lent::Buffer(buffer) => &buffer.0.backing,
            Lent::Image(image) => &image.0.backing,
        }
    }

    pub(super) fn check_device(&self, context: &Context) -> Result<()> {
        match &self.resource {
            Lent::Buffer(buffer) => buffer.0.owned.belongs_to(context),
            Lent::Image(image) => image.0.owned.belongs_to(context),
        }
    }

    /// Its memory, if that can move now: the queue can copy the resource, the memory is its alone,
    /// and neither the host nor the GPU is using it.
    pub(super) fn free_to_move(
        &self,
        queue: &Queue,
        in_flight: &mut InFlight,
    ) -> Result<Option<&Arc<Allocation>>> {
        let can_copy = match &self.resource {
            Lent::Buffer(_) => true,
            Lent::Image(image) => {
                image.0.info.only_family.is_none_or(|family| family == queue.family())
                    && (image.0.aspects() == ImageAspect::COLOR
                        || queue.flags().contains(QueueFlags::GRAPHICS))
            }
        };
        let backing = self.backing();
        let Some(binding) = backing
            .binding
            .as_ref()
            .filter(|binding| can_copy && backing.can_move && binding.is_own)
        else {
            return Ok(None);
        };
        let allocation = &binding.allocation;
        let holders = 1 + usize::from(self.lent_memory_is(allocation));
        let is_free = Arc::strong_count(allocation) == holders
            && !allocation.is_held_by_host()
            && !in_flight.is_in_use(
                queue.context(),
                self.id().index(),
                &WHOLE,
                AccessKind::Write,
            )?;
        Ok(is_free.then_some(allocation))
    }

    fn lent_memory_is(&self, allocation: &Arc<Allocation>) -> bool {
        self.memory.as_ref().is_some_and(|memory| Arc::ptr_eq(&memory.0, allocation))
    }

    /// `None` if the driver wants other memory for the twin than it did for the resource.
    pub(super) fn twin(&self, place: &Arc<Allocation>) -> Result<Option<Twin>> {
        let fits = |needs: &MemoryRequirements| *needs == self.backing().needs;
        let (twin, name) = match &self.resource {
            Lent::Buffer(buffer) => {
                let info = BufferCreateInfo { size: buffer.size(), usage: buffer.usage() };
                let mut twin = BufferInner::new(place.context(), info)?;
                if !fits(&twin.backing.needs) {
                    return Ok(None);
                }
                twin.bind(place, (0, true))?;
                (Twin::Buffer(Buffer::wrap(twin)), buffer.0.owned.name())
            }
            Lent::Image(image) => {
                let mut twin = ImageInner::new(place.context(), image.0.info)?;
                if !fits(&twin.backing.needs) {
                    return Ok(None);
                }
                twin.bind(place, (0, true))?;
                (Twin::Image(Image(Arc::new(twin))), image.0.owned.name())
            }
        };
        match (&twin, name) {
            (Twin::Buffer(twin), Some(name)) => twin.set_name(&name),
            (Twin::Image(twin), Some(name)) => twin.set_name(&name),
            (_, None) => {}
        }
        if let Some(name) =
            self.backing().binding.as_ref().and_then(|binding| binding.allocation.name())
        {
            place.set_name(&name);
        }
        Ok(Some(twin))
    }

    /// Gives the twin the contents and the layouts of the resource.
    pub(super) fn copy_to(&self, twin: &Twin, rec: &mut CommandBufferRecording<'_>) {
        match (&self.resource, twin) {
            (Lent::Buffer(old), Twin::Buffer(new)) => {
                rec.copy_buffer(
                    old,
                    new,
                    &[BufferCopy { src_offset: 0, dst_offset: 0, size: old.size() }],
                );
            }
            (Lent::Image(old), Twin::Image(new)) => {
                let (from, to) =
                    (ImageLayout::TRANSFER_SRC_OPTIMAL, ImageLayout::TRANSFER_DST_OPTIMAL);
                let runs = old.0.layouts(&old.0.all());
                for (run, layout) in runs.into_iter().filter(|run| run.1 != ImageLayout::UNDEFINED)
                {
                    let levels = run
                        .mips
                        .clone()
                        .map(|mip| ImageRegion::mip(mip).layers(run.layers.clone()));
                    let copies: Vec<ImageCopy> =
                        levels.map(|region| ImageCopy::new(region, region)).collect();
                    rec.transition(old, run.to_public(), from);
                    rec.transition(new, run.to_public(), to);
                    rec.copy_image(old, from, new, to, &copies);
                    rec.transition(new, run.to_public(), layout);
                }
            }
            _ => unreachable!("a twin is of its resource's kind"),
        }
    }

    pub(super) fn replace_by(&mut self, twin: Twin, place: Arc<Allocation>) {
        let is_lent = self
            .backing()
            .binding
            .as_ref()
            .is_some_and(|binding| self.lent_memory_is(&binding.allocation));
        if let Some(memory) = self.memory.as_mut().filter(|_| is_lent) {
            memory.0 = place;
        }
        match (&mut self.resource, twin) {
            (Lent::Buffer(old), Twin::Buffer(new)) => **old = new,
            (Lent::Image(old), Twin::Image(new)) => **old = new,
            _ => unreachable!("a twin is of its resource's kind"),
        }
    }
}
