//! The commands that can stand in a render pass, as values: to be given to the driver now, or kept for later.

use std::ops::Range;

use super::RawDescriptor;
use super::descriptor::with_writes;
use crate::raw::{
    self, DeviceDispatch, VkBuffer, VkCommandBuffer, VkPipelineBindPoint, VkPipelineLayout,
    VkQueryPool,
};
use crate::safe::{CompareOp, CullMode, FrontFace, IndexType, PipelineStage, ShaderStage};

/// What the arguments of an indirect draw are for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Indirect {
    Vertices,
    Indices,
    #[cfg(vk_has = "VK_EXT_mesh_shader")]
    Meshes,
}

#[derive(Clone, Copy)]
pub(crate) enum RawCommand {
    BindPipeline {
        point: VkPipelineBindPoint,
        pipeline: raw::VkPipeline,
    },
    /// Its bytes are the dynamic offsets.
    BindSet {
        point: VkPipelineBindPoint,
        layout: VkPipelineLayout,
        index: u32,
        set: raw::VkDescriptorSet,
    },
    PushDescriptors {
        point: VkPipelineBindPoint,
        layout: VkPipelineLayout,
        index: u32,
    },
    PushConstants {
        layout: VkPipelineLayout,
        stages: ShaderStage,
        offset: u32,
    },
    BindVertexBuffer {
        binding: u32,
        buffer: VkBuffer,
        offset: u64,
    },
    BindIndexBuffer {
        buffer: VkBuffer,
        offset: u64,
        index_type: IndexType,
    },
    Draw {
        vertices: u32,
        instances: u32,
        first_vertex: u32,
        first_instance: u32,
    },
    DrawIndexed {
        indices: u32,
        instances: u32,
        first_index: u32,
        vertex_offset: i32,
        first_instance: u32,
    },
    DrawIndirect {
        kind: Indirect,
        buffer: VkBuffer,
        offset: u64,
        count: u32,
        stride: u32,
    },
    DrawIndirectCount {
        kind: Indirect,
        buffer: VkBuffer,
        offset: u64,
        counter: VkBuffer,
        counter_offset: u64,
        max: u32,
        stride: u32,
    },
    #[cfg(vk_has = "VK_EXT_mesh_shader")]
    DrawMeshTasks([u32; 3]),
    /// In a bundle, `None` stands for that of the pass which executes it.
    SetViewport(Option<raw::VkViewport>),
    SetScissor(Option<raw::VkRect2D>),
    SetLineWidth(f32),
    SetDepthBias {
        constant: f32,
        clamp: f32,
        slope: f32,
    },
    SetBlendConstants([f32; 4]),
    SetDepthBounds {
        least: f32,
        most: f32,
    },
    SetStencilCompareMask(u32),
    SetStencilWriteMask(u32),
    SetStencilReference(u32),
    SetCullMode(CullMode),
    SetFrontFace(FrontFace),
    SetDepthTestEnable(bool),
    SetDepthWriteEnable(bool),
    SetDepthCompareOp(CompareOp),
    /// Its bytes are the name, with a NUL.
    BeginLabel,
    InsertLabel,
    EndLabel,
    BeginQuery {
        pool: VkQueryPool,
        query: u32,
        flags: raw::VkQueryControlFlags,
    },
    EndQuery {
        pool: VkQueryPool,
        query: u32,
    },
    WriteTimestamp {
        pool: VkQueryPool,
        query: u32,
        stage: PipelineStage,
    },
}

/// What a command has beside its fixed arguments.
#[derive(Clone, Copy)]
pub(crate) struct Data<'a> {
    pub bytes: &'a [u8],
    pub descriptors: &'a [RawDescriptor],
}

impl<'a> Data<'a> {
    pub const NONE: Self = Self::bytes(&[]);

    #[inline(always)]
    pub const fn bytes(bytes: &'a [u8]) -> Self {
        Self { bytes, descriptors: &[] }
    }
}

/// The viewport and the scissor that a bundle takes from its pass.
#[derive(Clone, Copy, Default)]
pub(crate) struct RawView {
    pub viewport: raw::VkViewport,
    pub scissor: raw::VkRect2D,
}

impl RawCommand {
    /// With what it takes from the pass filled in.
    #[inline]
    pub fn within(self, view: &RawView) -> Self {
        match self {
            Self::SetViewport(None) => Self::SetViewport(Some(view.viewport)),
            Self::SetScissor(None) => Self::SetScissor(Some(view.scissor)),
            other => other,
        }
    }

