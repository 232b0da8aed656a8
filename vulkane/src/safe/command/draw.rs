//! Vertex buffers, index buffers and draws.

use std::ops::{Range, RangeBounds};

use super::recorder::Work;
use super::{Recorder, Scope, View};
use crate::safe::check::{self, Bounds};
use crate::safe::command_memory::{Data, RawCommand};
use crate::safe::pipeline::{Compiled, DynamicStates, MAX_VERTEX_BINDINGS, Raster, VertexNeeds};
use crate::safe::track::Kept;
use crate::safe::{
    Buffer, BufferUsage, DynamicState, Feature, IndexType, PipelineStage2, Rect, Result,
};

/// What draws depend on, beside the sets.
#[derive(Default)]
pub(super) struct Drawing {
    /// By their bindings, up to the highest that was bound.
    vertices: Vec<VertexBuffer>,
    /// Those of the graphics pipeline that was bound last.
    pub dynamic: DynamicStates,
    /// How many the index buffer has.
    indices: Option<u64>,
    /// The states that commands have set, and no pipeline has replaced since.
    pub set: DynamicStates,
    pub scissor: Rect,
    pub writes_depth: bool,
    /// In an encoder's pass, and in a bundle.
    pub view: Option<View>,
}

/// The size is 0 if none is bound.
#[derive(Clone, Copy, Default)]
struct VertexBuffer {
    offset: u64,
    size: u64,
}

impl Drawing {
    #[inline]
    pub fn switch_to(&mut self, raster: &Raster) {
        self.dynamic = raster.dynamic;
        self.set.0 &= raster.dynamic.0;
    }

    /// Keeps the view, and the capacity of its list.
    pub fn clear(&mut self) {
        self.vertices.clear();
        *self = Self {
            vertices: std::mem::take(&mut self.vertices),
            view: self.view,
            ..Self::default()
        };
    }

    /// The vertex buffers have the vertices and the instances up to these.
    #[inline(always)]
    fn check_buffers(&self, needs: &[VertexNeeds], vertices: u64, instances: u64) -> Result<()> {
        for needs in needs {
            let VertexBuffer { offset, size } =
                self.vertices.get(needs.binding).copied().unwrap_or_default();
            let end = if needs.is_per_instance { instances } else { vertices };
            let last = u128::from(end.saturating_sub(1)) * u128::from(needs.stride);
            if last + u128::from(needs.size) > size.into() || offset & needs.misalignment != 0 {
                return wrong_buffer(needs, (offset, size), end);
            }
        }
        Ok(())
    }
}

#[cold]
fn wrong_buffer(needs: &VertexNeeds, (offset, size): (u64, u64), end: u64) -> Result<()> {
    let VertexNeeds { binding, stride, .. } = *needs;
    ensure!(
        size > 0,
        "None-04007",
        "the pipeline reads vertex binding {binding}, but no buffer is bound there"
    );
    let what = format!("the offset of vertex binding {binding}");
    check::aligned(&what, offset, needs.misalignment + 1, "format-10390")?;
    let kind = if needs.is_per_instance { "instance" } else { "vertex" };
    refuse!(
        "None-02721",
        "{kind} {} is drawn, but vertex binding {binding} has {size} bytes with a stride of {stride}",
        end.saturating_sub(1)
    )
}

/// Where elements end. No element is read of a draw that is empty.
#[inline(always)]
fn ends(counts: [u32; 2], firsts: [u32; 2]) -> [u64; 2] {
    let is_empty = counts[0] == 0 || counts[1] == 0;
    if is_empty { [0; 2] } else { [0, 1].map(|at| u64::from(firsts[at]) + u64::from(counts[at])) }
}

impl Recorder {
    #[inline(always)]
    pub fn bind_vertex_buffer(
        &mut self,
        binding: u32,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
    ) {
        let bytes = Bounds::of(bytes);
        self.record(
            "bind_vertex_buffer",
            "vkCmdBindVertexBuffers",
            Scope::GRAPHICS_STATE,
            #[inline(always)]
            |rec| {
                let is_usable = (binding as usize) < rec.drawing.vertices.len()
                    && buffer.is_usable(&rec.context, BufferUsage::VERTEX_BUFFER);
                let Range { start, end } = match bytes.try_within(buffer.size()) {
                    Some(range) if is_usable => range,
                    _ => rec.check_vertex_buffer(binding, buffer, bytes)?,
                };
                rec.drawing.vertices[binding as usize] =
                    VertexBuffer { offset: start, size: end - start };
                rec.read_in_draw(buffer, start..end, PipelineStage2::VERTEX_ATTRIBUTE_INPUT);
                // SAFETY: the buffer and the offset were checked, and the buffer is kept.
                unsafe {
                    rec.emit(
                        RawCommand::BindVertexBuffer {
                            binding,
                            buffer: buffer.1.handle,
                            offset: start,
                        },
                        Data::NONE,
                    )
                };
                Ok(())
            },
        );
    }

