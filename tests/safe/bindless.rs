//! Bindless tables: when a slot is free again, and the barriers for what a table holds.

use crate::canvas::*;
use crate::prelude::*;

pub const SIZES: BindlessTableCreateInfo =
    BindlessTableCreateInfo::new().textures(2).samplers(1).buffers(2);
pub const SHADER: &str = "enable wgpu_binding_array;
    struct Cell { value: u32 }
    @group(0) @binding(0) var textures: binding_array<texture_2d<f32>>;
    @group(0) @binding(2) var<storage, read_write> cells: binding_array<Cell>;
    @group(1) @binding(0) var<storage, read_write> out: u32;
    var<immediate> slot: u32;
    fn red() -> f32 { return textureLoad(textures[slot], vec2(0), 0).r; }
    @compute @workgroup_size(1) fn texel() { out = u32(round(255 * red())); }
    @compute @workgroup_size(1) fn cell() { out = cells[slot].value; }
    @compute @workgroup_size(1) fn add() { cells[slot].value += 1; }
    @vertex fn cover(@builtin(vertex_index) v: u32) -> @builtin(position) vec4f {
        return vec4(vec2f(vec2(v & 1, v >> 1)) * 4 - 1, 0, 1);
    }
    @fragment fn brighten() -> @location(0) vec4f { return vec4(2 * red()); }";

struct Rig {
    table: BindlessTable,
    module: ShaderModule,
    out: Buffer,
    gpu: Gpu,
}

impl Rig {
    fn on(machine: Machine) -> Option<Self> {
        let gpu = machine.needing(SIZES.features())?;
        let out = gpu.buffer_for(4, BufferUsage::STORAGE_BUFFER, MemoryUsage::Readback);
        Some(Self {
            table: BindlessTable::new(&gpu.queue, SIZES).unwrap(),
            module: gpu.wgsl(SHADER),
            out,
            gpu,
        })
    }

    fn simulated() -> Option<Self> {
        Self::on(Machine::simulated(Profile::discrete()))
    }

    fn pipeline(&self, entry: &str) -> (ComputePipeline, Option<DescriptorSet>) {
        let pipeline = ComputePipeline::builder(self.module.entry(entry))
            .set_layout(0, self.table.layout())
            .build()
            .unwrap();
        let set = (entry != "add")
            .then(|| pipeline.layout().create_set(1, &[(&self.out).into()]).unwrap());
        (pipeline, set)
    }

    fn encode(&self, encoder: &mut CommandEncoder, entry: &str, slot: u32) {
        let (pipeline, set) = self.pipeline(entry);
        let mut pass = encoder.compute_pass(entry);
        pass.bind_pipeline(&pipeline);
        pass.bind_descriptor_set(0, self.table.set());
        set.iter().for_each(|set| pass.bind_descriptor_set(1, set));
        pass.push_constants(0, &slot);
        pass.dispatch(1, 1, 1);
    }

    fn record(&self, entry: &str, slot: u32) -> CommandBuffer {
        let (pipeline, set) = self.pipeline(entry);
        self.gpu.record(|rec| {
            rec.barrier(MemoryBarrier::new());
            rec.bind_compute_pipeline(&pipeline);
            rec.bind_descriptor_set(0, self.table.set());
            set.iter().for_each(|set| rec.bind_descriptor_set(1, set));
            rec.push_constants(0, &slot);
            rec.dispatch(1, 1, 1);
            rec.barrier(MemoryBarrier::to_host());
        })
    }

    /// The barriers of one encoder, but for those towards the host.
    fn barriers(&self, encode: impl FnOnce(&mut CommandEncoder)) -> Vec<String> {
        let seen = self.gpu.sim().barriers_of(|| {
            let mut encoder = self.gpu.queue.encoder().unwrap();
            encode(&mut encoder);
            encoder.submit().unwrap();
        });
        seen.concat().into_iter().filter(|one| !one.contains("HOST")).collect()
    }

    fn result(&self) -> u32 {
        self.gpu.device.wait_idle().unwrap();
        self.out.read(..).unwrap()[0]
    }

