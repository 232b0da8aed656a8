//! Each driver call of a typical run fails in turn.

use crate::prelude::*;
use crate::{bindless, structures};

fn typical_run(machine: &Machine, validation: bool) -> Result<()> {
    let instance = Instance::new(InstanceCreateInfo { validation, ..machine.info() })?;
    let device = instance.select_device(&DeviceNeeds::new().side_queue(QueueFlags::TRANSFER))?;
    let (queue, allocator) = (device.queue(), device.allocator());

    let pool = allocator
        .create_pool(MemoryPoolCreateInfo::new(MemoryUsage::DeviceOnly).block_size(8 * KIB))?;
    let info = BufferCreateInfo { size: 4 * KIB, usage: TRANSFERS };
    let all = (0..4).map(|_| allocator.create_buffer(info, &pool)).collect::<Result<Vec<_>>>()?;
    let mut buffers: Vec<_> = all.into_iter().step_by(2).collect();
    let data = noise(1, 4096);
    let mut uploader =
        Uploader::new(&device.get_queue(2, 0), FlushingPolicy::new().max_bytes(2 * KIB));
    for buffer in &buffers {
        uploader.write_buffer(buffer, 0, &data)?;
    }
    uploader.finish()?;
    assert_eq!(allocator.defragment(&queue).step(&mut buffers, u64::MAX)?.moved.len(), 1);

    let image = queue.upload_image_rgba([32, 32], &data)?;
    let _bound = (image.view()?, Sampler::new(&device, SamplerCreateInfo::linear())?);
    let (fence, semaphore) = (Fence::new(&device)?, Semaphore::binary(&device)?);
    let commands = record_for(&queue, |rec| rec.barrier(MemoryBarrier::new()))?;
    queue.submit_with(SubmitInfo::new(&[&commands]).signal(&semaphore).fence(&fence))?;
    fence.wait()?;
    fence.reset()?;
    assert_computed_eq!(queue.read_image::<u8>(&image, ImageRegion::mip(0))?, data);
    for buffer in &buffers {
        assert_computed_eq!(queue.read_buffer::<u8>(buffer, ..)?, data);
    }
    device.wait_idle()
}

/// `survived` are the commands whose failure the library gets round, or that run in a drop.
pub fn fail_each_call(
    profile: &Profile,
    error: raw::VkResult,
    survived: &[&str],
    run: impl Fn(&Machine, bool) -> Result<()>,
) -> usize {
    for call in 1.. {
        let machine = Machine::simulated(profile.clone());
        machine.sim().fail_nth_call(call, error);
        // The layer cannot know of a loss that is only simulated, and is slow to start.
        let validation = has_validation() && error != raw::VK_ERROR_DEVICE_LOST && call % 4 == 0;
        let outcome = run(&machine, validation);
        let Some(command) = machine.sim().failed_command() else {
            outcome.unwrap();
            return call - 1;
        };
        match outcome {
            Ok(()) => assert!(survived.contains(&command), "call {call}, {command}, failed unseen"),
            Err(seen) => {
                assert_eq!(seen.vk_result(), Some(error), "call {call}, {command}: {seen}")
            }
        }
        assert!(machine.sim().live_objects().is_empty(), "call {call}, {command}, leaks");
    }
    unreachable!("the run has an end")
}

pub const SURVIVED: [&str; 3] =
    ["vkAllocateMemory", "vkSetDebugUtilsObjectNameEXT", "vkDeviceWaitIdle"];

#[test]
fn running_out_of_memory_anywhere_is_an_error_and_leaks_nothing() {
    for (profile, error) in [
        (Profile::discrete(), raw::VK_ERROR_OUT_OF_HOST_MEMORY),
        (Profile::vulkan_1_0(), raw::VK_ERROR_OUT_OF_DEVICE_MEMORY),
    ] {
        assert!(fail_each_call(&profile, error, &SURVIVED, typical_run) > 50);
    }
}

