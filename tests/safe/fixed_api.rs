//! The calls that programs are written against, spelled out with their types. An edit that this file
//! needs in order to compile is a break of the API.

use std::fs;
use std::path::{Path, PathBuf};

use crate::prelude::*;

const TRIPLE_GLSL: &str = "#version 450
    layout(local_size_x = 1) in;
    layout(binding = 0) buffer Numbers { uint numbers[]; };
    void main() { numbers[gl_WorkGroupID.x] *= 3u; }";

/// What the entry point makes of the numbers 1, 2 and 3, with one workgroup for each.
fn run_kernel(gpu: &Gpu, module: &ShaderModule, entry_point: &str) -> Result<Vec<u32>> {
    let binding = DescriptorBinding::new(0, DescriptorType::STORAGE_BUFFER, ShaderStage::COMPUTE);
    let set_layout = DescriptorSetLayout::new(&gpu.device, &[binding])?;
    let layout = PipelineLayout::new(&gpu.device, &[&set_layout])?;
    let pipeline = ComputePipeline::new(&gpu.device, &layout, module, entry_point)?;
    let usage = BufferUsage::STORAGE_BUFFER | BufferUsage::TRANSFER_SRC;
    let numbers: Buffer = gpu.queue.upload_buffer::<u32>(&[1, 2, 3], usage)?;
    let set = DescriptorSet::with(&set_layout, &[(&numbers).into()])?;
    gpu.queue.run(|rec| {
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &set);
        rec.dispatch(3, 1, 1);
        Ok(())
    })?;
    gpu.queue.read_buffer(&numbers, ..)
}

fn run_spirv(spirv: Vec<u32>, entry_point: &str) -> Result<Vec<u32>> {
    let gpu = Gpu::new();
    let module = ShaderModule::from_spirv(&gpu.device, &spirv)?;
    run_kernel(&gpu, &module, entry_point)
}

/// A folder with this file in it.
fn folder_with(file: &str, contents: &[u8]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("fixed_api");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(file), contents).unwrap();
    folder
}

#[test]
fn a_device_that_is_made_by_hand_runs_one_shot() -> Result<()> {
    let machine = Machine::real();
    let instance = Instance::new(InstanceCreateInfo {
        api_version: ApiVersion::V1_0,
        application_name: Some("by hand"),
        ..machine.info()
    })?;
    let gpus: Vec<PhysicalDevice> = instance.enumerate_physical_devices()?;
    let family: u32 = gpus[0].find_queue_family(QueueFlags::TRANSFER).unwrap();
    let queues = [QueueCreateInfo::single(family)];
    let info = DeviceCreateInfo { queue_create_infos: &queues, ..Default::default() };
    let device: Device = gpus[0].create_device(info)?;
    let queue: Queue = device.get_queue(family, 0);

    let info = BufferCreateInfo { size: 8, usage: BufferUsage::TRANSFER_DST };
    let flags = MemoryPropertyFlags::HOST_COHERENT | MemoryPropertyFlags::HOST_VISIBLE;
    let (target, mut memory): (Buffer, DeviceMemory) =
        Buffer::new_bound(&device, &gpus[0], info, flags)?;
    queue.one_shot(&device, family, |rec| {
        rec.fill_buffer(&target, 0, 4, 0x0101_0101);
        rec.fill_buffer(&target, 4, 4, 0x0202_0202);
        let (write, read) = (AccessFlags::TRANSFER_WRITE, AccessFlags::HOST_READ);
        rec.memory_barrier(PipelineStage::TRANSFER, PipelineStage::HOST, write, read);
        Ok(())
    })?;
    assert_computed_eq!(memory.map()?.as_slice(), [1, 1, 1, 1, 2, 2, 2, 2]);

    assert!(instance.dispatch().is_available("vkCreateDevice"));
    // SAFETY: the queue is alive, and no other thread uses it.
    assert_eq!(unsafe { device.dispatch().vkQueueWaitIdle(queue.raw()) }, raw::VK_SUCCESS);
    Ok(())
}