    fn texture(&self, red: u8) -> (Image, BindlessSlot) {
        let info = ImageCreateInfo::new_2d(
            RGBA,
            [1, 1],
            ImageUsage::SAMPLED | ImageUsage::COLOR_ATTACHMENT | ImageUsage::TRANSFER_SRC,
        );
        let image = self
            .gpu
            .queue
            .upload_image(info, &[red, 0, 0, 0], ImageLayout::SHADER_READ_ONLY_OPTIMAL)
            .unwrap();
        let slot = self.table.insert(&image.view().unwrap()).unwrap();
        (image, slot)
    }
}

#[test]
fn a_table_names_what_it_lacks() {
    let plain = Gpu::new();
    refused(BindlessTable::new(&plain.queue, SIZES), "runtimeDescriptorArray");
    let Some(Rig { table, gpu, module, .. }) = &Rig::on(Machine::real()) else { return };
    refused(BindlessTable::new(&gpu.queue, BindlessTableCreateInfo::new()), "room for nothing");
    let limits: raw::VkPhysicalDeviceDescriptorIndexingProperties =
        gpu.device.physical_device().query_properties().unwrap();
    match limits.maxPerStageDescriptorUpdateAfterBindSampledImages.checked_add(1) {
        Some(count) => {
            refused(
                BindlessTable::new(&gpu.queue, SIZES.textures(count)),
                "UpdateAfterBindSampledImages",
            );
        }
        None => driver_lacks("a limit on the textures of a table"),
    }
    refused(DescriptorSet::new(table.layout()), "is for a bindless table");
    refused(table.insert(Descriptor::inline(&1u32)), "each on its own");
    refused(table.insert(&gpu.buffer(4, MemoryUsage::DeviceOnly)), "needs STORAGE_BUFFER");
    refused(table.insert(&plain.storage(&[0u32])), "another device");
    let (_, view) = attachment(gpu, RGBA, SampleCount::TYPE_1);
    refused(table.insert(Descriptor::in_layout(&view, ImageLayout::GENERAL)), "a table's is");
    let bare = BindlessTable::new(&gpu.queue, SIZES.textures(0)).unwrap();
    refused(bare.insert(&view), "has no textures");
    let builder = ComputePipeline::builder(module.entry("texel"));
    refused(builder.build(), "set_layout");
    refused(builder.clone().set_layout(0, bare.layout()).build(), "the layout lacks it");
    let pipeline = builder.set_layout(0, table.layout()).build().unwrap();
    gpu.refuses("where set 0 of the pipeline has", |rec| {
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, bare.set());
    });
}

#[test]
fn a_slot_is_reused_only_once_the_work_that_bound_the_table_is_done() {
    let Some(rig) = Rig::simulated() else { return };
    let (table, gpu) = (&rig.table, &rig.gpu);
    let spare = gpu.storage(&[3u32]);
    let (first, second) = (
        table.insert(&gpu.storage(&[1u32])).unwrap(),
        table.insert(&gpu.storage(&[2u32])).unwrap(),
    );
    assert!(matches!(refused(table.insert(&spare), "all 2 slots"), Error::Misuse(_)));

    let (index, commands) = (first.index(), rig.record("cell", first.index()));
    drop(first);
    assert!(matches!(refused(table.insert(&spare), "1 of them only until"), Error::InUse(_)));
    gpu.sim().hold();
    gpu.queue.submit(&[&commands], None).unwrap();
    refused(table.insert(&spare), "only until");
    // Work that binds it later does not hold the slot back.
    let later = rig.record("cell", second.index());
    let buffers = gpu.sim().live_objects()["VkBuffer"];
    gpu.sim().release();
    assert_computed_eq!(rig.result(), 1);
    assert_eq!(gpu.sim().live_objects()["VkBuffer"], buffers - 1);

    // A free slot shows zeros, and commands that are kept hold slots back only while in flight.
    gpu.queue.submit(&[&commands], None).unwrap();
    assert_computed_eq!(rig.result(), 0);
    drop(later);
    let third = table.insert(&spare).unwrap();
    assert_eq!(third.index(), index);
    gpu.sim().hold();
    gpu.queue.submit(&[&commands], None).unwrap();
    drop(third);
    refused(table.insert(&spare), "only until");
    gpu.sim().release();
    assert_computed_eq!(rig.result(), 3);
    assert_eq!(table.insert(&spare).unwrap().index(), index);
}

