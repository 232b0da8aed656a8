//! The programs whose cost per unit should not depend on their size.

use vulkane::safe::*;

use super::Sampler;
use super::pieces::{
    Held, PASSES, STRIDE, SmallPasses, TABLE, buffer, buffers, filling, frame, once, repeated,
};
use crate::Result;
use crate::draws::scene::{TRIANGLE, VERTEX_ATTRIBUTES, VERTEX_BINDINGS};
use crate::frames::content::{FORMAT, Target, bindings};
use crate::gpu::Gpu;

/// The bytes of one object.
const OBJECT: [u8; 64] = [1; 64];
/// So many units are timed where the size is that of something else.
const UNITS: usize = 20;

/// A frame of small passes, whose own objects were made after `size` others.
pub fn passes_beside_objects<const ARE_ALIVE: bool>(gpu: &Gpu, size: usize) -> Result<Sampler> {
    let others = buffers(&gpu.device, size)?;
    let passes = SmallPasses::new(gpu)?;
    let others = ARE_ALIVE.then_some(others);
    Ok(Box::new(move || {
        let _alive = &others;
        repeated(PASSES, || passes.frame())
    }))
}

/// One encoder fills `size` ranges of a buffer, with gaps between them.
pub fn ranges_of_one_buffer(gpu: &Gpu, size: usize) -> Result<Sampler> {
    let queue = gpu.device.queue();
    let buffer = buffer(&gpu.device, size as u64 * STRIDE, MemoryUsage::Upload)?;
    let fills = move |encoder: &mut CommandEncoder| {
        // The factor is prime, so this visits every range once, in a scattered order.
        for at in (0..size).map(|at| at * 7919 % size) {
            encoder.fill_buffer(&buffer, at as u64 * STRIDE, OBJECT.len() as u64, 0);
        }
    };
    Ok(Box::new(move || repeated(size, || frame(&queue, &fills))))
}

/// A pass clears each of the `size` layers of an image, and then all are made ready to be sampled.
pub fn layers_of_one_image(gpu: &Gpu, size: usize) -> Result<Sampler> {
    let (queue, usage) = (gpu.device.queue(), ImageUsage::COLOR_ATTACHMENT | ImageUsage::SAMPLED);
    let info = ImageCreateInfo::new_2d(FORMAT, [4, 4], usage).array_layers(size as u32);
    let image = gpu.device.allocator().create_image(info, MemoryUsage::DeviceOnly)?;
    let view = |layer| ImageView::new(&image, ImageViewCreateInfo::new().layers(layer..=layer));
    let views = (0..size as u32).map(view).collect::<Result<Vec<_>, Error>>()?;
    let passes = move |encoder: &mut CommandEncoder| {
        for view in &views {
            let colors = [RenderingAttachment::new(view).clear([0.0; 4])];
            encoder.render_pass("layer", RenderingInfo::new(&colors)).end();
        }
        encoder.transition(&image, Subresources::ALL, ImageLayout::SHADER_READ_ONLY_OPTIMAL);
    };
    Ok(Box::new(move || repeated(size, || frame(&queue, &passes))))
}

/// The host writes `size` objects in one half of a buffer, while a frame that draws the objects of the
/// other half is in flight. It writes them one by one, or else through mappings that are alive at once.
pub fn host_access<const MAPS: bool>(gpu: &Gpu, size: usize) -> Result<Sampler> {
    let (device, queue) = (&gpu.device, gpu.device.queue());
    let dynamic = bindings(&[DescriptorType::UNIFORM_BUFFER_DYNAMIC], ShaderStage::VERTEX);
    let layout = DescriptorSetLayout::new(device, &dynamic)?;
    let (vertex, fragment) = (gpu.shader("draw.vert")?, gpu.shader("draw.frag")?);
    let pipeline = GraphicsPipeline::builder(Target::formats(), &vertex)
        .fragment(&fragment)
        .vertex_input(&VERTEX_BINDINGS, &VERTEX_ATTRIBUTES)
        .set_layout(0, &layout)
        .build()?;
    let (half, length) = (size as u64 * STRIDE, OBJECT.len() as u64);
    let objects = buffer(device, 2 * half, MemoryUsage::Upload)?;
    let set = DescriptorSet::with(&layout, &[Descriptor::buffer(&objects, ..length)])?;
    let mesh = queue.upload_buffer(&TRIANGLE, BufferUsage::VERTEX_BUFFER)?;
    let target = Target::new(device)?;
    let offsets = move || (0..size as u64).map(|at| at * STRIDE);
    Ok(Box::new(move || {
        let mut encoder = queue.encoder()?;
        let mut pass = target.pass(&mut encoder);
        pass.bind_pipeline(&pipeline);
        pass.bind_vertex_buffer(0, &mesh, ..);
        pass.push_constants(0, &[0f32; 4]);
        for offset in offsets() {
            pass.bind_descriptor_set_with_offsets(0, &set, &[offset as u32]);
            pass.draw(3, 1, 0, 0);
        }
        pass.end();
        let _held = Held::submit(&queue, encoder)?;
        repeated(size, || {
            let mut starts = offsets().map(|offset| half + offset);
            if MAPS {
                let mappings = starts.map(|start| objects.map_range(start..start + length));
                let mappings = mappings.collect::<Result<Vec<_>, Error>>()?;
                mappings.into_iter().for_each(|mut mapping| mapping.copy_from_slice(&OBJECT));
                return Ok(());
            }
            Ok(starts.try_for_each(|start| objects.write(start, &OBJECT))?)
        })
    }))
}