#[test]
fn a_recording_borrows_none_of_its_resources() -> Result<()> {
    let gpu = Gpu::new();
    let info = BufferCreateInfo { size: 8, usage: BufferUsage::TRANSFER_DST };
    let mut dst: Buffer = Buffer::new(&gpu.device, info)?;
    let allocator: &Allocator = gpu.device.allocator();
    allocator.bind_buffer(&mut dst, MemoryUsage::Readback)?;
    let src = gpu.queue.upload_buffer(&[10u32, 20, 30], BufferUsage::TRANSFER_SRC)?;

    let pool: CommandPool = CommandPool::new(&gpu.device, gpu.queue.family())?;
    let mut commands: CommandBuffer = pool.allocate_primary()?;
    let mut rec: CommandBufferRecording<'_> = commands.begin()?;
    rec.copy_buffer(&src, &dst, &[BufferCopy { src_offset: 4, dst_offset: 0, size: 8 }]);
    drop(src);
    rec.barrier(MemoryBarrier::new().dst(PipelineStage2::HOST, AccessFlags2::HOST_READ));
    let () = rec.end()?;

    let fence = Fence::new(&gpu.device)?;
    let () = gpu.queue.submit(&[&commands], Some(&fence))?;
    let () = gpu.device.wait_idle()?;
    assert!(fence.is_signaled()?);
    assert_computed_eq!(dst.read::<u32>(..)?, [20, 30]);
    Ok(())
}

#[derive(vulkane::Vertex, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Corner {
    place: [f32; 2],
    tint: [u8; 4],
}

#[test]
fn a_derived_vertex_describes_itself() {
    let binding = Corner::binding(2);
    assert_eq!((binding.stride, binding.input_rate), (12, InputRate::VERTEX));
    assert_eq!(Corner::instance_binding(2).input_rate, InputRate::INSTANCE);
    let tint = Corner::attributes(2)[1];
    assert_eq!((tint.location, tint.binding, tint.offset), (1, 2, 8));
    assert_eq!(tint.format, Format::R8G8B8A8_UINT);
}

#[test]
fn a_derived_vertex_is_drawn_in_a_simple_pass() -> Result<()> {
    let gpu = Gpu::new();
    let module = gpu.wgsl(
        "struct Out { @builtin(position) place: vec4f, @location(0) tint: vec4f }
        @vertex fn vs(@location(0) place: vec2f, @location(1) tint: vec4u) -> Out {
            return Out(vec4f(place, 0, 1), vec4f(tint) / 255);
        }
        @fragment fn fs(in: Out) -> @location(0) vec4f { return in.tint; }",
    );
    let (format, layout) = (Format::R8G8B8A8_UNORM, ImageLayout::COLOR_ATTACHMENT_OPTIMAL);
    let usage = ImageUsage::COLOR_ATTACHMENT | ImageUsage::TRANSFER_SRC;
    let image: Image = Image::new_2d_bound(&gpu.device, format, [1, 1], usage)?;
    let pass = RenderPass::simple_color(&gpu.device, format, layout)?;
    let framebuffer = Framebuffer::new(&pass, &[&image.view()?])?;
    let pipeline = GraphicsPipelineBuilder::new(&pass, &module)
        .fragment(&module)
        .vertex_input(&[Corner::binding(0)], &Corner::attributes(0))
        .build()?;
    let tint = [9, 8, 7, 6];
    let corners = [[-1.0, -1.0], [5.0, -1.0], [-1.0, 5.0]].map(|place| Corner { place, tint });
    let corners = gpu.queue.upload_buffer(&corners, BufferUsage::VERTEX_BUFFER)?;

    gpu.queue.run(|rec| {
        rec.begin_render_pass(&framebuffer, &[ClearValue::Color([0.0; 4])]);
        rec.bind_graphics_pipeline(&pipeline);
        rec.set_viewport_and_scissor([1, 1]);
        rec.bind_vertex_buffer(0, &corners, ..);
        rec.draw(3, 1, 0, 0);
        rec.end_render_pass();
        Ok(())
    })?;
    assert_computed_eq!(gpu.queue.read_image::<u8>(&image, ImageRegion::mip(0))?, tint);
    Ok(())
}

#[test]
fn image_barriers_have_a_form_for_colour_and_for_depth() -> Result<()> {
    let gpu = Gpu::new();
    let color = gpu.queue.upload_image_rgba([1, 1], &[4, 3, 2, 1])?;
    let usage = ImageUsage::DEPTH_STENCIL_ATTACHMENT;
    let depth = Image::new_2d_bound(&gpu.device, Format::D16_UNORM, [1, 1], usage)?;
    let general = ImageLayout::GENERAL;
    gpu.run(|rec| {
        rec.image_barrier(ImageBarrier::color(
            &color,
            ImageLayout::SHADER_READ_ONLY_OPTIMAL,
            general,
        ));
        rec.image_barrier(ImageBarrier::depth(&depth, ImageLayout::UNDEFINED, general));
    });
    assert_eq!([color.layout(0, 0), depth.layout(0, 0)], [Some(general); 2]);
    assert_computed_eq!(gpu.queue.read_image::<u8>(&color, ImageRegion::mip(0))?, [4, 3, 2, 1]);
    Ok(())
}

