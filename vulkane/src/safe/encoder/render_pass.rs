//! An encoder's draws.

use std::ops::RangeBounds;

use super::{CommandEncoder, RenderBundle, RenderBundleEncoder};
use crate::safe::check::Bounds;
use crate::safe::command::{Recorder, Scope};
use crate::safe::track::Extent;
use crate::safe::{Buffer, BufferAccess, QueryPool, RenderingInfo};

/// Draws to some attachments. It starts with nothing bound, and with the viewport and the scissor
/// on all of its area. It ends when it is dropped.
///
/// Bytes or texels that one draw writes through a descriptor, no draw of the pass may use to only read.
#[derive(Debug)]
pub struct RenderPassEncoder<'a>(&'a mut CommandEncoder);

impl CommandEncoder {
    /// Begins a pass. The label names it in errors and debuggers. Its pipelines and bundles are made
    /// for [`RenderTarget::dynamic`](crate::safe::RenderTarget::dynamic).
    pub fn render_pass(&mut self, label: &str, info: RenderingInfo<'_>) -> RenderPassEncoder<'_> {
        self.begin_pass("render_pass", label);
        self.recorder.record("render_pass", "vkCmdBeginRendering", Scope::GRAPHICS, |rec| {
            rec.begin_deferred_pass(&info)
        });
        RenderPassEncoder(self)
    }
}

impl RenderPassEncoder<'_> {
    binding_methods!();
    draw_methods!(bind_pipeline);
    query_methods!();

    forward! {
        /// Writes the time at which all earlier commands have finished.
        fn write_timestamp(pool: &QueryPool, query: u32);
    }

    /// As [`CommandEncoder::declare_buffer`], for all draws of this pass.
    pub fn declare_buffer(
        &mut self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
        access: BufferAccess,
    ) {
        self.recorder().declare_buffer(
            "declare_buffer",
            buffer,
            Bounds::of(bytes),
            access,
            Extent::Pass,
        );
    }

    /// An encoder for a bundle with the formats of this pass. Unless it has only a few commands, its `finish` also has the
    /// driver record them, for
    /// the viewport and the scissor that the pass has now. So give one to each thread, and then
    /// [execute](Self::execute_bundles) their bundles in order, to record one pass on several threads.
    pub fn bundle_encoder(&self) -> RenderBundleEncoder {
        RenderBundleEncoder::for_pass(&self.0.recorder)
    }

    /// Replays bundles. Afterwards nothing is bound, and of the dynamic state only the viewport and
    /// the scissor are set.
    pub fn execute_bundles(&mut self, bundles: &[&RenderBundle]) {
        self.recorder().record("execute_bundles", "", Scope::DRAWS, |rec| {
            rec.forget_bindings();
            bundles.iter().try_for_each(|bundle| bundle.execute_in(rec))
        });
    }

    /// Ends the pass, as dropping it does.
    pub fn end(self) {}

    #[inline(always)]
    fn recorder(&mut self) -> &mut Recorder {
        &mut self.0.recorder
    }
}

impl Drop for RenderPassEncoder<'_> {
    fn drop(&mut self) {
        self.recorder().close_labels();
        self.recorder().record("render_pass", "", Scope::DRAWS, Recorder::end_deferred_pass);
        self.0.end_pass();
    }
}
