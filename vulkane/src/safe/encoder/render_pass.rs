//! An encoder's draws.

use std::ops::{RangeBounds, RangeInclusive};

use bytemuck::Pod;
use smallvec::SmallVec;

use super::segment::{Segment, View};
use super::{CommandEncoder, RenderBundle};
use crate::safe::command::{Scope, TableUse, Want};
use crate::safe::context::Uses;
use crate::safe::pipeline::TargetKey;
use crate::safe::{
    Buffer, CommandBufferRecording, CommandBufferUsage, CompareOp, CullMode, DepthBias, Descriptor,
    DescriptorSet, DrawCount, FrontFace, GraphicsPipeline, ImageAspect, ImageView, IndexType,
    LoadOp, QueryPool, Rect, RenderingAttachment, RenderingInfo, Result, SecondaryCommandBuffer,
    Viewport,
};

/// Draws to some attachments. It starts with nothing bound, and with the viewport and the scissor
/// on all of its area. It ends when it is dropped.
///
/// What one draw writes through a descriptor, no draw of the pass may use to only read.
#[derive(Debug)]
pub struct RenderPassEncoder<'a>(&'a mut CommandEncoder);

/// A render pass that is being recorded. Vulkan hears of it only when it ends.
pub(super) struct OpenPass {
    /// The draws since the last bundle.
    segment: Option<Segment>,
    done: SmallVec<[SecondaryCommandBuffer; 2]>,
    view: View,
    key: TargetKey,
    area: Rect,
    /// The colours, then the depth, each with the view that it is resolved to.
    attachments: SmallVec<[(ImageView, Option<ImageView>, crate::safe::command::Operations); 4]>,
}

impl CommandEncoder {
    /// Begins a pass. The label names it in errors and debuggers. Its pipelines and bundles are made
    /// for [`RenderTarget::dynamic`](crate::safe::RenderTarget::dynamic).
    pub fn render_pass(&mut self, label: &str, info: RenderingInfo<'_>) -> RenderPassEncoder<'_> {
        self.lock("render_pass", label);
        self.pass = None;
        self.rec.record("render_pass", "vkCmdBeginRendering", Scope::GRAPHICS, |rec| {
            let checked = info.checked(rec.context)?;
            for attachment in info.attachments() {
                rec.want_attachment(attachment, checked.area, checked.layers)?;
            }
            let own = |one: &RenderingAttachment<'_>| {
                (one.view.clone(), one.resolve.cloned(), one.operations)
            };
            self.pass = Some(OpenPass {
                segment: None,
                done: SmallVec::new(),
                view: checked.area.into(),
                key: checked.key,
                area: checked.area,
                attachments: info.attachments().map(own).collect(),
            });
            Ok(())
        });
        RenderPassEncoder(self)
    }
}

impl CommandBufferRecording<'_> {
    fn want_attachment(
        &mut self,
        attachment: &RenderingAttachment<'_>,
        area: Rect,
        layers: u32,
    ) -> Result<()> {
        let operations = attachment.operations;
        let uses = match (attachment.view.format().aspects(), operations.is_read_only) {
            (ImageAspect::COLOR, _) => Uses::COLOR,
            (_, true) if self.context.has_dynamic_rendering => Uses::DEPTH_READ,
            (_, true) => Uses::DEPTH_STORED,
            (_, false) => Uses::DEPTH,
        };
        for (view, is_replaced) in attachment.views().zip([operations.load != LoadOp::LOAD, true]) {
            let [width, height, _] = view.extent();
            let is_whole =
                area == [width, height].into() && view.0.selection.layers.len() == layers as usize;
            let want =
                Want { uses, layout: attachment.layout(), discards: is_replaced && is_whole };
            self.tracker.wants.image(&view.0.image, &view.0.selection, want)?;
        }
        Ok(())
    }
}

impl OpenPass {
    fn close_segment(&mut self) -> Result<()> {
        self.done.extend(self.segment.take().map(Segment::end).transpose()?);
        Ok(())
    }