/// Buffers are dropped that finished work used, beside `size` command buffers that never did.
pub fn drops_beside_commands<const ARE_ALIVE: bool>(gpu: &Gpu, size: usize) -> Result<Sampler> {
    const DROPPED: usize = 100;
    // A buffer that lives for a while is used by many command buffers.
    const USERS: usize = 32;
    let (device, queue) = (gpu.device.clone(), gpu.device.queue());
    let unrelated = buffer(&device, STRIDE, MemoryUsage::DeviceOnly)?;
    let recorded = |_| Ok(filling(&queue, &unrelated)?.finish()?);
    let others = (0..size).map(recorded).collect::<Result<Vec<_>>>()?;
    let others = ARE_ALIVE.then_some(others);
    Ok(Box::new(move || {
        let (_alive, buffers) = (&others, buffers(&device, DROPPED)?);
        let mut users = (0..USERS).map(|_| queue.encoder()).collect::<Result<Vec<_>, Error>>()?;
        for encoder in &mut users {
            buffers.iter().for_each(|buffer| encoder.fill_buffer(buffer, 0, 4, 0));
        }
        users.into_iter().try_for_each(|encoder| encoder.submit()?.wait())?;
        once(DROPPED, || {
            drop(buffers);
            Ok(())
        })
    }))
}

/// Holds a submission in flight for each buffer, which fills it.
fn hold_submissions(queue: &Queue, buffers: &[Buffer]) -> Result<Held> {
    let held = Held::submit(queue, filling(queue, &buffers[0])?)?;
    for buffer in &buffers[1..] {
        filling(queue, buffer)?.submit()?;
    }
    Ok(held)
}

/// Encoders are submitted behind `size` submissions that use other buffers. Recording is not timed.
pub fn submissions(gpu: &Gpu, size: usize) -> Result<Sampler> {
    let (queue, earlier) = (gpu.device.queue(), buffers(&gpu.device, size)?);
    let (mut held, mut added) = (None, 0);
    Ok(Box::new(move || {
        // Each sample leaves its own submissions in flight. Starting again is slow at the largest size.
        if held.is_none() || added > size / 10 {
            drop(held.take());
            (held, added) = (Some(hold_submissions(&queue, &earlier)?), 0);
        }
        added += UNITS;
        let own = buffers(queue.device(), UNITS)?;
        let encoders = own.iter().map(|own| filling(&queue, own)).collect::<Result<Vec<_>>>()?;
        once(UNITS, || Ok(encoders.into_iter().try_for_each(|one| one.submit().map(drop))?))
    }))
}

/// The host writes a buffer that none of `size` submissions in flight uses.
pub fn unrelated_writes(gpu: &Gpu, size: usize) -> Result<Sampler> {
    let earlier = buffers(&gpu.device, size)?;
    let held = hold_submissions(&gpu.device.queue(), &earlier)?;
    let own = buffer(&gpu.device, STRIDE, MemoryUsage::Upload)?;
    Ok(Box::new(move || {
        let _in_flight = (&held, &earlier);
        repeated(UNITS, || Ok((0..UNITS).try_for_each(|_| own.write(0, &OBJECT))?))
    }))
}

/// Each of `size` dispatches reads a buffer of a bindless table, and writes a buffer of its own.
pub fn table_dispatches(gpu: &Gpu, size: usize) -> Result<Sampler> {
    let (queue, shader) = (gpu.device.queue(), gpu.shader("table.comp")?);
    let table = BindlessTable::new(&queue, TABLE)?;
    let inputs = buffers(&gpu.device, 32)?;
    let slots =
        inputs.iter().map(|input| table.insert(input)).collect::<Result<Vec<_>, Error>>()?;
    let pipeline = ComputePipeline::builder(&shader).set_layout(0, table.layout()).build()?;
    let set = |output: &Buffer| pipeline.layout().create_set(1, &[output.into()]);
    let sets = buffers(&gpu.device, size)?.iter().map(set).collect::<Result<Vec<_>, Error>>()?;
    let dispatches = move |encoder: &mut CommandEncoder| {
        let mut pass = encoder.compute_pass("table");
        pass.bind_pipeline(&pipeline);
        pass.bind_descriptor_set(0, table.set());
        for (set, slot) in sets.iter().zip(slots.iter().cycle()) {
            pass.bind_descriptor_set(1, set);
            pass.push_constants(0, &slot.index());
            pass.dispatch(1, 1, 1);
        }
    };
    Ok(Box::new(move || repeated(size, || frame(&queue, &dispatches))))
}
