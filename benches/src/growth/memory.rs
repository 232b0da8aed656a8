//! The programs after which the heap should be no larger for a larger size.

use vulkane::safe::*;

use super::heap::Heap;
use super::pieces::{SmallPasses, buffer, buffers, filling, frame};
use crate::Result;
use crate::draws::scene::{Scene, TRIANGLE};
use crate::frames::content::Target;
use crate::gpu::Gpu;

/// So many frames follow a peak, which gives the library time to notice that it is over.
const ORDINARY_FRAMES: usize = 300;

/// In each of `size` frames, an uploader rewrites 100 buffers, and 500 kept bundles draw from them all.
/// The first frames, which fill the pools, are not counted.
pub fn kept_bundles(gpu: &Gpu, size: usize) -> Result<Heap> {
    let (queue, scene, target) =
        (gpu.device.queue(), Scene::new(gpu, 1, 0)?, Target::new(&gpu.device)?);
    let meshes = buffers(&gpu.device, 100)?;
    let bundle = |_| {
        let mut bundle = queue.bundle_encoder(Target::formats());
        bundle.bind_pipeline(&scene.dynamic_pipeline);
        bundle.bind_descriptor_set(0, &scene.sets[0]);
        bundle.push_constants(0, &[0f32; 4]);
        for mesh in &meshes {
            bundle.bind_vertex_buffer(0, mesh, ..);
            bundle.draw(3, 1, 0, 0);
        }
        bundle.finish()
    };
    let bundles = (0..500).map(bundle).collect::<Result<Vec<_>, Error>>()?;
    let bundles: Vec<&RenderBundle> = bundles.iter().collect();
    let mut uploader = Uploader::new(&queue, FlushingPolicy::new());
    let mut frames = |count| {
        (0..count).try_for_each(|_| {
            meshes.iter().try_for_each(|mesh| uploader.write_buffer(mesh, 0, &TRIANGLE))?;
            uploader.flush()?;
            frame(&queue, |encoder| target.pass(encoder).execute_bundles(&bundles))
        })
    };
    frames(10)?;
    let before = Heap::now()?;
    frames(size)?;
    before.growth()
}

/// `size` buffers are made, and then the objects of a frame of small passes. The buffers are dropped
/// after the first frame.
pub fn dropped_objects(gpu: &Gpu, size: usize) -> Result<Heap> {
    let before = Heap::now()?;
    let others = buffers(&gpu.device, size)?;
    let passes = SmallPasses::new(gpu)?;
    passes.frame()?;
    drop(others);
    (0..ORDINARY_FRAMES).try_for_each(|_| passes.frame())?;
    before.growth()
}

/// `size` encoders are alive at once, each with an update of 64 KiB. Small frames follow.
pub fn burst_of_encoders(gpu: &Gpu, size: usize) -> Result<Heap> {
    let (queue, data) = (gpu.device.queue(), vec![0u8; 64 << 10]);
    let buffer = buffer(&gpu.device, data.len() as u64, MemoryUsage::DeviceOnly)?;
    let before = Heap::now()?;
    let mut burst = (0..size).map(|_| queue.encoder()).collect::<Result<Vec<_>, Error>>()?;
    burst.iter_mut().for_each(|encoder| encoder.update_buffer(&buffer, 0, &data));
    burst.into_iter().try_for_each(|encoder| encoder.submit().map(drop))?;
    for _ in 0..ORDINARY_FRAMES {
        filling(&queue, &buffer)?.submit()?.wait()?;
    }
    before.growth()
}

/// `size` set layouts are made, each with other bindings, and each is dropped at once.
pub fn dropped_layouts(gpu: &Gpu, size: usize) -> Result<Heap> {
    let before = Heap::now()?;
    for at in 0..size as u32 {
        // Three small numbers tell the layouts apart, since a driver's table is as long as the highest.
        let bindings = [at % 64, 64 + at / 64 % 64, 128 + at / 4096].map(|number| {
            DescriptorBinding::new(number, DescriptorType::UNIFORM_BUFFER, ShaderStage::VERTEX)
        });
        DescriptorSetLayout::new(&gpu.device, &bindings)?;
    }
    before.growth()
}
