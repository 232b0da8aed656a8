//! Running compute shaders.

use super::recorder::Work;
use super::{Recorder, Scope};
use crate::raw::{VkDispatchIndirectCommand, VkPipelineBindPoint as BindPoint};
use crate::safe::pipeline::Compiled;
use crate::safe::track::Extent;
use crate::safe::{Buffer, Result};

impl Recorder {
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
            unsafe { rec.context.table.vkCmdDispatch(rec.handle, x, y, z) };
            Ok(())
        });
    }

    pub fn dispatch_indirect(&mut self, buffer: &Buffer, offset: u64) {
        self.record("dispatch_indirect", "vkCmdDispatchIndirect", Scope::COMPUTE, |rec| {
            rec.read_arguments(buffer, offset, size_of::<VkDispatchIndirectCommand>() as u64)?;
            rec.check_dispatch()?;
            // SAFETY: the buffer, the pipeline and all that it uses were checked.
            unsafe { rec.context.table.vkCmdDispatchIndirect(rec.handle, buffer.raw(), offset) };
            Ok(())
        });
    }

    #[inline(always)]
    fn check_dispatch(&mut self) -> Result<()> {
        let Some(pipeline) = self.bound.pipeline.filter(|_| self.bound.point == BindPoint::COMPUTE)
        else {
            refuse!("None-08606", "the pipeline that was bound last must be a compute pipeline")
        };
        self.prepare_work(&pipeline, Work::Compute)
    }

    /// Checks what is bound for a dispatch or a trace, and places its barriers.
    #[inline]
    pub(super) fn prepare_work(&mut self, pipeline: &Compiled, work: Work) -> Result<()> {
        if self.checked_for != work {
            self.check_pushed(pipeline)?;
            self.checked_for = work;
        }
        if self.bound.unchecked != 0 {
            self.check_sets()?;
        }
        self.memory.tracker.use_addresses(pipeline.interface.address_stages);
        self.flush_barriers();
        self.memory.tracker.end_declarations(Extent::Command);
        Ok(())
    }
}
