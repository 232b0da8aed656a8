//! A run of draws in a secondary command buffer, which gathers what they use.

use std::ops::RangeBounds;

use super::open::Open;
use crate::safe::context::Uses;
use crate::safe::pipeline::TargetKey;
use crate::safe::{
    Buffer, CommandBufferUsage, CommandPool, DrawCount, DynamicState, GraphicsPipeline, IndexType,
    Rect, Result, SecondaryCommandBuffer, Viewport,
};

/// Where draws land. It is set for each pipeline that leaves it dynamic.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct View {
    pub viewport: Viewport,
    pub scissor: Rect,
}

impl From<Rect> for View {
    fn from(area: Rect) -> Self {
        Self { viewport: area.into(), scissor: area }
    }
}

pub(super) struct Segment {
    pub rec: Open,
    view: View,
}

macro_rules! indirect_draws {
    ($([$plain:ident, $counted:ident])*) => {$(
        pub fn $plain(&mut self, buffer: &Buffer, offset: u64, count: u32, stride: u32) {
            self.rec.$plain(buffer, offset, count, stride);
            self.rec.tracker.wants.read(buffer, Uses::INDIRECT);
        }

        pub fn $counted(&mut self, buffer: &Buffer, offset: u64, count: DrawCount<'_>, stride: u32) {
            self.rec.$counted(buffer, offset, count, stride);
            self.rec.tracker.wants.read(buffer, Uses::INDIRECT);
            self.rec.tracker.wants.read(count.buffer, Uses::INDIRECT);
        }
    )*};
}

impl Segment {
    /// The key is one for dynamic rendering, and the pool's family has graphics.
    pub fn new(
        pool: &CommandPool,
        key: &TargetKey,
        view: View,
        usage: CommandBufferUsage,
    ) -> Result<Self> {
        let stand_in = key.stand_in(&pool.0.context)?;
        let mut rec = Open::new(pool.allocate_secondary()?.0, |buffer| {
            buffer.begin_in_pass(key, stand_in, usage)
        })?;
        rec.tracker.gathers_sets = true;
        Ok(Self { rec, view })
    }

    pub fn end(self) -> Result<SecondaryCommandBuffer> {
        self.rec.end().map(SecondaryCommandBuffer)
    }

    pub fn set_view(&mut self, view: View) {
        self.view = view;
        self.apply_view(true);
    }

    fn apply_view(&mut self, has_changed: bool) {
        let (dynamic, set) = self.rec.dynamic_states();
        let is_due = |state| dynamic.contains(state) && (has_changed || !set.contains(state));
        if is_due(DynamicState::VIEWPORT) {
            self.rec.set_viewport(self.view.viewport);
        }
        if is_due(DynamicState::SCISSOR) {
            self.rec.set_scissor(self.view.scissor);
        }
    }

    pub fn bind_pipeline(&mut self, pipeline: &GraphicsPipeline) {
        self.rec.bind_graphics_pipeline(pipeline);
        self.apply_view(false);
    }

    #[inline(always)]
    pub fn bind_vertex_buffer(
        &mut self,
        binding: u32,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
    ) {
        self.rec.bind_vertex_buffer(binding, buffer, bytes);
        self.rec.tracker.wants.read(buffer, Uses::VERTEX);
    }

    #[inline]
    pub fn bind_index_buffer(
        &mut self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
        index_type: IndexType,
    ) {
        self.rec.bind_index_buffer(buffer, bytes, index_type);
        self.rec.tracker.wants.read(buffer, Uses::INDEX);
    }

    indirect_draws! {
        [draw_indirect, draw_indirect_count]
        [draw_indexed_indirect, draw_indexed_indirect_count]
    }

    #[cfg(vk_has = "VK_EXT_mesh_shader")]
    indirect_draws!([draw_mesh_tasks_indirect, draw_mesh_tasks_indirect_count]);
}
