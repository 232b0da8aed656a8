//! Shaders that reach buffers through their device addresses.

use std::time::Duration;

use vulkane::safe::shaderc::ShaderKind;

use crate::prelude::*;

const FEATURES: DeviceFeatures = DeviceFeatures::new().with_buffer_device_address();
/// It has no descriptor, so `keep_buffer` is all that the library learns of its buffers.
const TRIPLE: &str = "#extension GL_EXT_buffer_reference : require
    layout(buffer_reference, std430, buffer_reference_align = 4) buffer Words { uint at[]; };
    layout(push_constant) uniform Push { Words src; Words dst; };
    layout(local_size_x = 4) in;
    void main() { dst.at[gl_LocalInvocationID.x] = 3 * src.at[gl_LocalInvocationID.x]; }";

struct Rig {
    pipeline: ComputePipeline,
    gpu: Gpu,
}

impl Rig {
    fn on(machine: Machine) -> Option<Self> {
        let gpu = machine.needing(FEATURES)?;
        let module = gpu.glsl(ShaderKind::Compute, TRIPLE);
        Some(Self { pipeline: ComputePipeline::builder(&module).build().unwrap(), gpu })
    }

    fn simulated() -> Option<Self> {
        Self::on(Machine::simulated(Profile::discrete()))
    }

    /// It can be mapped. On the discrete card its memory is not coherent.
    fn words(&self, words: &[u32]) -> Buffer {
        let (size, usage) = (size_of_val(words) as u64, BufferUsage::SHADER_DEVICE_ADDRESS);
        let buffer = self.gpu.buffer_for(size, usage, MemoryUsage::Readback);
        buffer.write(0, words).unwrap();
        buffer
    }

    /// Triples the last four words of `src`.
    fn record(&self, src: &Buffer, dst: &Buffer) -> CommandBuffer {
        self.gpu.record(|rec| {
            rec.keep_buffer(src);
            rec.keep_buffer(dst);
            rec.bind_compute_pipeline(&self.pipeline);
            rec.push_constants(0, &addresses(src, dst));
            rec.dispatch(1, 1, 1);
            rec.barrier(MemoryBarrier::to_host());
        })
    }

    /// As [`record`](Self::record).
    fn encode(&self, encoder: &mut CommandEncoder, src: &Buffer, dst: &Buffer) {
        encoder.keep_buffer(src);
        encoder.keep_buffer(dst);
        let mut pass = encoder.compute_pass("triple");
        pass.bind_pipeline(&self.pipeline);
        pass.push_constants(0, &addresses(src, dst));
        pass.dispatch(1, 1, 1);
    }

    fn encoded(&self, src: &Buffer, dst: &Buffer) -> CommandBuffer {
        let mut encoder = self.gpu.queue.encoder().unwrap();
        self.encode(&mut encoder, src, dst);
        encoder.finish().unwrap()
    }
}

const WAYS: [fn(&Rig, &Buffer, &Buffer) -> CommandBuffer; 2] = [Rig::record, Rig::encoded];

fn addresses(src: &Buffer, dst: &Buffer) -> [u64; 2] {
    [src.device_address().unwrap() + src.size() - 16, dst.device_address().unwrap()]
}

#[test]
fn a_shader_reads_and_writes_through_addresses() {
    let Some(rig) = Rig::on(Machine::real()) else { return };
    for commands in WAYS {
        let (src, dst) = (rig.words(&[9, 1, 2, 3, 4]), rig.words(&[7; 5]));
        rig.gpu.queue.submit(&[&commands(&rig, &src, &dst)], None).unwrap();
        rig.gpu.queue.wait_idle().unwrap();
        assert_computed_eq!(dst.read::<u32>(..).unwrap(), [3, 6, 9, 12, 7]);
    }
}

