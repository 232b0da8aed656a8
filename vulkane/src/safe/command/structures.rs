//! Building, measuring and compacting acceleration structures.

use std::sync::Arc;

use super::query_pool::Phase;
use super::{CommandBufferRecording, QueryPool, Recorder, Scope};
use crate::raw::{self, VkBuildAccelerationStructureModeKHR as Mode};
use crate::safe::check::{self, Bounds};
use crate::safe::resource::{Contents, Described, Step, StructureInner, StructureUse};
use crate::safe::track::Access;
use crate::safe::{
    AccelerationStructure, Allocator, Buffer, BufferCreateInfo, BufferUsage, Geometry,
    GeometryInstance, MemoryUsage, PipelineStage2, Result, StructureFlags, StructureSource,
};

const BUILD: PipelineStage2 = PipelineStage2::ACCELERATION_STRUCTURE_BUILD;

/// One part of [`CommandBufferRecording::build_structures`].
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct StructureBuild<'a> {
    structure: &'a AccelerationStructure,
    source: StructureSource<'a>,
    mode: Mode,
}

impl<'a> StructureBuild<'a> {
    /// Replaces what the structure holds. It must have room for the source.
    pub fn new(
        structure: &'a AccelerationStructure,
        source: impl Into<StructureSource<'a>>,
    ) -> Self {
        Self { structure, source: source.into(), mode: Mode::BUILD }
    }

    /// Refits a structure that has `ALLOW_UPDATE`, which is faster. Only positions, boxes and
    /// instances may differ from its last build, and their numbers may not. That build is
    /// recorded first.
    pub fn update(
        structure: &'a AccelerationStructure,
        source: impl Into<StructureSource<'a>>,
    ) -> Self {
        Self { mode: Mode::UPDATE, ..Self::new(structure, source) }
    }
}

/// A build that was checked, and whose buffers are tracked.
struct Prepared<'a> {
    source: Described<'a>,
    ranges: Vec<raw::VkAccelerationStructureBuildRangeInfoKHR>,
    scratch_size: u64,
}