    #[cold]
    fn check_vertex_buffer(
        &mut self,
        binding: u32,
        buffer: &Buffer,
        bytes: Bounds,
    ) -> Result<Range<u64>> {
        let most = self.context.limits.maxVertexInputBindings.min(MAX_VERTEX_BINDINGS as u32);
        ensure!(
            binding < most,
            "firstBinding-00624",
            "binding is {binding}, but must be below {most}"
        );
        let vertices = &mut self.drawing.vertices;
        vertices.resize(vertices.len().max(binding as usize + 1), VertexBuffer::default());
        self.check_buffer("buffer", buffer, BufferUsage::VERTEX_BUFFER, "pBuffers-00627")?;
        bytes.within("the range", buffer.size(), "pOffsets-00626")
    }

    #[inline(always)]
    pub fn bind_index_buffer(
        &mut self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
        index_type: IndexType,
    ) {
        let bytes = Bounds::of(bytes);
        self.record(
            "bind_index_buffer",
            "vkCmdBindIndexBuffer",
            Scope::GRAPHICS_STATE,
            #[inline(always)]
            |rec| {
                let shift = match index_type {
                    IndexType::UINT32 => 2,
                    IndexType::UINT16 => 1,
                    IndexType::UINT8 => rec
                        .context
                        .require(Feature::INDEX_TYPE_UINT8, "UINT8", "indexType-08787")
                        .map(|()| 0)?,
                    _ => refuse!("indexType-parameter", "index_type is {index_type:?}"),
                };
                let is_usable = buffer.is_usable(&rec.context, BufferUsage::INDEX_BUFFER);
                let Range { start, end } = match bytes.try_within(buffer.size()) {
                    Some(range) if is_usable && range.start.is_multiple_of(1 << shift) => range,
                    _ => rec.check_index_buffer(buffer, bytes, 1 << shift)?,
                };
                rec.read_in_draw(buffer, start..end, PipelineStage2::INDEX_INPUT);
                rec.drawing.indices = Some((end - start) >> shift);
                // SAFETY: the buffer and the offset were checked, and the buffer is kept.
                unsafe {
                    rec.emit(
                        RawCommand::BindIndexBuffer {
                            buffer: buffer.1.handle,
                            offset: start,
                            index_type,
                        },
                        Data::NONE,
                    )
                };
                Ok(())
            },
        );
    }

    #[cold]
    fn check_index_buffer(&self, buffer: &Buffer, bytes: Bounds, size: u64) -> Result<Range<u64>> {
        self.check_buffer("buffer", buffer, BufferUsage::INDEX_BUFFER, "buffer-08784")?;
        let range = bytes.within("the range", buffer.size(), "offset-08782")?;
        check::aligned("the offset", range.start, size, "offset-08783")?;
        Ok(range)
    }

    #[inline(always)]
    pub fn draw(&mut self, vertices: u32, instances: u32, first_vertex: u32, first_instance: u32) {
        self.record(
            "draw",
            "vkCmdDraw",
            Scope::DRAWS,
            #[inline(always)]
            |rec| {
                let [vertex_end, instance_end] =
                    ends([vertices, instances], [first_vertex, first_instance]);
                rec.check_draw(vertex_end, instance_end)?;
                // SAFETY: the pipeline and all that it uses were checked.
                unsafe {
                    rec.emit(
                        RawCommand::Draw { vertices, instances, first_vertex, first_instance },
                        Data::NONE,
                    )
                };
                Ok(())
            },
        );
    }

    #[inline(always)]
    pub fn draw_indexed(
        &mut self,
        indices: u32,
        instances: u32,
        first_index: u32,
        vertex_offset: i32,
        first_instance: u32,
    ) {
        self.record(
            "draw_indexed",
            "vkCmdDrawIndexed",
            Scope::DRAWS,
            #[inline(always)]
            |rec| {
                rec.check_draw(0, ends([indices, instances], [0, first_instance])[1])?;
                rec.check_indices(u64::from(first_index) + u64::from(indices))?;
                // SAFETY: the pipeline and all that it uses were checked.
                unsafe {
                    rec.emit(
                        RawCommand::DrawIndexed {
                            indices,
                            instances,
                            first_index,
                            vertex_offset,
                            first_instance,
                        },
                        Data::NONE,
                    )
                };
                Ok(())
            },
        );
    }

