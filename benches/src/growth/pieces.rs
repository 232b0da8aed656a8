//! What the programs of this workload are made of.

use std::time::Duration;

use vulkane::safe::*;

use crate::Result;
use crate::draws::scene::Scene;
use crate::frames::content::Target;
use crate::gpu::Gpu;
use crate::measure::Clock;

pub const TABLE: BindlessTableCreateInfo = BindlessTableCreateInfo::new().buffers(64);
pub const PASSES: usize = 200;
/// The distance between two objects in a buffer.
pub const STRIDE: u64 = 256;
/// A sample repeats its work for this long.
const SAMPLE: Duration = Duration::from_millis(10);

pub fn gpu() -> Result<Gpu> {
    let features = TABLE.features().with_timeline_semaphore().with_dynamic_rendering();
    Gpu::with(DeviceNeeds::new().features(features))
}

pub fn buffer(device: &Device, size: u64, memory: MemoryUsage) -> Result<Buffer> {
    let usage = BufferUsage::TRANSFER_DST
        | BufferUsage::UNIFORM_BUFFER
        | BufferUsage::STORAGE_BUFFER
        | BufferUsage::VERTEX_BUFFER;
    Ok(device.allocator().create_buffer(BufferCreateInfo { size, usage }, memory)?)
}

pub fn buffers(device: &Device, count: usize) -> Result<Vec<Buffer>> {
    (0..count).map(|_| buffer(device, STRIDE, MemoryUsage::DeviceOnly)).collect()
}

/// Records with a new encoder, submits and waits.
pub fn frame(queue: &Queue, record: impl FnOnce(&mut CommandEncoder)) -> Result {
    let mut encoder = queue.encoder()?;
    record(&mut encoder);
    Ok(encoder.submit()?.wait()?)
}

/// An encoder that has filled the start of a buffer.
pub fn filling(queue: &Queue, buffer: &Buffer) -> Result<CommandEncoder> {
    let mut encoder = queue.encoder()?;
    encoder.fill_buffer(buffer, 0, 4, 0);
    Ok(encoder)
}

/// The mean nanoseconds of one of a round's units, after a round that is not timed.
pub fn repeated(units: usize, mut round: impl FnMut() -> Result) -> Result<f64> {
    round()?;
    let (mut rounds, mut spent) = (0, Duration::ZERO);
    while spent < SAMPLE {
        spent += Clock::Thread.time(&mut round)?;
        rounds += 1;
    }
    Ok(spent.as_nanos() as f64 / (rounds * units) as f64)
}

/// The nanoseconds of one unit of some work that can be done only once.
pub fn once(units: usize, work: impl FnOnce() -> Result) -> Result<f64> {
    Ok(Clock::Thread.time(work)?.as_nanos() as f64 / units as f64)
}

/// A frame of [`PASSES`] passes, each with one draw.
pub struct SmallPasses {
    queue: Queue,
    scene: Scene,
    target: Target,
}

impl SmallPasses {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let (scene, target) = (Scene::new(gpu, 1, 1)?, Target::new(&gpu.device)?);
        Ok(Self { queue: gpu.device.queue(), scene, target })
    }

    pub fn frame(&self) -> Result {
        frame(&self.queue, |encoder| {
            for _ in 0..PASSES {
                let mut pass = self.target.pass(encoder);
                pass.bind_pipeline(&self.scene.dynamic_pipeline);
                pass.bind_descriptor_set(0, &self.scene.sets[0]);
                pass.bind_vertex_buffer(0, &self.scene.meshes[0], ..);
                pass.push_constants(0, &[0f32; 4]);
                pass.draw(3, 1, 0, 0);
            }
        })
    }
}

/// Holds a submission, and all that follow it on its queue, in flight until this is dropped.
pub struct Held {
    queue: Queue,
    gate: Semaphore,
}

impl Held {
    pub fn submit(queue: &Queue, encoder: CommandEncoder) -> Result<Self> {
        let (gate, commands) = (Semaphore::timeline(queue.device(), 0)?, encoder.finish()?);
        let stages = PipelineStage2::ALL_COMMANDS;
        queue.submit_with(SubmitInfo::new(&[&commands]).wait_value(&gate, 1, stages))?;
        Ok(Self { queue: queue.clone(), gate })
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        // A failure here is a lost device, which the next call reports.
        let _ = self.gate.signal(1).and_then(|()| self.queue.wait_idle());
    }
}