impl CommandBufferRecording<'_> {
    /// Builds or updates structures side by side, with scratch memory that the command buffer keeps.
    /// So none may be an instance of another. See
    /// [`vkCmdBuildAccelerationStructuresKHR`](crate::raw::DeviceDispatch::vkCmdBuildAccelerationStructuresKHR).
    pub fn build_structures(&mut self, builds: &[StructureBuild<'_>]) {
        self.0.record(
            "build_structures",
            "vkCmdBuildAccelerationStructuresKHR",
            Scope::COMPUTE,
            |rec| {
                rec.context.require_structures()?;
                let alignment = rec.context.later_limits.scratch_alignment;
                let (count, alignment) =
                    (check::count("builds", builds)?, u64::from(alignment.max(1)));
                let Some(first) = builds.first() else { return Ok(()) };
                let mut written: Vec<_> =
                    builds.iter().map(|one| Arc::as_ptr(&one.structure.0)).collect();
                written.sort_unstable();
                ensure!(
                    written.windows(2).all(|pair| pair[0] != pair[1]),
                    "dstAccelerationStructure-03698",
                    "a structure is built twice"
                );
                let prepare = |(at, one)| {
                    rec.prepare_build(one, &written)
                        .map_err(|error| error.about(format_args!("build {at}")))
                };
                let prepared: Vec<Prepared<'_>> =
                    builds.iter().enumerate().map(prepare).collect::<Result<_>>()?;

                let sizes =
                    || prepared.iter().map(|one| one.scratch_size.next_multiple_of(alignment));
                let (usage, size) =
                    (BufferUsage::STORAGE_BUFFER, sizes().fold(0, u64::saturating_add));
                let allocator = &first.structure.0.allocator;
                let (_, mut scratch) =
                    rec.transient(allocator, (size, alignment), usage, MemoryUsage::DeviceOnly)?;
                let mut infos = Vec::new();
                for ((build, one), size) in builds.iter().zip(&prepared).zip(sizes()) {
                    let mut info = one.source.raw(build.structure.flags());
                    (info.mode, info.dstAccelerationStructure) =
                        (build.mode, build.structure.raw());
                    if build.mode == Mode::UPDATE {
                        info.srcAccelerationStructure = build.structure.raw();
                    }
                    info.scratchData.deviceAddress = scratch;
                    scratch += size;
                    build.structure.0.recorded.lock().clone_from(&one.source.shapes);
                    infos.push(info);
                }
                let ranges: Vec<_> = prepared.iter().map(|one| one.ranges.as_ptr()).collect();
                rec.memory.tracker.use_addresses(BUILD);
                rec.flush_barriers();
                // So that a set which has one of them counts as reading it again.
                rec.recheck_sets();
                // SAFETY: each build was checked, has scratch memory of its own, and all that it
                // uses is kept. What the structures must hold by then is checked at submission.
                unsafe {
                    rec.context.table.vkCmdBuildAccelerationStructuresKHR(
                        rec.handle,
                        count,
                        infos.as_ptr(),
                        ranges.as_ptr(),
                    )
                };
                Ok(())
            },
        );
    }

    /// Writes the size that each would have if it were compacted. The pool is for that, with a query
    /// for each.
    pub(crate) fn measure_structures(
        &mut self,
        structures: &[AccelerationStructure],
        pool: &QueryPool,
    ) {
        self.reset_queries(pool, ..);
        self.0.record(
            "Queue::compact_structures",
            "vkCmdWriteAccelerationStructuresPropertiesKHR",
            Scope::COMPUTE,
            |rec| {
                for AccelerationStructure(structure) in structures {
                    structure.owned.belongs_to(&rec.context)?;
                    ensure!(
                        structure.flags.contains(StructureFlags::ALLOW_COMPACTION),
                        "VkCopyAccelerationStructureInfoKHR-src-03411",
                        "{} lacks the flag ALLOW_COMPACTION",
                        structure.owned
                    );
                    rec.access_buffer(
                        &structure.buffer,
                        structure.bytes.clone(),
                        Access::read(BUILD),
                    );
                    rec.uses.read_structure(structure);
                }
                let (_, count) =
                    rec.use_queries(pool, Bounds::ALL, (Some(Phase::Reset), Phase::Written))?;
                let handles: Vec<_> = structures.iter().map(AccelerationStructure::raw).collect();
                assert_eq!(handles.len(), count as usize, "the pool has a query for each");
                // SAFETY: each has the flag and a query that was reset, and is checked to be built at
                // submission.
                unsafe {
                    rec.context.table.vkCmdWriteAccelerationStructuresPropertiesKHR(
                        rec.handle,
                        count,
                        handles.as_ptr(),
                        pool.0.kind,
                        pool.raw(),
                        0,
                    )
                };
                Ok(())
            },
        );
    }

    /// # Safety
    ///
    /// `dst` is new, and has the level and the flags of `src`, and the size that `src` was measured to
    /// need while its turn of writing was `written`. Both are this device's.
    pub(crate) unsafe fn compact_structure(
        &mut self,
        (src, written): (&AccelerationStructure, u64),
        dst: &AccelerationStructure,
    ) {
        self.0.record(
            "Queue::compact_structures",
            "vkCmdCopyAccelerationStructureKHR",
            Scope::COMPUTE,
            |rec| {
                rec.access_buffer(&src.0.buffer, src.0.bytes.clone(), Access::read(BUILD));
                rec.access_buffer(&dst.0.buffer, dst.0.bytes.clone(), Access::write(BUILD));
                let shapes = src.0.recorded.lock().clone();
                *dst.0.recorded.lock() = shapes;
                let step = Step::Copy(src.0.clone(), written);
                rec.uses.structures.push(StructureUse { structure: dst.0.clone(), step });
                let info = raw::VkCopyAccelerationStructureInfoKHR {
                    src: src.raw(),
                    dst: dst.raw(),
                    mode: raw::VkCopyAccelerationStructureModeKHR::COMPACT,
                    ..Default::default()
                };
                // SAFETY: the caller vouches for the size, and submission checks that it still holds.
                unsafe { rec.context.table.vkCmdCopyAccelerationStructureKHR(rec.handle, &info) };
                Ok(())
            },
        );
    }
}

