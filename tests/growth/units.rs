//! The cost of one call, in a small program and in a large one.
//!
//! A walk that neither allocates nor calls the driver is not seen here, but in the benchmark `growth`.

use vulkane::safe::*;

use crate::bare_gpu;
use crate::cost::{Cost, UNITS, assert_flat, cost_of};
use crate::rig::*;

const PLAIN: DeviceFeatures = DeviceFeatures::new();

/// Keeps all later work of the queue in flight until it is dropped.
struct Gate<'a> {
    gpu: &'a Gpu,
    semaphore: Semaphore,
}

impl<'a> Gate<'a> {
    fn close(gpu: &'a Gpu) -> Self {
        let semaphore = Semaphore::timeline(&gpu.device, 0).unwrap();
        let wait = SubmitInfo::new(&[]).wait_value(&semaphore, 1, PipelineStage::ALL_COMMANDS);
        gpu.queue.submit_with(wait).unwrap();
        Self { gpu, semaphore }
    }
}

impl Drop for Gate<'_> {
    fn drop(&mut self) {
        self.semaphore.signal(1).unwrap();
        self.gpu.device.wait_idle().unwrap();
    }
}

fn filling(gpu: &Gpu, buffer: &Buffer) -> CommandBuffer {
    let mut encoder = gpu.queue.encoder().unwrap();
    encoder.fill_buffer(buffer, 0, 4, 1);
    encoder.finish().unwrap()
}

/// Positions that are spread over all of `0..count`.
fn spread(unit: usize, count: usize) -> u64 {
    (unit * count / UNITS) as u64
}

#[test]
fn writing_an_object_while_the_frame_before_reads_all_the_others() {
    assert_flat(|objects| {
        let gpu = bare_gpu(PLAIN);
        // Each object has 256 bytes for this frame, and 256 for the one before.
        let size = 512 * objects as u64;
        let (data, sink) =
            (gpu.buffer(size, MemoryUsage::Upload), gpu.buffer(size, MemoryUsage::DeviceOnly));
        let (_gate, mut encoder) = (Gate::close(&gpu), gpu.queue.encoder().unwrap());
        for at in (0..size).step_by(512) {
            encoder.copy_buffer(
                &data,
                &sink,
                &[BufferCopy { src_offset: at, dst_offset: at, size: 64 }],
            );
        }
        encoder.submit().unwrap();
        assert!(matches!(data.write(0, &[0u8; 64]), Err(Error::InUse(_))));
        cost_of(|unit| data.write(512 * spread(unit, objects) + 256, &[1u8; 64]).unwrap())
    });
}

#[test]
fn writing_beside_many_mappings() {
    assert_flat(|mappings| {
        let gpu = bare_gpu(PLAIN);
        let data = gpu.buffer(512 * mappings as u64, MemoryUsage::Upload);
        let map = |at: u64| data.map_range(512 * at..512 * at + 64).unwrap();
        let _all: Vec<_> = (0..mappings as u64).map(map).collect();
        cost_of(|unit| data.write(512 * spread(unit, mappings) + 256, &[1u8; 64]).unwrap())
    });
}

/// Each of the submissions fills a buffer of its own, which can be mapped.
fn among_submissions(count: usize, measure: impl FnOnce(&Gpu) -> Cost) -> Cost {
    let gpu = bare_gpu(PLAIN);
    let _gate = Gate::close(&gpu);
    for _ in 0..count {
        gpu.queue.submit(&[&filling(&gpu, &gpu.buffer(4, MemoryUsage::Upload))], None).unwrap();
    }
    let cost = measure(&gpu);
    assert!(!gpu.queue.last_submission().is_finished().unwrap());
    cost
}

#[test]
fn submitting_with_many_submissions_in_flight() {
    assert_flat(|count| {
        among_submissions(count, |gpu| {
            let all = [(); UNITS].map(|()| filling(gpu, &gpu.buffer(4, MemoryUsage::Upload)));
            cost_of(|unit| gpu.queue.submit(&[&all[unit]], None).unwrap())
        })
    });
}

#[test]
fn writing_an_unrelated_buffer_with_many_submissions_in_flight() {
    assert_flat(|count| {
        among_submissions(count, |gpu| {
            let buffer = gpu.buffer(64, MemoryUsage::Upload);
            cost_of(|_| buffer.write(0, &[1u8; 64]).unwrap())
        })
    });
}

#[test]
fn dropping_a_buffer_while_many_command_buffers_exist_or_once_did() {
    for are_kept in [true, false] {
        assert_flat(|count| {
            let gpu = bare_gpu(PLAIN);
            let shared = gpu.buffer(4, MemoryUsage::DeviceOnly);
            let mut all: Vec<_> = (0..count).map(|_| filling(&gpu, &shared)).collect();
            all.retain(|_| are_kept);
            // They were in use, so the library has had to track them.
            let mut buffers = [(); UNITS].map(|()| Some(gpu.buffer(4, MemoryUsage::DeviceOnly)));
            for buffer in buffers.iter().flatten() {
                gpu.queue.submit(&[&filling(&gpu, buffer)], None).unwrap();
            }
            gpu.device.wait_idle().unwrap();
            cost_of(|unit| buffers[unit] = None)
        });
    }
}