    fn end(mut self, rec: &mut CommandBufferRecording<'_>) -> Result<()> {
        self.close_segment()?;
        self.done
            .iter()
            .try_for_each(|one| rec.tracker.wants.merge(&one.0.storage.tracker.wants))?;
        if let Some((index, uses)) = rec.tracker.wants.conflict() {
            let [(writer, _), (reader, access)] =
                [uses.writes(), uses.reads()].map(Uses::stages_and_access);
            refuse!(
                "",
                "{} is written by {writer:?}, and used by {reader:?} for {access:?}",
                rec.context.label(index)
            );
        }
        rec.grant_wants()?;

        let all = self.attachments.iter().map(|(view, resolve, operations)| RenderingAttachment {
            view,
            resolve: resolve.as_ref(),
            operations: *operations,
        });
        let all: SmallVec<[_; 4]> = all.collect();
        let (colors, depth) = all.split_at(self.key.colors().len());
        let info = RenderingInfo::new(colors).area(self.area).secondaries();
        rec.begin_rendering(depth.iter().copied().fold(info, RenderingInfo::depth));
        rec.execute_commands(&self.done.iter().collect::<SmallVec<[_; 4]>>());
        rec.end_rendering();
        Ok(())
    }
}

/// A bundle whose replay was never executed must not go on holding back the slots of its tables.
impl Drop for OpenPass {
    fn drop(&mut self) {
        self.done.iter().flat_map(|one| &one.0.storage.tracker.tables).for_each(TableUse::let_go);
    }
}

/// Methods that are those of the same name of a `Segment`, or of its recording.
macro_rules! forward {
    ($($(#[$doc:meta])* $($through:ident.)?[$method:ident]($($argument:ident: $type:ty),*);)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $method(&mut self, $($argument: $type),*) {
            if let Some(segment) = self.segment() {
                segment$(.$through)?.$method($($argument),*);
            }
        }
    )*};
}