#[test]
fn the_bytes_in_a_table_are_never_mapped_while_work_may_index_them() {
    let Some(rig) = Rig::simulated() else { return };
    let buffer = rig.gpu.buffer_for(8192, BufferUsage::STORAGE_BUFFER, MemoryUsage::Upload);
    let mapping = buffer.map().unwrap();
    refused(rig.table.insert(&buffer), "mapped");
    drop(mapping);
    let slot = rig.table.insert(Descriptor::buffer(&buffer, ..4)).unwrap();
    let (commands, mapping) = (rig.record("cell", slot.index()), buffer.map().unwrap());
    refused(rig.gpu.queue.submit(&[&commands], None), "a bindless table that are mapped");
    drop(mapping);
    buffer.write(0, &[9u32]).unwrap();
    rig.gpu.sim().hold();
    rig.gpu.queue.submit(&[&commands], None).unwrap();
    assert!(matches!(buffer.write(0, &[1u32]), Err(Error::InUse(_))));
    buffer.write(4096, &[1u32]).unwrap();
    rig.gpu.sim().release();
    assert_computed_eq!(rig.result(), 9);
}

#[test]
fn an_encoder_orders_the_buffers_of_a_table_and_no_others() {
    let Some(rig) = Rig::simulated() else { return };
    let (member, other) = (rig.gpu.storage(&[0u32]), rig.gpu.storage(&[0u32]));
    let slot = rig.table.insert(&member).unwrap();
    let fill = |encoder: &mut CommandEncoder, buffer| encoder.fill_buffer(buffer, 0, 4, 5);
    let seen = rig.barriers(|encoder| {
        fill(encoder, &other);
        rig.encode(encoder, "add", slot.index());
        rig.encode(encoder, "add", slot.index());
        fill(encoder, &member);
        rig.encode(encoder, "cell", slot.index());
    });
    let (shaders, to_fill) = ("COMPUTE_SHADER -> COMPUTE_SHADER", "COMPUTE_SHADER -> COPY | CLEAR");
    assert_eq!(seen, [shaders, to_fill, "COMPUTE_SHADER | COPY | CLEAR -> COMPUTE_SHADER"]);
    assert_computed_eq!(rig.result(), 5);

    rig.gpu.sim().hold();
    assert_eq!(rig.barriers(|encoder| fill(encoder, &member)).len(), 0);
    assert_eq!(
        rig.barriers(|encoder| rig.encode(encoder, "add", slot.index())),
        ["COPY | CLEAR -> COMPUTE_SHADER"]
    );
    assert_eq!(rig.barriers(|encoder| fill(encoder, &other)).len(), 0);
    let both = "COMPUTE_SHADER | COPY | CLEAR -> COPY | CLEAR";
    assert_eq!(rig.barriers(|encoder| fill(encoder, &member)), [both]);
    rig.gpu.sim().release();
}

#[test]
fn work_on_another_queue_waits_for_what_it_reads_through_a_table() {
    let Some(rig) = Rig::simulated() else { return };
    let (member, side) =
        (rig.gpu.storage(&[0u32]), rig.gpu.device.queue_for(QueueFlags::COMPUTE).unwrap());
    assert_ne!(side.family(), rig.gpu.queue.family());
    let slot = rig.table.insert(&member).unwrap();
    let gate = Semaphore::timeline(&rig.gpu.device, 0).unwrap();
    let mut fills = rig.gpu.queue.encoder().unwrap();
    fills.fill_buffer(&member, 0, 4, 8);
    let fills = fills.finish().unwrap();
    rig.gpu
        .queue
        .submit_with(SubmitInfo::new(&[&fills]).wait_value(&gate, 1, PipelineStage2::ALL_COMMANDS))
        .unwrap();
    let mut reads = side.encoder().unwrap();
    rig.encode(&mut reads, "cell", slot.index());
    let reads = reads.submit().unwrap();
    assert!(!reads.wait_timeout(std::time::Duration::from_millis(50)).unwrap());
    gate.signal(1).unwrap();
    assert_computed_eq!(rig.result(), 8);
}