#[test]
fn a_kept_buffer_that_is_dropped_in_flight_is_still_read() {
    let Some(rig) = Rig::simulated() else { return };
    let (gpu, sim) = (&rig.gpu, rig.gpu.sim());
    for commands in WAYS {
        let (src, dst) = (rig.words(&[1, 2, 3, 4]), rig.words(&[0; 4]));
        sim.hold();
        gpu.queue.submit(&[&commands(&rig, &src, &dst)], None).unwrap();
        drop(src);
        gpu.device.poll().unwrap();
        // It would take the place of the dropped one, if that were free.
        let _next = rig.words(&[100; 4]);
        assert_eq!(sim.live_objects()["VkBuffer"], 3);

        sim.release();
        gpu.device.poll().unwrap();
        assert_computed_eq!(dst.read::<u32>(..).unwrap(), [3, 6, 9, 12]);
        assert_eq!(sim.live_objects()["VkBuffer"], 2);
    }
}

#[test]
fn a_kept_buffer_is_never_mapped_and_in_flight_at_once() {
    let Some(rig) = Rig::simulated() else { return };
    for commands in WAYS {
        let (src, dst) = (rig.words(&[1; 4]), rig.words(&[0; 4]));
        let (commands, mapping) = (commands(&rig, &src, &dst), src.map().unwrap());
        refused(rig.gpu.queue.submit(&[&commands], None), "drop the mapping first");
        drop(mapping);
        rig.gpu.sim().hold();
        rig.gpu.queue.submit(&[&commands], None).unwrap();
        assert!(matches!(src.write(0, &[2u32]), Err(Error::InUse(_))));
        assert!(matches!(dst.read::<u32>(..), Err(Error::InUse(_))));
        rig.gpu.sim().release();
        assert_computed_eq!(dst.read::<u32>(..).unwrap(), [3; 4]);
    }
}

/// The validation layer cannot see a hazard through an address, so the barriers are counted.
#[test]
fn an_encoder_orders_uses_through_addresses() {
    let Some(rig) = Rig::simulated() else { return };
    let [first, second, third] = [(); 3].map(|()| rig.words(&[0; 4]));
    let mut encoder = rig.gpu.queue.encoder().unwrap();
    let seen = rig.gpu.sim().barriers_of(|| {
        encoder.fill_buffer(&first, 0, WHOLE_SIZE, 5);
        rig.encode(&mut encoder, &first, &second);
        rig.encode(&mut encoder, &second, &third);
        encoder.fill_buffer(&second, 0, WHOLE_SIZE, 1);
    });
    let (fill, shader) = ("COPY | CLEAR", "COMPUTE_SHADER");
    let wanted = [(fill, shader), (shader, shader), (shader, fill)];
    assert_eq!(seen, wanted.map(|(from, to)| [format!("{from} -> {to}")]));
    encoder.submit().unwrap().wait().unwrap();
    assert_computed_eq!([second, third].map(|one| one.read::<u32>(..).unwrap()), [[1; 4], [45; 4]]);
}

#[test]
fn an_encoder_on_another_queue_waits_for_what_it_reads_through_an_address() {
    let Some(rig) = Rig::simulated() else { return };
    let (main, side) = (&rig.gpu.queue, rig.gpu.device.queue_for(QueueFlags::COMPUTE).unwrap());
    assert_ne!(side.family(), main.family());
    let (src, dst) = (rig.words(&[0; 4]), rig.words(&[0; 4]));
    let gate = Semaphore::timeline(&rig.gpu.device, 0).unwrap();
    let fills = rig.gpu.record(|rec| rec.fill_buffer(&src, 0, WHOLE_SIZE, 8));
    main.submit_with(SubmitInfo::new(&[&fills]).wait_value(&gate, 1, PipelineStage::TRANSFER))
        .unwrap();
    let mut encoder = side.encoder().unwrap();
    rig.encode(&mut encoder, &src, &dst);
    let reads = encoder.submit().unwrap();
    assert!(!reads.wait_timeout(Duration::from_millis(50)).unwrap());
    gate.signal(1).unwrap();
    reads.wait().unwrap();
    assert_computed_eq!(dst.read::<u32>(..).unwrap(), [24; 4]);
}