fn shader_run(machine: &Machine, validation: bool) -> Result<()> {
    let instance = Instance::new(InstanceCreateInfo { validation, ..machine.info() })?;
    let device = instance.select_device(&DeviceNeeds::new())?;
    let spirv = vulkane::safe::naga::compile_wgsl(
        &[
            crate::compute::ADD,
            "
        @vertex fn corner() -> @builtin(position) vec4f { return vec4f(); }",
        ]
        .concat(),
    )?;
    let (module, cache) =
        (ShaderModule::from_spirv(&device, &spirv)?, PipelineCache::new(&device)?);
    let compute = ComputePipeline::builder(module.entry("double")).cache(&cache).build()?;
    let data = device.queue().upload_buffer(&[1u32], BufferUsage::STORAGE_BUFFER)?;
    let set = compute.layout().create_set(0, &[(&data).into()])?;
    let format = Format::R8G8B8A8_UNORM;
    let pass = RenderPass::simple_color(&device, format, ImageLayout::GENERAL)?;
    let image = Image::new_2d_bound(&device, format, [1, 1], ImageUsage::COLOR_ATTACHMENT)?;
    let framebuffer = Framebuffer::new(&pass, &[&image.view()?])?;
    let graphics = GraphicsPipeline::builder(&pass, &module).extent([1, 1]).build()?;
    let times = QueryPool::timestamps(&device, 1)?;
    device.queue().run(|rec| {
        rec.reset_queries(&times, ..);
        rec.bind_compute_pipeline(&compute);
        rec.bind_descriptor_set(0, &set);
        rec.dispatch(1, 1, 1);
        rec.begin_render_pass(&framebuffer, &crate::canvas::BLACK);
        rec.bind_graphics_pipeline(&graphics);
        rec.draw(3, 1, 0, 0);
        rec.end_render_pass();
        rec.write_timestamp(&times, 0, PipelineStage::ALL_COMMANDS);
        Ok(())
    })?;
    if can_execute("waiting for a query") {
        times.wait(..)?;
    }
    cache.to_bytes().map(drop)
}

#[test]
fn a_failure_anywhere_among_the_pipelines_is_an_error_and_leaks_nothing() {
    let error = raw::VK_ERROR_OUT_OF_HOST_MEMORY;
    assert!(fail_each_call(&Profile::discrete(), error, &SURVIVED, shader_run) > 30);
}

/// Fails each call of a run that needs features, for lack of memory and by a loss of the device.
/// Returns how many calls can fail in each way.
fn fail_each_call_with(
    features: DeviceFeatures,
    wgsl: &str,
    run: fn(&Queue, &[u32]) -> Result<()>,
) -> Option<[usize; 2]> {
    Machine::real().needing(features)?;
    let spirv = vulkane::safe::naga::compile_wgsl(wgsl).unwrap();
    let run = |machine: &Machine, validation| {
        let instance = Instance::new(InstanceCreateInfo { validation, ..machine.info() })?;
        run(&instance.select_device(&DeviceNeeds::new().features(features))?.queue(), &spirv)
    };
    let profile = Profile::discrete();
    Some([
        fail_each_call(&profile, raw::VK_ERROR_OUT_OF_HOST_MEMORY, &SURVIVED, run),
        fail_each_call(&profile, raw::VK_ERROR_DEVICE_LOST, &["vkDeviceWaitIdle"], run),
    ])
}

fn table_run(queue: &Queue, spirv: &[u32]) -> Result<()> {
    let (device, storage) = (queue.device(), BufferUsage::STORAGE_BUFFER | TRANSFERS);
    let table = BindlessTable::new(queue, bindless::SIZES.buffers(1))?;
    let module = ShaderModule::from_spirv(device, spirv)?;
    let out = queue.upload_buffer(&[0u32], storage)?;
    // Each slot is given up while the work that reads it is still to be submitted.
    let read = |entry, slot: BindlessSlot| {
        let builder = ComputePipeline::builder(module.entry(entry));
        let pipeline = builder.set_layout(0, table.layout()).build()?;
        let set = pipeline.layout().create_set(1, &[(&out).into()])?;
        let mut encoder = queue.encoder()?;
        let mut pass = encoder.compute_pass(entry);
        pass.bind_pipeline(&pipeline);
        pass.bind_descriptor_set(0, table.set());
        pass.bind_descriptor_set(1, &set);
        pass.push_constants(0, &slot.index());
        pass.dispatch(1, 1, 1);
        drop((pass, slot));
        encoder.submit()?;
        queue.read_buffer::<u32>(&out, ..)
    };
    let _sampler = table.insert(&Sampler::new(device, SamplerCreateInfo::linear())?)?;
    // It is in another layout than a table's, so the submission needs commands of its own.
    let info = ImageCreateInfo::new_2d(crate::canvas::RGBA, [1, 1], ImageUsage::SAMPLED);
    let image = queue.upload_image(info, &[7u8, 0, 0, 0], ImageLayout::GENERAL)?;
    assert_computed_eq!(read("texel", table.insert(&image.view()?)?)?, [7]);
    for value in [8u32, 9] {
        let slot = table.insert(&queue.upload_buffer(&[value], storage)?)?;
        assert_computed_eq!(read("cell", slot)?, [value]);
    }
    device.wait_idle()
}

