//! wgpu's device, and its dispatches and uploads.

mod draws;
pub mod frames;

use std::pin::pin;
use std::task::{Context, Poll, Waker};

pub use draws::{Frames, Scene};
use wgpu::util::{BufferInitDescriptor, DeviceExt, StagingBelt};
use wgpu::*;

use crate::Result;
use crate::dispatches::{BUFFERS, DISPATCHES};
use crate::measure::Row;

const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
/// One vertex buffer, with four floats for each vertex.
const VERTICES: [Option<VertexBufferLayout<'_>>; 1] = [Some(VertexBufferLayout {
    array_stride: 16,
    step_mode: VertexStepMode::Vertex,
    attributes: &vertex_attr_array![0 => Float32x4],
})];

#[derive(Clone)]
struct Gpu {
    device: Device,
    queue: Queue,
}

impl Gpu {
    fn new() -> Result<Self> {
        let instance = Instance::new(InstanceDescriptor {
            flags: crate::validation::wgpu_flags(),
            ..InstanceDescriptor::new_without_display_handle()
        });
        let adapter = ready(instance.request_adapter(&Default::default()))??;
        let (device, queue) = ready(adapter.request_device(&DeviceDescriptor {
            required_features: Features::IMMEDIATES,
            required_limits: Limits { max_immediate_size: 16, ..Default::default() },
            ..Default::default()
        }))??;
        Ok(Self { device, queue })
    }

    fn buffer(&self, contents: &[u8], usage: BufferUsages) -> Buffer {
        self.device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage })
    }

    fn bind_group(&self, layout: &BindGroupLayout, buffers: &[&Buffer]) -> BindGroup {
        let entries: Vec<_> = (0..)
            .zip(buffers)
            .map(|(binding, buffer)| BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            })
            .collect();
        self.device.create_bind_group(&BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }

    fn render_pipeline(
        &self,
        layout: Option<&PipelineLayout>,
        module: &ShaderModule,
        buffers: &[Option<VertexBufferLayout<'_>>],
        constants: &[(&str, f64)],
    ) -> RenderPipeline {
        let options = PipelineCompilationOptions { constants, ..Default::default() };
        self.device.create_render_pipeline(&RenderPipelineDescriptor {
            label: None,
            layout,
            vertex: VertexState {
                module,
                entry_point: None,
                compilation_options: options.clone(),
                buffers,
            },
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            fragment: Some(FragmentState {
                module,
                entry_point: None,
                compilation_options: options,
                targets: &[Some(FORMAT.into())],
            }),
            multiview_mask: None,
            cache: None,
        })
    }

    fn encoder(&self) -> CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    fn wait(&self, submission: Option<SubmissionIndex>) -> Result {
        let submission = submission.ok_or("wgpu refused the submission")?;
        self.device.poll(PollType::Wait { submission_index: Some(submission), timeout: None })?;
        Ok(())
    }

    /// For `count` writes of `data`, `stride` bytes apart.
    fn destination(&self, data: &[u8], count: usize, stride: u64) -> Buffer {
        self.device.create_buffer(&BufferDescriptor {
            label: None,
            size: (count as u64 - 1) * stride + data.len() as u64,
            usage: BufferUsages::COPY_DST | BufferUsages::COPY_SRC,
            mapped_at_creation: false,
        })
    }
}

fn cleared_pass<'a>(encoder: &'a mut CommandEncoder, view: &TextureView) -> RenderPass<'a> {
    encoder.begin_render_pass(&RenderPassDescriptor {
        color_attachments: &[Some(RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: Operations { load: LoadOp::Clear(Color::TRANSPARENT), store: StoreOp::Store },
        })],
        ..Default::default()
    })
}

/// Outside a browser, wgpu's futures are ready at once.
fn ready<T>(future: impl Future<Output = T>) -> Result<T> {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => Ok(value),
        Poll::Pending => Err("wgpu did not answer at once".into()),
    }
}

pub fn dispatches() -> Result<Row<'static>> {
    let gpu = Gpu::new()?;
    let pipeline = gpu.device.create_compute_pipeline(&ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &gpu.device.create_shader_module(include_wgsl!("../../../shaders/step.wgsl")),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let buffers: Vec<_> =
        (0..BUFFERS).map(|_| gpu.buffer(&[0; 4], BufferUsages::STORAGE)).collect();
    let layout = pipeline.get_bind_group_layout(0);
    let group = |at: usize| gpu.bind_group(&layout, &[&buffers[at], &buffers[(at + 1) % BUFFERS]]);
    let groups: Vec<_> = (0..BUFFERS).map(group).collect();
    Ok(Row::new("wgpu", move || {
        let mut encoder = gpu.encoder();
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        for group in groups.iter().cycle().take(DISPATCHES) {
            pass.set_bind_group(0, group, &[]);
            pass.dispatch_workgroups(1, 1, 1);
        }
        drop(pass);
        gpu.wait(gpu.queue.submit([encoder.finish()]))
    }))
}

pub fn write_buffer(data: &[u8], count: usize, stride: u64) -> Result<Row<'_>> {
    let gpu = Gpu::new()?;
    let buffer = gpu.destination(data, count, stride);
    Ok(Row::new("wgpu", move || {
        for at in 0..count as u64 {
            gpu.queue.write_buffer(&buffer, at * stride, data);
        }
        gpu.wait(gpu.queue.submit([]))
    }))
}

/// What wgpu's documentation points to, for writes that should not each allocate.
pub fn staging_belt(data: &[u8], count: usize, stride: u64) -> Result<Row<'_>> {
    let gpu = Gpu::new()?;
    let buffer = gpu.destination(data, count, stride);
    let size = BufferSize::new(data.len() as u64).ok_or("there is no data")?;
    let mut belt = StagingBelt::new(gpu.device.clone(), 4 << 20);
    Ok(Row::new("wgpu StagingBelt", move || {
        let mut encoder = gpu.encoder();
        for at in 0..count as u64 {
            belt.write_buffer(&mut encoder, &buffer, at * stride, size).copy_from_slice(data);
        }
        belt.finish();
        let submission = gpu.queue.submit([encoder.finish()]);
        belt.recall();
        gpu.wait(submission)
    }))
}
