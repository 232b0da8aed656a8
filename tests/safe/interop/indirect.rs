//! Shared resources that work reaches through a bindless table, or as the geometry of a build.

use super::*;
use crate::bindless::{SHADER, SIZES};
use crate::canvas::RGBA;
use crate::structures::{self, CAST, corners};

/// Work on the first device of a pair that writes what it finds in a table to `out`.
struct Reader {
    table: BindlessTable,
    module: ShaderModule,
    out: Buffer,
    queue: Queue,
}

impl Reader {
    fn new(queue: &Queue) -> Self {
        let spirv = vulkane::safe::naga::compile_wgsl(SHADER).unwrap();
        Self {
            table: BindlessTable::new(queue, SIZES).unwrap(),
            module: ShaderModule::from_spirv(queue.device(), &spirv).unwrap(),
            out: queue.upload_buffer(&[0u32], BufferUsage::STORAGE_BUFFER | TRANSFERS).unwrap(),
            queue: queue.clone(),
        }
    }

    fn pipeline(&self, entry: &str) -> (ComputePipeline, DescriptorSet) {
        let builder = ComputePipeline::builder(self.module.entry(entry));
        let pipeline = builder.set_layout(0, self.table.layout()).build().unwrap();
        let set = pipeline.layout().create_set(1, &[(&self.out).into()]).unwrap();
        (pipeline, set)
    }

    fn encoded(&self, queue: &Queue, entry: &str, slot: &BindlessSlot) -> CommandBuffer {
        let ((pipeline, set), mut encoder) = (self.pipeline(entry), queue.encoder().unwrap());
        let mut pass = encoder.compute_pass(entry);
        pass.bind_pipeline(&pipeline);
        pass.bind_descriptor_set(0, self.table.set());
        pass.bind_descriptor_set(1, &set);
        pass.push_constants(0, &slot.index());
        pass.dispatch(1, 1, 1);
        pass.end();
        encoder.finish().unwrap()
    }

    /// The same read as an encoder's commands, as explicit ones, and in a secondary command buffer.
    fn each_way(&self, entry: &str, slot: &BindlessSlot) -> [CommandBuffer; 3] {
        let (queue, (pipeline, set)) = (&self.queue, self.pipeline(entry));
        let read = |rec: &mut CommandBufferRecording<'_>| {
            rec.barrier(MemoryBarrier::new());
            rec.bind_compute_pipeline(&pipeline);
            rec.bind_descriptor_set(0, self.table.set());
            rec.bind_descriptor_set(1, &set);
            rec.push_constants(0, &slot.index());
            rec.dispatch(1, 1, 1);
        };
        let pool = CommandPool::new(queue.device(), queue.family()).unwrap();
        let mut secondary = pool.allocate_secondary().unwrap();
        let mut rec = secondary.begin_outside_pass().unwrap();
        read(&mut rec);
        rec.end().unwrap();
        [
            self.encoded(queue, entry, slot),
            record_for(queue, read).unwrap(),
            record_for(queue, |rec| rec.execute_commands(&[&secondary])).unwrap(),
        ]
    }

    fn run(&self, commands: &CommandBuffer) -> Result<u32> {
        fill(&self.queue, &self.out, 0)?.wait()?;
        self.queue.submit(&[commands], None)?;
        Ok(self.queue.read_buffer(&self.out, ..)?[0])
    }
}

fn exportable_word(queue: &Queue) -> Buffer {
    let info = BufferCreateInfo { size: 4, usage: BufferUsage::STORAGE_BUFFER | TRANSFERS };
    Buffer::exportable(queue.device(), info, MemoryUsage::DeviceOnly).unwrap()
}

#[track_caller]
fn assert_away<T: std::fmt::Debug>(result: Result<T>) {
    assert!(matches!(refused(result, "released to another device"), Error::InUse(_)));
}

#[test]
fn a_table_with_a_released_buffer_is_not_submitted() {
    if !can_share_memory() {
        return;
    }
    for pair in Pair::each_with(SIZES.features()) {
        let (a, b, reader) = (&pair.a, &pair.b, Reader::new(&pair.a));
        let (buffer, twin) =
            pair.buffers_for(SIZE, BufferUsage::STORAGE_BUFFER, MemoryUsage::DeviceOnly);
        assert_away(BindlessTable::new(b, SIZES).unwrap().insert(&twin));
        let slot = reader.table.insert(Descriptor::buffer(&buffer, 1024..1028)).unwrap();
        let early = reader.each_way("cell", &slot);

        pass((a, &buffer), (b, &twin)).unwrap();
        assert_away(reader.table.insert(&buffer));
        let late = reader.each_way("cell", &slot);
        early.iter().chain(&late).for_each(|commands| assert_away(reader.run(commands)));

        fill(b, &twin, 6).unwrap();
        pass((b, &twin), (a, &buffer)).unwrap();
        for commands in early.iter().chain(&late) {
            assert_eq!(reader.run(commands).unwrap(), 6);
        }
    }
}