impl Recorder {
    /// `written` has every structure of the command, sorted.
    fn prepare_build<'b>(
        &mut self,
        build: &StructureBuild<'b>,
        written: &[*const StructureInner],
    ) -> Result<Prepared<'b>> {
        let (structure, is_update) = (&build.structure.0, build.mode == Mode::UPDATE);
        let name = &structure.owned;
        name.belongs_to(&self.context)?;
        let mut source = Described::new(&self.context, build.source)?;
        ensure!(
            source.is_top == structure.is_top,
            if source.is_top { "pInfos-03699" } else { "pInfos-03700" },
            "{name} is of the other level: the top takes instances, and the bottom geometries"
        );
        ensure!(
            !is_update || structure.flags.contains(StructureFlags::ALLOW_UPDATE),
            "pInfos-03667",
            "{name} is updated, which needs the flag ALLOW_UPDATE"
        );
        if is_update {
            structure.check_update(&structure.recorded.lock(), &source.shapes)?;
        }
        let sizes = source.sizes(&self.context, structure.flags);
        let (needed, size) = (sizes.accelerationStructureSize, structure.bytes.end);
        ensure!(
            is_update || needed <= size,
            "pInfos-10126",
            "the source needs {needed} bytes, but {name} has {size}"
        );

        let mut contents = Contents { shapes: source.shapes.clone(), bottoms: Vec::new() };
        if let StructureSource::Instances(instances) = build.source {
            let data = raw::VkDeviceOrHostAddressConstKHR {
                deviceAddress: self.stage_instances(&structure.allocator, instances)?,
            };
            source.geometries[0].geometry.instances =
                raw::VkAccelerationStructureGeometryInstancesDataKHR { data, ..Default::default() };
            let mut bottoms: Vec<_> = instances.iter().map(|one| &one.bottom.0).collect();
            bottoms.sort_unstable_by_key(|one| (!one.is_changing(), one.owned.id));
            bottoms.dedup_by_key(|one| one.owned.id);
            contents.bottoms = bottoms.into_iter().cloned().collect();
        }
        for bottom in &contents.bottoms {
            ensure!(
                written.binary_search(&Arc::as_ptr(bottom)).is_err(),
                "None-03407",
                "{} is an instance, so it must be built by an earlier command",
                bottom.owned
            );
            self.access_buffer(&bottom.buffer, bottom.bytes.clone(), Access::read(BUILD));
        }
        for (buffer, bytes) in &source.buffers {
            self.access_buffer(buffer, bytes.clone(), Access::read(BUILD));
        }
        self.access_buffer(&structure.buffer, structure.bytes.clone(), Access::write(BUILD));
        if structure.is_changing() {
            self.memory.tracker.access_whole(structure.changing.index(), Access::write(BUILD));
        }
        let step = if is_update { Step::Update } else { Step::Build }(Arc::new(contents));
        self.uses.structures.push(StructureUse { structure: structure.clone(), step });

        let range = |primitives| raw::VkAccelerationStructureBuildRangeInfoKHR {
            primitiveCount: primitives,
            ..Default::default()
        };
        let ranges = source.shapes.iter().map(|shape| range(shape.primitives)).collect();
        let scratch_size = if is_update { sizes.updateScratchSize } else { sizes.buildScratchSize };
        Ok(Prepared { source, ranges, scratch_size })
    }

    /// Returns the address of a copy that the GPU can read.
    fn stage_instances(
        &mut self,
        allocator: &Allocator,
        instances: &[GeometryInstance<'_>],
    ) -> Result<u64> {
        let checked = instances.iter().enumerate().map(|(at, one)| {
            one.checked(&self.context).map_err(|error| error.about(format_args!("instance {at}")))
        });
        let words: Vec<[u32; 16]> = checked.collect::<Result<_>>()?;
        let size = size_of_val(&words[..]) as u64;
        let (buffer, address) =
            self.transient(allocator, (size, 16), Geometry::USAGE, MemoryUsage::Upload)?;
        buffer.write(address - buffer.device_address()?, &words).map(|()| address)
    }

    /// A buffer that only this command buffer has, and an aligned address in it with room for `size`.
    fn transient(
        &mut self,
        allocator: &Allocator,
        (size, alignment): (u64, u64),
        usage: BufferUsage,
        memory: MemoryUsage,
    ) -> Result<(Buffer, u64)> {
        let info = BufferCreateInfo {
            size: size.saturating_add(alignment),
            usage: usage | BufferUsage::SHADER_DEVICE_ADDRESS,
        };
        let buffer = allocator.create_buffer(info, memory)?;
        // A command buffer that is submitted again must wait for its own last use of the scratch memory.
        let access =
            if memory == MemoryUsage::Upload { Access::read(BUILD) } else { Access::write(BUILD) };
        self.access_buffer(&buffer, 0..info.size, access);
        buffer.device_address().map(|address| (buffer, address.next_multiple_of(alignment)))
    }
}