    #[inline(always)]
    pub(super) fn check_indices(&self, end: u64) -> Result<()> {
        let Some(count) = self.drawing.indices else {
            refuse!("None-07312", "no index buffer is bound")
        };
        ensure!(end <= count, "", "the indices end at {end}, but the index buffer has {count}");
        Ok(())
    }

    #[inline(always)]
    pub(super) fn check_draw(&mut self, vertices: u64, instances: u64) -> Result<()> {
        let pipeline = self.check_work(Work::Vertices)?;
        self.drawing.check_buffers(
            pipeline.raster.as_ref().map_or(&[], |raster| &raster.vertices),
            vertices,
            instances,
        )
    }

    #[cfg(vk_has = "VK_EXT_mesh_shader")]
    pub fn draw_mesh_tasks(&mut self, x: u32, y: u32, z: u32) {
        self.record("draw_mesh_tasks", "vkCmdDrawMeshTasksEXT", Scope::DRAWS, |rec| {
            rec.check_mesh_draw()?;
            let most = rec.bound.pipeline.and_then(|one| one.raster.as_ref()?.mesh);
            let (most, counts) = (most.expect("the draw was checked"), [x, y, z]);
            ensure!(
                (0..3).all(|axis| counts[axis] <= most.counts[axis])
                    && counts.map(u128::from).iter().product::<u128>() <= most.total.into(),
                "",
                "there are {counts:?} workgroups, but there may be {:?}, and {} in all",
                most.counts,
                most.total
            );
            // SAFETY: the counts, the pipeline and all that it uses were checked.
            unsafe { rec.emit(RawCommand::DrawMeshTasks(counts), Data::NONE) };
            Ok(())
        });
    }

    #[cfg(vk_has = "VK_EXT_mesh_shader")]
    pub(super) fn check_mesh_draw(&mut self) -> Result<()> {
        self.inherited.iter_mut().for_each(|inherited| inherited.draws_meshes = true);
        self.check_mesh_statistics()?;
        self.check_work(Work::Meshes).map(drop)
    }

    /// Checks the pipeline, the state and the sets, as far as they have changed.
    #[inline(always)]
    fn check_work(&mut self, work: Work) -> Result<Kept<Compiled>> {
        let pipeline = match self.bound.pipeline {
            Some(pipeline) if self.checked_for == work => pipeline,
            _ => self.check_state(work)?,
        };
        if self.bound.unchecked != 0 {
            self.check_sets()?;
        }
        Ok(pipeline)
    }

    #[cold]
    #[inline(never)]
    fn check_state(&mut self, work: Work) -> Result<Kept<Compiled>> {
        let bound = self.bound.pipeline;
        let Some((&pipeline, raster)) =
            bound.as_ref().and_then(|one| Some((one, one.raster.as_ref()?)))
        else {
            refuse!("None-08606", "the pipeline that was bound last must be a graphics pipeline")
        };
        match (work == Work::Meshes, raster.mesh.is_some()) {
            (true, false) => refuse!("stage-06480", "{} has no mesh shader", pipeline.owned),
            (false, true) => {
                refuse!("stage-06481", "{} has a mesh shader: use draw_mesh_tasks", pipeline.owned)
            }
            _ => {}
        }
        let (set, dynamic) = (self.drawing.set.0, raster.dynamic.0);
        let (unset, fixed) = (DynamicStates(dynamic & !set), DynamicStates(set & !dynamic));
        ensure!(
            unset.0 == 0,
            "",
            "{} has the dynamic state {unset:?}, which was not set",
            pipeline.owned
        );
        ensure!(
            fixed.0 == 0,
            "None-08608",
            "{fixed:?} was set, but is not dynamic in {}",
            pipeline.owned
        );
        let is_dynamic = raster.dynamic.contains(DynamicState::SCISSOR);
        let scissor =
            if is_dynamic { self.drawing.scissor } else { raster.scissor.unwrap_or_default() };
        self.check_fits_pass(
            &pipeline.owned,
            &raster.target,
            scissor,
            raster.writes_depth_or_stencil
                || (self.drawing.writes_depth
                    && raster.dynamic.contains(DynamicState::DEPTH_WRITE_ENABLE)),
        )?;
        self.check_pushed(&pipeline)?;
        self.memory.tracker.use_addresses(pipeline.interface.address_stages);
        self.checked_for = work;
        Ok(pipeline)
    }
}