#[test]
fn a_failure_anywhere_around_a_bindless_table_is_an_error_and_leaks_nothing() {
    let features = bindless::SIZES.features();
    let Some(calls) = fail_each_call_with(features, bindless::SHADER, table_run) else { return };
    assert!(calls[0] > 50 && calls[1] > 10, "{calls:?}");
}

fn structure_run(queue: &Queue, spirv: &[u32]) -> Result<()> {
    let flags = StructureFlags::ALLOW_UPDATE | StructureFlags::ALLOW_COMPACTION;
    let positions = queue.upload_buffer(&structures::corners(2.0), Geometry::USAGE | TRANSFERS)?;
    let geometry = [Geometry::triangles(&positions, ..)];
    let bottom = queue.build_structure(&geometry, flags)?;
    let scene = AccelerationStructure::for_instances(queue.device(), 1, flags)?;
    let mut encoder = queue.encoder()?;
    encoder.update_buffer(&positions, 0, &structures::corners(5.0));
    encoder.build_structures(&[StructureBuild::update(&bottom, &geometry)]);
    encoder.build_structures(&[StructureBuild::new(&scene, &[GeometryInstance::new(&bottom)])]);
    encoder.submit()?;
    // From here on, only the top levels hold the bottom one.
    drop(bottom);
    let traced = match can_execute(structures::COMPACTING) {
        true => queue.compact_structures(&[&scene])?.remove(0),
        false => scene.clone(),
    };
    drop(scene);
    assert_computed_eq!(structures::distance(queue, spirv, &traced)?, 5.0);
    queue.device().wait_idle()
}

#[test]
fn a_failure_anywhere_around_acceleration_structures_is_an_error_and_leaks_nothing() {
    let (features, wgsl) = (structures::FEATURES, structures::CAST);
    let Some(calls) = fail_each_call_with(features, wgsl, structure_run) else { return };
    assert!(calls[0] > 50 && calls[1] > 10, "{calls:?}");
}

#[test]
fn losing_the_device_anywhere_is_an_error_and_nothing_hangs() {
    for profile in [Profile::discrete(), Profile::vulkan_1_0()] {
        let lost = raw::VK_ERROR_DEVICE_LOST;
        assert!(fail_each_call(&profile, lost, &["vkDeviceWaitIdle"], typical_run) > 10);
    }
}

#[test]
fn a_loss_wakes_a_waiting_thread() {
    let gpu = Gpu::simulated(Profile::discrete());
    gpu.sim().hold();
    let buffer = gpu.buffer(64, MemoryUsage::Readback);
    let commands = gpu.record(|rec| rec.fill_buffer(&buffer, 0, 64, 1));
    let submission = gpu.queue.submit_with(SubmitInfo::new(&[&commands])).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| assert!(submission.wait().unwrap_err().is_device_lost()));
        gpu.sim().wait_until_blocked(1);
        gpu.sim().lose_device();
    });
    assert!(gpu.device.is_lost());
    assert!(buffer.map().unwrap_err().is_device_lost());
    assert!(gpu.queue.submit(&[], None).unwrap_err().is_device_lost());
}

#[test]
fn a_result_that_the_registry_lacks_stays_readable() {
    let gpu = Gpu::simulated(Profile::native());
    gpu.sim().fail_next("vkCreateFence", raw::VkResult(-424_242));
    let text = Fence::new(&gpu.device).unwrap_err().to_string();
    assert!(text.contains("vkCreateFence") && text.contains("-424242"), "{text}");
}
