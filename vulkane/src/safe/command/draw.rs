//! Vertex buffers, index buffers and draws.

use std::ops::{Range, RangeBounds};

use super::recording::Work;
use super::{CommandBufferRecording, Scope};
use crate::safe::check::{self, Bounds};
use crate::safe::pipeline::{DynamicStates, MAX_VERTEX_BINDINGS, Raster, VertexNeeds};
use crate::safe::{Buffer, BufferUsage, DynamicState, Feature, IndexType, Rect, Result};

/// The least `maxVertexInputBindings` that Vulkan allows.
const BINDINGS_EVERYWHERE: u32 = 16;

/// What draws depend on, beside the sets.
#[derive(Default)]
pub(super) struct Drawing<'a> {
    /// Those of the graphics pipeline that was bound last.
    needs: &'a [VertexNeeds],
    pub dynamic: DynamicStates,
    /// The offset and the size of each vertex buffer. The size is 0 if there is none.
    vertices: [(u64, u64); MAX_VERTEX_BINDINGS],
    /// How many the index buffer has.
    indices: Option<u64>,
    /// The states that commands have set, and no pipeline has replaced since.
    pub set: DynamicStates,
    pub scissor: Rect,
    pub writes_depth: bool,
}

impl<'a> Drawing<'a> {
    #[inline]
    pub fn switch_to(&mut self, raster: &'a Raster) {
        (self.needs, self.dynamic) = (&raster.vertices, raster.dynamic);
        self.set.0 &= raster.dynamic.0;
    }

    /// The vertex buffers have the vertices and the instances up to these.
    #[inline(always)]
    fn check_buffers(&self, vertices: u64, instances: u64) -> Result<()> {
        for needs in self.needs {
            let (offset, size) = self.vertices[needs.binding % MAX_VERTEX_BINDINGS];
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

impl CommandBufferRecording<'_> {
    /// Binds some bytes of a buffer, or `..` for all, to a [`VertexBinding`](crate::safe::VertexBinding).
    #[inline(always)]
    pub fn bind_vertex_buffer(
        &mut self,
        binding: u32,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
    ) {
        let bytes = Bounds::of(bytes);
        self.record("bind_vertex_buffer", "vkCmdBindVertexBuffers", Scope::GRAPHICS_STATE, |rec| {
            let is_usable =
                binding < BINDINGS_EVERYWHERE && rec.can_use(buffer, BufferUsage::VERTEX_BUFFER);
            let Range { start, end } = match bytes.try_within(buffer.size()) {
                Some(range) if is_usable => range,
                _ => rec.check_vertex_buffer(binding, buffer, bytes)?,
            };
            rec.tracker.held.use_buffer(buffer, start..end);
            rec.drawing.vertices[binding as usize] = (start, end - start);
            // SAFETY: the buffer and the offset were checked, and the tracker keeps the buffer.
            unsafe {
                rec.table
                    .vkCmdBindVertexBuffers(rec.handle, binding, 1, &buffer.1.handle, &{ start })
            };
            Ok(())
        });
    }

    #[cold]
    fn check_vertex_buffer(
        &self,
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
        self.check_buffer("buffer", buffer, BufferUsage::VERTEX_BUFFER, "pBuffers-00627")?;
        bytes.within("the range", buffer.size(), "pOffsets-00626")
    }

    /// Binds some bytes of a buffer, or `..` for all, as indices. `UINT8` needs the feature
    /// `indexTypeUint8`.
    #[inline(always)]
    pub fn bind_index_buffer(
        &mut self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
        index_type: IndexType,
    ) {
        let bytes = Bounds::of(bytes);
        self.record("bind_index_buffer", "vkCmdBindIndexBuffer", Scope::GRAPHICS_STATE, |rec| {
            let shift = match index_type {
                IndexType::UINT32 => 2,
                IndexType::UINT16 => 1,
                IndexType::UINT8 => rec
                    .context
                    .require(Feature::INDEX_TYPE_UINT8, "UINT8", "indexType-08787")
                    .map(|()| 0)?,
                _ => refuse!("indexType-parameter", "index_type is {index_type:?}"),
            };
            let is_usable = rec.can_use(buffer, BufferUsage::INDEX_BUFFER);
            let Range { start, end } = match bytes.try_within(buffer.size()) {
                Some(range) if is_usable && range.start.is_multiple_of(1 << shift) => range,
                _ => rec.check_index_buffer(buffer, bytes, 1 << shift)?,
            };
            rec.tracker.held.use_buffer(buffer, start..end);
            rec.drawing.indices = Some((end - start) >> shift);
            // SAFETY: the buffer and the offset were checked, and the tracker keeps the buffer.
            unsafe {
                rec.table.vkCmdBindIndexBuffer(rec.handle, buffer.1.handle, start, index_type)
            };
            Ok(())
        });
    }

    #[cold]
    fn check_index_buffer(&self, buffer: &Buffer, bytes: Bounds, size: u64) -> Result<Range<u64>> {
        self.check_buffer("buffer", buffer, BufferUsage::INDEX_BUFFER, "buffer-08784")?;
        let range = bytes.within("the range", buffer.size(), "offset-08782")?;
        check::aligned("the offset", range.start, size, "offset-08783")?;
        Ok(range)
    }

    /// Draws with the graphics pipeline that was bound last. See
    /// [`vkCmdDraw`](crate::raw::DeviceDispatch::vkCmdDraw).
    #[inline(always)]
    pub fn draw(&mut self, vertices: u32, instances: u32, first_vertex: u32, first_instance: u32) {
        self.record("draw", "vkCmdDraw", Scope::DRAWS, |rec| {
            let [vertex_end, instance_end] =
                ends([vertices, instances], [first_vertex, first_instance]);
            rec.check_draw(vertex_end, instance_end)?;
            // SAFETY: the pipeline and all that it uses were checked.
            unsafe {
                rec.table.vkCmdDraw(rec.handle, vertices, instances, first_vertex, first_instance)
            };
            Ok(())
        });
    }

    /// Draws the vertices that the index buffer names, each moved by `vertex_offset`. The values of
    /// the indices are trusted.
    #[inline(always)]
    pub fn draw_indexed(
        &mut self,
        indices: u32,
        instances: u32,
        first_index: u32,
        vertex_offset: i32,
        first_instance: u32,
    ) {
        self.record("draw_indexed", "vkCmdDrawIndexed", Scope::DRAWS, |rec| {
            rec.check_draw(0, ends([indices, instances], [0, first_instance])[1])?;
            rec.check_indices(u64::from(first_index) + u64::from(indices))?;
            // SAFETY: the pipeline and all that it uses were checked.
            unsafe {
                rec.table.vkCmdDrawIndexed(
                    rec.handle,
                    indices,
                    instances,
                    first_index,
                    vertex_offset,
                    first_instance,
                )
            };
            Ok(())
        });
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
        if self.checked_for != Work::Vertices {
            std::hint::cold_path();
            self.check_state(Work::Vertices)?;
        }
        self.drawing.check_buffers(vertices, instances)
    }

    #[inline(never)]
    pub(super) fn check_state(&mut self, work: Work) -> Result<()> {
        let Some((pipeline, raster)) =
            self.bound.pipeline.and_then(|one| Some((one, one.raster.as_ref()?)))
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
        self.check_bindings(pipeline)?;
        self.checked_for = work;
        Ok(())
    }
}
