//! An encoder's draws.

use super::{CommandEncoder, RenderBundle, RenderBundleEncoder};
use crate::safe::RenderingInfo;
use crate::safe::command::{Recorder, Scope};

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
    pass_methods!();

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