impl RenderPassEncoder<'_> {
    forward! {
        /// Makes it the pipeline that sets, push constants and draws are for.
        [bind_pipeline](pipeline: &GraphicsPipeline);
        /// Binds a set to the number `index` of the pipeline.
        rec.[bind_descriptor_set](index: u32, set: &DescriptorSet);
        /// As [`bind_descriptor_set`](Self::bind_descriptor_set), with an offset for each dynamic buffer.
        rec.[bind_descriptor_set_with_offsets](index: u32, set: &DescriptorSet, offsets: &[u32]);
        /// As [`CommandBufferRecording::push_descriptor_set`].
        rec.[push_descriptor_set](index: u32, descriptors: &[Descriptor<'_>]);
        /// Sets push constants from the byte `offset` on.
        rec.[push_constants](offset: u32, value: &impl Pod);
        /// As [`push_constants`](Self::push_constants), from bytes.
        rec.[push_constant_bytes](offset: u32, bytes: &[u8]);
        /// As [`CommandBufferRecording::bind_vertex_buffer`].
        [bind_vertex_buffer](binding: u32, buffer: &Buffer, bytes: impl RangeBounds<u64>);
        /// As [`CommandBufferRecording::bind_index_buffer`].
        [bind_index_buffer](buffer: &Buffer, bytes: impl RangeBounds<u64>, index_type: IndexType);
        /// As [`CommandBufferRecording::draw`].
        rec.[draw](vertices: u32, instances: u32, first_vertex: u32, first_instance: u32);
        /// As [`CommandBufferRecording::draw_indexed`].
        rec.[draw_indexed](indices: u32, instances: u32, first_index: u32, vertex_offset: i32, first_instance: u32);
        /// As [`CommandBufferRecording::draw_indirect`].
        [draw_indirect](buffer: &Buffer, offset: u64, count: u32, stride: u32);
        /// As [`CommandBufferRecording::draw_indexed_indirect`].
        [draw_indexed_indirect](buffer: &Buffer, offset: u64, count: u32, stride: u32);
        /// As [`CommandBufferRecording::draw_indirect_count`].
        [draw_indirect_count](buffer: &Buffer, offset: u64, count: DrawCount<'_>, stride: u32);
        /// As [`CommandBufferRecording::draw_indexed_indirect_count`].
        [draw_indexed_indirect_count](buffer: &Buffer, offset: u64, count: DrawCount<'_>, stride: u32);
        /// As [`CommandBufferRecording::draw_mesh_tasks`].
        #[cfg(vk_has = "VK_EXT_mesh_shader")]
        rec.[draw_mesh_tasks](x: u32, y: u32, z: u32);
        /// As [`CommandBufferRecording::draw_mesh_tasks_indirect`].
        #[cfg(vk_has = "VK_EXT_mesh_shader")]
        [draw_mesh_tasks_indirect](buffer: &Buffer, offset: u64, count: u32, stride: u32);
        /// As [`CommandBufferRecording::draw_mesh_tasks_indirect_count`].
        #[cfg(vk_has = "VK_EXT_mesh_shader")]
        [draw_mesh_tasks_indirect_count](buffer: &Buffer, offset: u64, count: DrawCount<'_>, stride: u32);
        /// Sets the dynamic state `LINE_WIDTH`.
        rec.[set_line_width](width: f32);
        /// Sets the dynamic state `DEPTH_BIAS`.
        rec.[set_depth_bias](bias: DepthBias);
        /// Sets the dynamic state `BLEND_CONSTANTS`.
        rec.[set_blend_constants](color: [f32; 4]);
        /// Sets the dynamic state `DEPTH_BOUNDS`.
        rec.[set_depth_bounds](bounds: RangeInclusive<f32>);
        /// Sets the dynamic state `STENCIL_COMPARE_MASK`.
        rec.[set_stencil_compare_mask](mask: u32);
        /// Sets the dynamic state `STENCIL_WRITE_MASK`.
        rec.[set_stencil_write_mask](mask: u32);
        /// Sets the dynamic state `STENCIL_REFERENCE`.
        rec.[set_stencil_reference](reference: u32);
        /// Sets the dynamic state `CULL_MODE`.
        rec.[set_cull_mode](mode: CullMode);
        /// Sets the dynamic state `FRONT_FACE`.
        rec.[set_front_face](face: FrontFace);
        /// Sets the dynamic state `DEPTH_TEST_ENABLE`.
        rec.[set_depth_test_enable](enable: bool);
        /// Sets the dynamic state `DEPTH_WRITE_ENABLE`.
        rec.[set_depth_write_enable](enable: bool);
        /// Sets the dynamic state `DEPTH_COMPARE_OP`.
        rec.[set_depth_compare_op](op: CompareOp);
        /// As [`CommandBufferRecording::begin_query`]. It must end before the next bundle.
        rec.[begin_query](pool: &QueryPool, query: u32);
        /// As [`CommandBufferRecording::end_query`].
        rec.[end_query](pool: &QueryPool);
    }

    /// The viewport of later draws and bundles, unless their pipeline has its own.
    pub fn set_viewport(&mut self, viewport: impl Into<Viewport>) {
        self.change_view(|view| view.viewport = viewport.into());
    }

    /// The scissor of later draws and bundles, unless their pipeline has its own. It must lie within
    /// the pass's area.
    pub fn set_scissor(&mut self, scissor: impl Into<Rect>) {
        self.change_view(|view| view.scissor = scissor.into());
    }

    /// Replays bundles. Afterwards nothing is bound, and of the dynamic state only the viewport and
    /// the scissor are set.
    pub fn execute_bundles(&mut self, bundles: &[&RenderBundle]) {
        self.with_pass("execute_bundles", |pass, pool| {
            pass.close_segment()?;
            for bundle in bundles {
                pass.done.push(bundle.replay(pool, &pass.key, pass.view)?);
            }
            Ok(())
        });
    }

    /// Ends the pass, as dropping it does.
    pub fn end(self) {}

    fn change_view(&mut self, change: impl FnOnce(&mut View)) {
        if let Some(pass) = &mut self.0.pass {
            change(&mut pass.view);
            pass.segment.iter_mut().for_each(|segment| segment.set_view(pass.view));
        }
    }

    /// `None` once the encoder has failed.
    #[inline(always)]
    fn segment(&mut self) -> Option<&mut Segment> {
        if self.0.pass.as_ref()?.segment.is_none() {
            self.open_segment();
        }
        self.0.pass.as_mut()?.segment.as_mut()
    }

    #[cold]
    fn open_segment(&mut self) {
        self.with_pass("render_pass", |pass, pool| {
            pass.segment = Some(Segment::new(
                pool,
                &pass.key,
                pass.view,
                CommandBufferUsage::ONE_TIME_SUBMIT,
            )?);
            Ok(())
        });
    }

    fn with_pass(
        &mut self,
        name: &'static str,
        body: impl FnOnce(&mut OpenPass, &crate::safe::CommandPool) -> Result<()>,
    ) {
        let Some(mut pass) = self.0.pass.take() else { return };
        match body(&mut pass, self.0.pool()) {
            Ok(()) => self.0.pass = Some(pass),
            Err(error) => self.0.rec.record(name, "", Scope::GRAPHICS, |_| Err(error)),
        }
    }
}

impl Drop for RenderPassEncoder<'_> {
    fn drop(&mut self) {
        if let Some(pass) = self.0.pass.take() {
            self.0.rec.record("render_pass", "", Scope::GRAPHICS, |rec| pass.end(rec));
        }
        self.0.unlock();
    }
}