    /// # Safety
    ///
    /// `to` is a command buffer of the table's device that is recording, and that the caller has to itself. The
    /// command is valid there now, and takes nothing from a pass.
    #[inline(always)]
    pub unsafe fn record(
        self,
        table: &DeviceDispatch,
        to: VkCommandBuffer,
        Data { bytes, descriptors }: Data<'_>,
    ) {
        const BOTH: raw::VkStencilFaceFlags = raw::VkStencilFaceFlags::FRONT_AND_BACK;
        const FILLED_IN: &str = "a pass fills in what a bundle takes from it";
        let label = || raw::VkDebugUtilsLabelEXT {
            pLabelName: bytes.as_ptr().cast(),
            ..Default::default()
        };
        // SAFETY: the caller vouches for the command and its data.
        unsafe {
            match self {
                Self::BindPipeline { point, pipeline } => {
                    table.vkCmdBindPipeline(to, point, pipeline)
                }
                Self::BindSet { point, layout, index, set } => table.vkCmdBindDescriptorSets(
                    to,
                    point,
                    layout,
                    index,
                    1,
                    &set,
                    bytes.len() as u32 / 4,
                    bytes.as_ptr().cast(),
                ),
                Self::PushDescriptors { point, layout, index } => {
                    with_writes(Default::default(), descriptors, |count, writes| {
                        table.vkCmdPushDescriptorSetKHR(to, point, layout, index, count, writes)
                    })
                }
                Self::PushConstants { layout, stages, offset } => table.vkCmdPushConstants(
                    to,
                    layout,
                    stages,
                    offset,
                    bytes.len() as u32,
                    bytes.as_ptr().cast(),
                ),
                Self::BindVertexBuffer { binding, buffer, offset } => {
                    table.vkCmdBindVertexBuffers(to, binding, 1, &buffer, &offset)
                }
                Self::BindIndexBuffer { buffer, offset, index_type } => {
                    table.vkCmdBindIndexBuffer(to, buffer, offset, index_type)
                }
                Self::Draw { vertices, instances, first_vertex, first_instance } => {
                    table.vkCmdDraw(to, vertices, instances, first_vertex, first_instance)
                }
                Self::DrawIndexed {
                    indices,
                    instances,
                    first_index,
                    vertex_offset,
                    first_instance,
                } => table.vkCmdDrawIndexed(
                    to,
                    indices,
                    instances,
                    first_index,
                    vertex_offset,
                    first_instance,
                ),
                Self::DrawIndirect { kind, buffer, offset, count, stride } => match kind {
                    Indirect::Vertices => {
                        table.vkCmdDrawIndirect(to, buffer, offset, count, stride)
                    }
                    Indirect::Indices => {
                        table.vkCmdDrawIndexedIndirect(to, buffer, offset, count, stride)
                    }
                    #[cfg(vk_has = "VK_EXT_mesh_shader")]
                    Indirect::Meshes => {
                        table.vkCmdDrawMeshTasksIndirectEXT(to, buffer, offset, count, stride)
                    }
                },
                Self::DrawIndirectCount {
                    kind,
                    buffer,
                    offset,
                    counter,
                    counter_offset: at,
                    max,
                    stride,
                } => match kind {
                    Indirect::Vertices => {
                        table.vkCmdDrawIndirectCount(to, buffer, offset, counter, at, max, stride)
                    }
                    Indirect::Indices => table.vkCmdDrawIndexedIndirectCount(
                        to, buffer, offset, counter, at, max, stride,
                    ),
                    #[cfg(vk_has = "VK_EXT_mesh_shader")]
                    Indirect::Meshes => table.vkCmdDrawMeshTasksIndirectCountEXT(
                        to, buffer, offset, counter, at, max, stride,
                    ),
                },
                #[cfg(vk_has = "VK_EXT_mesh_shader")]
                Self::DrawMeshTasks([x, y, z]) => table.vkCmdDrawMeshTasksEXT(to, x, y, z),
                Self::SetViewport(viewport) => {
                    table.vkCmdSetViewport(to, 0, 1, &viewport.expect(FILLED_IN))
                }
                Self::SetScissor(scissor) => {
                    table.vkCmdSetScissor(to, 0, 1, &scissor.expect(FILLED_IN))
                }
                Self::SetLineWidth(width) => table.vkCmdSetLineWidth(to, width),
                Self::SetDepthBias { constant, clamp, slope } => {
                    table.vkCmdSetDepthBias(to, constant, clamp, slope)
                }
                Self::SetBlendConstants(color) => table.vkCmdSetBlendConstants(to, color.as_ptr()),
                Self::SetDepthBounds { least, most } => table.vkCmdSetDepthBounds(to, least, most),
                Self::SetStencilCompareMask(mask) => {
                    table.vkCmdSetStencilCompareMask(to, BOTH, mask)
                }
                Self::SetStencilWriteMask(mask) => table.vkCmdSetStencilWriteMask(to, BOTH, mask),
                Self::SetStencilReference(reference) => {
                    table.vkCmdSetStencilReference(to, BOTH, reference)
                }
                Self::SetCullMode(mode) => table.vkCmdSetCullModeEXT(to, mode),
                Self::SetFrontFace(face) => table.vkCmdSetFrontFaceEXT(to, face),
                Self::SetDepthTestEnable(enable) => {
                    table.vkCmdSetDepthTestEnableEXT(to, enable.into())
                }
                Self::SetDepthWriteEnable(enable) => {
                    table.vkCmdSetDepthWriteEnableEXT(to, enable.into())
                }
                Self::SetDepthCompareOp(op) => table.vkCmdSetDepthCompareOpEXT(to, op),
                Self::BeginLabel => table.vkCmdBeginDebugUtilsLabelEXT(to, &label()),
                Self::InsertLabel => table.vkCmdInsertDebugUtilsLabelEXT(to, &label()),
                Self::EndLabel => table.vkCmdEndDebugUtilsLabelEXT(to),
                Self::BeginQuery { pool, query, flags } => {
                    table.vkCmdBeginQuery(to, pool, query, flags)
                }
                Self::EndQuery { pool, query } => table.vkCmdEndQuery(to, pool, query),
                Self::WriteTimestamp { pool, query, stage } => {
                    table.vkCmdWriteTimestamp(to, stage, pool, query)
                }
            }
        }
    }
}