#[test]
fn the_registry_gives_bytes_words_and_modules() -> Result<()> {
    const BUILT_IN: &[ShaderSource] = &[ShaderSource { name: "stub", spv: b"not SPIR-V" }];
    let gpu = Gpu::new();
    let words = naga::compile_glsl(TRIPLE_GLSL, ::naga::ShaderStage::Compute)?;
    let folder = folder_with("triple.spv", bytemuck::cast_slice(&words));
    let registry = ShaderRegistry::new().with_embedded(BUILT_IN);
    let registry = registry.with_env_override("VULKANE_TEST_NEVER_SET").with_override_dir(folder);

    assert_eq!(&registry.load("stub")?[..], b"not SPIR-V");
    assert_eq!(registry.load_words("triple")?, words);
    let module = registry.load_module(&gpu.device, "triple")?;
    assert_computed_eq!(run_kernel(&gpu, &module, "main")?, [3, 6, 9]);

    let Err(Error::ShaderLoad(error)) = registry.load_module(&gpu.device, "absent") else {
        panic!("a missing shader is another error");
    };
    assert!(matches!(*error, ShaderLoadError::NotFound { .. }), "{error}");
    Ok(())
}

#[test]
fn naga_compiles_both_languages() -> Result<()> {
    let wgsl = "@group(0) @binding(0) var<storage, read_write> numbers: array<u32>;
        @compute @workgroup_size(1) fn add(@builtin(workgroup_id) at: vec3u) { numbers[at.x] += 4; }";
    assert_computed_eq!(run_spirv(naga::compile_wgsl(wgsl)?, "add")?, [5, 6, 7]);
    // The stage is naga's own type, so a program that depends on naga can name it there.
    let spirv = naga::compile_glsl(TRIPLE_GLSL, ::naga::ShaderStage::Compute)?;
    assert_computed_eq!(run_spirv(spirv, "main")?, [3, 6, 9]);
    Ok(())
}

#[cfg(feature = "shaderc")]
#[test]
fn shaderc_compiles_with_and_without_options() -> Result<()> {
    use vulkane::safe::shaderc::{ShaderKind, SourceLanguage, compile_glsl, compile_with_options};

    let spirv = compile_glsl(TRIPLE_GLSL, ShaderKind::Compute, "triple.comp", "main")?;
    assert_computed_eq!(run_spirv(spirv, "main")?, [3, 6, 9]);

    let hlsl = "[[vk::binding(0)]] RWStructuredBuffer<uint> numbers;
        [numthreads(1, 1, 1)] void scale(uint3 at : SV_GroupID) { numbers[at.x] *= FACTOR; }";
    let spirv =
        compile_with_options(hlsl, ShaderKind::Compute, "scale.hlsl", "scale", |options| {
            options.add_macro_definition("FACTOR", Some("7"));
            options.set_optimization_level(::shaderc::OptimizationLevel::Performance);
            options.set_source_language(SourceLanguage::HLSL);
        })?;
    assert_computed_eq!(run_spirv(spirv, "scale")?, [7, 14, 21]);
    Ok(())
}

#[cfg(feature = "slang")]
#[test]
fn slang_compiles_each_entry_point_of_a_file() -> Result<()> {
    use vulkane::safe::slang::{SlangSession, compile_slang_file};

    let source = br#"[[vk::binding(0)]] RWStructuredBuffer<uint> numbers;
        [shader("compute")] [numthreads(1, 1, 1)] void up(uint3 at : SV_GroupID) { numbers[at.x]++; }
        [shader("compute")] [numthreads(1, 1, 1)] void down(uint3 at : SV_GroupID) { numbers[at.x]--; }"#;
    let folder = folder_with("steps.slang", source);
    let folder: &str = folder.to_str().unwrap();

    let steps = SlangSession::with_search_paths(&[folder])?.load_file("steps")?;
    assert_computed_eq!(run_spirv(steps.compile_entry_point("up")?, "up")?, [2, 3, 4]);
    assert_computed_eq!(
        run_spirv(compile_slang_file(folder, "steps", "down")?, "down")?,
        [0, 1, 2]
    );
    Ok(())
}