#[test]
fn a_dispatch_after_many_that_read_a_table_and_have_their_own_outputs() {
    const TABLE: BindlessTableCreateInfo = BindlessTableCreateInfo::new().buffers(4);
    if !TABLE.features().difference(bare_gpu(TABLE.features()).device.features()).is_empty() {
        return driver_lacks("the features of a bindless table");
    }
    assert_flat(|count| {
        let gpu = bare_gpu(TABLE.features());
        let module = gpu.wgsl(
            "enable wgpu_binding_array;
             struct Cell { value: u32 }
             @group(0) @binding(2) var<storage> cells: binding_array<Cell>;
             @group(1) @binding(0) var<storage, read_write> out: u32;
             @compute @workgroup_size(1) fn main() { out = cells[out].value; }",
        );
        let table = BindlessTable::new(&gpu.queue, TABLE).unwrap();
        let pipeline =
            ComputePipeline::builder(&module).set_layout(0, table.layout()).build().unwrap();
        let storage = || gpu.buffer_for(4, BufferUsage::STORAGE_BUFFER, MemoryUsage::DeviceOnly);
        let _slot = table.insert(&storage()).unwrap();
        let output = |_| pipeline.layout().create_set(1, &[(&storage()).into()]).unwrap();
        let sets: Vec<_> = (0..count + UNITS).map(output).collect();
        let mut encoder = gpu.queue.encoder().unwrap();
        let mut pass = encoder.compute_pass("gather");
        pass.bind_pipeline(&pipeline);
        pass.bind_descriptor_set(0, table.set());
        let mut dispatch = |at: usize| {
            pass.bind_descriptor_set(1, &sets[at]);
            pass.dispatch(1, 1, 1);
        };
        (0..count).for_each(&mut dispatch);
        let cost = cost_of(|unit| dispatch(count + unit));
        pass.end();
        encoder.finish().unwrap();
        cost
    });
}

#[test]
fn a_fill_between_many_ranges_that_the_encoder_has_written() {
    assert_flat(|ranges| {
        let gpu = bare_gpu(PLAIN);
        let buffer = gpu.buffer(64 * ranges as u64, MemoryUsage::Upload);
        let mut encoder = gpu.queue.encoder().unwrap();
        (0..ranges as u64).for_each(|at| encoder.fill_buffer(&buffer, 64 * at, 16, 1));
        let cost =
            cost_of(|unit| encoder.fill_buffer(&buffer, 64 * spread(unit, ranges) + 32, 16, 2));
        encoder.finish().unwrap();
        cost
    });
}

#[test]
fn clearing_a_layer_between_many_that_the_encoder_has_cleared() {
    assert_flat(|count| {
        let gpu = bare_gpu(PLAIN);
        // Every device has 256 layers.
        let layers = count / 8;
        let info = ImageCreateInfo::new_2d(Format::R8_UNORM, [1, 1], ImageUsage::TRANSFER_DST);
        let (image, mut encoder) =
            (gpu.image(info.array_layers(layers as u32)), gpu.queue.encoder().unwrap());
        let mut clear = |layer: u32| {
            encoder.clear_image(&image, Subresources::ALL.layers(layer..=layer), [0.0; 4])
        };
        (0..layers as u32).step_by(2).for_each(&mut clear);
        let cost = cost_of(|unit| clear(spread(unit, layers) as u32 | 1));
        encoder.finish().unwrap();
        cost
    });
}

#[test]
fn the_driver_is_asked_as_often_with_200_submissions_in_flight_as_with_20() {
    let asked = [
        "vkGetFenceStatus",
        "vkWaitForFences",
        "vkGetSemaphoreCounterValue",
        "vkWaitSemaphores",
        "vkQueueSubmit",
        "vkQueueSubmit2",
        "vkBeginCommandBuffer",
    ];
    for profile in [Profile::discrete, Profile::vulkan_1_0] {
        let [few, many] = [20, 200].map(|count| {
            let gpu = Gpu::simulated(profile());
            let [shared, unrelated] = [(); 2].map(|()| gpu.buffer(4, MemoryUsage::Upload));
            let submit = || gpu.queue.submit(&[&filling(&gpu, &shared)], None).unwrap();
            let calls = || asked.map(|command| gpu.sim().calls(command)).iter().sum::<usize>();
            gpu.sim().hold();
            (0..count).for_each(|_| submit());
            let before = calls();
            submit();
            unrelated.write(0, &[1u32]).unwrap();
            assert!(matches!(shared.write(0, &[1u32]), Err(Error::InUse(_))));
            gpu.sim().release();
            calls() - before
        });
        assert_eq!(few, many);
    }
}