#[test]
fn a_dropped_slot_counts_until_the_work_that_has_it_is_gone() {
    for pair in Pair::each_with(SIZES.features()) {
        let (a, reader) = (&pair.a, Reader::new(&pair.a));
        let buffer = exportable_word(a);
        let own = a.upload_buffer(&[4u32], BufferUsage::STORAGE_BUFFER).unwrap();
        let [slot, other] = [&buffer, &own].map(|one| reader.table.insert(one).unwrap());
        let early = reader.each_way("cell", &slot);
        drop(slot);
        a.release_external(Handover::new().buffer(&buffer)).unwrap().wait().unwrap();
        early.iter().for_each(|commands| assert_away(reader.run(commands)));

        drop(early);
        for commands in reader.each_way("cell", &other) {
            assert_computed_eq!(reader.run(&commands).unwrap(), 4);
        }
    }
}

#[test]
fn a_table_with_a_released_image_is_not_submitted() {
    if !can_share_memory() {
        return;
    }
    let usage = ImageUsage::SAMPLED | ImageUsage::TRANSFER_DST;
    let info = ImageCreateInfo::new_2d(RGBA, [1, 1], usage);
    let sampled = ImageLayout::SHADER_READ_ONLY_OPTIMAL;
    for pair in Pair::each_with(SIZES.features()) {
        let (a, b, reader) = (&pair.a, &pair.b, Reader::new(&pair.a));
        let image = Image::exportable(a.device(), info, MemoryUsage::DeviceOnly).unwrap();
        // SAFETY: both are made alike, and only the side that has acquired the image uses it.
        let twin = unsafe {
            let (handle, memory) = image.export().unwrap();
            Image::import(b.device(), info, handle, memory).unwrap()
        };
        let (view, target) = (image.view().unwrap(), attachment(a));
        let slot = reader.table.insert(&view).unwrap();
        let (reads, draw) = (reader.each_way("texel", &slot), drawn(&reader, &slot, &target));

        // In another layout an encoder would change it, and in a table's own nothing names it.
        for layout in [ImageLayout::GENERAL, sampled] {
            a.release_external(Handover::new().image(&image, layout)).unwrap().wait().unwrap();
            assert_away(reader.table.insert(&view));
            reads.iter().chain([&draw]).for_each(|commands| assert_away(reader.run(commands)));
            assert_eq!(image.layout(0, 0), Some(layout));

            // SAFETY: the release has finished, in this layout.
            unsafe { b.acquire_external(Handover::new().image(&twin, layout)) }.unwrap();
            let mut encoder = b.encoder().unwrap();
            encoder.clear_image(&twin, Subresources::ALL, [20.0 / 255.0; 4]);
            encoder.submit().unwrap();
            b.release_external(Handover::new().image(&twin, sampled)).unwrap().wait().unwrap();
            // SAFETY: likewise.
            unsafe { a.acquire_external(Handover::new().image(&image, sampled)) }.unwrap();
        }
        reads.iter().for_each(|commands| assert_eq!(reader.run(commands).unwrap(), 20));
        a.submit(&[&draw], None).unwrap();
        assert_eq!(a.read_image::<u8>(&target, ImageRegion::mip(0)).unwrap(), [40; 4]);
    }
}

fn attachment(queue: &Queue) -> Image {
    let usage = ImageUsage::COLOR_ATTACHMENT | ImageUsage::TRANSFER_SRC;
    Image::new_2d_bound(queue.device(), RGBA, [1, 1], usage).unwrap()
}

/// Commands in which only a bundle binds the table.
fn drawn(reader: &Reader, slot: &BindlessSlot, image: &Image) -> CommandBuffer {
    let target = RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1);
    let builder = GraphicsPipeline::builder(target.clone(), &reader.module);
    let pipeline = builder.fragment(&reader.module).set_layout(0, reader.table.layout()).build();
    let mut bundle = reader.queue.bundle_encoder(target);
    bundle.bind_pipeline(&pipeline.unwrap());
    bundle.bind_descriptor_set(0, reader.table.set());
    bundle.push_constants(0, &slot.index());
    bundle.draw(3, 1, 0, 0);
    let (mut encoder, view) = (reader.queue.encoder().unwrap(), image.view().unwrap());
    encoder
        .render_pass("draw", RenderingInfo::new(&[RenderingAttachment::new(&view).overwrite()]))
        .execute_bundles(&[&bundle.finish().unwrap()]);
    encoder.finish().unwrap()
}

