//! A small network whose tensors are ranges of one buffer. It is recorded once, and run for each input.
//!
//! The kernel reaches its tensors through device addresses, which the library cannot see. So each
//! dispatch declares what it reads and writes, and gets a barrier only where those ranges meet.

mod common;

use std::ops::Range;

use vulkane::safe::*;

const WIDTH: usize = 64;
const TENSOR_BYTES: u64 = 4 * WIDTH as u64;
const INPUT: u64 = 0;
const WEIGHTS: [u64; 2] = [1, 2];
const BRANCHES: [u64; 2] = [3, 4];
const OUTPUT: u64 = 5;

fn bytes(tensor: u64) -> Range<u64> {
    TENSOR_BYTES * tensor..TENSOR_BYTES * (tensor + 1)
}

fn main() -> common::Outcome {
    let device = common::device_with(DeviceFeatures::new().with_buffer_device_address())?;
    let queue = device.queue();
    let source = include_str!("inference_arena.comp");
    let spirv = shaderc::compile_glsl(source, shaderc::ShaderKind::Compute, "multiply", "main")?;
    let multiply = ComputePipeline::builder(&ShaderModule::from_spirv(&device, &spirv)?).build()?;

    let usage = BufferUsage::STORAGE_BUFFER | BufferUsage::SHADER_DEVICE_ADDRESS;
    let info = BufferCreateInfo { size: bytes(OUTPUT).end, usage };
    let arena = device.allocator().create_buffer(info, MemoryUsage::Readback)?;
    arena.write(bytes(WEIGHTS[0]).start, &[2f32; WIDTH])?;
    arena.write(bytes(WEIGHTS[1]).start, &[3f32; WIDTH])?;
    let base = arena.device_address()?;

    // The two branches only share what they read, so the one barrier stands before the last dispatch.
    let mut encoder = queue.reusable_encoder()?;
    let mut pass = encoder.compute_pass("network");
    pass.bind_pipeline(&multiply);
    for tensors @ [left, right, product] in [
        [INPUT, WEIGHTS[0], BRANCHES[0]],
        [INPUT, WEIGHTS[1], BRANCHES[1]],
        [BRANCHES[0], BRANCHES[1], OUTPUT],
    ] {
        pass.declare_buffer_for_next(&arena, bytes(left), BufferAccess::Read);
        pass.declare_buffer_for_next(&arena, bytes(right), BufferAccess::Read);
        pass.declare_buffer_for_next(&arena, bytes(product), BufferAccess::Write);
        pass.push_constants(0, &tensors.map(|tensor| base + bytes(tensor).start));
        pass.dispatch(1, 1, 1);
    }
    pass.end();
    let network = encoder.finish()?;

    for input in [1f32, 2.0, 3.0] {
        arena.write(bytes(INPUT).start, &[input; WIDTH])?;
        let submission = queue.submit_with(SubmitInfo::new(&[&network]))?;
        // The host may read what the GPU only reads, so this needs no wait.
        let weight = |at: usize| arena.read::<f32>(bytes(WEIGHTS[at])).map(|all| all[0]);
        let expected = input * weight(0)? * input * weight(1)?;
        submission.wait()?;
        let output = arena.read::<f32>(bytes(OUTPUT))?;
        assert_eq!(output, [expected; WIDTH]);
        println!("{input} gives {}", output[0]);
    }
    Ok(())
}
