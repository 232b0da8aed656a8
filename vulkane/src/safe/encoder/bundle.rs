//! Draws that are recorded once and replayed.

use std::fmt;
use std::ops::RangeBounds;
use std::sync::Arc;

use bytemuck::Pod;
use parking_lot::Mutex;

use super::segment::{Segment, View};
use crate::safe::error::call;
use crate::safe::pipeline::TargetKey;
use crate::safe::{
    Buffer, CommandBufferUsage, CommandPool, DescriptorSet, DrawCount, GraphicsPipeline, IndexType,
    Queue, QueueFlags, Rect, RenderTarget, Result, SecondaryCommandBuffer,
};

/// Enough for the faces of a cube, the cascades of a shadow or a split screen.
const MAX_VIEWS: usize = 16;

type Command = Box<dyn Fn(&mut Segment) + Send + Sync>;

/// Collects the draws of a [`RenderBundle`]. It starts with nothing bound.
#[must_use = "the draws are of use only after `finish`"]
pub struct RenderBundleEncoder {
    commands: Vec<Command>,
    target: RenderTarget,
    pool: CommandPool,
}

/// Draws that any [`RenderPassEncoder`](super::RenderPassEncoder) with the same formats can replay,
/// at a cost that does not grow with their number. It keeps alive all that they use. A clone is
/// another handle to the same bundle.
///
/// It draws with the pass's viewport and scissor. Vulkan lets no command buffer inherit those, so
/// the first replay with another pair records the draws anew. The last 16 pairs are kept.
#[derive(Clone)]
pub struct RenderBundle(Arc<Bundle>);

struct Bundle {
    commands: Vec<Command>,
    key: TargetKey,
    pool: CommandPool,
    /// The one that was used last is last.
    recorded: Mutex<Vec<(View, u32, SecondaryCommandBuffer)>>,
}

impl Queue {
    /// An encoder for a bundle that draws to a [`RenderTarget::dynamic`].
    pub fn bundle_encoder(&self, target: impl Into<RenderTarget>) -> RenderBundleEncoder {
        RenderBundleEncoder {
            commands: Vec::new(),
            target: target.into(),
            pool: self.pool().clone(),
        }
    }
}

macro_rules! indirect_draws {
    ($([$plain:ident, $counted:ident])*) => {$(
        #[doc = concat!("As [`super::RenderPassEncoder::", stringify!($plain), "`].")]
        pub fn $plain(&mut self, buffer: &Buffer, offset: u64, count: u32, stride: u32) {
            let buffer = buffer.share();
            self.push(move |to| to.$plain(&buffer, offset, count, stride));
        }

        #[doc = concat!("As [`super::RenderPassEncoder::", stringify!($counted), "`].")]
        pub fn $counted(&mut self, buffer: &Buffer, offset: u64, count: DrawCount<'_>, stride: u32) {
            let (buffer, counter, at, max) = (buffer.share(), count.buffer.share(), count.offset, count.max);
            self.push(move |to| to.$counted(&buffer, offset, DrawCount::new(&counter, at, max), stride));
        }
    )*};
}

impl RenderBundleEncoder {
    fn push(&mut self, command: impl Fn(&mut Segment) + Send + Sync + 'static) {
        self.commands.push(Box::new(command));
    }

    /// Makes it the pipeline that sets, push constants and draws are for.
    pub fn bind_pipeline(&mut self, pipeline: &GraphicsPipeline) {
        let pipeline = pipeline.clone();
        self.push(move |to| to.bind_pipeline(&pipeline));
    }

    /// Binds a set to the number `index` of the pipeline.
    pub fn bind_descriptor_set(&mut self, index: u32, set: &DescriptorSet) {
        self.bind_descriptor_set_with_offsets(index, set, &[]);
    }

    /// As [`bind_descriptor_set`](Self::bind_descriptor_set), with an offset for each dynamic buffer.
    pub fn bind_descriptor_set_with_offsets(
        &mut self,
        index: u32,
        set: &DescriptorSet,
        offsets: &[u32],
    ) {
        let (set, offsets) = (set.share(), offsets.to_vec());
        self.push(move |to| to.rec.bind_descriptor_set_with_offsets(index, &set, &offsets));
    }

    /// Sets push constants from the byte `offset` on.
    pub fn push_constants(&mut self, offset: u32, value: &impl Pod) {
        self.push_constant_bytes(offset, bytemuck::bytes_of(value));
    }

    /// As [`push_constants`](Self::push_constants), from bytes.
    pub fn push_constant_bytes(&mut self, offset: u32, bytes: &[u8]) {
        let bytes = bytes.to_vec();
        self.push(move |to| to.rec.push_constant_bytes(offset, &bytes));
    }

