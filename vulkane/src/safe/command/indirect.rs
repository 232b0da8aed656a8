//! Draws whose arguments the GPU reads.

use super::{Recorder, Scope};
use crate::raw::{VkDrawIndexedIndirectCommand, VkDrawIndirectCommand};
use crate::safe::command_memory::{Data, Indirect, RawCommand};
use crate::safe::track::Access;
use crate::safe::{Buffer, BufferUsage, Feature, PipelineStage2, Result, check};

/// A number of draws that the GPU reads from a buffer. It needs the feature `drawIndirectCount`.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct DrawCount<'a> {
    buffer: &'a Buffer,
    offset: u64,
    max: u32,
}

impl<'a> DrawCount<'a> {
    /// The `u32` at the byte `offset`, or `max` if that is less.
    pub fn new(buffer: &'a Buffer, offset: u64, max: u32) -> Self {
        Self { buffer, offset, max }
    }
}

/// The two methods of each kind of draw, with their commands.
macro_rules! indirect_draws {
    ($($kind:ident: $plain:ident $plain_command:literal, $counted:ident $counted_command:literal;)*) => {$(
        pub fn $plain(&mut self, buffer: &Buffer, offset: u64, count: u32, stride: u32) {
            self.record(stringify!($plain), $plain_command, Scope::DRAWS, |rec| rec.draw_from(Indirect::$kind, buffer, offset, count, stride));
        }

        pub fn $counted(&mut self, buffer: &Buffer, offset: u64, count: DrawCount<'_>, stride: u32) {
            self.record(stringify!($counted), $counted_command, Scope::DRAWS, |rec| rec.draw_counted(Indirect::$kind, buffer, offset, count, stride));
        }
    )*};
}

impl Recorder {
    indirect_draws! {
        Vertices: draw_indirect "vkCmdDrawIndirect", draw_indirect_count "vkCmdDrawIndirectCount";
        Indices: draw_indexed_indirect "vkCmdDrawIndexedIndirect", draw_indexed_indirect_count "vkCmdDrawIndexedIndirectCount";
    }

    #[cfg(vk_has = "VK_EXT_mesh_shader")]
    indirect_draws! {
        Meshes: draw_mesh_tasks_indirect "vkCmdDrawMeshTasksIndirectEXT",
            draw_mesh_tasks_indirect_count "vkCmdDrawMeshTasksIndirectCountEXT";
    }

    fn draw_from(
        &mut self,
        kind: Indirect,
        buffer: &Buffer,
        offset: u64,
        count: u32,
        stride: u32,
    ) -> Result<()> {
        if count > 1 {
            self.context.require(
                Feature::MULTI_DRAW_INDIRECT,
                "a count above 1",
                "drawCount-02718",
            )?;
            let most = self.context.limits.maxDrawIndirectCount;
            ensure!(
                count <= most,
                "drawCount-02719",
                "count is {count}, but maxDrawIndirectCount is {most}"
            );
            check_stride(kind, stride)?;
        }
        self.check_indirect(kind, buffer, offset, count, stride)?;
        // SAFETY: the buffer, the pipeline and all that it uses were checked.
        unsafe {
            self.emit(
                RawCommand::DrawIndirect { kind, buffer: buffer.raw(), offset, count, stride },
                Data::NONE,
            )
        };
        Ok(())
    }

    fn draw_counted(
        &mut self,
        kind: Indirect,
        buffer: &Buffer,
        offset: u64,
        count: DrawCount<'_>,
        stride: u32,
    ) -> Result<()> {
        let DrawCount { buffer: counter, offset: counter_offset, max } = count;
        self.context.require(Feature::DRAW_INDIRECT_COUNT, "a count in a buffer", "None-04445")?;
        check_stride(kind, stride)?;
        self.check_buffer("the count", counter, BufferUsage::INDIRECT_BUFFER, "countBuffer-02715")?;
        check::aligned("the offset of the count", counter_offset, 4, "countBufferOffset-02716")?;
        let bytes =
            check::span("the count", counter_offset, 4, counter.size(), "countBufferOffset-04129")?;
        self.read_in_draw(counter, bytes, PipelineStage2::DRAW_INDIRECT);
        self.check_indirect(kind, buffer, offset, max, stride)?;
        let (buffer, counter) = (buffer.raw(), counter.raw());
        // SAFETY: the feature, the buffers, the pipeline and all that it uses were checked.
        unsafe {
            self.emit(
                RawCommand::DrawIndirectCount {
                    kind,
                    buffer,
                    offset,
                    counter,
                    counter_offset,
                    max,
                    stride,
                },
                Data::NONE,
            )
        };
        Ok(())
    }

    fn check_indirect(
        &mut self,
        kind: Indirect,
        buffer: &Buffer,
        offset: u64,
        count: u32,
        stride: u32,
    ) -> Result<()> {
        self.read_arguments(
            buffer,
            offset,
            u64::from(count.saturating_sub(1)) * u64::from(stride) + size_of_arguments(kind),
        )?;
        match kind {
            Indirect::Vertices => self.check_draw(0, 0),
            Indirect::Indices => self.check_draw(0, 0).and_then(|()| self.check_indices(0)),
            #[cfg(vk_has = "VK_EXT_mesh_shader")]
            Indirect::Meshes => self.check_mesh_draw(),
        }
    }

    /// For a draw, a dispatch or a trace.
    pub(super) fn read_arguments(&mut self, buffer: &Buffer, offset: u64, size: u64) -> Result<()> {
        self.check_buffer("buffer", buffer, BufferUsage::INDIRECT_BUFFER, "buffer-02709")?;
        check::aligned("offset", offset, 4, "offset-02710")?;
        let bytes = check::span("the arguments", offset, size, buffer.size(), "")?;
        match self.pass {
            Some(_) => self.read_in_draw(buffer, bytes, PipelineStage2::DRAW_INDIRECT),
            None => self.access_buffer(buffer, bytes, Access::read(PipelineStage2::DRAW_INDIRECT)),
        }
        Ok(())
    }
}

fn size_of_arguments(kind: Indirect) -> u64 {
    (match kind {
        Indirect::Vertices => size_of::<VkDrawIndirectCommand>(),
        Indirect::Indices => size_of::<VkDrawIndexedIndirectCommand>(),
        #[cfg(vk_has = "VK_EXT_mesh_shader")]
        Indirect::Meshes => size_of::<crate::raw::VkDrawMeshTasksIndirectCommandEXT>(),
    }) as u64
}

fn check_stride(kind: Indirect, stride: u32) -> Result<()> {
    let size = size_of_arguments(kind);
    ensure!(
        u64::from(stride) >= size && stride.is_multiple_of(4),
        "",
        "stride is {stride}, but must be a multiple of 4, and at least {size}"
    );
    Ok(())
}
