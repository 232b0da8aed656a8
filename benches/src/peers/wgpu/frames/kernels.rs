//! The row `kernels` through wgpu.

use bytemuck::cast_slice;
use wgpu::*;

use super::{Content, Output};
use crate::frames::data::{self, DISPATCHES, KERNEL_WORDS, KERNELS};
use crate::peers::wgpu::Gpu;

pub(super) fn content(gpu: &Gpu) -> Content {
    // A least size spares wgpu a check at each dispatch.
    let storage = |read_only| BindingType::Buffer {
        ty: BufferBindingType::Storage { read_only },
        has_dynamic_offset: false,
        min_binding_size: BufferSize::new(4),
    };
    let group = gpu.group_layout(ShaderStages::COMPUTE, &[true, false, false].map(storage));
    let layout = gpu.pipeline_layout(&[Some(&group)]);
    let module = gpu.device.create_shader_module(include_wgsl!("../../../../shaders/kernel.wgsl"));
    let pipelines: [ComputePipeline; KERNELS] = std::array::from_fn(|at| {
        gpu.device.create_compute_pipeline(&ComputePipelineDescriptor {
            label: None,
            layout: Some(&layout),
            module: &module,
            entry_point: None,
            compilation_options: PipelineCompilationOptions {
                constants: &[("FACTOR", data::factor(at).into())],
                ..Default::default()
            },
            cache: None,
        })
    });
    let weights = gpu.buffer(cast_slice(&data::weights()), BufferUsages::STORAGE);
    let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
    let (values, gpu) = (gpu.buffer(&vec![0; 4 * KERNEL_WORDS], usage), gpu.clone());
    Content {
        output: Output::Buffer(values.clone()),
        encode: Box::new(move |encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            for at in 0..DISPATCHES {
                let ranges = [range(&weights, at), range(&values, at), range(&values, at + 1)];
                pass.set_pipeline(&pipelines[at % KERNELS]);
                pass.set_bind_group(0, &gpu.group(&group, ranges), &[]);
                pass.dispatch_workgroups(1, 1, 1);
            }
        }),
    }
}

fn range(buffer: &Buffer, number: usize) -> BindingResource<'_> {
    let bytes = data::range(number);
    let size = BufferSize::new(bytes.end - bytes.start);
    BindingResource::Buffer(BufferBinding { buffer, offset: bytes.start, size })
}