#[test]
fn a_release_waits_for_work_on_another_queue_that_has_bound_a_table() {
    let Some(pair) = Pair::with(Some(Profile::discrete()), SIZES.features()) else { return };
    let (a, reader) = (&pair.a, Reader::new(&pair.a));
    let buffer = exportable_word(a);
    fill(a, &buffer, 9).unwrap().wait().unwrap();
    let (side, gate) = (a.device().get_queue(1, 0), Semaphore::timeline(a.device(), 0).unwrap());
    let slot = reader.table.insert(&buffer).unwrap();
    let read = reader.encoded(&side, "cell", &slot);
    side.submit_with(SubmitInfo::new(&[&read]).wait_value(&gate, 1, PipelineStage::ALL_COMMANDS))
        .unwrap();
    drop(slot);
    let released = a.release_external(Handover::new().buffer(&buffer)).unwrap();
    assert_eq!(pair.machine.sim().held(), 2);
    gate.signal(1).unwrap();
    released.wait().unwrap();
    assert_computed_eq!(a.read_buffer::<u32>(&reader.out, ..).unwrap(), [9]);
}

/// A build as an encoder's commands, and as explicit ones.
fn builds(queue: &Queue, build: StructureBuild<'_>) -> [CommandBuffer; 2] {
    let mut encoder = queue.encoder().unwrap();
    encoder.build_structures(&[build]);
    let explicit = record_for(queue, |rec| {
        rec.barrier(MemoryBarrier::new());
        rec.build_structures(&[build]);
    });
    [encoder.finish().unwrap(), explicit.unwrap()]
}

/// How far a ray along z gets in a scene of this one structure.
fn cast(queue: &Queue, bottom: &AccelerationStructure) -> Result<f32> {
    let scene = queue.build_structure(&[GeometryInstance::new(bottom)], StructureFlags::empty())?;
    structures::distance(queue, &vulkane::safe::naga::compile_wgsl(CAST)?, &scene)
}

#[test]
fn a_build_from_a_released_buffer_is_not_submitted() {
    if !can_share_memory() {
        return;
    }
    let flags = StructureFlags::ALLOW_UPDATE;
    for pair in Pair::each_with(structures::FEATURES) {
        let (a, b) = (&pair.a, &pair.b);
        let (buffer, twin) = pair.buffers_for(64, Geometry::USAGE, MemoryUsage::DeviceOnly);
        let write = |queue: &Queue, buffer: &Buffer, z| {
            let mut encoder = queue.encoder().unwrap();
            encoder.update_buffer(buffer, 0, &corners(z));
            encoder.update_buffer(buffer, 48, &[0u32, 1, 2]);
            encoder.submit().unwrap();
        };
        let own = a.upload_buffer(&corners(7.0), Geometry::USAGE).unwrap();
        let positions = [Geometry::triangles(&buffer, ..36)];
        let indexed = [Geometry::triangles(&own, ..).indices(&buffer, 48..60, IndexType::UINT32)];
        let boxes = [Geometry::boxes(&buffer, ..24)];
        assert_away(b.build_structure(&[Geometry::triangles(&twin, ..36)], flags));

        write(a, &buffer, 2.0);
        let built = a.build_structure(&positions, flags).unwrap();
        let updates = builds(a, StructureBuild::update(&built, &positions));
        let empty = AccelerationStructure::new(a.device(), &indexed, flags).unwrap();
        let firsts = builds(a, StructureBuild::new(&empty, &indexed));
        pass((a, &buffer), (b, &twin)).unwrap();
        updates.iter().chain(&firsts).for_each(|commands| assert_away(a.submit(&[commands], None)));
        for source in [&positions, &indexed, &boxes] {
            assert_away(a.build_structure(source, flags));
        }
        // A refused build leaves a structure as it was, and a finished one needs its buffers no more.
        refused(cast(a, &empty), "was not built before");
        assert_eq!(cast(a, &built).unwrap(), 2.0);

        write(b, &twin, 5.0);
        pass((b, &twin), (a, &buffer)).unwrap();
        updates.iter().chain(&firsts).for_each(|commands| a.submit(&[commands], None).unwrap());
        assert_eq!([&built, &empty].map(|one| cast(a, one).unwrap()), [5.0, 7.0]);
    }
}
