//! Running compute shaders.

use super::recording::Work;
use super::{CommandBufferRecording, Scope};
use crate::raw::{VkDispatchIndirectCommand, VkPipelineBindPoint as Point};
use crate::safe::{Buffer, BufferUsage, Result, check};

impl CommandBufferRecording<'_> {
    /// Runs this many workgroups of the compute pipeline that was bound last. See
    /// [`vkCmdDispatch`](crate::raw::DeviceDispatch::vkCmdDispatch).
    #[inline]
    pub fn dispatch(&mut self, x: u32, y: u32, z: u32) {
        self.record("dispatch", "vkCmdDispatch", Scope::COMPUTE, |rec| {
            let most = rec.context.limits.maxComputeWorkGroupCount;
            let rules = ["groupCountX-00386", "groupCountY-00387", "groupCountZ-00388"];
            for (axis, count) in [x, y, z].into_iter().enumerate() {
                ensure!(
                    count <= most[axis],
                    rules[axis],
                    "there are {:?} workgroups, but maxComputeWorkGroupCount is {most:?}",
                    [x, y, z]
                );
            }
            rec.check_dispatch()?;
            // SAFETY: the counts, the pipeline and all that it uses were checked.
            unsafe { rec.table.vkCmdDispatch(rec.handle, x, y, z) };
            Ok(())
        });
    }

    /// As [`dispatch`](Self::dispatch), with the counts that three `u32` at the byte `offset` have
    /// by then. The counts are trusted.
    pub fn dispatch_indirect(&mut self, buffer: &Buffer, offset: u64) {
        self.record("dispatch_indirect", "vkCmdDispatchIndirect", Scope::COMPUTE, |rec| {
            rec.use_arguments(buffer, offset, size_of::<VkDispatchIndirectCommand>() as u64)?;
            rec.check_dispatch()?;
            // SAFETY: the buffer, the pipeline and all that it uses were checked.
            unsafe { rec.table.vkCmdDispatchIndirect(rec.handle, buffer.raw(), offset) };
            Ok(())
        });
    }

    pub(super) fn use_arguments(&mut self, buffer: &Buffer, offset: u64, size: u64) -> Result<()> {
        self.check_buffer("buffer", buffer, BufferUsage::INDIRECT_BUFFER, "buffer-02709")?;
        check::aligned("offset", offset, 4, "offset-02710")?;
        let bytes = check::span("the arguments", offset, size, buffer.size(), "")?;
        self.tracker.held.use_buffer(buffer, bytes);
        Ok(())
    }

    #[inline]
    fn check_dispatch(&mut self) -> Result<()> {
        if self.checked_for != Work::Compute {
            let Some(pipeline) = self.bound.pipeline.filter(|_| self.bound.point == Point::COMPUTE)
            else {
                refuse!("None-08606", "the pipeline that was bound last must be a compute pipeline")
            };
            self.check_bindings(pipeline)?;
            self.checked_for = Work::Compute;
        }
        Ok(())
    }
}