#[test]
fn an_encoder_puts_textures_into_the_layout_that_shaders_read() {
    let Some(rig) = Rig::on(Machine::real()) else { return };
    let ((image, slot), (_, other)) = (rig.texture(1), rig.texture(7));
    let clear = |encoder: &mut CommandEncoder, red: u8| {
        encoder.clear_image(&image, Subresources::default(), [f32::from(red) / 255.0; 4])
    };
    let run = |encode: &dyn Fn(&mut CommandEncoder)| {
        let mut encoder = rig.gpu.queue.encoder().unwrap();
        encode(&mut encoder);
        encoder.submit().unwrap();
    };
    run(&|encoder| {
        clear(encoder, 20);
        rig.encode(encoder, "texel", slot.index());
    });
    assert_computed_eq!(rig.result(), 20);
    run(&|encoder| {
        rig.encode(encoder, "texel", slot.index());
        clear(encoder, 30);
    });
    assert_computed_eq!(rig.result(), 20);

    let explicit = rig.record("texel", other.index());
    refused(rig.gpu.queue.submit(&[&explicit], None), "not in SHADER_READ_ONLY_OPTIMAL");
    run(&|encoder| rig.encode(encoder, "texel", slot.index()));
    assert_computed_eq!(rig.result(), 30);
    rig.gpu.queue.submit(&[&explicit], None).unwrap();
    assert_computed_eq!(rig.result(), 7);
}

#[test]
fn passes_and_bundles_draw_to_one_texture_of_a_table_and_read_another() {
    let Some(rig) = Rig::on(Machine::real()) else { return };
    let textures = [rig.texture(3), rig.texture(0)];
    let target = RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1);
    let pipeline = GraphicsPipeline::builder(target.clone(), &rig.module)
        .fragment(&rig.module)
        .set_layout(0, rig.table.layout())
        .build()
        .unwrap();
    let bundles = [0, 1].map(|from: usize| {
        let mut bundle = rig.gpu.queue.bundle_encoder(target.clone());
        bundle.bind_pipeline(&pipeline);
        bundle.bind_descriptor_set(0, rig.table.set());
        bundle.push_constants(0, &textures[from].1.index());
        bundle.draw(3, 1, 0, 0);
        bundle.finish().unwrap()
    });
    let mut encoder = rig.gpu.queue.encoder().unwrap();
    for from in [0, 1, 0, 1] {
        let view = textures[1 - from].0.view().unwrap();
        let colors = [RenderingAttachment::new(&view).overwrite()];
        encoder
            .render_pass("brighten", RenderingInfo::new(&colors))
            .execute_bundles(&[&bundles[from]]);
    }
    encoder.submit().unwrap();
    assert_computed_eq!(reds(&rig.gpu, &textures[0].0), [48]);

    let (mut failing, view) = (rig.gpu.queue.encoder().unwrap(), textures[1].0.view().unwrap());
    let mut pass =
        failing.render_pass("fails", RenderingInfo::new(&[RenderingAttachment::new(&view)]));
    pass.execute_bundles(&[&bundles[0]]);
    pass.draw(3, 1, 0, 0);
    pass.end();
    refused(failing.finish(), "must be a graphics pipeline");

    // The bundles are still there, and hold no slot back.
    drop(textures);
    let (_first, _second) = (rig.texture(0), rig.texture(0));
}