    /// Binds some bytes of a buffer, or `..` for all, to a vertex binding.
    pub fn bind_vertex_buffer(
        &mut self,
        binding: u32,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
    ) {
        let (buffer, bytes) =
            (buffer.share(), (bytes.start_bound().cloned(), bytes.end_bound().cloned()));
        self.push(move |to| to.bind_vertex_buffer(binding, &buffer, bytes));
    }

    /// Binds some bytes of a buffer, or `..` for all, as indices.
    pub fn bind_index_buffer(
        &mut self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
        index_type: IndexType,
    ) {
        let (buffer, bytes) =
            (buffer.share(), (bytes.start_bound().cloned(), bytes.end_bound().cloned()));
        self.push(move |to| to.bind_index_buffer(&buffer, bytes, index_type));
    }

    /// As [`RenderPassEncoder::draw`](super::RenderPassEncoder::draw).
    pub fn draw(&mut self, vertices: u32, instances: u32, first_vertex: u32, first_instance: u32) {
        self.push(move |to| to.rec.draw(vertices, instances, first_vertex, first_instance));
    }

    /// As [`RenderPassEncoder::draw_indexed`](super::RenderPassEncoder::draw_indexed).
    pub fn draw_indexed(
        &mut self,
        indices: u32,
        instances: u32,
        first_index: u32,
        vertex_offset: i32,
        first_instance: u32,
    ) {
        self.push(move |to| {
            to.rec.draw_indexed(indices, instances, first_index, vertex_offset, first_instance)
        });
    }

    indirect_draws! {
        [draw_indirect, draw_indirect_count]
        [draw_indexed_indirect, draw_indexed_indirect_count]
    }

    /// As [`RenderPassEncoder::draw_mesh_tasks`](super::RenderPassEncoder::draw_mesh_tasks).
    #[cfg(vk_has = "VK_EXT_mesh_shader")]
    pub fn draw_mesh_tasks(&mut self, x: u32, y: u32, z: u32) {
        self.push(move |to| to.rec.draw_mesh_tasks(x, y, z));
    }

    #[cfg(vk_has = "VK_EXT_mesh_shader")]
    indirect_draws!([draw_mesh_tasks_indirect, draw_mesh_tasks_indirect_count]);

    /// Checks the draws.
    ///
    /// # Errors
    ///
    /// The first command that breaks a rule, the target is a subpass or not valid, the queue has no
    /// graphics, or the driver ran out of memory.
    pub fn finish(self) -> Result<RenderBundle> {
        call("RenderBundleEncoder::finish", || {
            let Self { commands, target, pool } = self;
            let family = pool.0.family;
            ensure!(
                family.flags.contains(QueueFlags::GRAPHICS),
                "",
                "family {} has no graphics",
                family.index
            );
            let key = target.checked(&pool.0.context)?;
            ensure!(
                key.subpass.is_none(),
                "",
                "the target is a subpass, but must be a RenderTarget::dynamic"
            );
            let bundle = Bundle { commands, key, pool, recorded: Mutex::default() };
            bundle.record(&bundle.pool, Rect::from([1, 1]).into())?;
            Ok(RenderBundle(Arc::new(bundle)))
        })
    }
}

impl Bundle {
    fn record(&self, pool: &CommandPool, view: View) -> Result<SecondaryCommandBuffer> {
        let mut segment =
            Segment::new(pool, &self.key, view, CommandBufferUsage::SIMULTANEOUS_USE)?;
        self.commands.iter().for_each(|command| command(&mut segment));
        segment.end()
    }
}

impl RenderBundle {
    /// Its draws, for a pass with this key whose command buffers come from `pool`.
    pub(super) fn replay(
        &self,
        pool: &CommandPool,
        key: &TargetKey,
        view: View,
    ) -> Result<SecondaryCommandBuffer> {
        let bundle = &self.0;
        ensure!(
            Arc::ptr_eq(&bundle.pool.0.context, &pool.0.context),
            "",
            "a bundle belongs to another device"
        );
        ensure!(bundle.key == *key, "", "a bundle is for {}, but this is {key}", bundle.key);
        let mut recorded = bundle.recorded.lock();
        let entry = match recorded.iter().rposition(|one| (one.0, one.1) == (view, pool.family())) {
            Some(at) => recorded.remove(at),
            None => (view, pool.family(), bundle.record(pool, view)?),
        };
        if recorded.len() == MAX_VIEWS {
            recorded.remove(0);
        }
        Ok(recorded.push_mut(entry).2.share())
    }
}

impl fmt::Debug for RenderBundleEncoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RenderBundleEncoder({} commands)", self.commands.len())
    }
}

impl fmt::Debug for RenderBundle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RenderBundle({} commands for {})", self.0.commands.len(), self.0.key)
    }
}