/// Commands that the driver has not seen yet. Clearing it keeps its capacity.
#[derive(Default)]
pub(crate) struct CommandList {
    entries: Vec<Entry>,
    /// The bytes of each command start at a word, since they may be dynamic offsets.
    words: Vec<u32>,
    descriptors: Vec<RawDescriptor>,
}

/// Its data follows that of the entry before it.
struct Entry {
    command: RawCommand,
    bytes: u32,
    descriptors: u32,
}

impl CommandList {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The data is shorter than 2^32.
    #[inline]
    pub fn push(&mut self, command: RawCommand, Data { bytes, descriptors }: Data<'_>) {
        if !bytes.is_empty() {
            let first = self.words.len();
            self.words.resize(first + bytes.len().div_ceil(4), 0);
            bytemuck::cast_slice_mut(&mut self.words[first..])[..bytes.len()]
                .copy_from_slice(bytes);
        }
        if !descriptors.is_empty() {
            self.descriptors.extend_from_slice(descriptors);
        }
        self.entries.push(Entry {
            command,
            bytes: bytes.len() as u32,
            descriptors: descriptors.len() as u32,
        });
    }

    pub fn iter(&self) -> impl Iterator<Item = (RawCommand, Data<'_>)> {
        let (mut bytes, mut descriptors): (Range<usize>, Range<usize>) = Default::default();
        self.entries.iter().map(move |entry| {
            let first = bytes.end.next_multiple_of(4);
            bytes = first..first + entry.bytes as usize;
            descriptors = descriptors.end..descriptors.end + entry.descriptors as usize;
            let all: &[u8] = bytemuck::cast_slice(&self.words);
            (
                entry.command,
                Data {
                    bytes: &all[bytes.clone()],
                    descriptors: &self.descriptors[descriptors.clone()],
                },
            )
        })
    }

    /// Records every command.
    ///
    /// # Safety
    ///
    /// As [`RawCommand::record`], for each of them in turn, once `view` is filled in.
    #[inline(never)]
    pub unsafe fn record(&self, table: &DeviceDispatch, to: VkCommandBuffer, view: &RawView) {
        // SAFETY: the caller vouches for the commands.
        self.iter()
            .for_each(|(command, data)| unsafe { command.within(view).record(table, to, data) });
    }

    #[inline]
    pub fn clear(&mut self) {
        self.entries.clear();
        self.words.clear();
        self.descriptors.clear();
    }
}