#[test]
fn a_slot_that_is_dropped_before_submitting_still_gets_its_layout() {
    let Some(rig) = Rig::simulated() else { return };
    let (image, slot) = rig.texture(1);
    rig.barriers(|encoder| encoder.clear_image(&image, Subresources::default(), [1.0; 4]));
    let (explicit, mut encoder) =
        (rig.record("texel", slot.index()), rig.gpu.queue.encoder().unwrap());
    rig.encode(&mut encoder, "texel", slot.index());
    drop(slot);
    refused(rig.gpu.queue.submit(&[&explicit], None), "not in SHADER_READ_ONLY_OPTIMAL");
    encoder.submit().unwrap();
    assert_eq!(image.layout(0, 0), Some(ImageLayout::SHADER_READ_ONLY_OPTIMAL));
    assert_computed_eq!(rig.result(), 255);
}

#[test]
fn work_from_before_an_insertion_hides_no_write() {
    let Some(rig) = Rig::simulated() else { return };
    let (buffer, other) = (rig.gpu.storage(&[0u32]), rig.gpu.storage(&[0u32]));
    let reader = rig.gpu.wgsl(
        "@group(0) @binding(0) var<storage> word: u32;
         @compute @workgroup_size(1) fn main() { _ = word; }",
    );
    let reader = ComputePipeline::builder(&reader).build().unwrap();
    let set = reader.layout().create_set(0, &[(&buffer).into()]).unwrap();
    let first = rig.table.insert(&other).unwrap();
    rig.gpu.sim().hold();
    rig.barriers(|encoder| encoder.fill_buffer(&buffer, 0, 4, 1));
    rig.barriers(|encoder| rig.encode(encoder, "cell", first.index()));
    let _second = rig.table.insert(&buffer).unwrap();
    let seen = rig.barriers(|encoder| {
        let mut pass = encoder.compute_pass("read");
        pass.bind_pipeline(&reader);
        pass.bind_descriptor_set(0, &set);
        pass.dispatch(1, 1, 1);
    });
    rig.gpu.sim().release();
    assert_eq!(seen, ["COPY | CLEAR -> COMPUTE_SHADER"]);
}

#[test]
fn two_tables_may_share_a_buffer() {
    let Some(mut rig) = Rig::simulated() else { return };
    let (buffer, mut encoder) = (rig.gpu.storage(&[0u32]), rig.gpu.queue.encoder().unwrap());
    let first = rig.table.insert(&buffer).unwrap();
    rig.encode(&mut encoder, "add", first.index());
    rig.table = BindlessTable::new(&rig.gpu.queue, SIZES).unwrap();
    let second = rig.table.insert(&buffer).unwrap();
    let seen = rig.gpu.sim().barriers_of(|| rig.encode(&mut encoder, "cell", second.index()));
    assert_eq!(seen, [["COMPUTE_SHADER -> COMPUTE_SHADER"]]);
}

#[test]
fn a_draw_that_only_reads_a_member_is_ordered_against_writes_through_the_table() {
    let Some(rig) = Rig::simulated() else { return };
    let usage = BufferUsage::INDEX_BUFFER | BufferUsage::STORAGE_BUFFER;
    let member = rig.gpu.queue.upload_buffer(&[0u32; 2], usage).unwrap();
    let slot = rig.table.insert(&member).unwrap();
    let add = |encoder: &mut CommandEncoder| rig.encode(encoder, "add", slot.index());
    let draw = |encoder: &mut CommandEncoder| draw_from(&rig.gpu, encoder, &member);
    let of = |steps: &[&dyn Fn(&mut CommandEncoder)]| -> Vec<String> {
        let seen = rig.barriers(|encoder| steps.iter().for_each(|step| step(encoder)));
        seen.into_iter().filter(|one| !one.contains("mips")).collect()
    };
    let (to_add, to_draw) = ("INDEX_INPUT -> COMPUTE_SHADER", "COMPUTE_SHADER -> INDEX_INPUT");
    assert_eq!(of(&[&draw, &add]), [to_add]);
    rig.gpu.device.wait_idle().unwrap();
    assert_eq!(of(&[&add, &draw]), [to_draw]);
    rig.gpu.device.wait_idle().unwrap();

    rig.gpu.sim().hold();
    assert_eq!([of(&[&draw]), of(&[&add]), of(&[&draw])], [&[][..], &[to_add], &[to_draw]]);
    rig.gpu.sim().release();
}
